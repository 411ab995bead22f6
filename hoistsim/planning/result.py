"""What `solve` and `plan` return."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from hoistsim.model.display import html_table, json_ready
from hoistsim.model.orders import Order
from hoistsim.model.records import set_fields
from hoistsim.model.schedule import FORMAT, Move, Plan, Schedule
from hoistsim.simulation.audit import LoadRecord
from hoistsim.simulation.faults.violations import Violation

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Link:
    """One term of the circuit that sets the cycle time.

    A maximum soak, and the move into it, count as negative.
    """

    kind: str
    what: str
    seconds: Fraction
    station: str | None = None
    hoist: int | None = None


@dataclass(frozen=True)
class Progress:
    """The state of a running solve, in seconds."""

    stage: Literal["compiling", "searching"]
    cycle_time: Fraction | None = None
    lower_bound: Fraction | None = None
    parts_per_cycle: int | None = None
    # Makes the best schedule so far, which has not been replayed yet.
    schedule: Callable[[], Any] | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class TreeNode:
    """A node of the tank-by-tank search. The two bounds are the thesis's L and U."""

    level: int
    sequence: tuple[int, ...]
    tanks: tuple[str, ...]
    first_bound: Fraction | None
    upper_bound: Fraction | None
    cycle_time: Fraction | None
    fate: str
    children: tuple["TreeNode", ...]


@dataclass(frozen=True)
class SizeTried:
    """One number of parts per cycle. No such cycle has a time per part below `time_per_part_bound`.

    A size that cannot beat the best is left there, so it may have no schedule and the status "unknown".
    """

    parts_per_cycle: int
    time_per_part: Fraction | None
    status: Status
    time_per_part_bound: Fraction | None


@dataclass(frozen=True)
class Result:
    """`lower_bound` holds for every cycle of `parts_per_cycle` parts, and is None if there is no such
    cycle. `time_per_part_bound` holds for cycles of every size.
    """

    status: Status
    schedule: Schedule | None = field(repr=False)
    lower_bound: Fraction | None
    parts_per_cycle: int
    method: str
    runtime: float
    critical_circuit: tuple[Link, ...] = field(default=(), repr=False)
    # What stopped the search, which steps conflict, or which cautious rule may have cost time.
    notes: tuple[str, ...] = ()
    interrupted: bool = False
    time_per_part_bound: Fraction | None = None
    sizes: tuple[SizeTried, ...] = field(default=(), repr=False)
    # One sentence on what sets the pace.
    bottleneck: str | None = None
    # The status and the bounds hold for schedules that keep this many seconds to spare.
    margin: Fraction = Fraction(0)

    @property
    def cycle_time(self) -> Fraction | None:
        return None if self.schedule is None else self.schedule.cycle_time

    @property
    def time_per_part(self) -> Fraction | None:
        return None if self.schedule is None else self.schedule.cycle_time / self.parts_per_cycle

    @property
    def gap(self) -> Fraction | None:
        """The most that a better schedule could save, as a share of the cycle time."""
        if self.schedule is None or self.lower_bound is None:
            return None
        return 1 - self.lower_bound / self.schedule.cycle_time

    def to_dict(self) -> dict[str, Any]:
        """A schedule file with further fields."""
        fields = {
            "format": FORMAT,
            "status": self.status,
            "cycle_time": self.cycle_time,
            "cycle_time_exact": None if self.cycle_time is None else str(self.cycle_time),
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "parts_per_cycle": self.parts_per_cycle,
            "time_per_part": self.time_per_part,
            "time_per_part_bound": self.time_per_part_bound,
            "sizes": [vars(size) for size in self.sizes],
            "bottleneck": self.bottleneck,
            "margin": self.margin,
            "method": self.method,
            "notes": self.notes,
            "critical_circuit": [vars(link) for link in self.critical_circuit],
            "moves": [] if self.schedule is None else self.schedule.to_dict()["moves"],
        }
        return dict(json_ready(fields))

    def _repr_html_(self) -> str:
        header = ("status", "cycle time (s)", "lower bound (s)", "parts per cycle", "time per part (s)")
        row = (self.status, self.cycle_time, self.lower_bound, self.parts_per_cycle, self.time_per_part)
        summary = html_table(" ".join(self.notes) or "Result", header, [row])
        return summary + (self.schedule._repr_html_() if self.schedule else "")


@dataclass(frozen=True, init=False)
class PlanResult(Plan):
    """What `plan` returns: a plan, and what is known of it.

    `lower_bound` is on the makespan of any plan that is no later than this one. A plan that is not
    `valid` harms a load that could not be saved; its status is "infeasible" or "unknown".
    """

    status: Status
    valid: bool
    makespan: Fraction | None
    lower_bound: Fraction | None
    max_lateness: Fraction | None
    lateness_bound: Fraction
    loads: tuple[LoadRecord, ...] = field(repr=False)
    violations: tuple[Violation, ...]
    runtime: float
    notes: tuple[str, ...]
    interrupted: bool
    # The status and the bounds hold for plans with this margin and order, and with the same kept moves.
    margin: Fraction
    in_order: bool

    def __init__(self, moves: Iterable[Move], orders: Iterable[Order], **known: Any) -> None:
        of_any_plan = {key: known.pop(key) for key in Plan.__dataclass_fields__ if key in known}
        super().__init__(moves, orders, **of_any_plan)
        set_fields(self, **known)

    @property
    def gap(self) -> Fraction | None:
        """The most that a better plan could save, as a share of the makespan."""
        return None if not self.makespan or self.lower_bound is None else 1 - self.lower_bound / self.makespan

    def to_dict(self) -> dict[str, Any]:
        """A plan file with further fields."""
        names = (
            "status",
            "valid",
            "makespan",
            "lower_bound",
            "gap",
            "max_lateness",
            "lateness_bound",
            "notes",
            "margin",
            "in_order",
            "kept_until",
        )
        fields = {"format": FORMAT, **{name: getattr(self, name) for name in names}}
        fields |= {
            "loads": [vars(load) for load in self.loads],
            "violations": [vars(v) for v in self.violations],
        }
        return dict(json_ready(fields)) | super().to_dict()
