"""A plan while it is searched for."""

from typing import NamedTuple

import numpy as np

from hoistsim.planning.work.routes import Routes
from hoistsim.planning.work.timetable import Placed, placed
from solver.insertion.tables import NONE
from solver.problem import Integers


class Timing(NamedTuple):
    """The start and the way of every move, job after job. A job whose first way is NONE is left out."""

    starts: Integers
    ways: Integers

    def copy(self) -> "Timing":
        return Timing(self.starts.copy(), self.ways.copy())

    def places(self, routes: Routes, job: int) -> bool:
        return bool(self.ways[routes.first_move[job]] != NONE)

    def moves_of(self, routes: Routes, job: int) -> list[Placed]:
        own, work = routes.moves_of(job), routes.work
        starts, ways = (column[own.start : own.stop].tolist() for column in self)
        if ways[0] == NONE:
            return []
        return [placed(work, work.ways[way], start) for start, way in zip(starts, ways, strict=True)]


def empty_timing(routes: Routes) -> Timing:
    return Timing(*np.full((2, routes.first_move[-1]), NONE, dtype=np.int64))
