"""Questions on a line's rails."""

from itertools import pairwise

from hoistsim.model.line import Line
from hoistsim.model.track import Track


def has_positions(line: Line) -> bool:
    return all(station.position is not None for station in line.stations)


def shares_a_rail(line: Line) -> bool:
    return line.hoist_count > len(line.tracks)


def has_measured_times(line: Line, track: Track) -> bool:
    on_it = {line.stations[station].name for station in track.positions}
    return track.hoist.empty_times is not None or any(
        step.move is not None and on_it.intersection(step.at) and on_it.intersection(following.at)
        for part in line.parts
        for step, following in pairwise(part.route)
    )


def hoists_may_touch(line: Line) -> bool:
    """Two can then be at one station at one instant, and times alone cannot say which was first."""
    return any(track.hoist.count > 1 and not track.hoist.gap for track in line.tracks)
