"""A cycle as arcs, disjunctions and choices."""

from fractions import Fraction

import numpy as np

from hoistsim.planning.rules.bounds import busiest_tanks, hoist_work
from hoistsim.planning.rules.draft import Draft
from hoistsim.planning.rules.separation import NEVER_MEET, Table, quickest_trips, separations, services
from hoistsim.planning.rules.tanks import Stays
from hoistsim.planning.work.cycle import Cycle, Task
from solver.problem import ALWAYS, Integers, Problem, Solution, TooLarge, Workload

# The table of separations has the square of this many entries.
MOST_RUNS = 1_400
_LONGEST_TICKS = 2**50


class NoWay(Exception):
    """With the tanks that were fixed, some move is beyond every hoist."""


class Formulation:
    """Node i is the start of task i, not wrapped into the cycle.

    Without `detours`, any two moves must leave time for the direct empty trip, even where the moves in
    between are a quicker way. That is simpler to search, but may rule the best schedule out.
    """

    def __init__(self, cycle: Cycle, detours: bool = True) -> None:
        travel = cycle.travel
        if cycle.impossible_tasks:
            raise NoWay
        if (runs := sum(len(way.runs) for way in cycle.ways)) > MOST_RUNS:
            raise TooLarge(f"its moves can be made in {runs:,} ways, and the limit is {MOST_RUNS:,}")
        windows = (limit or 0 for task in cycle.tasks for limit in cycle.window(*task))
        rail = (max(map(abs, travel.place)) + travel.gap) * max(travel.empty_ticks_per_step, 1)
        times = (*windows, *(way.longest for way in cycle.ways), *map(max, travel.empty), cycle.margin, rail)
        if max(times) > _LONGEST_TICKS:
            raise TooLarge("its times are so long or so finely divided that 64-bit integers could overflow")
        self.cycle = cycle
        self._direct, quickest = np.array(travel.empty, dtype=np.int64), quickest_trips(cycle)
        self.has_shortcuts = bool((quickest < self._direct).any())
        self._trips = quickest if detours else self._direct
        self._apart = separations(cycle, self._trips)
        self._firsts = [ways.start for ways in cycle.ways_of]
        self._least_apart = self._least_by_task(self._apart)
        self._draft = Draft(len(cycle.tasks))
        self._stays = Stays(cycle, self._apart, self._draft)

    def ways_chosen(self, solution: Solution) -> list[int]:
        options = self._stays.way_options
        return [next(way for way in ways if options[way] in solution.chosen) for ways in self.cycle.ways_of]

    def options_for(self, ways: list[int]) -> frozenset[int]:
        options = {self._stays.way_options[way] for way in ways}
        for (job, step), way in zip(self.cycle.tasks, (self.cycle.ways[way] for way in ways), strict=True):
            for later, place in enumerate((way.source, way.target)):
                options.add(self._stays.place_options[Task(job, step + later)][place])
        return frozenset(options)

    def lower_bound(self, repeats: int = 1) -> Fraction:
        """On a cycle that holds this one's jobs `repeats` times, in any order."""
        return max(
            hoist_work(self.cycle, self._trips) * repeats,
            busiest_tanks(self._stays.shortest_turns(), repeats),
        )

    def problem(self) -> Problem:
        draft = self._draft
        self._stays.keep_apart()
        self._bound_entries()
        self._return_in_time()
        early = len(draft.choices)
        if self._trips is not self._direct and self.has_shortcuts:
            self._follow_successors()
        one_hoist = self.cycle.line.hoist.count == 1
        return Problem(
            draft.size,
            np.array(draft.arcs, dtype=np.int64).reshape(-1, 6),
            self._pairs(),
            np.array(draft.spans, dtype=np.int64).reshape(-1, 11),
            self.lower_bound(),
            draft.choices,
            draft.clauses,
            self._workload() if one_hoist and not self.has_shortcuts else None,
            sum(map(len, draft.choices[early:])),
        )

    def _least_by_task(self, table: Table) -> Table:
        if len(self.cycle.ways) == len(self.cycle.tasks):
            return table
        return np.minimum.reduceat(np.minimum.reduceat(table, self._firsts, axis=0), self._firsts, axis=1)

    def _pairs(self) -> Integers:
        """What holds for two tasks however they are done, then what more holds for two particular ways."""
        cycle, least, apart = self.cycle, self._least_apart, self._apart
        u, v = np.nonzero(np.triu(least + least.T > 0, 1))
        pairs = np.zeros((len(u), 6), dtype=np.int64)
        wide = least.copy()
        if self._draft.implied and cycle.line.hoist.count == 1:
            first, second, offset = np.array(self._draft.implied).T
            np.maximum.at(wide, (first, second), offset)
        pairs[:, 0], pairs[:, 1], pairs[:, 2], pairs[:, 3] = u, v, wide[u, v], wide[v, u]
        if len(cycle.ways) == len(cycle.tasks):
            return pairs
        task, option = np.array([way.task for way in cycle.ways]), np.array(self._stays.way_options)
        stricter = apart > least[task[:, None], task]
        i, j = np.nonzero((task[:, None] < task) & (apart != NEVER_MEET) & (stricter | stricter.T))
        return np.vstack(
            (pairs, np.column_stack((task[i], task[j], apart[i, j], apart[j, i], option[i], option[j])))
        )

    def _bound_entries(self) -> None:
        """Every job enters within a cycle of the first, and jobs of one product in order."""
        cycle = self.cycle
        one_hoist = cycle.line.hoist.count == 1
        latest: dict[int, int] = {}
        for task, (job, step) in enumerate(cycle.tasks):
            if step == 0:
                if task:
                    before = latest.get(cycle.jobs[job], 0)
                    self._draft.arc(before, task, int(self._least_apart[before, task]) if one_hoist else 0)
                    self._draft.arc(task, 0, int(self._least_apart[task, 0]) if one_hoist else 0, 1)
                latest[cycle.jobs[job]] = task

    def _return_in_time(self) -> None:
        """A hoist with a single move has no pair to make it come back."""
        if self.cycle.line.hoist.count > 1 or len(self.cycle.tasks) == 1:
            for task, ways in enumerate(self.cycle.ways_of):
                weights = [(self._stays.way_options[way], int(self._apart[way, way])) for way in ways]
                self._draft.arc_by_option(task, task, weights, 1)

    def _follow_successors(self) -> None:
        """Where a detour is quicker than going direct, pairs only know the detour's time.

        The direct time must still hold for the very next move, so that move becomes a choice: a new node
        is tied to it, and no other move may start before that node.
        """
        cycle, draft, options = self.cycle, self._draft, self._stays.way_options
        direct = separations(cycle, self._direct)
        tasks = range(len(cycle.tasks))
        slower = (direct - self._apart).max(axis=1) > 0
        for task, ways in enumerate(cycle.ways_of):
            if not slower[ways.start : ways.stop].any():
                continue
            others = [other for other in tasks if other != task] or [task]
            node = draft.new_node()
            draft.arc(task, node, 1)
            draft.arc(node, task, 0, 1)
            for other, chosen in zip(others, draft.choose_one_of(len(others)), strict=True):
                draft.same_phase(other, node, chosen)
                if other != task:
                    back = int(self._least_apart[other, task])
                    draft.spans.append((node, other, 0, 0, other, task, back, 1, 1, ALWAYS, ALWAYS))
                for following in cycle.ways_of[other]:
                    both = chosen
                    if options[following] != ALWAYS:
                        both, _ = draft.choose_one_of(2)
                        draft.clauses.append(
                            [both, *(-o for o in (chosen, options[following]) if o != ALWAYS)]
                        )
                    for way in ways:
                        draft.arc(task, node, int(direct[way, following]), 0, (both, options[way]))

    def _workload(self) -> Workload | None:
        if any(len(way.runs) > 1 for way in self.cycle.ways):
            return None
        service = services(self.cycle, self._trips)
        return Workload(sum(service), self._least_apart - np.array(service, dtype=np.int64)[:, None])
