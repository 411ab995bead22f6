"""The replay of a plan or a log, with a record for each load."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from hoistsim.model.display import clock_text, data_frame, html_table, json_ready
from hoistsim.model.line import Line
from hoistsim.model.schedule import Plan
from hoistsim.model.shift import Outage, Shift
from hoistsim.simulation.findings.figures import (
    HoistUse,
    ShuttleUse,
    hoist_uses,
    shuttle_uses,
    slack_of,
    utilisation,
)
from hoistsim.simulation.findings.trace import Trace
from hoistsim.simulation.findings.verdict import Verdict
from hoistsim.simulation.line.finite import FinitePlant
from hoistsim.simulation.line.setups import PlanSetup
from hoistsim.simulation.timetable.program import Allowances
from hoistsim.simulation.timetable.spelling import in_the_names_of

if TYPE_CHECKING:
    import pandas as pd

RECORD_COLUMNS = (
    "load",
    "part",
    "step",
    "station",
    "start",
    "end",
    "soak",
    "min",
    "max",
    "passed",
    "by",
    "load_passed",
    "nominal",
)
# These faults harm the load that they name; the others are the timetable's.
_HARMFUL = (
    "soak_too_short",
    "soak_too_long",
    "wrong_route",
    "tank_occupied",
    "held_too_long",
    "station_down",
)


@dataclass(frozen=True)
class LoadRecord:
    """`start` and `end` are those of its first and last move; `late` is 0 for a load on time."""

    load: str
    part: str
    start: Fraction | None
    end: Fraction | None
    due: Fraction | None
    late: Fraction
    passed: bool


@dataclass(frozen=True)
class PlanFigures:
    """Times of use are over the whole plan."""

    parts_per_hour: Fraction
    lead_time: dict[str, Fraction]
    work_in_process: Fraction
    hoists: tuple[HoistUse, ...]
    utilisation: dict[str, Fraction]
    shuttles: tuple[ShuttleUse, ...]
    carriers_in_use: int


@dataclass(frozen=True, eq=False)
class Audit(Verdict):
    """The verdict on a plan. `record` has every soak of every load against its window."""

    plan: Plan = field(repr=False)
    _plant: FinitePlant = field(repr=False)
    _first_columns: ClassVar[tuple[str, ...]] = ("load",)

    @cached_property
    def makespan(self) -> Fraction:
        return self._plant.program.travel.seconds(max((c.end for c in self._plant.carries or ()), default=0))

    @property
    def max_lateness(self) -> Fraction:
        return max((load.late for load in self.loads), default=Fraction(0))

    @cached_property
    def loads(self) -> tuple[LoadRecord, ...]:
        """In the order of the orders, or else of their first moves."""
        harmed = {found.load for found in self.violations if found.kind in _HARMFUL}
        starts = {carry.slot.move.load: carry.start for carry in reversed(self._trace.carries)}
        due = {order.load: order.due for order in self._plant.shift.loads}
        records = []
        for load, part in self._products_by_load().items():
            start, end = self._seconds(starts.get(load)), self._seconds(self._plant.finished.get(load))
            late = _lateness(end, due.get(load))
            records.append(LoadRecord(load or "", part, start, end, due.get(load), late, load not in harmed))
        return tuple(records)

    def _products_by_load(self) -> dict[str | None, str]:
        products = {order.load: order.part for order in self._plant.shift.loads}
        for piece in self._plant.pieces.values():
            products.setdefault(piece.load, self.line.parts[piece.product].name)
        return products

    def _seconds(self, ticks: int | None) -> Fraction | None:
        return None if ticks is None else self._plant.program.travel.seconds(ticks)

    @property
    def record(self) -> pd.DataFrame:
        return data_frame(record_rows(self), RECORD_COLUMNS)

    @cached_property
    def figures(self) -> PlanFigures:
        plant = self._plant
        span = Fraction(max(1, plant.program.travel.ticks(self.makespan)))
        leads: dict[str, list[Fraction]] = defaultdict(list)
        for load in self.loads:
            if load.start is not None and load.end is not None:
                leads[load.part].append(load.end - load.start)
        return PlanFigures(
            parts_per_hour=len(plant.finished) * 3600 / (self.makespan or Fraction(1)),
            lead_time={part: sum(times, Fraction(0)) / len(times) for part, times in leads.items()},
            work_in_process=sum(chain(*leads.values()), Fraction(0)) / (self.makespan or Fraction(1)),
            hoists=hoist_uses(plant, span),
            utilisation=utilisation(plant, span),
            shuttles=shuttle_uses(plant, span),
            carriers_in_use=plant.carriers.most,
        )

    @cached_property
    def _trace(self) -> Trace:
        return Trace(self._plant)

    def _last_move_columns(self) -> dict[str, list[object]]:
        """`soaked` is how long a load that was already in the line had been in its station at time 0."""
        travel, slots = self._plant.program.travel, self._plant.program.slots
        soaked: list[object] = [None] * len(slots)
        for slot in {slot.move.load: slot for slot in reversed(slots)}.values():
            before_time_0 = slot.longest - travel.wet[slot.source] - slot.start
            step = slot.step if slot.move.step is None else slot.move.step
            if step and slot.soaks and before_time_0 >= 0:
                soaked[slot.index] = travel.seconds(before_time_0)
        if all(slot.move.end is None for slot in slots):
            return {"soaked": soaked}
        return {"soaked": soaked, "end": [slot.move.end for slot in slots]}

    def to_dict(self) -> dict[str, Any]:
        soaks: dict[str, list[dict[str, Any]]] = defaultdict(list)
        for row in record_rows(self):
            soaks[row["load"]].append(
                {key: row[key] for key in RECORD_COLUMNS if key not in ("load", "part", "load_passed")}
            )
        fields = {
            "valid": self.valid,
            "violations": [vars(found) for found in self.violations],
            "makespan": self.makespan,
            "max_lateness": self.max_lateness,
            "loads": [vars(load) | {"soaks": soaks[load.load]} for load in self.loads],
            **asdict(self.figures),
            "slack": [vars(row) for row in slack_of(self._plant)],
        }
        return dict(json_ready(fields))

    def _repr_html_(self) -> str:
        header = ("load", "part", "start (s)", "end (s)", "due (s)", "late (s)", "passed")
        caption = "Valid" if self.valid else f"Not valid: {self.violations[0].message}"
        return html_table(caption, header, [vars(load).values() for load in self.loads])


def audit(
    line: Line, plan: Plan, shift: Shift, tolerance: Fraction, max_hold: Fraction = Fraction(0)
) -> Audit:
    setup = PlanSetup(line, in_the_names_of(line, plan), Allowances(tolerance, max_hold), shift)
    plant = setup.run("trace")
    return Audit(line, plant.inspector.log.violations(), setup, plant, setup.plan)


def _lateness(end: Fraction | None, due: Fraction | None) -> Fraction:
    if end is None or due is None:
        return Fraction(0)
    return max(Fraction(0), end - due)


def trace_and_outages(replay: Audit) -> tuple[Trace, Sequence[Outage]]:
    """What a picture of the plan shows."""
    return replay._trace, replay._plant.shift.outages


def record_rows(replay: Audit) -> list[dict[str, Any]]:
    """Load by load. `by` is how far a soak is outside its window, negative if too short."""
    turn = {load.load: index for index, load in enumerate(replay.loads)}
    passed = {load.load: load.passed for load in replay.loads}
    rows = []
    for soak in sorted(replay._trace.soaks(), key=lambda soak: turn[soak["load"]]):
        row = soak | {"passed": soak["ok"], "by": _outside_by(soak), "load_passed": passed[soak["load"]]}
        rows.append({column: row[column] for column in RECORD_COLUMNS})
    return rows


def _outside_by(soak: dict[str, Any]) -> float | None:
    if soak["ok"]:
        return None
    return float(soak["above_min"] if soak["above_min"] < 0 else -soak["below_max"])


class LoadingRow(NamedTuple):
    """When to have a load ready and where, and when it is done. Times in words are those of the clock."""

    ready: str | None
    start: Fraction | None
    load: str
    part: str
    station: str
    done: str | None
    due: str | None
    late: Fraction | None


def loading_list(replay: Audit) -> list[LoadingRow]:
    """For the operator, in the order of the first moves."""
    starts_at = {
        carry.slot.move.load: carry.slot.move.source for carry in replay._trace.carries if not carry.step
    }

    def clock(time: Fraction | None) -> str | None:
        return None if time is None else clock_text(time, replay.plan.clock)

    return [
        LoadingRow(
            ready=clock(load.start),
            start=load.start,
            load=load.load,
            part=load.part,
            station=starts_at[load.load],
            done=clock(load.end),
            due=clock(load.due),
            late=load.late or None,
        )
        for load in sorted(replay.loads, key=lambda load: load.start or 0)
        if load.load in starts_at
    ]
