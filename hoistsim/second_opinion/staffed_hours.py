"""Staffed hours come again each day for ever, but a question can list only so many days.

So the rule holds up to the calendar's end, and allows anything after it. No plan is lost, wherever that end
is, and a proof that nothing is better stands. A plan that is found counts only if it ends in the calendar.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from hoistsim.model.shift import HoistOutage, Outage, Shift
from hoistsim.second_opinion.conditions import Conditions
from hoistsim.second_opinion.rules import Work
from hoistsim.second_opinion.terms import Formulas, Term, all_of, any_of
from hoistsim.second_opinion.timeline import Once

_DAY = 24 * 3600


class _Moment(NamedTuple):
    """When someone must be there: as planned, and if the move is late by the margin."""

    planned: Term
    latest: Term


def loads_start_and_end_in_staffed_hours(work: Work[Once], conditions: Conditions) -> Formulas:
    if not conditions.staffed:
        return
    until = _calendars_end(work, conditions)
    spans = Shift(clock=conditions.clock, staffed=conditions.staffed).staffed_spans(until)
    for moment in _starts_and_ends(work):
        is_staffed = any_of(all_of(moment.planned >= begin, moment.latest <= end) for begin, end in spans)
        yield any_of([is_staffed, moment.latest > until])


def loads_start_and_end_in_the_calendar(work: Work[Once], conditions: Conditions) -> Formulas:
    """Not a rule, but only such a plan is sure to keep the staffed hours."""
    until = _calendars_end(work, conditions)
    for moment in _starts_and_ends(work):
        yield moment.latest <= until


def _starts_and_ends(work: Work[Once]) -> Iterator[_Moment]:
    """A load in the line made its first move before time 0, and a kept move is not held to the hours."""
    for job in work.jobs:
        first, last = job.tasks[0], job.tasks[-1]
        if not job.is_in_the_line and first.kept is None:
            yield _Moment(first.start, first.start + first.late)
        if last.kept is None:
            yield _Moment(last.end, last.end + last.late)


def _calendars_end(work: Work[Once], conditions: Conditions) -> Fraction:
    """Time enough to run the loads one by one, if each waits a day to start and a day to end."""
    releases = [load.release for load in conditions.loads]
    outages: list[Outage | HoistOutage] = [*conditions.outages, *conditions.hoist_outages]
    reopenings = [outage.end for outage in outages if outage.end is not None]
    soaks = sum(task.window.min for task in work.tasks)
    return max([conditions.now, *releases, *reopenings]) + soaks + 2 * _DAY * len(work.jobs)
