"""One size of cycle with every choice open. Only this, the tree, or meeting a bound proves a result."""

from fractions import Fraction
from functools import partial
from math import floor

from hoistsim.planning.rules.formulation import Formulation
from hoistsim.planning.rules.soaks import queues_keep_the_margin
from hoistsim.planning.search.attempt import Attempt
from hoistsim.planning.search.board import Board, Size
from hoistsim.planning.search.hints import first_guess, guess_from, in_job_order
from hoistsim.planning.work.cycle import cycle_of
from hoistsim.planning.work.mix import jobs_of
from hoistsim.planning.work.timetable import unroll
from solver.problem import TooLarge


def ceiling_for(board: Board, size: Size) -> Fraction | None:
    """The usual size also looks for a tie."""
    best = board.per_share
    if best is None:
        return None
    ceiling = best * size.shares
    is_behind = size.shares == board.request.usual and size.cycle_ticks != ceiling
    return min(Fraction(floor(ceiling) + 1), size.cycle_ticks or ceiling + 1) if is_behind else ceiling


class Exact:
    def __init__(self, board: Board, size: Size) -> None:
        self._board, self.size = board, size
        request, sample = board.request, board.request.sample
        self.ways = size.shares * sum(request.counts[sample.tasks[way.task].job] for way in sample.ways)
        self._attempt: Attempt | None = None
        # The best time per share when the attempt last had a say in it.
        self._knows_of: Fraction | None = None
        self.is_spent = False

    def run(self, slices: float) -> None:
        board, size = self._board, self.size
        try:
            if self._attempt is None or (
                size.found
                and size.found.per_share < (self._knows_of or 0)
                and not size.found.size % size.shares
            ):
                self._attempt = self._start()
        except TooLarge:
            self.is_spent = True
            return
        attempt, ceiling = self._attempt, ceiling_for(board, size)
        formulation = attempt.formulation
        patience = 0 if board.request.any_will_do else slices
        report = partial(board.report, size) if formulation.is_complete else None
        outcome = attempt.run(board.request.workers, slices, patience, ceiling, report)
        if outcome.best is not None and outcome.best.cycle_time < (
            size.cycle_ticks or outcome.best.cycle_time + 1
        ):
            timetable = unroll(formulation.cycle, formulation.ways_chosen(outcome.best), outcome.best)
            is_relaxed = attempt.is_rounded and formulation.is_complete
            board.offer(
                timetable,
                is_valid=not is_relaxed and queues_keep_the_margin(formulation.cycle.shop, timetable),
            )
        self._knows_of = size.found.per_share if size.found else None
        self.is_spent = outcome.finished or attempt.search.is_out_of_room
        if formulation.is_complete:
            size.bound = max(size.bound, outcome.lower_bound)
            size.is_infeasible = outcome.finished and outcome.best is None and attempt.is_unlimited
        if outcome.finished and board.is_open(size):
            board.notes.append(
                "The line's times are so finely divided that the search counted in milliseconds."
                if attempt.is_rounded
                else "Some moves are quicker than going empty, which was not searched with several hoists."
                if not formulation.is_complete
                else "In the shortest cycle, a part would leave a queue too soon to keep the margin."
            )
            board.exhausted.add(size.shares)

    def _start(self) -> Attempt:
        board, size, request = self._board, self.size, self._board.request
        jobs = jobs_of(request.shop.line, size.shares)
        is_sample = jobs == list(request.sample.jobs)
        formulation = Formulation(
            request.sample if is_sample else cycle_of(request.shop, jobs), request.control, True
        )
        if size.found is None or size.found.method == "serial":
            hint = first_guess(formulation)
        else:
            whole = size.found.timetable.repeated(size.shares // size.found.size)
            moves = [move for own in in_job_order(whole, jobs) for move in own]
            hint = guess_from(formulation, moves, whole.period, whole.scale)
        return Attempt(formulation, request.control, size.bound, ceiling_for(board, size), hint)
