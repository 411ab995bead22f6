"""Insertion in ever better orders: by beam search and annealing, in rounds that double in length."""

from bisect import insort
from random import Random

from hoistsim.planning.search.plans.annealing import Annealing
from hoistsim.planning.search.plans.beam import Beam, Taste
from hoistsim.planning.search.plans.inserter import Inserter, Timing
from hoistsim.planning.search.plans.standing import Score, Standing
from hoistsim.planning.search.plans.zoning import OVERLAPS, favours, overlaps_for
from solver.insertion.tables import LONG_SOAKS, STYLES
from solver.problem import Integers

_TASTES_TRIED, _NARROW = 6, 3
# Moves that a beam's timings may hold together, and loads that are annealed for each unit of its width.
_MOST_BEAM_MOVES, _ANNEALED = 750_000, 1_200


class Insertions:
    """One thread's searches over the order of the waiting loads."""

    def __init__(self, standing: Standing, seed: int) -> None:
        self._standing, self._random = standing, Random(seed)
        self.inserter = Inserter(standing.routes, standing.control)
        self.inserter.overrun[:] = standing.overrun
        self._annealing = Annealing(standing, self.inserter, self._random)
        self._beam: Beam | None = None
        self._width, self._first_style = 1, LONG_SOAKS * (seed % 2)
        # How a narrow beam fared with each taste and zoning, the best first.
        self._tried: list[tuple[Score, Taste, Integers]] = []

    def begin(self, base: Timing) -> None:
        """As listed, by release and by due time, and with each width of zones."""
        standing, jobs, waiting = self._standing, self._standing.work.jobs, self._standing.work.waiting
        orders = [waiting]
        if not standing.work.in_order:
            orders.append(sorted(waiting, key=lambda job: (jobs[job].release, standing.due[job])))
            orders.append(sorted(waiting, key=lambda job: (standing.due[job], jobs[job].release)))
        for overlap in overlaps_for(standing.routes):
            self.inserter.favour[:] = favours(standing.routes, overlap)
            for order in dict.fromkeys(map(tuple, orders)):
                for style in (0, LONG_SOAKS):
                    self._annealing.consider(base, order, style)
                if standing.is_over:
                    return

    def round(self) -> None:
        standing, waiting = self._standing, self._standing.work.waiting
        if not waiting:
            return
        best = standing.best
        base = standing.without(best, waiting)
        if self._annealing.score is None:
            self.begin(base)
        if standing.work.in_order:
            self.inserter.favour[:] = self._other_zones()
            self._annealing.consider(base, waiting, self._random.randrange(STYLES))
        else:
            self._try_tastes(base)
            if self._tried and self._width > _NARROW:
                rank = min(int(self._random.expovariate(0.7)), len(self._tried) - 1)
                self._search_beam(base, self._width, *self._tried.pop(rank)[1:])
            self._annealing.consider(base, standing.by_start(best, waiting), self._random.randrange(STYLES))
        self._annealing.run(max(10, _ANNEALED * self._width // len(waiting)))
        self._width = max(1, min(2 * self._width, _MOST_BEAM_MOVES // len(base.starts), 2 * len(waiting)))

    def _other_zones(self) -> Integers:
        random = self._random
        return favours(self._standing.routes, random.choice(OVERLAPS), 2 * random.random(), random.random())

    def _try_tastes(self, base: Timing) -> None:
        random, width = self._random, min(_NARROW, 300 // len(self._standing.work.waiting) or 1)
        for _ in range(_TASTES_TRIED if width > 1 else 1):
            taste, favour = Taste(self._first_style, 0.7, 0.5), self._annealing.favour
            if self._tried:
                _, taste, favour = self._tried[0]
                taste, favour = (
                    (taste, self._other_zones()) if random.random() < 0.4 else (taste.varied(random), favour)
                )
            score = self._search_beam(base, width, taste, favour)
            if score is not None and all(score != other[0] for other in self._tried):
                insort(self._tried, (score, taste, favour), key=lambda trial: trial[0])

    def _search_beam(self, base: Timing, width: int, taste: Taste, favour: Integers) -> Score | None:
        self._beam = self._beam or Beam(self._standing, self.inserter)
        self.inserter.favour[:] = favour
        if (outcome := self._beam.run(base, width, taste)) is None:
            return None
        self._annealing.consider(base, outcome[1], taste.style)
        return outcome[0]
