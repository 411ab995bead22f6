"""Routes for all the hoists of one rail.

They are taken in turn. Each keeps clear of the routes that are settled, and takes no room that a later hoist
could not give up by going as far away as its own moves allow.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hoistsim.model.quantities import plain
from hoistsim.stepping.corridor import Corridor, Wall
from hoistsim.stepping.creeping import creep
from hoistsim.stepping.duties import Duty, Span, Spell
from hoistsim.stepping.errors import NoTableError
from hoistsim.stepping.motion import INSTANT, Drive, Place, Trip, standing
from hoistsim.stepping.routing import Route, Router

_HALVINGS = 50


class Passage(NamedTuple):
    """A spell, filled with trips and waits."""

    spell: Spell
    path: list[Trip]


# By hoist, a passage for each of its spells.
Passages = dict[int, list[Passage]]


class SharedRail:
    def __init__(self, drive: Drive, duties: Sequence[Duty], span: Span) -> None:
        self._drive, self._span = drive, span
        self._duties = {duty.hoist: duty for duty in duties}
        self._gap = float(drive.rail.track.hoist.gap)

    def passages(self) -> Passages:
        """Of several orders of the hoists, the one with the fewest waits between stations."""
        found, failures = [], []
        for order in self._orders():
            try:
                found.append(self._in_turn(order))
            except NoTableError as failure:
                failures.append(failure)
                continue
            if not _waits_between_stations(found[-1]):
                break
        if not found:
            raise failures[0]
        return min(found, key=_waits_between_stations)

    def _orders(self) -> list[tuple[int, ...]]:
        """From either end, and outwards from each hoist between."""
        hoists = tuple(self._duties)
        return [
            tuple(sorted(hoists, key=lambda hoist: abs(hoist - first)))
            for first in dict.fromkeys((hoists[0], hoists[-1], *hoists))
        ]

    def _in_turn(self, order: Sequence[int]) -> Passages:
        settled: Passages = {}
        for hoist in order:
            walls = [*self._walls(hoist, 1, settled), *self._walls(hoist, -1, settled)]
            corridor = Corridor(walls, *self._drive.reach_of(hoist), self._drive.hair)
            settled[hoist] = [self._passage(hoist, corridor, spell) for spell in self._duties[hoist].spells]
        return settled

    def _walls(self, hoist: int, side: int, settled: Passages) -> Iterator[Wall]:
        """Those below it if `side` is 1. A settled hoist screens all that are behind it."""
        other = hoist - side
        while other in self._duties:
            duty = self._duties[other]
            trips = [trip for job in duty.jobs for trip in job.footprint(side)]
            if other in settled:
                trips += [trip for passage in settled[other] for trip in passage.path]
            else:
                trips += [trip for spell in duty.spells for trip in self._retreat(other, spell, -side)]
            laps = (-2, -1, 0, 1, 2) if self._span.repeats else (0,)
            moved = [trip.moved((hoist - other) * self._gap) for trip in trips]
            yield Wall(side, [trip.later(lap * self._span.seconds) for lap in laps for trip in moved])
            if other in settled:
                return
            other -= side

    def _retreat(self, hoist: int, spell: Spell, way: int) -> list[Trip]:
        """As far up (1) or down (-1) as the hoist can get in a spell, for as long as it can."""
        if spell.is_kept and spell.target:
            return [standing(spell.target, spell.start, spell.end)]
        turn, trips = self._turning_place(hoist, spell, way), []
        if spell.source and spell.source != turn:
            trips.append(self._drive.trip(spell.source, turn, spell.start))
        if spell.target and spell.target != turn:
            back = self._drive.trip(turn, spell.target)
            trips.append(back.later(spell.end - back.end))
        return Route(spell.source or turn, trips).with_waits(spell)

    def _turning_place(self, hoist: int, spell: Spell, way: int) -> Place:
        ends = [place for place in (spell.source, spell.target) if place]

        def is_in_time(place: Place) -> bool:
            return sum(self._drive.seconds(end, place) for end in ends) <= spell.end - spell.start

        far = Place(self._drive.reach_of(hoist)[way > 0])
        if not ends or is_in_time(far):
            return far
        near = max(ends, key=lambda place: way * place.position)
        for _ in range(_HALVINGS):
            middle = Place((near.position + far.position) / 2)
            near, far = (middle, far) if is_in_time(middle) else (near, middle)
        return near

    def _passage(self, hoist: int, corridor: Corridor, spell: Spell) -> Passage:
        if spell.is_kept and spell.target:
            return Passage(spell, [standing(spell.target, spell.start, spell.end)])
        is_idle = self._span.repeats and spell.target is None
        spells = list(self._rounds(corridor)) if is_idle else [spell]
        for own in spells:
            if (path := self._path(hoist, corridor, own)) is not None:
                return Passage(own, path)
        start = spell.start % self._span.seconds if self._span.repeats else spell.start
        raise NoTableError(
            f"the moves are valid, but no table was found: in the {plain(spell.end - spell.start)} s from "
            f"{plain(start)} s, hoist {hoist + 1} has no trips from rest to rest that keep the gap; "
            "solve or plan again with a margin or a wider gap"
        )

    def _rounds(self, corridor: Corridor) -> Iterator[Spell]:
        """For a hoist without moves: one place for good, or else cycles from where it is pushed furthest."""
        period = self._span.seconds
        whole = Spell(0.0, period, None, None)
        places = [*self._drive.stations.values(), *self._edges(corridor, whole), Place(corridor.low)]
        for place in places:
            if (0.0, period) in corridor.openings(place.position, 0.0, period):
                yield whole._replace(source=place, target=place)
        for wall in corridor.walls:
            peak = max(wall.during(0.0, period), key=lambda trip: wall.side * trip.target.position)
            beyond = [place for place in places if wall.side * (place.position - peak.target.position) >= 0]
            beyond.sort(key=lambda place: abs(place.position - peak.target.position))
            stations = [place for place in beyond if place.station is not None]
            for place in (*stations[:1], peak.target):
                yield Spell(peak.end - period, peak.end, place, place)

    def _path(self, hoist: int, corridor: Corridor, spell: Spell) -> list[Trip] | None:
        """The plainest kind of way that there is."""
        drive, stations = self._drive, list(self._drive.stations.values())
        if route := Router(drive, corridor, spell, stations).route():
            return route.with_waits(spell)
        turns = [self._turning_place(hoist, spell, way) for way in (-1, 1)]
        if route := Router(
            drive, corridor, spell, [*stations, *self._edges(corridor, spell), *turns]
        ).route():
            return route.with_waits(spell)
        for way in (-1, 1):
            path = self._retreat(hoist, spell, way)
            if all(corridor.admits(trip) and trip.end <= spell.end + INSTANT for trip in path):
                return path
        route = creep(drive, corridor, spell) if drive.pace and not drive.run_up else None
        path = route.with_waits(spell) if route else []
        return path if path and all(map(corridor.admits, path)) else None

    def _edges(self, corridor: Corridor, spell: Spell) -> list[Place]:
        """Where the hoist is just the gap away from a neighbour at rest."""
        trips = [trip for _, trip in corridor.sides(spell.start, spell.end)]
        positions = {round(end.position, 9) for trip in trips for end in (trip.source, trip.target)}
        return [Place(position) for position in sorted(positions)]


def _waits_between_stations(passages: Passages) -> int:
    trips = (trip for own in passages.values() for passage in own for trip in passage.path)
    return sum(trip.source == trip.target and trip.source.station is None for trip in trips)
