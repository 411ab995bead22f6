"""What a simulated line takes and shows. Times are seconds, and hoists count from 1."""

from fractions import Fraction
from typing import Literal, NamedTuple

from hoistsim.model.errors import InputError

EventKind = Literal["started", "ended", "stopped", "resumed"]
HoistPhase = Literal["idle", "travel", "wait", "lift", "drip", "carry", "lower", "stopped"]


class Refused(InputError):
    """The line does not take a task, and is as it was."""


class Task(NamedTuple):
    """One loaded move. It is due at `start`, or else as soon as it is given."""

    load: str
    part: str
    source: str
    target: str
    start: Fraction | None = None


class Event(NamedTuple):
    """`what` is a hoist's number or a station's name. A move that has started or ended has its `task`."""

    number: int
    time: Fraction
    kind: EventKind
    what: int | str
    task: Task | None = None


class HoistView(NamedTuple):
    """`station` is the nearest. The `task` can be withdrawn until the hoist `is_committed` to it.

    A hoist `keeps` a load that it must stay with. `waits_for` names the interlock that holds its task.
    """

    number: int
    phase: HoistPhase
    position: float
    station: str
    enabled: bool
    task: Task | None
    is_committed: bool
    keeps: str | None
    waits_for: str | None
    # Whether that interlock lets go only after another hoist's move.
    is_blocked: bool = False


class LoadView(NamedTuple):
    """`seconds` have passed since it was set down."""

    load: str
    part: str
    step: int
    seconds: Fraction


class TankView(NamedTuple):
    """Any station. The load that came first is first."""

    name: str
    enabled: bool
    loads: tuple[LoadView, ...]
