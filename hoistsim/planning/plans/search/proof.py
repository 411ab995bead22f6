"""The exact searches of the whole list: first for the least lateness, and then for the least makespan."""

from collections.abc import Sequence

from hoistsim.planning.encode.general.plan_form import PlanForm
from hoistsim.planning.insertion.board import PlanBoard
from hoistsim.planning.plans import tuning
from hoistsim.planning.plans.search.exact import Aim, PlanSearch, Zoning, longest_plan, ways_in, zonings_for
from solver.problem import TooLarge


def aim_at_lateness(board: PlanBoard) -> Aim:
    def aim(form: PlanForm, moves: Sequence[int]) -> None:
        _allow_known_harm(board, form, moves)
        for index, job in enumerate(form.jobs):
            if job.due is not None:
                form.end_by(index, job.due - form.offset, laps=1)

    return aim


def aim_at_makespan(board: PlanBoard, lateness: int | None) -> Aim:
    """With no load later than `lateness`, if that is given."""

    def aim(form: PlanForm, moves: Sequence[int]) -> None:
        _allow_known_harm(board, form, moves)
        for index, job in enumerate(form.jobs):
            form.end_by(index, -form.offset, laps=1)
            if job.due is not None and lateness is not None:
                form.end_by(index, job.due + lateness)

    return aim


def _allow_known_harm(board: PlanBoard, form: PlanForm, moves: Sequence[int]) -> None:
    for task in form.soaks_in_line:
        form.limit_soak(task, more=int(board.overrun[moves[task]]))


class Proofs:
    """One search for each zoning."""

    def __init__(self, board: PlanBoard) -> None:
        self._board = board
        self._searches = [_Proof(board, zoning) for zoning in zonings_for(board, range(len(board.due)))]

    def run(self, slices: float) -> bool:
        """The narrowest zones that are not done, and the whole rail. False if none is left."""
        live = [search for search in self._searches if not search.is_spent]
        for search in live:
            if search in (live[0], self._searches[-1]) and not self._board.is_over:
                search.run(slices)
        return bool(live)


class _Proof:
    def __init__(self, board: PlanBoard, zoning: Zoning) -> None:
        self._board = board
        self._zoning = zoning
        self._jobs = range(len(board.situation.jobs))
        self._exact: PlanSearch | None = None
        # What the search was started for: the lateness to keep to, or None to lessen it.
        self._lateness: int | None = None
        # The best score that the search has been told of, or has found itself.
        self._knows_of = board.score
        self._may_lessen_lateness = any(job.due is not None for job in board.situation.jobs)
        self.is_spent = ways_in(board, self._jobs, zoning) > tuning.PROVABLE_WAYS

    def run(self, slices: float) -> None:
        board, score = self._board, self._board.score
        is_for_lateness = self._may_lessen_lateness and (
            score.left_out or score.lateness > board.lateness_bound
        )
        lateness = None if is_for_lateness else score.lateness
        ceiling = None if score.left_out else score.lateness if is_for_lateness else score.makespan
        if self._exact is None or lateness != self._lateness or score < self._knows_of:
            try:
                self._exact = self._start(lateness, ceiling)
            except TooLarge:
                self.is_spent = True
                return
        self._lateness, self._knows_of = lateness, score
        if (timing := self._exact.run(slices, ceiling)) is not None:
            self._knows_of = min(score, board.offer(timing, self._exact.is_trusted))
        self._record(self._exact, ceiling)

    def _start(self, lateness: int | None, ceiling: int | None) -> PlanSearch:
        board = self._board
        if lateness is None:
            aim, least, horizon = aim_at_lateness(board), board.lateness_bound, None
        else:
            aim, least, horizon = aim_at_makespan(board, lateness), board.punctual_bound, ceiling
        horizon = horizon or longest_plan(board, self._jobs)
        return PlanSearch(
            board,
            self._jobs,
            aim,
            horizon,
            least=least,
            ceiling=ceiling,
            hint=board.best,
            zoning=self._zoning,
        )

    def _record(self, exact: PlanSearch, ceiling: int | None) -> None:
        board = self._board
        if exact.is_finished and ceiling is None and exact.figure is None:
            board.is_infeasible = self.is_spent = True
        elif self._lateness is None:
            board.lateness_bound = max(board.lateness_bound, exact.bound)
            if exact.is_spent and board.score.lateness > board.lateness_bound:
                self._may_lessen_lateness = False
        else:
            board.punctual_bound = max(board.punctual_bound, exact.bound)
            self.is_spent = exact.is_spent
