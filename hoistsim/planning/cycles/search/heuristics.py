"""Tries many outlines, and spends the most on improving those that pay.

Each worker again and again takes the action that is furthest behind its share of the effort: it opens a new
outline, runs on with the search of one, or repairs a part of one's schedule.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from enum import Enum
from fractions import Fraction
from functools import partial
from math import inf
from random import Random
from threading import Lock

from hoistsim.planning.cycles import tuning
from hoistsim.planning.cycles.board import Board, Found
from hoistsim.planning.cycles.search.outline import Outline, plain_outline, random_outline
from hoistsim.planning.cycles.search.trial import Trial
from hoistsim.planning.encode.general.draft import OutOfTime
from hoistsim.planning.work.tasks import work_of
from hoistsim.planning.work.zones import zones_for
from solver.problem import TooLarge

# The effort that is charged for an outline that is known or impossible, for none, and for a step that fails.
_SKIPPING_EFFORT, _VAIN_EFFORT, _FAILING_EFFORT = 2, 10, 20


class _Action(Enum):
    """Each with its share of the effort."""

    OPEN = tuning.OPENING_SHARE
    RUN_ON = tuning.RUNNING_SHARE
    REPAIR = tuning.REPAIRING_SHARE

    def suits(self, trial: Trial) -> bool:
        if self is _Action.RUN_ON:
            return trial.attempt is not None
        return self is _Action.OPEN or trial.timetable is not None


class Heuristics:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._lock = Lock()
        # The best first.
        self._trials: list[Trial] = []
        self._randoms = [board.request.control.random(worker) for worker in range(board.request.workers)]
        self._spent = dict.fromkeys(_Action, 0.0)
        self._seen: set[object] = set()
        self._unfolded: Found | None = None
        self._failures = 0
        self._is_round_over = False

    @property
    def is_spent(self) -> bool:
        """Nothing that it has tried would fit the search."""
        return not self._trials and self._failures > tuning.MOST_FAILURES

    def begin(self) -> None:
        """The plain outline, which is all that many lines need."""
        if outline := plain_outline(self._board):
            self._effort_of(partial(self._open, outline, tuning.PLAIN_OVERLAP, 0, self._randoms[0]))

    def run(self, effort: float) -> None:
        """The first worker spends `effort`, and the others work until it is done."""
        first, *others = self._randoms
        self._is_round_over = False
        with ThreadPoolExecutor(max(1, len(others))) as pool:
            helpers = [pool.submit(self._work, random, inf) for random in others]
            try:
                self._work(first, effort)
            except KeyboardInterrupt:
                self._board.request.control.interrupted = True
            finally:
                self._is_round_over = True
        for helper in helpers:
            helper.result()

    def _work(self, random: Random, effort: float) -> None:
        while effort > 0 and not (self._is_round_over or self._board.is_over or self.is_spent):
            with self._lock:
                action, trial = self._choose(random)
            try:
                spent = self._effort_of(partial(self._do, action, trial, random))
            finally:
                if trial is not None:
                    trial.is_busy = False
            self._spent[action] += spent
            effort -= spent

    def _do(self, action: _Action, trial: Trial | None, random: Random) -> float:
        if trial is None or action is _Action.OPEN:
            return self._open_another(trial, random)
        return trial.run_on() if action is _Action.RUN_ON else trial.repair(random)

    def _effort_of(self, step: Callable[[], float]) -> float:
        try:
            return step()
        except TooLarge:
            self._failures += tuning.TOO_LARGE_FAILURES
        except OutOfTime:
            pass
        return _FAILING_EFFORT

    def _choose(self, random: Random) -> tuple[_Action, Trial | None]:
        """An action, and the trial for it, which is marked as busy. Opening needs none."""
        self._adopt_leader()
        self._trials.sort(key=lambda trial: (trial.score is None, trial.score or 0))
        self._trials = [t for rank, t in enumerate(self._trials) if rank < tuning.TRIALS_KEPT or t.is_busy]
        idle = [trial for trial in self._trials if not trial.is_busy]
        able = {action: [trial for trial in idle if action.suits(trial)] for action in _Action}
        possible = [action for action in _Action if able[action] or action is _Action.OPEN]
        action = min(possible, key=lambda action: self._spent[action] / action.value)
        if not able[action]:
            return action, None
        trial = able[action][min(int(random.expovariate(tuning.TRIAL_GREED)), len(able[action]) - 1)]
        trial.is_busy = True
        return action, trial

    def _adopt_leader(self) -> None:
        """Once the outlines have had a start, the best schedule is also repaired as it is written out."""
        found = self._board.leader and self._board.leader.found
        if not found or found is self._unfolded or not self._is_worth_unfolding(found):
            return
        self._unfolded = found
        # One such trial is enough; it must not crowd the outlines out.
        self._trials = [t for t in self._trials if t.outline.places or t.outline.shares == 1 or t.is_busy]
        self._trials.append(Trial.unfolded(self._board, found))

    def _is_worth_unfolding(self, found: Found) -> bool:
        if found.source == "serial" or len(found.timetable.moves) > tuning.MOST_UNFOLDED_MOVES:
            return False
        is_a_trial = any(
            trial.score == found.per_share and trial.outline.repeats == 1 for trial in self._trials
        )
        return not is_a_trial and sum(self._spent.values()) > tuning.EFFORT_BEFORE_UNFOLDING

    def _open_another(self, parent: Trial | None, random: Random) -> float:
        outline = self._next_outline(parent, random)
        if outline is None:
            self._failures += 1
            return _VAIN_EFFORT
        is_small = len(outline.products) * self._board.request.line.hoist_count <= tuning.FEW_JOBS_AND_HOISTS
        overlap = random.choice(tuning.WIDE_OVERLAPS if is_small else tuning.NARROW_OVERLAPS)
        return self._open(outline, overlap, random.choice(tuning.UNEVENNESSES), random)

    def _next_outline(self, parent: Trial | None, random: Random) -> Outline | None:
        """A good one again, for other zones; or its order of jobs with other tanks; or a new one."""
        draw = random.random()
        if parent is not None and parent.outline.places:
            if draw < tuning.SAME_TANKS_CHANCE:
                return parent.outline
            if draw < tuning.SAME_TANKS_CHANCE + tuning.SAME_ORDER_CHANCE:
                return random_outline(self._board, random, parent.outline.products)
        return random_outline(self._board, random)

    def _open(self, outline: Outline, overlap: float, unevenness: float, random: Random) -> float:
        rules = self._board.request.rules
        zones = zones_for(rules, outline.products, outline.places, overlap, unevenness, random)
        key = outline.key, tuple(zones.values())
        if key in self._seen:
            return _SKIPPING_EFFORT
        self._seen.add(key)
        work = work_of(rules, outline.products, outline.places, zones)
        if work.impossible_tasks:
            return _SKIPPING_EFFORT
        trial = Trial(self._board, outline)
        effort = trial.open(work, self._first_ceiling(trial))
        if trial.timetable or trial.attempt:
            with self._lock:
                self._trials.append(trial)
        return effort

    def _first_ceiling(self, trial: Trial) -> Fraction | None:
        """Somewhat above the best. The first outlines are held to twice the bound, then to a little more."""
        best, tried = self._board.per_share, len(self._seen)
        ceiling = None if best is None else best * trial.outline.shares * tuning.FIRST_CEILING
        if tried < tuning.EAGER_OUTLINES and not any(other.timetable for other in self._trials):
            eager = Fraction(3 + tried, 2) * trial.bound
            return min(ceiling or eager, eager)
        return ceiling
