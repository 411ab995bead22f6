"""Decides when a line that started empty is full, and when to stop loading it."""

from math import inf

from hoistsim.model import limits
from hoistsim.simulation.timetable.programs import CycleProgram

# Full cycles needed to see every pair of neighbours, also across the end of the cycle.
_LEAST_FULL_CYCLES = 3
_DEFAULT_FULL_CYCLES = 20


class Filling:
    def __init__(self, program: CycleProgram, cycles: int | None) -> None:
        self._asked, self._period = cycles, program.period
        self._idle_slots = len(program.slots)
        line = program.line
        waits = [
            window.least
            for part, windows in zip(line.parts, program.windows, strict=True)
            for step, window in zip(part.route[1:-1], windows[1:-1], strict=True)
            if any(line.station_index[name] in line.queues for name in step.at)
        ]
        longest_move = max(slot.run.duration for slot in program.slots)
        # A part can take this many cycles from one move to the next without anything being wrong. One of
        # them is for a hoist that begins its next cycle while the others are still in this one.
        self._patience = 3 + (max(waits, default=0) + longest_move) // program.period
        limits.check_limit(self._patience, limits.CYCLES, "cycles to fill the line")
        # When a slot last carried its first part.
        self.last_new_cycle = 0
        self.last_new_time = 0
        # Settled once the line is full. Parts are loaded for `cycles`, which end at `loading_until`.
        self.full_after: float = inf
        self.cycles: float = inf
        self.loading_until: float = inf

    def is_full(self, cycle: int) -> bool:
        return self.full_after < cycle < self.cycles

    def first_carry(self, cycle: int, time: int) -> None:
        self._idle_slots -= 1
        if self.full_after == inf:
            self.last_new_cycle, self.last_new_time = max(cycle, self.last_new_cycle), time
            if not self._idle_slots:
                self._declare_full(self.last_new_cycle)

    def begin(self, cycle: int) -> None:
        if self.full_after == inf and cycle > self.last_new_cycle + self._patience:
            self._declare_full(cycle - 1)

    def _declare_full(self, cycle: int) -> None:
        self.full_after = cycle
        wanted = 2 * cycle + _DEFAULT_FULL_CYCLES if self._asked is None else self._asked
        self.cycles = max(wanted, cycle + _LEAST_FULL_CYCLES)
        self.loading_until = self.cycles * self._period

    def has_drained(self, cycle: int, last_carry_cycle: int) -> bool:
        """After loading has ended: true once nothing moves any more, or parts only go round in circles."""
        overdue = cycle > self.cycles + 2 * (self.full_after + self._patience) + _DEFAULT_FULL_CYCLES
        return overdue or cycle > last_carry_cycle + self._patience
