"""The plain state of a replay: parts, the stations that hold them, and the record of moves."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import simpy

from hoistsim.model.travel import Run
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
    load: str | None = None


@dataclass(slots=True)
class Crowding:
    """A part lowered where there was no room. The overlap is known once `departures` more have left."""

    newcomer: Piece
    occupant: Piece
    since: int
    hoist: int
    departures: int


@dataclass(slots=True)
class Room:
    """The places of a station. A SimPy resource would make a second part wait, and so hide the fault."""

    station: int
    capacity: int | None
    pieces: list[Piece] = field(default_factory=list)
    # The last parts to leave, and when each was lifted clear.
    left: list[tuple[int, Piece]] = field(default_factory=list)
    crowdings: list[Crowding] = field(default_factory=list)


@dataclass(slots=True)
class Place:
    """A station. In a queue, parts leave in order of arrival. Finished parts wait in `returns`."""

    room: Room
    is_tank: bool
    is_queue: bool
    is_loading: bool
    returns: Room | None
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
    run: Run
    soaked_from: int | None
    # Since when the hoist has stood over the part, under `keep_hoist`.
    stood_from: int | None

    @property
    def end(self) -> int:
        return self.start + self.run.duration
