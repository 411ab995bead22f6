"""Tells a log from a plan, and says how fine its stamps are and which hoist may have made each move."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from hoistsim.model.line import Line
from hoistsim.model.schedule import Move, Plan, Stamps
from hoistsim.model.travel import Travel
from hoistsim.simulation.timetable.passages import step_of

_STEPS = (Fraction(1), Fraction(1, 10), Fraction(1, 100), Fraction(1, 1000))
_MINUTE = 60
# Fewer stamps than this may all fall on whole minutes by chance.
_ENOUGH_TO_SHOW_MINUTES = 5


def stamps_of(line: Line, plan: Plan, resolution: Fraction | None = None) -> Stamps | None:
    """With their resolution. None for a plan, which a `resolution` of 0 makes of any log.

    A table whose measured ends are all just what the line says may be a plan with its ends written out. Its
    resolution is 0.
    """
    stamps = plan.stamps or Stamps()
    stamps = replace(stamps, names_hoists=stamps.names_hoists or line.hoist_count == 1)
    if resolution is not None:
        return replace(stamps, resolution=resolution) if resolution else None
    if stamps.resolution is not None:
        return stamps
    measured = [move for move in plan.moves if move.end is not None]
    if plan.stamps is None and not measured:
        return None
    if plan.stamps is None and _take_the_lines_times(line, measured):
        return replace(stamps, resolution=Fraction(0))
    return replace(stamps, resolution=resolution_of(plan))


def resolution_of(plan: Plan) -> Fraction:
    """The coarsest usual step that the times have between them."""
    stamped = [move for move in plan.moves if plan.kept_until is None or move.start < plan.kept_until]
    times = {time for move in stamped for time in (move.start, move.end) if time is not None}
    first = min(times, default=Fraction(0))
    offsets = [time - first for time in times]
    is_on_the_clock = plan.stamps is not None and len(times) >= _ENOUGH_TO_SHOW_MINUTES
    if is_on_the_clock and not any(offset % _MINUTE for offset in offsets):
        return Fraction(_MINUTE)
    denominators = {offset.denominator for offset in offsets}
    return next(
        (step for step in _STEPS if not any(step.denominator % own for own in denominators)), _STEPS[-1]
    )


def _take_the_lines_times(line: Line, moves: Sequence[Move]) -> bool:
    travel, parts, index = Travel(line), {part.name: part for part in line.parts}, line.station_index
    for move in moves:
        step = step_of(parts[move.part], move)
        leaving = None if step is None else parts[move.part].route[step]
        run = travel.rail_of[move.hoist - 1].run(leaving, index[move.source], index[move.target])
        stated = travel.seconds(run.duration) + move.hold
        if move.end is not None and abs(move.end - move.start - stated) >= _STEPS[-1]:
            return False
    return True


def with_hoists_guessed(line: Line, moves: Sequence[Move]) -> list[Move]:
    """For the pictures: each move gets the hoist in whose share of the rail it lies."""
    return [replace(move, hoist=_likeliest_hoist(line, move)) for move in moves]


def _likeliest_hoist(line: Line, move: Move) -> int:
    ends = [line.station_index[move.source], line.station_index[move.target]]
    track = next((own for own in line.tracks if all(end in own.positions for end in ends)), None)
    if track is None:
        return move.hoist
    middle = sum(map(track.at, ends)) / 2
    below = sum(track.at(station) < middle for station in track.positions)
    return track.hoists[below * len(track.hoists) // (len(track.positions) + 1)] + 1
