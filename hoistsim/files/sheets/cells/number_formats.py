"""A workbook's value as its cell shows it."""

import re
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import lru_cache
from math import isfinite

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
_DAY_ZERO = datetime(1899, 12, 30)
# A serial number much beyond this is past the year 9999.
_LAST_DAY = 2_900_000
_LITERAL = r'"([^"]*)"|\\(.)'


@lru_cache(maxsize=1024)
def _format_parts(number_format: str) -> tuple[str, str, str]:
    """The codes of the first section, and the text before and after its digits."""
    section = re.match(
        r'(?:"[^"]*"|\\.|[^;])*',
        re.sub(r'"[^"]*"|\\.|([_*].|\[(?![hms]+\])[^\]]*\])', lambda m: "" if m[1] else m[0], number_format),
    )
    text = re.sub("(?i)general|standard", "0", section[0] if section else "")
    masked = re.sub(_LITERAL, lambda found: " " * len(found[0]), text)
    digits = [found.start() for found in re.finditer("[0#?]", masked)] or [0]

    def shown(piece: str) -> str:
        return re.sub(_LITERAL, lambda found: found[1] or found[2] or "", piece)

    return masked.lower(), shown(text[: digits[0]]), shown(text[digits[-1] + 1 :])


def text_cell(text: str, is_error: bool = False) -> Cell:
    text = one_line(text)
    return Cell(text, fault=f"the error {text}; mend its formula" if is_error else None) if text else BLANK


def number_cell(value: float, number_format: str) -> Cell:
    if abs(value) > 10**30 or not isfinite(value):
        return Cell("a huge number", fault=f"above the limit of {limits.MAGNITUDE:,}")
    codes, before, after = _format_parts(number_format or "0")
    if re.search("[dhmsy]", codes) and not re.search("[#?]|(?<![.0])0", codes) and 0 <= value < _LAST_DAY:
        is_date = re.search("[dy]", codes) or not re.search("[hs]|\\[m", codes)
        return time_cell(
            _DAY_ZERO + timedelta(days=value) if is_date else timedelta(days=value), number_format
        )
    if "%" in codes:
        return Cell(f"{before.strip()}{100 * value:.12g}%")
    text = f"{value:.15g}"  # What a spreadsheet shows; further digits are binary noise.
    before, after = ("", "") if "@" in codes else (before.strip(" (.,"), after.rstrip(" ).,"))
    return Cell(f"{before}{text}{after}") if before else Cell(text + after, Fraction(text))


def time_cell(value: time | timedelta | date, number_format: str) -> Cell:
    codes, _, _ = _format_parts(number_format)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    elif isinstance(value, datetime) and value.year == 1900 and not re.search("[dy]", codes):
        value -= datetime(1899, 12, 31)  # A time of 24 hours or more.
    if not isinstance(value, timedelta):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        moment += timedelta(microseconds=round(moment.microsecond, -3) - moment.microsecond)
        fault = "a date, as Excel makes of 4-6; format the cell as text and type it again"
        return Cell(f"{moment:%Y-%m-%d}", fault=fault, moment=moment)
    seconds = Fraction(round(value / timedelta(milliseconds=1)), 1000)
    hours, minutes = divmod(int(seconds) // 60, 60)
    text = f"{hours}:{minutes:02}:{int(seconds) % 60:02}"
    if "s" not in codes and ":" in codes:
        return Cell(f"{hours}:{minutes:02}", seconds=seconds, two_part_time=True)
    if hours and not re.search(r"h|\[[ms]", codes):
        return Cell(
            text,
            fault=f"{text}, though its format hides the hours; "
            f"type it as 0:{hours}:{minutes:02} if it is minutes and seconds",
        )
    return Cell(text, seconds=seconds)
