"""Some loads of a plan in the hands of the branch and bound, with every choice open."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil

from hoistsim.model.layout import shares_a_rail
from hoistsim.planning.rules.draft import Draft
from hoistsim.planning.rules.formulation import MOST_RUNS, Formulation
from hoistsim.planning.rules.frame import Frame
from hoistsim.planning.rules.tanks import Stays
from hoistsim.planning.search.attempt import Attempt
from hoistsim.planning.search.hints import guess_from
from hoistsim.planning.search.plans.inserter import Timing, empty_timing
from hoistsim.planning.search.plans.standing import Standing
from hoistsim.planning.search.plans.zoning import favours, zones_of
from hoistsim.planning.work.cycle import Task
from hoistsim.planning.work.timetable import Placed
from solver.insertion import tables as c
from solver.problem import ALWAYS, Integers, Solution, TooLarge

_FEW_WAYS, _PROVABLE_WAYS = 150, 900
Aim = Callable[["Exact", Draft, int], None]
"""Ties a figure to the solver's cycle time, and limits the soaks of the loads in the line."""


def ways_in(standing: Standing, jobs: Sequence[int], favour: Integers | None = None) -> int:
    routes = standing.routes
    ranges = [routes.cycle.ways_of[task] for job in jobs for task in routes.tasks[routes.route_of[job]]]
    return sum(len(ways) if favour is None else int((favour[ways] != c.SHUNNED).sum()) for ways in ranges)


def zonings_for(standing: Standing, jobs: Sequence[int]) -> list[Integers | None]:
    """Narrow zones are quick to search, and only the whole rail, which comes last, gives a proof."""
    is_large = shares_a_rail(standing.work.shop.line) and ways_in(standing, jobs) > _FEW_WAYS
    return [*(favours(standing.routes, overlap) for overlap in (1, 4) if is_large), None]


def longest_plan(standing: Standing, jobs: Sequence[int]) -> int:
    """With every move as early as its order allows, no plan of these jobs ends later."""
    routes, work = standing.routes, standing.work
    settled = [time or 0 for outages in work.outages.values() for outage in outages for time in outage]
    settled += [max(work.jobs[job].release, work.jobs[job].landed) for job in jobs]
    own = sum(
        int(routes.job[job, c.LEAD] + routes.job[job, c.MOVES] * 2 * routes.horizon)
        + work.shop.windows[work.jobs[job].product][work.jobs[job].step][0]
        for job in jobs
    )
    return max(work.now, *settled) + routes.horizon + own


class Exact:
    """Minimises the figure that `aim` names, from `least` and below `ceiling`. No move ends after `horizon`.

    With a `favour`, hoists keep to their zones, and it proves nothing.
    """

    def __init__(
        self,
        standing: Standing,
        jobs: Sequence[int],
        aim: Aim,
        horizon: int,
        least: int = 0,
        ceiling: int | None = None,
        hint: Timing | None = None,
        favour: Integers | None = None,
    ) -> None:
        if (ways := ways_in(standing, jobs, favour)) > MOST_RUNS:
            raise TooLarge(f"its moves can be made in {ways:,} ways")
        work, routes = standing.work, standing.routes
        self._standing, self.jobs = standing, list(jobs)
        self.frame = Frame(work, [work.jobs[job] for job in jobs], horizon)
        tasks = [task for job in jobs for task in routes.tasks[routes.route_of[job]]]
        favour = favours(routes, None) if favour is None and routes.is_zoned else favour
        zones = None if favour is None else zones_of(routes, jobs, favour)
        cycle = self.cycle = work.cycle(self.frame.jobs, zones)
        if cycle.impossible_tasks:
            raise TooLarge("no hoist can make one of its moves")
        cycle.unlimited.update(task for task in cycle.tasks if self.frame.jobs[task.job].at is not None)
        # Each task's move in a timing, and each way's number among the routes'.
        self.moves = [move for job in jobs for move in routes.moves_of(job)]
        self._route_way = [
            next(
                own
                for own in routes.cycle.ways_of[tasks[way.task]]
                if routes.cycle.ways[own][1:4] == way[1:4]
            )
            for way in cycle.ways
        ]
        self.offset = (
            horizon + 2 * routes.horizon + max((w[0] for own in work.shop.windows for w in own), default=0)
        )

        def frame(draft: Draft, origin: int, stays: Stays) -> None:
            self.frame.add(draft, origin, stays)
            aim(self, draft, origin)

        formulation = self.formulation = Formulation(cycle, standing.control, True, frame)
        self.is_complete = formulation.is_complete and not (formulation.has_shortcuts and work.made)
        self.is_complete &= len(cycle.ways) == ways_in(standing, jobs) and not routes.is_zoned
        self._attempt = Attempt(
            formulation,
            standing.control,
            Fraction(self.offset + least),
            None if ceiling is None else Fraction(self.offset + ceiling),
            None if hint is None else self._hint(hint, self.offset + (ceiling or least)),
        )
        self.is_trusted = not (self._attempt.is_rounded and formulation.is_complete)
        self.bound, self.is_finished, self.is_spent = least, False, False
        self.figure: Fraction | None = None

    def limit_soak(
        self, draft: Draft, origin: int, task: int, more: int, guard: int = ALWAYS, laps: int = 0
    ) -> None:
        """The soak before a task of a load in the line may pass its maximum by `more`, and `laps` cycle
        times.
        """
        cycle, shop = self.cycle, self.cycle.shop
        job, step = cycle.tasks[task]
        high = shop.windows[cycle.jobs[job]][step][1]
        if cycle.is_first(task):
            tail, ways = origin, cycle.ways_of[task]
            limits = [self.frame.work.first_window(self.frame.jobs[job], cycle.ways[way])[1] for way in ways]
        else:
            tail, ways = task - 1, cycle.ways_of[task - 1]
            limits = [None if high is None else cycle.ways[way].longest + high - shop.margin for way in ways]
        known = [
            (draft.way_options[way], limit)
            for way, limit in zip(ways, limits, strict=True)
            if limit is not None
        ]
        if known:
            loosest = max(limit for _, limit in known)
            draft.arc(task, tail, -loosest - more, laps, (guard, ALWAYS))
            for option, limit in known:
                if limit < loosest:
                    draft.arc(task, tail, -limit - more, laps, (guard, option))

    def soaks_in_line(self) -> list[tuple[int, Task]]:
        return [(task, own) for task, own in enumerate(self.cycle.tasks) if own in self.cycle.unlimited]

    def _hint(self, timing: Timing, period: int) -> Solution | None:
        standing = self._standing
        if not standing.placed(timing)[self.jobs].all():
            return None
        alike: dict[object, list[int]] = {}
        for job in reversed(standing.by_start(timing, self.jobs)):
            alike.setdefault(standing.work.jobs[job][1:], []).append(job)
        jobs = [alike[job[1:]].pop() for job in self.frame.jobs]
        moves = [move for job in jobs for move in standing.routes.moves_of(job)]
        wanted = [standing.routes.cycle.ways[way] for way in timing.ways[moves].tolist()]
        placed = [Placed(0, 0, 0, way.source[0], way.target[0], way.hoist) for way in wanted]
        chosen = guess_from(self.formulation, placed, period, 1).chosen
        return Solution(period, 1, [*timing.starts[moves].tolist(), 0], chosen)

    def run(self, slices: float, ceiling: int | None = None, patience: float | None = None) -> Timing | None:
        """A better timing of its jobs, if it has found one."""
        limit = None if ceiling is None else Fraction(self.offset + ceiling)
        outcome = self._attempt.run(1, slices, slices if patience is None else patience, limit)
        self.is_finished = outcome.finished and self.is_complete
        self.is_spent = outcome.finished or self._attempt.search.is_out_of_room
        if self.is_complete:
            self.bound = max(self.bound, ceil(outcome.lower_bound) - self.offset)
        if (best := outcome.best) is None or best.cycle_time - self.offset == self.figure:
            return None
        self.figure = best.cycle_time - self.offset
        return self.timing_of(best)

    def timing_of(self, best: Solution) -> Timing:
        timing, zero = empty_timing(self._standing.routes), best.starts[len(self.moves)]
        timing.starts[self.moves] = [
            -((zero - start) // best.scale) for start in best.starts[: len(self.moves)]
        ]
        timing.ways[self.moves] = [self._route_way[way] for way in self.formulation.ways_chosen(best)]
        return timing


def aim_at(standing: Standing, lateness: int | None, makespan: bool) -> Aim:
    """The makespan, with no load later than `lateness`; or else the greatest lateness."""

    def aim(exact: Exact, draft: Draft, origin: int) -> None:
        for task, _ in exact.soaks_in_line():
            exact.limit_soak(draft, origin, task, int(standing.overrun[exact.moves[task]]))
        for index, job in enumerate(exact.frame.jobs):
            if makespan:
                exact.frame.end_by(draft, origin, index, -exact.offset, 1)
            if job.due is not None and not makespan:
                exact.frame.end_by(draft, origin, index, job.due - exact.offset, 1)
            elif job.due is not None and lateness is not None:
                exact.frame.end_by(draft, origin, index, job.due + lateness)

    return aim


class Proof:
    """The whole list: first the least lateness, and then the least makespan. `favour` is as for `Exact`."""

    def __init__(self, standing: Standing, favour: Integers | None = None) -> None:
        self._favour = favour
        self._standing, self._jobs = standing, range(len(standing.work.jobs))
        self._exact: Exact | None = None
        # What the search was started for: the lateness to keep to, or None to lessen it.
        self._lateness: int | None = None
        self._knows_of, self._gave_up_on_lateness = standing.score, False
        self.is_spent = ways_in(standing, self._jobs, favour) > _PROVABLE_WAYS

    def run(self, slices: float) -> None:
        standing = self._standing
        score, best = standing.score, standing.best
        is_whole, has_due = not score.left_out, any(job.due is not None for job in standing.work.jobs)
        for_lateness = has_due and (not is_whole or score.lateness > standing.lateness_bound)
        for_lateness &= not self._gave_up_on_lateness
        lateness = None if for_lateness else score.lateness
        ceiling = (score.lateness if for_lateness else score.makespan) if is_whole else None
        if self._exact is None or lateness != self._lateness or score < self._knows_of:
            horizon = score.makespan if is_whole and not for_lateness else longest_plan(standing, self._jobs)
            least = standing.lateness_bound if for_lateness else standing.punctual_bound
            try:
                aim = aim_at(standing, lateness, not for_lateness)
                self._exact = Exact(standing, self._jobs, aim, horizon, least, ceiling, best, self._favour)
            except TooLarge:
                self.is_spent = True
                return
        exact, self._lateness, self._knows_of = self._exact, lateness, score
        if (timing := exact.run(slices, ceiling)) is not None:
            self._knows_of = min(score, standing.offer(timing, exact.is_trusted))
        if exact.is_finished and ceiling is None and exact.figure is None:
            standing.is_infeasible = self.is_spent = True
        elif for_lateness:
            standing.lateness_bound = max(standing.lateness_bound, exact.bound)
            self._gave_up_on_lateness = exact.is_spent and standing.score.lateness > standing.lateness_bound
        else:
            standing.punctual_bound = max(standing.punctual_bound, exact.bound)
            self.is_spent = exact.is_spent
