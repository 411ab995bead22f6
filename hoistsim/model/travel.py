"""How long the hoists take, in whole ticks."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from itertools import permutations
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
        self.per_second = lcm(*{time.denominator for time in (*self._durations(line, paces), *also)})
        self.rails = [RailTravel(self, line, *both) for both in zip(tracks, paces, strict=True)]
        self.rail_of = [rail for rail in self.rails for _ in rail.hoists]
        self.wet = [self.ticks(time) for time in line.wet_times]
        self.crossing = {
            index: self.ticks(station.crossing)
            for index, station in enumerate(line.stations)
            if station.crossing is not None
        }

    def _durations(self, line: Line, empty_paces: list[Fraction | None]) -> list[Fraction]:
        """Durations of which every time on the line is a whole-number combination."""
        steps = [step for part in line.parts for step in part.route]
        times = [time for step in steps for time in (step.min, step.max, step.drip, step.nominal)]
        times += line.wet_times
        times += [time for s in line.stations for time in (s.drip, s.lift, s.lower, s.crossing)]
        for track, empty_pace in zip(line.tracks, empty_paces, strict=True):
            hoist = track.hoist
            units = {Fraction(1, 1000)} if hoist.acceleration or hoist.empty_acceleration else set()
            units |= {pace / self.grid for pace in (hoist.loaded_seconds_per_unit, empty_pace) if pace}
            units |= {y * (hoist.cross_seconds_per_unit or 0) for y in track.ys.values()}
            units |= {step.move for step in steps if step.move}
            units |= {Fraction(1, d) for d in {t.denominator for row in hoist.empty_times or () for t in row}}
            factors = {hoist.loaded_factor, hoist.empty_factor} - {1}
            times += [hoist.lift, hoist.drip, hoist.lower, *units, *(u / f for u in units for f in factors)]
        return [time for time in times if time is not None]

    def ticks(self, seconds: Fraction) -> int:
        return seconds.numerator * self.per_second // seconds.denominator

    def seconds(self, ticks: int | Fraction) -> Fraction:
        return Fraction(ticks, self.per_second)

    def window(self, step: Step) -> tuple[int, int | None]:
        return self.ticks(step.min), None if step.max is None else self.ticks(step.max)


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
        self.track, self.hoists, self.stations, self._ticks = (
            track,
            track.hoists,
            track.positions,
            travel.ticks,
        )
        self.place = [0] * len(line.stations)
        for station in track.positions:
            position = track.at(station)
            self.place[station] = position.numerator * (travel.grid // position.denominator)
        self.lift, self._drip, self._lower = (
            [travel.ticks(usual if own is None else own) for own in (getattr(s, key) for s in line.stations)]
            for key, usual in (("lift", hoist.lift), ("drip", hoist.drip), ("lower", hoist.lower))
        )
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
        self._across = self._trolley_places(len(line.stations), hoist.loaded_factor)
        if hoist.empty_times is None:
            trip = cache(empty.ticks)
            self.empty = [[trip(abs(here - there)) for there in self.place] for here in self.place]
            if track.has_rows:
                self._wait_for_the_trolley(self._trolley_places(len(line.stations), hoist.empty_factor))
        else:
            faster, slower = hoist.empty_factor.as_integer_ratio()
            self.empty = [[travel.ticks(t) * slower // faster for t in row] for row in hoist.empty_times]

    def _trolley_places(self, stations: int, factor: Fraction) -> list[int]:
        """Each station's y, in ticks of the trolley's travel."""
        places = [0] * stations
        if self.track.has_rows and (pace := self._hoist.cross_seconds_per_unit):
            for station, y in self.track.ys.items():
                places[station] = self._ticks(y * pace / factor)
        return places

    def _wait_for_the_trolley(self, across: list[int]) -> None:
        """Both axes run at once, so an empty trip takes the longer of their times."""
        for here, row in zip(across, self.empty, strict=True):
            row[:] = [max(time, abs(here - there)) for time, there in zip(row, across, strict=True)]

    def run(self, step: Step | None, source: int, target: int) -> Run:
        """The whole move that leaves `step`: lift, drip, loaded travel and lower."""
        lift, lower = self.lift[source], self._lower[target]
        leaves = lift + (self._drip[source] if step is None or step.drip is None else self._ticks(step.drip))
        if step is None or step.move is None:
            parks = leaves + self._loaded(abs(self.place[source] - self.place[target]))
            arrives = max(parks, leaves + abs(self._across[source] - self._across[target]))
            return Run(
                source,
                target,
                lift,
                leaves,
                arrives,
                arrives + lower,
                self.outruns_neighbours,
                arrives - parks,
            )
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
