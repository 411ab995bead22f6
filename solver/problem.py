"""The general form: start times on a cycle of length T, arcs, disjunctions and choices."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
ALWAYS = 0
"""The option that always holds; choices number theirs from 1."""
FINEST = 1_000
"""A ceiling or lower bound from outside may have a denominator up to this."""


class TooLarge(ValueError):
    """The problem does not fit the compiled search's arrays or its 64-bit integers."""


class Overflow(TooLarge):
    """It would fit on a coarser clock."""


@dataclass(frozen=True)
class Workload:
    """Says that the first nodes take turns on one machine.

    A cycle lasts at least `service` plus the `travel` along any round of some of those nodes.
    """

    service: int
    travel: Integers


@dataclass(frozen=True)
class Problem:
    """Minimise T. A row binds only while both its guards, which are options, are chosen.

    `arcs` rows: u, v, w, k, guard, guard. They say t[v] - t[u] >= w - k*T.

    `pairs` rows: u, v, w1, w2, guard, guard. They say that for some integer K,
    t[v] - t[u] >= w1 - K*T and t[u] - t[v] >= w2 - (1 - K)*T.

    `spans` rows: u1, v1, w1, k1, u2, v2, w2, k2, stride, guard, guard. They say that for some K,
    t[v1] - t[u1] >= w1 - (k1 + K*stride)*T and t[v2] - t[u2] >= w2 - (k2 - K*stride)*T.

    Exactly one option of each of `choices` holds. A clause lists options, negative for "not".
    The arcs must keep all starts within a bounded number of cycles of each other.
    """

    size: int
    arcs: Integers
    pairs: Integers
    spans: Integers
    lower_bound: Fraction
    choices: list[range] = field(default_factory=list)
    clauses: list[list[int]] = field(default_factory=list)
    workload: Workload | None = None
    # So many of the last options only describe the order of the starts, and are best settled after it.
    late_options: int = 0

    @property
    def options(self) -> int:
        return self.choices[-1].stop if self.choices else 1


@dataclass(frozen=True)
class Solution:
    """T is `period / scale`, and the starts are multiplied by `scale` too."""

    period: int
    scale: int
    starts: list[int]
    chosen: frozenset[int]

    @property
    def cycle_time(self) -> Fraction:
        return Fraction(self.period, self.scale)


@dataclass(frozen=True)
class Outcome:
    """`finished` means that nothing is better than `best`, or than the ceiling that was given."""

    best: Solution | None
    lower_bound: Fraction
    finished: bool
