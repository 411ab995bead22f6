"""Saves loads after a stop without giving up the running plan, by ruin and recreate.

A load at risk and some others are taken out of the plan and inserted afresh, while the rest keep their
places.
"""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from hoistsim.planning.insertion.board import PlanBoard
from hoistsim.planning.insertion.inserter import Inserter
from hoistsim.planning.plans import tuning
from hoistsim.planning.plans.search.harm import overruns_of
from hoistsim.planning.work.timing import Timing
from solver.insertion.tables import ARRIVES, CROSSED, EARLIEST, LATEST, SOURCE, STYLES, TARGET
from solver.problem import Integers


class Harmed(NamedTuple):
    """Of the loads that were not lost before: those that soak too long, and those that use up a margin."""

    lost: list[int]
    tight: list[int]

    @property
    def amount(self) -> int:
        """Half of those without a margin are expected to be lost too."""
        return 2 * len(self.lost) + len(self.tight)


def loads_harmed(board: PlanBoard, timing: Timing) -> Harmed:
    worst = np.maximum.reduceat(overruns_of(board, timing), board.routes.first_move[:-1])
    jobs = [job for job in np.flatnonzero(worst).tolist() if not board.situation.jobs[job].is_lost]
    lost = [job for job in jobs if worst[job] > board.situation.rules.margin]
    return Harmed(lost, tight=[job for job in jobs if job not in lost])


def rethreaded(board: PlanBoard, inserter: Inserter, running: Timing) -> Timing:
    """The best that it finds until the time is up, or no load that is harmed could be saved."""
    situation = board.situation
    random, in_line = Random(situation.now), situation.running
    current, harmed = running, loads_harmed(board, running)
    best, savable = current, {job for job in in_line if _can_leave_in_time(board, job)}
    overstays = overruns_of(board, running) + tuning.MOST_OVERSTAY * situation.shop.travel.per_second
    for _ in range(tuning.RETHREADINGS):
        targets = [job for job in (*harmed.lost, *harmed.tight) if job in savable]
        if not targets or board.control.must_stop:
            break
        others = random.sample(in_line, random.randint(0, min(len(in_line), tuning.MOST_RUINED)))
        jobs = list(dict.fromkeys([random.choice(targets), *others]))
        if _recreate(board, inserter, current, jobs, overstays, random):
            after = loads_harmed(board, inserter.timing)
            if after.amount <= harmed.amount and len(after.lost) <= len(harmed.lost):
                current = inserter.timing.copy()
                best, harmed = (current if after.amount < harmed.amount else best), after
    return best


def _can_leave_in_time(board: PlanBoard, job: int) -> bool:
    ways = board.tables.way[board.routes.work.ways_of[board.routes.tasks_of(job).start]]
    return bool((ways[:, EARLIEST] <= ways[:, LATEST]).any())


def _recreate(
    board: PlanBoard,
    inserter: Inserter,
    old: Timing,
    jobs: Sequence[int],
    overstays: Integers,
    random: Random,
) -> bool:
    """Each time the first that can move on unharmed. When none can, one may stay too long where it is."""
    inserter.take(board.without(old, jobs))
    inserter.styles[jobs] = [random.randrange(STYLES) for _ in jobs]
    left = list(jobs)
    while left:
        tries = [(job, 0) for job in left]
        tries += [(job, int(overstays[board.routes.first_move[job]])) for job in reversed(left)]
        moved = next((job for job, overstay in tries if _inserted(board, inserter, job, overstay)), None)
        if moved is None:
            return False
        left.remove(moved)
    return True


def _inserted(board: PlanBoard, inserter: Inserter, job: int, overstay: int) -> bool:
    first = board.routes.first_move[job]
    inserter.overrun[first] = overstay
    inserter.insert([job])
    inserter.overrun[first] = 0
    if inserter.is_placed(job) and _is_in_anothers_way(board, inserter.timing, job):
        inserter.take(board.without(inserter.timing, [job]))
    return inserter.is_placed(job)


def _is_in_anothers_way(board: PlanBoard, timing: Timing, job: int) -> bool:
    """The insertion does not see who is to come into the tank that a load is in now."""
    way, first = board.tables.way, board.routes.first_move[job]
    is_placed = np.repeat(board.is_placed(timing), np.diff(board.routes.first_move))
    is_placed[board.routes.moves_of(job)] = False
    ways, own = timing.ways[is_placed], way[timing.ways[first]]
    arrivals = (timing.starts[is_placed] + way[ways, ARRIVES])[way[ways, TARGET] == own[SOURCE]]
    return own[SOURCE] in board.situation.rules.places and bool(
        (arrivals < timing.starts[first] + own[CROSSED]).any()
    )
