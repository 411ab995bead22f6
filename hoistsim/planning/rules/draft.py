"""A solver problem while it is being written."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hoistsim.planning.work.cycle import Bank, Cycle, Task
from solver.control import Control
from solver.problem import ALWAYS, TooLarge

_MOST_ROWS = 150_000
Side = tuple[int, int, int]
"""Tail, head and weight of one arc of a disjunction."""


class OutOfTime(Exception):
    """The search must stop before its problem is written."""


class Instant(NamedTuple):
    node: int
    offset: int = 0


@dataclass
class Draft:
    """Rows are as in `solver.problem.Problem`. Node i is the start of task i, not wrapped into the cycle.

    A draft that is not `exact` may rule schedules out where that makes it simpler. With an `origin`, the
    node of time 0, it is a plan.
    """

    cycle: Cycle
    control: Control
    exact: bool
    origin: int | None = None
    arcs: list[tuple[int, ...]] = field(default_factory=list)
    spans: list[tuple[int, ...]] = field(default_factory=list)
    # Rows (u, v, w) that widen a pair: once v starts after u, it starts at least w after.
    implied: list[tuple[int, int, int]] = field(default_factory=list)
    choices: list[range] = field(default_factory=list)
    clauses: list[list[int]] = field(default_factory=list)
    # In a plan: since when each job in the line has had its carrier, and the times of other carriers.
    carried_since: dict[int, int] = field(default_factory=dict)
    # Stays that began before this were there at time 0, so no plan is to blame for their number.
    settled_before: int = 0
    other_carriers: list[tuple[int, int]] = field(default_factory=list)

    def __post_init__(self) -> None:
        cycle = self.cycle
        self.size = len(cycle.tasks)
        self.place_options = {
            task: dict(zip(places, self.choose_one_of(len(places)), strict=True))
            for task, places in cycle.places.items()
        }
        self.way_options = [option for ways in cycle.ways_of for option in self.choose_one_of(len(ways))]
        for task, (job, step) in enumerate(cycle.tasks) if self.choices else ():
            for end in (0, 1):
                if len(options := self.place_options[Task(job, step + end)]) > 1:
                    self._tie_ways_to_places(task, end, options)

    def _tie_ways_to_places(self, task: int, end: int, options: dict[Bank, int]) -> None:
        through: dict[Bank, list[int]] = {place: [] for place in options}
        for index in self.cycle.ways_of[task]:
            way = self.cycle.ways[index]
            through[way.target if end else way.source].append(self.way_options[index])
        for place, option in options.items():
            self.implies(option, through[place])
            for way_option in through[place]:
                self.implies(way_option, [option])

    def check_budget(self, more: int = 0) -> None:
        """Before a step that takes long, or writes `more` rows."""
        if self.control.must_stop:
            raise OutOfTime
        if (rows := len(self.spans) + len(self.clauses) + more) > _MOST_ROWS:
            raise TooLarge(f"it has over {rows:,} either-or rules")

    def new_node(self) -> int:
        self.size += 1
        return self.size - 1

    def choose_one_of(self, count: int) -> Sequence[int]:
        if count == 1:
            return (ALWAYS,)
        first = self.choices[-1].stop if self.choices else 1
        self.choices.append(range(first, first + count))
        return self.choices[-1]

    def implies(self, option: int, any_of: Sequence[int]) -> None:
        if ALWAYS not in any_of:
            self.clauses.append([*any_of] if option == ALWAYS else [-option, *any_of])

    def arc(self, tail: int, head: int, weight: int, laps: int = 0, guards: Sequence[int] = (0, 0)) -> None:
        self.arcs.append((tail, head, weight, laps, *guards))

    def arc_by_option(self, tail: int, head: int, weights: Sequence[tuple[int, int]], laps: int = 0) -> None:
        """One of the (option, weight) holds, so the least weight binds before the choice is made."""
        least = min(weight for _, weight in weights)
        self.arc(tail, head, least, laps)
        for option, weight in weights:
            if weight > least:
                self.arc(tail, head, weight, laps, (option, ALWAYS))

    def either(
        self, one: Side, other: Side, guards: Sequence[int] = (0, 0), laps: int = 0, stride: int = 1
    ) -> None:
        """Round the cycle, the two arcs take turns; in a plan, one of them holds."""
        self.spans.append((*one, laps, *other, stride - laps, stride, *guards))

    def same_phase(self, node: int, other: int, option: int) -> None:
        """While the option holds, the two nodes lie a whole number of cycles apart."""
        self.spans.append((node, other, 0, 0, other, node, 0, 0, 1, option, ALWAYS))

    def instant(self, node: int, offsets: Sequence[tuple[int, int]], is_end: bool) -> Instant:
        """An instant whose offset from `node` goes by option: no earlier than that if it ends something,
        and else no later.
        """
        least, most = min(offset for _, offset in offsets), max(offset for _, offset in offsets)
        if least == most:
            return Instant(node, least)
        # The second of play lets the arcs be rounded.
        own, play = self.new_node(), self.cycle.shop.travel.per_second
        if is_end:
            self.arc_by_option(node, own, offsets)
            self.arc(own, node, -most - play)
        else:
            self.arc_by_option(own, node, [(option, -offset) for option, offset in offsets])
            self.arc(node, own, least - play)
        return Instant(own)
