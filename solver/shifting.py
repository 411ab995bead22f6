"""Shifts start times within their slack, so that wishes for more slack are met at the least cost.

That is the dual of a minimum-cost circulation, so it has whole-number optima, which HiGHS's simplex finds.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Leeway(NamedTuple):
    """The head may be shifted towards the tail by at most `slack`, which is not negative."""

    tail: int
    head: int
    slack: int


class Wish(NamedTuple):
    """The same, but it may be broken at this price a unit. With a negative `slack`, it is broken now."""

    tail: int
    head: int
    slack: int
    price: int


# Floats hold whole numbers exactly up to here, with room for the solver's sums.
_LARGEST = 2**44


def best_shifts(size: int, leeways: Sequence[Leeway], wishes: Sequence[Wish]) -> list[int]:
    """For each node. They keep every leeway exactly; if the floats are too coarse for that, all are 0."""
    import highspy  # Only those who solve wait for it to load.

    arcs = [(*own, highspy.kHighsInf) for own in leeways if own.tail != own.head]
    arcs += [wish for wish in wishes if wish.tail != wish.head]
    tails, heads, costs, capacities = np.array(arcs, dtype=float).reshape(-1, 4).T
    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(arcs), size
    program.col_cost_ = np.clip(costs, -_LARGEST, _LARGEST)
    program.col_lower_, program.col_upper_ = np.zeros(len(arcs)), capacities
    program.row_lower_ = program.row_upper_ = np.zeros(size)
    program.a_matrix_.start_ = list(range(0, 2 * len(arcs) + 1, 2))
    program.a_matrix_.index_ = np.column_stack((tails, heads)).astype(int).ravel().tolist()
    program.a_matrix_.value_ = [1.0, -1.0] * len(arcs)
    highs = highspy.Highs()
    for name, value in (("output_flag", False), ("solver", "simplex"), ("presolve", "off"), ("threads", 1)):
        highs.setOptionValue(name, value)
    highs.passModel(program)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return [0] * size
    shifts = [round(dual) for dual in highs.getSolution().row_dual]
    is_exact = all(shifts[tail] - shifts[head] <= slack for tail, head, slack in leeways)
    return shifts if is_exact else [0] * size
