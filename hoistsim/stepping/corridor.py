"""The room that a hoist's neighbours and its reach leave it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from hoistsim.stepping.motion import INSTANT, Trip


class Wall:
    """A neighbour's path, moved by the gap. The hoist stays above it if `side` is 1, and below if -1."""

    def __init__(self, side: int, trips: Sequence[Trip]) -> None:
        self.side = side
        self._trips = sorted((trip for trip in trips if trip.end >= trip.start), key=lambda trip: trip[:2])
        self._starts = [trip.start for trip in self._trips]

    def during(self, start: float, end: float) -> list[Trip]:
        first = max(0, bisect_left(self._starts, start) - 1)
        return [trip for trip in self._trips[first : bisect_right(self._starts, end)] if trip.end >= start]


class Opening(NamedTuple):
    """A time in which a hoist may stand at some position."""

    start: float
    end: float


class Corridor(NamedTuple):
    walls: list[Wall]
    low: float
    high: float
    hair: float

    def sides(self, start: float, end: float) -> Iterator[tuple[int, Trip]]:
        return ((wall.side, trip) for wall in self.walls for trip in wall.during(start, end))

    def admits(self, trip: Trip) -> bool:
        return all(
            _least_room(trip, other, side) >= -2 * self.hair
            for side, other in self.sides(trip.start, trip.end)
        )

    def openings(self, position: float, start: float, end: float) -> list[Opening]:
        if not self.low - self.hair <= position <= self.high + self.hair:
            return []
        blocks = (self._blocked(position, side, trip) for side, trip in self.sides(start, end))
        found, free_from = [], start
        for begins, ends in sorted(filter(None, blocks)):
            if begins >= free_from - INSTANT:
                found.append(Opening(free_from, min(max(begins, free_from), end)))
            free_from = max(free_from, ends)
        return [*found, Opening(min(free_from, end), end)] if free_from <= end + INSTANT else found

    def limits_at(self, time: float) -> tuple[float, float]:
        low, high = self.low, self.high
        for side, trip in self.sides(time, time):
            if side > 0:
                low = max(low, trip.position_at(time))
            else:
                high = min(high, trip.position_at(time))
        return low, high

    def _blocked(self, position: float, side: int, trip: Trip) -> tuple[float, float] | None:
        at_first = side * (trip.source.position - position) > self.hair
        at_last = side * (trip.target.position - position) > self.hair
        if not (at_first or at_last):
            return None
        return (
            trip.start if at_first else trip.time_at(position),
            trip.end if at_last else trip.time_at(position),
        )


def _least_room(own: Trip, other: Trip, side: int) -> float:
    """Exact: between the corners of two trips, their distance is a parabola."""

    def room(time: float) -> float:
        return side * (own.position_at(time) - other.position_at(time))

    start, end = max(own.start, other.start), min(own.end, other.end)
    times = sorted({start, end, *(time for time in own.corners + other.corners if start < time < end)})
    least = min(map(room, times))
    for first, last in pairwise(times) if own.ramp or other.ramp else ():
        middle = (first + last) / 2
        rise, bend = room(last) - room(first), room(first) + room(last) - 2 * room(middle)
        if abs(rise) < 2 * bend:
            least = min(least, room(middle - rise * (last - first) / (4 * bend)))
    return least
