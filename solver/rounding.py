"""A problem on a coarser clock, for times so finely divided that their products would overflow."""

from dataclasses import replace
from fractions import Fraction
from math import ceil, floor

from solver.problem import Integers, Problem, Solution


def rounded(problem: Problem, unit: Fraction, stricter: bool) -> Problem:
    """In ticks of `unit`.

    Every solution of the stricter one is one of `problem`; the other has all of its.
    """

    def table(rows: Integers, columns: list[int]) -> Integers:
        sign, result = -1 if stricter else 1, rows.copy()
        result[:, columns] = sign * (
            sign * rows[:, columns].astype(object) * unit.denominator // unit.numerator
        )
        return result

    return replace(
        problem,
        arcs=table(problem.arcs, [2]),
        pairs=table(problem.pairs, [2, 3]),
        spans=table(problem.spans, [2, 6]),
        lower_bound=Fraction(max(1, floor(problem.lower_bound / unit))),
        workload=None,
    )


def coarse(solution: Solution, unit: Fraction) -> Solution:
    """Near enough to serve as a hint."""
    period = ceil(solution.cycle_time / unit)
    return Solution(
        period, 1, [start * period // solution.period for start in solution.starts], solution.chosen
    )


def fine(solution: Solution, unit: Fraction) -> Solution:
    starts = [start * unit.numerator for start in solution.starts]
    return Solution(
        solution.period * unit.numerator, solution.scale * unit.denominator, starts, solution.chosen
    )
