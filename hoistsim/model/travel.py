"""How long the hoist takes, in whole ticks."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from math import ceil, isqrt, lcm

from hoistsim.model.line import Line, Step


class Travel:
    """Travel and handling times of a line on a clock fine enough to hold every one exactly.

    Stations are given by index. `also` lists further durations that the clock must hold.
    """

    def __init__(self, line: Line, also: Iterable[Fraction] = ()) -> None:
        hoist = self._hoist = line.hoist
        positions = [station.position or Fraction(0) for station in line.stations]
        # Positions are whole numbers of grid steps, which keeps Fractions out of the square table.
        self.grid = lcm(hoist.gap.denominator, *(position.denominator for position in positions))
        self.place = [position.numerator * (self.grid // position.denominator) for position in positions]
        drips = [hoist.drip if station.drip is None else station.drip for station in line.stations]
        self.per_second = lcm(*{time.denominator for time in (*self._durations(line), *drips, *also)})
        self.lift = self.ticks(hoist.lift)
        self.lower = self.ticks(hoist.lower)
        self.over_source = [self.lift + self.ticks(drip) for drip in drips]
        self.gap = int(hoist.gap * self.grid)
        loaded_run = _Profile(self, hoist.loaded_seconds_per_unit, hoist.acceleration, hoist.loaded_factor)
        empty_run = _Profile(self, hoist.empty_seconds_per_unit, hoist.acceleration, hoist.empty_factor)
        self._loaded, self.loaded_ticks_per_step = cache(loaded_run.ticks), loaded_run.ticks_per_step
        self.empty_ticks_per_step, self.empty_run_up = empty_run.ticks_per_step, empty_run.run_up_ticks()
        if hoist.empty_times is None:
            empty = cache(empty_run.ticks)
            self.empty = [[empty(abs(here - there)) for there in self.place] for here in self.place]
        else:
            faster, slower = hoist.empty_factor.as_integer_ratio()
            self.empty = [[self.ticks(time) * slower // faster for time in row] for row in hoist.empty_times]

    def _durations(self, line: Line) -> list[Fraction]:
        """Durations of which every time on the line is a whole-number combination."""
        hoist = line.hoist
        steps = [step for part in line.parts for step in part.route]
        moves = {step.move for step in steps if step.move}
        units = {Fraction(1, 1000)} if hoist.acceleration else set()
        units |= {
            pace / self.grid for pace in (hoist.loaded_seconds_per_unit, hoist.empty_seconds_per_unit) if pace
        }
        units |= moves | {
            Fraction(1, d) for d in {t.denominator for row in hoist.empty_times or () for t in row}
        }
        scaled = [unit / factor for unit in units for factor in {hoist.loaded_factor, hoist.empty_factor}]
        windows = [limit for step in steps for limit in (step.min, step.max) if limit]
        return [hoist.lift, hoist.lower, *units, *scaled, *windows]

    def ticks(self, seconds: Fraction) -> int:
        return seconds.numerator * self.per_second // seconds.denominator

    def seconds(self, ticks: int | Fraction) -> Fraction:
        return Fraction(ticks, self.per_second)

    def window(self, step: Step) -> tuple[int, int | None]:
        return self.ticks(step.min), None if step.max is None else self.ticks(step.max)

    def move(self, step: Step | None, source: int, target: int) -> int:
        """The whole move that leaves `step`: lift, drip, loaded travel and lower."""
        if step is None or step.move is None:
            distance = abs(self.place[source] - self.place[target])
            return self.over_source[source] + self._loaded(distance) + self.lower
        measured, hoist = self.ticks(step.move), self._hoist
        if hoist.loaded_factor == 1:
            return measured
        share = min(Fraction(measured), self.empty[source][target] * hoist.empty_factor)
        return ceil(measured - share + share / hoist.loaded_factor)


class _Profile:
    """Ticks for a horizontal run from rest to rest."""

    def __init__(
        self, travel: Travel, pace: Fraction | None, acceleration: Fraction | None, factor: Fraction
    ) -> None:
        self._grid, self._per_second = travel.grid, travel.per_second
        self._pace = (pace or 0) / factor
        self._acceleration = (acceleration or 0) * factor**2
        self.ticks_per_step = int(self._pace * self._per_second / self._grid)

    def run_up_ticks(self) -> int:
        """From rest to full speed; 0 without an acceleration."""
        if not (self._acceleration and self._pace):
            return 0
        return ceil(1000 / (self._pace * self._acceleration)) * self._per_second // 1000

    def ticks(self, steps: int) -> int:
        if not (self._acceleration and self._pace and steps):
            return steps * self.ticks_per_step
        distance, run_up = Fraction(steps, self._grid), 1 / (self._pace * self._acceleration)
        if distance * self._pace >= run_up:
            milliseconds = ceil((distance * self._pace + run_up) * 1000)
        else:  # Too short to reach full speed.
            milliseconds = isqrt(ceil(4_000_000 * distance / self._acceleration) - 1) + 1
        return milliseconds * self._per_second // 1000
