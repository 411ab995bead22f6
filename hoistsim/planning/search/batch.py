"""A cycle of any length without a search: its parts are planned as a batch, and batch follows batch."""

import numpy as np

from hoistsim.planning.search.board import Board
from hoistsim.planning.search.plans.inserter import Timing
from hoistsim.planning.search.plans.insertions import Insertions
from hoistsim.planning.search.plans.routes import Routes
from hoistsim.planning.search.plans.standing import Standing
from hoistsim.planning.work.jobs import Job, Work
from hoistsim.planning.work.mix import jobs_of
from hoistsim.planning.work.timetable import Placed, Timetable
from solver.insertion import tables as c
from solver.insertion.tables import NEVER
from solver.problem import TooLarge

# With more moves than this in a share of the mix, the other searches are slow or do not fit.
LONG_SHARE = 400
_MOST_MOVES = 3_000


class Batches:
    """In the longest size that is quick to plan, as the joint between two batches costs time."""

    def __init__(self, board: Board) -> None:
        self._board, request = board, board.request
        sizes = [shares for shares in board.sizes if request.moves_in(shares) <= _MOST_MOVES]
        products = jobs_of(request.shop.line, max(sizes, default=min(board.sizes)))
        work = Work(request.shop, [Job("", product, 0, None) for product in products])
        self._standing = Standing(Routes(work), request.control, lambda moves: False)
        self._insertions = Insertions(self._standing, 0)
        self._insertions.begin(self._standing.best)
        self._offer()

    def improve(self) -> bool:
        """False if it can do no more."""
        before = self._standing.score
        self._insertions.round()
        if self._standing.score < before:
            self._offer()
        return not self._standing.is_over

    def _offer(self) -> None:
        if not self._standing.score.left_out:
            self._board.offer(_repeated(self._standing.routes, self._standing.best), is_valid=False)


def batches_for(board: Board) -> Batches | None:
    """None where the other searches do better, or where pick-ups and set-downs must take turns."""
    request = board.request
    if (
        request.moves_in(1) <= LONG_SHARE
        or request.any_will_do
        or any(request.shop.line.loading_places.values())
    ):
        return None
    try:
        return Batches(board)
    except TooLarge:
        return None


def _repeated(routes: Routes, timing: Timing) -> Timetable:
    """Wherever two batches could meet, the first is through before the second comes."""
    cycle, (starts, ways), line = routes.cycle, timing, routes.work.shop.line
    rows = routes.way[ways]

    def extremes(groups: np.ndarray, count: int, firsts: np.ndarray) -> np.ndarray:
        found = np.full(count, NEVER // 4, dtype=np.int64)
        np.minimum.at(found, groups, firsts)
        return found

    kinds, stations = len(routes.apart), len(line.stations)
    first, last = extremes(rows[:, c.KIND], kinds, starts), -extremes(rows[:, c.KIND], kinds, -starts)
    filled = extremes(rows[:, c.TARGET], stations, starts + rows[:, c.ARRIVES])
    emptied = -extremes(rows[:, c.SOURCE], stations, -starts - rows[:, c.CROSSED])
    period = max((last[:, None] + routes.apart - first).max(), (emptied - filled).max())
    if line.carriers:
        period = max(period, (starts + rows[:, c.DURATION]).max() + routes.horizon)
    moves = [
        Placed(
            start,
            cycle.jobs[cycle.tasks[way.task].job],
            cycle.tasks[way.task].step,
            *way.runs[0][:2],
            way.hoist,
        )
        for start, way in zip(starts.tolist(), map(cycle.ways.__getitem__, ways.tolist()), strict=True)
    ]
    return Timetable(cycle.shop.travel, int(period), 1, moves)
