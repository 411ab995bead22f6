"""A workbook's value as its cell shows it."""

import re
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import lru_cache
from math import isfinite
from operator import eq, ge, gt, le, lt, ne
from typing import NamedTuple

from hoistsim.files.sheets.cells.grid import BLANK, Cell, one_line
from hoistsim.model import limits

# Excel knows these by number alone; they are the times and dates of its Asian editions.
ASIAN_FORMATS = {
    **dict.fromkeys((*range(27, 32), 36, *range(50, 55), 57, 58, *range(71, 75), 77, 81), "yyyy-mm-dd"),
    **dict.fromkeys((32, 34, 55), 'h"\u65f6"mm"\u5206"'),
    **dict.fromkeys((33, 35, 56, 76, 79), "[h]:mm:ss"),
    75: "h:mm",
    78: "mm:ss",
    80: "mm:ss.0",
}
DAY_ZERO = datetime(1899, 12, 30)
# A serial number much beyond this is past the year 9999.
_LAST_DAY = 2_900_000
# No duration is half a century: such a time cell holds a date that its format leaves out.
_LONGEST_DURATION = timedelta(days=20_000)
_LITERAL = r'"([^"]*)"|\\(.)'
_COMPARISONS = {"<": lt, "<=": le, ">": gt, ">=": ge, "=": eq, "<>": ne}


class _Section(NamedTuple):
    """One part of a number format: its codes, the text around its digits, and the values that it is for."""

    codes: str
    before: str
    after: str
    condition: tuple[str, float] | None

    def is_for(self, value: float) -> bool:
        return self.condition is None or _COMPARISONS[self.condition[0]](value, self.condition[1])

    @property
    def divisor(self) -> int:
        """Each comma after the last digit shows the number in thousands."""
        commas = re.search(r"[0#?](,{1,4})[^0#?]*$", self.codes)
        return int(1000 ** len(commas[1])) if commas else 1


@lru_cache(maxsize=1024)
def _sections(number_format: str) -> list[_Section]:
    return list(map(_section, re.findall(r'(?:^|;)((?:"[^"]*"|[\\_*].|[^;])*)', number_format)))


def _section(written: str) -> _Section:
    test = re.search(r"\[(<>|[<>]?=|[<>])\s*(-?\d+(?:\.\d+)?)\]", written)
    text = re.sub(r'"[^"]*"|\\.|([_*].|\[(?![hms]+\])[^\]]*\])', lambda m: "" if m[1] else m[0], written)
    text = re.sub("(?i)general|standard", "0", text)
    masked = re.sub(_LITERAL, lambda found: " " * len(found[0]), text)
    digits = [found.start() for found in re.finditer("[0#?]", masked)]

    def shown(piece: str) -> str:
        return re.sub(_LITERAL, lambda found: found[1] or found[2] or "", piece)

    before, after = (shown(text[: digits[0]]), shown(text[digits[-1] + 1 :])) if digits else ("", "")
    return _Section(masked.lower(), before, after, (test[1], float(test[2])) if test else None)


def _section_for(value: float, number_format: str) -> _Section:
    """By the value's size alone: the sections for 0 and below only add dashes, brackets and colours."""
    sections = _sections(number_format)
    return next((section for section in sections if section.is_for(abs(value) or 1)), sections[0])


def text_cell(text: str, is_error: bool = False) -> Cell:
    text = one_line(text)
    return Cell(text, fault=f"the error {text}; mend its formula" if is_error else None) if text else BLANK


def number_cell(value: float, number_format: str) -> Cell:
    if abs(value) > 10**30 or not isfinite(value):
        return Cell("a huge number", fault=f"above the limit of {limits.MAGNITUDE:,}")
    section = _section_for(value, number_format or "0")
    codes, before, after, _ = section
    if re.search("[dhmsy]", codes) and not re.search("[#?]|(?<![.0])0", codes) and 0 <= value < _LAST_DAY:
        is_date = re.search("[dy]", codes) or not re.search("[hs]|\\[m", codes)
        return time_cell(
            DAY_ZERO + timedelta(days=value) if is_date else timedelta(days=value), number_format
        )
    if "%" in codes:
        return Cell(f"{before.strip()}{100 * value:.12g}%")
    text = f"{value / section.divisor:.15g}"  # What a spreadsheet shows; further digits are binary noise.
    before, after = ("", "") if "@" in codes else (before.strip(" (.,"), after.lstrip(",").rstrip(" ).,"))
    return Cell(f"{before}{text}{after}") if before else Cell(text + after, Fraction(text))


def time_cell(value: time | timedelta | date, number_format: str) -> Cell:
    codes = _section_for(1, number_format).codes
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    elif isinstance(value, datetime) and value.year == 1900 and not re.search("[dy]", codes):
        value -= datetime(1899, 12, 31)  # A time of 24 hours or more.
    if not isinstance(value, timedelta):
        return _moment_cell(value if isinstance(value, datetime) else datetime.combine(value, time()), codes)
    if _LONGEST_DURATION < value < timedelta(days=_LAST_DAY):
        return _moment_cell(DAY_ZERO + value, codes)
    return _duration_cell(value, codes)


def _moment_cell(moment: datetime, codes: str) -> Cell:
    """Its text always has the date, and has the time of day if the format shows that."""
    moment += timedelta(microseconds=round(moment.microsecond, -3) - moment.microsecond)
    text = moment.isoformat(" ", "milliseconds" if moment.microsecond else "seconds")
    fault = "a date, as Excel makes of 4-6; format the cell as text and type it again"
    return Cell(text if re.search("[hs]", codes) else f"{moment:%Y-%m-%d}", fault=fault, moment=moment)


def _duration_cell(duration: timedelta, codes: str) -> Cell:
    milliseconds = round(duration / timedelta(milliseconds=1))
    seconds = Fraction(milliseconds, 1000)
    hours, minutes = divmod(int(seconds) // 60, 60)
    if "s" not in codes and ":" in codes:
        return Cell(f"{hours}:{minutes:02}", seconds=seconds, two_part_time=True)
    text = f"{hours}:{minutes:02}:{int(seconds) % 60:02}.{milliseconds % 1000:03}".removesuffix(".000")
    if hours and not re.search(r"h|\[[ms]", codes):
        remedy = f"type it as 0:{hours}:{minutes:02} if it is minutes and seconds"
        return Cell(text, seconds=seconds, fault=f"{text}, though its format hides the hours; {remedy}")
    return Cell(text, seconds=seconds)
