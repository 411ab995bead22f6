"""Weighted least squares that takes only the terms that are worth their price.

The cost of a choice is its chi-square plus the prices of its terms.
"""

from collections.abc import Iterable
from copy import deepcopy

import numpy as np

from hoistsim.fitting.motion import Array

# A column of which no more than this share is its own says nothing that the chosen ones do not.
_DEPENDENT = 1e-8
_LEAST_GAIN = 1e-3


class Tableau:
    """The normal equations under Goodnight's sweep, which takes a term in or out in one step."""

    def __init__(self, columns: Array, target: Array, variances: Array) -> None:
        weighted = np.column_stack([columns, target]) / np.sqrt(variances)[:, None]
        products = weighted.T @ weighted
        lengths = np.sqrt(products.diagonal()[:-1])
        self._lengths = np.where(lengths > 0, lengths, 1)
        scales = np.append(self._lengths, 1)
        self._cells = products / np.outer(scales, scales)
        self.chosen = np.zeros(len(lengths), dtype=bool)

    @property
    def coefficients(self) -> Array:
        return np.where(self.chosen, self._cells[:-1, -1] / self._lengths, 0)

    def cost(self, prices: Array) -> float:
        return float(self._cells[-1, -1] + prices[self.chosen].sum())

    def copy(self) -> "Tableau":
        return deepcopy(self)

    def take(self, terms: Iterable[int]) -> None:
        """Those that add something to the ones before."""
        for term in terms:
            if self._cells[term, term] > _DEPENDENT:
                self._sweep(term)

    def error(self, term: int) -> float:
        """The standard error that its coefficient has, or would have, beside the chosen ones."""
        pivot = self._cells[term, term]
        if self.chosen[term]:
            return float(np.sqrt(-pivot) / self._lengths[term])
        return float(1 / np.sqrt(pivot) / self._lengths[term]) if pivot > _DEPENDENT else np.inf

    def twins(self, term: int) -> list[int]:
        """The terms that could stand in for a chosen one, and fit just as well."""
        is_implied = ~self.chosen & (self._cells.diagonal()[:-1] <= _DEPENDENT)
        return [int(twin) for twin in np.flatnonzero(is_implied & (abs(self._cells[term, :-1]) > 1e-4))]

    def improve(self, prices: Array) -> None:
        """Take, drop or swap terms for as long as that lowers the cost. An infinite price bars a term."""
        for _ in range(10 * len(prices)):
            gain, terms = max(self._best_single(prices), self._best_swap(prices))
            if gain < _LEAST_GAIN:
                return
            for term in terms:
                self._sweep(term)

    def _best_single(self, prices: Array) -> tuple[float, list[int]]:
        pivots, targets = self._cells.diagonal()[:-1], self._cells[:-1, -1]
        worth = targets**2 / np.maximum(abs(pivots), _DEPENDENT)
        gains = np.where(self.chosen, prices - worth, np.where(pivots > _DEPENDENT, worth - prices, -np.inf))
        return float(gains.max()), [int(gains.argmax())]

    def _best_swap(self, prices: Array) -> tuple[float, list[int]]:
        """Rows go by the term that leaves, and columns by the one that comes."""
        old, new = np.flatnonzero(self.chosen), np.flatnonzero(~self.chosen & np.isfinite(prices))
        if not (len(old) and len(new)):
            return -np.inf, []
        cells = self._cells
        links, old_pivots, old_targets = cells[np.ix_(old, new)], cells[old, old, None], cells[old, -1, None]
        pivots = cells[new, new] - links**2 / old_pivots
        targets = cells[new, -1] - links * old_targets / old_pivots
        gains = targets**2 / np.maximum(pivots, _DEPENDENT) + old_targets**2 / old_pivots
        # Between twins it is nothing, which the difference of two large numbers would not show.
        gains[:, cells[new, new] <= _DEPENDENT] = 0
        gains = np.where(pivots > _DEPENDENT, gains + prices[old, None] - prices[new], -np.inf)
        row, column = np.unravel_index(gains.argmax(), gains.shape)
        return float(gains[row, column]), [int(old[row]), int(new[column])]

    def _sweep(self, term: int) -> None:
        cells = self._cells
        pivot, column = cells[term, term], cells[:, term].copy()
        cells -= np.outer(column, column / pivot)
        cells[term, :] = cells[:, term] = column / abs(pivot)
        cells[term, term] = -1 / pivot
        self.chosen[term] = not self.chosen[term]
