"""What `solve` returns."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from hoistsim.model.display import html_table, json_ready
from hoistsim.model.schedule import FORMAT, Schedule

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Link:
    """One term of the circuit that sets the cycle time.

    A maximum soak, and the move into it, count as negative.
    """

    kind: str
    what: str
    seconds: Fraction


@dataclass(frozen=True)
class Progress:
    """The state of a running solve, in seconds."""

    stage: Literal["compiling", "searching"]
    cycle_time: Fraction | None = None
    lower_bound: Fraction | None = None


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
class Result:
    """`lower_bound` holds for every cycle of `parts_per_cycle` parts, and is None if there is no such
    cycle.
    """

    status: Status
    schedule: Schedule | None = field(repr=False)
    lower_bound: Fraction | None
    parts_per_cycle: int
    method: str
    runtime: float
    critical_circuit: tuple[Link, ...] = field(default=(), repr=False)
    # Why the status is not "optimal": what stopped the search, or which steps conflict.
    notes: tuple[str, ...] = ()
    interrupted: bool = False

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
