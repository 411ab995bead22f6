"""The date of each stamp: from its own cell or its row, and with day and month the right way round."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.moves.times.marks import Mark, reading_the_date, refusal
from hoistsim.files.sheets.moves.times.numbers import day_in_number
from hoistsim.files.sheets.moves.times.stamps import stamp_in
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model.clock import DAY, DateOrder, orders_that_fit, written_time
from hoistsim.model.errors import InputError, shown
from hoistsim.model.options import option

Days = dict[str, date]
"""One way to read all of a log's dates, by their text."""
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")


def add_dates_beside(table: Table, marks: list[Mark]) -> None:
    """From the columns of dates, where an empty cell repeats the one above. Marks are in the file's order."""
    first_date = next((mark.at.of.date for mark in marks if mark.at.of.date), None)
    above: dict[Column, date | str] = {}
    row_before = None
    for mark in marks:
        row = mark.at.row
        column = mark.at.of.date or (first_date if row != row_before else None)
        row_before = row
        if column is None or mark.stamp.day is not None:
            continue
        if not table.is_blank(row, column) or column not in above:
            if (day := table.read(row, column, _day_in)) is None:
                continue
            above[column] = day
        mark.stamp, mark.has_date_beside = mark.stamp._replace(day=above[column]), True
    table.reading.problems.raise_any()


def _day_in(cell: Cell) -> date | str:
    stamp = stamp_in(cell)
    if (day := stamp.day if stamp else day_in_number(cell.text)) is None:
        raise InputError(f"the date is {shown(cell.text)}; write it as 2026-03-01")
    return day


def settle_dates(table: Table, marks: list[Mark], zone: ZoneInfo) -> bool:
    """Turn texts into dates, and say whether those are certain. The times between them always are."""
    texts = {mark.stamp.day: mark for mark in reversed(marks) if isinstance(mark.stamp.day, str)}
    if not texts:
        return True
    readings = _readings(table, texts)
    likeliest = _likeliest(table, readings)
    days, example = likeliest[0], next(reversed(texts))
    if len(likeliest) > 1:
        _allow_doubt(table, likeliest, texts[example], zone)
    elif len(readings) > 1:
        table.note(f"the date {example} is read as {days[example]}, as that fits the other times best")
    for mark in marks:
        if isinstance(mark.stamp.day, str):
            mark.stamp = mark.stamp._replace(day=days[mark.stamp.day])
    return len(likeliest) == 1


def _readings(table: Table, texts: dict[str, Mark]) -> list[Days]:
    """The different ones that fit every date."""
    readings: list[Days] = []
    for order in _ORDERS:
        with suppress(InputError):
            if (days := {text: _day(text, order) for text in texts}) not in readings:
                readings.append(days)
    if not readings:
        _refuse_dates(table, texts)
    if all(re.fullmatch(r"\d\d\.\d\d\.\d\d", text) for text in texts) and _span(readings[0]) > 300 * DAY:
        with suppress(InputError):  # A year a day: so the year comes first, although there are points.
            readings.append({text: _day(text.replace(".", "-"), "ymd") for text in texts})
    return readings


def _day(text: str, order: DateOrder) -> date:
    """A date that shows its order, by a year of four digits in front or a month's name, is read by that."""
    fitting = orders_that_fit(text)
    shows_its_order = not re.match(r"\d\d?[-./]\d", text)
    day = written_time(text, "the date", fitting[0] if shows_its_order and fitting else order)
    if not isinstance(day, date) or not (shows_its_order or order in fitting):
        raise InputError(f"the date is {shown(text)}; write all dates as 2026-03-01")
    return day


def _refuse_dates(table: Table, texts: dict[str, Mark]) -> None:
    """At the first that cannot be read in the order that fits most."""
    order = max(_ORDERS, key=lambda own: sum(own in orders_that_fit(text) for text in texts))
    for text, mark in reversed(texts.items()):
        with reading_the_date(table, mark):
            _day(text, order)


def _span(days: Days) -> timedelta:
    return max(days.values()) - min(days.values())


def _likeliest(table: Table, readings: list[Days]) -> list[Days]:
    """Those that keep the log shortest, and nearest to a start that the user has given."""
    clock = table.reading.clock
    start = [clock.zero.date()] if clock and clock.has_date else []

    def extent(days: Days) -> timedelta:
        return max([*days.values(), *start]) - min([*days.values(), *start])

    return [days for days in readings if extent(days) == min(map(extent, readings))]


def _allow_doubt(table: Table, readings: list[Days], example: Mark, zone: ZoneInfo) -> None:
    """As long as it makes no difference to any time between two stamps."""
    text = str(example.stamp.day)
    doubt = f"the date {text} could be {' or '.join(str(days[text]) for days in readings)}"
    remedy = f"give {option('start')} with the date"
    distances = {tuple(day - days[text] for day in days.values()) for days in readings}
    if len(distances) > 1 or any(_clocks_change(days, zone) for days in readings):
        raise refusal(table, example.at, f"{doubt}; {remedy}")
    table.note(f"{doubt}, so only times of day are shown; to have dates, {remedy}")


def _clocks_change(days: Days, zone: ZoneInfo) -> bool:
    """A shift's date also covers the next morning."""
    first, last = min(days.values()), max(days.values()) + DAY
    return zone.utcoffset(datetime.combine(first, time())) != zone.utcoffset(datetime.combine(last, time(12)))
