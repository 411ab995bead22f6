"""`Window` facts, as arcs between the moves of one job."""

from collections import defaultdict
from collections.abc import Container
from itertools import product

from hoistsim.planning.encode.general.draft import Draft, Gap
from hoistsim.planning.work.tasks import Way, Work
from solver.problem import ALWAYS


def earliest_next_start(work: Work, way: Way, across_rails: bool = False) -> int:
    """From the start of a way to that of its job's next move."""
    return way.longest + work.stay(way.task + 1, way.target, across_rails).least


def latest_next_start(work: Work, way: Way) -> int | None:
    most = work.stay(way.task + 1, way.target).most
    return None if most is None else way.shortest + most


def add_windows(draft: Draft, without_maximum: Container[int] = ()) -> dict[int, int]:
    """Returns, for each task that brings a part to a soak, the least time until the next task."""
    work, shortest_stays = draft.work, {}
    for task in work.soaks:
        bringing = [(draft.way_options[way], work.ways[way]) for way in work.ways_of[task - 1]]
        earliest = [(option, earliest_next_start(work, way)) for option, way in bringing]
        draft.arc_by_option(task - 1, task, earliest)
        shortest_stays[task - 1] = min(time for _, time in earliest)
        if task not in without_maximum:
            _add_maximum(draft, task, [(option, latest_next_start(work, way)) for option, way in bringing])
        if len(work.shop.travel.rails) > 1:
            _add_windows_across_rails(draft, task)
    return shortest_stays


def _add_maximum(draft: Draft, task: int, latest: list[tuple[int, int | None]]) -> None:
    weights = [(option, -time) for option, time in latest if time is not None]
    if len(weights) == len(latest):
        draft.arc_by_option(task, task - 1, weights)
    else:
        for option, weight in weights:
            draft.arc(Gap(task, task - 1, weight), when=(option, ALWAYS))


def _add_windows_across_rails(draft: Draft, task: int) -> None:
    work, options = draft.work, draft.way_options
    for into, out in product(work.ways_of[task - 1], work.ways_of[task]):
        bringing, taking = work.ways[into], work.ways[out]
        if bringing.target == taking.source and work.shop.across_rails(bringing.hoist, taking.hoist):
            earliest = earliest_next_start(work, bringing, across_rails=True)
            if earliest > earliest_next_start(work, bringing):
                draft.arc(Gap(task - 1, task, earliest), when=(options[into], options[out]))


def limit_waits_in_queues(draft: Draft) -> None:
    """On a platform or in a large tank, waiting a further cycle gains nothing."""
    work, queues = draft.work, draft.work.shop.line.queues
    for task in work.soaks:
        for place, option in draft.place_options[work.tasks[task]].items():
            if place[0] in queues:
                ready = max(earliest_next_start(work, way) for way in work.ways_for(task - 1))
                draft.arc(Gap(task, task - 1, -ready), laps=1, when=(option, ALWAYS))
    if work.rules.margin and not draft.exact:
        _keep_clear_of_minimums(draft)


def _keep_clear_of_minimums(draft: Draft) -> None:
    """Enough for `queues_keep_the_margin`, but more than it needs: no move is near the end of a minimum."""
    work, margin = draft.work, draft.rules.margin
    alike: dict[tuple[int, int], list[int]] = defaultdict(list)
    for task in work.soaks:
        if work.least_stay(task) > margin:
            alike[work.product_and_step(task)].append(task)
    for tasks in alike.values():
        for task, other in product(tasks, repeat=2):
            for into in work.ways_of[task - 1]:
                way = work.ways[into]
                is_there_too = draft.place_options[work.tasks[other]].get(way.target)
                if way.target[0] in work.shop.line.queues and is_there_too is not None:
                    ready = earliest_next_start(work, way) - margin
                    is_after, is_before = (
                        Gap(task - 1, other, ready + margin),
                        Gap(other, task - 1, margin - ready),
                    )
                    draft.either(is_after, is_before, when=(draft.way_options[into], is_there_too))
