"""What is asked of a plan."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

from hoistsim.model.clock import Clock, Hours
from hoistsim.model.orders import Order
from hoistsim.model.schedule import Move, Plan
from hoistsim.model.shift import HoistOutage, Outage


@dataclass(frozen=True)
class Conditions:
    """What a plan must meet, besides the rules of the line. With `staffed` hours there is a `clock`."""

    loads: Sequence[Order]
    margin: Fraction
    outages: Sequence[Outage]
    hoist_places: Mapping[int, int]
    in_order: bool
    kept: Sequence[Move]
    now: Fraction
    clock: Clock | None
    staffed: Sequence[Hours]
    hoist_outages: Sequence[HoistOutage] = ()

    @property
    def has_priorities(self) -> bool:
        return any(load.priority is not None for load in self.loads)

    @property
    def written_hours(self) -> tuple[str, ...]:
        """The staffed hours, each as "06:00..14:00"."""
        return tuple(map(str, self.staffed))

    def kept_by(self, hoist: int) -> list[Move]:
        """The kept moves of the hoist with that index."""
        return [move for move in self.kept if move.hoist == hoist + 1]

    def without_priorities(self) -> Self:
        return replace(self, loads=[replace(load, priority=None) for load in self.loads])

    def plan_of(self, moves: Iterable[Move]) -> Plan:
        """A plan that brings along what a replay must know to judge these moves."""
        kept_until = self.now if self.kept else None
        return Plan(moves, self.loads, self.clock, staffed=self.written_hours, kept_until=kept_until)
