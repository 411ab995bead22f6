"""Each hoist's position at every instant, stepping aside included. In seconds, for drawing."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hoistsim.model.track import Track
from hoistsim.model.travel import RailTravel
from hoistsim.simulation.program import Program
from hoistsim.simulation.state import Carry

Floats = NDArray[np.float64]
Corners = list[tuple[float, float]]
_STEPS_IN_A_RAMP = 3


class Path(NamedTuple):
    """Straight lines between corners."""

    time: Floats
    position: Floats

    def at(self, times: Floats) -> Floats:
        return np.asarray(np.interp(times, self.time, self.position))

    def shifted(self, distance: float) -> "Path":
        return Path(self.time, self.position + distance)


class Leg(NamedTuple):
    """A loaded move's four instants and two places, the empty trip before it, and its run-up."""

    start: float
    leaves: float
    arrives: float
    end: float
    source: float
    target: float
    approach: float
    ramp: float
    # When the bridge is at the target; the trolley may run on until the hoist `arrives`.
    parks: float
    # Under `keep_hoist`, since when the hoist has stood over the part.
    stood_from: float | None

    def corners(self) -> Corners:
        return [
            (self.start, self.source),
            (self.leaves, self.source),
            (self.parks, self.target),
            (self.end, self.target),
        ]


def layout(track: Track) -> dict[int, float]:
    """Station positions; a rail that lacks some is drawn in station order."""
    if not track.has_positions:
        return {station: float(index) for index, station in enumerate(track.positions)}
    return {station: float(track.at(station)) for station in track.positions}


def legs_of(program: Program, carries: Sequence[Carry]) -> list[Leg]:
    """The legs of one hoist's carries."""
    if not carries:
        return []
    rail, per_second, legs = carries[0].slot.rail, program.travel.per_second, []
    place = layout(rail.track)
    at: int | None = None
    for carry in carries:
        slot, run = carry.slot, carry.run
        leaves, arrives = run.leaves, run.arrives
        if program.line.parts[carry.product].route[carry.step].move is not None:
            # A measured move has no known shape: travel as if empty, and stand half the rest at each end.
            standing = max(0, run.duration - slot.hold - rail.empty[slot.source][slot.target])
            leaves, arrives = standing // 2 + slot.hold, run.duration - (standing - standing // 2)
        start, depart, arrive, end = (
            (carry.start + instant) / per_second
            for instant in (0, leaves, max(leaves, arrives), run.duration)
        )
        approach = 0 if at is None else rail.empty[at][slot.source]
        ends = place.get(slot.source, 0.0), place.get(slot.target, 0.0)
        legs.append(
            Leg(
                start,
                depart,
                arrive,
                end,
                *ends,
                approach / per_second,
                float(rail.ramp(run) / per_second),
                max(depart, arrive - run.trolley_only / per_second),
                None if carry.stood_from is None else carry.stood_from / per_second,
            )
        )
        at = slot.target
    return legs


def hoist_paths(program: Program, carries: Sequence[Carry]) -> list[Path]:
    """Each hoist goes straight to its next pick-up and waits there, unless a neighbour needs the room."""
    return [path for rail in program.travel.rails for path in _paths_on(program, rail, carries)]


def _paths_on(program: Program, rail: RailTravel, carries: Sequence[Carry]) -> list[Path]:
    hoist, travel = rail.track.hoist, program.travel
    end = max((carry.end for carry in carries), default=program.period or 1) / travel.per_second
    place = layout(rail.track).values()
    by_hoist = [legs_of(program, [c for c in carries if c.slot.move.hoist == n + 1]) for n in rail.hoists]
    grid = _bends([leg for own in by_hoist for leg in own]) if hoist.count > 1 and rail.accelerates else None
    legs = [[(leg, _corners(leg, grid)) for leg in own] for own in by_hoist]
    direct = [_direct(own, end, parked=max(place) if index else min(place)) for index, own in enumerate(legs)]
    if hoist.count == 1:
        return direct
    speed, gap = travel.per_second / (rail.empty_ticks_per_step * travel.grid), float(hoist.gap)
    margin = hoist.count * gap
    reach = [(float(low), float(high)) for low, high in hoist.reach or ()]
    reach = reach or [(min(place) - margin, max(place) + margin)] * hoist.count
    own_floor = [_bound(own, end, -speed, low) for own, (low, _) in zip(legs, reach, strict=True)]
    own_ceiling = [_bound(own, end, speed, high) for own, (_, high) in zip(legs, reach, strict=True)]
    ceiling = own_ceiling.copy()
    for index in reversed(range(hoist.count - 1)):
        ceiling[index] = _combine(np.minimum, ceiling[index], ceiling[index + 1].shifted(-gap))
    paths: list[Path] = []
    for index, path in enumerate(direct):
        if paths:
            path = _combine(np.maximum, path, paths[-1].shifted(gap))
        path = _combine(np.minimum, path, ceiling[index])
        # In a schedule with a collision, the hoist's own moves win, so that the picture shows it.
        paths.append(_combine(np.maximum, path, own_floor[index]))
    return paths


def _path(corners: Sequence[tuple[float, float]]) -> Path:
    time, position = np.array(corners, dtype=float).T
    return Path(np.maximum.accumulate(time), position)


def _bends(legs: Sequence[Leg]) -> Floats:
    """Curves drawn through the same instants keep the gap that the true curves keep."""
    shares = np.linspace(0, 1, _STEPS_IN_A_RAMP + 1)
    times = [
        (*leg.leaves + leg.ramp * shares, *leg.parks - leg.ramp * shares, leg.start, leg.end) for leg in legs
    ]
    return np.unique(times)


def _corners(leg: Leg, grid: Floats | None) -> Corners:
    corners = leg.corners()
    if grid is None or not leg.ramp:
        return corners
    times = grid[np.searchsorted(grid, leg.leaves, "right") : np.searchsorted(grid, leg.parks)]
    gone, to_go = times - leg.leaves, leg.parks - times
    way = (
        gone
        - leg.ramp / 2
        + (np.maximum(leg.ramp - gone, 0) ** 2 - np.maximum(leg.ramp - to_go, 0) ** 2) / (2 * leg.ramp)
    )
    places = leg.source + (leg.target - leg.source) * way / (leg.parks - leg.leaves - leg.ramp)
    return [*corners[:2], *zip(times.tolist(), places.tolist(), strict=True), *corners[2:]]


def _direct(legs: Sequence[tuple[Leg, Corners]], end: float, parked: float) -> Path:
    if not legs:
        return _path([(0, parked), (end, parked)])
    corners = [(0.0, legs[0][0].source), *legs[0][1]]
    for (before, _), (leg, own) in pairwise(legs):
        corners += [(min(before.end + leg.approach, leg.start), leg.source), *own]
    return _path([*corners, (end, legs[-1][0].target)])


def _bound(legs: Sequence[tuple[Leg, Corners]], end: float, speed: float, stop: float) -> Path:
    """The furthest towards `stop` that a hoist can be and still make its moves."""
    wall = _path([(0, stop), (end, stop)])
    if not legs:
        return wall
    first, last = legs[0][0], legs[-1][0]
    free_for = first.start if first.stood_from is None else 0.0
    corners = [(0.0, first.source + speed * free_for), *legs[0][1]]
    for (before, _), (leg, own) in pairwise(legs):
        if leg.stood_from is not None:
            corners += own
            continue
        turn = (before.end + leg.start + (leg.source - before.target) / speed) / 2
        turn = min(max(turn, before.end), leg.start)
        corners += [(turn, before.target + speed * (turn - before.end)), *own]
    corners.append((end, last.target + speed * (end - last.end)))
    return _combine(np.minimum if speed > 0 else np.maximum, _path(corners), wall)


def _combine(pick: Callable[[Floats, Floats], Floats], one: Path, other: Path) -> Path:
    """The higher or lower of two paths, with a corner wherever they cross."""
    times = np.union1d(one.time, other.time)
    lead = one.at(times) - other.at(times)
    crossed = np.flatnonzero(lead[:-1] * lead[1:] < 0)
    share = lead[crossed] / (lead[crossed] - lead[crossed + 1])
    times = np.union1d(times, times[crossed] + share * (times[crossed + 1] - times[crossed]))
    position = pick(one.at(times), other.at(times))
    before, after = np.diff(times)[:-1], np.diff(times)[1:]
    straight = (position[:-2] * after + position[2:] * before) / (before + after)
    # Drop corners that are not corners, but keep close pairs, where this test cannot tell.
    needed = (np.abs(straight - position[1:-1]) > 1e-10) | (np.minimum(before, after) < 1e-4)
    keep = np.concatenate(([True], needed, [True]))
    return Path(times[keep], position[keep])
