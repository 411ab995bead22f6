"""Tie the unknowns to a given timetable. A model that rejects a valid one has proved nothing about it."""

from collections.abc import Sequence
from fractions import Fraction

from hoistsim.model.schedule import Move, Plan, Schedule
from hoistsim.second_opinion.rules import Work
from hoistsim.second_opinion.terms import Formula, Formulas, Term, all_of, any_of, unknown_number
from hoistsim.second_opinion.timeline import Cycle, Once, Timeline
from hoistsim.second_opinion.work import Task, is_made_so

# As in the replay, since files round their times.
_TOLERANCE = Fraction(1, 10**6)


def the_cycle_is(work: Work[Cycle], schedule: Schedule) -> Formulas:
    """Read from any of its moves. No hoist makes two moves at once, so each task takes a different one."""
    period, origin = work.timeline.period, unknown_number("origin")
    yield _is_near(period, schedule.cycle_time)
    yield all_of(origin >= -_TOLERANCE, origin <= period)
    for task in work.tasks:
        moves = [m for m in schedule.moves if m.part == task.part.name and m.step in (None, task.step)]
        yield any_of(_is_one_of(work, task, origin + task.start - lap * period, moves) for lap in (0, 1))


def the_plan_is(work: Work[Once], plan: Plan) -> Formulas:
    for job in work.jobs:
        moves = [move for move in plan.moves if job.load and move.load == job.load.load]
        yield len(moves) == len(job.tasks)
        for task, move in zip(job.tasks, moves, strict=False):
            yield _is_one_of(work, task, task.start, [move])


def _is_one_of(work: Work[Timeline], task: Task, start: Term, moves: Sequence[Move]) -> Formula:
    return any_of(
        all_of(is_chosen, _is_near(start, move.start))
        for move in moves
        for way, is_chosen in task.chosen.items()
        if is_made_so(work.line, move, way)
    )


def _is_near(term: Term, seconds: Fraction) -> Formula:
    return all_of(term >= seconds - _TOLERANCE, term <= seconds + _TOLERANCE)
