"""The SimPy model: hoists and shuttles are processes, and parts and stations are plain state.

Ties: a hoist finishes its own set-down before its next pick-up. Between hoists, a part that
lands within the tolerance counts as there, and one that leaves within it counts as gone.
"""

from collections.abc import Generator
from fractions import Fraction
from math import inf
from typing import Any, Literal

import simpy

from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.line.tally import Tally
from hoistsim.simulation.rules.carriers import Carriers
from hoistsim.simulation.rules.keeping import Keeping
from hoistsim.simulation.rules.loading import LoadingPlaces
from hoistsim.simulation.rules.rail import RailWatch
from hoistsim.simulation.rules.reach import Reach
from hoistsim.simulation.rules.shuttle import Shuttle
from hoistsim.simulation.rules.soaks import Soaks
from hoistsim.simulation.rules.stations import Stations
from hoistsim.simulation.rules.travel import HoistState
from hoistsim.simulation.timetable.program import Program
from hoistsim.simulation.timetable.records import Carry, Milestone, Piece

Process = Generator[simpy.Event, Any, None]
# What a run keeps: only totals; also every carry and fault; or also what each carry had to wait for.
Detail = Literal["totals", "trace", "waits"]
# Lateness below this is the rounding of a file's numbers; acting on it would let it pile up.
_ROUNDING = Fraction(1, 1_000_000)


class Plant:
    def __init__(self, program: Program, detail: Detail) -> None:
        self.program, travel, trace = program, program.travel, detail != "totals"
        self._env = simpy.Environment()
        self._rounding = min(program.tolerance, travel.ticks(_ROUNDING))
        inspector = self.inspector = self._make_inspector(keeps_faults=trace, keeps_waits=detail == "waits")
        self.tally = Tally(len(program.line.parts))
        self.carries: list[Carry] | None = [] if trace else None

        self._soaks = Soaks(program, inspector)
        self._stations = Stations(program, inspector)
        self._loading = LoadingPlaces(program, inspector)
        self.carriers = Carriers(program, inspector)
        self.shuttles = {
            station: Shuttle(self._env, program, station, inspector, trace) for station in travel.crossing
        }
        self._reach = Reach(program, inspector)
        watches = {rail: RailWatch(program, rail, inspector) for rail in travel.rails}
        self._rail_of = [watches[rail] for rail in travel.rail_of]
        self._shared_rails = {rail: watch for rail, watch in watches.items() if watch.is_shared}
        self._keeping = Keeping(program, inspector, self._rail_of)

    @property
    def passes(self) -> int:
        """How often it has gone through the timetable with new parts."""
        return 1

    @property
    def loading_until(self) -> float:
        """After this, no carrier that comes back is loaded again."""
        return inf

    def typical_carries(self) -> range:
        """Which of the `carries` make one pass through the timetable, with the line at work."""
        return range(len(self.carries or ()))

    def _make_inspector(self, keeps_faults: bool, keeps_waits: bool) -> Inspector:
        return Inspector(self.program, keeps_faults, keeps_waits)

    def _is_cut_off(self, piece: Piece) -> bool:
        """Whether a part may be left in the line when the timetable ends."""
        return False

    def _expects_carrier(self, carry: Carry) -> bool:
        """Whether a finished part must have come back to the loading place by now."""
        return False

    def _run_to_the_end(self) -> None:
        self._env.run()
        self._stations.report_leftovers(self._is_cut_off)
        self._loading.report_leftovers()
        self.carriers.close()

    def _make_piece(self, product: int, station: int, load: str | None = None) -> Piece:
        self.tally.loaded += 1
        return Piece(self.tally.loaded, product, station, self.program.windows_of(product, load), load)

    def _lift(self, hoist: HoistState, piece: Piece, carry: Carry) -> None:
        """A move starts: the part leaves its station, goes on to its next step, and is on the rail."""
        slot = carry.slot
        if self.carries is not None:
            self._record(hoist, piece, carry)
        if piece.step or piece.astray:
            self._stations.contents[piece.station].leave(piece, carry)
            if piece.station == slot.source and not piece.astray and piece.has_known_soak:
                carry.soaked_from = piece.arrived
            piece.has_known_soak = True
        else:
            self._start_part(piece, carry)
        if self.shuttles and slot.source in self.shuttles:
            self.shuttles[slot.source].lift(carry)
        if self._keeping.stands:
            self._keeping.lift(piece, carry)
        self._take_along(piece, carry)
        if carry.soaked_from is not None:
            self._soaks.check(piece, carry, carry.soaked_from)

    def _record(self, hoist: HoistState, piece: Piece, carry: Carry) -> None:
        assert self.carries is not None
        self.carries.append(carry)
        if self.inspector.keeps_waits:
            hoist.note_wait(carry, self.inspector)
            if piece.brought_by is not None:
                self._soaks.note_wait(Milestone(piece.brought_by, "end"), carry)

    def _start_part(self, piece: Piece, carry: Carry) -> None:
        self.tally.enter(piece, carry.start)
        self.carriers.take(carry)
        if loading_began := self._loading.pick_up(carry, self._expects_carrier(carry)):
            carry.soaked_from = loading_began.time
            if self.inspector.keeps_waits:
                self._soaks.note_wait(loading_began, carry)

    def _take_along(self, piece: Piece, carry: Carry) -> None:
        slot, program = carry.slot, self.program
        if slot.step is None:
            slot.step = carry.step
        if slot.hold and slot.hold > program.max_hold + program.tolerance:
            self.inspector.held(carry)
        is_meant = piece.product == slot.product and piece.station == slot.source and not piece.astray
        if is_meant and piece.step in slot.runs:
            piece.step += 1
        else:
            self._stations.reroute(piece, carry)
        if piece.step == program.last_step[piece.product] or (
            piece.astray and program.ends_strays(slot.target)
        ):
            carry.is_last = True
            self.carriers.give_back(carry)
        if self._reach.faulty and slot in self._reach.faulty:
            self._reach.report(carry)
        if self._shared_rails and slot.rail in self._shared_rails:
            self._shared_rails[slot.rail].watch(carry)

    def _set_down(self, hoist: HoistState, piece: Piece, carry: Carry, is_reloaded: bool) -> None:
        """A move ends: the hoist is free, and the part soaks or leaves the line."""
        target = carry.slot.target
        hoist.at = piece.station = target
        hoist.free_at = piece.arrived = carry.end
        hoist.last_carry = piece.brought_by = carry
        if self.shuttles and target in self.shuttles:
            self.shuttles[target].lower(carry)
        if carry.is_last:
            self._loading.set_down(piece, carry, is_reloaded)
            self.tally.deliver(piece, carry.end)
            return
        self._stations.contents[target].enter(piece, carry)
        if piece.step in self._keeping.steps[piece.product] and not piece.astray:
            self._keeping.begin(carry.slot.move.hoist, piece, carry.end)
