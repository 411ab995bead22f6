"""The two kinds of time. A rule asks the timeline, and so reads the same for a cycle and for a plan.

In a cycle every move starts in [0, T) and takes at most T, because its hoist must make it again. So the
moments that the rules compare lie within a few cycles of each other, and only those need be tried.
"""

from abc import ABC, abstractmethod

from hoistsim.second_opinion.terms import (
    Formula,
    Term,
    all_of,
    any_of,
    count,
    either,
    negated,
    unknown_number,
)
from hoistsim.second_opinion.work import Task


class Timeline(ABC):
    def __init__(self) -> None:
        self._order: dict[tuple[Task, Task], Formula] = {}

    def first(self, one: Task, other: Task) -> Formula:
        """`one` starts before `other`. Of two different moves, exactly one is first."""
        if one is other:
            return False
        if (one, other) not in self._order:
            self._order[one, other] = one.start <= other.start
            self._order[other, one] = negated(self._order[one, other])
        return self._order[one, other]

    @abstractmethod
    def repeats_no_sooner(self, task: Task, *, than: Term) -> Formula:
        """If the move is made again in a next cycle, it does not start before then."""

    @abstractmethod
    def between(self, task: Task, *, after: Task, before: Task) -> Formula:
        """`task` starts on the way from one move to the other."""

    @abstractmethod
    def outside(self, moment: Term, begin: Term, end: Term) -> Formula:
        """The moment never falls strictly between `begin` and `end`."""

    @abstractmethod
    def passed(self, moment: Term, by: Term) -> Term:
        """How often the moment has come by then, counted from some fixed cycle."""


class Once(Timeline):
    """A plan's time: everything happens once."""

    def repeats_no_sooner(self, task: Task, *, than: Term) -> Formula:
        return True

    def between(self, task: Task, *, after: Task, before: Task) -> Formula:
        return all_of(self.first(after, task), self.first(task, before))

    def outside(self, moment: Term, begin: Term, end: Term) -> Formula:
        return any_of([moment <= begin, moment >= end])

    def passed(self, moment: Term, by: Term) -> Term:
        return either(moment <= by, 1, 0)


class Cycle(Timeline):
    """A cycle's time: everything happens again after `period`."""

    def __init__(self) -> None:
        super().__init__()
        self.period = unknown_number("T")

    def repeats_no_sooner(self, task: Task, *, than: Term) -> Formula:
        return task.start + self.period >= than

    def between(self, task: Task, *, after: Task, before: Task) -> Formula:
        one, other = self.first(after, task), self.first(task, before)
        wraps = negated(self.first(after, before))
        return any_of([all_of(one, other), all_of(wraps, any_of([one, other]))])

    def outside(self, moment: Term, begin: Term, end: Term) -> Formula:
        # Some repeat is at or after `end`, and the one before it at or before `begin`. Each moment that a
        # rule gives lies in a move, so in [0, 2T), and each stretch reaches round a moment in a move. So
        # -2T < end - moment and begin - moment < 2T, and that repeat is one of these four. How long the
        # stretch is plays no part, so this also holds for a hoist that waits and a shuttle that crosses.
        return any_of(
            all_of(moment + lap * self.period >= end, moment + (lap - 1) * self.period <= begin)
            for lap in (-1, 0, 1, 2)
        )

    def passed(self, moment: Term, by: Term) -> Term:
        # Every rule has -3T <= by - moment < 2T, where this is floor((by - moment) / T) + 3.
        return count(moment + lap * self.period <= by for lap in (-2, -1, 0, 1))
