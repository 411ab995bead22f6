"""Where a plan starts from: what is left to do for each load, and what is already settled. Times are ticks.

A kept move has started and cannot be late, so no margin is owed after it.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hoistsim.model.travel import Run
from hoistsim.planning.rules.book import Interval, Limits, Rules, Visit
from hoistsim.planning.rules.facts import NEVER_MEET, Parked, Urgency
from hoistsim.planning.rules.separation import Separations
from hoistsim.planning.work.tasks import Places, Task, Way, Work, Zones, work_of
from hoistsim.planning.work.timetable import Placed
from hoistsim.planning.workshop import Workshop


@dataclass(frozen=True)
class InLine:
    """Where a load that has begun is, and since when."""

    station: int
    # The start and the end of its lowering.
    lowered: int
    landed: int
    # Since when it has had its place in the pool.
    pooled: int
    # The kept move that brought it. Without one it was there at time 0.
    brought_by: Placed | None = None
    # A hoist of the rail by which it came, if that is known.
    came_by: int | None = None


@dataclass(frozen=True)
class Job:
    """A load with moves to make, from `step` on. Jobs that differ only in name are equal."""

    name: str = field(compare=False)
    product: int
    release: int = 0
    due: int | None = None
    step: int = 0
    in_line: InLine | None = None
    # For a load that has yet to start: the one station of its first step where it stands ready.
    ready_at: int | None = None
    urgency: Urgency | None = None
    # On a running line: its moves are not to be changed; it has had a soak outside its window.
    is_pinned: bool = False
    is_lost: bool = False

    @property
    def station(self) -> int | None:
        return self.ready_at if self.in_line is None else self.in_line.station


def goes_before(one: Job, other: Job) -> bool:
    return one.urgency is not None and other.urgency is not None and one.urgency.goes_before(other.urgency)


class Held(NamedTuple):
    """A place that is taken up by a load whose moves are kept."""

    begin: int
    end: int


class Departure(NamedTuple):
    """A kept move that ended a soak, and when the part's lowering began."""

    move: Placed
    lowered: int


@dataclass(frozen=True)
class Situation:
    rules: Rules
    jobs: Sequence[Job]
    now: int = 0
    in_order: bool = False
    # The station over which each of these hoists stood at time 0.
    hoist_at: Mapping[int, int] = field(default_factory=dict)
    kept: Sequence[Placed] = ()
    departures: Sequence[Departure] = ()
    # Of the loads whose moves are all kept: their times in the pool, their last end and their worst lateness.
    pool_held: Sequence[Held] = ()
    settled_end: int = 0
    settled_lateness: int = 0

    @property
    def shop(self) -> Workshop:
        return self.rules.shop

    @cached_property
    def waiting(self) -> list[int]:
        return [index for index, job in enumerate(self.jobs) if job.in_line is None and not job.is_pinned]

    @cached_property
    def running(self) -> list[int]:
        return [index for index, job in enumerate(self.jobs) if job.in_line is not None]

    @cached_property
    def is_crowded(self) -> bool:
        """Whether a move under way counts on room that some load in the line has yet to make."""
        loads = Counter(job.in_line.station for job in self.jobs if job.in_line)
        return any(count > self.rules.places.get(station, count) for station, count in loads.items())

    @cached_property
    def has_priorities(self) -> bool:
        return any(job.urgency for job in self.jobs)

    def is_attended(self, job: Job) -> bool:
        """Whether a hoist stands over this load now."""
        return (job.product, job.step) in self.rules.attended

    def work(self, jobs: Sequence[Job], zones: Zones | None = None) -> Work:
        present: Places = {
            Task(index, job.step): [(job.station,)]
            for index, job in enumerate(jobs)
            if job.station is not None
        }
        return work_of(self.rules, [job.product for job in jobs], present, zones, [job.step for job in jobs])

    def first_window(self, job: Job, way: Way) -> Limits:
        """When a job's first move may start. For a load in the line, a later start does it harm."""
        there = job.in_line
        if there is None:
            return Limits(job.release, None)
        across_rails = there.came_by is None or self.shop.across_rails(there.came_by, way.hoist)
        stay = self.rules.stay(job.product, job.step, there.station, across_rails)
        earliest = there.landed + stay.least - self.rules.margin
        latest = [*self._deadlines(there, way)]
        if stay.most is not None:
            latest.append(there.landed + stay.most)
        return Limits(max(self.now, earliest), min(latest, default=None))

    def _deadlines(self, there: InLine, way: Way) -> Iterator[int]:
        """A load leaves before its station closes, and before a move under way needs its single place."""
        for closed in self.rules.closures.get(there.station, ()):
            if closed.end is None or closed.end > max(self.now, there.lowered):
                yield closed.begin - way.run.lifted - self.rules.margin
        if self.is_crowded and self.rules.places.get(there.station) == 1:
            for other in (job.in_line for job in self.jobs if job.in_line):
                if other.station == there.station and other.brought_by and other.lowered > there.lowered:
                    coming = other.brought_by
                    across_rails = self.shop.across_rails(way.hoist, coming.hoist)
                    yield coming.start - self.rules.change(way.run, coming.run, across_rails)

    def held_in(self, station: int) -> list[Held]:
        """The places of a large tank that kept moves have yet to clear."""
        return [
            Held(lowered, move.start + move.run.lifted)
            for move, lowered in self._recent_departures.get(station, ())
            if self.rules.places.get(station, 1) > 1
        ]

    def closed_starts(self, jobs: Sequence[Job], work: Work) -> list[list[Interval]]:
        """For each way, when it may not start: for kept moves, and for outages at a route's ends."""
        closed = self._clear_of_kept_moves(work)
        for parked in self.rules.of_kind(Parked):
            for number, interval in self._clear_of(parked, work):
                closed[number].append(interval)
        for way, own in zip(work.ways, closed, strict=True):
            product, step = work.product_and_step(way.task)
            own += self.rules.closed_starts(product, step, way.run)
            own += self._spaced_from_kept_visits(product, step, way)
            there = jobs[work.tasks[way.task].job].in_line
            if (
                there
                and work.is_first(way.task)
                and work.is_attended(way.task)
                and not self._has_stayed(there, way.hoist)
            ):
                own.append(Interval(-1, None))
            if not work.is_last(way.task):
                own += self._after_the_last_part_left(way)
        return [[gap for gap in own if gap.high is None or gap.high > self.now] for own in closed]

    def _has_stayed(self, there: InLine, hoist: int) -> bool:
        """Whether this can be the hoist that stands over a load: it brought it, or has not been elsewhere."""
        if any(self._keeps_away(parked, there, hoist) for parked in self.rules.of_kind(Parked)):
            return False
        if there.brought_by is not None:
            return hoist == there.brought_by.hoist
        standing = [
            (Run.standing(at), own)
            for own, at in self.hoist_at.items()
            if (at, own) != (there.station, hoist)
        ]
        moves = Separations(self.rules, standing + [(move.run, move.hoist) for move in self.kept])
        return not any(moves.meets_standing(there.station, hoist, kind) for kind in range(len(moves.hoist)))

    def _keeps_away(self, parked: Parked, there: InLine, hoist: int) -> bool:
        """Whether a parked hoist, this or a neighbour, leaves it no place over the load."""
        is_over = parked.end is not None and parked.end <= max(self.now, there.landed)
        if parked.station is None or is_over or not parked.blocks:
            return False
        if parked.hoist == hoist:
            return self.shop.travel.rail_of[hoist].empty[parked.station][there.station] > 0
        standing = Separations(self.rules, [(Run.standing(parked.station), parked.hoist)])
        return standing.meets_standing(there.station, hoist, 0)

    def _clear_of_kept_moves(self, work: Work) -> list[list[Interval]]:
        closed: list[list[Interval]] = [[] for _ in work.ways]
        standing = [(0, Run.standing(station), hoist) for hoist, station in self.hoist_at.items()]
        # Of alike moves, the last says it all.
        settled = {(run, hoist): start for start, run, hoist in standing}
        settled |= {(move.run, move.hoist): move.start for move in self.kept}
        if not (settled and work.ways):
            return closed
        moves = Separations(self.rules, [*((way.run, way.hoist) for way in work.ways), *settled])
        ways, others = np.split(moves.kind_of, [len(work.ways)])
        for kind, start in zip(others, settled.values(), strict=True):
            own = np.full(len(ways), kind)
            after, before = moves.between(own, ways), moves.between(ways, own)
            for way in np.flatnonzero((after != NEVER_MEET) & (start + after > self.now)).tolist():
                closed[way].append(
                    Interval(start - before.item(way), start + after.item(way) - self.rules.margin)
                )
        return closed

    def _clear_of(self, parked: Parked, work: Work) -> Iterator[tuple[int, Interval]]:
        """The ways that a parked hoist cannot make, or is in the way of."""
        hoist, begin, end, station, blocks = parked
        afters = [0 if way.hoist == hoist else NEVER_MEET for way in work.ways]
        befores = [way.run.duration + self.rules.margin for way in work.ways]
        if station is not None and work.ways:
            moves = Separations(
                self.rules, [*((way.run, way.hoist) for way in work.ways), (Run.standing(station), hoist)]
            )
            ways, own = moves.kind_of[:-1], np.full(len(work.ways), moves.kind_of[-1])
            befores = moves.between(ways, own).tolist()
            afters = [
                after if after == NEVER_MEET else after - self.rules.margin
                for after in moves.between(own, ways).tolist()
            ]
        for number, (way, before, after) in enumerate(zip(work.ways, befores, afters, strict=True)):
            if after != NEVER_MEET and (blocks or way.hoist == hoist):
                yield number, Interval(begin - before, None if end is None else end + after)

    def _spaced_from_kept_visits(self, product: int, step: int, way: Way) -> Iterator[Interval]:
        for visit in self.rules.visits(product, step, way.hoist, way.run):
            for kept, start in self._kept_visits.items():
                after, before = (
                    self.rules.spacing(kept, visit, may_be_late=False),
                    self.rules.spacing(visit, kept),
                )
                if after is not None and before is not None:
                    yield Interval(start - before, start + after)

    def _after_the_last_part_left(self, way: Way) -> Iterator[Interval]:
        if self.rules.places.get(way.run.target) == 1:
            for move, _ in self._recent_departures.get(way.run.target, ()):
                change = self.rules.change(move.run, way.run, self.shop.across_rails(move.hoist, way.hoist))
                yield Interval(-1, move.start + change - self.rules.margin)

    @cached_property
    def _kept_visits(self) -> dict[Visit, int]:
        return {
            visit: move.start
            for move in self.kept
            for visit in self.rules.visits(move.product, move.step, move.hoist, move.run)
        }

    @cached_property
    def _recent_departures(self) -> dict[int, list[Departure]]:
        """By station, those that may still hold up a new move."""
        recent: dict[int, list[Departure]] = {}
        for departure in self.departures:
            move = departure.move
            if move.start + self.rules.frees_for_other_rail(move.run) > self.now:
                recent.setdefault(move.run.source, []).append(departure)
        return recent
