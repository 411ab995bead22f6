"""The SimPy model: hoists and parts are processes, stations are plain state.

Ties: a hoist finishes its own set-down before its next pick-up. Between hoists, a part that
lands within the tolerance counts as there, and one that leaves within it counts as gone.
"""

from collections.abc import Generator
from fractions import Fraction
from itertools import count
from typing import Any, cast

import simpy

from hoistsim.simulation.filling import Filling
from hoistsim.simulation.inspector import Inspector
from hoistsim.simulation.noise import Noise
from hoistsim.simulation.program import Program, Slot
from hoistsim.simulation.rail import Rail
from hoistsim.simulation.shop_floor import ShopFloor
from hoistsim.simulation.state import Carry, Piece
from hoistsim.simulation.stations import Stations
from hoistsim.simulation.tally import Tally

Process = Generator[simpy.Event, Any, None]
# Lateness below this is the rounding of a file's numbers; acting on it would let it pile up.
_ROUNDING = Fraction(1, 1_000_000)


class Plant:
    """Fills an empty line, runs it and drains it. With `batch`, it loads that many parts."""

    def __init__(
        self,
        program: Program,
        *,
        cycles: int | None,
        tolerance: Fraction,
        max_hold: Fraction = Fraction(0),
        trace: bool = False,
        batch: int | None = None,
        noise: Noise | None = None,
        seed: str = "",
    ) -> None:
        self.program, self._batch = program, batch
        travel = program.travel
        self._env = simpy.Environment()
        self._tolerance, self._max_hold = travel.ticks(tolerance), travel.ticks(max_hold)
        self._rounding = min(self._tolerance, travel.ticks(_ROUNDING))
        self.inspector = Inspector(program, trace)
        self.filling = Filling(program, cycles)
        self.tally = Tally(len(program.line.parts))
        self.carries: list[Carry] | None = [] if trace else None
        self._stations = Stations(program, self.inspector, self._tolerance)
        self._rail = Rail(program, self.inspector.log, self._tolerance)
        self._floor = None if noise is None else ShopFloor(self._env, program, self._rail, noise, seed)
        self._last_carry_cycle = 0

    def run(self) -> None:
        line, loads = self.program.line, self.program.loads
        shares = {Fraction(loads[product], part.count) for product, part in enumerate(line.parts)}
        if len(shares) > 1 or not loads:
            self.inspector.wrong_mix([loads[product] for product in range(len(line.parts))])
        for number in range(1, line.hoist.count + 1):
            if own := self.program.slots_of(number):
                self._env.process(self._hoist(own))
        self._env.run()
        self._stations.report_leftovers()

    def _hoist(self, slots: list[Slot]) -> Process:
        filling, stations, floor, hoists = self.filling, self._stations, self._floor, self.program.line.hoist
        timeout, empty, period = self._env.timeout, self.program.travel.empty, self.program.period
        shares_rail = hoists.count > 1
        watches_rail = shares_rail or hoists.reach is not None
        now = free_at = 0
        at: int | None = None
        # Where and when the hoist would be free had it run through the skipped moves without a part.
        dry_run: tuple[int, int] | None = None
        for cycle in count():
            filling.begin(cycle)
            if cycle >= filling.cycles and (
                self.tally.line_is_empty or filling.has_drained(cycle, self._last_carry_cycle)
            ):
                break
            for slot in slots:
                planned = cycle * period + slot.start
                if planned > now:
                    yield timeout(planned - now)
                    now = planned
                if shares_rail:
                    yield from self._await_other_hoists(slot, cycle, planned)
                    now = cast(int, self._env.now)
                trip = 0 if at is None else empty[at][slot.source]
                reached = free_at + trip
                if dry_run is not None:
                    reached = min(reached, dry_run[1] + empty[dry_run[0]][slot.source])
                piece = self._new_piece(slot, cycle) if slot.loads else stations.find(slot, planned)
                if piece is None:
                    if filling.full_after < cycle < filling.cycles and self._batch is None:
                        self.inspector.no_part(planned, slot)
                    dry_run = (slot.target, max(planned, reached) + slot.duration)
                    if floor is not None:
                        floor.pass_turn()
                    continue
                if reached - planned > self._tolerance and at is not None:
                    self.inspector.late(planned, slot, reached - planned, at, free_at)
                start = reached if reached - now > self._rounding else now
                duration = slot.durations.get(piece.step, slot.duration)
                due = planned + duration
                if floor is not None:
                    since = stations.waiting_since(slot, piece)
                    ready = max(now, reached + floor.overrun(trip))
                    duration += floor.loaded_overrun(slot, duration)
                    start = floor.start(
                        slot, piece, planned, ready, since, duration, cycle > filling.full_after
                    )
                if start > now:
                    yield timeout(start - now)
                self._lift(slot, piece, cycle, start, duration)
                now = free_at = start + duration
                if watches_rail:
                    self._rail.watch(slot, start, duration)
                    stations.places[slot.target].expected.append((due, now))
                if floor is not None:
                    floor.pass_turn()
                yield timeout(duration)
                if watches_rail:
                    stations.places[slot.target].expected.remove((due, now))
                at, dry_run, piece.due = slot.target, None, due
                if stations.set_down(slot, piece, now, still_loading=due <= filling.cycles * period):
                    piece.lifted.succeed(None)
        if floor is not None:
            floor.stop_taking_turns()

    def _part(self, piece: Piece, lifted: simpy.Event) -> Process:
        """Times each of the part's own soaks, from being set down to being lifted."""
        tolerance, windows = self._tolerance, self.program.windows[piece.product]
        while (lift := (yield lifted)) is not None:
            slot, step, arrived, now, lifted = lift
            if arrived is None:
                continue
            soak = now - arrived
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

    def _new_piece(self, slot: Slot, cycle: int) -> Piece | None:
        if cycle >= self.filling.cycles or self.tally.loaded == self._batch:
            return None
        self.tally.loaded += 1
        piece = Piece(self.tally.loaded, slot.product, 0, slot.source, self._env.event())
        self._env.process(self._part(piece, piece.lifted))
        return piece

    def _lift(self, slot: Slot, piece: Piece, cycle: int, now: int, duration: int) -> None:
        filling, step = self.filling, piece.step
        if slot.loads:
            self.tally.enter(piece, now)
            must_be_there = cycle > filling.full_after + 1 and self._batch is None
            since = self._stations.take_carrier(slot, now, must_be_there)
        else:
            self._stations.take(slot, piece, now)
            since = None if piece.astray else piece.arrived
        if not slot.has_carried:
            slot.has_carried, slot.step = True, step
            filling.first_carry(cycle, now)
        self._last_carry_cycle = cycle
        if slot.hold and slot.hold > self._max_hold + self._tolerance:
            self.inspector.held(now, slot, self._max_hold)
        if step in slot.durations and piece.product == slot.product and not piece.astray:
            piece.step = step + 1
        else:
            self._stations.reroute(slot, piece, now)
        if not slot.index and filling.full_after < cycle < filling.cycles:
            self.tally.laps[1:] = [(cycle, now)]
        if self.carries is not None:
            self.carries.append(
                Carry(slot, cycle, piece.serial, piece.product, step, now, now + duration, since)
            )
        lifted, piece.lifted = piece.lifted, simpy.Event(self._env)
        lifted.succeed((slot, step, since, now, piece.lifted))

    def _await_other_hoists(self, slot: Slot, cycle: int, planned: int) -> Process:
        """Wait for a part that should be there by now and is still on another hoist."""
        env = self._env
        if self._floor is not None:
            yield from self._floor.await_turn(slot, cycle)
        yield env.timeout(0)
        expected = self._stations.places[slot.source].expected
        overdue = [lands for due, lands in expected if due <= planned + self._tolerance]
        if overdue:
            yield env.timeout(max(overdue) - env.now)
            yield env.timeout(0)
