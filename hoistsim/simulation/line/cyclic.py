"""Hoists that repeat a schedule: they fill an empty line, run it and drain it."""

from collections.abc import Generator, Iterator
from fractions import Fraction
from itertools import count
from typing import Any

import simpy
from simpy import Timeout

from hoistsim.simulation.line.filling import Filling
from hoistsim.simulation.line.plant import Detail, Plant, Process
from hoistsim.simulation.rules.travel import HoistState
from hoistsim.simulation.timetable.program import Slot
from hoistsim.simulation.timetable.programs import CycleProgram
from hoistsim.simulation.timetable.records import Carry, Piece

# A hoist waits, and is then told the time.
_Pause = Generator[simpy.Event, Any, int]


class CyclicPlant(Plant):
    """With `batch`, it loads only that many parts."""

    program: CycleProgram

    def __init__(self, program: CycleProgram, detail: Detail, cycles: int | None, batch: int | None) -> None:
        super().__init__(program, detail)
        self.filling, self._batch = Filling(program, cycles), batch
        self._last_carry_cycle = 0
        # By station, the carries that are on their way there.
        self._inbound: list[list[Carry]] = [[] for _ in program.line.stations]
        # The first slot as it was first and last made in the full line.
        self._first_lap: Carry | None = None
        self._last_lap: Carry | None = None

    def run(self) -> None:
        self._check_mix()
        for number in range(1, self.program.line.hoist_count + 1):
            if slots := self.program.slots_of(number):
                self._env.process(self._hoist(slots))
        self._run_to_the_end()

    @property
    def passes(self) -> int:
        return int(self.filling.cycles)

    @property
    def loading_until(self) -> float:
        return self.filling.loading_until

    @property
    def period_kept(self) -> Fraction:
        """The schedule's, unless a hoist falls ever further behind and so stretches the cycle."""
        period, first, last = Fraction(self.program.period), self._first_lap, self._last_lap
        if first is None or last is None or first is last:
            return period
        return max(period, Fraction(last.start - first.start, last.cycle - first.cycle))

    def typical_carries(self) -> range:
        carries = self.carries or ()
        in_full_line = (index for index, carry in enumerate(carries) if carry.cycle > self.filling.full_after)
        first = next(in_full_line, len(carries))
        return range(first, min(first + len(self.program.slots), len(carries)))

    def _check_mix(self) -> None:
        parts, new_parts = self.program.line.parts, self.program.new_parts
        shares = {Fraction(new_parts[product], part.count) for product, part in enumerate(parts)}
        if len(shares) > 1 or not new_parts:
            self.inspector.wrong_mix([new_parts[product] for product in range(len(parts))])

    def _hoist(self, slots: list[Slot]) -> Process:
        """For each slot: wait until it is due, find its part, get there, and make the move or skip it."""
        now = 0
        hoist, env, inbound = HoistState(), self._env, self._inbound
        # With no other process to keep step with, one timeout covers both the wait for a move and the move.
        has_company = self.program.line.hoist_count > 1 or bool(self.shuttles)
        # The hoist as it would be, had it run through the moves that it has just skipped.
        dry_run: HoistState | None = None
        for cycle in self._cycles():
            cycle_start = cycle * self.program.period
            for slot in slots:
                planned = cycle_start + slot.start
                if planned > now:
                    if has_company:
                        yield Timeout(env, planned - now)
                    now = planned
                if inbound[slot.source]:
                    now = yield from self._await_other_hoists(slot, planned)
                reached = hoist.reaches(slot)
                if dry_run is not None:
                    reached = min(reached, dry_run.reaches(slot))
                piece = (
                    self._new_piece(slot, cycle) if slot.starts_part else self._stations.claim(slot, planned)
                )
                if piece is None:
                    dry_run = self._skip(slot, cycle, planned, reached)
                    continue
                if reached > planned:
                    now = yield from self._come_late(hoist, slot, planned, reached, now)
                dry_run = None
                run = slot.runs.get(piece.step, slot.run)
                end = now + run.duration
                carry = Carry(slot, run, piece.serial, piece.product, piece.step, cycle, planned, now, end)
                if slot.step is None or not slot.index:
                    self._note_progress(carry)
                self._last_carry_cycle = cycle
                self._lift(hoist, piece, carry)
                inbound[slot.target].append(carry)
                yield Timeout(env, end - env.now)
                now = end
                inbound[slot.target].remove(carry)
                self._set_down(hoist, piece, carry, carry.is_last and carry.due < self.filling.loading_until)

    def _cycles(self) -> Iterator[int]:
        """Until loading has ended and the line has drained."""
        filling = self.filling
        for cycle in count():
            filling.begin(cycle)
            for shuttle in self.shuttles.values():
                shuttle.counts_until = filling.loading_until
            if cycle >= filling.cycles and (
                self.tally.line_is_empty or filling.has_drained(cycle, self._last_carry_cycle)
            ):
                return
            yield cycle

    def _await_other_hoists(self, slot: Slot, planned: int) -> _Pause:
        """Wait for a part that should be there by now and is still on another hoist."""
        env = self._env
        yield env.timeout(0)
        overdue = [
            own.end for own in self._inbound[slot.source] if own.due <= planned + self.program.tolerance
        ]
        if overdue:
            yield env.timeout(max(overdue) - env.now)
            yield env.timeout(0)
        return int(env.now)

    def _new_piece(self, slot: Slot, cycle: int) -> Piece | None:
        if cycle >= self.filling.cycles or self.tally.loaded == self._batch:
            return None
        return self._make_piece(slot.product, slot.source)

    def _skip(self, slot: Slot, cycle: int, planned: int, reached: int) -> HoistState:
        """A move finds no part, which is a fault in the full line. Gives the hoist after a dry run of it."""
        if self.filling.is_full(cycle) and self._batch is None:
            self.inspector.no_part(planned, slot)
        return HoistState(at=slot.target, free_at=max(planned, reached) + slot.run.duration)

    def _come_late(self, hoist: HoistState, slot: Slot, planned: int, reached: int, now: int) -> _Pause:
        hoist.check_in_time(slot, planned, reached, self.inspector)
        if reached - now <= self._rounding:
            return now
        yield self._env.timeout(reached - self._env.now)
        return reached

    def _note_progress(self, carry: Carry) -> None:
        """The line fills until every slot has carried a part, and from then on the first slot marks laps."""
        if carry.slot.step is None:
            self.filling.first_carry(carry.cycle, carry.start)
        if not carry.slot.index and self.filling.is_full(carry.cycle):
            self._first_lap, self._last_lap = self._first_lap or carry, carry

    def _expects_carrier(self, carry: Carry) -> bool:
        return self._batch is None and carry.cycle > self.filling.full_after + 1
