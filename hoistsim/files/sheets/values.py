"""Numbers and durations from cells, without guessing."""

import re
import unicodedata
from fractions import Fraction

from hoistsim.files.sheets.grid import Cell, Sheet
from hoistsim.model.errors import InputError, shown
from hoistsim.model.quantities import SECONDS_PER_UNIT, to_amount, to_number, to_seconds

METRES_PER_UNIT = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), Fraction(1)),
    **dict.fromkeys(("in", "inch", "inches"), Fraction(254, 10_000)),
    **dict.fromkeys(("ft", "feet"), Fraction(3048, 10_000)),
    "dm": Fraction(1, 10),
    "cm": Fraction(1, 100),
    "mm": Fraction(1, 1000),
}
_MINUTES_FIRST = ("mm:ss", "m:ss", "min:sec", "min:s")
_HOURS_FIRST = ("hh:mm", "h:mm", "h:min")
TIME_UNITS = {*SECONDS_PER_UNIT, *_MINUTES_FIRST, *_HOURS_FIRST, "hh:mm:ss", "h:mm:ss"}
UNITS = {*SECONDS_PER_UNIT, *METRES_PER_UNIT}
NOTHING = {"", "-", "--", "\u2013", "\u2014", "n/a", "na", "none", "null", "nan"}
NO_LIMIT = NOTHING | {"inf", "+inf", "infinity", "infinite", "\u221e", "unlimited", "no limit"}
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

    def number(self, cell: Cell, what: str) -> Fraction:
        if cell.number is not None:
            return to_number(cell.number, what)
        return self._parse(usable_text(cell, what), what)

    def length(self, cell: Cell, unit: str | None, what: str) -> Fraction:
        """In metres if the cell or its column states a unit."""
        digits, unit = _split_unit(usable_text(cell, what), unit)
        if unit is not None and unit not in METRES_PER_UNIT:
            raise InputError(
                f"{what} is {shown(cell.text)} in {shown(unit)}; write a number, in m, cm, mm, in or ft"
            )
        number = self._parse(digits, what) if cell.number is None else cell.number
        return to_number(number * METRES_PER_UNIT[unit or "m"], what)

    def seconds(self, cell: Cell, unit: str | None, what: str) -> Fraction:
        text = usable_text(cell, what)
        if cell.seconds is not None:
            if cell.two_part_time and unit not in _MINUTES_FIRST + _HOURS_FIRST:
                raise InputError(
                    f"{what} is the time {text}, which Excel holds as hours "
                    "and minutes but which may mean minutes "
                    f"and seconds; type 0:{text} or {text}:00, or put (mm:ss) or (hh:mm) in the heading"
                )
            return to_amount(
                cell.seconds / (60 if cell.two_part_time and unit in _MINUTES_FIRST else 1), what
            )
        if ":" in text:
            in_hours = text.count(":") == 1 and (
                unit in _HOURS_FIRST or SECONDS_PER_UNIT.get(unit or "") == 3600
            )
            return to_seconds(text.replace(",", ".") + (":00" if in_hours else ""), what)
        digits, unit = _split_unit(text, unit)
        number = self._parse(digits, what) if cell.number is None else cell.number
        if number and unit is not None and unit not in SECONDS_PER_UNIT:
            raise InputError(
                f'{what} is {shown(text)} in {shown(unit)}; write it as "270 s", "4.5 min" or 00:04:30'
            )
        return to_amount(number * SECONDS_PER_UNIT.get(unit or "s", 1), what)

    def _parse(self, text: str, what: str) -> Fraction:
        digits = unicodedata.normalize("NFKC", text[:200]).replace("\u2212", "-")
        digits = re.sub(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))", "", digits)
        marks = re.findall("[.,]", digits)
        mark = self._mark
        if (
            mark is None
            and re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", digits)
            and (marks == [","] or self._points_may_group)
        ):
            raise InputError(
                f"{what} is {shown(text)}, which could be {digits.replace(marks[0], '')} or "
                f"{digits.replace(',', '.').rstrip('0').rstrip('.')}; write "
                "it so, or give --decimal comma or "
                "--decimal point"
            )
        if mark is None:  # The last mark is the decimal one, unless it also groups thousands.
            mark = marks[-1] if marks and marks.count(marks[-1]) == 1 else "," if "." in marks else "."
        group = "," if mark == "." else "."
        if group in digits and not re.fullmatch(
            rf"[-+]?[1-9]\d{{0,2}}([{group}]\d{{3}})+([{mark}]\d+)?", digits
        ):
            raise InputError(f"{what} is {shown(text)}; write a number with {mark!r} as its decimal mark")
        if "/" in digits or "_" not in digits:
            return to_number(digits.replace(group, "").replace(",", "."), what)
        raise InputError(f"{what} is {shown(text)}; write a number")


def usable_text(cell: Cell, what: str) -> str:
    if cell.fault:
        raise InputError(f"{what} is {cell.fault}")
    if not cell.text:
        raise InputError(f"{what} is empty; fill it in")
    return cell.text


def is_two_part_text(cell: Cell, unit: str | None) -> bool:
    """Text such as 4:30 is minutes and seconds, as in a line file; the reader says so."""
    return cell.seconds is None and cell.text.count(":") == 1 and unit not in _MINUTES_FIRST + _HOURS_FIRST


def _split_unit(text: str, column_unit: str | None) -> tuple[str, str | None]:
    if measure := re.fullmatch(r"(.{0,200}\d)\s*([A-Za-z]+)\.?", text):
        return measure[1], measure[2].lower()
    return text, column_unit
