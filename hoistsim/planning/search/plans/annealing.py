"""Anneals the order in which the loads are inserted, and the style of each."""

from collections.abc import Sequence
from math import log
from random import Random

from hoistsim.planning.search.plans.inserter import Inserter, Timing
from hoistsim.planning.search.plans.standing import Score, Standing
from solver.insertion.tables import NEVER, STYLES

_LATENESS_WEIGHT = 20
# The first temperature, as a share of the time per load.
_HEAT = 0.15
_REACH = 12


class Annealing:
    def __init__(self, standing: Standing, inserter: Inserter, random: Random) -> None:
        self._standing, self._inserter, self._random = standing, inserter, random
        self.score: Score | None = None
        self._order: list[int] = []
        self._styles, self._timing = inserter.styles.copy(), inserter.timing.copy()
        self.favour = inserter.favour.copy()

    def consider(self, base: Timing, order: Sequence[int], style: int) -> None:
        """Insert in this order, and go on from there if it is the best so far."""
        inserter = self._inserter
        inserter.take(base)
        inserter.styles[:] = style
        inserter.insert(order)
        self._remember(self._standing.offer(inserter.timing), order)

    def _remember(self, score: Score, order: Sequence[int]) -> None:
        if self.score is None or score <= self.score:
            self.score, self._order = score, list(order)
            self._styles, self._timing = self._inserter.styles.copy(), self._inserter.timing.copy()
            self.favour = self._inserter.favour.copy()

    def run(self, steps: int) -> None:
        standing, inserter, random = self._standing, self._inserter, self._random
        if self.score is None or not self._order:
            return
        score, order, styles, timing = self.score, self._order, self._styles, self._timing
        inserter.favour[:] = self.favour
        pace = (score.makespan - standing.work.now) / len(order)
        for step in range(steps):
            if standing.is_over:
                return
            allowed = _cost(score) - _HEAT * pace * (1 - step / steps) * log(1 - random.random())
            inserter.take(timing)
            inserter.styles[:] = styles
            changed, first = self._changed(order)
            if inserter.insert(changed, first, NEVER if score.left_out else int(allowed)):
                found = standing.offer(inserter.timing)
                if (found.left_out, _cost(found)) <= (score.left_out, allowed):
                    score, order, styles, timing = (
                        found,
                        changed,
                        inserter.styles.copy(),
                        inserter.timing.copy(),
                    )
                    self._remember(score, order)

    def _changed(self, order: list[int]) -> tuple[list[int], int]:
        """Another order or style, and the first rank that differs."""
        random, count, kind = self._random, len(order), self._random.random()
        one = random.randrange(count)
        other = random.randrange(count) if random.random() < 0.4 else one + random.randint(-_REACH, _REACH)
        other, order = min(count - 1, max(0, other)), list(order)
        if kind < 0.2 or one == other or self._standing.work.in_order:
            self._inserter.styles[order[one]] = random.randrange(STYLES)
            return order, one
        if kind < 0.45:
            order[one], order[other] = order[other], order[one]
        else:
            block = order[one : one + random.choice((1, 1, 1, 2, 3, 5, 8))]
            del order[one : one + len(block)]
            other = min(other, len(order))
            order[other:other] = block
        return order, min(one, other)


def _cost(score: Score) -> int:
    return score.makespan + _LATENESS_WEIGHT * score.lateness
