"""The plain state of a replay: parts, the stations that hold them, and the record of moves."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import simpy

from hoistsim.simulation.program import Slot


@dataclass(slots=True, eq=False)
class Piece:
    """One physical part. `due` is when the timetable has it arrive, `arrived` when it did."""

    serial: int
    product: int
    entered: int
    station: int
    lifted: simpy.Event
    arrived: int = 0
    due: int = 0
    step: int = 0
    brought_by: int = -1
    astray: bool = False
    claimed: bool = False
    spoiled_in: set[int] | None = None
    # Parts lowered on top of this one: who, when, and by which hoist.
    crowded_by: list[tuple[Piece, int, int]] | None = None


@dataclass(slots=True)
class Place:
    """A station. A SimPy resource would make a second part wait, and so hide the fault."""

    is_tank: bool
    is_loading: bool
    takes_carriers_back: bool
    pieces: list[Piece] = field(default_factory=list)
    carriers: list[Piece] = field(default_factory=list)
    last_loaded: int | None = None
    # When the parts that hoists are carrying here are due, and when they will land.
    expected: list[tuple[int, int]] = field(default_factory=list)


class Carry(NamedTuple):
    """A move as it was made, in ticks. `soaked_from` is None where no soak ends with it."""

    slot: Slot
    cycle: int
    serial: int
    product: int
    step: int
    start: int
    end: int
    soaked_from: int | None
