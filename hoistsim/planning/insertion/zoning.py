"""Keeps each hoist of a plan to a stretch of its rail.

A load that is put in alone would let one hoist carry it all the way, and so block the rail for the others.
"""

from collections.abc import Sequence
from random import Random

import numpy as np

from hoistsim.planning.insertion import tuning
from hoistsim.planning.work.routes import Routes
from hoistsim.planning.work.tasks import Task, Zones
from hoistsim.planning.work.zones import zones_for
from solver.insertion.tables import ALLOWED, FAVOURED, SHUNNED
from solver.problem import Integers


def overlaps_for(routes: Routes) -> tuple[int | None, ...]:
    return (*tuning.OVERLAPS, None) if routes.work.rules.clearances else (None,)


def favours(routes: Routes, overlap: float | None, unevenness: float = 0, seed: float = 0) -> Integers:
    """How welcome each way is.

    Zones overlap by so many moves of a load; with None, a hoist may go anywhere.
    """
    work = routes.work
    if overlap is None or not work.rules.clearances:
        return np.full(len(work.ways), ALLOWED, dtype=np.int64)
    favour = np.full(len(work.ways), SHUNNED, dtype=np.int64)
    for level, width in ((ALLOWED, overlap), (FAVOURED, 0)):
        zones = zones_for(
            work.rules, work.products, work.places, width, unevenness, Random(seed), routes.load_counts
        )
        for task, ways in zip(work.tasks, work.ways_of, strict=True):
            distances = {way: min(abs(work.ways[way].hoist - own) for own in zones[task]) for way in ways}
            nearest = min(distances.values(), default=0)
            favour[[way for way, distance in distances.items() if distance == nearest]] = level
    return favour


def zones_of(routes: Routes, jobs: Sequence[int], favour: Integers) -> Zones:
    """The hoists that are not shunned, for the work of just these jobs."""
    work = routes.work
    return {
        Task(index, work.tasks[task].step): {
            work.ways[way].hoist for way in work.ways_of[task] if favour[way] != SHUNNED
        }
        for index, job in enumerate(jobs)
        for task in routes.tasks_of(job)
    }
