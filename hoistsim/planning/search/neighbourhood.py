"""Frees the order, hoists and tanks of some moves of a schedule, and keeps the rest as they are."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from random import Random

from hoistsim.planning.rules.formulation import Formulation
from hoistsim.planning.work.cycle import Bank, Task, Workshop, cycle_of
from hoistsim.planning.work.timetable import Placed
from solver.control import Control

# A hoist may take over a move within this many of the last one that it makes.
_REACH_IN_MOVES = 2


def free_moves(
    shop: Workshop, moves: Sequence[Placed], period: int, centre: int, count: int, random: Random
) -> set[int]:
    """The moves nearest to one: along the rail, in time, in both, or within a few parts."""
    rail_of, middle = shop.travel.rail_of, moves[centre]
    rail = rail_of[middle.hoist]
    length = max(1, max(rail.place) - min(rail.place))
    jobs, job = [], -1
    for move in moves:
        job += not move.step
        jobs.append(job)
    by_way, by_time, by_job = random.choice(((1, 0, 0), (0.05, 1, 0), (1, 1, 0), (1, 0.5, 0), (1, 0, 0.3)))

    def distance(index: int) -> float:
        move = moves[index]
        way = abs(move.step - middle.step) / 20
        if rail_of[move.hoist] is rail:
            way = abs(rail.place[move.source] - rail.place[middle.source]) / length
        time = (move.start - middle.start) % period / period
        others = (jobs[index] - jobs[centre]) % (job + 1)
        return max(by_way * way, by_time * min(time, 1 - time)) + by_job * others + random.random() / 100

    return set(sorted(range(len(moves)), key=distance)[:count])


def around(
    shop: Workshop,
    control: Control,
    jobs: Sequence[int],
    banks: dict[Task, list[Bank]],
    moves: Sequence[Placed],
    period: int,
    free: set[int],
) -> Formulation:
    """`moves` are a solution's, task by task; `banks` are the places that are used in turn."""
    tasks = [
        Task(job, step) for job, product in enumerate(jobs) for step in range(len(shop.stations[product]) - 1)
    ]
    places, zones = dict(banks), dict[Task, set[int]]()
    reserved = {tank for (bank,) in banks.values() for tank in bank}
    stands: dict[int, list[int]] = defaultdict(list)
    for move in moves:
        stands[move.hoist].append(shop.travel.rail_of[move.hoist].place[move.source])
    for index, (task, move) in enumerate(zip(tasks, moves, strict=True)):
        zones[task] = _hoists_near(shop, move, stands) if index in free else {move.hoist}
        ends = [(task, move.source, index - bool(task.step))]
        if index + 1 == len(tasks) or not tasks[index + 1].step:
            ends.append((Task(task.job, task.step + 1), move.target, index))
        for place, station, other in ends:
            if place not in banks:
                stations = (
                    shop.stations[move.product][place.step] if index in free and other in free else [station]
                )
                places[place] = [(own,) for own in stations if own == station or own not in reserved]
    formulation = Formulation(cycle_of(shop, jobs, places, zones), control, exact=False)
    cycle, kept = formulation.cycle, defaultdict(list)
    for index in sorted(set(range(len(moves))) - free, key=lambda index: moves[index].start % period):
        kept[moves[index].hoist].append(index)
    for own in kept.values():
        for turn, (one, other) in enumerate(pairwise(own + own[:1]), 1):
            laps = (turn == len(own)) + moves[one].start // period - moves[other].start // period
            formulation.draft.arc(one, other, formulation.least_apart.item(one, other), laps)
    assert len(cycle.tasks) == len(moves)
    return formulation


def _hoists_near(shop: Workshop, move: Placed, stands: dict[int, list[int]]) -> set[int]:
    rail = shop.travel.rail_of[move.hoist]
    here, there = rail.place[move.source], rail.place[move.target]
    reach = _REACH_IN_MOVES * max(abs(here - there), rail.gap, 1)
    hoists = {move.hoist}
    for side, edge in ((-1, max), (1, min)):
        if (other := move.hoist + side) in rail.hoists and (
            not stands[other]
            or side * (edge(stands[other]) - edge((here, there), key=lambda at: -at)) <= reach
        ):
            hoists.add(other)
    return hoists
