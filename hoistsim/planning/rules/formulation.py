"""Puts the rules together: a cycle as arcs, disjunctions and choices."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from hoistsim.planning.rules import capacity, hoists, loading, soaks, tanks
from hoistsim.planning.rules.draft import Draft
from hoistsim.planning.rules.separation import direct_trips, quickest_trips, separations, services
from hoistsim.planning.work.cycle import Cycle, Task
from solver.control import Control
from solver.problem import Problem, Solution, TooLarge, Workload

# The table of separations has the square of this many entries.
MOST_RUNS = 2_000
LONGEST_TICKS = 2**50


class Formulation:
    """One that is not `exact` is simpler to search, but may rule the best schedule out.

    Its jobs enter in their order, and any two moves leave time for the direct empty trip, even where the
    moves in between are a quicker way. `frame` makes it a plan: it gets the origin, and adds its own stays.
    """

    def __init__(
        self,
        cycle: Cycle,
        control: Control,
        exact: bool,
        frame: Callable[[Draft, int, tanks.Stays], None] | None = None,
    ) -> None:
        if cycle.run_count > MOST_RUNS:
            raise TooLarge(
                f"its moves can be made in {cycle.run_count:,} ways, and the limit is {MOST_RUNS:,}"
            )
        self.cycle, one_hoist = cycle, cycle.shop.line.hoist_count == 1
        direct = direct_trips(cycle.shop.travel)
        quickest = quickest_trips(cycle, direct)
        has_shortcuts = self.has_shortcuts = quickest is not direct
        follows_detours = exact and has_shortcuts and one_hoist
        # Whether no schedule is ruled out, so that a search proves something.
        self.is_complete = exact and (follows_detours or not has_shortcuts)
        apart = separations(cycle, quickest if follows_detours else direct)
        draft = self.draft = Draft(cycle, control, exact)
        if frame is not None:
            draft.origin = draft.new_node()
        least = self.least_apart = hoists.least_by_task(draft, apart)
        one_at_a_time = tanks.OneAtATime(draft, apart, soaks.add(draft))
        stays = tanks.stays_of(draft)
        if frame is None or draft.origin is None:
            for place, own in loading.add(draft).items():
                one_at_a_time.add(place, own)
            self._bound_entries(least if one_hoist else 0 * least)
            hoists.return_in_time(draft, apart)
        else:
            frame(draft, draft.origin, stays)
        for place, own in stays.items():
            if (room := cycle.shop.line.capacities[place[0]] or 1) > 1:
                capacity.add_tank(draft, own, room)
            else:
                one_at_a_time.add(place, own)
        capacity.add_carriers(draft)
        early = len(draft.choices)
        if follows_detours:
            hoists.follow_successors(draft, separations(cycle, direct), apart, least)
        self._late_options = sum(map(len, draft.choices[early:]))
        self._pairs, self._workload = hoists.pairs(draft, apart, least), None
        if one_hoist and not has_shortcuts and frame is None and cycle.run_count == len(cycle.ways):
            service = services(cycle, *direct.values())
            self._workload = Workload(sum(service), least - np.array(service, dtype=np.int64)[:, None])

    def _bound_entries(self, least: np.ndarray) -> None:
        """Every job enters within a cycle of the first, and jobs of one product in order."""
        cycle, latest = self.cycle, dict[int, int]()
        for task, (job, step) in enumerate(cycle.tasks):
            if step == 0:
                group = cycle.jobs[job] if self.draft.exact else 0
                if task:
                    before = latest.get(group, 0)
                    self.draft.arc(before, task, least.item(before, task))
                    self.draft.arc(task, 0, least.item(task, 0), 1)
                latest[group] = task

    def problem(self, lower_bound: Fraction) -> Problem:
        draft = self.draft
        return Problem(
            draft.size,
            np.array(draft.arcs, dtype=np.int64).reshape(-1, 6),
            self._pairs,
            np.array(draft.spans, dtype=np.int64).reshape(-1, 11),
            lower_bound,
            draft.choices,
            draft.clauses,
            self._workload,
            self._late_options,
        )

    def ways_chosen(self, solution: Solution) -> list[int]:
        options = self.draft.way_options
        return [next(way for way in ways if options[way] in solution.chosen) for ways in self.cycle.ways_of]

    def options_for(self, ways: list[int]) -> frozenset[int]:
        options = {self.draft.way_options[way] for way in ways}
        for (job, step), way in zip(self.cycle.tasks, (self.cycle.ways[way] for way in ways), strict=True):
            for later, place in enumerate((way.source, way.target)):
                options.add(self.draft.place_options[Task(job, step + later)][place])
        return frozenset(options)
