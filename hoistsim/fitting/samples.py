"""The moves of a log, each with the leg of a route that it made and the time that it took."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hoistsim.model.line import Line
from hoistsim.model.part import Part, Step
from hoistsim.model.schedule import Move, Plan
from hoistsim.simulation.timetable.passages import first_step_of, step_of


class StepAt(NamedTuple):
    """A step, by the index of its product and its place on the route."""

    part: int
    number: int

    def of(self, line: Line) -> Step:
        return line.parts[self.part].route[self.number]


class Leg(NamedTuple):
    """From one station to another on a rail, by index. Without a `step`, it is that of any product."""

    rail: int
    source: int
    target: int
    step: StepAt | None

    def name(self, line: Line) -> str:
        return f"{line.stations[self.source].name} to {line.stations[self.target].name}"

    def is_measured(self, line: Line) -> bool:
        """Whether the line gives its whole time as a `move`."""
        return self.step is not None and self.step.of(line).move is not None


class Sample(NamedTuple):
    """`leg` is None for a move that is off its route, and `seconds` for one that was not timed."""

    move: Move
    leg: Leg | None
    seconds: float | None


def samples_of(line: Line, log: Plan, resolution: float) -> list[Sample]:
    """In order of start."""
    by_load: dict[tuple[str | None, str], list[Move]] = defaultdict(list)
    for move in log.moves:
        by_load[move.load, move.part].append(move)
    products = {part.name: index for index, part in enumerate(line.parts)}
    samples = []
    for (_, name), moves in by_load.items():
        product = products[name]
        for move, step in zip(moves, _steps_of(line.parts[product], moves), strict=True):
            leg = None if step is None else _leg_of(line, move, StepAt(product, step))
            samples.append(Sample(move, leg, _seconds_of(move, resolution)))
    return sorted(samples, key=lambda sample: float(sample.move.start))


def _steps_of(part: Part, moves: Sequence[Move]) -> Iterator[int | None]:
    """The step that each move of a load leaves. After rework, the route is taken up further back."""
    expected = first_step_of(part, moves) or 0
    for move in moves:
        step = step_of(part, move, expected)
        if step is None:
            step = step_of(part, move)
        if step is not None:
            expected = step + 1
        yield step


def _leg_of(line: Line, move: Move, step: StepAt) -> Leg | None:
    """The stations say which rail it was. Only between two shuttles does that take the hoist."""
    source, target = line.station_index[move.source], line.station_index[move.target]
    tracks = line.tracks
    rails = [rail for rail, own in enumerate(tracks) if source in own.positions and target in own.positions]
    if not rails:
        return None
    rail = next((rail for rail in rails if move.hoist - 1 in tracks[rail].hoists), rails[0])
    return Leg(rail, source, target, step)


def _seconds_of(move: Move, resolution: float) -> float | None:
    """A move of no length had only one stamp, unless the stamps are coarse."""
    if move.end is None or (move.end == move.start and resolution <= 1):
        return None
    return float(move.end - move.start - move.hold)
