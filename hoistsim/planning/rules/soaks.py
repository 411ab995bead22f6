"""Soak windows, with a shuttle's crossing and the order in which parts leave a queue."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from operator import sub

from hoistsim.planning.rules.draft import Draft
from hoistsim.planning.rules.kept import Kept
from hoistsim.planning.work.cycle import Task, Workshop
from hoistsim.planning.work.timetable import Placed, Timetable
from solver.problem import ALWAYS


def add(draft: Draft) -> dict[int, int]:
    """Returns, for each task that brings a part to a soak, the least time until the next task."""
    cycle, options, shortest_stays = draft.cycle, draft.way_options, {}
    shop, in_a_cycle = cycle.shop, draft.origin is None
    for task, (job, step) in enumerate(cycle.tasks):
        if cycle.is_first(task):
            continue
        low, high = cycle.window(job, step)
        ways = [(options[way], cycle.ways[way]) for way in cycle.ways_of[task - 1]]
        shortest = [(option, way.longest + low + shop.margin) for option, way in ways]
        draft.arc_by_option(task - 1, task, shortest)
        shortest_stays[task - 1] = min(weight for _, weight in shortest)
        if high is not None:
            draft.arc_by_option(task, task - 1, [(o, shop.margin - way.shortest - high) for o, way in ways])
        for place, option in draft.place_options[Task(job, step)].items():
            if place[0] in shop.line.queues and in_a_cycle:
                # Waiting a further cycle in a queue gains nothing.
                draft.arc(task, task - 1, -max(weight for _, weight in shortest), 1, (option, ALWAYS))
            elif place[0] in shop.travel.crossing:
                _add_crossing(draft, task, place[0])
    if shop.margin and in_a_cycle and not draft.exact:
        _keep_clear_of_minimums(draft)
    return shortest_stays


def _add_crossing(draft: Draft, task: int, shuttle: int) -> None:
    cycle, (job, step) = draft.cycle, draft.cycle.tasks[task]
    for into, out in product(cycle.ways_of[task - 1], cycle.ways_of[task]):
        bringing, taking = cycle.ways[into], cycle.ways[out]
        if shuttle in bringing.target and shuttle in taking.source:
            stay = cycle.shop.least_stay(cycle.jobs[job], step, shuttle, bringing.hoist, taking.hoist)
            if stay > cycle.window(job, step)[0]:
                guards = draft.way_options[into], draft.way_options[out]
                draft.arc(task - 1, task, bringing.longest + stay + cycle.shop.margin, 0, guards)


def _keep_clear_of_minimums(draft: Draft) -> None:
    """Enough for `queues_keep_the_margin`, but more than it needs: no move is near the end of a minimum."""
    cycle, margin = draft.cycle, draft.cycle.shop.margin
    alike: dict[tuple[int, int], list[int]] = defaultdict(list)
    for task, (job, step) in enumerate(cycle.tasks):
        if step and cycle.window(job, step)[0]:
            alike[cycle.jobs[job], step].append(task)
    for tasks in alike.values():
        for task in tasks:
            low = cycle.window(*cycle.tasks[task])[0]
            for into in cycle.ways_of[task - 1]:
                way = cycle.ways[into]
                for other in tasks if way.target[0] in cycle.shop.line.queues else ():
                    if (option := draft.place_options[cycle.tasks[other]].get(way.target)) is not None:
                        after, before = way.longest + low + margin, margin - way.shortest - low
                        draft.either(
                            (task - 1, other, after),
                            (other, task - 1, before),
                            (draft.way_options[into], option),
                        )


def keep(kept: Kept) -> None:
    shop = kept.shop
    for index, (_, part, step, station, _, hoist, _) in enumerate(kept.moves):
        if step:
            low, high = shop.windows[part][step]
            stay = shop.least_stay(part, step, station, kept.moves[index - 1].hoist, hoist)
            delay, label = kept.runs[index - 1].duration, "min_soak" if stay == low else "crossing"
            kept.arc(index - 1, index, delay + stay + shop.margin, 0, label)
            if high is not None:
                kept.arc(index, index - 1, shop.margin - delay - high, 0, "max_soak")


def keep_clear_of_minimums(kept: Kept) -> None:
    shop = kept.shop
    for (part, step, _), leaving in _queues(shop, kept.moves).items():
        for index, other in product(leaving, repeat=2):
            ready = kept.runs[index - 1].duration + shop.windows[part][step][0]
            laps = kept.laps_between(index - 1, other, ready, -ready)
            kept.arc(index - 1, other, ready + shop.margin, laps, "min_soak")
            kept.arc(other, index - 1, shop.margin - ready, 1 - laps, "not_ready")


def queues_keep_the_margin(shop: Workshop, timetable: Timetable) -> bool:
    """A part leaves a queue with the first move after its minimum, which may be sooner than was meant."""
    moves, period, scale = timetable.moves, timetable.period, timetable.scale
    for (part, step, _), leaving in _queues(shop, moves).items() if shop.margin else ():
        low = shop.windows[part][step][0]
        bringing = [moves[index - 1] for index in leaving]
        ready = sorted((m.start + (shop.run(*m[1:6]).duration + low) * scale) % period for m in bringing)
        starts = sorted(moves[index].start % period for index in leaving)
        starts += [start + period for start in starts]
        spares = (min(map(sub, starts[first:], ready)) for first in range(len(ready) + 1))
        if next(spare for spare in spares if spare >= 0) < shop.margin * scale:
            return False
    return True


def _queues(shop: Workshop, moves: Sequence[Placed]) -> dict[tuple[int, int, int], list[int]]:
    """By product, step and station, the moves that take parts with a minimum soak out of a queue."""
    queues = defaultdict(list)
    for index, move in enumerate(moves):
        if move.step and move.source in shop.line.queues and shop.windows[move.product][move.step][0]:
            queues[move.product, move.step, move.source].append(index)
    return queues
