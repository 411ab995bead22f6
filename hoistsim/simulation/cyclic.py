"""Hoists that repeat a schedule: they fill an empty line, run it and drain it."""

from fractions import Fraction
from itertools import count
from typing import cast

from hoistsim.simulation.filling import Filling
from hoistsim.simulation.plant import Plant, Process
from hoistsim.simulation.program import Program, Slot
from hoistsim.simulation.state import Piece


class CyclicPlant(Plant):
    """With `batch`, it loads that many parts."""

    def __init__(
        self,
        program: Program,
        *,
        cycles: int | None,
        tolerance: Fraction,
        max_hold: Fraction = Fraction(0),
        trace: bool = False,
        batch: int | None = None,
    ) -> None:
        super().__init__(program, tolerance, max_hold, trace)
        self.filling, self._batch = Filling(program, cycles), batch
        self._last_carry_cycle = 0

    def run(self) -> None:
        line, loads = self.program.line, self.program.loads
        shares = {Fraction(loads[product], part.count) for product, part in enumerate(line.parts)}
        if len(shares) > 1 or not loads:
            self.inspector.wrong_mix([loads[product] for product in range(len(line.parts))])
        for number in range(1, line.hoist_count + 1):
            if own := self.program.slots_of(number):
                self._env.process(self._hoist(own))
        self._run_to_the_end()

    def _hoist(self, slots: list[Slot]) -> Process:
        filling, stations, whole = self.filling, self._stations, self._batch is None
        timeout, empty, period = self._env.timeout, slots[0].rail.empty, self.program.period
        has_company = self.program.line.hoist_count > 1
        now = free_at = 0
        at: int | None = None
        # Where and when the hoist would be free had it run through the skipped moves without a part.
        dry_run: tuple[int, int] | None = None
        for cycle in count():
            filling.begin(cycle)
            for shuttle in self.shuttles.values():
                shuttle.counts_until = filling.cycles * period
            if cycle >= filling.cycles and (
                self.tally.line_is_empty or filling.has_drained(cycle, self._last_carry_cycle)
            ):
                break
            for slot in slots:
                planned = cycle * period + slot.start
                if planned > now:
                    yield timeout(planned - now)
                    now = planned
                if has_company and stations.places[slot.source].expected:
                    yield from self._await_other_hoists(slot, planned)
                    now = cast(int, self._env.now)
                reached = free_at if at is None else free_at + empty[at][slot.source]
                if dry_run is not None:
                    reached = min(reached, dry_run[1] + empty[dry_run[0]][slot.source])
                piece = self._new_piece(slot, cycle) if slot.loads else stations.find(slot, planned)
                if piece is None:
                    if filling.full_after < cycle < filling.cycles and whole:
                        self.inspector.no_part(planned, slot)
                    dry_run = (slot.target, max(planned, reached) + slot.run.duration)
                    continue
                if reached - planned > self._tolerance and at is not None:
                    self.inspector.late(planned, slot, reached - planned, at, free_at)
                if reached - now > self._rounding:
                    yield timeout(reached - now)
                    now = reached
                start, run = now, slot.runs.get(piece.step, slot.run)
                if not slot.has_carried:
                    filling.first_carry(cycle, start)
                if not slot.index and filling.full_after < cycle < filling.cycles:
                    self.tally.laps[1:] = [(cycle, start)]
                self._last_carry_cycle = cycle
                self._lift(slot, piece, run, cycle, start, whole and cycle > filling.full_after + 1)
                due, now = planned + run.duration, start + run.duration
                if has_company:
                    stations.places[slot.target].expected.append((due, now))
                yield timeout(run.duration)
                if has_company:
                    stations.places[slot.target].expected.remove((due, now))
                at, free_at, dry_run, piece.due = slot.target, now, None, due
                self._set_down(slot, piece, run, start, still_loading=due < filling.cycles * period)

    def _new_piece(self, slot: Slot, cycle: int) -> Piece | None:
        if cycle >= self.filling.cycles or self.tally.loaded == self._batch:
            return None
        return self._make_piece(slot.product, slot.source)

    def _await_other_hoists(self, slot: Slot, planned: int) -> Process:
        """Wait for a part that should be there by now and is still on another hoist."""
        env = self._env
        yield env.timeout(0)
        expected = self._stations.places[slot.source].expected
        overdue = [lands for due, lands in expected if due <= planned + self._tolerance]
        if overdue:
            yield env.timeout(max(overdue) - env.now)
            yield env.timeout(0)
