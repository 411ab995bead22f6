"""Keeps each hoist of a plan to a stretch of its rail.

A load that is put in alone would let one hoist carry it all the way, and so block the rail for the others.
"""

from collections import Counter
from collections.abc import Sequence
from random import Random

import numpy as np

from hoistsim.model.layout import shares_a_rail
from hoistsim.planning.search.plans.routes import Routes
from hoistsim.planning.work.cycle import Task
from hoistsim.planning.work.zones import Zones, zones_for
from solver.insertion.tables import ALLOWED, FAVOURED, SHUNNED
from solver.problem import Integers

OVERLAPS = (1, 3, 0, 6)


def overlaps_for(routes: Routes) -> tuple[int | None, ...]:
    return (*OVERLAPS, None) if shares_a_rail(routes.work.shop.line) else (None,)


def favours(routes: Routes, overlap: float | None, unevenness: float = 0, seed: float = 0) -> Integers:
    """For each way. Zones overlap by so many moves of a load; with None, any hoist may go anywhere."""
    cycle, loads = routes.cycle, Counter(routes.route_of)
    if overlap is None or not shares_a_rail(cycle.shop.line):
        return np.full(len(cycle.ways), ALLOWED, dtype=np.int64)
    favour = np.full(len(cycle.ways), SHUNNED, dtype=np.int64)
    counts = [loads[route] for route in range(len(cycle.jobs))]
    for level, width in ((ALLOWED, overlap), (FAVOURED, 0)):
        zones = zones_for(cycle.shop, cycle.jobs, cycle.places, width, unevenness, Random(seed), counts)
        for task, ways in zip(cycle.tasks, cycle.ways_of, strict=True):
            distances = [min(abs(cycle.ways[way].hoist - own) for own in zones[task]) for way in ways]
            nearest = min(distances, default=0)
            favour[[way for way, far in zip(ways, distances, strict=True) if far == nearest]] = level
    return favour


def zones_of(routes: Routes, jobs: Sequence[int], favour: Integers) -> Zones:
    """The hoists that are not shunned, for a cycle of these jobs."""
    cycle = routes.cycle
    return {
        Task(index, cycle.tasks[task].step): frozenset(
            cycle.ways[way].hoist for way in cycle.ways_of[task] if favour[way] != SHUNNED
        )
        for index, job in enumerate(jobs)
        for task in routes.tasks[routes.route_of[job]]
    }
