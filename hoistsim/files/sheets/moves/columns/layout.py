"""Which shape a plan or a log has, and which of its columns holds what."""

from enum import Enum
from typing import NamedTuple

from hoistsim.files.remedies import column_option, either_meaning
from hoistsim.files.sheets.moves.columns.roles import (
    LOAD_ROLES,
    MOMENT_ROLES,
    STATION_ROLES,
    holds_stamps,
    name_columns,
    sample_of,
)
from hoistsim.files.sheets.moves.meanings import MEANINGS
from hoistsim.files.sheets.moves.times.marks import TimeColumn
from hoistsim.files.sheets.moves.words import concepts_of
from hoistsim.files.sheets.tables.table import Column, Table

# What hoistsim works out and writes beside a timetable's own columns.
_DERIVED = {"pick_up", "set_down", "soak", "min", "max"}


class Shape(Enum):
    """What one row is."""

    MOVE = "move"
    EVENT = "pick-up or put-down"
    STAY = "stay"


class Layout(NamedTuple):
    """`start` and `end` are a stay's times in and out, and `start` is an event's only time."""

    shape: Shape
    start: TimeColumn | None = None
    end: TimeColumn | None = None
    duration: Column | None = None
    event: Column | None = None
    source: Column | None = None
    target: Column | None = None
    station: Column | None = None
    load: Column | None = None
    carrier: Column | None = None
    part: Column | None = None
    hoist: Column | None = None

    @property
    def times(self) -> list[TimeColumn]:
        return [time for time in (self.start, self.end) if time]


def layout_of(table: Table) -> Layout:
    """A column that is missing, or that has a rival, is refused."""
    drop_derived_columns(table)
    name_columns(table)
    layout = _with_names(table, _by_shape(table))
    if layout.end is None and layout.duration is None and layout.shape is Shape.MOVE:
        _refuse_possible_ends(table, layout)
    table.reading.problems.raise_any()
    return layout


def drop_derived_columns(table: Table) -> None:
    if {column.heading.text for column in table.columns} >= _DERIVED:
        table.columns = [
            column
            for column in table.columns
            if column.heading.is_given or column.heading.text not in _DERIVED
        ]


def _by_shape(table: Table) -> Layout:
    has_two_times = len(table.all_of(*MOMENT_ROLES, "duration", "dwell")) > 1
    has_both_ends = bool(table.all_of("from") and table.all_of("to"))
    has_stations = bool(table.all_of(*STATION_ROLES))
    if has_both_ends or (table.all_of("from", "to") and not (has_stations and table.all_of("event"))):
        return _moves(table)
    if table.all_of("in", "out") or (table.all_of("start") and has_two_times):
        return _stays(table)
    return _events(table) if table.all_of("event", "kind") or not has_two_times else _stays(table)


def _moves(table: Table) -> Layout:
    """A move starts when its load comes out of one station, and ends when it is in the next."""
    if table.all_of("in") and table.all_of("out") and (stations := table.all_of("station")):
        remedy = f"give {column_option(ignore=stations[0].letter)} for moves, or ignore from and to for stays"
        table.problem(table.header, stations[0], f"a row could be a move or a stay; {remedy}")
    start, end = _time(table, "start", "out", "time"), _time(table, "end", "in")
    duration = None if start and end else _take(table, "duration")
    if start is None and not (end and duration):
        _missing(table, "start")
    event = None if end or duration else _column_of_events(table)
    source, target = _needed(table, "from"), _needed(table, "to")
    return Layout(Shape.EVENT if event else Shape.MOVE, start, end, duration, event, source, target)


def _column_of_events(table: Table) -> Column | None:
    """Beside from and to, one that tells a move's two ends apart, and does not just call each row a move."""
    for column in table.all_of("event", "kind"):
        texts = {table.cell(row, column).text for row in table.rows}
        concepts = {concept for text in texts for concept in concepts_of(text, "events")}
        if column.heading.is_given or concepts >= {"pick", "put"} or concepts >= {"weak_pick", "weak_put"}:
            return table.use(table.recast(column, "event"))
    return None


def _events(table: Table) -> Layout:
    time, event = _time(table, "time", "start"), _needed(table, "event", "kind")
    if time is None:
        _missing(table, "time")
    return Layout(Shape.EVENT, time, event=event, station=_needed(table, *STATION_ROLES))


def _stays(table: Table) -> Layout:
    start, end = _time(table, "in", "start", "time"), _time(table, "out", "end")
    duration = None if start and end else _take(table, "duration", "dwell")
    if sum(column is not None for column in (start, end, duration)) < 2:
        _missing(table, "out" if start else "in")
    return Layout(Shape.STAY, start, end, duration, station=_needed(table, *STATION_ROLES))


def _with_names(table: Table, layout: Layout) -> Layout:
    """A stay's hoist is left out, as it may be the one that brought the load or the one that took it."""
    load = _needed(table, *LOAD_ROLES)
    jobs = [column for column in table.all_of("order") if column.heading.text.casefold().startswith("job")]
    if jobs and not table.all_of("recipe", "part"):
        table.recast(jobs[0], "part")
    carriers = table.all_of("carrier")
    return layout._replace(
        load=load,
        carrier=carriers[0] if carriers else None,
        part=_take(table, "recipe", "part", called="part"),
        hoist=None if layout.shape is Shape.STAY else _take(table, "hoist"),
    )


def _take(table: Table, *roles: str, called: str | None = None) -> Column | None:
    """The column that the user has named for one of these roles, or else that of the first role found."""
    called = called or roles[0]
    given = [column for column in table.all_of(*roles) if column.heading.is_given]
    found = given or next((columns for role in roles if (columns := table.all_of(role))), [])
    for column in table.all_of(called):
        table.recast(column, None)
    for column in found:
        table.recast(column, called)
    return table.column(called)


def _needed(table: Table, *roles: str) -> Column | None:
    if (column := _take(table, *roles)) is None:
        _missing(table, roles[0])
    return column


def _missing(table: Table, role: str) -> None:
    spare = [column for column in table.unused() if column.heading.role is None]
    example = column_option(**{MEANINGS[role]: spare[0].letter if spare else "A"})
    remedy = f"add it, or say which it is, as in {example}"
    table.reading.problems.add(
        f"{table.sheet.place}, row {table.header}", f"there is no {role!r} column; {remedy}"
    )


def _time(table: Table, *roles: str) -> TimeColumn | None:
    """With the columns of its date and its milliseconds. A Date column may also hold the whole stamp."""
    column = _take(table, *roles)
    if column is None and "time" in roles:
        column = _date_with_times(table, roles[0])
    if column is None:
        return None
    date = _take(table, *(f"{role} date" for role in roles))
    if date is None and "time" in roles:
        date = _take(table, "date")
    beside = [
        own for own in table.all_of("milliseconds") if _time_left_of(table, own) in (column.number, None)
    ]
    return TimeColumn(column, date, table.use(beside[0]) if beside else None)


def _date_with_times(table: Table, role: str) -> Column | None:
    for column in table.all_of("date"):
        cells = sample_of(table, column)
        if any(":" in cell.text or (cell.moment and cell.moment.minute) for cell in cells):
            return table.use(table.recast(column, role))
    return None


def _time_left_of(table: Table, column: Column) -> int | None:
    return max(
        (own.number for own in table.all_of(*MOMENT_ROLES) if own.number < column.number), default=None
    )


def _refuse_possible_ends(table: Table, layout: Layout) -> None:
    """Without its ends, a log would be judged by the line's own times, which is not what it says."""
    if layout.start is None or not holds_stamps(sample_of(table, layout.start.column)):
        return
    for column in table.unused():
        heading, cells = column.heading, sample_of(table, column)
        if heading.role not in (None, "time") or not cells:
            continue
        if heading.says_time or (holds_stamps(cells) and any(":" in cell.text for cell in cells)):
            remedy = either_meaning("end" if holds_stamps(cells) else "duration", "ignore", column.letter)
            table.problem(
                table.header, column, f"this looks like a time, but it is not clear what of; give {remedy}"
            )
