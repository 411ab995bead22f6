"""Shares the time among the searches for a plan.

First the loads in the line are got out, and the others inserted in plain orders. Then, in rounds that double
in length, the first worker runs the exact searches, while the others look for better orders of insertion.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from hoistsim.model.schedule import Move
from hoistsim.planning.encode.general.draft import OutOfTime
from hoistsim.planning.insertion.insertions import Insertions
from hoistsim.planning.insertion.standing import Standing
from hoistsim.planning.plans import tuning
from hoistsim.planning.plans.search.carrying_on import timing_of_moves
from hoistsim.planning.plans.search.from_cycle import fill_and_drain
from hoistsim.planning.plans.search.proof import Proofs
from hoistsim.planning.plans.search.rescue import Rescue


class MarginHarms(Exception):
    """With the margin, a load in the line would soak too long."""


def find_plan(standing: Standing, workers: int, later: Sequence[Move], report: Callable[[], None]) -> None:
    """`later` is the rest of an earlier plan."""
    try:
        if standing.situation.jobs:
            _search(standing, workers, later, report)
    except KeyboardInterrupt:
        standing.control.interrupted = True
    except OutOfTime:
        pass


def _search(standing: Standing, workers: int, later: Sequence[Move], report: Callable[[], None]) -> None:
    insertions, proofs = Insertions(standing, seed=0), Proofs(standing)
    _first_plan(standing, insertions, later)
    report()
    is_short = len(standing.situation.jobs) <= tuning.SHORT_LIST
    if is_short and not standing.is_over:
        insertions.round()
        report()
        proofs.run(tuning.FIRST_SLICES)
    if not standing.is_over:
        fill_and_drain(standing, insertions.inserter, workers)
    if not (is_short or standing.is_over):
        insertions.round()
    with ThreadPoolExecutor(max(1, workers - 1)) as pool:
        helpers = [pool.submit(_help, standing, seed) for seed in range(1, workers)]
        try:
            _run_rounds(standing, insertions, proofs, report, has_help=bool(helpers))
        finally:
            standing.is_closed = True
    for helper in helpers:
        helper.result()


def _first_plan(standing: Standing, insertions: Insertions, later: Sequence[Move]) -> None:
    """The rest of an earlier plan is kept in hand wherever it still runs."""
    situation, inserter = standing.situation, insertions.inserter
    rest = timing_of_moves(standing.routes, later)
    running = standing.without(rest, situation.waiting)
    still_runs = bool(later) and standing.accepts(running)
    base = Rescue(standing, inserter).run(running if still_runs else None)
    if 0 < situation.rules.margin < standing.overrun.max():
        raise MarginHarms
    standing.offer(base)
    insertions.begin(base)
    if still_runs and not standing.overrun.any() and standing.accepts(rest):
        inserter.take(rest)
        inserter.insert([job for job in situation.waiting if not inserter.is_placed(job)])
        standing.offer(inserter.timing, is_trusted=False)


def _run_rounds(
    standing: Standing, insertions: Insertions, proofs: Proofs, report: Callable[[], None], has_help: bool
) -> None:
    slices, in_vain = tuning.FIRST_SLICES, 0
    while not standing.is_over and in_vain < tuning.ROUNDS_IN_VAIN:
        before = standing.score
        report()
        is_proving = proofs.run(slices)
        if not (is_proving and has_help):
            insertions.round()
        slices = min(2 * slices, tuning.MOST_SLICES)
        in_vain = 0 if is_proving or standing.score < before else in_vain + 1


def _help(standing: Standing, seed: int) -> None:
    insertions = Insertions(standing, seed)
    with suppress(OutOfTime):
        while standing.situation.waiting and not standing.is_over:
            insertions.round()
