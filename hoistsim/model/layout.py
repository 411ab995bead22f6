"""Which station and hoist is on which rail, and whether a line's moves can be timed there."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise, product
from typing import TYPE_CHECKING, NamedTuple

from hoistsim.model import limits
from hoistsim.model.errors import InputError, located, shown, suggestion
from hoistsim.model.hoist import Hoist, merged

if TYPE_CHECKING:
    from hoistsim.model.line import Line


class Track(NamedTuple):
    """A rail with all its values settled. `hoists` count from 0; `positions` go by station index."""

    name: str
    hoist: Hoist
    hoists: range
    positions: dict[int, Fraction | None]

    @property
    def has_positions(self) -> bool:
        return None not in self.positions.values()

    def at(self, station: int) -> Fraction:
        return self.positions[station] or Fraction(0)


def tracks_of(line: Line) -> tuple[Track, ...]:
    """A line that names no rail has one, with an empty name."""
    tracks: dict[str, Track] = {}
    count = 0
    for index, rail in enumerate(line.rails):
        with located(f"rails[{index}] ({rail.name!r})"):
            if rail.name in tracks:
                raise InputError("duplicate name; give each rail its own")
            hoist = Hoist(**merged(vars(line.hoist), dict(rail.hoist)))
        tracks[rail.name] = Track(rail.name, hoist, range(count, count + hoist.count), {})
        count += hoist.count
    limits.check_limit(count, limits.HOISTS, "hoists")
    tracks = tracks or {"": Track("", line.hoist, range(line.hoist.count), {})}
    for index, station in enumerate(line.stations):
        rails = station.rail if isinstance(station.rail, tuple) else (station.rail or next(iter(tracks)),)
        ends = station.position if isinstance(station.position, tuple) else (station.position,) * 2
        for name, position in zip(rails, ends, strict=False):
            if name not in tracks:
                remedy = suggestion(name, tracks) if line.rails else "list it under 'rails'"
                raise InputError(f"station {station.name!r}: unknown rail {shown(name)}; {remedy}")
            tracks[name].positions[index] = position
    for name, track in tracks.items():
        if not track.positions:
            raise InputError(f"rail {name!r} has no station; give one rail = {name!r}, or remove the rail")
    return tuple(tracks.values())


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


def check_layout(line: Line) -> None:
    for track in line.tracks:
        _check_empty_travel(line, track)
    _check_moves(line)
    for track in line.tracks:
        if track.hoist.count > 1:
            _check_shared_rail(line, track)


def _unplaced(line: Line, track: Track) -> set[str]:
    return {line.stations[index].name for index, position in track.positions.items() if position is None}


def _check_empty_travel(line: Line, track: Track) -> None:
    hoist, size, unplaced = track.hoist, len(line.stations), _unplaced(line, track)
    place = f"rail {track.name!r}" if track.name else "hoist"
    if hoist.empty_times is not None:
        if len(hoist.empty_times) != size:
            raise InputError(
                f"{place}: empty_times has {len(hoist.empty_times)} rows for {size} stations; "
                "give one row and one column per station"
            )
    elif hoist.empty_seconds_per_unit is None:
        raise InputError(
            f"{place}: empty travel is unknown; give empty_speed, empty_pace or empty_times "
            "(on the command line, --empty-speed or --empty-pace)"
        )
    elif unplaced:
        raise InputError(f"station {min(unplaced)!r} has no position; give one, or hoist.empty_times")
    if hoist.reach is not None and unplaced:
        raise InputError(f"station {min(unplaced)!r} has no position, which hoist.reach needs; give one")


def _check_moves(line: Line) -> None:
    on_rail = [{line.stations[index].name for index in track.positions} for track in line.tracks]
    unplaced = [_unplaced(line, track) for track in line.tracks]
    for part in line.parts:
        for index in (0, len(part.route) - 1):
            for name in part.route[index].at:
                if line.stations[line.station_index[name]].crossing is not None:
                    raise InputError(
                        f"part {part.name!r}, route[{index}]: {name!r} is a shuttle, where no route can "
                        "start or end; add a station for loading or unloading"
                    )
        for index, (step, following) in enumerate(pairwise(part.route)):
            place = f"part {part.name!r}, route[{index}]"
            shared = [
                number
                for number, names in enumerate(on_rail)
                if not (names.isdisjoint(step.at) or names.isdisjoint(following.at))
            ]
            if not shared:
                source, target = next(product(step.at, following.at))
                raise InputError(
                    f"{place}: {source!r} and {target!r} share no rail, so no hoist can make this move; "
                    "put a shuttle between them on the route, or correct a station's rail"
                )
            for number in shared if step.move is None else ():
                if line.tracks[number].hoist.loaded_seconds_per_unit is None:
                    raise InputError(
                        f"{place}: the time of the move is unknown; give loaded_speed or loaded_pace (on the "
                        "command line, --loaded-speed or --loaded-pace), or a measured move"
                    )
                if missing := unplaced[number].intersection(step.at + following.at):
                    raise InputError(
                        f"{place}: the time of the move is unknown; give {min(missing)!r} a position, "
                        "or a measured move"
                    )


def _check_shared_rail(line: Line, track: Track) -> None:
    hoist = track.hoist
    if unplaced := _unplaced(line, track):
        raise InputError(
            "several hoists with measured times (move, empty_times) need positions too: a table does not "
            f"say where a hoist is on the way; give {min(unplaced)!r} and every other station a position"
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
