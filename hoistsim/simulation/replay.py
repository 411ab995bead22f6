"""`verify`, and what it returns for a schedule."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import Any, overload

from hoistsim.model import limits
from hoistsim.model.display import html_table, json_ready
from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.orders import Order, hoist_places, loads_of, outages_of
from hoistsim.model.quantities import Number, to_seconds, to_whole
from hoistsim.model.schedule import Plan, Schedule
from hoistsim.simulation.audit import Audit, audit
from hoistsim.simulation.cyclic import CyclicPlant
from hoistsim.simulation.figures import Figures, Slack, measure
from hoistsim.simulation.finite import Shift
from hoistsim.simulation.program import Program
from hoistsim.simulation.trace import Trace
from hoistsim.simulation.verdict import TOLERANCE, Verdict

Down = str | Iterable[str | tuple[Any, ...]]


@dataclass(frozen=True, eq=False)
class Replay(Verdict):
    """The verdict on a schedule. The tables replay it once more, this time keeping a trace."""

    schedule: Schedule = field(repr=False)
    cycles: int
    batch_time: Fraction | None
    _allowances: Mapping[str, Fraction] = field(repr=False)
    _plant: CyclicPlant = field(repr=False)

    @cached_property
    def figures(self) -> Figures:
        return measure(self._plant)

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


@overload
def verify(line: Line, schedule: Schedule, cycles: int | None = None, **options: Any) -> Replay: ...
@overload
def verify(line: Line, schedule: Plan, cycles: int | None = None, **options: Any) -> Audit: ...
def verify(  # type: ignore[misc]
    line: Line,
    schedule: Schedule | Plan,
    cycles: int | None = None,
    *,
    speed: Number = 1,
    tolerance: Number = TOLERANCE,
    max_hold: Number = 0,
    parts: int | None = None,
    orders: Iterable[Order] | None = None,
    down: Down = (),
    hoist_at: Mapping[int, str] | None = None,
) -> Replay | Audit:
    """Replay a schedule from an empty line: load it for `cycles` cycles, then let it drain.

    `cycles` is raised if the line would not be seen full. With `parts`, `batch_time` is the time
    from the first pick-up to the last set-down of a batch of that many.

    A plan is replayed once, against `orders` (by default its own), `down` and `hoist_at` as in `plan`.
    """
    if not isinstance(schedule, Schedule | Plan):
        raise InputError(
            f"the schedule is {type(schedule).__name__}; pass a Schedule, such as result.schedule"
        )
    line = line.at_speed(speed)
    allowances = {
        "tolerance": to_seconds(tolerance, "tolerance"),
        "max_hold": to_seconds(max_hold, "max_hold"),
    }
    if isinstance(schedule, Plan):
        if cycles is not None or parts is not None:
            raise InputError("this is a plan, which runs once; leave out --cycles and --parts")
        return audit(
            line,
            schedule,
            shift_of(line, schedule.orders if orders is None else orders, down, hoist_at),
            **allowances,
        )
    if orders is not None or down or hoist_at:
        raise InputError("--orders, --down and --hoist-at go with a plan, and this schedule has a cycle time")
    if cycles is not None:
        cycles = to_whole(cycles, "cycles")
        limits.check_limit(cycles, limits.CYCLES, "cycles")
    plant = _run(line, schedule, cycles, allowances)
    batch_time = None if parts is None else _batch_time(plant, to_whole(parts, "parts"), allowances)
    violations, spelt = plant.inspector.log.violations(), plant.program.timetable
    assert isinstance(spelt, Schedule)
    return Replay(line, violations, plant, spelt, int(plant.filling.cycles), batch_time, allowances)


def shift_of(line: Line, orders: Iterable[Order], down: Down, hoist_at: Mapping[int, str] | None) -> Shift:
    return Shift(loads_of(line, orders), outages_of(line, down), hoist_places(line, hoist_at or {}))


def trace_of(replay: Replay, cycles: int) -> Trace:
    """The same replay over `cycles` cycles, with a record of all that happens."""
    limits.check_limit(cycles * len(replay.schedule.moves), limits.TRACED_MOVES, "moves to keep a trace of")
    return Trace(_run(replay.line, replay.schedule, cycles, replay._allowances, trace=True))


def _run(
    line: Line,
    schedule: Schedule | Plan,
    cycles: int | None,
    allowances: Mapping[str, Fraction],
    trace: bool = False,
    batch: int | None = None,
) -> CyclicPlant:
    plant = CyclicPlant(
        Program(line, schedule, allowances.values()),
        cycles=cycles,
        tolerance=allowances["tolerance"],
        max_hold=allowances["max_hold"],
        trace=trace,
        batch=batch,
    )
    plant.run()
    return plant


def _batch_time(full: CyclicPlant, parts: int, allowances: Mapping[str, Fraction]) -> Fraction | None:
    program = full.program
    cycles = ceil(parts / max(1, program.loads.total()))
    limits.check_limit(cycles, limits.CYCLES, "cycles for the batch")
    tally = _run(
        program.line, program.timetable, max(cycles, full.filling.last_new_cycle), allowances, batch=parts
    ).tally
    if sum(tally.delivered) < parts or tally.first_start is None:
        return None
    return program.travel.seconds(tally.last_delivery - tally.first_start)
