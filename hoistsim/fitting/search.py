"""Looks for the cheapest choice of terms: the one whose chi-square and prices add up to the least."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product
from math import log
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from hoistsim.fitting.motion import Array
from hoistsim.fitting.selection import Tableau
from hoistsim.fitting.terms import Design, Term
from hoistsim.fitting.values import DRIVES

# Prices are in chi-square, so 5 is what 2.2 standard errors are worth.
PRICE_OF_A_CHANGE = 5
_LEAST_PRICE_OF_AN_EXCEPTION = 6
# Of the exceptions that are found, about this share may be chance.
_FALSE_DISCOVERIES = 0.05
# A deep tank is slow both ways, which is likelier than two stations that each differ in one.
_DISCOUNT_FOR_ONE_STATION = 0.05
_MOST_ROUNDS = 6
# The trolley and the acceleration have no effect until they are slow enough, so the search also starts there.
_FACTORS_TO_START_FROM = {"cross_pace": (1, 0.5, 2, 4), "acceleration": (1, 0.3, 3)}
_SLIGHTLY_NEGATIVE = -0.01

Held = Mapping[int, float]
"""The terms that may not be chosen, with the offsets that they keep."""


class Solution(NamedTuple):
    """An offset is 0 for each term that is not chosen. `variances` are those that the groups were given."""

    offsets: Array
    cost: float
    exceptions: int
    variances: Array


def cheapest(design: Design, variances: Array, held: Held, price: float = PRICE_OF_A_CHANGE) -> Solution:
    """`price` is that of a change to all stations.

    The more exceptions there are, the less evidence the next one needs, as by Benjamini and Hochberg.
    """
    first = _Search(design, variances, price, found=0).within_bounds(held)
    return (
        _Search(design, variances, price, first.exceptions).within_bounds(held)
        if first.exceptions > 1
        else first
    )


def _price(term: Term, of_a_change: float, found: int, groups: int) -> float:
    """That many stations differ makes it no likelier that a step does."""
    if not term.is_exception:
        return of_a_change + float(term.surcharge)
    rank = 1 if term.kind == "step" else found + 1
    chance = min(0.5, _FALSE_DISCOVERIES * rank / groups)
    return max(_LEAST_PRICE_OF_AN_EXCEPTION, NormalDist().inv_cdf(chance / 2) ** 2) + term.surcharge


class _Search:
    def __init__(self, design: Design, variances: Array, price: float, found: int) -> None:
        self._design, self._variances, terms = design, variances, design.terms
        self._is_exception = np.array([term.is_exception for term in terms])
        self._is_outlier = np.array([term.kind == "outlier" for term in terms])
        self._prices = np.array([_price(term, price, found, len(design.groups)) for term in terms])

    def within_bounds(self, held: Held) -> Solution:
        """A term that makes a value negative is barred. Handling may also stop at 0, if that is cheaper."""
        solution = self._best(held)
        while negative := self._negative_terms(solution.offsets, held):
            barred = dict(held) | dict.fromkeys(negative, 0.0)
            choices = [barred]
            if stops := self._handling_at_zero(negative):
                choices.append(barred | stops)
            solution, held = min(((self._best(own), own) for own in choices), key=lambda both: both[0].cost)
        return solution

    def _negative_terms(self, offsets: Array, held: Held) -> list[int]:
        """Those that lower a value too far. If one of the hoist is among them, the places may be sound."""
        amounts, terms = self._design.amounts(offsets), self._design.terms
        too_low = {
            value
            for value, amount in amounts.items()
            if amount <= (0 if value.key in DRIVES else _SLIGHTLY_NEGATIVE)
        }
        free = [int(index) for index in np.flatnonzero(offsets) if index not in held]
        negative = [index for index in free if too_low & terms[index].shares.keys()]
        return [index for index in negative if terms[index].kind not in ("station", "step")] or negative

    def _handling_at_zero(self, indices: list[int]) -> dict[int, float]:
        terms, before = self._design.terms, self._design.before
        totals = {i: sum(map(before, terms[i].shares)) for i in indices if terms[i].kind == "handling"}
        return {index: -total for index, total in totals.items() if total}

    def _best(self, held: Held) -> Solution:
        """One try keeps the speeds, as a station on the only long move can pass for a wrong speed."""
        solutions = [self._with_speeds_of(np.zeros(len(self._prices)), held)]
        for start in self._starts():
            solutions += self._rounds(start, held)
        return min(solutions, key=lambda solution: solution.cost)

    def _starts(self) -> Iterator[Array]:
        design = self._design
        drives = {i: term.value for i, term in enumerate(design.terms[: design.drives])}
        stated = {i: value for i, value in drives.items() if not design.is_inherited(value)}
        keys = [key for key in _FACTORS_TO_START_FROM if any(value.key == key for value in stated.values())]
        for factors in product(*(_FACTORS_TO_START_FROM[key] for key in keys)):
            factor_of, offsets = dict(zip(keys, factors, strict=True)), np.zeros(len(design.terms))
            for index, value in stated.items():
                offsets[index] = (factor_of.get(value.key, 1) - 1) * design.before(value)
            yield offsets

    def _rounds(self, offsets: Array, held: Held) -> Iterator[Solution]:
        """By Gauss and Newton: choose the terms as if times were linear in the speeds, until that holds."""
        design = self._design
        for _ in range(_MOST_ROUNDS):
            before, offsets = offsets, self._linear_choice(offsets, held)
            expected = design.times(before) + design.slopes(before) @ (offsets - before)
            if np.allclose(design.times(offsets), expected, rtol=0, atol=1e-3):
                yield self._solution(offsets)
                return
            yield self._with_speeds_of(offsets, held)

    def _with_speeds_of(self, offsets: Array, held: Held) -> Solution:
        speeds = dict(enumerate(offsets[: self._design.drives]))
        return self._solution(self._linear_choice(offsets, speeds | dict(held)))

    def _linear_choice(self, around: Array, held: Held) -> Array:
        """From the changes to all, and again with every single move excused, as no one step leads there."""
        design, fixed, prices = self._design, np.zeros_like(around), self._prices.copy()
        fixed[list(held)], prices[list(held)] = list(held.values()), np.inf
        slopes = design.slopes(around)
        target = design.means - design.times(around) + slopes @ (around - fixed)
        tableaus = [Tableau(slopes, target, self._variances)]
        tableaus[0].take(np.flatnonzero(~self._is_exception & np.isfinite(prices)))
        if self._is_outlier.any():
            tableaus.append(tableaus[0].copy())
            tableaus[1].take(np.flatnonzero(self._is_outlier))
        for tableau in tableaus:
            tableau.improve(prices)
        best = min(tableaus, key=lambda tableau: tableau.cost(prices))
        best.improve(prices - self._discounts(best.chosen))
        return np.asarray(fixed + best.coefficients)

    def _discounts(self, chosen: Array) -> Array:
        """For each term of a station of which another one is chosen."""
        by_station, discounts = defaultdict(list), np.zeros(len(chosen))
        for index, term in enumerate(self._design.terms):
            if term.kind == "station":
                by_station[term.value.station].append(index)
        for indices in by_station.values():
            discounts[indices] = _DISCOUNT_FOR_ONE_STATION * (chosen[indices].sum() > chosen[indices])
        return discounts

    def _solution(self, offsets: Array) -> Solution:
        """A speed also costs by how far it moves: 2 for twice or half the stated one, and at most 4."""
        design, chosen = self._design, offsets != 0
        misfit = ((design.means - design.times(offsets)) ** 2 / self._variances).sum()
        amounts = design.amounts(offsets)
        ratios = [amounts[value] / design.before(value) for value in amounts if value.key in DRIVES]
        surprise = sum(4 * min(1, log(max(ratio, 1e-3)) ** 2) for ratio in ratios)
        cost = float(misfit + self._prices[chosen].sum() + surprise)
        return Solution(
            offsets, cost, int((chosen & self._is_exception & ~self._is_outlier).sum()), self._variances
        )
