"""A replay's trace in the form that the pictures, the report and the workbench draw. Times are seconds."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hoistsim.model.line import Line
from hoistsim.plots.frames import Frame, frame_of
from hoistsim.plots.outcomes import Doubt
from hoistsim.plots.rails import RailView, rails_of
from hoistsim.simulation.faults.violations import Violation
from hoistsim.simulation.findings.paths import HoistPath, Leg, legs_of
from hoistsim.simulation.findings.trace import Trace
from hoistsim.simulation.findings.verdict import Verdict
from hoistsim.simulation.rules.shuttle import Crossing
from hoistsim.simulation.timetable.records import Carry

# Okabe and Ito's palette for colour-blind readers, less the vermilion, which marks faults.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#F0E442", "#555555")
# Dark, so that they stand out against the pale soaks.
HOIST_COLOURS = ("#1B2A6B", "#A3290F", "#0B6B3A", "#7B2D8E", "#7A5C00", "#006A80")
FAULT_COLOUR = "#D55E00"
_MOVES_IN_VIEW = 64
_MOST_EMPTY_PLACES = 8


class Soak(NamedTuple):
    """From set-down to pick-up. `wet` comes on top, and counts towards `low`, `high` and `nominal`."""

    station: int
    product: int
    serial: int
    start: float
    end: float
    low: float
    high: float | None
    nominal: float | None
    wet: float
    ok: bool
    # The rails by which the part came and left; they differ on a shuttle.
    rail: int
    leaves_by: int
    doubt: Doubt | None
    # Which of the station's places it has.
    place: int = 0

    def reaches(self, soak: float) -> float:
        """When a pick-up gives the part that soak."""
        return self.start + max(0, soak - self.wet)


class Mark(NamedTuple):
    """One occurrence of a violation."""

    time: float
    kind: str
    station: int
    position: float
    rail: int


class ChartRow(NamedTuple):
    station: int
    place: int
    label: str


@dataclass(frozen=True)
class Scene:
    line: Line
    frame: Frame
    rails: list[RailView]
    # Hoist by hoist, in order of time.
    legs: list[Leg]
    soaks: list[Soak]
    crossings: list[Crossing]
    paths: list[HoistPath]
    marks: list[Mark]
    violations: tuple[Violation, ...]
    # A stretch that is worth showing and not too crowded to read.
    view: tuple[float, float]
    # The names of a plan's loads, by serial.
    loads: dict[int, str]

    @property
    def products(self) -> list[int]:
        return self.frame.products

    @property
    def colours_parts(self) -> bool:
        """Where products would not tell the parts apart, each part has its own colour."""
        return len(self.products) == 1 or bool(self.loads and len(self.products) > len(COLOURS))

    def shade(self, product: int, serial: int) -> int:
        """Which of the colours a part has; past the last they come round again."""
        if self.colours_parts:
            return (serial - 1) % (len(COLOURS) - 1)
        return self.products.index(product) if product in self.products else 0

    def name(self, serial: int) -> str:
        return self.loads.get(serial) or str(serial)

    def hoist_name(self, hoist: int) -> str:
        return f"Hoist {hoist + 1}{' (guessed)' if self.frame.guesses_hoists else ''}"

    def rail_of(self, hoist: int) -> RailView:
        return next(rail for rail in self.rails if hoist in rail.hoists)

    @cached_property
    def rows(self) -> list[ChartRow]:
        """Each place of each station that has something to show, in the order of the time-way diagram."""
        used, rows = Counter[int](), []
        for soak in self.soaks:
            used[soak.station] = max(used[soak.station], soak.place + 1)
        for station in self._stations_to_show():
            name, capacity = self.line.stations[station].name, self.line.capacities[station] or 1
            places = max(used[station], min(capacity, _MOST_EMPTY_PLACES))
            if places == 1:
                rows.append(ChartRow(station, 0, name))
            else:
                rows += [ChartRow(station, place, f"{name} ({place + 1})") for place in range(places)]
        return rows

    def _stations_to_show(self) -> list[int]:
        """A platform only if something is timed there or goes wrong."""
        shown = {index for name, index in self.line.station_index.items() if name not in self.line.platforms}
        shown |= {item.station for item in self.marks} | {item.station for item in self.frame.downtimes}
        shown |= {crossing.station for crossing in self.crossings}
        shown |= {soak.station for soak in self.soaks if soak.low or soak.high is not None}
        from_the_top = dict.fromkeys(station for rail in self.rails for station in rail.from_the_top())
        return [station for station in from_the_top if station in shown]


def colour_of(shade: int) -> str:
    return COLOURS[shade % len(COLOURS)]


def hoist_colour(hoist: int) -> str:
    return HOIST_COLOURS[hoist % len(HOIST_COLOURS)]


def scene_of(replay: Verdict, until: float = 0, moves_in_view: int = _MOVES_IN_VIEW) -> Scene:
    """A whole plan; or the line filling, running full for a few cycles or `until` then, and draining."""
    line = replay.line
    frame = frame_of(replay, until, moves_in_view + moves_in_view * (line.hoist_count - 1) // 3)
    trace = frame.trace
    rails = rails_of(line, trace.paths)
    marks = _marks(line, trace, rails)
    return Scene(
        line=line,
        frame=frame,
        rails=rails,
        legs=[
            leg for hoist in range(line.hoist_count) for leg in legs_of(trace.program, trace.carries, hoist)
        ],
        soaks=_in_places(line, _soaks(frame)),
        crossings=trace.crossings,
        paths=trace.paths,
        marks=marks,
        violations=replay.violations,
        view=_view(replay, marks, frame.full_from, frame.page_length),
        loads=trace.loads,
    )


def _soaks(frame: Frame) -> list[Soak]:
    trace = frame.trace
    rails, soaks = trace.program.travel.rails, []
    # By shuttle, the rail from which the part that is on it came.
    came_by: dict[int, int] = {}
    for carry in trace.carries:
        rail = rails.index(carry.slot.rail)
        source_rail = came_by.pop(carry.slot.source, rail)
        if carry.soaked_from is not None:
            soaks.append(_soak(frame, carry, source_rail, rail))
        if carry.slot.target in trace.program.travel.crossing:
            came_by[carry.slot.target] = rail
    return sorted(soaks, key=lambda soak: soak.start)


def _soak(frame: Frame, carry: Carry, came_by: int, leaves_by: int) -> Soak:
    trace = frame.trace
    row, station = trace.soak_ended_by(carry), carry.slot.source
    return Soak(
        station=station,
        product=carry.product,
        serial=carry.serial,
        start=row["start"],
        end=row["end"],
        low=row["min"],
        high=row["max"],
        nominal=row["nominal"],
        wet=trace.seconds(trace.program.travel.wet[station]),
        ok=row["ok"],
        rail=came_by,
        leaves_by=leaves_by,
        doubt=frame.doubts.get((row["load"], row["step"])),
    )


def _in_places(line: Line, soaks: list[Soak]) -> list[Soak]:
    """A part in a station with several places takes the first that is free."""
    placed, free_from = [], defaultdict[int, dict[int, float]](dict)
    for soak in soaks:
        place = 0
        if soak.station in line.queues:
            places = free_from[soak.station]
            place = next((place for place, time in places.items() if time <= soak.start), len(places))
            places[place] = soak.end
        placed.append(soak._replace(place=place))
    return placed


def _marks(line: Line, trace: Trace, rails: list[RailView]) -> list[Mark]:
    marks = []
    for fault in trace.faults:
        station = line.station_index[fault.station]
        there = [number for number, rail in enumerate(rails) if station in rail.positions]
        rail = next((n for n in there if fault.hoists and fault.hoists[0] - 1 in rails[n].hoists), there[0])
        position = rails[rail].positions[station] if fault.position is None else float(fault.position)
        marks.append(Mark(trace.seconds(fault.time), fault.kind, station, position, rail))
    return marks


def _view(replay: Verdict, marks: list[Mark], full_from: float, length: float) -> tuple[float, float]:
    begin = full_from
    if replay.violations:
        first = replay.violations[0]
        station = replay.line.station_index[first.station]
        repeats = [mark.time for mark in marks if (mark.kind, mark.station) == (first.kind, station)]
        time = min((time for time in repeats if time >= full_from), default=float(first.time))
        if not begin <= time <= begin + length:
            begin = max(0.0, time - length / 2)
    return begin, begin + length
