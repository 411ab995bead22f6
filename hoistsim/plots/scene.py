"""A replay's trace in the form that the pictures and the report draw. Times are seconds."""

from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

from hoistsim.model.line import Line
from hoistsim.simulation.paths import Leg, Path, layout, legs_of
from hoistsim.simulation.replay import Replay, trace_of
from hoistsim.simulation.violations import Violation

# Okabe and Ito's palette for colour-blind readers, less the vermilion, which marks faults.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#F0E442", "#555555")
FAULT_COLOUR = "#D55E00"
_MOVES_IN_VIEW = 64
_MOST_TRACED_MOVES = 20_000


class Trip(NamedTuple):
    hoist: int
    product: int
    serial: int
    source: int
    target: int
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


class Mark(NamedTuple):
    """One occurrence of a violation."""

    time: float
    kind: str
    station: int
    position: float


@dataclass(frozen=True)
class Scene:
    line: Line
    cycle_time: float
    positions: list[float]
    trips: list[Trip]
    soaks: list[Soak]
    paths: list[Path]
    marks: list[Mark]
    violations: tuple[Violation, ...]
    # A stretch that is worth showing and not too crowded to read.
    view: tuple[float, float]
    full_from: float


def colour_of(product: int) -> str:
    return COLOURS[product % len(COLOURS)]


def scene_of(replay: Replay, until: float = 0, moves_in_view: int = _MOVES_IN_VIEW) -> Scene:
    """The line filling, running full for a few cycles or `until` then, and draining."""
    line, period, moves = replay.line, float(replay.schedule.cycle_time), len(replay.schedule.moves)
    latest = max([until, *(float(violation.time) for violation in replay.violations)])
    trace = trace_of(replay, max(1, min(ceil(latest / period), _MOST_TRACED_MOVES // moves)))
    positions, products = layout(line), {part.name: index for index, part in enumerate(line.parts)}
    trips = []
    for hoist in range(line.hoist.count):
        own = [carry for carry in trace.carries if carry.slot.move.hoist == hoist + 1]
        for carry, leg in zip(own, legs_of(trace.program, own), strict=True):
            trips.append(Trip(hoist, carry.product, carry.serial, carry.slot.source, carry.slot.target, leg))
    soaks = [
        Soak(
            line.station_index[row["station"]],
            products[row["part"]],
            row["serial"],
            row["start"],
            row["end"],
            row["min"],
            row["max"],
            row["ok"],
        )
        for row in trace.soaks()
    ]
    marks = []
    for fault in trace.faults:
        station = line.station_index[fault.station]
        position = positions[station] if fault.position is None else float(fault.position)
        marks.append(Mark(trace.seconds(fault.time), fault.kind, station, position))
    full_from = trace.first_full_cycle * period
    view = _view(
        replay,
        marks,
        full_from,
        period * min(2 if moves <= _MOVES_IN_VIEW / 2 else 1, moves_in_view / moves),
    )
    return Scene(
        line, period, positions, trips, soaks, trace.paths, marks, replay.violations, view, full_from
    )


def _view(replay: Replay, marks: list[Mark], full_from: float, length: float) -> tuple[float, float]:
    begin = full_from
    if replay.violations:
        first = replay.violations[0]
        repeats = [
            m.time
            for m in marks
            if (m.kind, m.station) == (first.kind, replay.line.station_index[first.station])
        ]
        time = min((time for time in repeats if time >= full_from), default=float(first.time))
        if not begin <= time <= begin + length:
            begin = max(0.0, time - length / 2)
    return begin, begin + length
