"""The best plan so far and the bounds on it, shared by the searches."""

from collections import deque
from collections.abc import Callable, Sequence
from threading import Lock
from typing import NamedTuple

import numpy as np

from hoistsim.model.schedule import Move
from hoistsim.planning.bounds.makespan import plan_bounds
from hoistsim.planning.search.plans.inserter import Timing, empty_timing
from hoistsim.planning.search.plans.routes import Routes
from solver.control import Control
from solver.insertion import tables as c
from solver.insertion.tables import NEVER, NONE

_MOST_REMEMBERED = 50


class Score(NamedTuple):
    left_out: int
    lateness: int
    makespan: int


class Standing:
    """`is_valid` replays a timing that no search vouches for."""

    def __init__(self, routes: Routes, control: Control, is_valid: Callable[[list[Move]], bool]) -> None:
        self.routes, self.work, self.control, self._is_valid = routes, routes.work, control, is_valid
        self._firsts = np.array(routes.first_move[:-1], dtype=np.intp)
        self._lasts = np.array(routes.first_move[1:], dtype=np.intp) - 1
        self.due = np.array([NEVER if job.due is None else job.due for job in self.work.jobs], dtype=np.int64)
        self.best = empty_timing(routes)
        self.score = self.score_of(self.best)
        # How far each soak of a load in the line may pass its maximum.
        self.overrun = np.zeros(routes.first_move[-1], dtype=np.int64)
        self._first_bounds = plan_bounds(
            routes.work, routes.cycle, routes.route_of, routes.heads, routes.tails
        )
        # The second is on the makespan of plans that are no later than the best.
        self.lateness_bound, self.punctual_bound = self._first_bounds
        self.is_infeasible = self.is_closed = False
        # The last timings that led, in case the best fails its replay.
        self.earlier: deque[Timing] = deque(maxlen=_MOST_REMEMBERED)
        self._lock = Lock()

    def fall_back_to(self, timing: Timing) -> None:
        """Keep only the bounds that need no search, and not even those if the timing beats them."""
        self.best, self.score, self.is_infeasible = timing, self.score_of(timing), False
        self.lateness_bound, self.punctual_bound = self._first_bounds
        if self.beats_a_bound:
            self.lateness_bound = self.punctual_bound = 0

    @property
    def beats_a_bound(self) -> bool:
        """A plan that lets a load soak too long may; no other should."""
        score = self.score
        if score.left_out or self.overrun.any():
            return False
        return score.lateness < self.lateness_bound or score.makespan < self.punctual_bound

    @property
    def is_proved(self) -> bool:
        return self.score <= (0, self.lateness_bound, self.punctual_bound)

    @property
    def is_over(self) -> bool:
        return self.is_closed or self.control.must_stop or self.is_proved

    def placed(self, timing: Timing) -> np.ndarray:
        return np.asarray(timing.ways[self._firsts] != NONE)

    def score_of(self, timing: Timing) -> Score:
        placed, work = self.placed(timing), self.work
        lasts = self._lasts[placed]
        ends = timing.starts[lasts] + self.routes.way[timing.ways[lasts], c.DURATION]
        lateness = (ends - self.due[placed]).max(initial=work.settled_lateness)
        return Score(len(placed) - len(ends), int(lateness), int(ends.max(initial=work.settled_end)))

    def offer(self, timing: Timing, is_trusted: bool = True) -> Score:
        score = self.score_of(timing)
        if score < self.score and (is_trusted or self.accepts(timing)):
            with self._lock:
                if score < self.score:
                    self.best, self.score = timing.copy(), score
                    self.earlier.append(self.best)
        return score

    def accepts(self, timing: Timing) -> bool:
        starts = timing.starts[self._firsts[self.work.waiting]][self.placed(timing)[self.work.waiting]]
        return not (self.work.in_order and (np.diff(starts) < 0).any()) and self._is_valid(self.moves(timing))

    def by_start(self, timing: Timing, jobs: Sequence[int]) -> list[int]:
        starts = np.where(self.placed(timing), timing.starts[self._firsts], NEVER).tolist()
        return sorted(jobs, key=starts.__getitem__)

    def without(self, timing: Timing, jobs: Sequence[int]) -> Timing:
        timing = timing.copy()
        timing.ways[self._firsts[list(jobs)]] = NONE
        return timing

    def moves(self, timing: Timing) -> list[Move]:
        routes, shop = self.routes, self.work.shop
        starts, ways, names = (
            timing.starts.tolist(),
            timing.ways.tolist(),
            [s.name for s in shop.line.stations],
        )
        moves = []
        for index in np.flatnonzero(self.placed(timing)).tolist():
            job = self.work.jobs[index]
            for step, move in enumerate(routes.moves_of(index), job.step):
                way, part = routes.cycle.ways[ways[move]], shop.line.parts[job.product].name
                ends = names[way.source[0]], names[way.target[0]]
                moves.append(
                    Move(shop.travel.seconds(starts[move]), part, *ends, way.hoist + 1, step, load=job.name)
                )
        return moves
