"""Keeps watch on the rail: reach, and the gap between hoists at every instant.

A loaded move fixes its hoist's position. Before and after it, the hoist can be no further from
there than the empty speed allows. If, at some instant, the lowest that one hoist can be and the
highest that a later-numbered one can be leave less than the gap, no paths avoid a collision.
Otherwise paths exist, and `paths.py` builds them.

Positions are measured in ticks of empty travel, so that the empty speed is 1.
"""

from collections import deque
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from hoistsim.model.quantities import plain
from hoistsim.simulation.program import Program, Slot
from hoistsim.simulation.violations import Fault, FaultLog, Kind

Exact = int | Fraction
Track = tuple[tuple[int, int], ...]


class _Claim(NamedTuple):
    slot: Slot
    begin: int
    end: int
    low: int
    high: int
    tracks: tuple[Track, ...]


class _Breach(NamedTuple):
    time: Exact
    position: Exact
    depth: Exact


class Rail:
    def __init__(self, program: Program, log: FaultLog, tolerance: int) -> None:
        self._line, self._travel, self._log, self._tolerance = program.line, program.travel, log, tolerance
        travel, hoists = program.travel, program.line.hoist.count
        self._place = [place * travel.empty_ticks_per_step for place in travel.place]
        self._gap = travel.gap * travel.empty_ticks_per_step
        self._memory = max(self._place) - min(self._place) + hoists * self._gap
        self._recent: deque[_Claim] = deque()
        self._reach_faults: dict[int, tuple[Fault, str] | None] = {}

    def watch(self, slot: Slot, start: int, duration: int) -> None:
        if self._line.hoist.reach is not None:
            self._check_reach(slot, start)
        if self._line.hoist.count == 1:
            return
        claim = self._claim(slot, start, duration)
        while self._recent and self._recent[0].end + self._memory < claim.begin:
            self._recent.popleft()
        for earlier in self._recent:
            if breach := self._breach(earlier, claim):
                self._report(earlier.slot, slot, breach)
        self._recent.append(claim)

    def first_clear_start(self, slot: Slot, start: int, duration: int) -> int:
        """Put a move off until it is clear of those that have begun."""
        while True:
            claim = self._claim(slot, start, duration)
            depths = [breach.depth for earlier in self._recent if (breach := self._breach(earlier, claim))]
            if not depths:
                return start
            start += max(ceil(max(depths)), self._travel.per_second // 100)

    def _claim(self, slot: Slot, start: int, duration: int) -> _Claim:
        travel, here, there = self._travel, self._place[slot.source], self._place[slot.target]
        end = start + duration
        leaves, arrives = start + travel.over_source[slot.source] + slot.hold, end - travel.lower
        tracks: tuple[Track, ...] = (((start, here), (leaves, here), (arrives, there), (end, there)),)
        if pad := travel.empty_run_up:
            # With acceleration the hoist counts as being at both ends of its trip throughout it.
            tracks = (
                ((start - pad, here), (arrives + pad, here)),
                ((leaves - pad, there), (end + pad, there)),
            )
        return _Claim(slot, start - pad, end + pad, min(here, there), max(here, there), tracks)

    def _breach(self, earlier: _Claim, later: _Claim) -> _Breach | None:
        apart = later.slot.move.hoist - earlier.slot.move.hoist
        if not apart:
            return None
        below, above = (earlier, later) if apart > 0 else (later, earlier)
        room = abs(apart) * self._gap
        if below.high + room - above.low <= max(later.begin - earlier.end, 0):
            return None
        found = [_breach_between(lower, upper, room) for lower in below.tracks for upper in above.tracks]
        deepest = max((breach for breach in found if breach), key=lambda breach: breach.depth, default=None)
        return deepest if deepest and deepest.depth > self._tolerance else None

    def _report(self, earlier: Slot, later: Slot, breach: _Breach) -> None:
        per_unit = self._travel.empty_ticks_per_step * self._travel.grid
        position, by = Fraction(breach.position, per_unit), Fraction(breach.depth, per_unit)
        near = min(
            range(len(self._place)), key=lambda index: abs(Fraction(breach.position) - self._place[index])
        )
        station = self._line.stations[near].name
        low, high = sorted((earlier.move, later.move), key=lambda move: move.hoist)
        fault = Fault(
            "hoist_collision",
            max(breach.time, 0),
            later.move.part,
            station,
            by,
            (low.hoist, high.hoist),
            position,
        )
        self._log.add(
            fault, frozenset((earlier.index, later.index)),
            lambda: f"hoists {low.hoist} and {high.hoist} come {plain(by)} too close at position "
            f"{plain(position)}, near {station}: hoist {low.hoist} takes {low.part} from {low.source} to "
            f"{low.target}, hoist {high.hoist} takes {high.part} from {high.source} to {high.target}; "
            f"allowed: a gap of {plain(self._line.hoist.gap)} between neighbours.",
        )  # fmt: skip

    def _check_reach(self, slot: Slot, start: int) -> None:
        if slot.index not in self._reach_faults:
            self._reach_faults[slot.index] = self._reach_fault(slot)
        if found := self._reach_faults[slot.index]:
            fault, sentence = found
            self._log.add(replace(fault, time=start), slot.index, lambda: sentence)

    def _reach_fault(self, slot: Slot) -> tuple[Fault, str] | None:
        """A station beyond the hoist's own reach, or one that a neighbour cannot get clear of."""
        move, hoist = slot.move, self._line.hoist
        own = move.hoist
        for number, (low, high) in sorted(enumerate(hoist.reach or (), 1), key=lambda entry: entry[0] != own):
            for station in (self._line.stations[slot.source], self._line.stations[slot.target]):
                position = station.position or Fraction(0)
                pushed_to = position + (number - own) * hoist.gap
                by = max(low - pushed_to if number <= own else 0, pushed_to - high if number >= own else 0)
                if by <= 0:
                    continue
                kind: Kind = "out_of_reach" if number == own else "hoist_collision"
                blocked = "" if number == own else f", and hoist {number} cannot make room"
                sentence = (
                    f"hoist {own} must serve {station.name} at position {plain(position)} for {move.part}"
                    f"{blocked}: {plain(by)} beyond the reach of hoist "
                    f"{number}, {plain(low)} to {plain(high)}."
                )
                hoists = tuple(sorted({own, number}))
                return Fault(kind, 0, move.part, station.name, Fraction(by), hoists, position), sentence
        return None


def _breach_between(lower: Track, upper: Track, room: int) -> _Breach | None:
    """Where the room between two hoists first runs out. It is linear between corners, so they decide."""
    times = sorted({time for time, _ in lower + upper})
    lacks = [_position(lower, time, -1) + room - _position(upper, time, 1) for time in times]
    if max(lacks) <= 0:
        return None
    first = next(index for index, lack in enumerate(lacks) if lack > 0)
    # Before the first corner, the hoists close in at the empty speed each.
    closing = (
        Fraction(lacks[first] - lacks[first - 1], times[first] - times[first - 1]) if first else Fraction(2)
    )
    time = times[first] - lacks[first] / closing
    return _Breach(time, _position(lower, time, -1) + Fraction(room, 2), max(lacks))


def _position(track: Track, time: Exact, away: int) -> Exact:
    """On the track during the move; outside it, as far in direction `away` as the hoist can be."""
    if time <= track[0][0]:
        return track[0][1] + away * (track[0][0] - time)
    for (begin, here), (end, there) in pairwise(track):
        if time <= end:
            if here == there or time == end:
                return there
            return here + Fraction((there - here) * (time - begin), end - begin)
    return track[-1][1] + away * (time - track[-1][0])
