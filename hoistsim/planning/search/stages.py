"""Solving with the compiled search, in up to three stages, each starting from the last one's schedule.

1. Folded: the smallest share of the mix, repeated with the tanks in turn. Quick, but it proves nothing.
2. In turn: the whole cycle, every move timed and given its hoist on its own. It proves nothing either.
3. Free: the whole cycle with every choice open, detours included. Only this stage, or meeting a bound,
proves a result.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from math import inf

from hoistsim.planning.answer.retiming import tighten
from hoistsim.planning.rules.formulation import MOST_RUNS, Formulation, NoWay
from hoistsim.planning.search.hints import first_guess, guess_from
from hoistsim.planning.work.cycle import Bank, Cycle, Task, cycle_of, tanks_in_turn
from hoistsim.planning.work.folding import folded_cycle, unroll
from hoistsim.planning.work.request import Finding, Request
from solver.problem import Problem, Solution

_LONG_CYCLE = 60
# With more ways than this to make the moves of a repeated mix, the free stage has no hope of a proof.
_MOST_FREE_WAYS = 330
# In the first round, a stage gives way after this many conflicts without progress, divided by its moves.
_PATIENCE = 1_000_000


@dataclass
class _Stage:
    make_cycle: Callable[[], Cycle]
    repeats: int = 1
    is_free: bool = False
    # The folded stage goes on from its own best, which has the shorter cycle.
    best: Solution | None = None

    @cached_property
    def formulation(self) -> Formulation:
        return Formulation(self.make_cycle(), detours=self.is_free)

    @cached_property
    def problem(self) -> Problem:
        return self.formulation.problem()


def find(request: Request, so_far: Finding | None = None) -> Finding:
    finding = Finding("learning") if so_far is None else Finding("learning", so_far.best, so_far.bound)
    try:
        _Rounds(request, finding).run()
    except KeyboardInterrupt:
        request.control.interrupted = True
    return finding


class _Rounds:
    """The stages take turns, each round with twice the patience, until each has ended or time is up."""

    def __init__(self, request: Request, finding: Finding) -> None:
        self._request, self._finding = request, finding

    def run(self) -> None:
        request, finding = self._request, self._finding
        unit = _Stage(lambda: request.unit, is_free=True)
        finding.bound = max(finding.bound, unit.formulation.lower_bound(request.repeats))
        free = unit if request.repeats == 1 else _Stage(lambda: request.whole, is_free=True)
        in_turn = tanks_in_turn(request.line, request.jobs)
        most_ways = _MOST_FREE_WAYS if in_turn and request.repeats > 1 else MOST_RUNS
        tries_free = len(request.unit.ways) * request.repeats <= most_ways
        stages = [
            *self._heuristic_stages(in_turn, unit.formulation.has_shortcuts),
            *([free] if tries_free else []),
        ]
        patience = _PATIENCE
        while stages and not self._is_over:
            for stage in list(stages):
                if not self._is_over and self._search(stage, patience if stages[1:] else inf):
                    stages.remove(stage)
            patience *= 2
        if not tries_free and finding.best is None and not self._is_over:
            self._search(free, inf)
        if not finding.proved:
            in_a_rotation = (
                "This is the best schedule found that repeats the mix with the tanks used in turn."
            )
            finding.notes = (
                "The search ran out of room before it had a proof." if tries_free else in_a_rotation,
            )

    def _heuristic_stages(self, in_turn: dict[Task, list[Bank]], has_shortcuts: bool) -> Iterator[_Stage]:
        request = self._request
        line, travel, margin = request.line, request.travel, request.margin
        if (in_turn or request.moves > _LONG_CYCLE) and (folded := folded_cycle(line, travel, margin)):
            yield _Stage(lambda: folded, request.repeats)
        if (in_turn or has_shortcuts) and request.moves * line.hoist.count <= MOST_RUNS:
            yield _Stage(lambda: cycle_of(line, travel, margin, request.jobs, in_turn))

    @property
    def _is_over(self) -> bool:
        best = self._finding.best
        done = best is not None and (self._request.any_will_do or best.cycle_ticks <= self._finding.bound)
        return done or self._finding.proved or self._request.control.must_stop

    def _search(self, stage: _Stage, patience: float) -> bool:
        """Whether the stage has no more to give."""
        request, finding = self._request, self._finding
        try:
            problem, formulation = stage.problem, stage.formulation
        except NoWay:
            return True
        from solver.learning.driver import prepare, search  # Importing numba takes a good part of a second.

        prepare(request.control)
        problem = replace(problem, lower_bound=max(problem.lower_bound, finding.bound / stage.repeats))
        hint = (
            stage.best if stage.repeats > 1 or finding.best is None else guess_from(formulation, finding.best)
        )
        control = replace(request.control, on_bounds=partial(self._report, stage))
        outcome = search(
            problem,
            control,
            request.workers,
            hint.cycle_time if hint else None,
            hint or first_guess(formulation),
            patience / len(formulation.cycle.tasks),
            request.any_will_do,
        )
        request.control.interrupted = control.interrupted
        if outcome.best is not None:
            self._keep(stage, outcome.best)
        if stage.is_free:
            finding.bound, finding.proved = max(finding.bound, outcome.lower_bound), outcome.finished
        return outcome.finished or patience == inf

    def _keep(self, stage: _Stage, solution: Solution) -> None:
        finding, formulation, stage.best = self._finding, stage.formulation, solution
        found = unroll(formulation.cycle, formulation.ways_chosen(solution), solution, stage.repeats)
        found, circuit = (found, ()) if stage.is_free else tighten(self._request, found)
        if finding.best is None or found.cycle_ticks < finding.best.cycle_ticks:
            finding.best, finding.circuit = found, circuit
            self._request.control.on_bounds(found.cycle_ticks, finding.bound)

    def _report(self, stage: _Stage, best: Fraction | None, bound: Fraction) -> None:
        finding = self._finding
        known = [
            time
            for time in (best and best * stage.repeats, finding.best and finding.best.cycle_ticks)
            if time
        ]
        self._request.control.on_bounds(min(known, default=None), max(bound * stage.is_free, finding.bound))
