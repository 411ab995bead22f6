"""A long cycle as a short one repeated, with each bank's tanks used in turn."""

from collections import Counter

from hoistsim.model.line import Line
from hoistsim.model.travel import Travel
from hoistsim.planning.work.cycle import (
    Bank,
    Cycle,
    Task,
    bank_of,
    cycle_of,
    jobs_of,
    mixes_per_cycle,
    shares_per_mix,
)
from hoistsim.planning.work.timetable import Placed, Timetable
from solver.problem import Solution


def folded_cycle(line: Line, travel: Travel, margin: int) -> Cycle | None:
    """The smallest share of the mix, with each bank as one place.

    None if that is no shorter, or will not repeat.
    """
    divisor = shares_per_mix(line)
    repeats = mixes_per_cycle(line) * divisor
    if repeats == 1:
        return None
    jobs = jobs_of(line, 1, divisor)
    places: dict[Task, list[Bank]] = {}
    for job, product in enumerate(jobs):
        for number, step in enumerate(line.parts[product].route):
            if not line.platforms.intersection(step.at):
                places[Task(job, number)] = [bank_of(line, step)]
    visits = Counter(bank for (bank,) in places.values())
    tanks = [tank for bank in visits for tank in bank]
    mixed = any(
        line.platforms.intersection(step.at) and not line.platforms.issuperset(step.at)
        for part in line.parts
        for step in part.route
    )
    if (
        mixed
        or len(set(tanks)) < len(tanks)
        or any(count * repeats % len(bank) for bank, count in visits.items())
    ):
        return None
    cycle = cycle_of(line, travel, margin, jobs, places)
    return None if cycle.impossible_tasks else cycle


def unroll(cycle: Cycle, ways: list[int], solution: Solution, repeats: int) -> Timetable:
    """The solution `repeats` times over, tank by tank, in the order of the unrolled cycle's tasks."""
    chosen = [cycle.ways[way] for way in ways]
    visits: Counter[Bank] = Counter()
    moves = []
    for repeat in range(repeats):
        source = 0
        for (job, step), way, start in zip(cycle.tasks, chosen, solution.starts, strict=False):
            source = source if step else way.source[0]
            target = way.target[visits[way.target] % len(way.target)]
            visits[way.target] += 1
            moves.append(
                Placed(start + repeat * solution.period, cycle.jobs[job], step, source, target, way.hoist)
            )
            source = target
    return Timetable(cycle.travel, repeats * solution.period, solution.scale, moves)
