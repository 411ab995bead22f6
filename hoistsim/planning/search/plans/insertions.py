"""Insertion in ever better orders: by beam search and annealing, in rounds that double in length."""

from collections.abc import Sequence
from random import Random
from typing import Any

from hoistsim.planning.search.plans.annealing import Annealing
from hoistsim.planning.search.plans.beam import Beam, Taste
from hoistsim.planning.search.plans.inserter import Inserter, Timing
from hoistsim.planning.search.plans.standing import Score, Standing
from hoistsim.planning.search.plans.zoning import OVERLAPS, favours, shares_a_rail
from solver.insertion.tables import LONG_SOAKS, STYLES
from solver.problem import Integers

_TASTES_TRIED, _LOADS_FOR_ZONES = 4, 30
# Moves that a beam's timings may hold together, and loads that are annealed for each unit of its width.
_MOST_BEAM_MOVES, _ANNEALED = 1_500_000, 600


class Insertions:
    """One thread's searches over the order of the waiting loads."""

    def __init__(self, standing: Standing, seed: int) -> None:
        self._standing, self._random = standing, Random(seed)
        self.inserter = Inserter(standing.routes, standing.control)
        self.inserter.overrun[:] = standing.overrun
        self._annealing = Annealing(standing, self.inserter, self._random)
        self._beam: Beam | None = None
        self._taste, self._width, self._rounds = Taste(LONG_SOAKS * (seed % 2), 0.7, 0.5), 1, 0

    def begin(self, base: Timing) -> None:
        """As listed, by release and by due time."""
        standing, jobs, waiting = self._standing, self._standing.work.jobs, self._standing.work.waiting
        orders = [waiting]
        if not standing.work.in_order:
            orders.append(sorted(waiting, key=lambda job: (jobs[job].release, standing.due[job])))
            orders.append(sorted(waiting, key=lambda job: (standing.due[job], jobs[job].release)))
        self._choose_zones(base, orders[-1], [(None,), *((overlap,) for overlap in OVERLAPS)])
        for order in dict.fromkeys(map(tuple, orders)):
            for style in range(STYLES):
                if not standing.is_over or self._annealing.score is None:
                    self._annealing.consider(base, order, style)

    def _choose_zones(self, base: Timing, order: Sequence[int], trials: Sequence[tuple[Any, ...]]) -> None:
        """Those with which the first loads are done soonest, the present ones included."""
        standing, inserter = self._standing, self.inserter
        if not shares_a_rail(standing.routes):
            return

        def ends(favour: Integers) -> int:
            inserter.favour[:], total = favour, 0
            for style in (0, LONG_SOAKS):
                inserter.take(base)
                inserter.styles[:] = style
                inserter.insert(order[:_LOADS_FOR_ZONES])
                total += standing.score_of(inserter.timing).makespan
            return total

        wanted = (trial for rank, trial in enumerate(trials) if rank < 2 or not standing.is_over)
        inserter.favour[:] = min(
            [inserter.favour.copy(), *(favours(standing.routes, *t) for t in wanted)], key=ends
        )

    def round(self) -> None:
        standing, waiting = self._standing, self._standing.work.waiting
        if not waiting:
            return
        best = standing.best
        base = standing.without(best, waiting)
        if self._annealing.score is None:
            self.begin(base)
        random, order = self._random, standing.by_start(best, waiting)
        trials = [(random.choice(OVERLAPS), random.random(), random.random()) for _ in range(_TASTES_TRIED)]
        self._choose_zones(base, random.sample(order, len(order)), trials)
        if not standing.work.in_order:
            self._search_beam(base)
            self._annealing.consider(base, order, self._taste.style)
        self._annealing.run(max(10, _ANNEALED * self._width // len(waiting)))
        self._rounds += 1
        most = min(_MOST_BEAM_MOVES // len(base.starts) // 2, 4 * len(waiting))
        self._width = max(1, min(2 * self._width, most))

    def _search_beam(self, base: Timing) -> None:
        self._beam = self._beam or Beam(self._standing, self.inserter)
        found: list[tuple[Score, list[int], Taste]] = []
        others = _TASTES_TRIED if self._width <= 8 else 1
        for taste in [self._taste, *(self._taste.varied(self._random) for _ in range(others))]:
            if outcome := self._beam.run(base, self._width, taste):
                found.append((*outcome, taste))
        if found:
            _, order, self._taste = min(found)
            self._annealing.consider(base, order, self._taste.style)
