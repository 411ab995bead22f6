"""A shuttle is at a hoist's end when that hoist needs it. It is a SimPy process that crosses when it must."""

from collections.abc import Generator
from math import inf
from typing import Any, NamedTuple

import simpy

from hoistsim.model.travel import RailTravel
from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.faults.waits import Wait
from hoistsim.simulation.timetable.program import Program, Slot
from hoistsim.simulation.timetable.records import Carry, Milestone

_LOADED, _EMPTY = True, False


class Crossing(NamedTuple):
    """A shuttle's trip between two rails, in seconds, for drawing. It sets off as soon as it is free."""

    station: int
    start: float
    end: float
    source: int
    target: int
    is_loaded: bool


class _Docking(NamedTuple):
    """A hoist needs the shuttle at its own rail's end, to lift a part or else to lower one."""

    slot: Slot
    lifts: bool
    begin: Milestone
    end: Milestone


class Shuttle:
    def __init__(
        self, env: simpy.Environment, program: Program, station: int, inspector: Inspector, trace: bool
    ) -> None:
        self._travel, self._station, self._inspector = program.travel, station, inspector
        self._crossing_time = program.travel.crossing[station]
        self._ends = [rail for rail in program.travel.rails if station in rail.stations]
        self._routes = program.line.shuttles_at_ends.get(program.line.stations[station].name)
        # The rail at whose end it stands, if that is known; since when it is free, and after which move.
        self._position: RailTravel | None = None
        self._free_at: int | None = None
        self._freed_by: Milestone | None = None
        self.crossings: list[Crossing] | None = [] if trace else None
        # For each lifting and lowering in the timetable, whether each crossing before it is loaded.
        self._crossed_for: dict[tuple[Slot, bool], tuple[bool, ...]] = {}
        # From then on the line drains, and the crossings are no longer those of the timetable.
        self.counts_until: float = inf
        self._dockings = simpy.Store(env)
        env.process(self._serve())

    def lower(self, carry: Carry) -> None:
        self._dockings.put(_Docking(carry.slot, False, Milestone(carry, "arrives"), Milestone(carry, "end")))

    def lift(self, carry: Carry) -> None:
        self._dockings.put(_Docking(carry.slot, True, Milestone(carry, "start"), Milestone(carry, "leaves")))

    def begin_loaded(self, came_by: RailTravel | None, since: int) -> None:
        """It holds a part at time 0. With no rail known, it must cross for either end."""
        self._position, self._free_at = came_by, since

    def time_crossing(self, loaded: bool) -> int:
        """In one pass through the timetable."""
        return self._crossing_time * sum(own.count(loaded) for own in self._crossed_for.values())

    def _serve(self) -> Generator[simpy.Event, Any, None]:
        while True:
            docking: _Docking = yield self._dockings.get()
            free_at, released_at = self._free_at, docking.end.time
            # Before its first docking, it stands wherever that needs it.
            if free_at is not None:
                self._cross_for(docking, free_at)
            self._position = docking.slot.rail
            # Where routes start or end, two hoists without a gap may be at it at once.
            is_still_held = self._routes and free_at is not None and free_at > released_at
            if not is_still_held:
                self._free_at, self._freed_by = released_at, docking.end

    def _crossings_before(self, docking: _Docking) -> tuple[bool, ...]:
        is_there = self._position is docking.slot.rail
        if self._routes == "start":  # It fetches each part from the far end.
            return (_EMPTY, _LOADED) if is_there else (_LOADED,)
        if self._routes == "end":  # It delivers each part to the far end.
            return (_LOADED, _EMPTY) if is_there else (_LOADED,)
        if is_there:
            return ()
        return (_LOADED,) if docking.lifts else (_EMPTY,)

    def _cross_for(self, docking: _Docking, free_at: int) -> None:
        crossings, wanted_at = self._crossings_before(docking), docking.begin.time
        if wanted_at < self.counts_until:
            self._crossed_for[docking.slot, docking.lifts] = crossings
        if not crossings:
            return
        needed = len(crossings) * self._crossing_time
        if (late := free_at + needed - wanted_at) > self._inspector.tolerance:
            self._inspector.shuttle_late(
                wanted_at, docking.slot, self._station, late, docking.lifts, len(crossings)
            )
        if self._inspector.keeps_waits and self._freed_by is not None:
            self._inspector.note(Wait(self._freed_by, docking.begin, needed))
        if self.crossings is not None:
            self.crossings += self._timed(crossings, free_at, docking.slot.rail)

    def _timed(self, crossings: tuple[bool, ...], start: int, last_end: RailTravel) -> list[Crossing]:
        """One after the other, as far as they lie after time 0."""
        rails, per_second, timed = self._travel.rails, self._travel.per_second, []
        source, target = (rails.index(end) for end in sorted(self._ends, key=lambda end: end is last_end))
        if len(crossings) == 2:
            source, target = target, source
        for is_loaded in crossings:
            end = start + self._crossing_time
            if end > 0:
                timed.append(
                    Crossing(
                        self._station, max(0, start) / per_second, end / per_second, source, target, is_loaded
                    )
                )
            start, source, target = end, target, source
        return timed
