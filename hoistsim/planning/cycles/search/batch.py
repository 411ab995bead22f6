"""A cycle of any length without a search: its parts are planned as a batch, and batch follows batch."""

import numpy as np

from hoistsim.planning.cycles import tuning
from hoistsim.planning.cycles.board import Board
from hoistsim.planning.cycles.mix import products_in
from hoistsim.planning.insertion.board import PlanBoard
from hoistsim.planning.insertion.insertions import Insertions
from hoistsim.planning.rules.book import plan_rules
from hoistsim.planning.work.situation import Job, Situation
from hoistsim.planning.work.timetable import Timetable
from solver.insertion import tables as c
from solver.problem import Integers, TooLarge


class Batches:
    """In the longest size that is quick to plan, as the joint between two batches costs time."""

    def __init__(self, board: Board) -> None:
        self._board, request = board, board.request
        quick = [shares for shares in board.sizes if request.moves_in(shares) <= tuning.MOST_BATCH_MOVES]
        jobs = [
            Job("", product) for product in products_in(request.line, max(quick, default=min(board.sizes)))
        ]
        situation = Situation(plan_rules(request.shop, request.rules.margin), jobs)
        self._plans = PlanBoard(situation, request.control, is_valid=lambda moves: False)
        self._insertions = Insertions(self._plans, seed=0)
        self._insertions.begin(self._plans.best)
        self._offer()

    def improve(self) -> bool:
        """False if it can do no more."""
        before = self._plans.score
        self._insertions.round()
        if self._plans.score < before:
            self._offer()
        return not self._plans.is_over

    def _offer(self) -> None:
        plans = self._plans
        if not plans.score.left_out:
            jobs = range(len(plans.situation.jobs))
            moves = [move for job in jobs for move in plans.best.moves_of(plans.routes, job)]
            self._board.offer(
                Timetable(plans.situation.shop.travel, _period(plans), 1, moves), is_valid=False
            )


def batches_for(board: Board) -> Batches | None:
    """None where the other searches do better, or where pick-ups and set-downs must take turns."""
    request = board.request
    if (
        request.moves_in(1) <= tuning.LONG_SHARE
        or request.any_will_do
        or any(request.rules.takes_back.values())
    ):
        return None
    try:
        return Batches(board)
    except TooLarge:
        return None


def _period(plans: PlanBoard) -> int:
    """Wherever two batches could meet, the first is through before the second comes."""
    tables, (starts, ways) = plans.tables, plans.best
    rows, stations = tables.way[ways], len(tables.room)
    first_start = _least_by(rows[:, c.KIND], len(tables.apart), starts)
    last_start = -_least_by(rows[:, c.KIND], len(tables.apart), -starts)
    first_filled = _least_by(rows[:, c.TARGET], stations, starts + rows[:, c.ARRIVES])
    last_emptied = -_least_by(rows[:, c.SOURCE], stations, -starts - rows[:, c.CROSSED])
    period = max(
        (last_start[:, None] + tables.apart - first_start).max(), (last_emptied - first_filled).max()
    )
    if plans.situation.rules.pool:
        period = max(period, plans.score.makespan + tables.reach)
    return int(period)


def _least_by(groups: Integers, count: int, values: Integers) -> Integers:
    """A group without a value gets one that is far beyond all others."""
    least = np.full(count, c.NEVER // 4, dtype=np.int64)
    np.minimum.at(least, groups, values)
    return least
