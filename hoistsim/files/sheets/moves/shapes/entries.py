"""What each row of a plan or a log says, whatever its shape: times, a load, a product and a hoist."""

import re
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.moves.columns.layout import Layout, Shape
from hoistsim.files.sheets.moves.rows import note_skipped
from hoistsim.files.sheets.moves.shapes.hoists import hoists_in
from hoistsim.files.sheets.moves.times.marks import Timed
from hoistsim.files.sheets.moves.times.read import Hints, Times, times_of
from hoistsim.files.sheets.moves.words import meaning_of
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.sheets.tables.values import is_bare_number
from hoistsim.model.names import folded
from hoistsim.model.options import option
from hoistsim.model.schedule import UNNAMED, Stamps

# As in a PLC's T#8s and ISO's PT8S.
_CODED_DURATION = re.compile(r"(t#|time#|pt)(.+)")


class Entry(NamedTuple):
    """One row. It has a `start`, an `end` or both."""

    row: int
    load: str
    part: str | None
    hoist: int
    start: Fraction | None
    end: Fraction | None

    @property
    def time(self) -> Fraction:
        return (self.end if self.start is None else self.start) or Fraction(0)


class Entries(NamedTuple):
    """`rows` are in the order in which they were logged. A plain plan has no `stamps`."""

    rows: list[Entry]
    times: Times
    stamps: Stamps | None


def entries_of(table: Table, rows: list[int], layout: Layout) -> Entries:
    loads = _loads(table, rows, layout)
    durations = _durations(table, rows, layout.duration)
    times = _times(table, loads, layout, durations)
    is_a_log = times.are_stamps or layout.shape is not Shape.MOVE
    loads = _spelt_alike(loads) if is_a_log else loads
    hoists = hoists_in(table, rows, layout.hoist, is_a_log)
    entries = [
        Entry(
            row,
            loads[row],
            _part(table, row, layout, is_a_log),
            hoists[row] if hoists else 1,
            *_start_and_end(row, layout, times, durations.get(row)),
        )
        for row in (rows[::-1] if times.is_newest_first and is_a_log else rows)
    ]
    _check_times(table, entries, layout)
    if is_a_log:
        entries = _without_repeats(table, entries, layout)
    return Entries(entries, times, Stamps(times.resolution, hoists is not None) if is_a_log else None)


def by_load(entries: Iterable[Entry]) -> list[list[Entry]]:
    """Each load's in order of time. Those with the same stamp stay in the order of their rows."""
    loads = defaultdict(list)
    for entry in entries:
        loads[entry.load].append(entry)
    return [sorted(own, key=lambda entry: entry.time) for own in loads.values()]


def with_parts(table: Table, entries: list[Entry], column: Column | None) -> list[Entry]:
    """One load's. A row that names no product has that of the row before, or of the first that does."""
    part = next((entry.part for entry in entries if entry.part), None)
    if part is None and column:
        table.name(entries[0].row, column, "part")
    completed = []
    for entry in entries:
        part = entry.part or part
        completed.append(entry if entry.part else entry._replace(part=part or UNNAMED))
    return completed


def _loads(table: Table, rows: list[int], layout: Layout) -> dict[int, str]:
    """A batch that hangs on several carriers is a load for each."""
    loads = {row: table.name(row, layout.load, "load") or "" for row in rows}
    table.reading.problems.raise_any()
    if layout.carrier is None or any(table.is_blank(row, layout.carrier) for row in rows):
        return loads
    both = {row: f"{loads[row]} {table.cell(row, layout.carrier).text}" for row in rows}
    if len(set(both.values())) == len(set(loads.values())):
        return loads
    table.use(layout.carrier)
    table.note(f"some loads have several carriers, so each is named by both, as {both[rows[0]]!r}")
    return both


def _spelt_alike(loads: dict[int, str]) -> dict[int, str]:
    """A name that was typed once as w1 must not cut load W1 in two."""
    spellings: dict[str, str] = {}
    return {row: spellings.setdefault(folded(name), name) for row, name in loads.items()}


def _part(table: Table, row: int, layout: Layout, is_a_log: bool) -> str | None:
    if layout.part is None:
        return UNNAMED
    return (
        None if is_a_log and table.is_blank(row, layout.part, [""]) else table.name(row, layout.part, "part")
    )


def _is_open(table: Table, row: int, column: Column) -> bool:
    cell = table.cell(row, column)
    return not cell.starts_with_digit and (
        table.is_blank(row, column) or meaning_of(cell.text, "cells") == "open"
    )


def _durations(table: Table, rows: list[int], column: Column | None) -> dict[int, Fraction]:
    if column is None:
        return {}
    durations = {row: _duration(table, row, column) for row in rows if not _is_open(table, row, column)}
    return {row: duration for row, duration in durations.items() if duration is not None}


def _duration(table: Table, row: int, column: Column) -> Fraction | None:
    def seconds(cell: Cell) -> Fraction:
        if found := _CODED_DURATION.fullmatch(cell.text.lower()):
            cell = Cell(re.sub("m(?!s)", "min", found[2].replace("_", "")))
        return table.time(cell, row, column, "duration")

    return table.read(row, column, seconds)


def _times(table: Table, loads: dict[int, str], layout: Layout, durations: dict[int, Fraction]) -> Times:
    columns = layout.times
    cells = [
        Timed(row, time, load, table.cell(row, time.column))
        for row, load in loads.items()
        for time in columns
        if not _is_open(table, row, time.column)
    ]
    places = [column for column in (layout.station, layout.source, layout.target, layout.hoist) if column]
    hints = Hints(layout.shape is not Shape.MOVE, places, sooner={} if layout.start else durations)
    return times_of(table, cells, hints)


def _start_and_end(
    row: int, layout: Layout, times: Times, duration: Fraction | None
) -> tuple[Fraction | None, Fraction | None]:
    start = times.seconds.get((row, layout.start.column.number)) if layout.start else None
    end = times.seconds.get((row, layout.end.column.number)) if layout.end else None
    if duration is None:
        return start, end
    if start is not None:
        return start, start + duration
    return (None if end is None else end - duration), end


def _check_times(table: Table, entries: list[Entry], layout: Layout) -> None:
    """Only a stay may lack its start, as it may have begun before the log did."""
    first, last = layout.times[0].column, layout.times[-1].column
    for entry in entries:
        if entry.start is None and (entry.end is None or layout.shape is not Shape.STAY):
            column = first if layout.start or entry.end is None else layout.duration or first
            text = table.cell(entry.row, column).text
            table.problem(
                entry.row, column, f"{column.heading.role} is {repr(text) if text else 'empty'}; fill it in"
            )
        elif entry.start is not None and entry.end is not None and entry.end < entry.start:
            shown = table.cell(entry.row, last).text, table.cell(entry.row, first).text
            table.problem(entry.row, last, "end is {}, before the start at {}; correct one".format(*shown))
    table.reading.problems.raise_any()
    if layout.duration:
        _check_unit(table, entries, layout.duration, layout.shape)


def _check_unit(table: Table, entries: list[Entry], column: Column, shape: Shape) -> None:
    """Bare numbers are seconds only if they fit the stamps: a stay takes most of the time until the next."""
    bare = [entry for entry in entries if is_bare_number(table.cell(entry.row, column))]
    if not bare or table.unit(bare[0].row, column, is_needed=False):
        return
    lengths = {own.row: own.end - own.start for own in bare if own.start is not None and own.end is not None}
    shares = [
        lengths[one.row] / (other.time - one.time)
        for own in by_load(entries)
        for one, other in pairwise(own)
        if one.row in lengths and other.time > one.time
    ]
    least = Fraction(1, 10) if shape is Shape.STAY else 0
    if (shares and not least <= median_low(shares) <= 2) or median_low(
        [*lengths.values()] or [Fraction(1)]
    ) < 1:
        remedy = f"put their unit in the heading, such as (min) or (ms), or give {option('time_unit')}"
        table.problem(table.header, column, f"as seconds, these do not fit the other times; {remedy}")
        table.reading.problems.raise_any()
    table.note(f"the durations under {column.heading.text!r} are taken as seconds")


def _without_repeats(table: Table, entries: list[Entry], layout: Layout) -> list[Entry]:
    """Exports that overlap list some rows twice."""
    columns = [column for column in (layout.event, layout.station, layout.source, layout.target) if column]
    distinct: dict[object, Entry] = {}
    for entry in entries:
        texts = tuple(table.cell(entry.row, column).text for column in columns)
        distinct.setdefault((entry.load, entry.start, entry.end, texts), entry)
    kept = list(distinct.values())
    note_skipped(table, [own.row for own in entries], [own.row for own in kept], "the same as another row")
    return kept
