"""A log with a row for each stay in a station. A load moves between one stay's end and the next's start."""

from fractions import Fraction
from itertools import pairwise

from hoistsim.files.sheets.moves.columns.layout import Layout
from hoistsim.files.sheets.moves.shapes.entries import Entries, Entry, by_load, with_parts
from hoistsim.files.sheets.moves.shapes.halves import Half, joined
from hoistsim.files.sheets.tables.table import Table
from hoistsim.model.schedule import Move


def moves_of_stays(table: Table, entries: Entries, layout: Layout) -> list[Move]:
    stations = {entry.row: table.name(entry.row, layout.station, "station") or "" for entry in entries.rows}
    table.reading.problems.raise_any()
    loads = [with_parts(table, own, layout.part) for own in by_load(entries.rows)]
    _refuse_holes(table, loads, stations, layout)
    # A stamp and a duration are rounded each by itself, so their sum may pass the next stamp.
    rounding = (entries.times.resolution or Fraction(1)) if layout.duration else Fraction(0)
    moves = []
    for stays in loads:
        pick = None
        for stay in stays:
            put = None if stay.start is None else Half(stay, stations[stay.row], stay.start)
            if pick and put and put.time < pick.time:
                _check_overlap(table, pick, put, rounding, layout)
                put = put._replace(time=pick.time)
            moves += joined(pick, put)
            pick = None if stay.end is None else Half(stay, stations[stay.row], stay.end)
        moves += joined(pick, None)
    return moves


def _check_overlap(table: Table, pick: Half, put: Half, rounding: Fraction, layout: Layout) -> None:
    if pick.time - put.time > rounding:
        table.problem(
            put.entry.row,
            layout.times[0].column,
            f"load {put.entry.load!r} is still in {pick.station} at this time, by row {pick.entry.row}; "
            "correct one, or give each load a name of its own",
        )


def _refuse_holes(table: Table, loads: list[list[Entry]], stations: dict[int, str], layout: Layout) -> None:
    """Between two stays a time may be missing only if its station never has one, as where loads leave."""
    stays = [stay for own in loads for stay in own]
    with_starts = {stations[stay.row] for stay in stays if stay.start is not None}
    with_ends = {stations[stay.row] for stay in stays if stay.end is not None}
    first, last = layout.times[0].column, layout.duration or layout.times[-1].column
    for one, other in (pair for own in loads for pair in pairwise(own)):
        if one.end is None and (stations[one.row] in with_ends or not with_ends):
            table.problem(
                one.row, last, f"this stay has no end, but its load goes on in row {other.row}; fill it in"
            )
        if other.start is None and (stations[other.row] in with_starts or not with_starts):
            table.problem(
                other.row, first, f"this stay has no start, but follows that in row {one.row}; fill it in"
            )
