"""A beam search that builds the order of the loads from the front, keeping the most promising beginnings."""

from collections import defaultdict
from random import Random
from typing import NamedTuple

import numpy as np

from hoistsim.planning.insertion import tuning
from hoistsim.planning.insertion.board import PlanBoard, Score
from hoistsim.planning.insertion.inserter import Inserter
from hoistsim.planning.work.situation import Job
from hoistsim.planning.work.timing import Timing
from solver.insertion import tables as c
from solver.insertion.tables import NEVER, NONE

# The last two columns of the inserter's `leaves`; the others go by station.
_END, _START = -2, -1
# The last column of work stands for the hoists; the others go by bank.
_HOISTS = -1
_MOST_SHARE = 0.98


class Taste(NamedTuple):
    """How a beginning is judged: by the busiest bank's `share`, and else by the time of its last load.

    The work to come is drawn out by `stretch` of the way from the bound to the best plan.
    """

    style: int
    share: float = 0.7
    stretch: float = 0.5

    def varied(self, random: Random) -> "Taste":
        def near(value: float) -> float:
            return min(_MOST_SHARE, max(0.0, value + random.gauss(0, tuning.TASTE_STEP)))

        share, stretch = near(self.share), near(self.stretch)
        style = self.style if random.random() < tuning.SAME_STYLE_CHANCE else random.randrange(c.STYLES)
        return Taste(style, share, stretch)


class _Beginning(NamedTuple):
    timing: Timing
    order: list[int]
    is_left: np.ndarray
    # When each station was last left, and the work still to come at each bank.
    leaves: np.ndarray
    to_come: np.ndarray
    lateness: float


class _Extensions(NamedTuple):
    """A beginning with each of some jobs next.

    `timing` holds the moves of all; the rest has a row for each.
    """

    beginning: _Beginning
    jobs: np.ndarray
    timing: Timing
    leaves: np.ndarray
    to_come: np.ndarray
    lateness: np.ndarray
    # The lower, the more promising.
    marks: np.ndarray


class Beam:
    def __init__(self, board: PlanBoard, inserter: Inserter) -> None:
        self._board = board
        self._inserter = inserter
        situation = board.situation
        banks, work_by_route = _work_at_banks(board)
        self._work = work_by_route[board.routes.route_of]
        # Takes a row of `leaves` to the mean for each bank; the hoists go by the start of the last load.
        self._members = np.zeros((len(board.tables.room) + 1, len(banks) + 1))
        for column, bank in enumerate(banks):
            self._members[list(bank), column] = 1 / len(bank)
        self._members[_START, _HOISTS] = 1
        self._lead_time = board.tables.job[:, c.LEAD_TIME].astype(float)
        self._release = board.tables.job[:, c.RELEASE]
        self._due = board.due.astype(float)
        self._has_due = bool((board.due[situation.waiting] < NEVER).any())
        self._by_urgency = np.array(
            sorted(situation.waiting, key=lambda job: self._due[job] - self._lead_time[job])
        )
        classes: dict[Job, int] = {}
        self._class = np.array([classes.setdefault(job, len(classes)) for job in situation.jobs])

    def run(self, base: Timing, width: int, taste: Taste) -> tuple[Score, list[int]] | None:
        """The best score and its order, from the loads in the line as in `base`."""
        waiting, work = self._board.situation.waiting, self._drawn_out_work(taste)
        self._inserter.styles[:] = taste.style
        is_left = np.zeros(len(work), dtype=bool)
        is_left[waiting] = True
        leaves = np.zeros(len(self._members))
        beam = [_Beginning(base, [], is_left, leaves, to_come=work[waiting].sum(axis=0), lateness=0.0)]
        for _ in waiting:
            tried = []
            for beginning in beam:
                if self._board.is_over:
                    return None
                tried.append(self._extensions_of(beginning, work, taste))
            if not (beam := self._best_of(tried, width)):
                return None
        return min((self._board.offer(beginning.timing), beginning.order) for beginning in beam)

    def _drawn_out_work(self, taste: Taste) -> np.ndarray:
        """Each job's work, scaled so that the totals come near to what the best plan takes."""
        situation = self._board.situation
        span = max(1, self._board.score.makespan - situation.now - self._lead_time[situation.waiting].mean())
        total = self._work[situation.waiting].sum(axis=0)
        busiest = max(1.0, total[:_HOISTS].max(initial=0))
        scales = np.full(len(total), 1 + taste.stretch * max(0, span / busiest - 1))
        scales[_HOISTS] = span / max(1.0, total[_HOISTS])
        return np.asarray(self._work * scales)

    def _candidates(self, beginning: _Beginning) -> np.ndarray:
        """One job of each class. Of too many, the most urgent and the first to be released."""
        left = self._by_urgency[beginning.is_left[self._by_urgency]]
        if self._board.situation.has_priorities:
            left = self._in_turn(left)
        jobs = left[np.sort(np.unique(self._class[left], return_index=True)[1])]
        if len(jobs) > tuning.MOST_TRIED:
            urgent, others = np.split(jobs, [tuning.MOST_TRIED // 2])
            jobs = np.append(urgent, others[np.argsort(self._release[others], kind="stable")[: len(urgent)]])
        return np.asarray(jobs)

    def _in_turn(self, left: np.ndarray) -> np.ndarray:
        """Those that none of the others must start before."""
        ranks, released = self._board.tables.job[left, c.RANK], self._board.tables.job[left, c.ORDERED_FOR]
        first_released = np.full(ranks.max() + 1, NEVER)
        np.minimum.at(first_released, ranks, released)
        return np.asarray(left[released < np.minimum.accumulate(first_released)[ranks - 1]])

    def _extensions_of(self, beginning: _Beginning, work: np.ndarray, taste: Taste) -> _Extensions:
        inserter, jobs = self._inserter, self._candidates(beginning)
        inserter.take(beginning.timing)
        inserter.insert([*beginning.order, *jobs.tolist()], len(beginning.order), separately=True)
        own = inserter.leaves[: len(jobs)]
        leaves = np.maximum(own, beginning.leaves)
        to_come = beginning.to_come - work[jobs]
        lateness = np.maximum(beginning.lateness, own[:, _END] - self._due[jobs])
        ends = np.maximum(leaves, leaves[:, _START:]) @ self._members + to_come
        marks = taste.share * ends[:, :_HOISTS].max(axis=1, initial=0) + (1 - taste.share) * ends[:, _HOISTS]
        if self._has_due:
            looming = own[:, _START] + self._pressure(beginning, jobs, work)
            marks += tuning.BEAM_LATENESS_WEIGHT * np.maximum(lateness, looming)
        marks = np.where(own[:, _START] == NONE, np.inf, marks)
        return _Extensions(beginning, jobs, inserter.timing.copy(), leaves, to_come, lateness, marks)

    def _best_of(self, tried: list[_Extensions], width: int) -> list[_Beginning]:
        """Extensions with the same mark are taken for the same."""
        firsts = np.cumsum([0, *(len(own.marks) for own in tried)])
        marks, indices = np.unique(np.concatenate([own.marks for own in tried]), return_index=True)
        best = indices[marks < np.inf][:width]
        parents = np.searchsorted(firsts, best, side="right") - 1
        rows = best - firsts[parents]
        return [
            self._extended(tried[parent], row)
            for parent, row in zip(parents.tolist(), rows.tolist(), strict=True)
        ]

    def _extended(self, tried: _Extensions, row: int) -> _Beginning:
        job, before = int(tried.jobs[row]), tried.beginning
        own = self._board.routes.moves_of(job)
        moves, timing, is_left = slice(own.start, own.stop), before.timing.copy(), before.is_left.copy()
        timing.starts[moves], timing.ways[moves] = tried.timing.starts[moves], tried.timing.ways[moves]
        is_left[job] = False
        return _Beginning(
            timing, [*before.order, job], is_left, tried.leaves[row], tried.to_come[row], tried.lateness[row]
        )

    def _pressure(self, beginning: _Beginning, jobs: np.ndarray, work: np.ndarray) -> np.ndarray:
        """How late the others would be, by urgency and at the mean pace, if each of `jobs` started at 0."""
        left = self._by_urgency[beginning.is_left[self._by_urgency]]
        pace = work[left, _HOISTS]
        late = np.cumsum(pace) - pace + self._lead_time[left] - self._due[left]
        worst_before = np.append(-np.inf, np.maximum.accumulate(late)[:-1])
        worst_after = np.append(np.maximum.accumulate(late[::-1])[::-1][1:], -np.inf)
        by_job = np.zeros(len(work))
        by_job[left] = np.maximum(worst_before + pace, worst_after)
        return np.asarray(by_job[jobs])


def _work_at_banks(board: PlanBoard) -> tuple[list[tuple[int, ...]], np.ndarray]:
    """The banks, and for each route its time per place in each of them, and on the hoists."""
    work, places = board.routes.work, board.routes.work.rules.places
    banks: dict[tuple[int, ...], np.ndarray] = defaultdict(lambda: np.zeros(len(work.products)))
    hoisting = np.zeros(len(work.products))
    for number, task in enumerate(work.tasks):
        move = min((way.longest for way in work.ways_for(number)), default=0)
        bank = tuple(sorted(place[0] for place in work.places[task]))
        hoisting[task.job] += move
        if task.step and all(station in places for station in bank):
            banks[bank][task.job] += (work.least_stay(number) + 2 * move) / sum(places[tank] for tank in bank)
    return list(banks), np.column_stack([*banks.values(), hoisting])
