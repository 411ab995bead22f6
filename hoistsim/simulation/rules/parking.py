"""A hoist that is out of service makes no move, and blocks its place on the rail. Kept moves are finished."""

from math import ceil, inf

from hoistsim.model.shift import HoistOutage, Shift
from hoistsim.model.travel import Run
from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.rules.clearance import Footprints
from hoistsim.simulation.timetable.program import Program
from hoistsim.simulation.timetable.records import Carry


class Parking:
    def __init__(self, program: Program, inspector: Inspector, shift: Shift) -> None:
        self._program, self._inspector, self._travel = program, inspector, program.travel
        self._outages, self._judged_from = shift.hoist_outages, shift.kept_until * program.travel.per_second
        self._standing = [
            (outage, self._footprints_of(outage)) for outage in self._outages if outage.station is not None
        ]

    def _footprints_of(self, outage: HoistOutage) -> Footprints:
        """For good, it stands there until the last move is long over."""
        assert outage.station is not None
        travel, begin = self._travel, self._travel.ticks(outage.begin)
        last = max((slot.start + slot.run.duration for slot in self._program.slots), default=0)
        end = 2 * max(begin, last) if outage.end is None else travel.ticks(outage.end)
        footprints = Footprints(travel.rail_of[outage.hoist], self._program.tolerance)
        run = Run.standing(outage.station)._replace(duration=end - begin)
        footprints.recent.append(footprints.of(outage.hoist + 1, run, begin))
        return footprints

    def check(self, carry: Carry) -> None:
        if carry.start < self._judged_from:
            return
        hoist = carry.slot.move.hoist
        for outage in self._outages:
            if outage.hoist + 1 == hoist:
                self._check_own_move(outage, carry)
        for outage, footprints in self._standing:
            if carry.stood_from is not None:
                self._check_standing(
                    outage, footprints, carry, max(carry.stood_from, ceil(self._judged_from))
                )
            if self._travel.rail_of[outage.hoist] is carry.slot.rail:
                for _, breach in footprints.breaches(footprints.of(hoist, carry.run, carry.start)):
                    self._inspector.hoist_down(carry, outage.hoist + 1, int(breach.depth))

    def _check_standing(self, outage: HoistOutage, footprints: Footprints, carry: Carry, since: int) -> None:
        """Under `keep_hoist`, its hoist is over the part from `since` until the move."""
        (parked,), slot = footprints.recent, carry.slot
        overlap = min(parked.end, carry.start) - max(parked.start, since)
        if overlap <= self._inspector.tolerance or outage.hoist not in slot.rail.hoists:
            return
        if parked.hoist == slot.move.hoist:
            is_in_the_way = slot.rail.empty[parked.run.source][slot.source] > 0
        else:
            is_in_the_way = (
                footprints.overlap(parked, footprints.of(slot.move.hoist, Run.standing(slot.source), since))
                > 0
            )
        if is_in_the_way:
            self._inspector.hoist_down(carry, parked.hoist, overlap)

    def _check_own_move(self, outage: HoistOutage, carry: Carry) -> None:
        """It also needs the time to get to its place, and to come from there."""
        slot, ticks = carry.slot, self._travel.ticks
        there = 0 if outage.station is None else slot.rail.empty[slot.target][outage.station]
        back = 0 if outage.station is None else slot.rail.empty[outage.station][slot.source]
        too_late = carry.end + there - ticks(outage.begin)
        too_soon = inf if outage.end is None else ticks(outage.end) + back - carry.start
        if (by := min(too_late, too_soon)) > self._inspector.tolerance:
            self._inspector.hoist_down(carry, outage.hoist + 1, int(by))
