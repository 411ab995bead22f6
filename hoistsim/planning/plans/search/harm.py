"""How much a plan harms the loads that are in the line."""

from typing import NamedTuple

import numpy as np

from hoistsim.planning.encode.general.windows import latest_next_start
from hoistsim.planning.insertion.board import PlanBoard
from hoistsim.planning.work.timing import Timing
from solver.problem import Integers


class Harm(NamedTuple):
    """The lower, the better, field by field."""

    # Loads that have no moves, and those that soak too long.
    stuck: int
    lost: int
    longest_overrun: int
    all_overruns: int
    lateness: int
    makespan: int

    @property
    def is_none(self) -> bool:
        return not (self.stuck or self.lost)


def harm_of(board: PlanBoard, timing: Timing) -> Harm:
    overruns, score = overruns_of(board, timing), board.score_of(timing)
    by_job = np.maximum.reduceat(overruns, board.routes.first_move[:-1])
    return Harm(
        stuck=score.left_out - len(board.situation.waiting),
        lost=sum(bool(by) and not job.is_lost for job, by in zip(board.situation.jobs, by_job, strict=True)),
        longest_overrun=int(by_job.max()),
        all_overruns=int(overruns.sum()),
        lateness=score.lateness,
        makespan=score.makespan,
    )


def overruns_of(board: PlanBoard, timing: Timing) -> Integers:
    """By move: how long after its latest start it is made."""
    routes, situation, work = board.routes, board.situation, board.routes.work
    overruns = np.zeros(len(timing.starts), dtype=np.int64)
    is_placed = board.is_placed(timing)
    for job in (job for job in situation.running if is_placed[job]):
        first, *others = routes.moves_of(job)
        latest = {first: situation.first_window(situation.jobs[job], work.ways[timing.ways[first]]).most}
        for move in others:
            after = latest_next_start(work, work.ways[timing.ways[move - 1]])
            latest[move] = None if after is None else timing.starts[move - 1] + after
        for move, time in latest.items():
            if time is not None:
                overruns[move] = max(0, timing.starts[move] - time)
    return overruns
