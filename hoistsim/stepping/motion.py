"""A bridge's trips from rest to rest, and what its drive allows."""

from math import ceil, copysign, sqrt
from typing import NamedTuple

from hoistsim.model.travel import RailTravel, Travel

# Twice the replay's tolerance, in seconds: both ends of a spell may be off by that.
INSTANT = 2e-6


class Place(NamedTuple):
    position: float
    station: int | None = None


class Trip(NamedTuple):
    """It gathers speed for `ramp` seconds, and brakes for as long. A hoist that stands goes nowhere."""

    start: float
    end: float
    source: Place
    target: Place
    ramp: float = 0.0

    @property
    def distance(self) -> float:
        return abs(self.target.position - self.source.position)

    @property
    def speed(self) -> float:
        """The highest that it reaches."""
        at_speed = self.end - self.start - self.ramp
        return self.distance / at_speed if at_speed > 0 else 0.0

    @property
    def corners(self) -> tuple[float, ...]:
        return self.start, self.start + self.ramp, self.end - self.ramp, self.end

    def later(self, seconds: float) -> "Trip":
        return Trip(self.start + seconds, self.end + seconds, self.source, self.target, self.ramp)

    def moved(self, distance: float) -> "Trip":
        source, target = Place(self.source.position + distance), Place(self.target.position + distance)
        return Trip(self.start, self.end, source, target, self.ramp)

    def position_at(self, time: float) -> float:
        here, there = self.source.position, self.target.position
        if time >= self.end or here == there:
            return there
        if time <= self.start:
            return here
        gone = time - self.start
        way = gone - self.ramp / 2
        if self.ramp:
            starting, braking = max(self.ramp - gone, 0), max(self.ramp - (self.end - time), 0)
            way += (starting**2 - braking**2) / (2 * self.ramp)
        return here + copysign(way * self.speed, there - here)

    def time_at(self, position: float) -> float:
        """When it passes a position between its ends."""
        if not self.speed:
            return self.start
        gone = abs(position - self.source.position) / self.speed
        to_go = abs(self.target.position - position) / self.speed
        if gone < self.ramp / 2:
            return self.start + sqrt(2 * self.ramp * gone)
        if to_go < self.ramp / 2:
            return self.end - sqrt(2 * self.ramp * to_go)
        return self.start + gone + self.ramp / 2


def standing(place: Place, start: float, end: float) -> Trip:
    return Trip(start, end, place, place)


class Drive:
    """How the hoists of one rail travel empty."""

    def __init__(self, travel: Travel, rail: RailTravel) -> None:
        track = rail.track
        self.rail, self._per_second = rail, travel.per_second
        self.stations = {index: Place(float(track.at(index)), index) for index in track.positions}
        self.pace = rail.empty_ticks_per_step * travel.grid / travel.per_second
        self.run_up = float(rail.empty_run_up / travel.per_second)
        self.has_table = track.hoist.empty_times is not None
        # Positions that differ by less are the same.
        self.hair = INSTANT / self.pace if self.pace else 0.0

    def trip(self, source: Place, target: Place, start: float = 0.0) -> Trip:
        """The quickest."""
        if self.has_table and source.station is not None and target.station is not None:
            seconds = self.rail.empty[source.station][target.station] / self._per_second
            return Trip(start, start + seconds, source, target)
        at_speed = abs(target.position - source.position) * self.pace
        seconds = at_speed + self.run_up if at_speed >= self.run_up else 2 * sqrt(at_speed * self.run_up)
        if self.run_up and source.station is not None and target.station is not None:
            seconds = ceil(seconds * 1000 - 1e-7) / 1000  # As the line's own times are rounded.
        return Trip(start, start + seconds, source, target, min(seconds - at_speed, seconds / 2))

    def seconds(self, source: Place, target: Place) -> float:
        return self.trip(source, target).end

    def can_make(self, trip: Trip) -> bool:
        """Whether it is within the empty speed and acceleration."""
        share_of_speed = trip.speed * self.pace
        is_gentle = share_of_speed * self.run_up <= trip.ramp + 1e-9
        return (
            trip.end - trip.start >= self.seconds(trip.source, trip.target)
            and share_of_speed <= 1
            and is_gentle
        )

    def reach_of(self, hoist: int) -> tuple[float, float]:
        """Hoists count from 0 on the line. A rail without ends has room for all to clear its stations."""
        own, index = self.rail.track.hoist, hoist - self.rail.hoists.start
        if own.reach:
            return float(own.reach[index][0]), float(own.reach[index][1])
        positions, gap = [place.position for place in self.stations.values()], float(own.gap)
        return min(positions) - (own.count - 1 - index) * gap, max(positions) + index * gap
