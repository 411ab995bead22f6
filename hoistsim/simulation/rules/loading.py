"""A loading place loads one carrier at a time, and its window runs up to each pick-up of a new part."""

from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.rules.capacity import Contents
from hoistsim.simulation.rules.stations import lands_with
from hoistsim.simulation.timetable.program import Program
from hoistsim.simulation.timetable.programs import PILE_IN_TANK
from hoistsim.simulation.timetable.records import Carry, Milestone, Piece


class LoadingPlaces:
    def __init__(self, program: Program, inspector: Inspector) -> None:
        self._program, self._inspector = program, inspector
        # For each, whether routes also end there.
        self._places = {
            program.line.station_index[name]: ends for name, ends in program.line.loading_places.items()
        }
        # Where set-downs and pick-ups take turns: the finished part whose carrier waits there.
        self._returned = {
            station: Contents(station, 1, inspector)
            for station in sorted(self._places)
            if program.takes_turns(station)
        }
        # Elsewhere: the last pick-up or set-down.
        self._last_used: dict[int, Milestone] = {}

    def pick_up(self, carry: Carry, expects_carrier: bool) -> Milestone | None:
        """Start a new part, and say since when its loading window has run."""
        station = carry.slot.source
        if station in self._returned:
            return self._take_turn(carry, expects_carrier)
        since = self._last_used.get(station)
        if station in self._places:
            self._last_used[station] = Milestone(carry, "start")
        return since

    def _take_turn(self, carry: Carry, expects_carrier: bool) -> Milestone | None:
        slot, tolerance = carry.slot, self._program.tolerance
        returned = self._returned[slot.source]
        finished = returned.pieces[0] if returned.pieces else None
        needs_time = self._program.loading_time(slot.product) > tolerance
        if finished is None or (needs_time and lands_with(slot, finished, carry.start, tolerance)):
            if expects_carrier:
                self._inspector.no_part(carry.start, slot)
            return None
        returned.leave(finished, carry)
        assert finished.brought_by is not None
        return Milestone(finished.brought_by, "end")

    def set_down(self, piece: Piece, carry: Carry, is_reloaded: bool) -> None:
        """A finished part. Its carrier stays only if it `is_reloaded`, which ends when the line drains."""
        station = carry.slot.target
        if station in self._returned:
            returned = self._returned[station]
            if is_reloaded:
                returned.enter(piece, carry)
            if len(returned.pieces) > PILE_IN_TANK:
                returned.write_off_oldest()
        elif self._places.get(station):
            self._last_used[station] = Milestone(carry, "end")

    def report_leftovers(self) -> None:
        for returned in self._returned.values():
            while returned.pieces:
                returned.write_off_oldest()
