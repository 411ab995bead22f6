"""A line without any interlock, which does just what a controller says.

The replay of its log is the judge.
"""

from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from random import Random

from hoistsim import verify
from hoistsim.model.travel import Travel


class Drive:
    """Each move starts up to `jitter` late. In the `pauses`, which are (from, to), none starts."""

    def __init__(self, control, jitter=0, pauses=(), seed=0):
        self.control, self.now = control, Fraction(0)
        self._travel, self._random = Travel(control.line), Random(seed)
        self._jitter, self._pauses = jitter, pauses
        self._events, self._turns, self._due = [], count(), {}
        for _, end in pauses:
            self.at(end, lambda now: None)

    def at(self, time, action):
        heappush(self._events, (Fraction(time), next(self._turns), action))

    def run(self, until=10**9):
        while self.now <= until:
            moves = self.control.moves(self.now)
            start = self._start_of(moves[0]) if moves else None
            if self._events and (start is None or self._events[0][0] <= start):
                self.now, _, action = heappop(self._events)
                action(self.now)
            elif start is None:
                break
            elif start > self.now:
                self.now = start
            else:
                self._make(moves[0])
        return self

    def _start_of(self, move):
        """A move that is re-timed to start later is late afresh."""
        key = move.load, move.step
        if self._due.get(key, -1) < move.start:
            self._due[key] = move.start + Fraction(self._random.randint(0, 100 * self._jitter), 100)
        start = max(self.now, self._due[key])
        return next((end for begin, end in self._pauses if begin <= start < end), start)

    def _make(self, move):
        line, travel = self.control.line, self._travel
        route = next(part.route for part in line.parts if part.name == move.part)
        source, target = line.station_index[move.source], line.station_index[move.target]
        duration = travel.seconds(
            travel.rail_of[move.hoist - 1].run(route[move.step], source, target).duration
        )
        self._due.pop((move.load, move.step), None)
        self.control.started(move, self.now)
        self.at(self.now + duration, lambda now: self.control.ended(move, now))

    def verdict(self, **options):
        return verify(self.control.line, self.control.log, resolution=0, **options)
