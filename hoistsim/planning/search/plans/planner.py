"""Shares the time among the searches for a plan, in rounds that double in length."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from random import Random
from time import monotonic
from typing import Any

from hoistsim.model.schedule import Move
from hoistsim.planning.rules.draft import OutOfTime
from hoistsim.planning.search.plans.annealing import Annealing
from hoistsim.planning.search.plans.beam import Beam, Taste
from hoistsim.planning.search.plans.exact import Proof, zonings_for
from hoistsim.planning.search.plans.given import from_cycle, mix_of, rest_of
from hoistsim.planning.search.plans.inserter import Inserter, Timing
from hoistsim.planning.search.plans.rescue import Rescue
from hoistsim.planning.search.plans.standing import Score, Standing
from hoistsim.planning.search.plans.zoning import OVERLAPS, favours, shares_a_rail
from solver.insertion.tables import LONG_SOAKS, STYLES
from solver.problem import Integers

_FIRST_SLICES, _MOST_SLICES = 50, 1_500
_TASTES_TRIED, _LOADS_FOR_ZONES = 4, 30
# Moves that a beam's timings may hold together, and loads that are annealed for each unit of its width.
_MOST_BEAM_MOVES, _ANNEALED = 1_500_000, 600
_CYCLE_SHARE, _CYCLE_SECONDS = 0.4, 30
# Where no proof can end the search, it ends after so many rounds in a row without a better plan.
_ROUNDS_IN_VAIN = 12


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


def find_plan(standing: Standing, workers: int, later: Sequence[Move], report: Callable[[], None]) -> None:
    """`later` is the rest of an earlier plan."""
    try:
        if standing.work.jobs:
            _search(standing, workers, later, report)
    except KeyboardInterrupt:
        standing.control.interrupted = True
    except OutOfTime:
        pass


def _search(standing: Standing, workers: int, later: Sequence[Move], report: Callable[[], None]) -> None:
    own = Insertions(standing, 0)
    _begin(standing, own, later)
    report()
    proofs = [Proof(standing, favour) for favour in zonings_for(standing, range(len(standing.work.jobs)))]
    slices, in_vain = _FIRST_SLICES, 0

    def prove() -> bool:
        """The whole rail, and the narrowest zones that are not done. False if none is left."""
        live = [proof for proof in proofs if not proof.is_spent]
        for proof in dict.fromkeys(live[:1] + [proof for proof in live if proof is proofs[-1]]):
            if not standing.is_over:
                proof.run(slices)
        return bool(live)

    if not standing.is_over:
        own.round()
        report()
        prove()
    if not standing.is_over and (mix := mix_of(standing)):
        seconds = min(_CYCLE_SECONDS, _CYCLE_SHARE * (standing.control.deadline - monotonic()))
        for timing in sorted(from_cycle(standing, mix, seconds, workers), key=standing.score_of)[:2]:
            standing.offer(timing, is_trusted=False)
    with ThreadPoolExecutor(max(1, workers - 1)) as pool:
        helpers = [pool.submit(_help, standing, seed) for seed in range(1, workers)]
        try:
            while not standing.is_over and in_vain < _ROUNDS_IN_VAIN:
                before = standing.score
                report()
                is_proving = prove()
                if not (is_proving and helpers):
                    own.round()
                slices = min(2 * slices, _MOST_SLICES)
                in_vain = in_vain + 1 if standing.score == before and not is_proving else 0
        finally:
            standing.is_closed = True
    for helper in helpers:
        helper.result()


def _begin(standing: Standing, own: Insertions, later: Sequence[Move]) -> None:
    work, given = standing.work, None
    if later:
        rest = rest_of(standing.routes, later)
        running = standing.without(rest, work.waiting)
        given = running if standing.accepts(running) else None
    rescue = Rescue(standing, own.inserter)
    base = rescue.run(given)
    standing.is_infeasible = rescue.is_least
    standing.offer(base)
    own.begin(base)
    if given is not None and not standing.overrun.any() and standing.accepts(rest):
        own.inserter.take(rest)
        own.inserter.insert([job for job in work.waiting if not own.inserter.is_placed(job)])
        standing.offer(own.inserter.timing, is_trusted=False)


def _help(standing: Standing, seed: int) -> None:
    insertions = Insertions(standing, seed)
    with suppress(OutOfTime):
        while standing.work.waiting and not standing.is_over:
            insertions.round()
