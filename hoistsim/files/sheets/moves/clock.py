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
_TIME = r"(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d{1,9})?))?\s*([ap])?\.?(?:m\.?)?"
_DATE = r"(\d{1,4})[-./](\d{1,2})[-./](\d{1,4})\.?"
Place = tuple[int, Column]


def times_of(
    table: Table, places: list[Place], date: Column | None
) -> tuple[dict[Place, Fraction], str | None]:
    """The times in these cells, and the clock time or date that is time 0. Rows come in the file's order."""
    places = [place for place in places if not table.is_blank(*place)]
    if date is not None or any(_has_date(table.cell(*place)) for place in places):
        return _from_dates(table, places, date)
    read = {
        (row, own): table.read(row, own, partial(_time, table, row=row, column=own)) for row, own in places
    }
    times = {place: time for place, time in read.items() if time is not None}
    is_clock = all(re.fullmatch(_TIME, table.cell(*place).text.lower()) for place in times) and any(
        table.cell(*place).text.count(":") == 2 or table.cell(*place).text[-1:] in "mM." for place in times
    )
    if not (times and is_clock and max(times.values()) < _DAY):
        return times, None
    before = next(iter(times.values()))
    for place, time in times.items():  # Each is within half a day of the one before it.
        before = times[place] = time + round((before - time) / _DAY) * _DAY
    first = min(times.values())
    if 0 <= first < _HOUR:
        return times, None
    clock = clock_text(first % _DAY).zfill(8)
    table.note(f"these are clock times, so time 0 is the first move, at {clock}")
    return {place: time - first for place, time in times.items()}, clock


def _has_date(cell: Cell) -> bool:
    return cell.moment is not None or bool(re.match(_DATE + r"[ T,]+\d", cell.text))


def _time(table: Table, cell: Cell, row: int, column: Column) -> Fraction:
    found = re.fullmatch(_TIME, cell.text.lower())
    return (
        _of_the_day(found)
        if found and found[4]
        else table.time(cell, row, column, column.heading.role or "the time")
    )


def _of_the_day(found: re.Match[str]) -> Fraction:
    hours = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
    return hours * _HOUR + int(found[2]) * 60 + Fraction((found[3] or "0").replace(",", "."))


def _from_dates(
    table: Table, places: list[Place], date: Column | None
) -> tuple[dict[Place, Fraction], str | None]:
    """Where 01/02 could be either way round, the reading that keeps the log shortest is taken."""
    readings = []
    for day_first in (True, False):
        with suppress(InputError):
            readings.append({place: _moment(table, place, date, day_first) for place in places})
    if not readings:
        for place in places:
            table.read(*place, lambda _, place=place: _moment(table, place, date, True))  # type: ignore[misc]
        return {}, None
    moments = min(readings, key=lambda own: max(own.values()) - min(own.values()))
    starts = {row: moment for (row, column), moment in moments.items() if column.heading.role == "start"}
    for (row, column), moment in moments.items() if date is not None else ():
        if moment < starts.get(row, moment):  # A move that ends after midnight.
            moments[row, column] += timedelta(days=1)
    first = min(moments.values())
    clock = f"{first:%Y-%m-%d %H:%M:%S}"
    table.note(f"these are dates with times, so time 0 is the first move, at {clock}")
    return {
        place: Fraction((moment - first) // timedelta(microseconds=1), 10**6)
        for place, moment in moments.items()
    }, clock


def _moment(table: Table, place: Place, date: Column | None, day_first: bool) -> datetime:
    cell = table.cell(*place)
    if cell.moment is not None:
        return cell.moment
    day = table.cell(place[0], date)
    text = cell.text if _has_date(cell) else f"{day.text} {cell.text}"
    with suppress(ValueError, OverflowError):
        if re.search(r"(Z|[-+]\d\d:?\d\d)$", text):
            return datetime.fromisoformat(text).astimezone(UTC).replace(tzinfo=None)
        if (found := re.fullmatch(_DATE + r"[ T,]+(.+)", text)) and (
            time := re.fullmatch(_TIME, found[4].lower())
        ):
            one, two, three = map(int, found.groups()[:3])
            year, month, number = (
                (one, two, three) if one > 31 else (three, two, one) if day_first else (three, one, two)
            )
            return datetime(year + 2000 * (year < 100), month, number) + timedelta(
                microseconds=int(_of_the_day(time) * 10**6)
            )
    raise InputError(
        f"the time is {shown(text.strip())}; write a date with a time, such as 2026-03-01 22:15:00"
    )
