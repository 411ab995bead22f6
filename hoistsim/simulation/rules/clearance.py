"""Whether the moves on a rail leave the hoists room to keep their gap.

A loaded move fixes its hoist's position. Before and after it, the hoist can be no further from
there than its empty speed and acceleration allow. If, at some instant, the lowest that one hoist can be
and the highest that a later-numbered one can be leave less than the gap, no paths avoid a collision.
Otherwise paths exist, and `findings/paths.py` builds them.

Positions are measured in ticks of empty travel, so that the empty speed is 1.
"""

from collections import deque
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from hoistsim.model.travel import RailTravel, Run
from hoistsim.simulation.timetable.records import Carry

Rational = int | Fraction
_DOWN, _UP = -1, 1


@dataclass(slots=True)
class Footprint:
    """A hoist's position is fixed from `start` to `end`, somewhere from `low` to `high`."""

    hoist: int
    run: Run
    start: int
    end: int
    low: int
    high: int
    # The move that it makes or stands waiting for; None for where it is at time 0.
    carry: Carry | None = None
    # For a hoist that is kept over a part: the move that brought the part, if one did.
    stands: bool = False
    stands_after: Carry | None = None


class Breach(NamedTuple):
    """When and where the room between two hoists first runs out, and the most that it lacks."""

    time: Rational
    position: Rational
    depth: Rational


class Footprints:
    """Those on one rail that are recent enough to be in a hoist's way."""

    def __init__(self, rail: RailTravel, tolerance: int) -> None:
        self._rail, self._tolerance = rail, tolerance
        self.place = [place * rail.empty_ticks_per_step for place in rail.place]
        self.gap, self.run_up = rail.gap * rail.empty_ticks_per_step, ceil(rail.empty_run_up)
        self._memory = max(self.place) - min(self.place) + len(rail.hoists) * self.gap + self.run_up
        self.recent: deque[Footprint] = deque()
        # A cycle brings the same two moves together at the same offset again and again.
        self._breach_at = lru_cache(maxsize=4096)(self._breach_between)

    def of(self, hoist: int, run: Run, start: int, carry: Carry | None = None) -> Footprint:
        here, there = self.place[run.source], self.place[run.target]
        low, high = (here, there) if here < there else (there, here)
        return Footprint(hoist, run, start, start + run.duration, low, high, carry)

    def forget_before(self, time: int) -> None:
        """Drop those that nothing which starts from then on can meet."""
        while self.recent and self.recent[0].end + self._memory < time:
            self.recent.popleft()

    def overlap(self, one: Footprint, other: Footprint) -> int:
        """The most room that two hoists could lack, whatever the timing."""
        below, above = (one, other) if one.hoist < other.hoist else (other, one)
        return below.high + (above.hoist - below.hoist) * self.gap - above.low

    def breaches(self, new: Footprint) -> list[tuple[Footprint, Breach]]:
        found = []
        for other in self.recent:
            if other.hoist == new.hoist:
                continue
            below, above = (other, new) if other.hoist < new.hoist else (new, other)
            room = (above.hoist - below.hoist) * self.gap
            overlap = below.high + room - above.low
            if overlap <= 0:
                continue
            time_to_clear = overlap + self.run_up
            if new.start < other.end + time_to_clear and other.start < new.end + time_to_clear:
                breach = self._breach_at(below.run, above.run, above.start - below.start, room)
                if breach and breach.depth > self._tolerance:
                    found.append((other, breach._replace(time=breach.time + below.start)))
        return found

    def _breach_between(self, lower: Run, upper: Run, offset: int, room: int) -> Breach | None:
        """`upper` starts `offset` after `lower`, from whose start the time is counted."""
        lacks = self._lacks(lower, upper, offset, room)
        depth = max(lacks.values())
        if depth <= 0:
            return None
        first = min(time for time, amount in lacks.items() if amount > 0)
        before = max((time for time in lacks if time < first), default=None)
        # Before the first corner, the hoists close in at the empty speed each.
        closing = Fraction(2) if before is None else Fraction(lacks[first] - lacks[before], first - before)
        time = first - lacks[first] / closing
        return Breach(time, self._position(lower, time, _DOWN) + Fraction(room, 2), depth)

    def _lacks(self, lower: Run, upper: Run, offset: int, room: int) -> dict[Rational, Rational]:
        """The room that is lacking, at each instant at which that could be greatest."""

        def lack(time: Rational) -> Rational:
            return self._position(lower, time, _DOWN) + room - self._position(upper, time - offset, _UP)

        corners = sorted({*self._corners(lower), *(offset + time for time in self._corners(upper))})
        lacks = {time: lack(time) for time in corners}
        if not self._rail.accelerates:
            return lacks
        # Between corners the lack is then a parabola, which may peak.
        for begin, end in pairwise(corners):
            middle = Fraction(begin + end, 2)
            rise, bend = lacks[end] - lacks[begin], 2 * lack(middle) - lacks[begin] - lacks[end]
            if -2 * bend < rise < 2 * bend:
                peak = middle + Fraction(rise * (end - begin), 4 * bend)
                lacks[peak] = lack(peak)
        return lacks

    def _corners(self, run: Run) -> tuple[Rational, ...]:
        corners = 0, run.leaves, run.parks, run.duration
        if not self._rail.accelerates:
            return corners
        run_up, ramp = self._rail.empty_run_up, self._rail.ramp(run)
        return (*corners, -run_up, run.leaves + ramp, run.parks - ramp, run.duration + run_up)

    def _position(self, run: Run, time: Rational, away: int) -> Rational:
        """On its path during the move; outside it, as far in direction `away` as the hoist can be."""
        here, there = self.place[run.source], self.place[run.target]
        if run.unknown:
            here = there = min(here, there) if away == _UP else max(here, there)
        if time < 0:
            return here + away * _from_rest(-time, self._rail.empty_run_up)
        if time > run.duration:
            return there + away * _from_rest(time - run.duration, self._rail.empty_run_up)
        if time >= run.parks:
            return there
        if time <= run.leaves or here == there:
            return here
        ramp = self._rail.ramp(run)
        speed = Fraction(there - here, run.parks - run.leaves - ramp)
        if time > run.parks - ramp:
            return there - speed * _from_rest(run.parks - time, ramp)
        return here + speed * _from_rest(time - run.leaves, ramp)


def _from_rest(time: Rational, ramp: Rational) -> Rational:
    """The way made in `time` by a hoist that takes `ramp` to reach a speed of 1."""
    if not ramp:
        return time
    return Fraction(time * time, 2 * ramp) if time < ramp else time - Fraction(ramp, 2)
