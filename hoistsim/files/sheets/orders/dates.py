"""Dates and times of day in the forms that ERP systems export."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple, cast

from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.headings.words import bare
from hoistsim.files.sheets.orders.vocabulary import phrase_kind
from hoistsim.model.clock import DAY, DateOrder, is_time_of_day, orders_that_fit, written_time
from hoistsim.model.errors import InputError, shown

EVERY_ORDER: frozenset[DateOrder] = frozenset(("dmy", "mdy", "ymd"))
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*"
_DATED = re.compile(
    rf"(?P<day>\d{{1,4}}(?P<mark>[-./])\d\d?(?P=mark)\d{{1,4}}(?![\d:])"
    rf"|\d\d?[-. ]+{_MONTH}[-. ,]+(?:\d{{4}}|\d\d)(?![\d:])|{_MONTH}\.? \d\d?,? \d{{4}})"
    r"(?:[t., _-]|at|um|a )*(?P<time>.*?) ?(?P<zone>z|utc|(?<=\d)[+-]\d\d:?\d\d|(?<= )\+\d\d:?\d\d)?"
)
_COMPACT = re.compile(r"((?:19|2\d|99)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:\.0|[t _-]?(\d{4}|\d{6}|\d\d?:.*))?")
# What databases hold where there is no date.
_NO_DATE = re.compile(r"0{8}|0+[-./]0+[-./]0+|.*(?<!\d)(0001|1753|1899|1900|2099|2999|9999)(?!\d).*")
# A year of two digits is this near to the start, which tells 26-03-02 from 02-03-26.
_NEAR = timedelta(days=3 * 365)


class DateText(NamedTuple):
    """A text's date, and what follows it; the last two may be empty."""

    day: str
    time: str
    zone: str


@lru_cache(maxsize=4096)
def split_date(text: str) -> DateText | None:
    """None if it does not begin with a date."""
    tidy = _tidy(text)
    if compact := _COMPACT.fullmatch(tidy):
        return DateText("-".join(compact.group(1, 2, 3)), compact[4] or "", "")
    found = _DATED.fullmatch(tidy)
    return found and DateText(found["day"], found["time"], found["zone"] or "")


def _tidy(text: str) -> str:
    """In lower case and in English, without the day of the week."""
    tidy = bare(unicodedata.normalize("NFKC", text[:80]))
    tidy = re.sub("(\\d+) ?\u5e74 ?(\\d+) ?\u6708 ?(\\d+) ?\u65e5?", r"\1-\2-\3 ", tidy)
    if (first := re.match(r"([a-z]+)[.,]* (?!\d\d?,? \d{4})", tidy)) and phrase_kind(first[1], "weekdays"):
        tidy = tidy[first.end() :]
    tidy = re.sub(r"^(\d\d?)\. (\d\d?)\. (?=\d)", r"\1.\2.", tidy.replace(" de ", " "))
    return re.sub("[a-z]{3,}", lambda word: phrase_kind(word[0], *_MONTHS) or word[0], tidy).strip()


def has_date(cell: Cell) -> bool:
    return cell.moment is not None or split_date(cell.text) is not None


def is_no_date(cell: Cell) -> bool:
    """Such as 00.00.0000 or 9999-12-31."""
    parts = split_date(cell.text)
    if parts is None:
        return cell.text == "0" * 8
    # The first day of a calendar, with a time, is how some hold a time of day.
    is_a_time = re.search("1899|1900", parts.day) and re.search("[1-9]", parts.time)
    return bool(_NO_DATE.fullmatch(parts.day)) and not is_a_time


def fitting_orders(cells: Iterable[Cell], near: date) -> frozenset[DateOrder]:
    """The ways to read day and month that suit all these cells."""
    days = {parts.day for cell in cells if not is_no_date(cell) and (parts := split_date(cell.text))}
    return EVERY_ORDER.intersection(*(_readings(day, near) for day in days if _depends_on_order(day)))


def _depends_on_order(day: str) -> bool:
    return bool(re.match(r"\d\d?[-./]\d", day))


@lru_cache(maxsize=4096)
def _readings(day: str, near: date) -> dict[DateOrder, date]:
    has_short_year = _depends_on_order(day) and not re.search(r"\d{4}", day)
    readings = {}
    for order in orders_that_fit(day):
        try:
            read = cast(date, written_time(day, "the date", order))
        except InputError:
            continue
        # Where the month is out of range, the parser swaps it with the day.
        is_swapped = order == "ymd" and read.month != int(re.split("[-./]", day)[1])
        if not is_swapped and not (has_short_year and abs(read - near) > _NEAR):
            readings[order] = read
    return readings


def order_named(text: str) -> DateOrder | None:
    """From a format in a heading, such as (dd/mm/yyyy) or (TT.MM.JJJJ)."""
    patterns: dict[DateOrder, str] = {
        "dmy": r"[dtjg]{1,2}\W?m{1,2}(\W?[yja]+)?",
        "mdy": r"m{1,2}\W?d{1,2}(\W?y+)?",
        "ymd": r"[yja]+\W?m{1,2}\W?[dtjg]{1,2}",
    }
    return next((order for order, own in patterns.items() if re.fullmatch(rf"{own}( h.*)?", text)), None)


class OrderInDoubt(InputError):
    """Day and month could be either way round."""


def moment_in(parts: DateText, orders: frozenset[DateOrder], near: date) -> date | datetime:
    """`orders` are those that the date's column allows."""
    readings = _readings(parts.day, near)
    days = {day for order, day in readings.items() if order in orders or not _depends_on_order(parts.day)}
    if not days:
        fault = "is written unlike the other dates" if readings else "is no date near the start"
        raise InputError(f"{shown(parts.day)} {fault}; write it as 2026-03-02")
    if len(days) > 1:
        raise OrderInDoubt(f"{shown(parts.day)} could be {' or '.join(map(str, sorted(days)))}")
    (day,) = days
    if not parts.time:
        return day
    moment = datetime.combine(day, time()) + since_midnight(Cell(parts.time))
    return (
        cast(datetime, written_time(f"{moment} {parts.zone.upper()}", "the date")) if parts.zone else moment
    )


def is_clock_time(cell: Cell) -> bool:
    """Such as 14:30 or 2:30 pm. Without a start, some are durations."""
    if cell.seconds is not None:
        return cell.seconds <= DAY.total_seconds()
    text = cell.text.lower()
    return is_time_of_day(text) or bool(re.fullmatch(r"24:00(:00)?|\d\d?([:.]\d\d)? ?uhr", text))


def since_midnight(cell: Cell, digits: int = 4) -> timedelta:
    """For a cell that can only be a time of day. Plain digits are hhmm, or hhmmss if the column has six."""
    if cell.moment is not None:
        return cell.moment - datetime.combine(cell.moment, time())
    if cell.seconds is not None and is_clock_time(cell):
        return timedelta(seconds=float(cell.seconds))
    if re.fullmatch(r"0[.,]\d{3,}", cell.text) or (cell.number is not None and 0 < cell.number < 1):
        return timedelta(seconds=round(float(cell.text.replace(",", ".")) * DAY.total_seconds()))
    text = _with_colons(cell.text.lower(), digits)
    if re.fullmatch("24:00(:00)?", text):
        return DAY
    if not is_time_of_day(text):
        raise InputError(f"the time of day is {shown(cell.text)}; write it as 14:30")
    return datetime.combine(date.min, cast(time, written_time(text, "the time of day"))) - datetime.min


def _with_colons(text: str, digits: int) -> str:
    """From 1430, 14.30, 14h30 or 14 Uhr."""
    if re.fullmatch(r"0|\d{3,6}", text):
        return ":".join(re.findall("..", text.zfill(6 if len(text) > 4 else digits)))
    if found := re.fullmatch(r"(\d\d?)(?:[.:h](\d\d) ?(?:uhr|h)?| ?(?:uhr|h))", text):
        return f"{found[1]}:{found[2] or '00'}"
    return text
