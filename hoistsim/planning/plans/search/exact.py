"""Some loads of a plan in the hands of the branch and bound, with every choice open."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil

from hoistsim.planning.encode.general.attempt import Attempt, hint_from
from hoistsim.planning.encode.general.form import MOST_RUNS
from hoistsim.planning.encode.general.plan_form import PlanForm
from hoistsim.planning.insertion.board import PlanBoard
from hoistsim.planning.insertion.zoning import favours, zones_of
from hoistsim.planning.plans import tuning
from hoistsim.planning.work.situation import Job
from hoistsim.planning.work.tasks import Way, Work
from hoistsim.planning.work.timing import Timing, empty_timing
from solver.insertion.tables import SHUNNED
from solver.problem import Integers, Solution, TooLarge

Zoning = Integers | None
"""How welcome each way is, or None where any hoist may go anywhere."""
Aim = Callable[[PlanForm, Sequence[int]], None]
"""As for a `PlanForm`. It also gets each task's entry in a timing."""


def ways_in(board: PlanBoard, jobs: Sequence[int], zoning: Zoning = None) -> int:
    routes = board.routes
    all_ways = [routes.work.ways_of[task] for job in jobs for task in routes.tasks_of(job)]
    return sum(len(ways) if zoning is None else int((zoning[ways] != SHUNNED).sum()) for ways in all_ways)


def zonings_for(board: PlanBoard, jobs: Sequence[int]) -> list[Zoning]:
    """Narrow zones are quick to search, and only the whole rail, which comes last, gives a proof."""
    if not board.situation.rules.clearances or ways_in(board, jobs) <= tuning.FEW_WAYS:
        return [None]
    return [*(favours(board.routes, overlap) for overlap in tuning.EXACT_OVERLAPS), None]


def longest_plan(board: PlanBoard, jobs: Sequence[int]) -> int:
    """With every move as early as its order allows, no plan of these jobs ends later."""
    routes, situation, reach = board.routes, board.situation, board.tables.reach
    begin, length = max(board.tables.last_fixed_time, situation.settled_end), 0
    for index in jobs:
        job, tasks = situation.jobs[index], routes.tasks_of(index)
        begin = max(
            [begin, *(situation.first_window(job, way).least for way in routes.work.ways_for(tasks.start))]
        )
        length += sum(_longest_least_stay(routes.work, task) + 2 * reach for task in tasks)
    return begin + reach + length


def _longest_least_stay(work: Work, task: int) -> int:
    """The most that a soak's minimum can be, with the move that ends it."""
    return max(
        (work.stay(task, way.source, across_rails=True).least + way.longest for way in work.ways_for(task)),
        default=0,
    )


class PlanSearch:
    """Minimises the figure that `aim` names, from `least` and below `ceiling`. No move ends after `horizon`.

    With a `zoning`, it proves nothing. `figure` is the best that it has reached, and `bound` is on that.
    """

    def __init__(
        self,
        board: PlanBoard,
        jobs: Sequence[int],
        aim: Aim,
        horizon: int,
        *,
        least: int = 0,
        ceiling: int | None = None,
        hint: Timing | None = None,
        zoning: Zoning = None,
    ) -> None:
        self._board = board
        self._jobs = list(jobs)
        routes, situation = board.routes, board.situation
        work = _work_of(board, self._jobs, zoning)
        # Each task's entry in a timing.
        self.moves = [move for job in jobs for move in routes.moves_of(job)]
        self.form = PlanForm(
            situation,
            [situation.jobs[job] for job in jobs],
            work,
            board.control,
            horizon,
            board.tables.reach,
            aim=lambda form: aim(form, self.moves),
        )
        has_every_way = len(work.ways) == ways_in(board, jobs) and not routes.is_zoned
        self._is_complete = self.form.is_complete and has_every_way
        start = None if hint is None else self._hint(hint, self.form.offset + (ceiling or least))
        bound = Fraction(self.form.offset + least)
        self._attempt = Attempt(self.form, board.control, bound, self._cycle_time(ceiling), start)
        # Whether its timings need no replay.
        self.is_trusted = not self._attempt.is_relaxed
        self.bound = least
        self.figure: Fraction | None = None
        # Nothing is better than its figure or the ceiling; and running it on would gain nothing.
        self.is_finished = False
        self.is_spent = False

    def _cycle_time(self, figure: int | None) -> Fraction | None:
        return None if figure is None else Fraction(self.form.offset + figure)

    def _hint(self, timing: Timing, period: int) -> Solution | None:
        """Loads that differ only in name are swapped so that they start as listed, as they do in the form."""
        board = self._board
        if not board.is_placed(timing)[self._jobs].all():
            return None
        alike: dict[Job, list[int]] = {}
        for job in reversed(board.by_start(timing, self._jobs)):
            alike.setdefault(board.situation.jobs[job], []).append(job)
        moves = [move for job in self.form.jobs for move in timing.moves_of(board.routes, alike[job].pop())]
        hint = hint_from(self.form, moves, period, scale=1)
        hint.starts.append(0)  # The origin.
        return hint

    def run(self, slices: float, ceiling: int | None = None, patience: float | None = None) -> Timing | None:
        """A better timing of its jobs, if it has found one."""
        outcome = self._attempt.run(
            1, slices, slices if patience is None else patience, self._cycle_time(ceiling)
        )
        self.is_finished = outcome.finished and self._is_complete
        self.is_spent = outcome.finished or self._attempt.search.is_out_of_room
        if self._is_complete:
            self.bound = max(self.bound, ceil(outcome.lower_bound) - self.form.offset)
        if outcome.best is None or outcome.best.cycle_time - self.form.offset == self.figure:
            return None
        self.figure = outcome.best.cycle_time - self.form.offset
        return self.timing_of(outcome.best)

    def timing_of(self, solution: Solution) -> Timing:
        routes, zero = self._board.routes, solution.starts[self.form.origin]
        route_tasks = [task for job in self._jobs for task in routes.tasks_of(job)]
        chosen = [self.form.work.ways[way] for way in self.form.ways_chosen(solution)]
        timing = empty_timing(routes)
        # Rounded up to whole ticks, which keeps every rule, as those are whole too.
        timing.starts[self.moves] = [
            -((zero - start) // solution.scale) for start in solution.starts[: len(chosen)]
        ]
        timing.ways[self.moves] = [
            _same_way(routes.work, task, way) for task, way in zip(route_tasks, chosen, strict=True)
        ]
        return timing


def _work_of(board: PlanBoard, jobs: Sequence[int], zoning: Zoning) -> Work:
    routes, situation = board.routes, board.situation
    if (ways := ways_in(board, jobs, zoning)) > MOST_RUNS:
        raise TooLarge(f"its moves can be made in {ways:,} ways")
    if zoning is None and routes.is_zoned:
        zoning = favours(routes, None)
    work = situation.work(
        [situation.jobs[job] for job in jobs], None if zoning is None else zones_of(routes, jobs, zoning)
    )
    if work.impossible_tasks:
        raise TooLarge("no hoist can make one of its moves")
    return work


def _same_way(work: Work, task: int, way: Way) -> int:
    return next(
        own
        for own in work.ways_of[task]
        if (work.ways[own].run, work.ways[own].hoist) == (way.run, way.hoist)
    )
