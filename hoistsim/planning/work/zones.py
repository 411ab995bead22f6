"""Shares each rail among its hoists, so that a move has one hoist, or two where zones meet."""

from bisect import bisect_right
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from hoistsim.model.travel import RailTravel
from hoistsim.planning.rules.book import Rules
from hoistsim.planning.work.tasks import Places, Task


class _Errand(NamedTuple):
    """A task as it weighs on a rail: the middle of its trip, and its time there and back."""

    task: Task
    position: float
    time: int


def zones_for(
    rules: Rules,
    products: Sequence[int],
    places: Places,
    overlap: float,
    unevenness: float = 0,
    random: Random | None = None,
    counts: Sequence[int] | None = None,
) -> dict[Task, frozenset[int]]:
    """About equal work for each hoist. `overlap` and `unevenness` count moves of one part.

    `counts` says how often each job occurs.
    """
    zones: dict[Task, frozenset[int]] = {}
    for rail in rules.shop.travel.rails:
        errands = _errands(rules, rail, products, places, counts or [1] * len(products))
        total, hoists = sum(errand.time for errand in errands), len(rail.hoists)
        one_move = total * len(products) / max(1, len(errands))
        borders = sorted(
            total * border / hoists + (random.gauss(0, unevenness) * one_move if random else 0)
            for border in range(1, hoists)
        )
        done, reach = 0, overlap * one_move / 2
        for errand in sorted(errands, key=lambda errand: errand.position):
            middle = done + errand.time / 2
            near = rail.hoists[
                bisect_right(borders, middle - reach) : bisect_right(borders, middle + reach) + 1
            ]
            zones[errand.task] = zones.get(errand.task, frozenset()).union(near)
            done += errand.time
    for task in sorted(zones) if rules.attended else ():
        if (products[task.job], task.step) in rules.attended:
            zones[task] = zones[Task(task.job, task.step - 1)]
    return zones


def _errands(
    rules: Rules, rail: RailTravel, products: Sequence[int], places: Places, counts: Sequence[int]
) -> list[_Errand]:
    shop = rules.shop

    def middle_station(task: Task) -> int | None:
        own = places.get(task, [shop.stations[products[task.job]][task.step]])
        stations = [station for place in own for station in place if station in rail.stations]
        return stations[len(stations) // 2] if stations else None

    errands = []
    for job, product in enumerate(products):
        for step in range(shop.last_move(product) + 1):
            task = Task(job, step)
            source, target = middle_station(task), middle_station(task.next)
            if source is not None and target is not None:
                time = (
                    shop.run(product, step, source, target, rail.hoists[0]).duration
                    + rail.empty[target][source]
                )
                if (product, step + 1) in rules.attended:
                    time += rules.least_stay(product, step + 1)
                errands.append(
                    _Errand(task, (rail.place[source] + rail.place[target]) / 2, time * counts[job])
                )
    return errands
