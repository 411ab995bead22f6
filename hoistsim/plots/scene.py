"""A replay's trace in the form that the pictures, the report and the workbench draw. Times are seconds."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import NamedTuple

from hoistsim.model.line import Line
from hoistsim.simulation.audit import Audit
from hoistsim.simulation.paths import Leg, Path, layout, legs_of
from hoistsim.simulation.replay import Replay, trace_of
from hoistsim.simulation.trace import Trace
from hoistsim.simulation.verdict import Verdict
from hoistsim.simulation.violations import Violation

# Okabe and Ito's palette for colour-blind readers, less the vermilion, which marks faults.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#F0E442", "#555555")
# Dark, so that they stand out against the pale soaks.
HOIST_COLOURS = ("#1B2A6B", "#A3290F", "#0B6B3A", "#7B2D8E", "#7A5C00", "#006A80")
FAULT_COLOUR = "#D55E00"
_MOVES_IN_VIEW = 64
_MOST_TRACED_MOVES = 20_000
_MOST_EMPTY_PLACES = 8


class RailView(NamedTuple):
    """In a chart the rails lie one below the other: a position is at level `offset + sign * position`."""

    name: str
    positions: dict[int, float]
    hoists: range
    is_to_scale: bool
    low: float
    high: float
    offset: float
    sign: int

    def level(self, position: float) -> float:
        return self.offset + self.sign * position


class Trip(NamedTuple):
    """`move` is its index in the timetable."""

    hoist: int
    product: int
    serial: int
    source: int
    target: int
    move: int
    lift: float
    leg: Leg


class Soak(NamedTuple):
    station: int
    product: int
    serial: int
    start: float
    end: float
    low: float
    high: float | None
    ok: bool
    place: int
    # The rails by which the part came and left; they differ on a shuttle.
    rail: int
    leaves_by: int


class Ferry(NamedTuple):
    """A shuttle's crossing from one rail to another."""

    station: int
    start: float
    end: float
    source: int
    target: int
    is_loaded: bool


class Mark(NamedTuple):
    """One occurrence of a violation."""

    time: float
    kind: str
    station: int
    position: float
    rail: int


class Row(NamedTuple):
    station: int
    place: int
    label: str


@dataclass(frozen=True)
class Scene:
    """A plan has a `cycle_time` of 0, the names of its `loads` by serial, and its `outages`."""

    line: Line
    cycle_time: float
    rails: list[RailView]
    trips: list[Trip]
    soaks: list[Soak]
    ferries: list[Ferry]
    paths: list[Path]
    marks: list[Mark]
    violations: tuple[Violation, ...]
    # A stretch that is worth showing and not too crowded to read.
    view: tuple[float, float]
    full_from: float
    loads: dict[int, str]
    outages: list[tuple[int, float, float | None]]

    @cached_property
    def products(self) -> list[int]:
        return (
            sorted({trip.product for trip in self.trips}) if self.loads else list(range(len(self.line.parts)))
        )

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

    def rail_of(self, hoist: int) -> RailView:
        return next(rail for rail in self.rails if hoist in rail.hoists)

    @cached_property
    def rows(self) -> list[Row]:
        """Each place of each tank, in the order in which the time-way diagram has them."""
        line, used = self.line, Counter[int]()
        for soak in self.soaks:
            used[soak.station] = max(used[soak.station], soak.place + 1)
        needed = {mark.station for mark in self.marks} | {outage[0] for outage in self.outages}
        needed |= {soak.station for soak in self.soaks if soak.low or soak.high is not None}
        levels = sorted(
            (rail.level(at), station) for rail in self.rails for station, at in rail.positions.items()
        )
        rows = []
        for station in dict.fromkeys(station for _, station in levels):
            name, capacity = line.stations[station].name, line.capacities[station] or 1
            places = max(used[station], min(capacity, _MOST_EMPTY_PLACES))
            if name not in line.platforms or station in needed:
                rows += [
                    Row(station, place, f"{name} ({place + 1})" if places > 1 else name)
                    for place in range(places)
                ]
        return rows


def colour_of(shade: int) -> str:
    return COLOURS[shade % len(COLOURS)]


def hoist_colour(hoist: int) -> str:
    return HOIST_COLOURS[hoist % len(HOIST_COLOURS)]


def scene_of(replay: Verdict, until: float = 0, moves_in_view: int = _MOVES_IN_VIEW) -> Scene:
    """A whole plan; or the line filling, running full for a few cycles or `until` then, and draining."""
    line, outages = replay.line, list[tuple[int, float, float | None]]()
    moves_in_view += moves_in_view * (line.hoist_count - 1) // 3
    if isinstance(replay, Replay):
        period, moves = float(replay.schedule.cycle_time), len(replay.schedule.moves)
        latest = max([until, *(float(violation.time) for violation in replay.violations)])
        trace = trace_of(replay, max(1, min(ceil(latest / period), _MOST_TRACED_MOVES // moves)))
        length = period * min(2 if 2 * moves <= moves_in_view else 1, moves_in_view / moves)
    else:
        assert isinstance(replay, Audit)
        period, trace = 0.0, replay._trace
        length = float(replay.makespan or 1) * min(1.01, 2 * moves_in_view / max(1, len(trace.carries)))
        outages = [
            (line.station_index[at], float(begin), None if end is None else float(end))
            for at, begin, end in replay._plant.shift.outages
        ]
    rails = _rails(line, trace.paths)
    marks, full_from = _marks(line, trace, rails), trace.first_full_cycle * period
    loads = {serial: load or "" for serial, load in trace.loads.items()}
    view = _view(replay, marks, full_from, length)
    drawn = _trips(trace), _soaks(trace), _ferries(trace), trace.paths, marks
    return Scene(line, period, rails, *drawn, replay.violations, view, full_from, loads, outages)


def _rails(line: Line, paths: list[Path]) -> list[RailView]:
    """Each rail is turned so that the shuttle from the one above is near its top."""
    rails: list[RailView] = []
    for track in line.tracks:
        positions = layout(track)
        reached = [
            float(end)
            for hoist in track.hoists
            for end in (paths[hoist].position.min(), paths[hoist].position.max())
        ]
        low, high = min([*positions.values(), *reached]), max([*positions.values(), *reached])
        offset, sign = 0.0, 1
        if rails:
            above = rails[-1]
            joint = max(
                positions.keys() & above.positions,
                key=lambda s: above.level(above.positions[s]),
                default=None,
            )
            sign = -1 if joint is not None and 2 * positions[joint] > low + high else 1
            room = max(above.high - above.low, high - low, 1) * max(
                0.06, 2 / max(len(positions), len(above.positions))
            )
            offset = max(map(above.level, (above.low, above.high))) + room - min(sign * low, sign * high)
        rails.append(
            RailView(track.name, positions, track.hoists, track.has_positions, low, high, offset, sign)
        )
    return rails


def _trips(trace: Trace) -> list[Trip]:
    trips, index = [], {id(move): number for number, move in enumerate(trace.program.timetable.moves)}
    for hoist in range(trace.program.line.hoist_count):
        own = [carry for carry in trace.carries if carry.slot.move.hoist == hoist + 1]
        for carry, leg in zip(own, legs_of(trace.program, own), strict=True):
            slot, lift = carry.slot, trace.seconds(carry.run.lifted)
            trips.append(
                Trip(
                    hoist,
                    carry.product,
                    carry.serial,
                    slot.source,
                    slot.target,
                    index[id(slot.move)],
                    lift,
                    leg,
                )
            )
    return trips


def _soaks(trace: Trace) -> list[Soak]:
    """A part in a station with several places takes the first that is free."""
    program, line, came_by = trace.program, trace.program.line, dict[int, int]()
    rails = []
    for carry in trace.carries:
        rail = program.travel.rails.index(carry.slot.rail)
        if carry.soaked_from is not None:
            rails.append((came_by.get(carry.serial, rail), rail))
        came_by[carry.serial] = rail
    soaks, free_from = [], defaultdict[int, list[float]](list)
    for row, (rail, leaves_by) in sorted(
        zip(trace.soaks(), rails, strict=True), key=lambda both: both[0]["start"]
    ):
        station, place = line.station_index[row["station"]], 0
        if station in line.queues:
            ends = free_from[station]
            place = next((number for number, end in enumerate(ends) if end <= row["start"]), len(ends))
            ends[place : place + 1] = [row["end"]]
        times = row["start"], row["end"], row["min"], row["max"]
        soaks.append(
            Soak(
                station,
                program.products[row["part"]],
                row["serial"],
                *times,
                row["ok"],
                place,
                rail,
                leaves_by,
            )
        )
    return soaks


def _ferries(trace: Trace) -> list[Ferry]:
    ferries, rails = [], trace.program.travel.rails
    for station, shuttle in trace.shuttles.items():
        ends = [number for number, rail in enumerate(rails) if station in rail.stations]
        for start, end, rail, is_loaded, _ in shuttle.trips or ():
            source, target = sorted(ends, key=lambda number: rails[number] is rail)
            ferries.append(
                Ferry(station, trace.seconds(start), trace.seconds(end), source, target, is_loaded)
            )
    return ferries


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
