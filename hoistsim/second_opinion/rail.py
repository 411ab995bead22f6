"""Geometry: the start offsets at which two moves on one rail would collide.

Take an instant u of the lower hoist's move and an instant v of the upper one's. If the two positions lack a
distance D of the gap, the hoists need D * pace seconds between those instants to get out of each other's way.
So the upper move must not start within D * pace of u - v after the lower one. Each hoist moves one way only,
so the pairs (u, v) with D > 0 hang together, and the offsets that they rule out are one open interval.

The work is done in ticks and grid steps, as whole numbers are far quicker than fractions.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from hoistsim.model.travel import Travel
from hoistsim.second_opinion.work import Way


class Point(NamedTuple):
    time: int
    position: int


class Clash(NamedTuple):
    """An offset at which two instants coincide, and the distance that the hoists lack there."""

    offset: int | Fraction
    lacking: int


class Interval(NamedTuple):
    low: Fraction
    high: Fraction


def colliding_offsets(travel: Travel, lower: Way, upper: Way) -> Interval | None:
    """The upper hoist's move must not start strictly between `low` and `high` after the lower one's."""
    rail = travel.rails[lower.rail]
    pace = rail.empty_ticks_per_step
    gap = (upper.hoist - lower.hoist) * rail.gap
    clashes: list[Clash] = []
    for below, above in product(_stretches(travel, lower, True), _stretches(travel, upper, False)):
        corners = [
            Clash(offset=u.time - v.time, lacking=u.position + gap - v.position)
            for u, v in zip((*below, *below[::-1]), (above[0], above[0], above[1], above[1]), strict=True)
        ]
        if any(corner.lacking > 0 for corner in corners):
            clashes += _corners_that_lack(corners)
    if not clashes:
        return None
    return Interval(
        low=travel.seconds(min(clash.offset - clash.lacking * pace for clash in clashes)),
        high=travel.seconds(max(clash.offset + clash.lacking * pace for clash in clashes)),
    )


def colliding_starts(travel: Travel, one: Way, other: Way) -> Interval | None:
    """Likewise for the `other` move after the `one`, whichever hoist is the lower."""
    if one.rail != other.rail or one.hoist == other.hoist:
        return None
    if one.hoist < other.hoist:
        return colliding_offsets(travel, one, other)
    mirrored = colliding_offsets(travel, other, one)
    return mirrored and Interval(low=-mirrored.high, high=-mirrored.low)


def _stretches(travel: Travel, way: Way, is_lower: bool) -> list[tuple[Point, Point]]:
    """The straight pieces of the bridge's path. Its trolley is in no other hoist's way."""
    rail = travel.rails[way.rail]
    source, target = rail.place[way.source], rail.place[way.target]
    if way.path_unknown:
        source = target = max(source, target) if is_lower else min(source, target)
    start, leaves = Point(0, source), Point(travel.ticks(way.leaves), source)
    parks, end = Point(travel.ticks(way.parks), target), Point(travel.ticks(way.duration), target)
    if rail.track.hoist.acceleration:
        # The piece between is curved. Leaving it out allows more than the line does, never less.
        return [(start, leaves), (parks, end)]
    return [(start, leaves), (leaves, parks), (parks, end)]


def _corners_that_lack(corners: list[Clash]) -> Iterator[Clash]:
    """The corners of the part of a rectangle where distance is lacking. All is linear, so they decide."""
    for here, there in zip(corners, corners[1:] + corners[:1], strict=True):
        if here.lacking >= 0:
            yield here
        if here.lacking * there.lacking < 0:
            share = Fraction(here.lacking, here.lacking - there.lacking)
            yield Clash(offset=here.offset + share * (there.offset - here.offset), lacking=0)
