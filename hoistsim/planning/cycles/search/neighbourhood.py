"""Frees the order, hoists and tanks of some moves of a schedule, and keeps the rest as they are."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise
from random import Random
from typing import NamedTuple

from hoistsim.planning.cycles import tuning
from hoistsim.planning.cycles.request import Request
from hoistsim.planning.cycles.search.outline import Outline
from hoistsim.planning.encode.general.cycle_form import CycleForm
from hoistsim.planning.encode.general.draft import Gap
from hoistsim.planning.work.tasks import Place, Task, Zones, work_of
from hoistsim.planning.work.timetable import Placed, Timetable
from hoistsim.planning.workshop import Workshop

# On another rail, so many steps of a route count as the length of a rail.
_STEPS_PER_RAIL = 20


class _Shape(NamedTuple):
    """How much it counts that a move is far from another: along the rail, in time, and in parts."""

    by_way: float
    by_time: float
    by_job: float


_SHAPES = (_Shape(1, 0, 0), _Shape(0.05, 1, 0), _Shape(1, 1, 0), _Shape(1, 0.5, 0), _Shape(1, 0, 0.3))


def moves_near(shop: Workshop, timetable: Timetable, centre: int, count: int, random: Random) -> set[int]:
    """So many moves that are nearest to one, in a shape that is drawn at random."""
    moves, period, rail_of = timetable.moves, timetable.period, shop.travel.rail_of
    middle, jobs, shape = moves[centre], _job_of_each(moves), random.choice(_SHAPES)
    rail = rail_of[middle.hoist]
    length = max(1, max(rail.place) - min(rail.place))

    def distance(index: int) -> float:
        move = moves[index]
        way = abs(move.step - middle.step) / _STEPS_PER_RAIL
        if rail_of[move.hoist] is rail:
            way = abs(rail.place[move.run.source] - rail.place[middle.run.source]) / length
        later = (move.start - middle.start) % period / period
        parts = (jobs[index] - jobs[centre]) % (jobs[-1] + 1)
        tie_break = random.random() / 100
        return (
            max(shape.by_way * way, shape.by_time * min(later, 1 - later)) + shape.by_job * parts + tie_break
        )

    return set(sorted(range(len(moves)), key=distance)[:count])


def form_around(request: Request, outline: Outline, timetable: Timetable, free: set[int]) -> CycleForm:
    """The `timetable` is a solution of the outline, task by task."""
    shop, moves = request.shop, timetable.moves
    tasks = [Task(job, move.step) for job, move in zip(_job_of_each(moves), moves, strict=True)]
    places = _places(shop, outline.folded_banks, tasks, moves, free)
    work = work_of(request.rules, outline.products, places, _zones(shop, tasks, moves, free))
    form = CycleForm(work, request.control, exact=False)
    _keep_order(form, timetable, free)
    return form


def _job_of_each(moves: Sequence[Placed]) -> list[int]:
    return [begun - 1 for begun in accumulate(int(not move.step) for move in moves)]


def _places(
    shop: Workshop, banks: dict[Task, list[Place]], tasks: list[Task], moves: Sequence[Placed], free: set[int]
) -> dict[Task, list[Place]]:
    """A part may take another tank if the moves that bring and take it are both free."""
    reserved = {tank for (bank,) in banks.values() for tank in bank}

    def choices(move: Placed, step: int, station: int, is_free: bool) -> list[Place]:
        stations = shop.stations[move.product][step] if is_free else [station]
        return [(own,) for own in stations if own == station or own not in reserved]

    places = {}
    for index, (task, move) in enumerate(zip(tasks, moves, strict=True)):
        is_brought_freely = not task.step or index - 1 in free
        places[task] = choices(move, task.step, move.run.source, index in free and is_brought_freely)
        if task.step == shop.last_move(move.product):
            places[task.next] = choices(move, task.step + 1, move.run.target, index in free)
    return places | banks


def _zones(shop: Workshop, tasks: list[Task], moves: Sequence[Placed], free: set[int]) -> Zones:
    pick_ups: dict[int, list[int]] = defaultdict(list)
    for move in moves:
        pick_ups[move.hoist].append(shop.travel.rail_of[move.hoist].place[move.run.source])
    return {
        task: _hoists_near(shop, move, pick_ups) if index in free else {move.hoist}
        for index, (task, move) in enumerate(zip(tasks, moves, strict=True))
    }


def _hoists_near(shop: Workshop, move: Placed, pick_ups: dict[int, list[int]]) -> set[int]:
    """Its own, and each neighbour that is idle or already comes near."""
    rail = shop.travel.rail_of[move.hoist]
    low, high = sorted((rail.place[move.run.source], rail.place[move.run.target]))
    reach = tuning.REACH_IN_MOVES * max(high - low, rail.gap, 1)
    below, above = move.hoist - 1, move.hoist + 1
    hoists = {move.hoist}
    if below in rail.hoists and low - max(pick_ups[below], default=low) <= reach:
        hoists.add(below)
    if above in rail.hoists and min(pick_ups[above], default=high) - high <= reach:
        hoists.add(above)
    return hoists


def _keep_order(form: CycleForm, timetable: Timetable, free: set[int]) -> None:
    """Each hoist makes the moves that are not free in the order that it did."""
    moves, period = timetable.moves, timetable.period
    by_hoist = defaultdict(list)
    for index in sorted(set(range(len(moves))) - free, key=lambda index: moves[index].start % period):
        by_hoist[moves[index].hoist].append(index)
    for own in by_hoist.values():
        for one, other in pairwise(own + own[:1]):
            laps = (other == own[0]) + moves[one].start // period - moves[other].start // period
            form.draft.arc(Gap(one, other, form.least_apart.item(one, other)), laps)
