"""Bounds on a cycle from the room in tanks, shuttles and loading places, and from the pool of carriers."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import heapify, heapreplace
from itertools import product
from math import ceil
from typing import NamedTuple

import numpy as np

from hoistsim.planning.rules.book import Visit
from hoistsim.planning.rules.separation import Separations, TripTables
from hoistsim.planning.work.tasks import Way, Work

# A bank is weighed by the paces of so many of its soaks, as well as evenly.
_MOST_WEIGHINGS = 6


class Berth(NamedTuple):
    """A station's room for parts mid-route, or apart from that, for those that start or end there."""

    station: int
    is_for_ends: bool = False


class Use(NamedTuple):
    """A soak or a loading: how often it comes, and for each berth its least turn, from emptied to emptied."""

    times: int
    turns: dict[Berth, int]


class StationBounds:
    """On the time for the jobs of `work`, each `counts` times over.

    With `any_hoists`, they hold however many hoists the rails are given.
    """

    def __init__(
        self, work: Work, counts: Sequence[int], trips: TripTables, any_hoists: bool = False
    ) -> None:
        self._work = work
        self._rules = work.rules
        self._counts = counts
        self._changes = _changes(work, trips, any_hoists)
        # By station: the least from the start of the lift that makes room to the end of the next lowering.
        self.change_times: dict[int, int] = {}
        for number, change in self._changes.items():
            station = work.ways[number].run.target
            self.change_times[station] = min(change, self.change_times.get(station, change))
        self._visits: dict[int, list[tuple[int, Visit]]] = defaultdict(list)
        for way in work.ways if work.rules.spacings else ():
            for visit in work.rules.visits(*work.product_and_step(way.task), way.hoist, way.run):
                self._visits[visit.station].append((way.task, visit))
        for station in self._visits.keys() - self.change_times.keys():
            self.change_times[station] = min(_handling(visit) for _, visit in self._visits[station])
        self.uses = [*self._soaks(), *self._loadings()]
        self._confined = _confined_uses(self.uses)
        self.by_pool = self._by_pool()
        self.least_time = max([self.by_pool, *map(self._by_rate, self._confined)])

    def _soaks(self) -> Iterator[Use]:
        work = self._work
        for task in work.soaks:
            if not all(place[0] in self._rules.places for place in work.places[work.tasks[task]]):
                continue
            turns: dict[Berth, int] = {}
            for number in work.ways_of[task - 1]:
                way = work.ways[number]
                if number in self._changes and (stay := self._least_stay_after(way)) is not None:
                    berth, turn = Berth(way.run.target), self._changes[number] + stay
                    turns[berth] = min(turn, turns.get(berth, turn))
            if turns:
                yield Use(self._counts[work.tasks[task].job], turns)

    def _loadings(self) -> Iterator[Use]:
        """The use that each job makes of the stations where it starts and ends."""
        work, rules = self._work, self._rules
        for count, tasks in zip(self._counts, work.tasks_of, strict=True):
            first, last = tasks[0], tasks[-1]
            starts = [station for (station,) in work.places[work.tasks[first]]]
            if all(station in rules.takes_back or station in rules.spacings for station in starts):
                yield Use(
                    count, {Berth(at, is_for_ends=True): self._turn_to_start(first, at) for at in starts}
                )
            ends = [station for (station,) in work.places[work.tasks[last].next]]
            if all(station in rules.spacings and station not in rules.takes_back for station in ends):
                yield Use(
                    count,
                    {
                        Berth(at, is_for_ends=True): self._least_spacing(
                            last, at, is_pick_up=False, after_pick_up=False
                        )
                        for at in ends
                    },
                )

    def _turn_to_start(self, task: int, station: int) -> int:
        takes_back = self._rules.takes_back.get(station, False)
        spacing = self._least_spacing(task, station, is_pick_up=True, after_pick_up=not takes_back)
        wait = max(self._work.stay(task, (station,)).least, spacing)
        return wait + self.change_times.get(station, 0) if takes_back else wait

    def _least_spacing(self, task: int, station: int, is_pick_up: bool, after_pick_up: bool) -> int:
        """From the pick-up or set-down before the task's own to that."""
        visits = self._visits.get(station, ())
        earlier = [visit for _, visit in visits if visit.is_pick_up == after_pick_up]
        later = [visit for own, visit in visits if own == task and visit.is_pick_up == is_pick_up]
        times = []
        for one, other in product(earlier, later):
            spacing = self._rules.spacing(one, other)
            times.append(0 if spacing is None else spacing + other.offset - one.offset)
        return min(times, default=0)

    def _least_stay_after(self, bringing: Way) -> int | None:
        """None if no way leads on from there."""
        work, task = self._work, bringing.task + 1
        if bringing.run.target not in self._rules.changeovers:
            return work.stay(task, bringing.target).least
        stays = (
            work.stay(task, taking.source, work.shop.across_rails(bringing.hoist, taking.hoist)).least
            for taking in work.ways_for(task)
            if taking.source == bringing.target
        )
        return min(stays, default=None)

    def _places(self, berth: Berth) -> int:
        return 1 if berth.is_for_ends else self._rules.places[berth.station]

    def _by_rate(self, berths: frozenset[Berth]) -> Fraction:
        """Any weights on the berths give a bound; those by speed count a far tank for less."""
        uses = self._confined[berths]
        if len(berths) == 1:
            (berth,) = berths
            return Fraction(sum(use.times * use.turns[berth] for use in uses), self._places(berth))
        weighings = [dict.fromkeys(berths, 1)]
        weighings += [use.turns for use in uses[:_MOST_WEIGHINGS] if len(use.turns) == len(berths)]
        bounds = []
        for paces in weighings:
            weights = {berth: Fraction(1, max(1, pace)) for berth, pace in paces.items()}
            work = sum(
                use.times * min(turn * weights[berth] for berth, turn in use.turns.items()) for use in uses
            )
            bounds.append(work / sum(self._places(berth) * weight for berth, weight in weights.items()))
        return Fraction(max(bounds))

    def _by_pool(self) -> Fraction:
        work, pool = self._work, self._rules.pool
        if pool is None:
            return Fraction(0)
        total = 0
        for count, product_, tasks in zip(self._counts, work.products, work.tasks_of, strict=True):
            moves = sum(min(way.shortest for way in work.ways_for(task)) for task in tasks)
            stays = sum(self._least_stay_in(task) for task in tasks[1:])
            total += count * (pool.leads[product_] + moves + stays)
        return Fraction(total, pool.places)

    def _least_stay_in(self, task: int) -> int:
        stays = map(self._least_stay_after, self._work.ways_for(task - 1))
        return min((stay for stay in stays if stay is not None), default=0)

    def for_repeats(self, repeats: int) -> Fraction:
        """On a cycle that holds all that so many times.

        A soak cannot be split, so a far tank may set the pace.
        """
        bound = self.least_time * repeats
        for berths, uses in self._confined.items():
            if len(berths) == 1 or any(self._places(berth) > 1 for berth in berths):
                continue
            for shortest in {min(use.turns.values()) for use in uses} - {0}:
                longer = [use for use in uses if min(use.turns.values()) >= shortest > 0]
                turns = [min((use.turns[b] for use in longer if b in use.turns), default=0) for b in berths]
                soaks = repeats * sum(use.times for use in longer)
                bound = max(bound, Fraction(_time_for_whole_turns([turn for turn in turns if turn], soaks)))
        return bound


def _handling(visit: Visit) -> int:
    """For how long a hoist is at the station."""
    return visit.run.leaves if visit.is_pick_up else visit.run.duration - visit.run.arrives


def _changes(work: Work, trips: TripTables, any_hoists: bool) -> dict[int, int]:
    """For each way into a limited place: the least from the start of the lift that makes room to its end."""
    rules = work.rules
    moves = Separations(rules, ((way.run, way.hoist) for way in work.ways), trips)
    kind_of = moves.kind_of.tolist()
    example = dict(zip(kind_of, work.ways, strict=True))
    exits: dict[int, list[int]] = defaultdict(list)
    for kind, way in example.items():
        exits[way.run.source].append(kind)
    both = [
        (out, into)
        for into, way in example.items()
        if way.run.target in rules.places or rules.takes_back.get(way.run.target)
        for out in exits[way.run.target]
    ]
    offsets = moves.between(*np.array(both, dtype=np.intp).reshape(-1, 2).T).tolist()
    by_kind: dict[int, int] = {}
    for (out, into), apart in zip(both, offsets, strict=True):
        change = _change(work, example[out], example[into], None if any_hoists else apart)
        by_kind[into] = min(change, by_kind.get(into, change))
    return {number: by_kind[kind] for number, kind in enumerate(kind_of) if kind in by_kind}


def _change(work: Work, taking: Way, bringing: Way, apart: int | None) -> int:
    shop = work.shop
    offset = work.rules.change(taking.run, bringing.run, shop.across_rails(taking.hoist, bringing.hoist))
    if apart is not None and (taking.hoist == bringing.hoist or shop.travel.rail_of[taking.hoist].gap):
        offset = max(offset, apart)
    if taking.source == taking.target == bringing.source:  # A second dip is both moves at once.
        offset = min(offset, 0)
    return offset + bringing.shortest


def _confined_uses(uses: Sequence[Use]) -> dict[frozenset[Berth], list[Use]]:
    """Each single berth, bank and union of two overlapping banks, with the uses that can go nowhere else."""
    groups: dict[frozenset[Berth], list[Use]] = defaultdict(list)
    for use in uses:
        groups[frozenset(use.turns)].append(use)
    confined = {berths: own for berths, own in groups.items() if len(berths) == 1}
    banks = [berths for berths in groups if len(berths) > 1]
    for joined in {one | other for one, other in product(banks, repeat=2) if one & other}:
        confined[joined] = [use for berths, own in groups.items() if berths <= joined for use in own]
    return confined


def _time_for_whole_turns(turn_of_tank: list[int], soaks: int) -> int:
    if not turn_of_tank:
        return 0
    # Start from a time by which fewer are surely done.
    begin = max(0, ceil(soaks / sum(Fraction(1, turn) for turn in turn_of_tank)) - 1)
    ends = [((begin // turn + 1) * turn, turn) for turn in turn_of_tank]
    heapify(ends)
    for _ in range(soaks - sum(begin // turn for turn in turn_of_tank) - 1):
        end, turn = ends[0]
        heapreplace(ends, (end + turn, turn))
    return ends[0][0]
