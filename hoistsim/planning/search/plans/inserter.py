"""The compiled insertion, seen from Python. Each thread has its own."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hoistsim.planning.search.plans.routes import Routes
from solver.control import Control
from solver.insertion import tables as c
from solver.insertion.tables import NEVER, NONE, Tables
from solver.problem import Integers

MOST_TRIED = 32
_LOOKBACK = 6
_INTERVALS = 200_000


class Timing(NamedTuple):
    """The start and the way of every move, job after job. A job whose first way is NONE is left out."""

    starts: Integers
    ways: Integers

    def copy(self) -> "Timing":
        return Timing(self.starts.copy(), self.ways.copy())


def empty_timing(routes: Routes) -> Timing:
    return Timing(*np.full((2, routes.first_move[-1]), NONE, dtype=np.int64))


class Inserter:
    """It works on `timing`. `overrun` is how far each soak may pass its maximum, and `favour` goes by way."""

    def __init__(self, routes: Routes, control: Control) -> None:
        import numba

        from solver.insertion.placing import place
        from solver.learning.compiler import ready_in_time

        def zeros(*shape: int) -> Integers:
            return np.zeros(shape, dtype=np.int64)

        jobs, moves, cycle = len(routes.job), routes.first_move[-1], routes.cycle
        self.routes, self.timing, self._place = routes, empty_timing(routes), place
        self.overrun, self.styles, self.order = zeros(moves), zeros(jobs), zeros(jobs)
        self.favour = zeros(len(cycle.ways)) + c.ALLOWED
        self._registers, self.leaves = zeros(c.REGISTERS), zeros(MOST_TRIED, len(routes.room) + 1)
        self._registers[[c.HORIZON, c.SPARE]] = routes.horizon, routes.work.shop.margin
        ways_of = np.array([*(ways.start for ways in cycle.ways_of), len(cycle.ways)], dtype=np.int64)
        self._tables = Tables(
            *(routes.way, routes.links, routes.closed, ways_of, routes.job, routes.apart),
            *(
                routes.fixed_moves,
                routes.fixed_stays,
                self.overrun,
                self.favour,
                self._registers,
                self.order,
                self.styles,
            ),
            *(self.timing.starts, self.timing.ways, self.leaves, routes.room.copy()),
            zeros(moves + len(routes.fixed_moves), 2),
            *(zeros(routes.stay_count, 2), zeros(routes.stay_count, 3)),
            *(zeros(_INTERVALS, 2), zeros(len(cycle.ways), 2), zeros(_INTERVALS // 20, 2)),
        )
        ready_in_time(place, control, (numba.typeof(self._tables),))

    def take(self, timing: Timing) -> None:
        self.timing.starts[:], self.timing.ways[:] = timing

    def insert(
        self, order: Sequence[int] | Integers, first: int = 0, cutoff: int = NEVER, separately: bool = False
    ) -> bool:
        """The jobs of `order` from `first` on; those before are in the plan. False if one ends after
        `cutoff`.

        Tried `separately`, they do not see each other, and `leaves` gets a row for each.
        """
        if first == len(order):
            return True
        self.order[: len(order)] = order
        lookback = 1 if self.routes.work.in_order else _LOOKBACK
        self._registers[c.LOOKBACK : c.CUTOFF + 1] = lookback, first, len(order), separately, cutoff
        return bool(self._place(self._tables))

    def is_placed(self, job: int) -> bool:
        return bool(self.timing.ways[self.routes.first_move[job]] != NONE)
