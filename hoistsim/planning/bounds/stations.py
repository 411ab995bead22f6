"""Bounds from the room in tanks, shuttles and loading places, and from the carriers."""

from collections import defaultdict
from fractions import Fraction
from heapq import heapify, heapreplace
from itertools import product
from math import ceil
from typing import NamedTuple

import numpy as np

from hoistsim.planning.rules.separation import Kinds, Trips
from hoistsim.planning.work.cycle import change_time
from hoistsim.planning.work.request import Request


class Soak(NamedTuple):
    """How often a share has it, and for each place: the least time from that place's last emptying to
    this one.
    """

    times: int
    turns: dict[int, int]


class Stations:
    """With `any_hoists`, the bounds hold however many hoists the rails are given."""

    def __init__(self, request: Request, trips: Trips, any_hoists: bool = False) -> None:
        self._request, self._capacities = request, request.shop.line.capacities
        self._any_hoists = any_hoists
        # By station: the least from the start of the lift that makes room to the end of the next lowering.
        self.change_times: dict[int, int] = {}
        groups: dict[frozenset[int], list[Soak]] = defaultdict(list)
        self.soaks = self._soaks(trips)
        for soak in self.soaks:
            groups[frozenset(soak.turns)].append(soak)
        # Each group of tanks must fit all soaks that can go nowhere else.
        banks = [group for group in groups if len(group) > 1]
        joined = {one | other for one, other in product(banks, repeat=2) if one & other}
        self._confined = {tanks: own for tanks, own in groups.items() if len(tanks) == 1} | {
            tanks: [soak for group, own in groups.items() if group <= tanks for soak in own]
            for tanks in joined
        }
        self.limits = {tanks: self._by_rate(tanks, soaks) for tanks, soaks in self._confined.items()}
        self.carriers = self._by_carriers()
        self.per_share = max([self.carriers, *self.limits.values()])

    def _soaks(self, trips: Trips) -> list[Soak]:
        request = self._request
        cycle, shop, line = request.sample, request.shop, request.shop.line
        kinds = Kinds(shop.travel, trips, ((way.runs[0], way.hoist) for way in cycle.ways))
        kind_of = kinds.of.tolist()
        examples = dict(zip(kind_of, cycle.ways, strict=True))
        returning = {
            line.station_index[name] for name, takes_back in line.loading_places.items() if takes_back
        }
        exits: dict[int, set[int]] = defaultdict(set)
        entries: dict[int, set[int]] = defaultdict(set)
        for kind, way in zip(kind_of, cycle.ways, strict=True):
            exits[way.source[0]].add(kind)
            entries[way.target[0]].add(kind)
        limited = [s for s in entries if self._capacities[s] is not None or s in returning]
        both = [pair for station in limited for pair in product(exits[station], entries[station])]
        apart = kinds.apart(*np.array(both, dtype=np.intp).reshape(-1, 2).T).tolist()
        # For each kind: from the start of the lift that makes room to the end of its lowering.
        changes: dict[int, int] = {}
        for (out, into), offset in zip(both, apart, strict=True):
            taking, bringing = examples[out], examples[into]
            need = change_time(
                shop, taking.source[0], taking.runs[0], taking.hoist, bringing.runs[0], bringing.hoist
            )
            if not self._any_hoists and (
                taking.hoist == bringing.hoist or shop.travel.rail_of[taking.hoist].gap
            ):
                need = max(need, offset + shop.margin)
            need = min(need, 0) if taking.source == taking.target == bringing.source else need
            changes[into] = min(changes.get(into, need + bringing.shortest), need + bringing.shortest)
        for into, least in changes.items():
            station = examples[into].target[0]
            self.change_times[station] = min(least, self.change_times.get(station, least))
        soaks = []
        for task, (job, step) in enumerate(cycle.tasks):
            stations, turns = shop.stations[job][step], dict[int, int]()
            if step and all(self._capacities[station] for station in stations):
                for index in cycle.ways_of[task - 1]:
                    way, change = cycle.ways[index], changes.get(kind_of[index])
                    if (
                        change is not None
                        and (stay := self._least_stay(task, way.target[0], way.hoist)) is not None
                    ):
                        turns[way.target[0]] = min(turns.get(way.target[0], change + stay), change + stay)
            elif not step and all(line.stations[s].name in line.loading_places for s in stations):
                # Its carriers are kept apart from parts that wait there mid-route, under a key of their own.
                for station in stations:
                    swap = self.change_times.get(station, 0) if station in returning else 0
                    turns[~station] = swap + cycle.window(job, 0)[0] + shop.margin
            if turns:
                soaks.append(Soak(request.counts[job], turns))
        return soaks

    def _least_stay(self, task: int, station: int, bringing: int) -> int | None:
        cycle, shop = self._request.sample, self._request.shop
        job, step = cycle.tasks[task]
        if station not in shop.travel.crossing:
            return shop.windows[job][step][0] + shop.margin
        takers = [cycle.ways[way].hoist for way in cycle.ways_of[task] if station in cycle.ways[way].source]
        return min(
            (shop.least_stay(job, step, station, bringing, hoist) + shop.margin for hoist in takers),
            default=None,
        )

    def _places(self, tank: int) -> int:
        return 1 if tank < 0 else self._capacities[tank] or 1

    def _by_rate(self, tanks: frozenset[int], soaks: list[Soak]) -> Fraction:
        """Any weights on the tanks give a bound; those by speed count a far tank for less."""
        if len(tanks) == 1:
            (tank,) = tanks
            return Fraction(sum(soak.times * soak.turns[tank] for soak in soaks), self._places(tank))
        bounds = []
        for paces in [
            dict.fromkeys(tanks, 1),
            *(soak.turns for soak in soaks[:6] if len(soak.turns) == len(tanks)),
        ]:
            weights = {tank: Fraction(1, max(1, pace)) for tank, pace in paces.items()}
            work = sum(s.times * min(turn * weights[tank] for tank, turn in s.turns.items()) for s in soaks)
            bounds.append(work / sum(self._places(tank) * weight for tank, weight in weights.items()))
        return Fraction(max(bounds))

    def _by_carriers(self) -> Fraction:
        request, cycle = self._request, self._request.sample
        if request.shop.line.carriers is None:
            return Fraction(0)
        total = 0
        for task, ((job, step), ways) in enumerate(zip(cycle.tasks, cycle.ways_of, strict=True)):
            time = min(cycle.ways[way].shortest for way in ways)
            coming = (cycle.ways[way] for way in cycle.ways_of[task - 1]) if step else ()
            stays = [self._least_stay(task, way.target[0], way.hoist) for way in coming]
            stay = min(
                (stay - request.shop.margin for stay in stays if stay is not None),
                default=cycle.window(job, step)[0],
            )
            total += request.counts[job] * (time + stay)
        return Fraction(total, request.shop.line.carriers)

    def for_size(self, size: int) -> Fraction:
        """On the whole cycle. A soak cannot be split between tanks, so a far tank may set the pace."""
        bound = self.per_share * size
        for tanks, soaks in self._confined.items():
            if len(tanks) > 1 and all(self._places(tank) == 1 for tank in tanks):
                quickest = {tank: min(s.turns[tank] for s in soaks if tank in s.turns) for tank in tanks}
                for shortest in {min(soak.turns.values()) for soak in soaks}:
                    longer = [soak for soak in soaks if min(soak.turns.values()) >= shortest]
                    turns = [min((s.turns[t] for s in longer if t in s.turns), default=0) for t in quickest]
                    whole = _time_for_whole_turns(
                        [turn for turn in turns if turn > 0], size * sum(s.times for s in longer)
                    )
                    bound = max(bound, Fraction(whole)) if shortest > 0 else bound
        return bound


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
