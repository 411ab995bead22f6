"""Solving with the compiled search, in up to three stages, each starting from the last one's schedule.

1. Folded: the smallest share of the mix, repeated with the tanks in turn. Quick, but it proves nothing.
2. In turn: the whole cycle, every move timed and given its hoist on its own. It proves nothing either.
3. Free: the whole cycle with every choice open. Only this stage, or meeting a bound, proves a result.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import inf

from hoistsim.planning.cycle import cycle_of, tanks_in_turn
from hoistsim.planning.folding import folded_cycle, unroll
from hoistsim.planning.formulation import MOST_RUNS, Formulation
from hoistsim.planning.hints import first_guess, guess_from
from hoistsim.planning.request import Finding, Request
from hoistsim.planning.retiming import tighten
from solver.problem import Outcome

_LONG_CYCLE = 60
# With more ways than this to make the moves of a repeated mix, the free stage has no hope of a proof.
_MOST_FREE_WAYS = 330
# A stage that proves nothing ends after this many conflicts without progress, divided by its moves.
_PATIENCE = 2_000_000
_PATIENCE_IS_FOR_SECONDS = 60


def find(request: Request, so_far: Finding | None = None) -> Finding:
    finding = Finding("learning") if so_far is None else Finding("learning", so_far.best, so_far.bound)
    try:
        _Stages(request, finding).run()
    except KeyboardInterrupt:
        request.control.interrupted = True
    return finding


class _Stages:
    def __init__(self, request: Request, finding: Finding) -> None:
        self._request, self._finding = request, finding

    def run(self) -> None:
        request, finding = self._request, self._finding
        line, travel, margin = request.line, request.travel, request.margin
        unit = Formulation(request.unit)
        finding.bound = max(finding.bound, unit.lower_bound(request.repeats))
        in_turn = tanks_in_turn(line, request.jobs)
        ways = len(request.unit.ways) * request.repeats
        tries_free = ways <= (_MOST_FREE_WAYS if in_turn and request.repeats > 1 else MOST_RUNS)
        if (in_turn or request.moves > _LONG_CYCLE) and (folded := folded_cycle(line, travel, margin)):
            self._search(Formulation(folded), request.repeats, _PATIENCE / len(folded.tasks))
        if in_turn and not self._is_over and request.moves * line.hoist.count <= MOST_RUNS:
            cycle = cycle_of(line, travel, margin, request.jobs, in_turn)
            longer = 1 if tries_free else max(1, request.time_limit / _PATIENCE_IS_FOR_SECONDS)
            if not cycle.impossible_tasks:
                self._search(Formulation(cycle), 1, longer * _PATIENCE / request.moves)
        if not self._is_over and (tries_free or finding.best is None):
            outcome = self._search(
                unit if request.repeats == 1 else Formulation(request.whole), 1, inf, free=True
            )
            finding.bound, finding.proved = max(finding.bound, outcome.lower_bound), outcome.finished
            finding.notes = () if outcome.finished else ("The search ran out of room before it had a proof.",)
        elif not tries_free:
            finding.notes = (
                "This is the best schedule found that repeats the mix with the tanks used in turn.",
            )

    @property
    def _is_over(self) -> bool:
        best = self._finding.best
        done = best is not None and (self._request.any_will_do or best.cycle_ticks <= self._finding.bound)
        return done or self._request.control.must_stop

    def _search(self, formulation: Formulation, repeats: int, patience: float, free: bool = False) -> Outcome:
        request, finding, cycle = self._request, self._finding, formulation.cycle
        problem = formulation.problem()
        from solver.learning.driver import prepare, search  # Importing numba takes a good part of a second.

        prepare(request.control)
        problem = replace(problem, lower_bound=max(problem.lower_bound, finding.bound / repeats))
        ceiling = None if finding.best is None else finding.best.cycle_ticks / repeats
        hint = (
            first_guess(formulation)
            if finding.best is None or repeats > 1
            else guess_from(formulation, finding.best)
        )
        control = replace(request.control, on_bounds=self._reporter(repeats, free))
        outcome = search(problem, control, request.workers, ceiling, hint, patience, request.any_will_do)
        request.control.interrupted = control.interrupted
        if outcome.best is not None:
            finding.best = unroll(cycle, formulation.ways_chosen(outcome.best), outcome.best, repeats)
            finding.circuit = ()
            if not free:
                finding.best, finding.circuit = tighten(request, finding.best)
                request.control.on_bounds(finding.best.cycle_ticks, finding.bound)
        return outcome

    def _reporter(self, repeats: int, free: bool) -> Callable[[Fraction | None, Fraction], None]:
        def report(best: Fraction | None, bound: Fraction) -> None:
            proved = max(bound, self._finding.bound) if free else self._finding.bound
            self._request.control.on_bounds(None if best is None else best * repeats, proved)

        return report
