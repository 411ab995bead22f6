"""Moves that come from elsewhere, as a timing."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from hoistsim.model.schedule import Move
from hoistsim.planning.work.routes import Routes
from hoistsim.planning.work.timing import Timing, empty_timing


class GivenMove(NamedTuple):
    """In ticks and by index."""

    start: int
    source: int
    target: int
    hoist: int


def timing_of_moves(routes: Routes, moves: Sequence[Move]) -> Timing:
    shop, timing, by_load = routes.work.shop, empty_timing(routes), defaultdict(list)
    index = shop.line.station_index
    for move in moves:
        start = round(move.start * shop.travel.per_second)
        by_load[move.load].append(GivenMove(start, index[move.source], index[move.target], move.hoist - 1))
    for number, job in enumerate(routes.situation.jobs):
        grant(routes, timing, number, by_load[job.name])
    return timing


def grant(routes: Routes, timing: Timing, job: int, given: Sequence[GivenMove]) -> None:
    """Gives the job these moves. If they do not fit its route, it stays out."""
    work, tasks = routes.work, routes.tasks_of(job)
    ways = [
        number
        for task, move in zip(tasks, given, strict=False)
        for number, way in zip(work.ways_of[task], work.ways_for(task), strict=True)
        if (way.run.source, way.run.target, way.hoist) == (move.source, move.target, move.hoist)
    ]
    if len(ways) == len(tasks) == len(given):
        own = routes.moves_of(job)
        timing.starts[own], timing.ways[own] = [move.start for move in given], ways
