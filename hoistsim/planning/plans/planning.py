"""From a list of loads to its best plan: search, replay, and say what was proved."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from time import monotonic

from hoistsim.model import limits
from hoistsim.model.errors import InputError
from hoistsim.model.records import set_fields
from hoistsim.planning.insertion.board import PlanBoard
from hoistsim.planning.plans.answer.checking import is_valid
from hoistsim.planning.plans.answer.conclusion import conclude
from hoistsim.planning.plans.opening import Brief, situation_for
from hoistsim.planning.plans.search.planner import MarginHarms, find_plan
from hoistsim.planning.result import PlanResult, Progress
from solver.control import Control
from solver.problem import TooLarge


def best_plan(
    brief: Brief, control: Control, workers: int, on_progress: Callable[[Progress], None] | None = None
) -> PlanResult:
    began = monotonic()
    moves_of = {part.name: len(part.route) - 1 for part in brief.line.parts}
    limits.check_limit(
        sum(moves_of[load.part] for load in brief.shift.loads), limits.PLANNED_MOVES, "moves in a plan"
    )
    try:
        return conclude(brief, _searched(brief, control, workers, on_progress), began)
    except MarginHarms:
        brief = replace(brief, margin=Fraction(0))
    result = conclude(brief, _searched(brief, control, workers, on_progress), began)
    note = "This plan has no margin: with one, a load in the line would soak too long."
    set_fields(result, notes=(note, *result.notes))
    return result


def _searched(
    brief: Brief, control: Control, workers: int, on_progress: Callable[[Progress], None] | None
) -> PlanBoard:
    try:
        board = PlanBoard(situation_for(brief), control, partial(is_valid, brief))
    except TooLarge as reason:
        raise InputError(
            f"this list is too large to plan: {reason}. Split it, or round the line's times"
        ) from None

    def report() -> None:
        if on_progress is not None:
            on_progress(_progress_of(brief, board))

    find_plan(board, workers, brief.later, report)
    return board


def _progress_of(brief: Brief, board: PlanBoard) -> Progress:
    timing, score, seconds = board.best, board.score, board.situation.shop.travel.seconds
    return Progress(
        "searching",
        cycle_time=None if score.left_out else seconds(score.makespan),
        lower_bound=seconds(board.punctual_bound),
        schedule=lambda: brief.plan_of(board.moves(timing)),
    )
