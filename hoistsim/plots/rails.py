"""Where each rail and station lies in a chart."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from hoistsim.model.line import Line
from hoistsim.model.track import Track
from hoistsim.simulation.findings.paths import HoistPath, layout

# The least room between two rails, as a share of the longer one.
_LEAST_ROOM = 0.06


class RailView(NamedTuple):
    """In a chart the rails lie one below the other: a position is at level `offset + sign * position`."""

    name: str
    hoists: range
    is_to_scale: bool
    # These go by station. Stations that share a position lie in lanes, which are centred on 0 and 1 apart.
    positions: dict[int, float]
    ys: dict[int, float]
    lanes: dict[int, float]
    # As far as its stations lie and its hoists go.
    low: float
    high: float
    offset: float = 0.0
    sign: int = 1

    def level(self, position: float) -> float:
        return self.offset + self.sign * position

    @property
    def top(self) -> float:
        return min(self.level(self.low), self.level(self.high))

    @property
    def bottom(self) -> float:
        return max(self.level(self.low), self.level(self.high))

    def from_the_top(self) -> list[int]:
        return sorted(self.positions, key=lambda own: (self.level(self.positions[own]), self.lanes[own]))


def rails_of(line: Line, paths: Sequence[HoistPath]) -> list[RailView]:
    rails: list[RailView] = []
    for track in line.tracks:
        rail = _view_of(track, paths)
        rails.append(_placed_below(rails[-1], rail) if rails else rail)
    return rails


def _view_of(track: Track, paths: Sequence[HoistPath]) -> RailView:
    positions = layout(track)
    reached = list(positions.values())
    for hoist in track.hoists:
        reached += [float(paths[hoist].position.min()), float(paths[hoist].position.max())]
    return RailView(
        name=track.name,
        hoists=track.hoists,
        is_to_scale=track.has_positions,
        positions=positions,
        ys={station: float(y) for station, y in track.ys.items()},
        lanes=_lanes(track, positions),
        low=min(reached),
        high=max(reached),
    )


def _lanes(track: Track, positions: dict[int, float]) -> dict[int, float]:
    sharing = defaultdict(list)
    for station in sorted(positions, key=lambda station: track.ys[station]):
        sharing[positions[station]].append(station)
    return {
        station: lane - (len(stations) - 1) / 2
        for stations in sharing.values()
        for lane, station in enumerate(stations)
    }


def _placed_below(above: RailView, rail: RailView) -> RailView:
    """It is turned so that the shuttle from the rail above is near its top."""
    shuttles = [station for station in above.from_the_top() if station in rail.positions]
    if shuttles and 2 * rail.positions[shuttles[-1]] > rail.low + rail.high:
        rail = rail._replace(sign=-1)
    longer = max(above.high - above.low, rail.high - rail.low, 1)
    room = longer * max(_LEAST_ROOM, 2 / max(len(rail.positions), len(above.positions)))
    return rail._replace(offset=above.bottom + room - rail.top)
