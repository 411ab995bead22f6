"""Keeps watch on a rail: reach, and the gap between hoists at every instant.

A loaded move fixes its hoist's position. Before and after it, the hoist can be no further from
there than its empty speed and acceleration allow. If, at some instant, the lowest that one hoist can be
and the highest that a later-numbered one can be leave less than the gap, no paths avoid a collision.
Otherwise paths exist, and `paths.py` builds them.

Positions are measured in ticks of empty travel, so that the empty speed is 1.
"""

from collections import deque
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from hoistsim.model.quantities import plain
from hoistsim.model.travel import RailTravel, Run
from hoistsim.simulation.inspector import name_on
from hoistsim.simulation.program import Program, Slot
from hoistsim.simulation.violations import Fault, FaultLog, Kind

Exact = int | Fraction


class _Claim(NamedTuple):
    """Without a `slot`, a hoist that only stands somewhere at the start."""

    slot: Slot | None
    hoist: int
    run: Run
    start: int
    end: int
    low: int
    high: int
    stands: bool = False


class _Breach(NamedTuple):
    time: Exact
    position: Exact
    depth: Exact


class Rail:
    def __init__(self, program: Program, rail: RailTravel, log: FaultLog, tolerance: int) -> None:
        self._line, self._travel, self._log, self._tolerance = program.line, program.travel, log, tolerance
        self._rail, self._is_shared = rail, len(rail.hoists) > 1
        self._has_ends = rail.track.hoist.reach is not None or len(program.travel.rails) > 1
        self.needs_watching = self._is_shared or self._has_ends
        self._place = [place * rail.empty_ticks_per_step for place in rail.place]
        self._gap, self._run_up = rail.gap * rail.empty_ticks_per_step, ceil(rail.empty_run_up)
        self._memory = max(self._place) - min(self._place) + len(rail.hoists) * self._gap + self._run_up
        self._recent: deque[_Claim] = deque()
        # Since when each hoist that is kept over a part has stood there.
        self._standing: dict[int, int] = {}
        self._reach_faults: dict[int, tuple[Fault, str] | None] = {}
        # A cycle brings the same two moves together at the same offset again and again.
        self._breach_at = lru_cache(maxsize=4096)(self._breach_between)

    def stand(self, hoist: int, station: int) -> None:
        place = self._place[station]
        self._recent.append(_Claim(None, hoist, Run(station, station, 0, 0, 0, 0), 0, 0, place, place))

    def watch(self, slot: Slot, start: int, run: Run) -> None:
        if self._has_ends:
            self._check_reach(slot, start)
        if self._is_shared:
            self._check_gap(slot, self._claim(slot, start, run, forget_before=start))

    def remember_from(self, hoist: int, since: int) -> None:
        """A hoist begins to stand. That is checked once its end is known, against all claims from now on."""
        self._standing[hoist] = since

    def release(self, hoist: int) -> None:
        self._standing.pop(hoist, None)

    def watch_standing(self, slot: Slot, since: int, until: int) -> None:
        """The hoist has stood over the part that it now lifts."""
        if self._is_shared:
            run = Run.standing(slot.source)._replace(duration=until - since)
            self._check_gap(slot, self._claim(slot, since, run, forget_before=since)._replace(stands=True))

    def _check_gap(self, slot: Slot, claim: _Claim) -> None:
        for earlier, breach in self._breaches(claim):
            self._report(earlier, claim, slot, breach)
        self._recent.append(claim)

    def book(self, slot: Slot, start: int, run: Run, forget_before: int) -> int:
        """The first start from `start` on at which the move is clear of those booked."""
        while self._is_shared:
            claim = self._claim(slot, start, run, forget_before)
            if not (breaches := self._breaches(claim)):
                self._recent.append(claim)
                break
            start += max(ceil(max(breach.depth for _, breach in breaches)), self._travel.per_second // 100)
        return start

    def _claim(self, slot: Slot, start: int, run: Run, forget_before: int) -> _Claim:
        if self._standing:
            forget_before = min(forget_before, *self._standing.values())
        while self._recent and self._recent[0].end + self._memory < forget_before:
            self._recent.popleft()
        here, there = self._place[run.source], self._place[run.target]
        low, high = (here, there) if here < there else (there, here)
        return _Claim(slot, slot.move.hoist, run, start, start + run.duration, low, high)

    def _breaches(self, claim: _Claim) -> list[tuple[_Claim, _Breach]]:
        found = []
        for other in self._recent:
            if apart := claim.hoist - other.hoist:
                below, above = (other, claim) if apart > 0 else (claim, other)
                room = abs(apart) * self._gap
                overlap = below.high + room - above.low
                if overlap > 0 and overlap + self._run_up > max(
                    claim.start - other.end, other.start - claim.end
                ):
                    breach = self._breach_at(below.run, above.run, above.start - below.start, room)
                    if breach and breach.depth > self._tolerance:
                        found.append((other, breach._replace(time=breach.time + below.start)))
        return found

    def _breach_between(self, lower: Run, upper: Run, offset: int, room: int) -> _Breach | None:
        """Where the room between two hoists first runs out, counted from the lower one's start."""

        def lack(time: Exact) -> Exact:
            return self._position(lower, time, -1) + room - self._position(upper, time - offset, 1)

        corners = sorted({*self._corners(lower), *(offset + time for time in self._corners(upper))})
        lacks = {time: lack(time) for time in corners}
        # Between corners the lack is a straight line, or under acceleration a parabola, which may peak.
        for begin, end in pairwise(corners) if self._rail.accelerates else ():
            middle = Fraction(begin + end, 2)
            rise, bend = lacks[end] - lacks[begin], 2 * lack(middle) - lacks[begin] - lacks[end]
            if -2 * bend < rise < 2 * bend:
                peak = middle + Fraction(rise * (end - begin), 4 * bend)
                lacks[peak] = lack(peak)
        depth = max(lacks.values())
        if depth <= 0:
            return None
        first = min(time for time, amount in lacks.items() if amount > 0)
        before = max((time for time in lacks if time < first), default=None)
        # Before the first corner, the hoists close in at the empty speed each.
        closing = Fraction(2) if before is None else Fraction(lacks[first] - lacks[before], first - before)
        time = first - lacks[first] / closing
        return _Breach(time, self._position(lower, time, -1) + Fraction(room, 2), depth)

    def _corners(self, run: Run) -> tuple[Exact, ...]:
        corners = 0, run.leaves, run.parks, run.duration
        if not self._rail.accelerates:
            return corners
        run_up, ramp = self._rail.empty_run_up, self._rail.ramp(run)
        return (*corners, -run_up, run.leaves + ramp, run.parks - ramp, run.duration + run_up)

    def _position(self, run: Run, time: Exact, away: int) -> Exact:
        """On its path during the move; outside it, as far in direction `away` as the hoist can be."""
        here, there = self._place[run.source], self._place[run.target]
        if run.unknown:
            here = there = min(here, there) if away > 0 else max(here, there)
        if time < 0:
            return here + away * _from_rest(-time, self._rail.empty_run_up)
        if time > run.duration:
            return there + away * _from_rest(time - run.duration, self._rail.empty_run_up)
        if time <= run.leaves or time >= run.parks or here == there:
            return there if time >= run.parks else here
        ramp = self._rail.ramp(run)
        speed = Fraction(there - here, run.parks - run.leaves - ramp)
        if time > run.parks - ramp:
            return there - speed * _from_rest(run.parks - time, ramp)
        return here + speed * _from_rest(time - run.leaves, ramp)

    def _report(self, earlier: _Claim, claim: _Claim, later: Slot, breach: _Breach) -> None:
        per_unit, stations = self._rail.empty_ticks_per_step * self._travel.grid, self._line.stations
        position, by = Fraction(breach.position, per_unit), Fraction(breach.depth, per_unit)
        near = min(self._rail.stations, key=lambda index: abs(Fraction(breach.position) - self._place[index]))
        doing = {own.hoist: self._doing(own) for own in (earlier, claim)}
        low, high = sorted(doing)
        move, station = later.move, stations[near].name
        self._log.add(
            Fault(
                "hoist_collision",
                max(breach.time, 0),
                move.part,
                station,
                by,
                (low, high),
                position,
                move.load,
            ),
            frozenset((earlier.slot and earlier.slot.index, later.index)),
            lambda: (
                f"hoists {low} and {high} come {plain(by)} too close at position {plain(position)}, near "
                f"{station}: hoist {low} {doing[low]}, hoist {high} {doing[high]}; "
                f"allowed: a gap of {plain(self._rail.track.hoist.gap)} between neighbours."
            ),
        )

    def _doing(self, claim: _Claim) -> str:
        if claim.slot is None:
            return f"starts over {self._line.stations[claim.run.source].name}"
        move = claim.slot.move
        if claim.stands:
            return f"stands over {name_on(move)} in {move.source}"
        return f"takes {name_on(move)} from {move.source} to {move.target}"

    def _check_reach(self, slot: Slot, start: int) -> None:
        if slot.index not in self._reach_faults:
            self._reach_faults[slot.index] = self._reach_fault(slot)
        if found := self._reach_faults[slot.index]:
            fault, sentence = found
            self._log.add(replace(fault, time=start, load=slot.move.load), slot.index, lambda: sentence)

    def _reach_fault(self, slot: Slot) -> tuple[Fault, str] | None:
        """A station on another rail or beyond the hoist's reach, or one that a neighbour cannot get
        clear of.
        """
        move, track = slot.move, self._rail.track
        own, ends = move.hoist, ((slot.source, move.source), (slot.target, move.target))
        for station, name in ends:
            if station not in track.positions:
                sentence = (
                    f"hoist {own} runs on rail {track.name}, and must serve {name}, which is not on it."
                )
                return Fault("out_of_reach", 0, move.part, name, Fraction(0), (own,)), sentence
        reaches = enumerate(track.hoist.reach or (), track.hoists.start + 1)
        for number, (low, high) in sorted(reaches, key=lambda entry: entry[0] != own):
            for station, name in ends:
                position = track.at(station)
                pushed_to = position + (number - own) * track.hoist.gap
                if (number > own or low <= pushed_to) and (number < own or pushed_to <= high):
                    continue
                by = max(low - pushed_to, pushed_to - high)
                kind: Kind = "out_of_reach" if number == own else "hoist_collision"
                blocked = "" if number == own else f", and hoist {number} cannot make room"
                sentence = (
                    f"hoist {own} must serve {name} at position {plain(position)} for {move.part}"
                    f"{blocked}: {plain(by)} beyond the reach of hoist "
                    f"{number}, {plain(low)} to {plain(high)}."
                )
                return Fault(kind, 0, move.part, name, by, tuple(sorted({own, number})), position), sentence
        return None


def _from_rest(time: Exact, ramp: Exact) -> Exact:
    """The way made in `time` by a hoist that takes `ramp` to reach a speed of 1."""
    if not ramp:
        return time
    return Fraction(time * time, 2 * ramp) if time < ramp else time - Fraction(ramp, 2)
