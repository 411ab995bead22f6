"""The work of a plan's loads, in which those that are alike share a route."""

from collections import Counter
from itertools import accumulate

from hoistsim.planning.work.situation import Job, Situation
from hoistsim.planning.work.tasks import Zones
from hoistsim.planning.work.zones import zones_for

# With more hoists on a rail than the first and more ways than the second, moves are kept to wide zones.
_FEW_HOISTS, _MOST_UNZONED_WAYS = 3, 1_500
_ZONE_OVERLAP = 8


class Routes:
    """`work` has a job for each route, which `models` stand for.

    A timing has an entry for each load's moves.
    """

    def __init__(self, situation: Situation) -> None:
        self.situation = situation
        numbers: dict[Job, int] = {}
        self.route_of = [numbers.setdefault(_model_of(job), len(numbers)) for job in situation.jobs]
        self.models = list(numbers)
        loads = Counter(self.route_of)
        self.load_counts = [loads[route] for route in range(len(self.models))]
        zones = self._zones()
        # A move is then only open to the hoists near it, so nothing is proved by search.
        self.is_zoned = zones is not None
        self.work = situation.work(self.models, zones)
        self.first_move = [0, *accumulate(len(self.tasks_of(job)) for job in range(len(self.route_of)))]
        # For each task, the least time from its route's first start to its own, and from there to the end.
        self.heads: list[int] = []
        self.tails: list[int] = []
        for tasks in self.work.tasks_of:
            self._add_heads_and_tails(tasks)

    def tasks_of(self, job: int) -> range:
        return self.work.tasks_of[self.route_of[job]]

    def moves_of(self, job: int) -> range:
        """Its entries in a timing."""
        return range(self.first_move[job], self.first_move[job + 1])

    def lead_time(self, job: int) -> int:
        """The least from its first start to its end."""
        return self.tails[self.tasks_of(job).start]

    def _zones(self) -> Zones | None:
        shop, products = self.situation.shop, [job.product for job in self.models]
        crowd = max(len(rail.hoists) for rail in shop.travel.rails)
        ways = crowd * sum(len(shop.stations[product]) for product in set(products))
        if crowd <= _FEW_HOISTS or ways <= _MOST_UNZONED_WAYS:
            return None
        return zones_for(self.situation.rules, products, {}, _ZONE_OVERLAP, counts=self.load_counts)

    def _add_heads_and_tails(self, tasks: range) -> None:
        heads, time = [], 0
        for task in tasks:
            if task > tasks.start:
                time += self.work.least_stay(task)
            heads.append(time)
            time += min((way.longest for way in self.work.ways_for(task)), default=0)
        self.heads += heads
        self.tails += [time - head for head in heads]


def _model_of(job: Job) -> Job:
    """A waiting load's release and due time are not part of its route."""
    return job if job.in_line else Job("", job.product, ready_at=job.ready_at)
