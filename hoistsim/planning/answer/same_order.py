"""A schedule's order of moves on a changed line."""

from collections import defaultdict
from fractions import Fraction

from hoistsim.model.line import Line
from hoistsim.model.schedule import Schedule
from hoistsim.planning.answer.retiming import keeps_its_times, retime
from hoistsim.planning.work.cycle import Workshop
from hoistsim.planning.work.request import workshop_for
from hoistsim.planning.work.timetable import Placed, Timetable
from hoistsim.simulation.replay import Replay, trace_of, verify
from hoistsim.simulation.verdict import TOLERANCE


def timetable_of(replay: Replay) -> Timetable | None:
    """A valid schedule, as the replay saw one cycle's parts go through the full line."""
    full = replay._plant.filling.last_new_cycle + 1
    trace = trace_of(replay, 2 * full + 2)
    program, moves = trace.program, defaultdict(list)
    chosen = {c.serial for c in trace.carries if c.cycle == full and not c.step}
    for carry in (carry for carry in trace.carries if carry.serial in chosen):
        slot = carry.slot
        start, ends = carry.cycle * program.period + slot.start, (slot.source, slot.target)
        moves[carry.serial].append(
            Placed(start, carry.product, carry.step, *ends, slot.move.hoist - 1, slot.move.hold)
        )
    listed = [move for own in moves.values() for move in own]
    is_whole = len({(move.start % program.period, move.hoist) for move in listed}) == len(program.slots)
    return Timetable(program.travel, program.period, 1, listed) if is_whole else None


def same_order(line: Line, old: Timetable, changed: Line) -> Schedule | None:
    """The fastest timing on `changed` of a timetable that is valid on `line`."""
    # Another number of hoists on one rail renumbers those on the next.
    if [track.hoists.start for track in changed.tracks] != [track.hoists.start for track in line.tracks]:
        return None
    retimed = retime(_workshop(changed, old), old)
    return None if retimed is None else retimed.timetable.to_schedule(changed)


def same_times(old: Timetable, changed: Line) -> bool:
    return keeps_its_times(_workshop(changed, old), old, TOLERANCE)


def _workshop(line: Line, old: Timetable) -> Workshop:
    return workshop_for(line, Fraction(0), *(move.hold for move in old.moves if move.hold))


def retimed_for(replay: Replay, changed: Line) -> Schedule | None:
    """`same_order` for a replayed schedule, if it is valid there and the re-timed one is valid here."""
    old = timetable_of(replay) if replay.valid else None
    schedule = old and same_order(replay.line, old, changed)
    return schedule if schedule and verify(changed, schedule, 1).valid else None
