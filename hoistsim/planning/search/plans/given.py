"""Plans that come from elsewhere: the rest of an earlier plan, and the best cycle, filled and drained."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import gcd
from time import monotonic

from hoistsim.model.errors import InputError
from hoistsim.model.schedule import Move
from hoistsim.planning.search.hints import in_job_order
from hoistsim.planning.search.planner import find
from hoistsim.planning.search.plans.inserter import Timing, empty_timing
from hoistsim.planning.search.plans.routes import Routes
from hoistsim.planning.search.plans.standing import Standing
from hoistsim.planning.work.request import request_for
from hoistsim.planning.work.timetable import Placed
from solver.control import Control
from solver.problem import TooLarge

_MOST_IN_MIX = 12
_LEAST_MIXES = 2


def _put(routes: Routes, timing: Timing, job: int, moves: Sequence[tuple[int, int, int, int]]) -> None:
    """Moves are (start, source, target, hoist). A job that they do not fit stays out."""
    cycle, tasks = routes.cycle, routes.tasks[routes.route_of[job]]
    ways = [
        way
        for task, (_, *wanted) in zip(tasks, moves, strict=False)
        for way in cycle.ways_of[task]
        if [*cycle.ways[way].runs[0][:2], cycle.ways[way].hoist] == wanted
    ]
    if len(ways) == len(tasks) == len(moves):
        own = routes.moves_of(job)
        timing.starts[own], timing.ways[own] = [move[0] for move in moves], ways


def rest_of(routes: Routes, later: Sequence[Move]) -> Timing:
    shop, timing, by_load = routes.work.shop, empty_timing(routes), defaultdict(list)
    for move in later:
        ends = shop.line.station_index[move.source], shop.line.station_index[move.target]
        by_load[move.load].append((round(move.start * shop.travel.per_second), *ends, move.hoist - 1))
    for index, job in enumerate(routes.work.jobs):
        _put(routes, timing, index, by_load[job.name])
    return timing


def mix_of(standing: Standing) -> dict[int, int] | None:
    """The parts of each product in the mix that the list repeats, if it does."""
    work = standing.work
    counts = Counter(job.product for job in work.jobs)
    if work.running or work.outages or work.made or standing.routes.cycle.impossible_tasks:
        return None
    for unit in (gcd(*counts.values()), min(counts.values())):
        mix = {product: round(count / unit) for product, count in sorted(counts.items())}
        if unit >= _LEAST_MIXES and sum(mix.values()) <= _MOST_IN_MIX:
            return mix
    return None


def from_cycle(standing: Standing, mix: dict[int, int], seconds: float, workers: int) -> Iterator[Timing]:
    """The best cycle that is found in so many seconds, begun with each of its parts."""
    work, shop, products = standing.work, standing.work.shop, list(mix)
    control = Control(
        min(standing.control.deadline, monotonic() + seconds), on_compile=standing.control.on_compile
    )
    deadline = control.deadline
    try:
        line = replace(
            shop.line, parts=tuple(replace(shop.line.parts[p], count=count) for p, count in mix.items())
        )
        leader = find(request_for(line, shop.travel.seconds(shop.margin), control, workers)).leader
    except (InputError, TooLarge):
        return
    standing.control.interrupted |= control.interrupted
    standing.control.deadline += control.deadline - deadline if control.deadline > deadline else 0
    if leader is None or leader.found is None:
        return
    timetable = leader.found.timetable
    parts, per_second = in_job_order(timetable), timetable.scale * timetable.travel.per_second
    for first in range(len(parts)):
        timing, left = empty_timing(standing.routes), defaultdict(list)
        for index in sorted(
            work.waiting, key=lambda job: (standing.due[job], work.jobs[job].release, job), reverse=True
        ):
            left[work.jobs[index].product].append(index)
        taken: list[tuple[int, list[Placed], int]] = []
        turn = first
        while any(left.values()):
            laps, own = turn // len(parts), parts[turn % len(parts)]
            if waiting := left[products[own[0].product]]:
                taken.append((waiting.pop(), own, laps * timetable.period))
            turn += 1

        def ticks(time: int) -> int:
            return -(-time * shop.travel.per_second // per_second)

        delay = max(work.jobs[job].release - ticks(own[0].start + shift) for job, own, shift in taken)
        for job, own, shift in taken:
            _put(standing.routes, timing, job, [(ticks(m.start + shift) + delay, *m[3:6]) for m in own])
        yield timing
