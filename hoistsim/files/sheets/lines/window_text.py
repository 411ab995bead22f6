"""A soak window in one or two cells, however it is written: 2-3 min, 120±10, ≥60, a time and a tolerance."""

import re
import unicodedata
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from hoistsim.files.remedies import column_option
from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.headings.words import bare, phrases, seconds_in
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.sheets.tables.values import is_unlimited, split_unit, usable_text
from hoistsim.model.errors import InputError, shown
from hoistsim.model.quantities import to_amount

_AT_LEAST = re.compile(
    r"(?:≥|>=?|min(?:imum|i|d)?\.?:?|at least|mindestens|至少)\s*(\d.*)"
    r"|(\d.*?)\s*(?:\+|or more|minimum|mini|以上)"
)
_AT_MOST = re.compile(
    r"(?:≤|<=?|max(?:imum|i)?\.?:?|at most|up to|hochstens|最多)\s*(\d.*)"
    r"|(\d.*?)\s*(?:or less|max(?:imum|i)?\.?|以下|以内)"
)
_SIGNED = re.compile(r"\s*/?\s*([-+±])\s*([^-+±/()]+)")
_WITH_TOLERANCE = re.compile(
    r"(?P<time>\d[^-+±(]*)\(?\s*(?P<signed>(?:[±+]|-[^+]*\+).*?)\)?\s*(?P<unit>[^\W\d]*)"
)
_WITH_SLASH = re.compile(r"(\d[^/]*?)\s*/\s*(\d[^/]*)")
# Up to quarters, such as 1/2 or 3/4, a slash is as likely to make a fraction as a range.
_LARGEST_DENOMINATOR = 4


class SoakTimes(NamedTuple):
    """`is_whole` says that one cell has given the whole window, even if that has no maximum."""

    min: Fraction = Fraction(0)
    max: Fraction | None = None
    nominal: Fraction | None = None
    is_whole: bool = False


def window_around(time: Fraction, low: Fraction, high: Fraction | None) -> SoakTimes:
    """A time that may be undercut is the one to aim for. One that may only be exceeded is just a minimum."""
    return SoakTimes(low, high, nominal=time if low < time else None)


@cache
def _range() -> re.Pattern[str]:
    words = "|".join(rf"\s{word}\s" if word.isascii() else word for word in phrases("between"))
    return re.compile(rf"(\d.*?)\s*(?:(?<!e)-|~|\.{{2,3}}|{words})\s*(\d.*|inf|∞)")


def tidy(text: str) -> str:
    """In lower case, with one sign for each of dash, ±, ≥ and ≤."""
    text = bare(
        re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", text[:120].replace("\u2033", '"')))
    )
    return re.sub(r"\+\s*/?\s*-(?=\s*\d)", "±", text).replace("\u2267", "≥").replace("\u2266", "≤").strip()


def _unit_in(text: str) -> str | None:
    _, unit = split_unit(text, None)
    return unit


class WindowCell:
    """One cell of a window. Each public method reads it in one role, and fits `Table.read`."""

    def __init__(self, table: Table, row: int, column: Column) -> None:
        self._table, self._row, self._column = table, row, column

    def opening(self, cell: Cell, has_closing_column: bool) -> SoakTimes:
        """The first cell: a minimum, or a whole window."""
        text = usable_text(cell, "the minimum")
        is_plain = cell.number is not None or cell.seconds is not None or text.isdecimal()
        if not (is_plain or self._table.reading.exact):
            window = self._whole_window(cell, tidy(text), has_closing_column)
            if window is not None:
                return window._replace(is_whole=True)
        return SoakTimes(self._table.time(cell, self._row, self._column, "the minimum"))

    def _whole_window(self, cell: Cell, text: str, has_closing_column: bool) -> SoakTimes | None:
        if found := _AT_LEAST.fullmatch(text):
            return SoakTimes(min=self._time(found[1] or found[2]))
        if found := _AT_MOST.fullmatch(text):
            return SoakTimes(max=self._time(found[1] or found[2]))
        found = _WITH_TOLERANCE.fullmatch(text)
        if found and not re.search(r"\de$", found["time"]):  # As in 1e+3.
            return self._time_with_tolerance(cell, found["time"], found["signed"] + found["unit"])
        found = _WITH_SLASH.fullmatch(text)
        if found and _is_ratio(cell, text, has_closing_column):
            return None
        found = found or _range().fullmatch(text)
        return self._from_to(*found.groups()) if found else None

    def _time_with_tolerance(self, cell: Cell, time: str, tolerances: str) -> SoakTimes:
        time_unit, last_unit = _unit_in(time.strip()), _unit_in(tolerances.replace("%", ""))
        if time_unit and seconds_in(time_unit) != 1 and not last_unit and "%" not in tolerances:
            raise InputError(f"the time is {shown(cell.text)}; give the tolerance its own unit")
        nominal = self._time(time, None if time_unit else last_unit)
        return self._around(nominal, tolerances, last_unit or time_unit)

    def _from_to(self, low: str, high: str) -> SoakTimes:
        """An end without a unit takes the other's."""
        low_unit, high_unit = _unit_in(low), _unit_in(high)
        most = None if is_unlimited(high) else self._time(high, None if high_unit else low_unit)
        return SoakTimes(self._time(low, None if low_unit else high_unit), most)

    def closing(self, cell: Cell, time: Fraction, is_two_sided_in_doubt: bool) -> SoakTimes:
        """The second cell: a maximum, or a tolerance on the first cell's `time`."""
        role, text = self._column.heading.role, tidy(usable_text(cell, "the maximum"))
        if role == "max" and not text.startswith(("+", "±")):
            return SoakTimes(time, self._maximum(cell, text))
        if text[0] in "±+" or (text[0] == "-" and "+" in text):
            return self._around(time, text, _unit_in(text.replace("%", "")))
        more = self._tolerance(text, time, cell)
        if role == "tolerance" and more and is_two_sided_in_doubt:
            letter = self._column.letter
            raise InputError(
                f"a tolerance on a nominal time could go both ways or only up; write ±{cell.text}, or give "
                f"{column_option(plusminus=letter)} or {column_option(overstay=letter)}"
            )
        return window_around(time, time - more if role == "plusminus" else time, time + more)

    def _maximum(self, cell: Cell, text: str) -> Fraction:
        if cell.number is None and (found := _AT_MOST.fullmatch(text)):
            return self._time(found[1] or found[2])
        return self._table.time(cell, self._row, self._column, "the maximum")

    def shortfall(self, cell: Cell, time: Fraction) -> Fraction:
        """A third cell: how far below `time` a soak may be."""
        return self._tolerance(tidy(usable_text(cell, "the tolerance")).lstrip("-"), time)

    def _around(self, nominal: Fraction, text: str, unit: str | None) -> SoakTimes:
        """From signed tolerances. A per cent sign or a `unit` at the end holds for both."""
        pieces = _SIGNED.findall(text)
        signs = sorted(sign for sign, _ in pieces)
        if _SIGNED.sub("", text).strip(" )") or signs not in (["±"], ["+"], ["+", "-"]):
            raise InputError(f"the tolerance is {shown(text)}; write ±10, ±10 %, +20 or -5/+20")
        low = high = nominal
        for sign, amount in pieces:
            amount = amount.strip()
            if text.rstrip(" )").endswith("%") and amount[-1:].isdecimal():
                amount += "%"
            change = self._tolerance(amount, nominal, unit=None if _unit_in(amount) else unit)
            if sign != "+":
                low -= change
            if sign != "-":
                high += change
        return window_around(nominal, low, high)

    def _tolerance(
        self, text: str, nominal: Fraction, cell: Cell | None = None, unit: str | None = None
    ) -> Fraction:
        """In seconds, from a time or from a percentage of `nominal`."""
        table, what = self._table, "the tolerance"
        if text.endswith("%") or (self._column.heading.unit == "%" and text[-1:].isdecimal()):
            return nominal * to_amount(table.number(Cell(text.rstrip("% ")), what), what) / 100
        return table.time(cell or Cell(text.strip()), self._row, self._column, what, unit)

    def _time(self, text: str, unit: str | None = None) -> Fraction:
        return self._table.time(Cell(text.strip()), self._row, self._column, "the time", unit)


def _is_ratio(cell: Cell, text: str, has_closing_column: bool) -> bool:
    """100/3 beside a maximum is a ratio, and 120/200 alone is a range. Anything between is refused."""
    numbers = [int(digits) for digits in re.findall(r"\d+", text)]
    first, last = numbers[0], numbers[-1]
    if has_closing_column and first > last:
        return True
    if has_closing_column or last <= _LARGEST_DENOMINATOR or (len(numbers) == 2 and first > last):
        raise InputError(
            f"the time is {shown(cell.text)}, which could be a range or a fraction; write 120-200 or 0.5"
        )
    return False
