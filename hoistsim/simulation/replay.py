"""`verify` and what it returns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import TYPE_CHECKING, Any

from hoistsim.model import limits
from hoistsim.model.display import data_frame, html_table, json_ready
from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.quantities import Number, to_seconds, to_whole
from hoistsim.model.schedule import Schedule
from hoistsim.simulation.figures import Figures, Slack, measure
from hoistsim.simulation.plant import Plant
from hoistsim.simulation.program import Program
from hoistsim.simulation.trace import EVENT_COLUMNS, OCCUPANCY_COLUMNS, SOAK_COLUMNS, Trace
from hoistsim.simulation.violations import Violation

if TYPE_CHECKING:
    import pandas as pd

TOLERANCE = Fraction(1, 1_000_000)
MOVE_COLUMNS = (
    *("start", "pick_up", "set_down", "hoist", "part", "from", "to", "step"),
    *("soak", "min", "max", "hold", "cycle_time"),
)


@dataclass(frozen=True, eq=False)
class Replay:
    """The verdict on a schedule. The tables replay it once more, this time keeping a trace."""

    line: Line = field(repr=False)
    schedule: Schedule = field(repr=False)
    cycles: int
    violations: tuple[Violation, ...]
    batch_time: Fraction | None
    _plant: Plant = field(repr=False)
    _allowances: Mapping[str, Fraction] = field(repr=False)

    @property
    def valid(self) -> bool:
        return not self.violations

    @cached_property
    def figures(self) -> Figures:
        return measure(self._plant)

    @property
    def events(self) -> pd.DataFrame:
        return data_frame(self._trace.events(), EVENT_COLUMNS)

    @property
    def soaks(self) -> pd.DataFrame:
        return data_frame(self._trace.soaks(), SOAK_COLUMNS)

    @property
    def occupancy(self) -> pd.DataFrame:
        return data_frame(self._trace.occupancy(), OCCUPANCY_COLUMNS)

    @property
    def slack(self) -> pd.DataFrame:
        return data_frame(
            [vars(row) for row in self.figures.slack], [column.name for column in fields(Slack)]
        )

    @property
    def moves(self) -> pd.DataFrame:
        return data_frame(move_table(self), MOVE_COLUMNS)

    @property
    def hoist_paths(self) -> pd.DataFrame:
        """The corners of each hoist's path; it moves in a straight line between them."""
        rows = [
            {"hoist": number, "time": time, "position": position}
            for number, path in enumerate(self._trace.paths, 1)
            for time, position in zip(*path, strict=True)
        ]
        return data_frame(rows, ("hoist", "time", "position"))

    @cached_property
    def _trace(self) -> Trace:
        return trace_of(self, self.cycles)

    def to_dict(self) -> dict[str, Any]:
        verdict = {
            "valid": self.valid,
            "cycles": self.cycles,
            "violations": [vars(v) for v in self.violations],
        }
        return dict(json_ready({**verdict, **asdict(self.figures), "batch_time": self.batch_time}))

    def _repr_html_(self) -> str:
        if self.valid:
            header = [column.name for column in fields(Slack)]
            rows: Sequence[Any] = [vars(row).values() for row in self.figures.slack]
            return html_table(f"Valid over {self.cycles} cycles", header, rows)
        rows = [(found.kind, found.count, found.message) for found in self.violations]
        return html_table(f"Not valid over {self.cycles} cycles", ("kind", "count", "first time"), rows)


def verify(
    line: Line,
    schedule: Schedule,
    cycles: int | None = None,
    *,
    speed: Number = 1,
    tolerance: Number = TOLERANCE,
    max_hold: Number = 0,
    parts: int | None = None,
) -> Replay:
    """Replay a schedule from an empty line: load it for `cycles` cycles, then let it drain.

    `cycles` is raised if the line would not be seen full. With `parts`, `batch_time` is the time
    from the first pick-up to the last set-down of a batch of that many.
    """
    if not isinstance(schedule, Schedule):
        raise InputError(
            f"the schedule is {type(schedule).__name__}; pass a Schedule, such as result.schedule"
        )
    if cycles is not None:
        cycles = to_whole(cycles, "cycles")
        limits.check_limit(cycles, limits.CYCLES, "cycles")
    line = line.at_speed(speed)
    allowances = {
        "tolerance": to_seconds(tolerance, "tolerance"),
        "max_hold": to_seconds(max_hold, "max_hold"),
    }
    plant = _run(line, schedule, cycles, allowances)
    batch_time = None if parts is None else _batch_time(plant, to_whole(parts, "parts"), allowances)
    violations = plant.inspector.log.violations()
    return Replay(
        line, plant.program.schedule, int(plant.filling.cycles), violations, batch_time, plant, allowances
    )


def trace_of(replay: Replay, cycles: int) -> Trace:
    """The same replay over `cycles` cycles, with a record of all that happens."""
    limits.check_limit(cycles * len(replay.schedule.moves), limits.TRACED_MOVES, "moves to keep a trace of")
    return Trace(_run(replay.line, replay.schedule, cycles, replay._allowances, trace=True))


def move_table(replay: Replay) -> list[dict[str, Any]]:
    """For whoever programs the hoist.

    `pick_up` is when the part is clear of the tank; `soak` is the one that ends.
    """
    program, rows = replay._plant.program, []
    seconds, lift = program.travel.seconds, program.travel.lift
    for slot in program.slots:
        move, (low, high) = slot.move, slot.window
        duration = slot.duration_as_run
        times = move.start, seconds(slot.start + min(lift, duration)), seconds(slot.start + duration)
        step = slot.step if move.step is None and slot.step in slot.durations else move.step
        soak = (
            (seconds(slot.longest), seconds(low), None if high is None else seconds(high))
            if slot.soaks
            else (None,) * 3
        )
        cells = (
            *times,
            move.hoist,
            move.part,
            move.source,
            move.target,
            step,
            *soak,
            move.hold or None,
            seconds(program.period),
        )
        rows.append(dict(zip(MOVE_COLUMNS, cells, strict=True)))
    return rows


def steps_left(replay: Replay) -> list[int | None]:
    """For each move of the schedule, the route step that the replay saw it leave."""
    return [slot.step for slot in replay._plant.program.slots]


def _run(
    line: Line,
    schedule: Schedule,
    cycles: int | None,
    allowances: Mapping[str, Fraction],
    trace: bool = False,
    batch: int | None = None,
) -> Plant:
    plant = Plant(
        Program(line, schedule, allowances.values()),
        cycles=cycles,
        tolerance=allowances["tolerance"],
        max_hold=allowances["max_hold"],
        trace=trace,
        batch=batch,
    )
    plant.run()
    return plant


def _batch_time(full: Plant, parts: int, allowances: Mapping[str, Fraction]) -> Fraction | None:
    program = full.program
    cycles = ceil(parts / max(1, program.loads.total()))
    limits.check_limit(cycles, limits.CYCLES, "cycles for the batch")
    tally = _run(
        program.line, program.schedule, max(cycles, full.filling.last_new_cycle), allowances, batch=parts
    ).tally
    if sum(tally.delivered) < parts or tally.first_start is None:
        return None
    return program.travel.seconds(tally.last_delivery - tally.first_start)
