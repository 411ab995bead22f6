"""Each hoist's position at every instant, stepping aside included. In seconds, for drawing."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hoistsim.model.track import Track
from hoistsim.model.travel import RailTravel, Run
from hoistsim.simulation.timetable.program import Program
from hoistsim.simulation.timetable.records import Carry

Floats = NDArray[np.float64]
Corners = list[tuple[float, float]]
_STEPS_IN_A_RAMP = 3


class HoistPath(NamedTuple):
    """Straight lines between corners."""

    time: Floats
    position: Floats

    def at(self, times: Floats) -> Floats:
        return np.asarray(np.interp(times, self.time, self.position))

    def shifted(self, distance: float) -> "HoistPath":
        return HoistPath(self.time, self.position + distance)


class Leg(NamedTuple):
    """A carry as it is drawn: in seconds, and between two positions on the rail."""

    carry: Carry
    source: float
    target: float
    start: float
    lifted: float
    leaves: float
    # The bridge is at the target when it `parks`; the trolley may run on until the hoist `arrives`.
    parks: float
    arrives: float
    end: float
    # How long the empty trip before it takes, and how long it gathers speed.
    approach: float
    ramp: float
    # Under `keep_hoist`, since when the hoist has stood over the part.
    stood_from: float | None

    @property
    def busy_from(self) -> float:
        return self.start if self.stood_from is None else self.stood_from

    @property
    def hoist(self) -> int:
        """From 0."""
        return self.carry.slot.move.hoist - 1


def layout(track: Track) -> dict[int, float]:
    """Station positions; a rail that lacks some is drawn in station order."""
    if not track.has_positions:
        return {station: float(index) for index, station in enumerate(track.positions)}
    return {station: float(track.at(station)) for station in track.positions}


def legs_of(program: Program, carries: Sequence[Carry], hoist: int) -> list[Leg]:
    """Those of one hoist, counted from 0."""
    rail, per_second, legs = program.travel.rail_of[hoist], program.travel.per_second, list[Leg]()
    place = layout(rail.track)
    for carry in (carry for carry in carries if carry.slot.move.hoist == hoist + 1):
        slot, run = carry.slot, _shape_of(program, carry)
        approach = rail.empty[legs[-1].carry.slot.target][slot.source] if legs else 0
        leg = Leg(
            carry=carry,
            source=place.get(slot.source, 0.0),
            target=place.get(slot.target, 0.0),
            start=carry.start / per_second,
            lifted=(carry.start + run.lifted) / per_second,
            leaves=(carry.start + run.leaves) / per_second,
            parks=(carry.start + max(run.leaves, run.parks)) / per_second,
            arrives=(carry.start + max(run.leaves, run.arrives)) / per_second,
            end=carry.end / per_second,
            approach=approach / per_second,
            ramp=float(rail.ramp(carry.run) / per_second),
            stood_from=None if carry.stood_from is None else carry.stood_from / per_second,
        )
        legs.append(leg)
    return legs


def _shape_of(program: Program, carry: Carry) -> Run:
    """A measured move has no known shape: it travels as if empty, and stands half the rest at each end."""
    slot, run = carry.slot, carry.run
    if program.line.parts[carry.product].route[carry.step].move is None:
        return run
    standing = max(0, run.duration - slot.hold - slot.rail.empty[slot.source][slot.target])
    return run._replace(leaves=standing // 2 + slot.hold, arrives=run.duration - (standing - standing // 2))


def hoist_paths(program: Program, carries: Sequence[Carry]) -> list[HoistPath]:
    """Each hoist goes straight to its next pick-up and waits there, unless a neighbour needs the room."""
    end = max((carry.end / program.travel.per_second for carry in carries), default=0) or 1.0
    paths = []
    for rail in program.travel.rails:
        legs = [legs_of(program, carries, hoist) for hoist in rail.hoists]
        is_curved = len(rail.hoists) > 1 and rail.accelerates
        bends = _bends([leg for own in legs for leg in own]) if is_curved else None
        paths += _paths_on(program, rail, [_Itinerary(own, bends, end) for own in legs])
    return paths


class _Itinerary:
    """One hoist's legs up to the time `end`, and the paths that they leave it free to take."""

    def __init__(self, legs: Sequence[Leg], bends: Floats | None, end: float) -> None:
        self._legs, self._end = legs, end
        self._corners = {leg.carry: _corners(leg, bends) for leg in legs}

    def direct(self, parked: float) -> HoistPath:
        """As if it were alone. Without legs, it stays `parked`."""
        if not self._legs:
            return self._still(parked)
        first, last = self._legs[0], self._legs[-1]
        corners = [(0.0, first.source), *self._corners[first.carry]]
        for before, leg in pairwise(self._legs):
            corners += [(min(before.end + leg.approach, leg.start), leg.source), *self._corners[leg.carry]]
        return _path([*corners, (self._end, last.target)])

    def furthest(self, speed: float, stop: float) -> HoistPath:
        """As far towards `stop` as it can be and still make its moves. `speed` has the sign of that way."""
        if not self._legs:
            return self._still(stop)
        first, last = self._legs[0], self._legs[-1]
        free_for = first.start if first.stood_from is None else 0.0
        corners = [(0.0, first.source + speed * free_for), *self._corners[first.carry]]
        for before, leg in pairwise(self._legs):
            if leg.stood_from is None:
                turn = (before.end + leg.start + (leg.source - before.target) / speed) / 2
                turn = min(max(turn, before.end), leg.start)
                corners.append((turn, before.target + speed * (turn - before.end)))
            corners += self._corners[leg.carry]
        corners.append((self._end, last.target + speed * (self._end - last.end)))
        return _combine(np.minimum if speed > 0 else np.maximum, _path(corners), self._still(stop))

    def _still(self, position: float) -> HoistPath:
        return _path([(0, position), (self._end, position)])


def _paths_on(program: Program, rail: RailTravel, hoists: Sequence[_Itinerary]) -> list[HoistPath]:
    """From the low end: each hoist is pushed up by the one below, and down by the moves of all above."""
    places = layout(rail.track).values()
    if len(hoists) == 1:
        return [hoists[0].direct(parked=min(places))]
    speed = program.travel.per_second / (rail.empty_ticks_per_step * program.travel.grid)
    gap, (lowest, highest) = float(rail.track.hoist.gap), _ends_of_reach(rail.track)
    ceilings = [hoist.furthest(speed, stop) for hoist, stop in zip(hoists, highest, strict=True)]
    for index in reversed(range(len(hoists) - 1)):
        ceilings[index] = _combine(np.minimum, ceilings[index], ceilings[index + 1].shifted(-gap))
    paths: list[HoistPath] = []
    for hoist, ceiling, stop in zip(hoists, ceilings, lowest, strict=True):
        if paths:
            path = _combine(np.maximum, hoist.direct(parked=max(places)), paths[-1].shifted(gap))
        else:
            path = hoist.direct(parked=min(places))
        path = _combine(np.minimum, path, ceiling)
        # In a schedule with a collision, the hoist's own moves win, so that the picture shows it.
        paths.append(_combine(np.maximum, path, hoist.furthest(-speed, stop)))
    return paths


def _ends_of_reach(track: Track) -> tuple[list[float], list[float]]:
    """Each hoist's lowest position, and its highest. A rail without ends has room for all to clear it."""
    hoist, places = track.hoist, layout(track).values()
    if hoist.reach:
        return [float(low) for low, _ in hoist.reach], [float(high) for _, high in hoist.reach]
    margin = hoist.count * float(hoist.gap)
    return [min(places) - margin] * hoist.count, [max(places) + margin] * hoist.count


def _path(corners: Corners) -> HoistPath:
    time, position = np.array(corners, dtype=float).T
    return HoistPath(np.maximum.accumulate(time), position)


def _bends(legs: Sequence[Leg]) -> Floats:
    """Curves drawn through the same instants keep the gap that the true curves keep."""
    shares = np.linspace(0, 1, _STEPS_IN_A_RAMP + 1)
    return np.unique(
        [
            (*leg.leaves + leg.ramp * shares, *leg.parks - leg.ramp * shares, leg.start, leg.end)
            for leg in legs
        ]
    )


def _corners(leg: Leg, bends: Floats | None) -> Corners:
    under_way: Corners = []
    if bends is not None and leg.ramp:
        times = bends[np.searchsorted(bends, leg.leaves, "right") : np.searchsorted(bends, leg.parks)]
        under_way = list(zip(times.tolist(), _positions_under_way(leg, times).tolist(), strict=True))
    return [
        (leg.start, leg.source),
        (leg.leaves, leg.source),
        *under_way,
        (leg.parks, leg.target),
        (leg.end, leg.target),
    ]


def _positions_under_way(leg: Leg, times: Floats) -> Floats:
    gone, to_go = times - leg.leaves, leg.parks - times
    starting, braking = np.maximum(leg.ramp - gone, 0), np.maximum(leg.ramp - to_go, 0)
    # The way made, in seconds at full speed.
    way = gone - leg.ramp / 2 + (starting**2 - braking**2) / (2 * leg.ramp)
    return np.asarray(leg.source + (leg.target - leg.source) * way / (leg.parks - leg.leaves - leg.ramp))


def _combine(pick: Callable[[Floats, Floats], Floats], one: HoistPath, other: HoistPath) -> HoistPath:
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
    return HoistPath(times[keep], position[keep])
