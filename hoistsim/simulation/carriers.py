"""Counts the carriers in use from the replay's own pick-ups and set-downs."""

from collections import deque
from heapq import heappop, heappush
from math import inf

from hoistsim.simulation.inspector import Inspector
from hoistsim.simulation.program import Program, Slot

_BACK, _TAKEN = 0, 1


class Carriers:
    """A carrier is in use from its loading time on, which is known only at the pick-up, so counting lags."""

    def __init__(self, program: Program, inspector: Inspector, tolerance: int) -> None:
        self._program, self._inspector, self._tolerance = program, inspector, tolerance
        self._limit = program.line.carriers or inf
        self._lag = max(windows[0][0] for windows in program.windows)
        self._events: list[tuple[int, int, int, int]] = []
        self._lacking: deque[tuple[int, int, Slot]] = deque()
        self._in_use = self.most = 0

    def already_in_use(self) -> None:
        self._in_use += 1
        self.most = max(self.most, self._in_use)

    def take(self, slot: Slot, now: int) -> None:
        needed_from = now - self._program.windows[slot.product][0][0] + self._tolerance
        heappush(self._events, (needed_from, _TAKEN, now, slot.index))
        self._count(now - self._lag)

    def give_back(self, time: int) -> None:
        heappush(self._events, (time, _BACK, time, 0))

    def close(self) -> None:
        self._count(inf)
        for _, start, slot in self._lacking:
            self._inspector.no_carrier(start, slot, None)

    def _count(self, until: float) -> None:
        while self._events and self._events[0][0] < until:
            time, kind, start, index = heappop(self._events)
            self._in_use += 1 if kind == _TAKEN else -1
            if kind == _TAKEN:
                self.most = max(self.most, self._in_use)
                if self._in_use > self._limit:
                    self._lacking.append((time - self._tolerance, start, self._program.slots[index]))
            elif self._lacking:
                needed_from, start, slot = self._lacking.popleft()
                self._inspector.no_carrier(start, slot, time - needed_from)
