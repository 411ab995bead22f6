"""From a line to its best cycle: search, replay, and say what was proved."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from time import monotonic

from hoistsim.model.errors import InputError
from hoistsim.model.layout import hoists_may_touch
from hoistsim.model.options import option
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Schedule
from hoistsim.planning.cycles import tuning
from hoistsim.planning.cycles.answer.checking import settle_and_check
from hoistsim.planning.cycles.answer.conclusion import conclude, unsolvable, with_ties_broken
from hoistsim.planning.cycles.board import Board
from hoistsim.planning.cycles.mix import is_bank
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


def with_a_look_further(request: Request, result: Result) -> Result:
    """With a note if a short search finds that a larger cycle is faster. Banks make that likely."""
    time, bound = result.time_per_part, result.time_per_part_bound
    has_banks = any(is_bank(request.line, step) for part in request.line.parts for step in part.route)
    if not (has_banks and request.wanted is None and request.method == "auto" and result.status == "optimal"):
        return result
    if time is None or bound is None or bound > time * (1 - tuning.WORTH_A_LOOK):
        return result
    if (best := _best_multiple(request, result)) is None or (best.time_per_part or time) >= time:
        return result
    gain = plain(100 * (time / (best.time_per_part or time) - 1), 1)
    note = (
        f"A short look at larger cycles found one of {best.parts_per_cycle} parts that makes {gain} % more "
        f"an hour; use {option('parts_per_cycle', best.parts_per_cycle)}."
    )
    return replace(result, notes=(*result.notes, note))


def _best_multiple(request: Request, result: Result) -> Result | None:
    shares = result.parts_per_cycle // request.parts_in(1)
    seconds = min(tuning.LOOK_SECONDS + result.runtime, tuning.LOOK_SHARE * request.control.time_left)
    tried = {size.parts_per_cycle for size in result.sizes}
    found = []
    with request.control.part(seconds) as control:
        for size in (times * shares for times in tuning.MULTIPLES_LOOKED_AT):
            is_short = request.moves_in(size) <= tuning.PROVABLE_WAYS
            if is_short and request.parts_in(size) not in tried and not control.must_stop:
                found.append(best_cycle(replace(request, wanted=size, control=control)))
    return min((own for own in found if own.schedule), key=lambda own: own.time_per_part or 0, default=None)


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
