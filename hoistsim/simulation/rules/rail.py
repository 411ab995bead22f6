"""Hoists on one rail stay the gap apart at every instant, also while one stands over a part."""

from fractions import Fraction

from hoistsim.model.quantities import plain
from hoistsim.model.travel import RailTravel, Run
from hoistsim.simulation.faults.inspector import Inspector, name_on
from hoistsim.simulation.faults.violations import Fault
from hoistsim.simulation.faults.waits import Wait
from hoistsim.simulation.rules.clearance import Breach, Footprint, Footprints
from hoistsim.simulation.timetable.program import Program, Slot
from hoistsim.simulation.timetable.records import Carry, Milestone, Phase


class RailWatch:
    def __init__(self, program: Program, rail: RailTravel, inspector: Inspector) -> None:
        self._stations, self._rail, self._inspector = program.line.stations, rail, inspector
        self._ticks_per_unit = rail.empty_ticks_per_step * program.travel.grid
        self.is_shared = len(rail.hoists) > 1
        self._footprints = Footprints(rail, program.tolerance)
        # Since when each hoist that is kept over a part has stood there.
        self._standing_since: dict[int, int] = {}

    def begin_over(self, hoist: int, station: int) -> None:
        self._footprints.recent.append(self._footprints.of(hoist, Run.standing(station), 0))

    def watch(self, carry: Carry) -> None:
        self._check(self._footprints.of(carry.slot.move.hoist, carry.run, carry.start, carry), carry.slot)

    def begin_standing(self, hoist: int, since: int) -> None:
        """It is checked once its end is known, so nothing from now on may be forgotten."""
        self._standing_since[hoist] = since

    def end_standing(self, hoist: int) -> None:
        self._standing_since.pop(hoist, None)

    def watch_standing(self, bringing: Carry | None, since: int, taking: Carry) -> None:
        if self.is_shared:
            run = Run.standing(taking.slot.source)._replace(duration=taking.start - since)
            footprint = self._footprints.of(taking.slot.move.hoist, run, since, taking)
            footprint.stands, footprint.stands_after = True, bringing
            self._check(footprint, taking.slot)

    def _check(self, new: Footprint, slot: Slot) -> None:
        footprints = self._footprints
        footprints.forget_before(
            min(new.start, *self._standing_since.values()) if self._standing_since else new.start
        )
        for other, breach in footprints.breaches(new):
            self._report(other, new, slot, breach)
        if self._inspector.keeps_waits:
            self._note_waits(new)
        footprints.recent.append(new)

    def _note_waits(self, new: Footprint) -> None:
        """Two moves can clear each other either way round, but a standing hoist cannot step aside."""
        for other in self._footprints.recent:
            if other.hoist != new.hoist and (new.stands or other.stands):
                self._keep_in_order(*((new, other) if new.stands else (other, new)))

    def _keep_in_order(self, standing: Footprint, other: Footprint) -> None:
        """Whichever of two hoists has a stretch of the rail first, the other waits until it is clear."""
        footprints = self._footprints
        overlap = footprints.overlap(standing, other)
        if overlap <= 0:
            return
        over_source = footprints.of(other.hoist, Run.standing(other.run.source), other.start)
        is_near_at = other.start if footprints.overlap(standing, over_source) > 0 else other.end
        first, second = (other, standing) if is_near_at <= standing.start else (standing, other)
        ends, begins = _end_of(first), _beginning_of(second)
        if ends and begins:
            # The time that the timetable leaves is enough, and so is the time to get right out of the way.
            delay = min(second.start - first.end, overlap + footprints.run_up)
            self._inspector.note(Wait(ends, begins, delay))

    def _report(self, earlier: Footprint, later: Footprint, slot: Slot, breach: Breach) -> None:
        position, by = (
            Fraction(breach.position, self._ticks_per_unit),
            Fraction(breach.depth, self._ticks_per_unit),
        )
        nearest = min(
            self._rail.stations,
            key=lambda index: abs(Fraction(breach.position) - self._footprints.place[index]),
        )
        station = self._stations[nearest].name
        low, high = sorted((earlier, later), key=lambda footprint: footprint.hoist)
        fault = Fault(
            kind="hoist_collision",
            time=max(breach.time, 0),
            part=slot.move.part,
            station=station,
            by=by,
            hoists=(low.hoist, high.hoist),
            position=position,
            load=slot.move.load,
        )
        self._inspector.collision(
            fault,
            frozenset((earlier.carry and earlier.carry.slot, slot)),
            lambda: (
                f"hoists {low.hoist} and {high.hoist} come {plain(by)} too close at position "
                f"{plain(position)}, near {station}: {self._doing(low)}, {self._doing(high)}; "
                f"allowed: a gap of {plain(self._rail.track.hoist.gap)} between neighbours."
            ),
        )

    def _doing(self, footprint: Footprint) -> str:
        hoist = f"hoist {footprint.hoist}"
        if footprint.carry is None:
            return f"{hoist} starts over {self._stations[footprint.run.source].name}"
        move = footprint.carry.slot.move
        if footprint.stands:
            return f"{hoist} stands over {name_on(move)} in {move.source}"
        return f"{hoist} takes {name_on(move)} from {move.source} to {move.target}"


def _beginning_of(footprint: Footprint) -> Milestone | None:
    if footprint.stands:
        return _milestone(footprint.stands_after, "end")
    return _milestone(footprint.carry, "start")


def _end_of(footprint: Footprint) -> Milestone | None:
    return _milestone(footprint.carry, "start" if footprint.stands else "end")


def _milestone(carry: Carry | None, phase: Phase) -> Milestone | None:
    return None if carry is None else Milestone(carry, phase)
