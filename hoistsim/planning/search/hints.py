"""Where the compiled search starts. A hint only steers it; it need not be a schedule."""

from bisect import bisect_left
from collections import defaultdict

from hoistsim.planning.rules.formulation import Formulation
from hoistsim.planning.work.cycle import Task, tanks_in_turn
from hoistsim.planning.work.timetable import Placed, Timetable
from solver.problem import Solution


def first_guess(formulation: Formulation) -> Solution | None:
    """Tanks in turn, and each hoist with an equal share of the moves along the rail."""
    cycle = formulation.cycle
    if len(cycle.ways) == len(cycle.tasks):
        return None
    place, hoists, turn = cycle.travel.place, cycle.line.hoist.count, tanks_in_turn(cycle.line, cycle.jobs)
    middles = [
        place[cycle.ways[ways[0]].source[0]] + place[cycle.ways[ways[0]].target[0]] for ways in cycle.ways_of
    ]
    ranked, chosen = sorted(middles), []
    for (job, step), ways, middle in zip(cycle.tasks, cycle.ways_of, middles, strict=True):
        hoist = bisect_left(ranked, middle) * hoists // len(ranked)
        source, target = (turn.get(Task(job, step + later), []) for later in (0, 1))
        misfits = [
            (
                cycle.ways[way].source not in source,
                cycle.ways[way].target not in target,
                abs(cycle.ways[way].hoist - hoist),
                way,
            )
            for way in ways
        ]
        chosen.append(min(misfits)[-1])
    return Solution(1, 1, [], formulation.options_for(chosen))


def guess_from(formulation: Formulation, timetable: Timetable) -> Solution:
    """The choices and times of a schedule, each job following one part through the line."""
    cycle, period, scale = formulation.cycle, timetable.period, timetable.scale
    unused: dict[tuple[int, int], list[Placed]] = defaultdict(list)
    for move in timetable.moves:
        unused[move.product, move.step].append(move)
    starts: list[int] = []
    chosen: list[int] = []
    ready, station = 0, -1
    for (job, step), ways in zip(cycle.tasks, cycle.ways_of, strict=True):
        ready = ready + cycle.window(job, step)[0] * scale if step else 0
        candidates = unused[cycle.jobs[job], step]
        *_, wait, move = min(
            (step > 0 and move.source != station, (move.start - ready) % period, move) for move in candidates
        )
        candidates.remove(move)
        wanted = ((move.source,), (move.target,), move.hoist)
        chosen.append(
            max(ways, key=lambda way: sum(a == b for a, b in zip(cycle.ways[way][1:4], wanted, strict=True)))
        )
        starts.append(ready + wait)
        ready, station = starts[-1] + cycle.ways[chosen[-1]].longest * scale, move.target
    return Solution(period, scale, starts, formulation.options_for(chosen))
