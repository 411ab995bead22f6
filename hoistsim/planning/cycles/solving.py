"""From a line to its best cycle: search, replay, and say what was proved."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from time import monotonic

from hoistsim.model.errors import InputError
from hoistsim.model.layout import hoists_may_touch
from hoistsim.model.schedule import Schedule
from hoistsim.planning.cycles.answer.checking import settle_and_check
from hoistsim.planning.cycles.answer.conclusion import conclude, unsolvable, with_ties_broken
from hoistsim.planning.cycles.board import Board
from hoistsim.planning.cycles.request import OnProgress, Request, rules_for
from hoistsim.planning.cycles.same_order import timetable_of
from hoistsim.planning.cycles.search.planner import find
from hoistsim.planning.result import Progress, Result
from hoistsim.planning.work.tasks import impossible_moves
from hoistsim.planning.work.timetable import Timetable
from hoistsim.simulation.replay import verify
from solver.problem import TooLarge

_TIE_BREAK = Fraction(1, 1000)


def best_cycle(
    request: Request, start: Schedule | None = None, on_progress: Callable[[Progress], None] | None = None
) -> Result:
    """`start` is a valid schedule to improve on."""
    began, line = monotonic(), request.line
    if impossible := impossible_moves(request.sample):
        return unsolvable(request, impossible, began)
    given = None
    if start is not None and not any(move.hold for move in start.moves):
        given = timetable_of(verify(line, start, 1))
    board = _searched(request, given, on_progress)
    fault = settle_and_check(board)
    if fault and hoists_may_touch(line) and not request.rules.margin:
        spaced = _searched(replace(request, rules=rules_for(line, _TIE_BREAK)), given, on_progress)
        return with_ties_broken(conclude(spaced, settle_and_check(spaced), began), board)
    return conclude(board, fault, began)


def _searched(
    request: Request, start: Timetable | None, on_progress: Callable[[Progress], None] | None
) -> Board:
    if on_progress is not None:
        request = replace(request, on_progress=_in_seconds(request, on_progress))
    try:
        return find(request, start)
    except TooLarge as reason:
        raise InputError(
            f"this line is too large for the solver: {reason}. Round its times and speeds to fewer "
            "decimals, or leave out a max that means 'no limit'"
        ) from None


def _in_seconds(request: Request, on_progress: Callable[[Progress], None]) -> OnProgress:
    seconds = request.shop.travel.seconds

    def report(size: int, best: Fraction | None, bound: Fraction, timetable: Timetable | None) -> None:
        schedule = None if timetable is None else partial(timetable.to_schedule, request.line)
        on_progress(
            Progress("searching", best and seconds(best), seconds(bound), request.parts_in(size), schedule)
        )

    return report
