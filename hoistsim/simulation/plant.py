"""The SimPy model: hoists, parts and shuttles are processes, and stations are plain state.

`cyclic.py` drives its hoists round a schedule, and `finite.py` through a list of moves.

Ties: a hoist finishes its own set-down before its next pick-up. Between hoists, a part that
lands within the tolerance counts as there, and one that leaves within it counts as gone.
"""

from collections.abc import Generator
from fractions import Fraction
from typing import Any, cast

import simpy

from hoistsim.model.travel import Run
from hoistsim.simulation.carriers import Carriers
from hoistsim.simulation.inspector import Inspector
from hoistsim.simulation.keeping import Keeping
from hoistsim.simulation.program import Program, Slot
from hoistsim.simulation.rail import Rail
from hoistsim.simulation.shuttle import Shuttle
from hoistsim.simulation.state import Carry, Piece
from hoistsim.simulation.stations import Stations
from hoistsim.simulation.tally import Tally

Process = Generator[simpy.Event, Any, None]
# Lateness below this is the rounding of a file's numbers; acting on it would let it pile up.
_ROUNDING = Fraction(1, 1_000_000)


class Plant:
    def __init__(self, program: Program, tolerance: Fraction, max_hold: Fraction, trace: bool) -> None:
        self.program, travel = program, program.travel
        self._env = simpy.Environment()
        self._tolerance, self._max_hold = travel.ticks(tolerance), travel.ticks(max_hold)
        self._rounding = min(self._tolerance, travel.ticks(_ROUNDING))
        self.inspector = Inspector(program, trace)
        self.tally = Tally(len(program.line.parts))
        self.carries: list[Carry] | None = [] if trace else None
        self.carriers = Carriers(program, self.inspector, self._tolerance)
        self.shuttles = {
            station: Shuttle(self._env, program, station, self.inspector, self._tolerance, trace)
            for station in travel.crossing
        }
        self._stations = Stations(program, self.inspector, self._tolerance)
        self._last_step = [len(part.route) - 1 for part in program.line.parts]
        rails = {rail: Rail(program, rail, self.inspector.log, self._tolerance) for rail in travel.rails}
        self._rail_of = [rails[rail] for rail in travel.rail_of]
        self._keeping = Keeping(self.inspector, self._rail_of)
        self._keeps = [
            [part.keeps_hoist_in(n) for n in range(len(part.route))] for part in program.line.parts
        ]

    def _run_to_the_end(self) -> None:
        self._env.run()
        self._stations.report_leftovers()
        self.carriers.close()

    def _make_piece(self, product: int, station: int, load: str | None = None) -> Piece:
        self.tally.loaded += 1
        piece = Piece(self.tally.loaded, product, 0, station, self._env.event(), load=load)
        self._env.process(self._part(piece, piece.lifted))
        return piece

    def _part(self, piece: Piece, lifted: simpy.Event) -> Process:
        """Times each of the part's own soaks, from being set down to being lifted."""
        tolerance, windows = self._tolerance, self.program.windows[piece.product]
        while (lift := (yield lifted)) is not None:
            slot, step, arrived, now, lifted = lift
            if arrived is None:
                continue
            soak = now - arrived + self.program.travel.wet[slot.source]
            low, high = window = windows[step]
            if not slot.soaks:
                slot.shortest, slot.longest, slot.window = soak, soak, window
            elif soak < slot.shortest:
                slot.shortest = soak
            elif soak > slot.longest:
                slot.longest = soak
            slot.soaks += 1
            slot.soak_total += soak
            if soak < low - tolerance or (high is not None and soak > high + tolerance):
                self.inspector.soak(now, slot, soak, low, high)
                piece.spoiled_in = (piece.spoiled_in or set()) | {slot.source}
        self.tally.deliver(piece, cast(int, self._env.now))

    def _lift(self, slot: Slot, piece: Piece, run: Run, cycle: int, now: int, expects_carrier: bool) -> None:
        step = piece.step
        if step or piece.astray:
            self._stations.take(slot, piece, now + run.lifted)
            since = None if piece.astray or piece.station != slot.source else piece.arrived
        else:
            self.tally.enter(piece, now)
            self.carriers.take(slot, now)
            since = self._stations.take_carrier(slot, now, now + run.lifted, expects_carrier)
        if slot.source in self.shuttles:
            self.shuttles[slot.source].lift(slot, now, run)
        stood_from = self._keeping.lift(slot, piece, now) if self._keeping.stands else None
        if not slot.has_carried:
            slot.has_carried, slot.step = True, step
        if slot.hold and slot.hold > self._max_hold + self._tolerance:
            self.inspector.held(now, slot, self._max_hold)
        if (
            step in slot.runs
            and piece.product == slot.product
            and piece.station == slot.source
            and not piece.astray
        ):
            piece.step = step + 1
        else:
            self._stations.reroute(slot, piece, now)
        if piece.step == self._last_step[piece.product] or (
            piece.astray and self._stations.is_done(piece, slot.target)
        ):
            self.carriers.give_back(now + run.duration)
        if (rail := self._rail_of[slot.move.hoist - 1]).needs_watching:
            rail.watch(slot, now, run)
        if self.carries is not None:
            self.carries.append(
                Carry(slot, cycle, piece.serial, piece.product, step, now, run, since, stood_from)
            )
        lifted, piece.lifted = piece.lifted, simpy.Event(self._env)
        lifted.succeed((slot, step, since, now, piece.lifted))

    def _set_down(self, slot: Slot, piece: Piece, run: Run, start: int, still_loading: bool) -> bool:
        """True if that takes the part off the line."""
        if slot.target in self.shuttles:
            self.shuttles[slot.target].lower(slot, start, run)
        if self._stations.set_down(slot, piece, start + run.arrives, start + run.duration, still_loading):
            piece.lifted.succeed(None)
            return True
        if self._keeps[piece.product][piece.step] and not piece.astray:
            self._keeping.begin(slot.move.hoist, piece, start + run.duration)
        return False
