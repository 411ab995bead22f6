"""Shares each rail among its hoists, so that a move has one hoist, or two where zones meet."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from random import Random

from hoistsim.planning.work.cycle import Bank, Task, Workshop

Zones = dict[Task, frozenset[int]]


def zones_for(
    shop: Workshop,
    jobs: Sequence[int],
    places: Mapping[Task, list[Bank]],
    overlap: float,
    unevenness: float = 0,
    random: Random | None = None,
    counts: Sequence[int] | None = None,
) -> Zones:
    """About equal work for each hoist. `overlap` and `unevenness` count moves of one part."""
    counts = counts or [1] * len(jobs)
    zones: Zones = {}
    for rail in shop.travel.rails:
        moves: dict[Task, tuple[float, int]] = {}
        for job, product in enumerate(jobs):
            for step in range(len(shop.stations[product]) - 1):
                sources, targets = (
                    [
                        s
                        for place in places.get(Task(job, step + end), [shop.stations[product][step + end]])
                        for s in place
                        if s in rail.stations
                    ]
                    for end in (0, 1)
                )
                if sources and targets:
                    source, target = sources[len(sources) // 2], targets[len(targets) // 2]
                    work = (
                        shop.run(product, step, source, target, rail.hoists[0]).duration
                        + rail.empty[target][source]
                    )
                    moves[Task(job, step)] = (rail.place[source] + rail.place[target]) / 2, work * counts[job]
        total, count = sum(work for _, work in moves.values()), len(rail.hoists)
        one_move = total * len(jobs) / max(1, len(moves))
        cuts = sorted(
            total * n / count + (random.gauss(0, unevenness) * one_move if random else 0)
            for n in range(1, count)
        )
        done = 0
        for task, (_, work) in sorted(moves.items(), key=lambda item: item[1][0]):
            low, high = (
                bisect_right(cuts, done + work / 2 + side * overlap * one_move / 2) for side in (-1, 1)
            )
            zones[task] = zones.get(task, frozenset()) | frozenset(rail.hoists[low : high + 1])
            done += work
    return zones
