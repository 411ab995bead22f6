"""Numbers and durations from cells, without guessing."""

import re
import unicodedata
from dataclasses import replace
from fractions import Fraction

from hoistsim.files.sheets.cells.grid import Cell, Sheet
from hoistsim.files.sheets.headings.words import (
    HOURS_FIRST,
    MINUTES_FIRST,
    bare,
    clean_unit,
    metres_in,
    phrases,
    seconds_in,
)
from hoistsim.model.errors import InputError, shown
from hoistsim.model.options import option
from hoistsim.model.quantities import to_amount, to_number, to_seconds

NOTHING = {"", "-", "--", "\u2013", "\u2014", "n/a", "na", "none", "null", "nan"}
_DAY = 86_400
_AMOUNT = re.compile(r"(\d[\d.,]*)\s*([^\W\d_]+\.?|''|[\"'])?\s*")
_MARKS = {"comma": ",", "point": "."}


class Values:
    """Reads one sheet's cells. `decimal` is "comma" or "point" if the user has said which the sheet uses."""

    def __init__(self, sheet: Sheet, decimal: str | None) -> None:
        if decimal is not None and decimal not in _MARKS:
            raise InputError(f"decimal is {shown(decimal)}; write 'comma' or 'point'")
        self._mark = _MARKS.get(decimal or "")
        texts = [cell.text for row in sheet.rows.values() for cell in row if cell.number is None]
        commas, points = (
            any(re.fullmatch(rf"-?(\d+{mark}(\d\d?|\d{{4,}})|0{mark}\d+)", text) for text in texts)
            for mark in (",", r"\.")
        )
        self._points_may_group = commas or (sheet.delimiter == ";" and not points)
        # Between commas, 1,5 could also be a list of two.
        self._commas_are_decimal = commas and not points and sheet.delimiter in (";", "\t")

    def number(self, cell: Cell, what: str) -> Fraction:
        if cell.number is not None:
            return to_number(cell.number, what)
        return self._parse(usable_text(cell, what), what)

    def length(self, cell: Cell, unit: str | None, what: str) -> Fraction:
        """In metres if the cell or its column states a unit."""
        digits, unit = split_unit(usable_text(cell, what), unit)
        if (factor := metres_in(unit or "m")) is None:
            raise InputError(
                f"{what} is {shown(cell.text)} in {shown(unit)}; write a number, in m, cm, mm, in or ft"
            )
        return to_number((self._parse(digits, what) if cell.number is None else cell.number) * factor, what)

    def seconds(self, cell: Cell, unit: str | None, what: str) -> Fraction:
        text = usable_text(cell, what)
        if cell.seconds is not None or ":" in text:
            return _clock(cell, unit, what)
        has_units = (cell.number is None and not text[-1].isdecimal()) or re.search(
            r"\d\s*[^\W\d_e]|\d'\d\d?$", text
        )
        if has_units and (total := self._in_several_units(bare(text), what)) is not None:
            return total
        digits, unit = split_unit(text, unit)
        number = self._parse(digits, what) if cell.number is None else cell.number
        factor = seconds_in(unit or "s")
        if number and factor is None:
            raise InputError(
                f'{what} is {shown(text)} in {shown(unit)}; write it as "270 s", "4.5 min" or 00:04:30'
            )
        return to_amount(number * (factor or 1), what)

    def _in_several_units(self, text: str, what: str) -> Fraction | None:
        """Such as 1 min 30 s, 1m30s or 1'30". A last number without a unit is in the next smaller one."""
        amounts = _AMOUNT.findall(text[:100])
        if len(amounts) < 2 or _AMOUNT.sub("", text):
            return None
        factors = [seconds_in({"m": "min", "''": "s"}.get(unit, unit.rstrip("."))) for _, unit in amounts]
        if not amounts[-1][1] and factors[-2] in (60, 3600):
            factors[-1] = factors[-2] / 60
        known = [factor for factor in factors if factor]
        if len(known) < len(factors) or known != sorted(set(known), reverse=True):
            return None
        total = sum(
            self._parse(digits, what) * factor for (digits, _), factor in zip(amounts, known, strict=True)
        )
        return to_amount(total, what)

    def _parse(self, text: str, what: str) -> Fraction:
        digits = unicodedata.normalize("NFKC", text[:200]).replace("\u2212", "-")
        digits = re.sub(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))", "", digits)
        marks = re.findall("[.,]", digits)
        mark = self._mark
        if (
            mark is None
            and re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", digits)
            and (not self._commas_are_decimal if marks == [","] else self._points_may_group)
        ):
            raise InputError(
                f"{what} is {shown(text)}, which could be {digits.replace(marks[0], '')} or "
                f"{digits.replace(',', '.').rstrip('0').rstrip('.')}; write it so, "
                f"or give {option('decimal', 'comma')} or {option('decimal', 'point')}"
            )
        mark = mark or _decimal_mark(marks)
        group = "," if mark == "." else "."
        if group in digits and not re.fullmatch(
            rf"[-+]?[1-9]\d{{0,2}}([{group}]\d{{3}})+([{mark}]\d+)?", digits
        ):
            raise InputError(f"{what} is {shown(text)}; write a number with {mark!r} as its decimal mark")
        if "/" in digits or "_" not in digits:
            return to_number(digits.replace(group, "").replace(",", "."), what)
        raise InputError(f"{what} is {shown(text)}; write a number")


def _decimal_mark(marks: list[str]) -> str:
    """Of a number's points and commas, the last is the decimal one, unless it also groups thousands."""
    if marks and marks.count(marks[-1]) == 1:
        return marks[-1]
    return "," if "." in marks else "."


def usable_text(cell: Cell, what: str) -> str:
    """The cell's text; a faulty or empty cell is an error."""
    if cell.fault:
        raise InputError(f"{what} is {cell.fault}")
    if not cell.text:
        raise InputError(f"{what} is empty; fill it in")
    return cell.text


def yes_or_no(cell: Cell, what: str) -> bool:
    text = bare(usable_text(cell, what))
    if text not in phrases("yes", "no"):
        raise InputError(f"{what} is {shown(cell.text)}; write yes or no")
    return text in phrases("yes")


def is_unlimited(text: str) -> bool:
    return bare(text) in NOTHING or bare(text) in phrases("unlimited") or bare(text) == "no limit"


def is_bare_number(cell: Cell) -> bool:
    """One that needs a unit from elsewhere, which 0 does not."""
    return (
        cell.seconds is None
        and bool(re.fullmatch(r"[-+\d.,/ '\u2019eE]*\d", cell.text))
        and bool(re.search("[1-9]", cell.text))
    )


def is_two_part_text(cell: Cell, unit: str | None) -> bool:
    """Text such as 4:30 is minutes and seconds, as in a line file; the reader says so."""
    is_settled = unit in MINUTES_FIRST + HOURS_FIRST or split_unit(cell.text, None)[1] is not None
    return cell.seconds is None and cell.text.count(":") == 1 and not is_settled


def split_unit(text: str, column_unit: str | None) -> tuple[str, str | None]:
    """The digits, and the unit that follows them, or else the column's."""
    if measure := re.fullmatch(r"(.{0,200}\d)\s*([^\d\s.,/:+-][^\d]{0,30}|[(\[].{1,30}[)\]])", text):
        return measure[1], clean_unit(measure[2])
    return text, column_unit


def without_unit(cell: Cell) -> Cell:
    """The number alone in such as "24 pcs"."""
    return replace(cell, text=split_unit(cell.text, None)[0])


def _clock(cell: Cell, unit: str | None, what: str) -> Fraction:
    """The seconds in a time cell, or in a text with colons."""
    if cell.seconds is None:
        text, own_unit = split_unit(cell.text, None)
        if own_unit is not None and seconds_in(own_unit) is None:
            raise InputError(
                f"{what} is {shown(cell.text)}, and {own_unit!r} is not a unit of time; write it as 00:04:30"
            )
        unit = own_unit or unit
        lacks_seconds = text.count(":") == 1 and (unit in HOURS_FIRST or seconds_in(unit) == 3600)
        seconds = to_seconds(text.replace(",", ".") + (":00" if lacks_seconds else ""), what)
    elif cell.two_part_time:
        return _two_part_time(cell.text, cell.seconds, unit, what)
    else:
        text, seconds = cell.text, to_seconds(cell.seconds, what)
    if unit in MINUTES_FIRST and text.count(":") == 2:
        return _meant_as_minutes(text, seconds, unit, what)
    return seconds


def _two_part_time(text: str, seconds: Fraction, unit: str | None, what: str) -> Fraction:
    if unit not in MINUTES_FIRST + HOURS_FIRST:
        raise InputError(
            f"{what} is the time {text}, which Excel holds as hours and minutes but which may mean minutes "
            f"and seconds; type 0:{text} or {text}:00, or put (mm:ss) or (hh:mm) in the heading"
        )
    return to_amount(seconds / 60 if unit in MINUTES_FIRST else seconds, what)


def _meant_as_minutes(text: str, seconds: Fraction, unit: str | None, what: str) -> Fraction:
    """Typed as minutes and seconds, 25:00 comes out of Excel as 25:00:00."""
    if seconds < 3600 or seconds % 60:
        return seconds
    if seconds < _DAY:
        raise InputError(
            f"{what} is {text} under ({unit}), which could be hours or minutes; "
            f"write 0:{text[:-3]} if it is minutes, or else put (hh:mm:ss) in the heading"
        )
    return seconds / 60
