"""Shares the time among the searches for a plan, in rounds that double in length."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from time import monotonic

from hoistsim.model.schedule import Move
from hoistsim.planning.rules.draft import OutOfTime
from hoistsim.planning.search.plans.exact import Proof, zonings_for
from hoistsim.planning.search.plans.given import from_cycle, mix_of, rest_of
from hoistsim.planning.search.plans.insertions import Insertions
from hoistsim.planning.search.plans.rescue import Rescue
from hoistsim.planning.search.plans.standing import Standing

_FIRST_SLICES, _MOST_SLICES = 50, 1_500
# Up to this many loads, a proof may be quicker than looking for a cycle.
_SHORT_LIST = 10
_CYCLE_SHARE, _CYCLE_SECONDS = 0.4, 30
# Where no proof can end the search, it ends after so many rounds in a row without a better plan.
_ROUNDS_IN_VAIN = 12


class MarginHarms(Exception):
    """With the margin, a load in the line would soak too long."""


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

    is_short = len(standing.work.jobs) <= _SHORT_LIST
    if is_short and not standing.is_over:
        own.round()
        report()
        prove()
    _fill_and_drain(standing, own, workers)
    if not (is_short or standing.is_over):
        own.round()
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


def _fill_and_drain(standing: Standing, own: Insertions, workers: int) -> None:
    if standing.is_over or not (mix := mix_of(standing)):
        return
    seconds = min(_CYCLE_SECONDS, _CYCLE_SHARE * (standing.control.deadline - monotonic()))
    for timing in sorted(from_cycle(standing, mix, seconds, workers), key=standing.score_of)[:2]:
        standing.offer(timing, is_trusted=False)
    # The last loads need not wait for moves that never come.
    best = standing.best
    order = standing.by_start(best, standing.work.waiting)
    for last in range(1, min(len(order), _SHORT_LIST)):
        own.inserter.take(best)
        own.inserter.insert(order, len(order) - last)
        standing.offer(own.inserter.timing)


def _begin(standing: Standing, own: Insertions, later: Sequence[Move]) -> None:
    work, given = standing.work, None
    if later:
        rest = rest_of(standing.routes, later)
        running = standing.without(rest, work.waiting)
        given = running if standing.accepts(running) else None
    rescue = Rescue(standing, own.inserter)
    base = rescue.run(given)
    if 0 < work.shop.margin < standing.overrun.max():
        raise MarginHarms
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
