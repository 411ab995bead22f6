"""A log's clock times and dates as seconds from its start."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from functools import partial

from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model.display import clock_text
from hoistsim.model.errors import InputError, shown

_DAY, _HOUR = 86_400, 3_600
_TIME = r"(?P<h>\d{1,2}):(?P<min>\d\d)(?::(?P<s>\d\d(?:[.,]\d{1,9})?))?\s*(?P<half>[ap])?\.?(?:m\.?)?"
_DATE = r"(\d{1,4})[-./](\d{1,2})[-./](\d{1,4})\.?"
CellRef = tuple[int, Column]
"""A row and a column."""
Times = dict[CellRef, Fraction]


def times_of(table: Table, cells: list[CellRef], date: Column | None) -> tuple[Times, str | None]:
    """The times in these cells, and the clock time or date that is time 0. Rows come in the file's order."""
    cells = [at for at in cells if not table.is_blank(*at)]
    if date is not None or any(_has_date(table.cell(*at)) for at in cells):
        return _from_dates(table, cells, date)
    times = {}
    for row, column in cells:
        if (time := table.read(row, column, partial(_time, table, row=row, column=column))) is not None:
            times[row, column] = time
    if _are_times_of_day([table.cell(*at).text for at in times]) and max(times.values()) < _DAY:
        return _from_times_of_day(table, times)
    return times, None


def _are_times_of_day(texts: list[str]) -> bool:
    """Some must show seconds, or am or pm, as 4:30 alone is minutes and seconds."""
    is_telling = any(text.count(":") == 2 or text.endswith(("m", "M", ".")) for text in texts)
    return is_telling and all(re.fullmatch(_TIME, text.lower()) for text in texts)


def _from_times_of_day(table: Table, times: Times) -> tuple[Times, str | None]:
    before = next(iter(times.values()))
    for at, time in times.items():  # Each is within half a day of the one before it.
        before = times[at] = time + round((before - time) / _DAY) * _DAY
    first = min(times.values())
    if 0 <= first < _HOUR:  # They count from 0:00:00 already.
        return times, None
    clock = clock_text(first % _DAY).zfill(8)
    table.note(f"these are clock times, so time 0 is the first move, at {clock}")
    return {at: time - first for at, time in times.items()}, clock


def _has_date(cell: Cell) -> bool:
    return cell.moment is not None or bool(re.match(_DATE + r"[ T,]+\d", cell.text))


def _time(table: Table, cell: Cell, row: int, column: Column) -> Fraction:
    found = re.fullmatch(_TIME, cell.text.lower())
    if found and found["half"]:
        return _of_the_day(found)
    return table.time(cell, row, column, column.heading.role or "the time")


def _of_the_day(time: re.Match[str]) -> Fraction:
    """Seconds since midnight."""
    hours = int(time["h"])
    if time["half"]:
        hours = hours % 12 + (12 if time["half"] == "p" else 0)
    return hours * _HOUR + int(time["min"]) * 60 + Fraction((time["s"] or "0").replace(",", "."))


def _from_dates(table: Table, cells: list[CellRef], date: Column | None) -> tuple[Times, str | None]:
    """Where 01/02 could be either way round, the reading that keeps the log shortest is taken."""
    readings = []
    for day_first in (True, False):
        with suppress(InputError):
            readings.append({(row, own): _moment(table, row, own, date, day_first) for row, own in cells})
    if not readings:
        for row, column in cells:
            with table.at(row, column):
                _moment(table, row, column, date, day_first=True)
        return {}, None
    moments = min(readings, key=lambda own: max(own.values()) - min(own.values()))
    if date is not None:
        _carry_ends_past_midnight(moments)
    first = min(moments.values())
    clock = f"{first:%Y-%m-%d %H:%M:%S}"
    table.note(f"these are dates with times, so time 0 is the first move, at {clock}")
    tick = timedelta(microseconds=1)
    return {at: Fraction((moment - first) // tick, 10**6) for at, moment in moments.items()}, clock


def _carry_ends_past_midnight(moments: dict[CellRef, datetime]) -> None:
    """A row's one date is that of its start."""
    starts = {row: moment for (row, column), moment in moments.items() if column.heading.role == "start"}
    for (row, column), moment in moments.items():
        if moment < starts.get(row, moment):
            moments[row, column] += timedelta(days=1)


def _moment(table: Table, row: int, column: Column, date: Column | None, day_first: bool) -> datetime:
    """The cell's date and time. A cell without a date takes that of its row."""
    cell = table.cell(row, column)
    if cell.moment is not None:
        return cell.moment
    text = cell.text if _has_date(cell) else f"{table.cell(row, date).text} {cell.text}"
    with suppress(ValueError, OverflowError):
        if re.search(r"(Z|[-+]\d\d:?\d\d)$", text):
            return datetime.fromisoformat(text).astimezone(UTC).replace(tzinfo=None)
        found = re.fullmatch(_DATE + r"[ T,]+(?P<time>.+)", text)
        if found and (time := re.fullmatch(_TIME, found["time"].lower())):
            return _midnight_of(found, day_first) + timedelta(microseconds=int(_of_the_day(time) * 10**6))
    raise InputError(
        f"the time is {shown(text.strip())}; write a date with a time, such as 2026-03-01 22:15:00"
    )


def _midnight_of(date: re.Match[str], day_first: bool) -> datetime:
    numbers = [int(digits) for digits in date.group(1, 2, 3)]
    if numbers[0] > 31:
        year, month, day = numbers
    elif day_first:
        day, month, year = numbers
    else:
        month, day, year = numbers
    return datetime(year + 2000 if year < 100 else year, month, day)
