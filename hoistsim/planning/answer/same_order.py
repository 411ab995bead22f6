"""A schedule's order of moves on a changed line."""

from dataclasses import replace

from hoistsim.model.line import Line
from hoistsim.model.schedule import Schedule
from hoistsim.model.travel import Travel
from hoistsim.planning.answer.retiming import retime
from hoistsim.planning.work.timetable import timetable_of


def same_order(line: Line, schedule: Schedule, steps: list[int | None], changed: Line) -> Schedule | None:
    """The fastest timing on `changed` of a schedule that is valid on `line` and leaves these `steps`."""
    moves = [replace(move, step=step) for move, step in zip(schedule.moves, steps, strict=True)]
    old = timetable_of(line, Schedule(schedule.cycle_time, moves))
    retimed = retime(changed, Travel(changed, [move.hold for move in moves]), 0, old).timetable
    return None if retimed is None else retimed.to_schedule(changed)
