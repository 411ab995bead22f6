"""A way through a spell: few trips, at full speed or beside a neighbour, and stops at stations first.

It is a depth-first search over stops, each of which is a place and one of its openings.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from math import inf
from typing import NamedTuple

from hoistsim.stepping.corridor import Corridor, Opening
from hoistsim.stepping.duties import Spell
from hoistsim.stepping.motion import INSTANT, Drive, Place, Trip, standing

_MOST_DEAD_ENDS = 200


class Route(NamedTuple):
    """The hoist waits wherever it is between the trips."""

    begins_at: Place
    trips: list[Trip]

    def with_waits(self, spell: Spell) -> list[Trip]:
        path, place, time = [], self.begins_at, spell.start
        for trip in self.trips:
            path += [standing(place, time, trip.start), trip]
            place, time = trip.target, trip.end
        path.append(standing(place, time, spell.end))
        return [trip for trip in path if trip.source != trip.target or trip.end > trip.start]


class _Stop(NamedTuple):
    place: Place
    opening: Opening


class _Visit(NamedTuple):
    stop: _Stop
    since: float
    route: Route


class Router:
    def __init__(self, drive: Drive, corridor: Corridor, spell: Spell, places: Iterable[Place]) -> None:
        """It may stop at the `places`, and at the spell's own ends."""
        self._drive, self._corridor, self._spell, self._places = drive, corridor, spell, places
        self._reached: dict[_Stop, float] = {}
        last = self._stops_at(spell.target)[-1:] if spell.target else []
        self._goal = next((stop for stop in last if stop.opening.end >= spell.end - INSTANT), None)

    def route(self) -> Route | None:
        if self._spell.target and not self._goal:
            return None
        stack, dead_ends = [self._first_visits()], 0
        while stack and dead_ends < _MOST_DEAD_ENDS:
            if (visit := next(stack[-1], None)) is None:
                stack.pop()
                dead_ends += 1
            elif self._is_final(visit.stop):
                return visit.route
            else:
                stack.append(self._visits_after(visit))
        return None

    def _is_final(self, stop: _Stop) -> bool:
        return stop == self._goal if self._goal else stop.opening.end >= self._spell.end - INSTANT

    def _stops_at(self, place: Place) -> list[_Stop]:
        openings = self._corridor.openings(place.position, self._spell.start, self._spell.end)
        return [_Stop(place, opening) for opening in openings]

    @cached_property
    def _stops(self) -> list[_Stop]:
        ends = filter(None, (self._spell.source, self._spell.target))
        return [stop for place in dict.fromkeys((*ends, *self._places)) for stop in self._stops_at(place)]

    def _first_visits(self) -> Iterator[_Visit]:
        spell = self._spell
        stops = self._stops_at(spell.source) if spell.source else self._best_first(self._stops, spell.target)
        for stop in stops:
            if stop.opening.start <= spell.start + INSTANT:
                yield _Visit(stop, spell.start, Route(stop.place, []))

    def _visits_after(self, visit: _Visit) -> Iterator[_Visit]:
        for stop in self._stops_after(visit.stop):
            trip = self._earliest_trip(visit, stop)
            if trip and trip.end < self._reached.get(stop, inf) - INSTANT:
                self._reached[stop] = trip.end
                yield _Visit(stop, trip.end, visit.route._replace(trips=[*visit.route.trips, trip]))

    def _stops_after(self, here: _Stop) -> Iterator[_Stop]:
        """The goal, and failing that, those where the hoist can stay for longer."""
        if self._goal:
            yield self._goal
        must_leave = here.opening.end
        longer = (
            stop
            for stop in self._stops
            if stop.opening.end > must_leave
            and stop.opening.start <= must_leave + self._drive.seconds(here.place, stop.place) + INSTANT
        )
        yield from self._best_first(longer, here.place)

    def _best_first(self, stops: Iterable[_Stop], here: Place | None) -> list[_Stop]:
        """One that lasts until the goal is free, by the least detour; or else one that lasts long."""

        def rank(stop: _Stop) -> tuple[bool, bool, float, float]:
            onward = self._time_to_goal(stop.place)
            needed = self._goal.opening.start - onward if self._goal else self._spell.end
            short_by = max(0.0, needed - stop.opening.end - INSTANT)
            detour = onward + (self._drive.seconds(here, stop.place) if here else 0.0)
            return stop.place.station is None, short_by > 0, short_by, detour

        return sorted(stops, key=rank)

    def _time_to_goal(self, place: Place) -> float:
        return self._drive.seconds(place, self._goal.place) if self._goal else 0.0

    def _earliest_trip(self, visit: _Visit, stop: _Stop) -> Trip | None:
        trip = self._drive.trip(visit.stop.place, stop.place)
        arrive_by = min(stop.opening.end, self._spell.end - self._time_to_goal(stop.place))
        earliest = max(visit.since, stop.opening.start - trip.end)
        latest = min(visit.stop.opening.end, arrive_by - trip.end)
        departures = self._departures(trip, earliest, latest) if earliest <= latest + INSTANT else ()
        trips = map(trip.later, departures)
        return next(filter(self._corridor.admits, chain(trips, self._escorts(visit, stop, arrive_by))), None)

    def _escorts(self, visit: _Visit, stop: _Stop, arrive_by: float) -> Iterator[Trip]:
        """Slower trips, which set off and stop together with a neighbour."""
        leave_by = visit.stop.opening.end + INSTANT
        for _, other in self._corridor.sides(visit.since, leave_by):
            trip = other._replace(source=visit.stop.place, target=stop.place)
            leaves_in_time = visit.since - INSTANT <= trip.start <= leave_by
            arrives_in_time = stop.opening.start - INSTANT <= trip.end <= arrive_by + INSTANT
            if other.distance and leaves_in_time and arrives_in_time and self._drive.can_make(trip):
                yield trip

    def _departures(self, trip: Trip, earliest: float, latest: float) -> Iterator[float]:
        """The first, the last, and those at which the trip keeps step with a wall's corner, or grazes it."""
        yield earliest
        low, high = sorted((trip.source.position, trip.target.position))
        times = {latest}
        for _, other in self._corridor.sides(earliest, latest + trip.end):
            for time in set(other.corners):
                times.update((time, time - trip.end))
                if low < (position := other.position_at(time)) < high:
                    times.add(time - trip.time_at(position))
        yield from sorted(time for time in times if earliest < time <= latest)
