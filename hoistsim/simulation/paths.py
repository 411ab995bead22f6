"""Each hoist's position at every instant, stepping aside included. In seconds, for drawing."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hoistsim.model.line import Line, has_positions
from hoistsim.simulation.program import Program
from hoistsim.simulation.state import Carry

Floats = NDArray[np.float64]


class Path(NamedTuple):
    """Straight lines between corners."""

    time: Floats
    position: Floats

    def at(self, times: Floats) -> Floats:
        return np.asarray(np.interp(times, self.time, self.position))

    def shifted(self, distance: float) -> "Path":
        return Path(self.time, self.position + distance)


class Leg(NamedTuple):
    """A loaded move's four instants and two places, and the empty trip that led to it."""

    start: float
    leaves: float
    arrives: float
    end: float
    source: float
    target: float
    approach: float

    def corners(self) -> list[tuple[float, float]]:
        return [
            (self.start, self.source),
            (self.leaves, self.source),
            (self.arrives, self.target),
            (self.end, self.target),
        ]


def layout(line: Line) -> list[float]:
    """Station positions; a line that lacks some is drawn in station order."""
    if not has_positions(line):
        return [float(index) for index in range(len(line.stations))]
    return [float(station.position or 0) for station in line.stations]


def legs_of(program: Program, carries: Sequence[Carry]) -> list[Leg]:
    """The legs of one hoist's carries."""
    travel, place, legs = program.travel, layout(program.line), []
    at: int | None = None
    for carry in carries:
        slot = carry.slot
        stand, lower = travel.over_source[slot.source], travel.lower
        if program.line.parts[carry.product].route[carry.step].move is not None:
            # A measured move has no known shape: travel as if empty, and stand half the rest at each end.
            standing = max(0, carry.end - carry.start - slot.hold - travel.empty[slot.source][slot.target])
            stand, lower = standing // 2, standing - standing // 2
        approach = 0 if at is None else travel.empty[at][slot.source]
        leaves = min(carry.start + stand + slot.hold, carry.end)
        instants = (carry.start, leaves, max(leaves, carry.end - lower), carry.end)
        start, depart, arrive, end = (instant / travel.per_second for instant in instants)
        legs.append(
            Leg(
                start,
                depart,
                arrive,
                end,
                place[slot.source],
                place[slot.target],
                approach / travel.per_second,
            )
        )
        at = slot.target
    return legs


def hoist_paths(program: Program, carries: Sequence[Carry]) -> list[Path]:
    """Each hoist goes straight to its next pick-up and waits there, unless a neighbour needs the room."""
    hoist, travel = program.line.hoist, program.travel
    end = max((carry.end for carry in carries), default=program.period) / travel.per_second
    place = layout(program.line)
    legs = [legs_of(program, [c for c in carries if c.slot.move.hoist == n + 1]) for n in range(hoist.count)]
    direct = [_direct(own, end, parked=max(place) if index else min(place)) for index, own in enumerate(legs)]
    if hoist.count == 1:
        return direct
    speed, gap = travel.per_second / (travel.empty_ticks_per_step * travel.grid), float(hoist.gap)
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


def _direct(legs: Sequence[Leg], end: float, parked: float) -> Path:
    if not legs:
        return _path([(0, parked), (end, parked)])
    corners = [(0.0, legs[0].source), *legs[0].corners()]
    for before, leg in pairwise(legs):
        corners += [(min(before.end + leg.approach, leg.start), leg.source), *leg.corners()]
    return _path([*corners, (end, legs[-1].target)])


def _bound(legs: Sequence[Leg], end: float, speed: float, stop: float) -> Path:
    """The furthest towards `stop` that a hoist can be and still make its moves."""
    wall = _path([(0, stop), (end, stop)])
    if not legs:
        return wall
    corners = [(0.0, legs[0].source + speed * legs[0].start), *legs[0].corners()]
    for before, leg in pairwise(legs):
        turn = (before.end + leg.start + (leg.source - before.target) / speed) / 2
        turn = min(max(turn, before.end), leg.start)
        corners += [(turn, before.target + speed * (turn - before.end)), *leg.corners()]
    corners.append((end, legs[-1].target + speed * (end - legs[-1].end)))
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
