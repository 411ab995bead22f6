"""What the general forms of a cycle and of a plan share."""

from abc import ABC, abstractmethod
from fractions import Fraction

from hoistsim.planning.encode.general import hoists, several_places
from hoistsim.planning.encode.general.attendance import add_attendance
from hoistsim.planning.encode.general.draft import Draft
from hoistsim.planning.encode.general.one_place import OnePlace
from hoistsim.planning.encode.general.spacings import add_spacings
from hoistsim.planning.encode.general.stays import Stay, Stays
from hoistsim.planning.rules.facts import Attended, Changeover, Clearance, Pool, Room, Spacing, Trips, Window
from hoistsim.planning.work.tasks import Work
from hoistsim.planning.work.trips import quickest_trips, separations_of
from solver.control import Control
from solver.problem import Problem, Solution, TooLarge, Workload

KNOWN_TO_BOTH = (Window, Room, Changeover, Pool, Spacing, Trips, Clearance, Attended)
# The table of separations has the square of this many entries.
MOST_RUNS = 2_000


class Form(ABC):
    """Some work and its rules as a solver problem.

    One that is not `exact` is simpler to search, but may rule the best schedule out: any two moves leave time
    for the direct empty trip, even where the moves in between are a shortcut.
    """

    def __init__(self, work: Work, control: Control, exact: bool, repeats: bool) -> None:
        if work.run_count > MOST_RUNS:
            raise TooLarge(
                f"its moves can be made in {work.run_count:,} ways, and the limit is {MOST_RUNS:,}"
            )
        self.work = work
        self.draft = Draft(work, control, exact, repeats)
        quickest = quickest_trips(work)
        self.has_shortcuts = quickest is not work.rules.trips
        self._takes_shortcuts = exact and self.has_shortcuts and work.shop.line.hoist_count == 1
        # Whether no schedule is ruled out, so that a search proves something.
        self.is_complete = exact and (self._takes_shortcuts or not self.has_shortcuts)
        self._apart = separations_of(work, quickest if self._takes_shortcuts else work.rules.trips)
        self.least_apart = hoists.least_by_task(work, self._apart)
        self._workload: Workload | None = None

    @abstractmethod
    def _pool_stays(self) -> list[Stay]:
        """Each part's time in the line."""

    def _add_the_rest(self, one_place: OnePlace, stays: Stays) -> None:
        """The rooms and the hoists, once all stays are known."""
        draft, rules = self.draft, self.work.rules
        add_spacings(draft)
        add_attendance(draft, self._apart)
        for place, own in stays.items():
            if (places := rules.places[place[0]]) > 1:
                several_places.add_tank(draft, own, places)
            else:
                one_place.add(place, own)
        if rules.pool is not None:
            several_places.add(draft, self._pool_stays(), rules.pool.places)
        early_options = draft.option_count
        if self._takes_shortcuts:
            direct = separations_of(self.work, rules.trips)
            hoists.follow_successors(draft, direct, self._apart, self.least_apart)
        self._late_options = draft.option_count - early_options
        self._pairs = hoists.pairs(draft, self._apart, self.least_apart)

    def problem(self, lower_bound: Fraction) -> Problem:
        return self.draft.problem(lower_bound, self._pairs, self._workload, self._late_options)

    def ways_chosen(self, solution: Solution) -> list[int]:
        options = self.draft.way_options
        return [next(way for way in ways if options[way] in solution.chosen) for ways in self.work.ways_of]

    def options_for(self, ways: list[int]) -> frozenset[int]:
        """The options that choose these ways, one for each task."""
        draft, options = self.draft, set()
        for task, number in zip(self.work.tasks, ways, strict=True):
            way = self.work.ways[number]
            options.add(draft.way_options[number])
            options.add(draft.place_options[task][way.source])
            options.add(draft.place_options[task.next][way.target])
        return frozenset(options)
