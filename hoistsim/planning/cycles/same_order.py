"""A schedule's order of moves on a changed line."""

from fractions import Fraction

from hoistsim.model.line import Line
from hoistsim.model.schedule import Schedule
from hoistsim.planning.cycles.request import rules_for
from hoistsim.planning.cycles.retiming import keeps_its_times, retime
from hoistsim.planning.rules.book import Rules, cycle_rules
from hoistsim.planning.work.timetable import Placed, Timetable
from hoistsim.planning.workshop import Workshop
from hoistsim.simulation.replay import Replay, one_cycles_parts, verify
from hoistsim.simulation.timetable.program import TOLERANCE


def timetable_of(replay: Replay) -> Timetable | None:
    """A valid schedule, as the replay saw one cycle's parts go through the full line."""
    program, carries = one_cycles_parts(replay)
    moves = [
        Placed(own.planned, own.product, own.step, own.slot.move.hoist - 1, own.run, own.slot.move.hold)
        for own in carries
    ]
    is_whole = len({(move.start % program.period, move.hoist) for move in moves}) == len(program.slots)
    return Timetable(program.travel, program.period, 1, moves) if is_whole else None


def old_rules_for(line: Line, old: Timetable) -> Rules:
    """The rules of the line on the clock of a timetable that was made elsewhere."""
    return cycle_rules(Workshop(line, old.travel))


def same_order(line: Line, old: Timetable, changed: Line) -> Schedule | None:
    """The fastest timing on `changed` of a timetable that is valid on `line`."""
    # Another number of hoists on one rail renumbers those on the next.
    if [track.hoists.start for track in changed.tracks] != [track.hoists.start for track in line.tracks]:
        return None
    retimed = retime(_new_rules(changed, old), old, old_rules_for(line, old))
    return None if retimed is None else retimed.timetable.to_schedule(changed)


def same_times(line: Line, old: Timetable, changed: Line) -> bool:
    return keeps_its_times(_new_rules(changed, old), old, old_rules_for(line, old), TOLERANCE)


def _new_rules(line: Line, old: Timetable) -> Rules:
    return rules_for(line, Fraction(0), *(move.hold for move in old.moves if move.hold))


def retimed_for(replay: Replay, changed: Line) -> Schedule | None:
    """`same_order` for a replayed schedule, if it is valid there and the re-timed one is valid here."""
    old = timetable_of(replay) if replay.valid else None
    schedule = old and same_order(replay.line, old, changed)
    return schedule if schedule and verify(changed, schedule, 1).valid else None
