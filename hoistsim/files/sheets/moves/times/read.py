"""The times of a plan or a log, as seconds from time 0."""

import re
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta, timezone
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from hoistsim.files.sheets.moves.times.dates import add_dates_beside, settle_dates
from hoistsim.files.sheets.moves.times.daylight import in_utc, refuse_a_missing_hour
from hoistsim.files.sheets.moves.times.kinds import Stamped, stamps_of
from hoistsim.files.sheets.moves.times.marks import Mark, Timed, refusal
from hoistsim.files.sheets.moves.times.midnight import Moments, local_moments
from hoistsim.files.sheets.moves.times.sequence import MarksInTurn, in_turn
from hoistsim.files.sheets.moves.times.zero import clock_at, moved_to_the_start, zone_of, zone_to_show
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model.clock import Clock
from hoistsim.model.options import option

_MICROSECOND = timedelta(microseconds=1)
_IN_UTC = re.compile(r"(?<![A-Z])(UTC|GMT)(?!\s*[-+])|\b(utc|gmt)\b(?!\s*[-+])")


class Times(NamedTuple):
    """`seconds` is by row and the column's number. `resolution` is None unless the cells show it."""

    seconds: dict[tuple[int, int], Fraction]
    clock: Clock | None
    are_stamps: bool = False
    resolution: Fraction | None = None
    is_newest_first: bool = False


class Hints(NamedTuple):
    """What the rest of the table says about its times.

    The rows may be sorted by one of the `places`. A row that gives an end and a duration begins `sooner`.
    """

    is_surely_a_log: bool
    places: Sequence[Column]
    sooner: Mapping[int, Fraction]


def times_of(table: Table, cells: list[Timed], hints: Hints) -> Times:
    """The cells come in the file's order, and a row's start before its end."""
    stamped = stamps_of(table, cells, hints.is_surely_a_log) if cells else None
    return _from_durations(table, cells) if stamped is None else _from_stamps(table, cells, stamped, hints)


def _from_durations(table: Table, cells: list[Timed]) -> Times:
    seconds = {}
    for at in cells:
        column = at.of.column
        if (time := table.seconds(at.row, column, column.heading.role or "the time")) is not None:
            seconds[at.row, column.number] = time + Fraction(_milliseconds(table, at), 1000)
    table.reading.problems.raise_any()
    times = list(seconds.values())
    if all(re.fullmatch(r"[0-5]\d:\d\d[.,]\d", at.cell.text) for at in cells):
        for at, (earlier, later) in zip(cells[1:], pairwise(times), strict=True):
            if abs(earlier - later) > 50 * 60:
                problem = f"{at.cell.text} has lost its hours, as when Excel saves a log as CSV"
                raise refusal(table, at, f"{problem}; use the controller's own file")
    is_newest_first = bool(times) and times[0] > times[-1]
    return Times(seconds, table.reading.clock, is_newest_first=is_newest_first)


def _from_stamps(table: Table, cells: list[Timed], stamped: Stamped, hints: Hints) -> Times:
    marks = [Mark(at, stamp) for at, stamp in zip(cells, stamped.stamps, strict=True)]
    _complete(table, marks)
    is_dated = any(mark.stamp.day for mark in marks)
    has_sure_date = settle_dates(table, marks, zone_of(table.reading)) and is_dated
    turn = in_turn(table, marks, hints.places)
    moments = _moments(table, turn, is_dated)
    begins = {
        mark: moments[mark] - timedelta(seconds=float(hints.sooner.get(mark.at.row, 0))) for mark in marks
    }
    first = min(begins, key=begins.__getitem__)
    clock = _clock(table, first, begins[first].replace(tzinfo=UTC), has_sure_date)
    zero_is = "the start" if table.reading.clock else "the first move"
    table.note(f"these are {stamped.kind}, so time 0 is {zero_is}, at {clock.stamp(0)}")
    zero = clock.zero.astimezone(UTC).replace(tzinfo=None)
    seconds = {
        (mark.at.row, mark.at.of.column.number): Fraction((moment - zero) // _MICROSECOND, 10**6)
        for mark, moment in moments.items()
    }
    return Times(seconds, clock, True, stamped.resolution, turn.is_newest_first)


def _complete(table: Table, marks: list[Mark]) -> None:
    """With what other columns and the headings say: dates, milliseconds, and that times are in UTC."""
    columns = {mark.at.of.column.number: mark.at.of.column for mark in marks}
    are_utc = any(_IN_UTC.search(column.heading.text) for column in columns.values())
    for mark in marks:
        if mark.at.of.milliseconds and not mark.stamp.time.microseconds:
            more = timedelta(milliseconds=_milliseconds(table, mark.at))
            mark.stamp = mark.stamp._replace(time=mark.stamp.time + more)
        if are_utc and mark.stamp.offset is None:
            mark.stamp = mark.stamp._replace(offset=timedelta())
    add_dates_beside(table, marks)


def _milliseconds(table: Table, at: Timed) -> int:
    column = at.of.milliseconds
    milliseconds = table.whole(at.row, column, "the milliseconds", least=0) or 0
    if column and milliseconds > 999:
        remedy = "they must be below 1000, so say what else this column is"
        table.problem(table.header, column, f"this is taken for the time's milliseconds, but {remedy}")
    return milliseconds


def _moments(table: Table, turn: MarksInTurn, is_dated: bool) -> Moments:
    """In UTC. Where neither the log nor the start has a date, the clocks are taken not to change."""
    start, zone = table.reading.clock, zone_of(table.reading)
    if is_dated and not turn.marks[0].stamp.day:
        raise refusal(table, turn.marks[0].at, "this time has no date, but later ones have; add it")
    local = local_moments(table, turn, datetime.now(zone).date())
    if start and not is_dated:
        local = moved_to_the_start(local, start)
    if not is_dated and not (start and start.has_date):
        offset = zone.utcoffset(min(local.values()))
        return in_utc(table, turn, local, timezone(offset or timedelta()))
    refuse_a_missing_hour(table, local, zone)
    return in_utc(table, turn, local, zone)


def _clock(table: Table, first: Mark, moment: datetime, has_date: bool) -> Clock:
    """`moment` is when the log begins, which must not be before a start that the user gave."""
    zone = zone_to_show(table.reading, moment, first.stamp.offset)
    clock = clock_at(moment.astimezone(zone), table.reading.clock, has_date)
    if (early := clock.seconds_to(moment)) < 0:
        problem = f"the log begins at {clock.stamp(early)}, but {option('start')} is {clock}"
        raise refusal(table, first.at, f"{problem}; give an earlier one, or leave it out")
    return clock
