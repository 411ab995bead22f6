"""Where the compiled search starts. A hint only steers it; it need not be a schedule."""

from collections import defaultdict

from hoistsim.planning.rules.formulation import Formulation
from hoistsim.planning.work.cycle import Task, tanks_in_turn
from hoistsim.planning.work.timetable import Placed, Timetable
from hoistsim.planning.work.zones import zones_for
from solver.problem import Solution


def first_guess(formulation: Formulation) -> Solution | None:
    """Tanks in turn, and each hoist with an equal share of the work along its rail."""
    cycle = formulation.cycle
    if len(cycle.ways) == len(cycle.tasks):
        return None
    turn, zones = (
        tanks_in_turn(cycle.shop.line, cycle.jobs),
        zones_for(cycle.shop, cycle.jobs, cycle.places, 0),
    )
    chosen = []
    for task, ways in zip(cycle.tasks, cycle.ways_of, strict=True):
        source, target = (turn.get(Task(task.job, task.step + later), []) for later in (0, 1))
        misfits = [
            (
                way.source not in source,
                way.target not in target,
                min(abs(way.hoist - own) for own in zones[task]),
                index,
            )
            for index, way in zip(ways, cycle.ways[ways.start : ways.stop], strict=True)
        ]
        chosen.append(min(misfits)[-1])
    return Solution(1, 1, [], formulation.options_for(chosen))


def in_job_order(timetable: Timetable, jobs: list[int] | None = None) -> list[list[Placed]]:
    """Each part's moves, shifted so that all enter within a cycle of the first, in order or as in `jobs`."""
    parts: list[list[Placed]] = []
    for move in timetable.moves:
        if not move.step:
            parts.append([])
        parts[-1].append(move)
    zero = next(own[0].start for own in parts if jobs is None or own[0].product == jobs[0])
    shifts = [(own[0].start - zero) % timetable.period - own[0].start for own in parts]
    parts = sorted(
        [Placed(move.start + shift, *move[1:]) for move in own]
        for own, shift in zip(parts, shifts, strict=True)
    )
    if jobs is None:
        return parts
    by_product = defaultdict(list)
    for own in reversed(parts):
        by_product[own[0].product].append(own)
    return [by_product[product].pop() for product in jobs]


def guess_from(formulation: Formulation, moves: list[Placed], period: int, scale: int) -> Solution:
    """The choices and times of a schedule whose `moves` are in the order of the formulation's tasks."""
    cycle, chosen = formulation.cycle, []
    for move, ways in zip(moves, cycle.ways_of, strict=True):
        fits = (
            ((move.source in way.source) + (move.target in way.target), -abs(way.hoist - move.hoist), index)
            for index, way in zip(ways, cycle.ways[ways.start : ways.stop], strict=True)
        )
        chosen.append(max(fits)[-1] if len(ways) > 1 else ways[0])
    return Solution(period, scale, [move.start for move in moves], formulation.options_for(chosen))
