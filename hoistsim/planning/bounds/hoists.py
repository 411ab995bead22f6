"""Bounds on a cycle from the hoists' work: each move, and the way from it to its hoist's next one.

They are on the time for the jobs of `work`, each `counts` times over.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from hoistsim.model.travel import RailTravel
from hoistsim.planning.bounds.matching import prices
from hoistsim.planning.rules.facts import Array
from hoistsim.planning.rules.separation import TripTables
from hoistsim.planning.work.tasks import Work

# Matching takes the cube of this many moves.
_MOST_MATCHED = 330


class _Crew(NamedTuple):
    """Neighbouring hoists."""

    lowest: int
    highest: int

    @property
    def size(self) -> int:
        return self.highest - self.lowest + 1

    def covers(self, other: "_Crew") -> bool:
        return self.lowest <= other.lowest and other.highest <= self.highest


def _crews(work: Work, rail: RailTravel) -> Iterator[tuple[int, _Crew]]:
    """The tasks that only this rail can do, each with the hoists that can."""
    for task in range(len(work.tasks)):
        hoists = [way.hoist for way in work.ways_for(task)]
        crew = _Crew(min(hoists), max(hoists))
        if crew.lowest in rail.hoists and crew.highest in rail.hoists:
            yield task, crew


def by_travel(work: Work, counts: Sequence[int], trips: TripTables) -> Fraction:
    """After a move a hoist goes at least to the nearest pick-up, and it comes back as far as it has gone."""
    # Moves that either of two rails can make only count here.
    moves = sum(
        counts[task.job] * min(way.shortest for way in work.ways_for(n)) for n, task in enumerate(work.tasks)
    )
    bound = Fraction(moves, work.shop.line.hoist_count)
    for rail, table in trips.items():
        for loads in _loads_by_measure(work, counts, rail, table):
            for crew in map(_Crew._make, combinations_with_replacement(rail.hoists, 2)):
                bound = max(
                    bound, Fraction(sum(load for own, load in loads.items() if crew.covers(own)), crew.size)
                )
    return bound


def _loads_by_measure(
    work: Work, counts: Sequence[int], rail: RailTravel, trips: Array
) -> list[dict[_Crew, int]]:
    """The time that each crew's own moves take, by three measures of the travel that follows them."""
    sources = sorted({way.run.source for way in work.ways if way.hoist in rail.hoists})
    if not sources:
        return []
    nearest = trips[:, sources].min(axis=1).tolist()
    # Any heights that no trip climbs faster than it takes will do; these rise from either end of the rail.
    ends = min(rail.stations, key=rail.place.__getitem__), max(rail.stations, key=rail.place.__getitem__)
    heights = [_distances(trips, end) for end in ends]
    by_measure: list[dict[_Crew, int]] = [defaultdict(int) for _ in range(1 + len(heights))]
    for task, crew in _crews(work, rail):
        runs = [way.run for way in work.ways_for(task)]
        costs = [min(run.duration + nearest[run.target] for run in runs)]
        costs += [
            min(run.duration + height[run.target] - height[run.source] for run in runs) for height in heights
        ]
        for loads, cost in zip(by_measure, costs, strict=True):
            loads[crew] += counts[work.tasks[task].job] * (
                cost + work.least_standing(task) + work.rules.margin
            )
    return by_measure


def _distances(trips: Array, end: int) -> list[int]:
    """To a station, by way of others where a measured table makes that shorter."""
    distances = trips[:, end]
    while ((shorter := (trips + distances).min(axis=1)) < distances).any():
        distances = shorter
    return list(distances.tolist())


def by_successors(work: Work, counts: Sequence[int], trips: TripTables) -> Fraction:
    """Every move has a next one on its hoist, and no two have the same: the cheapest such matching.

    A hoist that stays with a tank must wait for the soak, so it cannot just follow a part down the line.
    """
    bound = Fraction(0)
    for rail, table in trips.items():
        if table.dtype == object:
            continue
        crew_of = dict(_crews(work, rail))
        from_below = {_Crew(rail.hoists[0], crew.highest) for crew in crew_of.values()}
        from_above = {_Crew(crew.lowest, rail.hoists[-1]) for crew in crew_of.values()}
        for crew in from_below | from_above:
            tasks = [task for task, own in crew_of.items() if crew.covers(own)]
            if len(tasks) <= _MOST_MATCHED:
                times = np.array([counts[work.tasks[task].job] for task in tasks])
                total = _cheapest_round(_successor_costs(work, table, tasks), times)
                bound = max(bound, Fraction(total, crew.size))
    return bound


def _cheapest_round(costs: Array, times: Array) -> int:
    """With too many moves to match them all, the prices of one of each are still a bound."""
    if times.sum() > _MOST_MATCHED:
        return int(prices(costs) @ times)
    each = np.repeat(np.arange(len(times)), times)
    return int(prices(costs[each[:, None], each]).sum())


class _RunWithSoaks(NamedTuple):
    """A run, with the soak that it ends and the one that it begins; -1 if not in a single place."""

    source: int
    target: int
    duration: int
    ended: int
    begun: int


def _runs_with_soaks(work: Work, task: int) -> set[_RunWithSoaks]:
    def soak(own: int, station: int) -> int:
        is_single = work.rules.places.get(station) == 1
        return work.stay(own, (station,)).least - work.rules.margin if is_single else -1

    return {
        _RunWithSoaks(
            source=way.run.source,
            target=way.run.target,
            duration=way.run.duration,
            ended=-1 if work.is_first(task) else soak(task, way.run.source),
            begun=-1 if work.is_last(task) else soak(task + 1, way.run.target),
        )
        for way in work.ways_for(task)
    }


def _successor_costs(work: Work, trips: Array, tasks: list[int]) -> Array:
    """From the start of each task to that of each other, if one hoist makes them one after the other."""
    runs = [_runs_with_soaks(work, task) for task in tasks]
    source, target, duration, ended, begun = np.array([e for own in runs for e in own], dtype=np.int64).T
    costs = duration[:, None] + trips[target[:, None], source]
    empties, fills = ended >= 0, begun >= 0
    soaked = (duration + begun)[:, None]
    takes_from_the_tank_just_filled = fills[:, None] & empties & (target[:, None] == source)
    brings_to_the_tank_just_filled = fills[:, None] & fills & (target[:, None] == target)
    takes_from_the_tank_just_emptied = empties[:, None] & empties & (source[:, None] == source)
    costs = np.where(takes_from_the_tank_just_filled, np.maximum(costs, soaked), costs)
    costs = np.where(brings_to_the_tank_just_filled, np.maximum(costs, soaked - duration), costs)
    costs = np.where(takes_from_the_tank_just_emptied, np.maximum(costs, ended), costs)
    firsts = np.cumsum([0, *map(len, runs[:-1])])
    by_task = np.minimum.reduceat(np.minimum.reduceat(costs, firsts, axis=0), firsts, axis=1)
    attending = [
        min(e.duration for e in own) + work.least_standing(task)
        for task, own in zip(tasks, runs, strict=True)
    ]
    return np.asarray(np.maximum(by_task, np.array(attending)[:, None]) + work.rules.margin)
