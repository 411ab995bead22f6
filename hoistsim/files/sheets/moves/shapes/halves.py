"""Joins pick-ups and put-downs into moves. Logs of events and of stays both come down to these."""

from fractions import Fraction
from typing import NamedTuple

from hoistsim.files.sheets.moves.shapes.entries import Entry
from hoistsim.model.schedule import UNNAMED, Move


class Half(NamedTuple):
    """A pick-up or a put-down."""

    entry: Entry
    station: str
    time: Fraction


def joined(pick: Half | None, put: Half | None) -> list[Move]:
    """The move between them. If their products differ, a carrier has come round with a new load."""
    if pick and put and pick.entry.part == put.entry.part:
        return [_move(pick, pick.station, put.station, put.time)]
    leaving = [_move(pick, pick.station, UNNAMED, None)] if pick else []
    arriving = [_move(put, UNNAMED, put.station, put.time)] if put else []
    return leaving + arriving


def _move(first: Half, source: str, target: str, end: Fraction | None) -> Move:
    entry = first.entry
    return Move(first.time, entry.part or UNNAMED, source, target, entry.hoist, load=entry.load, end=end)
