"""The best plan so far and the bounds on it, shared by the searches."""

from collections import deque
from collections.abc import Callable, Sequence
from threading import Lock
from typing import NamedTuple

import numpy as np

from hoistsim.model.schedule import Move
from hoistsim.planning.bounds.makespan import plan_bounds
from hoistsim.planning.encode.fixed_order.plan_order import PlanOrder
from hoistsim.planning.encode.insertion import InsertionTables
from hoistsim.planning.insertion import tuning
from hoistsim.planning.work.routes import Routes
from hoistsim.planning.work.situation import Situation
from hoistsim.planning.work.timing import Timing, empty_timing
from solver.control import Control
from solver.insertion import tables as c
from solver.insertion.tables import NEVER, NONE


class Score(NamedTuple):
    """The lower, the better, field by field."""

    left_out: int
    lateness: int
    makespan: int


class PlanBoard:
    """`is_valid` replays the moves of a timing that no search vouches for."""

    def __init__(
        self, situation: Situation, control: Control, is_valid: Callable[[list[Move]], bool]
    ) -> None:
        self.situation = situation
        self.control = control
        self.routes = routes = Routes(situation)
        self.tables = InsertionTables(routes)
        self._is_valid = is_valid
        self._firsts = np.array(routes.first_move[:-1], dtype=np.intp)
        self._lasts = np.array(routes.first_move[1:], dtype=np.intp) - 1
        self.due = np.array([NEVER if job.due is None else job.due for job in situation.jobs], dtype=np.int64)
        self.best = empty_timing(routes)
        self.score = self.score_of(self.best)
        # The last timings that led, in case the best fails its replay.
        self.earlier: deque[Timing] = deque(maxlen=tuning.PLANS_REMEMBERED)
        # By move: how far each soak of a load in the line may pass its maximum.
        self.overrun = np.zeros(routes.first_move[-1], dtype=np.int64)
        self._first_bounds = plan_bounds(routes)
        # The second is on the makespan of plans that are no later than the best.
        self.lateness_bound, self.punctual_bound = self._first_bounds
        self.is_infeasible = False
        self.is_closed = False
        self._lock = Lock()

    @property
    def is_proved(self) -> bool:
        return self.score <= Score(0, self.lateness_bound, self.punctual_bound)

    @property
    def is_over(self) -> bool:
        return self.is_closed or self.control.must_stop or self.is_proved

    @property
    def beats_a_bound(self) -> bool:
        """A plan that lets a load soak too long may; no other should."""
        if self.score.left_out or self.overrun.any():
            return False
        return self.score.lateness < self.lateness_bound or self.score.makespan < self.punctual_bound

    def offer(self, timing: Timing, is_trusted: bool = True) -> Score:
        score = self.score_of(timing)
        if score < self.score and (is_trusted or self.accepts(timing)):
            with self._lock:
                if score < self.score:
                    self.best, self.score = timing.copy(), score
                    self.earlier.append(self.best)
        return score

    def fall_back_to(self, timing: Timing) -> None:
        """Keep only the bounds that need no search, and not even those if the timing beats them."""
        self.best, self.score, self.is_infeasible = timing, self.score_of(timing), False
        self.lateness_bound, self.punctual_bound = self._first_bounds
        if self.beats_a_bound:
            self.lateness_bound = self.punctual_bound = 0

    def is_placed(self, timing: Timing) -> np.ndarray:
        """By job."""
        return np.asarray(timing.ways[self._firsts] != NONE)

    def score_of(self, timing: Timing) -> Score:
        is_placed = self.is_placed(timing)
        lasts = self._lasts[is_placed]
        ends = timing.starts[lasts] + self.tables.way[timing.ways[lasts], c.DURATION]
        return Score(
            left_out=len(is_placed) - len(ends),
            lateness=int((ends - self.due[is_placed]).max(initial=self.situation.settled_lateness)),
            makespan=int(ends.max(initial=self.situation.settled_end)),
        )

    def accepts(self, timing: Timing) -> bool:
        """Whether it passes the replay, and also keeps the margin and the listed order."""
        if not self._is_valid(self.moves(timing)):
            return False
        rules = self.situation.rules
        if (
            not (rules.margin or rules.is_in_turn or self.situation.in_order)
            or not self.is_placed(timing).any()
        ):
            return True
        order = PlanOrder(self.routes, timing)
        return all(order.slack_of(arc) >= 0 for arc in order.arcs)

    def by_start(self, timing: Timing, jobs: Sequence[int]) -> list[int]:
        starts = np.where(self.is_placed(timing), timing.starts[self._firsts], NEVER).tolist()
        return sorted(jobs, key=starts.__getitem__)

    def without(self, timing: Timing, jobs: Sequence[int]) -> Timing:
        timing = timing.copy()
        timing.ways[self._firsts[list(jobs)]] = NONE
        return timing

    def moves(self, timing: Timing) -> list[Move]:
        shop = self.situation.shop
        return [
            move.to_move(shop.line, shop.travel.seconds(move.start), job.name)
            for index, job in enumerate(self.situation.jobs)
            for move in timing.moves_of(self.routes, index)
        ]
