"""One formulation in the hands of the compiled search."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, floor, inf

from hoistsim.planning.rules.formulation import Formulation
from solver.control import Control
from solver.problem import FINEST, Outcome, Overflow, Solution
from solver.rounding import coarse, fine, rounded

_COARSE_TICKS_PER_SECOND = 1_000


class Attempt:
    """Where the line's own clock is too fine, it counts in milliseconds.

    It then rounds to the safe side, unless the formulation is complete: that one is rounded the other way,
    so that its bound holds and its order of moves has yet to be timed.
    """

    def __init__(
        self,
        formulation: Formulation,
        control: Control,
        bound: Fraction,
        ceiling: Fraction | None,
        hint: Solution | None,
    ) -> None:
        # Importing numba takes a good part of a second.
        from solver.learning.driver import Search
        from solver.learning.loading import check_magnitudes

        self.formulation, self._unit = formulation, Fraction(1)
        problem = formulation.problem(
            bound if bound.denominator <= FINEST else Fraction(floor(bound)) or Fraction(1, FINEST)
        )
        try:
            check_magnitudes(problem)
        except Overflow:
            self._unit = Fraction(formulation.cycle.shop.travel.per_second, _COARSE_TICKS_PER_SECOND)
            if self._unit <= 1:
                raise
            problem = rounded(problem, self._unit, stricter=not formulation.is_complete)
        if hint is not None and hint.starts and (self.is_rounded or hint.scale > FINEST):
            hint = coarse(hint, self._unit)
        self.is_unlimited = ceiling is None
        self.search = Search(problem, control, ceiling and self._own(ceiling), hint, formulation.is_complete)

    @property
    def is_rounded(self) -> bool:
        return self._unit != 1

    def _own(self, ceiling: Fraction) -> Fraction:
        ceiling /= self._unit
        if ceiling.denominator <= FINEST:
            return ceiling
        return Fraction((ceil if self.formulation.is_complete else floor)(ceiling * FINEST), FINEST)

    def run(
        self,
        workers: int = 1,
        slices: float = inf,
        patience: float = inf,
        ceiling: Fraction | None = None,
        on_bounds: Callable[[Fraction | None, Fraction], None] | None = None,
    ) -> Outcome:
        """As `Search.run`, in the line's own ticks."""
        if ceiling is not None:
            self.is_unlimited = False
            self.search.limit(self._own(ceiling))
        outcome = self.search.run(workers, slices, patience, None if self.is_rounded else on_bounds)
        if not self.is_rounded:
            return outcome
        return Outcome(
            outcome.best and fine(outcome.best, self._unit),
            outcome.lower_bound * self._unit,
            outcome.finished,
        )
