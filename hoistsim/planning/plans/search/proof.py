"""The exact searches of the whole list: first for the least lateness, and then for the least makespan."""

from collections.abc import Sequence

from hoistsim.planning.encode.general.plan_form import PlanForm
from hoistsim.planning.insertion.standing import Standing
from hoistsim.planning.plans import tuning
from hoistsim.planning.plans.search.exact import Aim, PlanSearch, Zoning, longest_plan, ways_in, zonings_for
from solver.problem import TooLarge


def aim_at_lateness(standing: Standing) -> Aim:
    def aim(form: PlanForm, moves: Sequence[int]) -> None:
        _allow_known_harm(standing, form, moves)
        for index, job in enumerate(form.jobs):
            if job.due is not None:
                form.end_by(index, job.due - form.offset, laps=1)

    return aim


def aim_at_makespan(standing: Standing, lateness: int | None) -> Aim:
    """With no load later than `lateness`, if that is given."""

    def aim(form: PlanForm, moves: Sequence[int]) -> None:
        _allow_known_harm(standing, form, moves)
        for index, job in enumerate(form.jobs):
            form.end_by(index, -form.offset, laps=1)
            if job.due is not None and lateness is not None:
                form.end_by(index, job.due + lateness)

    return aim


def _allow_known_harm(standing: Standing, form: PlanForm, moves: Sequence[int]) -> None:
    for task in form.soaks_in_line:
        form.limit_soak(task, more=int(standing.overrun[moves[task]]))


class Proofs:
    """One search for each zoning."""

    def __init__(self, standing: Standing) -> None:
        self._standing = standing
        self._searches = [
            _Proof(standing, zoning) for zoning in zonings_for(standing, range(len(standing.due)))
        ]

    def run(self, slices: float) -> bool:
        """The narrowest zones that are not done, and the whole rail. False if none is left."""
        live = [search for search in self._searches if not search.is_spent]
        for search in live:
            if search in (live[0], self._searches[-1]) and not self._standing.is_over:
                search.run(slices)
        return bool(live)


class _Proof:
    def __init__(self, standing: Standing, zoning: Zoning) -> None:
        self._standing = standing
        self._zoning = zoning
        self._jobs = range(len(standing.situation.jobs))
        self._exact: PlanSearch | None = None
        # What the search was started for: the lateness to keep to, or None to lessen it.
        self._lateness: int | None = None
        # The best score that the search has been told of, or has found itself.
        self._knows_of = standing.score
        self._may_lessen_lateness = any(job.due is not None for job in standing.situation.jobs)
        self.is_spent = ways_in(standing, self._jobs, zoning) > tuning.PROVABLE_WAYS

    def run(self, slices: float) -> None:
        standing, score = self._standing, self._standing.score
        is_for_lateness = self._may_lessen_lateness and (
            score.left_out or score.lateness > standing.lateness_bound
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
            self._knows_of = min(score, standing.offer(timing, self._exact.is_trusted))
        self._record(self._exact, ceiling)

    def _start(self, lateness: int | None, ceiling: int | None) -> PlanSearch:
        standing = self._standing
        if lateness is None:
            aim, least, horizon = aim_at_lateness(standing), standing.lateness_bound, None
        else:
            aim, least, horizon = aim_at_makespan(standing, lateness), standing.punctual_bound, ceiling
        horizon = horizon or longest_plan(standing, self._jobs)
        return PlanSearch(
            standing,
            self._jobs,
            aim,
            horizon,
            least=least,
            ceiling=ceiling,
            hint=standing.best,
            zoning=self._zoning,
        )

    def _record(self, exact: PlanSearch, ceiling: int | None) -> None:
        standing = self._standing
        if exact.is_finished and ceiling is None and exact.figure is None:
            standing.is_infeasible = self.is_spent = True
        elif self._lateness is None:
            standing.lateness_bound = max(standing.lateness_bound, exact.bound)
            if exact.is_spent and standing.score.lateness > standing.lateness_bound:
                self._may_lessen_lateness = False
        else:
            standing.punctual_bound = max(standing.punctual_bound, exact.bound)
            self.is_spent = exact.is_spent
