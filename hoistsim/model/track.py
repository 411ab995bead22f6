"""Which station and hoist is on which rail."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from hoistsim.model import limits
from hoistsim.model.errors import InputError, located, shown, suggestion
from hoistsim.model.hoist import Hoist, Rail, merged
from hoistsim.model.station import Station


class Track(NamedTuple):
    """A rail with all its values settled. `hoists` count from 0; `positions` and `ys` go by station index."""

    name: str
    hoist: Hoist
    hoists: range
    positions: dict[int, Fraction | None]
    ys: dict[int, Fraction]

    @property
    def has_positions(self) -> bool:
        return None not in self.positions.values()

    @property
    def has_rows(self) -> bool:
        """Whether its stations lie at several places across it."""
        return len(set(self.ys.values())) > 1

    def at(self, station: int) -> Fraction:
        return self.positions[station] or Fraction(0)


def tracks_of(hoist: Hoist, rails: Sequence[Rail], stations: Sequence[Station]) -> tuple[Track, ...]:
    """A line that names no rail has one, with an empty name."""
    tracks = _named_tracks(hoist, rails) or {"": Track("", hoist, range(hoist.count), {}, {})}
    for index, station in enumerate(stations):
        names = station.rail if isinstance(station.rail, tuple) else (station.rail or next(iter(tracks)),)
        positions = station.position if isinstance(station.position, tuple) else (station.position,) * 2
        ys = station.y if isinstance(station.y, tuple) else (station.y or Fraction(0),) * 2
        for name, position, y in zip(names, positions, ys, strict=False):
            if name not in tracks:
                remedy = suggestion(name, tracks) if rails else "list it under 'rails'"
                raise InputError(f"station {station.name!r}: unknown rail {shown(name)}; {remedy}")
            tracks[name].positions[index] = position
            tracks[name].ys[index] = y
    for name, track in tracks.items():
        if not track.positions:
            raise InputError(f"rail {name!r} has no station; give one rail = {name!r}, or remove the rail")
    return tuple(tracks.values())


def _named_tracks(usual: Hoist, rails: Sequence[Rail]) -> dict[str, Track]:
    """As yet without stations."""
    tracks: dict[str, Track] = {}
    count = 0
    for index, rail in enumerate(rails):
        with located(f"rails[{index}] ({rail.name!r})"):
            if rail.name in tracks:
                raise InputError("duplicate name; give each rail its own")
            hoist = Hoist(**merged(vars(usual), dict(rail.hoist)))
        tracks[rail.name] = Track(rail.name, hoist, range(count, count + hoist.count), {}, {})
        count += hoist.count
    limits.check_limit(count, limits.HOISTS, "hoists")
    return tracks
