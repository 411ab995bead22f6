"""A line on its clock, with the moves that its hoists can make. Stations and hoists count from 0."""

from collections.abc import Collection
from fractions import Fraction
from functools import cached_property
from math import ceil

from hoistsim.model.line import Line
from hoistsim.model.travel import Run, Travel


class Workshop:
    """Times are ticks of `travel`. `stations` has the choice of each step of each product."""

    def __init__(self, line: Line, travel: Travel) -> None:
        self.line = line
        self.travel = travel
        self.stations = [
            [[line.station_index[name] for name in step.at] for step in part.route] for part in line.parts
        ]
        self._hoists_over = _hoists_over(line)
        self._runs: dict[tuple[int, int, int, int, int], Run] = {}

    def hoists_for(self, stations: Collection[int]) -> list[int]:
        """Those that can serve all of the stations."""
        return sorted(set.intersection(*(self._hoists_over[station] for station in stations)))

    def run(self, product: int, step: int, source: int, target: int, hoist: int) -> Run:
        """The move that takes a product out of a step."""
        rail = self.travel.rail_of[hoist]
        key = product, step, source, target, rail.hoists.start
        if (run := self._runs.get(key)) is None:
            run = self._runs[key] = rail.run(self.line.parts[product].route[step], source, target)
        return run

    @cached_property
    def longest_trip(self) -> int:
        """No empty trip takes longer, nor does it take longer to clear a rail of all other hoists."""
        return max(
            max(map(max, rail.empty))
            + (max(rail.place) - min(rail.place) + len(rail.hoists) * rail.gap) * rail.empty_ticks_per_step
            + 2 * ceil(rail.empty_run_up)
            for rail in self.travel.rails
        )

    def last_move(self, product: int) -> int:
        """The step that the product's last move leaves."""
        return len(self.stations[product]) - 2

    def across_rails(self, hoist: int, other: int) -> bool:
        return self.travel.rail_of[hoist] is not self.travel.rail_of[other]


def workshop_for(line: Line, *times: Fraction) -> Workshop:
    """On a clock that also holds these times, in seconds."""
    return Workshop(line, Travel(line, times))


def _hoists_over(line: Line) -> list[set[int]]:
    """For each station, the hoists that can stand over it while the others keep within their reach."""
    over: list[set[int]] = [set() for _ in line.stations]
    for track in line.tracks:
        reach, gap = track.hoist.reach, track.hoist.gap
        for own, hoist in enumerate(track.hoists):
            stations: Collection[int] = track.positions
            if reach is not None:
                lowest = max(low + (own - other) * gap for other, (low, _) in enumerate(reach[: own + 1]))
                highest = min(high - above * gap for above, (_, high) in enumerate(reach[own:]))
                stations = [station for station in stations if lowest <= track.at(station) <= highest]
            for station in stations:
                over[station].add(hoist)
    return over
