"""`verify`, and what it returns for a schedule."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import Any, overload

from hoistsim.model import limits
from hoistsim.model.clock import Start
from hoistsim.model.display import html_table, json_ready
from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.options import option
from hoistsim.model.orders import Order
from hoistsim.model.quantities import Number, to_seconds, to_whole
from hoistsim.model.records import optional
from hoistsim.model.schedule import Plan, Schedule, clock_of
from hoistsim.model.shift import Down, Staffed, shift_of
from hoistsim.simulation.audit import Audit, audit
from hoistsim.simulation.findings.figures import Figures, Slack, measure
from hoistsim.simulation.findings.trace import Trace
from hoistsim.simulation.findings.verdict import Verdict
from hoistsim.simulation.line.cyclic import CyclicPlant
from hoistsim.simulation.line.setups import CycleSetup
from hoistsim.simulation.timetable.program import TOLERANCE, Allowances
from hoistsim.simulation.timetable.programs import CycleProgram
from hoistsim.simulation.timetable.records import Carry
from hoistsim.simulation.timetable.spelling import in_the_names_of


@dataclass(frozen=True, eq=False)
class Replay(Verdict):
    """The verdict on a schedule. The tables replay it once more, this time keeping a trace."""

    schedule: Schedule = field(repr=False)
    cycles: int
    batch_time: Fraction | None
    _setup: CycleSetup = field(repr=False)
    _plant: CyclicPlant = field(repr=False)

    @cached_property
    def figures(self) -> Figures:
        return measure(self._plant)

    @cached_property
    def _trace(self) -> Trace:
        return trace_of(self, self.cycles)

    def _last_move_columns(self) -> dict[str, list[object]]:
        return {"cycle_time": [self.schedule.cycle_time] * len(self.schedule.moves)}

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
    start: Start | None = None,
    timezone: str | None = None,
    staffed: Staffed = (),
    resolution: Number | None = None,
) -> Replay | Audit:
    """Replay a schedule from an empty line: load it for `cycles` cycles, then let it drain.

    `cycles` is raised if the line would not be seen full. With `parts`, `batch_time` is the time
    from the first pick-up to the last set-down of a batch of that many.

    A plan is replayed once, against `orders` (by default its own), `down`, `hoist_at`, `start`, `timezone`
    and `staffed` as in `plan`. One with measured ends or times from a clock is judged as a log. `resolution`
    is the step of a log's stamps in seconds, if they do not show it; 0 judges it as a plan.
    """
    if not isinstance(schedule, Schedule | Plan):
        raise InputError(
            f"the schedule is {type(schedule).__name__}; pass a Schedule, such as result.schedule"
        )
    line = line.at_speed(speed)
    allowances = Allowances(to_seconds(tolerance, "tolerance"), to_seconds(max_hold, "max_hold"))
    if isinstance(schedule, Plan):
        if cycles is not None or parts is not None:
            raise InputError(
                f"this is a plan, which runs once; leave out {option('cycles')} and {option('parts')}"
            )
        loads = schedule.orders if orders is None else orders
        clock = clock_of(schedule, start, timezone)
        shift = shift_of(line, loads, down, hoist_at, clock, staffed or schedule.staffed)
        return audit(
            line, schedule, shift, allowances, optional(to_seconds, resolution, option("resolution"))
        )
    _refuse_for_a_cycle(
        orders=orders is not None, down=down, hoist_at=hoist_at, staffed=staffed, resolution=resolution
    )
    if cycles is not None:
        cycles = to_whole(cycles, "cycles")
        limits.check_limit(cycles, limits.CYCLES, "cycles")
    return _replay(CycleSetup(line, in_the_names_of(line, schedule), allowances, cycles), parts)


def _refuse_for_a_cycle(**of_plans: object) -> None:
    if given := [option(name) for name, value in of_plans.items() if value]:
        verb = "go" if given[1:] else "goes"
        raise InputError(f"{' and '.join(given)} {verb} with a plan, and this schedule has a cycle time")


def _replay(setup: CycleSetup, parts: int | None) -> Replay:
    plant = setup.run("totals")
    return Replay(
        line=setup.line,
        violations=plant.inspector.log.violations(),
        schedule=setup.schedule,
        cycles=plant.passes,
        batch_time=None if parts is None else _batch_time(setup, plant, to_whole(parts, "parts")),
        _setup=setup,
        _plant=plant,
    )


def _batch_time(setup: CycleSetup, full: CyclicPlant, parts: int) -> Fraction | None:
    cycles = ceil(parts / max(1, full.program.new_parts.total()))
    limits.check_limit(cycles, limits.CYCLES, "cycles for the batch")
    tally = replace(setup, cycles=max(cycles, full.filling.last_new_cycle), batch=parts).run("totals").tally
    if sum(tally.delivered) < parts or tally.first_start is None:
        return None
    return full.program.travel.seconds(tally.last_delivery - tally.first_start)


def trace_of(replay: Replay, cycles: int) -> Trace:
    """The same replay over `cycles` cycles, with a record of all that happens."""
    limits.check_limit(cycles * len(replay.schedule.moves), limits.TRACED_MOVES, "moves to keep a trace of")
    return Trace(replace(replay._setup, cycles=cycles).run("trace"))


def first_full_cycle(replay: Replay) -> int:
    return replay._plant.filling.last_new_cycle + 1


def one_cycles_parts(replay: Replay) -> tuple[CycleProgram, list[Carry]]:
    """The moves of the parts that start in one cycle of the full line, part by part, and their clock."""
    full = first_full_cycle(replay)
    carries = trace_of(replay, 2 * full + 2).carries
    chosen = {carry.serial for carry in carries if carry.cycle == full and not carry.step}
    by_part = defaultdict(list)
    for carry in carries:
        if carry.serial in chosen:
            by_part[carry.serial].append(carry)
    return replay._plant.program, [carry for own in by_part.values() for carry in own]
