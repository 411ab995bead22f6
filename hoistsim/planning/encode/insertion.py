"""The facts as the tables of the compiled insertion. `solver/insertion/tables.py` names their columns."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, product
from typing import NamedTuple

import numpy as np

from hoistsim.model.travel import Run
from hoistsim.planning.rules.book import Interval, Visit
from hoistsim.planning.rules.facts import (
    Array,
    Attended,
    Changeover,
    Clearance,
    Closed,
    Parked,
    Pool,
    Room,
    Spacing,
    Trips,
    Unstaffed,
    Window,
)
from hoistsim.planning.rules.separation import Separations
from hoistsim.planning.work.routes import Routes
from hoistsim.planning.work.situation import Job
from hoistsim.planning.work.tasks import Way
from solver.insertion import tables as c
from solver.insertion.tables import NEVER, NONE, FixedStay, JobRow, LinkRow, RoomRow, WayRow
from solver.problem import TooLarge

_KNOWN = (Window, Room, Changeover, Pool, Spacing, Trips, Clearance, Closed, Unstaffed, Parked, Attended)
# The table of separations has the square of this many entries. It is worked out a block at a time.
_MOST_KINDS, _BLOCK = 5_000, 200_000
_LONGEST_PLAN = 2**56


class _Kind(NamedTuple):
    """Moves that are alike in all that keeps them apart from others."""

    run: Run
    hoist: int
    visits: tuple[Visit, ...]


class InsertionTables:
    """No rule between two moves looks further than `reach`."""

    def __init__(self, routes: Routes) -> None:
        self.routes = routes
        self._situation, self._work, self._rules = routes.situation, routes.work, routes.work.rules
        self._rules.require("the insertion", _KNOWN)
        kinds: dict[_Kind, int] = {}
        self._kind_of = [kinds.setdefault(self._kind(way), len(kinds)) for way in self._work.ways]
        self._standing_kind = {
            number: kinds.setdefault(_Kind(Run.standing(way.run.source), way.hoist, ()), len(kinds))
            for number, way in enumerate(self._work.ways)
            if self._work.is_attended(way.task)
        }
        self._check_size(len(kinds))
        self.apart = self._separations(list(kinds))
        self._links: list[LinkRow] = []
        self._closed: list[tuple[int, int]] = []
        closed_starts = self._situation.closed_starts(routes.models, self._work)
        self.way = _table([self._way(way, closed) for way, closed in enumerate(closed_starts)], WayRow)
        self.links = _table(self._links, LinkRow)
        self.closed = _table(self._closed, Interval)
        self.job = _table([self._job(index, job) for index, job in enumerate(self._situation.jobs)], JobRow)
        self.fixed_stays = _table(list(self._fixed_stays()), FixedStay)
        self.room, self.stay_count = self._rooms()
        longest_lead = max(self._rules.pool.leads) if self._rules.pool else 0
        longest_hold = int(self.way[:, c.CROSSED].max(initial=0))
        self.reach = 1 + max(int(self.apart.max(initial=0)), longest_hold, longest_lead + self._rules.margin)

    @property
    def last_fixed_time(self) -> int:
        """After this, nothing that is settled holds up a move, other than for good."""
        times = np.concatenate((self.closed[:, 1], self.fixed_stays[:, c.FIXED_END]))
        return int(times[times < NEVER].max(initial=self._situation.now))

    def _kind(self, way: Way) -> _Kind:
        visits = self._rules.visits(*self._work.product_and_step(way.task), way.hoist, way.run)
        return _Kind(way.run, way.hoist, tuple(visits))

    def _check_size(self, kinds: int) -> None:
        if kinds > _MOST_KINDS:
            raise TooLarge(f"it has {kinds:,} different moves, and the limit is {_MOST_KINDS:,}")
        if self._time_for_all_routes() + self._furthest_stated_time() > _LONGEST_PLAN:
            raise TooLarge("its times are so long or so finely divided that 64-bit integers could overflow")

    def _time_for_all_routes(self) -> int:
        """More than the jobs could take, one after the other."""
        situation, rules = self._situation, self._rules
        longest_move = max((way.longest for way in self._work.ways), default=0)
        per_step = 3 * (longest_move + rules.margin + rules.shop.longest_trip)
        windows: Counter[int] = Counter()
        for window in rules.of_kind(Window):
            windows[window.product] += max(window.least, window.most or 0)
        return sum(
            windows[job.product] + per_step * len(rules.shop.stations[job.product]) for job in situation.jobs
        )

    def _furthest_stated_time(self) -> int:
        situation, rules = self._situation, self._rules
        times = [max(job.release, job.due or 0) for job in situation.jobs]
        times += [abs(job.in_line.landed) for job in situation.jobs if job.in_line]
        times += [closed.end or closed.begin for closed in rules.of_kind(Closed)]
        times += [hours.begin for hours in rules.of_kind(Unstaffed)]
        times += [parked.end or parked.begin for parked in rules.of_kind(Parked)]
        return max(times, default=0)

    def _separations(self, kinds: list[_Kind]) -> Array:
        """The hoists' rules, widened by the spacings."""
        count = len(kinds)
        apart = np.zeros((count, count), dtype=np.int64)
        moves = Separations(self._rules, ((kind.run, kind.hoist) for kind in kinds))
        for first in range(0, count * count, _BLOCK):
            i, j = np.divmod(np.arange(first, min(first + _BLOCK, count * count)), count)
            apart[i, j] = np.maximum(moves.between(moves.kind_of[i], moves.kind_of[j]), -NEVER)
        visits = [(index, visit) for index, kind in enumerate(kinds) for visit in kind.visits]
        for (one, earlier), (other, later) in product(visits, repeat=2):
            if (spacing := self._rules.spacing(earlier, later)) is not None:
                apart[one, other] = max(apart[one, other], spacing)
        return apart

    def _way(self, number: int, closed_starts: list[Interval]) -> WayRow:
        work, way = self._work, self._work.ways[number]
        first_link, first_closed = len(self._links), len(self._closed)
        earliest, latest = 0, None
        if work.is_first(way.task):
            earliest, latest = self._situation.first_window(self.routes.models[work.tasks[way.task].job], way)
        else:
            self._links += self._links_to(number)
        self._closed += [(low, _or_never(high)) for low, high in closed_starts]
        # With no time to lift and lower, one hoist would seem to swap two parts in an instant.
        clear = max(1, self._rules.frees(way.run))
        return WayRow(
            kind=self._kind_of[number],
            source=way.run.source,
            target=way.run.target,
            rail=work.shop.travel.rail_of[way.hoist].hoists.start,
            arrives=way.run.arrives,
            duration=way.run.duration,
            clear=clear,
            crossed=max(clear, self._rules.frees_for_other_rail(way.run)),
            stands=self._standing_kind.get(number, NONE),
            earliest=earliest,
            latest=_or_never(latest),
            links=first_link,
            links_end=len(self._links),
            closed=first_closed,
            closed_end=len(self._closed),
        )

    def _links_to(self, number: int) -> Iterator[LinkRow]:
        work, way = self._work, self._work.ways[number]
        for before in work.ways_of[way.task - 1]:
            bringing = work.ways[before]
            if bringing.target == way.source and (
                bringing.hoist == way.hoist or not work.is_attended(way.task)
            ):
                least, most = work.stay(
                    way.task, way.source, work.shop.across_rails(bringing.hoist, way.hoist)
                )
                apart = self.apart.item(self._kind_of[before], self._kind_of[number])
                latest = None if most is None else bringing.longest + most
                yield LinkRow(before, least=max(bringing.longest + least, apart), most=_or_never(latest))

    def _job(self, index: int, job: Job) -> JobRow:
        tasks, there = self.routes.tasks_of(index), job.in_line
        return JobRow(
            task=tasks.start,
            moves=len(tasks),
            move=self.routes.first_move[index],
            release=job.release,
            lead=self._rules.pool.leads[job.product] if self._rules.pool else 0,
            lead_time=self.routes.lead_time(index),
            held=there.station if there else NONE,
            held_since=there.lowered if there else 0,
            pooled_since=there.pooled if there else 0,
            rank=job.urgency.rank if job.urgency else 0,
            ordered_for=job.urgency.released if job.urgency else 0,
        )

    def _fixed_stays(self) -> Iterator[FixedStay]:
        situation, rules = self._situation, self._rules
        for station in rules.places:
            yield from (FixedStay(station, *held) for held in situation.held_in(station))
        if rules.pool is not None:
            earliest_need = situation.now - max(rules.pool.leads)
            pool = len(rules.shop.line.stations)
            yield from (FixedStay(pool, *held) for held in situation.pool_held if held.end > earliest_need)
        for closed in rules.of_kind(Closed):
            # An outage takes up every place.
            yield from [FixedStay(closed.station, closed.begin, _or_never(closed.end))] * rules.places.get(
                closed.station, 1
            )

    def _rooms(self) -> tuple[Array, int]:
        """A row for each station and the pool, and how many stays they may hold together."""
        rules, work = self._rules, self._work
        pool = len(rules.shop.line.stations)
        stays = Counter(self.fixed_stays[:, c.FIXED_ROOM].tolist())
        stays[pool] += len(self.routes.route_of)
        for task in work.tasks:
            stays.update({place[0]: self.routes.load_counts[task.job] for place in work.places[task]})
        limits = [rules.places.get(station) for station in range(pool)] + [rules.pool and rules.pool.places]
        *firsts, total = 0, *accumulate(stays[room] for room in range(len(limits)))
        rows = [
            RoomRow(capacity=limit or 1, counts=bool(limit), row=first, stays=0)
            for limit, first in zip(limits, firsts, strict=True)
        ]
        return _table(rows, RoomRow), total


def _or_never(time: int | None) -> int:
    return NEVER if time is None else time


def _table(rows: Sequence[tuple[int, ...]], row_type: type[NamedTuple]) -> Array:
    return np.array(rows, dtype=np.int64).reshape(-1, len(row_type._fields))
