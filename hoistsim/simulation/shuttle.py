"""A shuttle: a SimPy process with a position, which crosses whenever it is wanted at the other end."""

from collections.abc import Generator
from typing import Any, NamedTuple

import simpy

from hoistsim.model.travel import RailTravel, Run
from hoistsim.simulation.inspector import Inspector
from hoistsim.simulation.program import Slot


class Crossing(NamedTuple):
    """A trip to the end on `rail`. The shuttle sets off as soon as it is free, and `move` waits there."""

    start: int
    end: int
    rail: RailTravel
    is_loaded: bool
    move: int


class Shuttle:
    def __init__(
        self,
        env: simpy.Environment,
        station: int,
        crossing: int,
        inspector: Inspector,
        tolerance: int,
        trace: bool,
    ) -> None:
        self._station, self._crossing, self._inspector, self._tolerance = (
            station,
            crossing,
            inspector,
            tolerance,
        )
        # The rail at whose end it stands, if that is known, and since when it has been free to leave.
        self._position: RailTravel | None = None
        self._free_at: int | None = None
        self.trips: list[Crossing] | None = [] if trace else None
        # The moves that it has crossed for, and whether it did so loaded.
        self.served: set[tuple[int, bool]] = set()
        self._calls = simpy.Store(env)
        env.process(self._serve())

    def lower(self, slot: Slot, start: int, run: Run) -> None:
        self._calls.put((slot, start + run.arrives, start + run.duration, False))

    def lift(self, slot: Slot, start: int, run: Run) -> None:
        self._calls.put((slot, start, start + run.leaves, True))

    def begin_loaded(self, came_by: RailTravel | None, since: int) -> None:
        """It holds a part at time 0. With no rail known, it must cross for either end."""
        self._position, self._free_at = came_by, since

    def _serve(self) -> Generator[simpy.Event, Any, None]:
        while True:
            slot, wanted_at, released_at, is_loaded = yield self._calls.get()
            # Before its first part, it stands wherever that needs it.
            if self._free_at is not None and self._position is not slot.rail:
                there_at = self._free_at + self._crossing
                self.served.add((slot.index, is_loaded))
                if self.trips is not None and there_at > 0:
                    start = max(0, self._free_at)
                    self.trips.append(Crossing(start, there_at, slot.rail, is_loaded, slot.index))
                if there_at - wanted_at > self._tolerance:
                    self._inspector.shuttle_late(
                        wanted_at, slot, self._station, there_at - wanted_at, is_loaded
                    )
            self._position, self._free_at = slot.rail, released_at
