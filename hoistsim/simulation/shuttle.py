"""A shuttle: a SimPy process with a position, which crosses whenever it is wanted at the other end."""

from collections.abc import Generator
from math import inf
from typing import Any, NamedTuple

import simpy

from hoistsim.model.travel import RailTravel, Run
from hoistsim.simulation.inspector import Inspector
from hoistsim.simulation.program import Program, Slot


class Crossing(NamedTuple):
    """A trip to the end on `rail`. The shuttle sets off as soon as it is free, and `move` waits there."""

    start: int
    end: int
    rail: RailTravel
    is_loaded: bool
    move: int


class _Visit(NamedTuple):
    """A hoist needs the shuttle at its own rail's end, from `begin` until `end`."""

    slot: Slot
    begin: int
    end: int
    lifts: bool


class Shuttle:
    def __init__(
        self,
        env: simpy.Environment,
        program: Program,
        station: int,
        inspector: Inspector,
        tolerance: int,
        trace: bool,
    ) -> None:
        self._station, self._crossing = station, program.travel.crossing[station]
        self._inspector, self._tolerance = inspector, tolerance
        self._ends = [rail for rail in program.travel.rails if station in rail.stations]
        self._routes = program.line.shuttles_at_ends.get(program.line.stations[station].name)
        # The rail at whose end it stands, if that is known, and since when it has been free to leave.
        self._position: RailTravel | None = None
        self._free_at: int | None = None
        self.trips: list[Crossing] | None = [] if trace else None
        # For each visit of the timetable, the crossings before it: True for a loaded one.
        self.crossings: dict[tuple[int, bool], tuple[bool, ...]] = {}
        # From then on the line drains, and its crossings are no longer those of a cycle.
        self.counts_until: float = inf
        self._visits = simpy.Store(env)
        env.process(self._serve())

    def lower(self, slot: Slot, start: int, run: Run) -> None:
        self._visits.put(_Visit(slot, start + run.arrives, start + run.duration, lifts=False))

    def lift(self, slot: Slot, start: int, run: Run) -> None:
        self._visits.put(_Visit(slot, start, start + run.leaves, lifts=True))

    def begin_loaded(self, came_by: RailTravel | None, since: int) -> None:
        """It holds a part at time 0. With no rail known, it must cross for either end."""
        self._position, self._free_at = came_by, since

    def _serve(self) -> Generator[simpy.Event, Any, None]:
        while True:
            visit: _Visit = yield self._visits.get()
            free_at = visit.end
            # Before its first visit, it stands wherever that needs it.
            if self._free_at is not None:
                self._cross_for(visit, self._free_at)
                if self._routes:  # Two hoists may be at it at once, and it waits for both.
                    free_at = max(free_at, self._free_at)
            self._position, self._free_at = visit.slot.rail, free_at

    def _crossings_before(self, visit: _Visit) -> tuple[bool, ...]:
        """The crossings that bring it to the visit, each True if it is loaded."""
        is_there = self._position is visit.slot.rail
        if self._routes == "start":  # It fetches the part from the far end.
            return (False, True) if is_there else (True,)
        if self._routes == "end":  # It delivers the last part to the far end.
            return (True, False) if is_there else (True,)
        return () if is_there else (visit.lifts,)

    def _cross_for(self, visit: _Visit, free_at: int) -> None:
        slot, crossings = visit.slot, self._crossings_before(visit)
        if visit.begin < self.counts_until:
            self.crossings[slot.index, visit.lifts] = crossings
        if not crossings:
            return
        far_end = next((rail for rail in self._ends if rail is not slot.rail), slot.rail)
        there_at = free_at
        for is_loaded, rail in zip(crossings, (far_end, slot.rail)[-len(crossings) :], strict=True):
            start, there_at = there_at, there_at + self._crossing
            if self.trips is not None and there_at > 0:
                self.trips.append(Crossing(max(0, start), there_at, rail, is_loaded, slot.index))
        if (late := there_at - visit.begin) > self._tolerance:
            self._inspector.shuttle_late(visit.begin, slot, self._station, late, visit.lifts, len(crossings))
