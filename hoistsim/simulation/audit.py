"""The replay of a plan or a log, with a record for each load."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar

from hoistsim.model.display import clock_text, data_frame, html_table, json_ready
from hoistsim.model.line import Line
from hoistsim.model.schedule import Plan
from hoistsim.simulation.figures import HoistUse, ShuttleUse, hoist_uses, shuttle_uses, slack_of, utilisation
from hoistsim.simulation.finite import FinitePlant, Shift
from hoistsim.simulation.program import Program
from hoistsim.simulation.trace import Trace
from hoistsim.simulation.verdict import Verdict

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
        plant, seconds = self._plant, self._plant.program.travel.seconds
        starts = {carry.slot.move.load: carry.start for carry in reversed(plant.carries or ())}
        harmed = {found.load for found in self.violations if found.kind in _HARMFUL}
        due = {order.load: order.due for order in plant.shift.loads}
        parts = {order.load: order.part for order in plant.shift.loads}
        parts |= {
            p.load: self.line.parts[p.product].name for p in plant.pieces.values() if p.load not in parts
        }
        records = []
        for load, part in parts.items():
            start, end = (
                None if t is None else seconds(t) for t in (starts.get(load), plant.finished.get(load))
            )
            deadline = due.get(load)
            late = Fraction(0) if end is None or deadline is None else max(Fraction(0), end - deadline)
            records.append(LoadRecord(load or "", part, start, end, deadline, late, load not in harmed))
        return tuple(records)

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
    program = Program(line, plan, (tolerance, max_hold, *shift.times))
    plant = FinitePlant(program, shift, tolerance=tolerance, max_hold=max_hold, trace=True)
    plant.run()
    assert isinstance(program.timetable, Plan)
    return Audit(line, plant.inspector.log.violations(), plant, program.timetable)


def record_rows(replay: Audit) -> list[dict[str, Any]]:
    """Load by load. `by` is how far a soak is outside its window, negative if too short."""
    place = {load.load: (index, load.passed) for index, load in enumerate(replay.loads)}
    rows = []
    for row in sorted(replay._trace.soaks(), key=lambda row: place[row["load"]][0]):
        by = None if row["ok"] else row["above_min"] if row["above_min"] < 0 else -row["below_max"]
        row |= {"passed": row["ok"], "by": by, "load_passed": place[row["load"]][1]}
        rows.append({column: row[column] for column in RECORD_COLUMNS})
    return rows


def loading_list(replay: Audit) -> list[list[object]]:
    """For the operator, in order: when to have each load ready, as a clock and in seconds, and when it
    is done.
    """
    firsts = {
        carry.slot.move.load: carry.slot.move.source
        for carry in replay._plant.carries or ()
        if not carry.step
    }

    def clock(time: Fraction | None) -> str | None:
        return None if time is None else clock_text(time, replay.plan.clock)

    return [
        [
            clock(load.start),
            load.start,
            load.load,
            load.part,
            firsts[load.load],
            clock(load.end),
            clock(load.due),
            load.late or None,
        ]
        for load in sorted(replay.loads, key=lambda load: load.start or 0)
        if load.load in firsts
    ]
