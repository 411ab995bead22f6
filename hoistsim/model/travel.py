"""How long the hoists take, in whole ticks."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import chain, permutations, product
from math import ceil, isqrt, lcm
from typing import NamedTuple

from hoistsim.model.line import Line
from hoistsim.model.part import Step
from hoistsim.model.track import Track

_DODGE_DIGITS = 4


class Run(NamedTuple):
    """One loaded move, timed from its start: clear of the source, under way, over the target, done.

    Where its path is `unknown`, the hoist counts as taking up all the rail between the two ends throughout.
    """

    source: int
    target: int
    lifted: int
    leaves: int
    arrives: int
    duration: int
    unknown: bool = False
    # For so long before it `arrives`, the bridge is there already and only the trolley runs.
    trolley_only: int = 0

    @property
    def parks(self) -> int:
        """When the bridge has reached the target's position."""
        return self.arrives - self.trolley_only

    @staticmethod
    def standing(station: int) -> "Run":
        """A hoist that is over a station for an instant."""
        return Run(station, station, 0, 0, 0, 0)

    def held(self, extra: int) -> "Run":
        """With the part hanging over its source for longer."""
        if not extra:
            return self
        return self._replace(
            leaves=self.leaves + extra, arrives=self.arrives + extra, duration=self.duration + extra
        )

    def lasting(self, duration: int) -> "Run":
        """With the travel taking up the difference, as far as it can."""
        if duration == self.duration:
            return self
        arrives = max(0, self.arrives + duration - self.duration)
        lifted, leaves = min(self.lifted, arrives), min(self.leaves, arrives)
        # The bridge takes no longer than it did, unless the trolley never held it up.
        trolley_only = max(0, arrives - self.parks) if self.trolley_only else 0
        return Run(self.source, self.target, lifted, leaves, arrives, duration, self.unknown, trolley_only)


class Travel:
    """Travel and handling times of a line on a clock fine enough to hold every one exactly.

    Stations are given by index, and hoists count from 0. `also` lists further durations that the clock
    must hold.
    """

    def __init__(self, line: Line, also: Iterable[Fraction] = ()) -> None:
        tracks = line.tracks
        lengths = [track.at(station) for track in tracks for station in track.positions]
        # Positions are whole numbers of grid steps, which keeps Fractions out of the square table.
        self.grid = lcm(*{length.denominator for length in (*lengths, *(t.hoist.gap for t in tracks))})
        paces = [_empty_pace(track) for track in tracks]
        times = [*_stated_times(line), *also]
        for track, pace in zip(tracks, paces, strict=True):
            times += _travel_units(line, track, pace, self.grid)
        self.per_second = lcm(*{time.denominator for time in times})
        self.rails = [RailTravel(self, line, *both) for both in zip(tracks, paces, strict=True)]
        self.rail_of = [rail for rail in self.rails for _ in rail.hoists]
        self.wet = [self.ticks(time) for time in line.wet_times]
        self.crossing = {
            index: self.ticks(station.crossing)
            for index, station in enumerate(line.stations)
            if station.crossing is not None
        }

    def ticks(self, seconds: Fraction) -> int:
        return seconds.numerator * self.per_second // seconds.denominator

    def seconds(self, ticks: int | Fraction) -> Fraction:
        return Fraction(ticks, self.per_second)

    def window(self, step: Step) -> tuple[int, int | None]:
        return self.ticks(step.min), None if step.max is None else self.ticks(step.max)


def _stated_times(line: Line) -> Iterator[Fraction]:
    times: list[Fraction | None] = [*line.wet_times]
    for part in line.parts:
        for step in part.route:
            times += step.min, step.max, step.drip, step.nominal
    for station in line.stations:
        times += station.drip, station.lift, station.lower, station.crossing
    for track in line.tracks:
        times += track.hoist.lift, track.hoist.drip, track.hoist.lower
    return filter(None, times)


def _travel_units(line: Line, track: Track, empty_pace: Fraction | None, grid: int) -> set[Fraction]:
    """Durations of which every trip on the rail is a whole-number combination, at its speed factors."""
    hoist = track.hoist
    units = {step.move for part in line.parts for step in part.route if step.move}
    units.update(pace / grid for pace in (hoist.loaded_seconds_per_unit, empty_pace) if pace)
    if hoist.acceleration or hoist.empty_acceleration:
        units.add(Fraction(1, 1000))
    if hoist.cross_seconds_per_unit:
        units.update(y * hoist.cross_seconds_per_unit for y in track.ys.values())
    if hoist.empty_times:
        units.add(Fraction(1, lcm(*{time.denominator for time in chain(*hoist.empty_times)})))
    return units | {
        unit / factor for unit, factor in product(units, {hoist.loaded_factor, hoist.empty_factor})
    }


def _empty_pace(track: Track) -> Fraction | None:
    """Under a table, hoists that share a rail step aside at the slowest pace that it shows."""
    table = track.hoist.empty_times
    if table is None:
        return track.hoist.empty_seconds_per_unit
    if track.hoist.count == 1:
        return None
    trips = ((table[a][b], abs(track.at(a) - track.at(b))) for a, b in permutations(track.positions, 2))
    slowest = max((time / distance for time, distance in trips if distance), default=0) or Fraction(1)
    unit = Fraction(10) ** (len(str(slowest.numerator)) - len(str(slowest.denominator)) - _DODGE_DIGITS + 1)
    return ceil(slowest / unit) * unit


class RailTravel:
    """The times on one rail. Lists go by station, and hold 0 for those that are not on it."""

    def __init__(self, travel: Travel, line: Line, track: Track, empty_pace: Fraction | None) -> None:
        hoist = self._hoist = track.hoist
        self.track = track
        self.hoists = track.hoists
        self.stations = track.positions
        self._ticks = travel.ticks
        self.place = [0] * len(line.stations)
        for station in track.positions:
            position = track.at(station)
            self.place[station] = position.numerator * (travel.grid // position.denominator)
        self.lift = self._by_station(hoist.lift, (station.lift for station in line.stations))
        self._drip = self._by_station(hoist.drip, (station.drip for station in line.stations))
        self._lower = self._by_station(hoist.lower, (station.lower for station in line.stations))
        self.gap = int(hoist.gap * travel.grid)
        dodging = None if hoist.empty_times else hoist.empty_acceleration or hoist.acceleration
        loaded = _Profile(travel, hoist.loaded_seconds_per_unit, hoist.acceleration, hoist.loaded_factor)
        empty = _Profile(travel, empty_pace, dodging, hoist.empty_factor)
        self._loaded, self.loaded_ticks_per_step = cache(loaded.ticks), loaded.ticks_per_step
        # The run-up is the time from rest to the empty speed.
        self.empty_ticks_per_step, self.empty_run_up = empty.ticks_per_step, empty.run_up
        self.accelerates = bool(hoist.acceleration or dodging)
        # A neighbour that is slower to get going cannot just run ahead of a loaded hoist.
        self.outruns_neighbours = hoist.count > 1 and (
            hoist.empty_times is not None
            or bool(dodging and not 0 < loaded.acceleration <= empty.acceleration)
        )
        self._across = self._trolley_places(hoist.loaded_factor)
        self.empty = self._empty_trips(empty)

    def _by_station(self, usual: Fraction, own_times: Iterable[Fraction | None]) -> list[int]:
        return [self._ticks(usual if own is None else own) for own in own_times]

    def _trolley_places(self, factor: Fraction) -> list[int]:
        """Each station's y, in ticks of the trolley's travel."""
        places = [0] * len(self.place)
        if self.track.has_rows and (pace := self._hoist.cross_seconds_per_unit):
            for station, y in self.track.ys.items():
                places[station] = self._ticks(y * pace / factor)
        return places

    def _empty_trips(self, profile: "_Profile") -> list[list[int]]:
        """Bridge and trolley run at once, so a trip takes the longer of their times."""
        hoist = self._hoist
        if hoist.empty_times is not None:
            faster, slower = hoist.empty_factor.as_integer_ratio()
            return [[self._ticks(time) * slower // faster for time in row] for row in hoist.empty_times]
        along = cache(profile.ticks)
        if not self.track.has_rows:
            return [[along(abs(here - there)) for there in self.place] for here in self.place]
        places = list(zip(self.place, self._trolley_places(hoist.empty_factor), strict=True))
        return [[max(along(abs(x - to_x)), abs(y - to_y)) for to_x, to_y in places] for x, y in places]

    def run(self, step: Step | None, source: int, target: int) -> Run:
        """The whole move that leaves `step`: lift, drip, loaded travel and lower."""
        lift, lower = self.lift[source], self._lower[target]
        leaves = lift + (self._drip[source] if step is None or step.drip is None else self._ticks(step.drip))
        if step is None or step.move is None:
            parks = leaves + self._loaded(abs(self.place[source] - self.place[target]))
            arrives = max(parks, leaves + abs(self._across[source] - self._across[target]))
            unknown, trolley_only = self.outruns_neighbours, arrives - parks
            return Run(source, target, lift, leaves, arrives, arrives + lower, unknown, trolley_only)
        duration, hoist = self._ticks(step.move), self._hoist
        if hoist.loaded_factor != 1:
            share = min(Fraction(duration), self.empty[source][target] * hoist.empty_factor)
            duration = ceil(duration - share + share / hoist.loaded_factor)
        arrives = max(0, duration - lower)
        return Run(source, target, min(lift, arrives), min(leaves, arrives), arrives, duration, True)

    def ramp(self, run: Run) -> Fraction | int:
        """How long the run gathers speed, and so also how long it brakes."""
        if not self._hoist.acceleration or run.unknown:
            return 0
        under_way, steps = run.parks - run.leaves, abs(self.place[run.source] - self.place[run.target])
        lost = Fraction(max(0, under_way - steps * self.loaded_ticks_per_step))
        return min(lost, Fraction(under_way, 2))


class _Profile:
    """Ticks for a horizontal run from rest to rest."""

    def __init__(
        self, travel: Travel, pace: Fraction | None, acceleration: Fraction | None, factor: Fraction
    ) -> None:
        self._grid, self._per_second = travel.grid, travel.per_second
        self._pace = (pace or 0) / factor
        self.acceleration = acceleration * factor**2 if acceleration and pace else Fraction(0)
        self.ticks_per_step = int(self._pace * self._per_second / self._grid)
        self.run_up = (
            self._per_second / (self._pace * self.acceleration) if self.acceleration else Fraction(0)
        )

    def ticks(self, steps: int) -> int:
        if not (self.acceleration and steps):
            return steps * self.ticks_per_step
        distance, run_up = Fraction(steps, self._grid), self.run_up / self._per_second
        if distance * self._pace >= run_up:
            milliseconds = ceil((distance * self._pace + run_up) * 1000)
        else:  # Too short to reach full speed.
            milliseconds = isqrt(ceil(4_000_000 * distance / self.acceleration) - 1) + 1
        return milliseconds * self._per_second // 1000
