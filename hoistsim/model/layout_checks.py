"""Refuses a line whose moves cannot be made or timed on its rails."""

from collections.abc import Sequence
from itertools import pairwise

from hoistsim.model.errors import InputError, located
from hoistsim.model.options import option
from hoistsim.model.part import Part, Step
from hoistsim.model.station import Station
from hoistsim.model.track import Track


class _Layout:
    """One rail's stations by name: all of them, and those without a position."""

    def __init__(self, track: Track, stations: Sequence[Station]) -> None:
        self.track = track
        self.names = {stations[index].name for index in track.positions}
        self.unplaced = {stations[index].name for index, at in track.positions.items() if at is None}

    def serves(self, *steps: Step) -> bool:
        return all(self.names.intersection(step.at) for step in steps)


def check_layout(stations: Sequence[Station], parts: Sequence[Part], tracks: Sequence[Track]) -> None:
    layouts = [_Layout(track, stations) for track in tracks]
    for layout in layouts:
        _check_empty_travel(layout, len(stations))
        _check_trolley(layout, parts)
    _check_shuttles(stations, parts)
    for part in parts:
        for index, (step, following) in enumerate(pairwise(part.route)):
            with located(f"part {part.name!r}, route[{index}]"):
                _check_move(layouts, step, following)
                if part.keeps_hoist_in(index):
                    _check_kept_hoist(layouts, part.route[index - 1 : index + 2])
    for layout in layouts:
        if layout.track.hoist.count > 1:
            _check_shared_rail(layout)


def _check_empty_travel(layout: _Layout, station_count: int) -> None:
    track, hoist = layout.track, layout.track.hoist
    place = f"rail {track.name!r}" if track.name else "hoist"
    if hoist.empty_times is not None:
        if len(hoist.empty_times) != station_count:
            raise InputError(
                f"{place}: empty_times has {len(hoist.empty_times)} rows for {station_count} stations; "
                "give one row and one column per station"
            )
    elif hoist.empty_seconds_per_unit is None:
        speeds = f"{option('empty_speed')} or {option('empty_pace')}"
        raise InputError(f"{place}: empty travel is unknown; give {speeds}, or empty_times")
    elif layout.unplaced:
        raise InputError(f"station {min(layout.unplaced)!r} has no position; give one, or hoist.empty_times")
    if hoist.reach is not None and layout.unplaced:
        raise InputError(
            f"station {min(layout.unplaced)!r} has no position, which hoist.reach needs; give one"
        )


def _check_shuttles(stations: Sequence[Station], parts: Sequence[Part]) -> None:
    shuttles = {station.name for station in stations if station.crossing is not None}
    at_ends = shuttles.intersection(name for part in parts for end in (0, -1) for name in part.route[end].at)
    for part in parts:
        for index, step in enumerate(part.route[1:-1], 1):
            for name in at_ends.intersection(step.at):
                raise InputError(
                    f"part {part.name!r}, route[{index}]: routes start or end on the shuttle {name!r}, "
                    "so none can also ride it mid-route; add a station for loading or unloading"
                )


def _check_trolley(layout: _Layout, parts: Sequence[Part]) -> None:
    track, hoist = layout.track, layout.track.hoist
    moves = [both for part in parts for both in pairwise(part.route) if layout.serves(*both)]
    is_all_measured = hoist.empty_times is not None and all(step.move is not None for step, _ in moves)
    if track.has_rows and hoist.cross_seconds_per_unit is None and not is_all_measured:
        place = f"rail {track.name!r}" if track.name else "hoist"
        speeds = f"{option('cross_speed')} or {option('cross_pace')}"
        raise InputError(f"{place}: the stations differ in y, so the trolley's travel counts; give {speeds}")


def _check_kept_hoist(layouts: Sequence[_Layout], steps: Sequence[Step]) -> None:
    if not any(layout.serves(*steps) for layout in layouts):
        raise InputError(
            "keep_hoist needs one hoist to bring the part and take it on, but it changes rail here; remove it"
        )


def _check_move(layouts: Sequence[_Layout], step: Step, following: Step) -> None:
    able = [layout for layout in layouts if layout.serves(step, following)]
    if not able:
        raise InputError(
            f"{step.at[0]!r} and {following.at[0]!r} share no rail, so no hoist can make this move; "
            "put a shuttle between them on the route, or correct a station's rail"
        )
    if step.move is not None:
        return
    for layout in able:
        if layout.track.hoist.loaded_seconds_per_unit is None:
            speeds = f"{option('loaded_speed')} or {option('loaded_pace')}"
            raise InputError(f"the time of the move is unknown; give {speeds}, or a measured move")
        if missing := layout.unplaced.intersection(step.at + following.at):
            raise InputError(
                f"the time of the move is unknown; give {min(missing)!r} a position, or a measured move"
            )


def _check_shared_rail(layout: _Layout) -> None:
    hoist = layout.track.hoist
    if layout.unplaced:
        raise InputError(
            "several hoists with measured times (move, empty_times) need positions too: a table does not "
            f"say where a hoist is on the way; give {min(layout.unplaced)!r} and all others a position"
        )
    loaded, empty = hoist.loaded_seconds_per_unit, hoist.empty_seconds_per_unit
    if (
        loaded
        and empty
        and not hoist.empty_times
        and loaded / hoist.loaded_factor < empty / hoist.empty_factor
    ):
        raise InputError(
            "several hoists with a loaded speed above the empty speed are not supported: an empty hoist "
            "could not get out of the way; raise the empty speed or lower the loaded one"
        )
