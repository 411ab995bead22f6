"""A carrier is in use from a part's first move, less its loading time, to the end of its last move."""

from collections import deque
from heapq import heappop, heappush
from itertools import count
from math import inf

from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.faults.waits import Wait
from hoistsim.simulation.timetable.program import Program
from hoistsim.simulation.timetable.records import Carry, Milestone


class Carriers:
    """That a carrier is being loaded is known only at the pick-up, so the counting lags behind the clock."""

    def __init__(self, program: Program, inspector: Inspector) -> None:
        self._program, self._inspector = program, inspector
        self._limit = program.line.carriers or inf
        self._lag = max(map(program.loading_time, program.products.values()))
        # A heap of (time, whether one is taken, turn, carry). At one instant, those that come back are first.
        self._uncounted: list[tuple[int, bool, int, Carry]] = []
        self._turns = count()
        # The last moves whose carriers are free, and the first moves that have gone without one.
        self._free: deque[Carry] = deque(maxlen=program.line.carriers or 0)
        self._lacking: deque[Carry] = deque()
        self._in_use = self.most = 0

    def already_in_use(self) -> None:
        self._in_use += 1
        self.most = max(self.most, self._in_use)

    def take(self, first: Carry) -> None:
        time = self._needed_from(first) + self._program.tolerance
        heappush(self._uncounted, (time, True, next(self._turns), first))
        self._count(until=first.start - self._lag)

    def give_back(self, last: Carry) -> None:
        heappush(self._uncounted, (last.end, False, next(self._turns), last))

    def close(self) -> None:
        self._count(until=inf)
        for first in self._lacking:
            self._inspector.no_carrier(first, None)

    def _needed_from(self, first: Carry) -> int:
        return first.start - self._program.loading_time(first.slot.product)

    def _count(self, until: float) -> None:
        while self._uncounted and self._uncounted[0][0] < until:
            _, is_taken, _, carry = heappop(self._uncounted)
            if is_taken:
                self._count_taken(carry)
            else:
                self._count_returned(carry)

    def _count_taken(self, first: Carry) -> None:
        spare = self._limit - self._in_use
        self.already_in_use()
        if spare <= 0:
            self._lacking.append(first)
        elif spare <= len(self._free):  # All have been used before; it gets the one that came back first.
            self._hand_on(self._free[-int(spare)], first)

    def _count_returned(self, last: Carry) -> None:
        self._in_use -= 1
        if self._lacking:
            first = self._lacking.popleft()
            self._hand_on(last, first)
            self._inspector.no_carrier(first, last.end - self._needed_from(first))
        else:
            self._free.append(last)

    def _hand_on(self, last: Carry, first: Carry) -> None:
        if self._inspector.keeps_waits:
            loading = self._program.loading_time(first.slot.product)
            self._inspector.note(Wait(Milestone(last, "end"), Milestone(first, "start"), loading))
