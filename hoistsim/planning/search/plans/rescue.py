"""Gets the loads that are in the line out of it: unharmed if it can, and else with the least harm.

The least harm is the fewest loads that soak too long, and then the least that any of them does.
"""

from collections.abc import Callable
from itertools import product
from math import ceil, inf
from random import Random
from time import monotonic

import numpy as np

from hoistsim.planning.rules.draft import Draft, OutOfTime
from hoistsim.planning.search.plans.exact import Aim, Exact, aim_at, longest_plan, zonings_for
from hoistsim.planning.search.plans.inserter import Inserter, Timing, empty_timing
from hoistsim.planning.search.plans.standing import Standing
from hoistsim.planning.search.plans.zoning import favours, overlaps_for
from solver.insertion import tables as c
from solver.insertion.tables import NEVER, NONE
from solver.problem import ALWAYS, Integers, TooLarge

_TRIES, _WAITING_SHARE = 10, 0.25
_SLICES, _PATIENCE = 4_000, 150


class Rescue:
    """`is_least` says that the harm is proved to be unavoidable."""

    def __init__(self, standing: Standing, inserter: Inserter) -> None:
        self._standing, self._inserter, self._routes = standing, inserter, standing.routes
        self._jobs, self.is_least = standing.work.running, False
        self._favour: Integers | None = None

    def run(self, given: Timing | None) -> Timing:
        """`given` is known to harm none. It sets the standing's `overrun`."""
        standing = self._standing
        if not self._jobs:
            return empty_timing(self._routes)
        timing = self._by_insertion()
        # The insertion does not see to it that a load leaves a large tank before a kept move needs the room.
        if standing.work.is_crowded and not self._overruns(timing).any() and not standing.accepts(timing):
            timing = empty_timing(self._routes)
        if given is not None and self._harm(given) < self._harm(timing):
            timing = given
        zonings = zonings_for(standing, self._jobs)
        timing = self._improved(timing, [self._save_all], zonings)
        # The waiting loads need some of the time too.
        left = standing.control.deadline - monotonic()
        kept_back = _WAITING_SHARE * left if standing.work.waiting and 0 < left < inf else 0
        standing.control.deadline -= kept_back
        timing = self._improved(timing, [self._save_most, self._harm_least], zonings)
        standing.control.deadline += kept_back
        standing.overrun[:] = self._inserter.overrun[:] = self._overruns(timing)
        return timing

    def _improved(
        self, timing: Timing, stages: list[Callable[[Timing], Timing]], zonings: list[Integers | None]
    ) -> Timing:
        for stage, self._favour in product(stages, zonings):
            if any(self._harm(timing)[:2]):
                try:
                    timing = min(stage(timing), timing, key=self._harm)
                except (TooLarge, OutOfTime):
                    continue
                except KeyboardInterrupt:
                    self._standing.control.interrupted = True
        return timing

    def _overruns(self, timing: Timing) -> Integers:
        routes, overruns = self._routes, np.zeros(len(timing.starts), dtype=np.int64)
        for job in self._jobs:
            first = routes.first_move[job]
            for move in routes.moves_of(job) if timing.ways[first] != NONE else ():
                way = routes.way[timing.ways[move]]
                links = routes.links[way[c.LINKS] : way[c.LINKS_END]]
                latest = way[c.LATEST]
                if move > first:
                    latest = (
                        timing.starts[move - 1]
                        + links[links[:, c.BEFORE] == timing.ways[move - 1], c.MOST][0]
                    )
                overruns[move] = max(0, timing.starts[move] - latest)
        return overruns

    def _harm(self, timing: Timing) -> tuple[int, ...]:
        overruns, score = self._overruns(timing), self._standing.score_of(timing)
        worst = np.maximum.reduceat(overruns, self._routes.first_move[:-1])
        stuck = score.left_out - len(self._standing.work.waiting)
        return stuck, int((worst > 0).sum()), int(worst.max()), int(overruns.sum()), *score[1:]

    def _by_insertion(self) -> Timing:
        """The loads that are furthest on go first. One that is harmed is tried earlier, with other styles."""
        inserter, routes, random = self._inserter, self._routes, Random(0)
        usual, best = inserter.favour.copy(), None
        for overlap in overlaps_for(routes):
            inserter.favour[:], inserter.styles[:] = favours(routes, overlap), 0
            order = sorted(self._jobs, key=lambda job: routes.job[job, c.LEAD])
            for _ in range(_TRIES):
                timing = self._insert_in_turn(order)
                harm, overruns = self._harm(timing), self._overruns(timing)
                if best is None or harm < best[0]:
                    best = harm, timing
                harmed = [job for job in order if overruns[routes.moves_of(job)].any()]
                if not harmed or self._standing.control.must_stop:
                    break
                rank = order.index(random.choice(harmed))
                order.insert(random.randint(0, rank), order.pop(rank))
                inserter.styles[random.choice(order)] = random.randrange(c.STYLES)
        inserter.favour[:] = usual
        assert best is not None
        return best[1]

    def _insert_in_turn(self, order: list[int]) -> Timing:
        """The first that can move on. When none can, one may soak too long."""
        self._inserter.take(empty_timing(self._routes))
        left = list(order)
        while left:
            attempts = ((job, soaks) for soaks in (0, 1, None) for job in left)
            moved = next((job for job, soaks in attempts if self._moves_on(job, soaks)), None)
            if moved is None:
                break
            left.remove(moved)
        return self._inserter.timing.copy()

    def _moves_on(self, job: int, soaks: int | None) -> bool:
        """With no maximum on so many of its next soaks."""
        inserter = self._inserter
        inserter.overrun[self._routes.moves_of(job)[:soaks]] = NEVER
        inserter.insert([job])
        inserter.overrun[:] = 0
        return inserter.is_placed(job)

    def _solve(self, aim: Aim, hint: Timing, patience: int = _SLICES) -> tuple[Exact, Timing]:
        standing = self._standing
        exact = Exact(
            standing, self._jobs, aim, longest_plan(standing, self._jobs), hint=hint, favour=self._favour
        )
        timing = exact.run(_SLICES, patience=patience)
        return exact, timing if timing is not None and exact.is_trusted else hint

    def _save_all(self, hint: Timing) -> Timing:
        exact, timing = self._solve(aim_at(self._standing, None, True), hint, _PATIENCE)
        self.is_least = exact.is_finished and exact.figure is None
        return timing

    def _save_most(self, hint: Timing) -> Timing:
        def aim(exact: Exact, draft: Draft, origin: int) -> None:
            draft.arc(self._count(exact, draft, origin), origin, exact.offset, 1)

        return self._solve(aim, hint)[1]

    def _count(self, exact: Exact, draft: Draft, origin: int) -> int:
        """A node that lies a tick after the origin for each load that is given up."""
        node = origin
        for job in range(len(self._jobs)):
            (saved, lost), before, node = draft.choose_one_of(2), node, draft.new_node()
            draft.arc_by_option(before, node, [(saved, 0), (lost, 1)])
            draft.arc(node, before, -1)
            for task, own in exact.soaks_in_line():
                if own.job == job:
                    exact.limit_soak(draft, origin, task, 0, saved)
        return node

    def _harm_least(self, timing: Timing) -> Timing:
        """The longest overrun first, and then each in turn with the others no longer."""
        stuck, lost = self._harm(timing)[:2]
        if stuck:
            return timing

        def aim(exact: Exact, draft: Draft, origin: int) -> None:
            draft.arc(self._count(exact, draft, origin), origin, -lost)
            for task, _ in exact.soaks_in_line():
                exact.limit_soak(draft, origin, task, -exact.offset, ALWAYS, 1)

        exact, found = self._solve(aim, timing)
        if exact.figure is not None:
            timing = min(found, timing, key=self._harm)
            allowed = np.where(self._overruns(timing) > 0, ceil(exact.figure), 0)
            for move in sorted(np.flatnonzero(allowed).tolist(), key=lambda move: -timing.starts[move]):
                found = self._solve(
                    self._aim_at_one(move, np.minimum(allowed, self._overruns(timing))), timing
                )[1]
                timing = min(found, timing, key=self._harm)
        return timing

    def _aim_at_one(self, move: int, allowed: Integers) -> Aim:
        def aim(exact: Exact, draft: Draft, origin: int) -> None:
            for task, _ in exact.soaks_in_line():
                exact.limit_soak(draft, origin, task, int(allowed[exact.moves[task]]))
                if exact.moves[task] == move:
                    exact.limit_soak(draft, origin, task, -exact.offset, ALWAYS, 1)

        return aim
