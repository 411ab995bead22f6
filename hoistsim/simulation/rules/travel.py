"""A hoist makes one move at a time, and between two it needs its empty travel."""

from dataclasses import dataclass

from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.faults.waits import Wait
from hoistsim.simulation.timetable.program import Slot
from hoistsim.simulation.timetable.records import Carry, Milestone


@dataclass(slots=True)
class HoistState:
    # The station over which it is free from `free_at`; None if it may start anywhere.
    at: int | None = None
    free_at: int = 0
    last_carry: Carry | None = None

    def reaches(self, slot: Slot) -> int:
        """When it can be over the slot's source."""
        if self.at is None:
            return self.free_at
        return self.free_at + slot.rail.empty[self.at][slot.source]

    def check_in_time(self, slot: Slot, planned: int, reached: int, inspector: Inspector) -> None:
        if self.at is not None and reached - planned > inspector.tolerance:
            inspector.late(planned, slot, reached - planned, self.at, self.free_at)

    def note_wait(self, carry: Carry, inspector: Inspector) -> None:
        if self.last_carry is not None:
            trip = self.reaches(carry.slot) - self.free_at
            inspector.note(Wait(Milestone(self.last_carry, "end"), Milestone(carry, "start"), trip, "trip"))
