"""Bounds from the hoists' work: each move, and the way from it to its hoist's next one."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np

from hoistsim.model.travel import RailTravel
from hoistsim.planning.rules.rail import Table
from hoistsim.planning.rules.separation import Trips
from hoistsim.planning.work.request import Request

_MOST_MATCHED = 330


def by_travel(request: Request, trips: Trips) -> Fraction:
    """After a move a hoist goes at least to the nearest pick-up, and it comes back as far as it has gone."""
    cycle, margin, bound = request.sample, request.shop.margin, Fraction(0)
    for rail, table in trips.items():
        ways = [way for way in cycle.ways if way.hoist in rail.hoists]
        if not ways:
            continue
        nearest = table[:, sorted({way.source[0] for way in ways})].min(axis=1).tolist()
        # Any heights that no trip climbs faster than it takes will do; these rise from either end of
        # the rail.
        ends = min(rail.stations, key=rail.place.__getitem__), max(rail.stations, key=rail.place.__getitem__)
        heights = [_distances(table, end) for end in ends]
        works: dict[tuple[int, int], list[int]] = {}
        for task, low, high in _confined(request, rail):
            own = [cycle.ways[way] for way in cycle.ways_of[task]]
            costs = [min(way.shortest + nearest[way.target[0]] for way in own)]
            costs += [
                min(w.shortest + height[w.target[0]] - height[w.source[0]] for w in own) for height in heights
            ]
            count, work = request.counts[cycle.tasks[task].job], works.get((low, high), [0, 0, 0])
            works[low, high] = [
                total + count * (cost + margin) for total, cost in zip(work, costs, strict=True)
            ]
        for first, last in combinations_with_replacement(rail.hoists, 2):
            within = [work for (low, high), work in works.items() if first <= low and high <= last]
            bound = max(
                bound, Fraction(max(map(sum, zip(*within, strict=True)), default=0), last - first + 1)
            )
    return bound


def _distances(trips: Table, end: int) -> list[int]:
    """To a station, by way of others where a measured table makes that shorter."""
    distances = trips[:, end]
    while ((shorter := (trips + distances).min(axis=1)) < distances).any():
        distances = shorter
    return list(distances.tolist())


def _confined(request: Request, rail: RailTravel) -> Iterator[tuple[int, int, int]]:
    """The tasks that only this rail can do, each with the lowest and highest hoist that can."""
    for task, ways in enumerate(request.sample.ways_of):
        hoists = [request.sample.ways[way].hoist for way in ways]
        if (low := min(hoists)) in rail.hoists and (high := max(hoists)) in rail.hoists:
            yield task, low, high


def by_successors(request: Request, trips: Trips) -> Fraction:
    """Every move has a next one on its hoist, and no two have the same: the cheapest such matching.

    A hoist that stays with a tank must wait for the soak, so it cannot just follow a part down the line.
    """
    bound = Fraction(0)
    for rail, table in trips.items():
        confined = list(_confined(request, rail))
        ranges = {(low, high) for _, low, high in confined}
        ends = {(rail.hoists[0], high) for _, high in ranges} | {(low, rail.hoists[-1]) for low, _ in ranges}
        for first, last in ends if table.dtype != object else ():
            tasks = [task for task, low, high in confined if first <= low and high <= last]
            crowd = last - first + 1
            if 0 < len(tasks) <= _MOST_MATCHED and crowd <= len(rail.hoists):
                counts = np.array([request.counts[request.sample.tasks[task].job] for task in tasks])
                costs = _successor_costs(request, table, tasks)
                each = np.repeat(np.arange(len(tasks)), counts if counts.sum() <= _MOST_MATCHED else 1)
                prices = _prices(costs[each[:, None], each])
                total = prices.sum() if len(each) > len(tasks) else prices @ counts
                bound = max(bound, Fraction(int(total), crowd))
    return bound


def _successor_costs(request: Request, trips: Table, tasks: list[int]) -> Table:
    cycle, line = request.sample, request.shop.line
    rows, firsts = list[tuple[int, ...]](), []
    for task in tasks:
        job, step = cycle.tasks[task]
        firsts.append(len(rows))
        for run in {cycle.ways[way].runs[0] for way in cycle.ways_of[task]}:
            singles = (
                step and line.capacities[run.source] == 1,
                not cycle.is_last(task) and line.capacities[run.target] == 1,
            )
            soaks = cycle.window(job, step)[0], cycle.window(job, step + 1)[0]
            rows.append((run.source, run.target, run.duration, *map(bool, singles), *soaks))
    source, target, duration, empties, fills, ended, begun = np.array(rows, dtype=np.int64).T
    costs = duration[:, None] + trips[target[:, None], source]
    leaves, enters = empties > 0, fills > 0
    for applies, least in (
        # The next move takes a part from the tank just filled, or brings one to it.
        (enters[:, None] & leaves & (target[:, None] == source), (duration + begun)[:, None]),
        (enters[:, None] & enters & (target[:, None] == target), (duration + begun)[:, None] - duration),
        # It takes a part from the tank just emptied.
        (leaves[:, None] & leaves & (source[:, None] == source), ended),
    ):
        costs = np.where(applies, np.maximum(costs, least), costs)
    by_task = np.minimum.reduceat(np.minimum.reduceat(costs, firsts, axis=0), firsts, axis=1)
    return np.asarray(by_task + request.shop.margin)


def _prices(costs: Table) -> Table:
    """The Hungarian method.

    No matching costs less than the sum of these prices, and the cheapest just that.
    """
    size = len(costs)
    of_row, of_column = np.zeros(size, dtype=np.int64), costs.min(axis=0)
    row_of = np.full(size, -1)
    for row in range(size):
        distance, reached_by = costs[row] - of_column, np.full(size, -1)
        is_open = np.ones(size, dtype=bool)
        while True:
            # Of equally near columns, one that is still free ends the path.
            column = int(np.where(is_open, 2 * distance + (row_of >= 0), 2**62).argmin())
            is_open[column] = False
            if (other := row_of[column]) < 0:
                break
            through = distance[column] + costs[other] - of_row[other] - of_column
            nearer = is_open & (through < distance)
            distance, reached_by = np.where(nearer, through, distance), np.where(nearer, column, reached_by)
        gain = np.where(is_open, 0, distance[column] - distance)
        of_column = of_column - gain
        of_row[row_of[row_of >= 0]] += gain[row_of >= 0]
        of_row[row] = distance[column]
        while (before := reached_by[column]) >= 0:
            row_of[column], column = row_of[before], before
        row_of[column] = row
    return np.asarray(of_row + of_column)
