"""A plan's work as tables for the compiled insertion. Loads that are alike share a route."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, product

import numpy as np

from hoistsim.model.travel import Run
from hoistsim.planning.rules import loading
from hoistsim.planning.rules.rail import Table
from hoistsim.planning.rules.separation import Kinds, direct_trips
from hoistsim.planning.work.cycle import Way
from hoistsim.planning.work.jobs import Job, Work
from hoistsim.planning.work.zones import Zones, zones_for
from solver.insertion import tables as c
from solver.insertion.tables import NEVER, NONE
from solver.problem import TooLarge

# The table of separations has the square of this many entries.
MOST_KINDS = 5_000
_MOST_UNZONED, _OVERLAP = 1_500, 8
_LONGEST = 2**56
_BLOCK = 200_000
_Kind = tuple[Run, int, tuple[loading.Visit, ...]]


def _table(rows: Sequence[tuple[int, ...]], width: int) -> Table:
    return np.array(rows, dtype=np.int64).reshape(-1, width)


class Routes:
    def __init__(self, work: Work) -> None:
        self.work, shop, numbers = work, work.shop, dict[Job, int]()
        alike = (
            Job("", job.product, 0, None, ready_at=job.ready_at) if job.at is None else job
            for job in work.jobs
        )
        self.route_of = [numbers.setdefault(job, len(numbers)) for job in alike]
        self._models = list(numbers)
        cycle = self.cycle = work.cycle(self._models, self._zones())
        firsts = [task for task in range(len(cycle.tasks)) if cycle.is_first(task)]
        self.tasks = [range(*both) for both in pairwise([*firsts, len(cycle.tasks)])]
        self.first_move = [0, *accumulate(len(self.tasks[route]) for route in self.route_of)]
        kinds: dict[_Kind, int] = {}
        moves = [
            (cycle.jobs[cycle.tasks[w.task].job], cycle.tasks[w.task].step, w.runs[0], w.hoist)
            for w in cycle.ways
        ]
        moves += [(made.product, made.step, made.run, made.hoist) for made in work.made]  # type: ignore[misc]
        self._kind = [
            kinds.setdefault((run, hoist, loading.visits(shop, part, step, run)), len(kinds))
            for part, step, run, hoist in moves
        ]
        self._check_size(len(kinds))
        self.apart = self._separations(list(kinds))
        self._links: list[tuple[int, ...]] = []
        self._closed: list[tuple[int, ...]] = []
        self.way = _table([self._way(index, way) for index, way in enumerate(cycle.ways)], c.CLOSED_END + 1)
        self.links, self.closed = _table(self._links, 3), _table(self._closed, 2)
        self.heads, self.tails = self._heads_and_tails()
        self.job = _table([self._job(index, job) for index, job in enumerate(work.jobs)], c.CARRIED_SINCE + 1)
        self.horizon = 1 + max(
            int(self.apart.max(initial=0)),
            int(self.way[:, c.CROSSED].max(initial=0)),
            int(self.job[:, c.LOADING].max(initial=0)) + shop.margin,
        )
        made = zip(work.made, self._kind[len(cycle.ways) :], strict=True)
        # A kept move cannot be late, so the margin in the table is taken off.
        moved = [
            (move.start - shop.margin, kind) for move, kind in made if move.start + self.horizon > work.now
        ]
        self.fixed_moves, self.fixed_stays = _table(moved, 2), _table(list(self._fixed_stays()), 6)
        self.room = self._rooms()

    def moves_of(self, job: int) -> range:
        """Its entries in a timing."""
        return range(self.first_move[job], self.first_move[job + 1])

    def _zones(self) -> Zones | None:
        """With many hoists, a move is only open to those near it. Nothing is then proved by search."""
        shop, loads = self.work.shop, Counter(self.route_of)
        products, crowd = (
            [job.product for job in self._models],
            max(len(rail.hoists) for rail in shop.travel.rails),
        )
        self.is_zoned = (
            crowd > 3 and crowd * sum(len(shop.stations[p]) for p in set(products)) > _MOST_UNZONED
        )
        counts = [loads[route] for route in range(len(products))]
        return zones_for(shop, products, {}, _OVERLAP, counts=counts) if self.is_zoned else None

    def _check_size(self, kinds: int) -> None:
        work, shop = self.work, self.work.shop
        if kinds > MOST_KINDS:
            raise TooLarge(f"it has {kinds:,} different moves, and the limit is {MOST_KINDS:,}")
        longest = max((way.longest for way in self.cycle.ways), default=0) + shop.margin
        longest += max(
            (max(map(abs, r.place)) + r.gap * len(r.hoists)) * r.empty_ticks_per_step
            for r in shop.travel.rails
        )
        longest += max(max(map(max, rail.empty)) for rail in shop.travel.rails)
        times = [time or 0 for job in work.jobs for time in (job.release, job.due, abs(job.landed))]
        times += [time or 0 for outages in work.outages.values() for outage in outages for time in outage]
        soaks = sum(
            max(low, high or 0) + 3 * longest for job in work.jobs for low, high in shop.windows[job.product]
        )
        if soaks + max(times, default=0) > _LONGEST:
            raise TooLarge("its times are so long or so finely divided that 64-bit integers could overflow")

    def _separations(self, kinds: list[_Kind]) -> Table:
        """The hoists' rules, widened by those of the loading places."""
        shop, count = self.work.shop, len(kinds)
        apart = np.zeros((count, count), dtype=np.int64)
        if count:
            moves = Kinds(shop.travel, direct_trips(shop.travel), (kind[:2] for kind in kinds))
            for first in range(0, count * count, _BLOCK):
                i, j = np.divmod(np.arange(first, min(first + _BLOCK, count * count)), count)
                apart[i, j] = np.maximum(moves.apart(moves.of[i], moves.of[j]), -NEVER) + shop.margin
        visits = [(index, visit) for index, kind in enumerate(kinds) for visit in kind[2]]
        for (one, visit), (other, other_visit) in product(visits, repeat=2):
            if both := loading.offsets(shop, visit, other_visit):
                apart[one, other] = max(apart[one, other], both[0])
        return apart

    def _leaving(self, run: Run) -> tuple[int, int]:
        """When the source is free again, from the run's start: for this rail, and for the other."""
        shop = self.work.shop
        # With no time to lift and lower, one hoist would seem to swap two parts in an instant.
        clear = run.lifted + (shop.margin or int(not run.lifted))
        crossing = shop.travel.crossing.get(run.source)
        return clear, clear if crossing is None else run.leaves + crossing + shop.margin

    def _way(self, index: int, way: Way) -> tuple[int, ...]:
        cycle, work, run = self.cycle, self.work, way.runs[0]
        route, step = cycle.tasks[way.task]
        links, closed = len(self._links), len(self._closed)
        earliest, latest = 0, None
        if cycle.is_first(way.task):
            earliest, latest = work.first_window(self._models[route], way)
        else:
            self._link(index, way)
        for low, high in work.closed(run, not step, cycle.is_last(way.task)) if work.outages else ():
            self._closed.append((low, NEVER if high is None else high))
        rail = work.shop.travel.rail_of[way.hoist].hoists.start
        return (
            *(self._kind[index], run.source, run.target, rail, run.arrives, run.duration),
            *(*self._leaving(run), earliest, NEVER if latest is None else latest),
            *(links, len(self._links), closed, len(self._closed)),
        )

    def _link(self, index: int, way: Way) -> None:
        cycle, shop = self.cycle, self.work.shop
        route, step = cycle.tasks[way.task]
        high = cycle.window(route, step)[1]
        for before in cycle.ways_of[way.task - 1]:
            if (other := cycle.ways[before]).target == way.source:
                stay = shop.least_stay(cycle.jobs[route], step, way.source[0], other.hoist, way.hoist)
                least = max(
                    other.longest + stay + shop.margin, self.apart.item(self._kind[before], self._kind[index])
                )
                self._links.append(
                    (before, least, NEVER if high is None else other.longest + high - shop.margin)
                )

    def _heads_and_tails(self) -> tuple[list[int], list[int]]:
        """For each task, the least time from its route's first start to its own, and from there to the
        end.
        """
        cycle, shop = self.cycle, self.work.shop
        heads, tails = [0] * len(cycle.tasks), [0] * len(cycle.tasks)
        for tasks in self.tasks:
            time = 0
            for task in tasks:
                if task > tasks.start:
                    time += cycle.window(*cycle.tasks[task])[0] + shop.margin
                heads[task] = time
                time += min((cycle.ways[way].longest for way in cycle.ways_of[task]), default=0)
            tails[tasks.start : tasks.stop] = [time - heads[task] for task in tasks]
        return heads, tails

    def _job(self, index: int, job: Job) -> tuple[int, ...]:
        tasks = self.tasks[self.route_of[index]]
        loading_time = self.work.shop.windows[job.product][0][0]
        held = NONE if job.at is None else job.at, job.held_since, job.carried_since
        return (
            tasks.start,
            len(tasks),
            self.first_move[index],
            job.release,
            loading_time,
            self.tails[tasks.start],
            *held,
        )

    def _fixed_stays(self) -> Iterator[tuple[int, ...]]:
        work, line = self.work, self.work.shop.line
        for station, since, made in work.stays:
            clear, crossed = (made.start - work.shop.margin + time for time in self._leaving(made.run))
            if line.capacities[station] and crossed > work.now:
                yield station, since, NONE, clear, crossed, work.shop.travel.rail_of[made.hoist].hoists.start
        for since, until in work.carriers if line.carriers else ():
            if until + self.horizon > work.now:
                yield len(line.stations), since, NONE, until, until, NONE
        for station, outages in work.outages.items():
            for begin, end in outages * (line.capacities[station] or 1):
                yield station, begin, NONE, *[NEVER if end is None else end] * 2, NONE

    def _rooms(self) -> Table:
        line, cycle = self.work.shop.line, self.cycle
        rows = Counter(self.fixed_stays[:, 0].tolist())
        rows[len(line.stations)] += len(self.route_of)
        for route, loads in Counter(self.route_of).items():
            for task in self.tasks[route]:
                rows.update({place[0]: loads for place in cycle.places[cycle.tasks[task]]})
        limits = [*line.capacities, line.carriers]
        firsts = [0, *accumulate(rows[room] for room in range(len(limits)))]
        self.stay_count = firsts[-1]
        return _table(
            [(limit or 1, bool(limit), first, 0) for limit, first in zip(limits, firsts, strict=False)], 4
        )
