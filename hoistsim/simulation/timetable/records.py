"""The parts in the line, and the moves as they were made. Times are ticks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from hoistsim.model.travel import Run
from hoistsim.simulation.timetable.program import Slot, SoakWindow

# A move starts, has the part clear of its source, sets off, starts to lower, and ends.
Phase = Literal["start", "lifted", "leaves", "arrives", "end"]


@dataclass(slots=True, eq=False)
class Carry:
    """A slot as it was made once, with the part `serial`, which leaves `step` of its route."""

    slot: Slot
    run: Run
    serial: int
    product: int
    step: int
    cycle: int
    planned: int
    start: int
    end: int
    # When the soak that it ends began, if it ends one.
    soaked_from: int | None = None
    # Since when the hoist has stood over the part, under `keep_hoist`.
    stood_from: int | None = None
    # Whether it takes the part off the line.
    is_last: bool = False

    @property
    def due(self) -> int:
        """When the timetable has it end."""
        return self.planned + self.run.duration


class Milestone(NamedTuple):
    """An instant within a move."""

    carry: Carry
    phase: Phase

    @property
    def time(self) -> int:
        return self.carry.start + time_into(self.carry.run, self.phase)


def time_into(run: Run, phase: Phase) -> int:
    match phase:
        case "start":
            return 0
        case "lifted":
            return run.lifted
        case "leaves":
            return run.leaves
        case "arrives":
            return run.arrives
    return run.duration


@dataclass(slots=True, eq=False)
class Piece:
    """One physical part. In a plan it is the `load` of that name."""

    serial: int
    product: int
    station: int
    # By step of its route.
    windows: Sequence[SoakWindow]
    load: str | None = None
    step: int = 0
    entered: int = 0
    arrived: int = 0
    # None before its first move; a load that is in the line at time 0 has only `arrived`.
    brought_by: Carry | None = None
    # False until its first move, for a load that turns up mid-route.
    has_known_soak: bool = True
    # It has left its route, and not found it again.
    astray: bool = False
    # A hoist is on its way to take it.
    claimed: bool = False
    # The stations in which its soak was outside the window.
    spoiled_in: frozenset[int] = frozenset()
