"""Builds the order of the loads from the front, keeping the most promising beginnings."""

from collections import defaultdict
from random import Random
from typing import NamedTuple

import numpy as np

from hoistsim.planning.search.plans.inserter import MOST_TRIED, Inserter, Timing
from hoistsim.planning.search.plans.standing import Score, Standing
from solver.insertion import tables as c
from solver.insertion.tables import NEVER, NONE

_LATENESS_WEIGHT = 4


class Taste(NamedTuple):
    """How a beginning is judged: by the busiest bank's `share`, and else by the time of its last load.

    The work to come is drawn out by `stretch` of the way from the bound to the best plan.
    """

    style: int
    share: float
    stretch: float

    def varied(self, random: Random) -> "Taste":
        share, stretch = (min(0.98, max(0.0, value + random.gauss(0, 0.25))) for value in self[1:])
        return Taste(self.style if random.random() < 0.6 else random.randrange(c.STYLES), share, stretch)


class _Beginning(NamedTuple):
    timing: Timing
    order: list[int]
    is_left: np.ndarray
    # When each station was last left, and the work still to come at each bank.
    leaves: np.ndarray
    to_come: np.ndarray
    lateness: float


class Beam:
    def __init__(self, standing: Standing, inserter: Inserter) -> None:
        self._standing, self._inserter = standing, inserter
        routes, work = standing.routes, standing.work
        cycle, capacities = routes.cycle, work.shop.line.capacities
        banks: dict[tuple[int, ...], np.ndarray] = defaultdict(lambda: np.zeros(len(routes.tasks)))
        hoisting = np.zeros(len(routes.tasks))
        for task, (route, step) in enumerate(cycle.tasks):
            move = min((cycle.ways[way].longest for way in cycle.ways_of[task]), default=0)
            bank = tuple(sorted(place[0] for place in cycle.places[cycle.tasks[task]]))
            hoisting[route] += move
            if step and (places := sum(capacities[station] or NEVER for station in bank)) < NEVER:
                banks[bank][route] += (cycle.window(route, step)[0] + 2 * move) / places
        self._members = np.zeros((len(routes.room) + 1, len(banks) + 1))
        for column, bank in enumerate(banks):
            self._members[list(bank), column] = 1 / len(bank)
        # The last column stands for the hoists, and goes by the start of the last load.
        self._members[-1, -1] = 1
        self._work = np.column_stack([*banks.values(), hoisting])[routes.route_of]
        self._lead, self._due = routes.job[:, c.LEAD].astype(float), standing.due.astype(float)
        self._by_urgency = np.array(sorted(work.waiting, key=lambda job: self._due[job] - self._lead[job]))
        self._has_due = bool((standing.due[work.waiting] < NEVER).any())
        alike: dict[object, int] = {}
        self._class = np.array([alike.setdefault(job[1:], len(alike)) for job in work.jobs])
        self._release = routes.job[:, c.RELEASE]

    def run(self, base: Timing, width: int, taste: Taste) -> tuple[Score, list[int]] | None:
        """From the loads in the line as in `base`."""
        standing, waiting = self._standing, self._standing.work.waiting
        self._inserter.styles[:] = taste.style
        span = max(1, standing.score.makespan - standing.work.now - self._lead[waiting].mean())
        total = self._work[waiting].sum(axis=0)
        busiest = max(1.0, total[:-1].max(initial=0))
        stretch = 1 + taste.stretch * max(0, span / busiest - 1)
        work = self._work * np.append(np.full(len(total) - 1, stretch), span / max(1.0, total[-1]))
        is_left = np.zeros(len(work), dtype=bool)
        is_left[waiting] = True
        beam = [_Beginning(base, [], is_left, np.zeros(len(self._members)), work[waiting].sum(axis=0), 0.0)]
        for _ in waiting:
            if not (beam := self._step(beam, width, work, taste)):
                return None
        return min((standing.offer(beginning.timing), beginning.order) for beginning in beam)

    def _candidates(self, beginning: _Beginning) -> np.ndarray:
        """One of each class: the most urgent, and the first to be released."""
        left = self._by_urgency[beginning.is_left[self._by_urgency]]
        jobs = left[np.sort(np.unique(self._class[left], return_index=True)[1])]
        if len(jobs) > MOST_TRIED:
            urgent, others = np.split(jobs, [MOST_TRIED // 2])
            jobs = np.append(urgent, others[np.argsort(self._release[others], kind="stable")[: len(urgent)]])
        return np.asarray(jobs)

    def _step(self, beam: list[_Beginning], width: int, work: np.ndarray, taste: Taste) -> list[_Beginning]:
        inserter, tried, marks = self._inserter, [], []
        for beginning in beam:
            if self._standing.is_over:
                return []
            jobs = self._candidates(beginning)
            inserter.take(beginning.timing)
            inserter.insert([*beginning.order, *jobs.tolist()], len(beginning.order), separately=True)
            own = inserter.leaves[: len(jobs)]
            leaves, to_come = np.maximum(own, beginning.leaves), beginning.to_come - work[jobs]
            ends = np.maximum(leaves, leaves[:, -1:]) @ self._members + to_come
            lateness = np.maximum(beginning.lateness, own[:, -2] - self._due[jobs])
            mark = taste.share * ends[:, :-1].max(axis=1, initial=0) + (1 - taste.share) * ends[:, -1]
            if self._has_due:
                mark += _LATENESS_WEIGHT * np.maximum(
                    lateness, own[:, -1] + self._pressure(beginning, jobs, work)
                )
            marks.append(np.where(own[:, -1] == NONE, np.inf, mark))
            tried.append((beginning, jobs, inserter.timing.copy(), leaves, to_come, lateness))
        all_marks, firsts = np.concatenate(marks), np.cumsum([0, *map(len, marks)])
        distinct, best = np.unique(all_marks, return_index=True)
        following, first_move = [], inserter.routes.first_move
        for index in best[distinct < np.inf][:width].tolist():
            parent = int(np.searchsorted(firsts, index, side="right")) - 1
            beginning, jobs, trial, leaves, to_come, lateness = tried[parent]
            row = index - firsts[parent]
            job, timing, is_left = int(jobs[row]), beginning.timing.copy(), beginning.is_left.copy()
            moves, is_left[job] = slice(first_move[job], first_move[job + 1]), False
            timing.starts[moves], timing.ways[moves] = trial.starts[moves], trial.ways[moves]
            order = [*beginning.order, job]
            following.append(_Beginning(timing, order, is_left, leaves[row], to_come[row], lateness[row]))
        return following

    def _pressure(self, beginning: _Beginning, jobs: np.ndarray, work: np.ndarray) -> np.ndarray:
        """How late the others would be, by urgency and at the mean pace, if each of `jobs` started at
        time 0.
        """
        left = self._by_urgency[beginning.is_left[self._by_urgency]]
        pace = work[left, -1]
        late = np.cumsum(pace) - pace + self._lead[left] - self._due[left]
        before = np.append(-np.inf, np.maximum.accumulate(late)[:-1])
        after = np.append(np.maximum.accumulate(late[::-1])[::-1][1:], -np.inf)
        by_job = np.zeros(len(work))
        by_job[left] = np.maximum(before + pace, after)
        return np.asarray(by_job[jobs])
