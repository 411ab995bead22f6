"""What keeps a rule when moves run late. Each rule notes this where it makes its check."""

from typing import Literal, NamedTuple

from hoistsim.simulation.timetable.records import Milestone

# An empty trip may itself overrun, and not every controller waits for a soak. The rest are interlocks.
Cause = Literal["trip", "soak", "interlock"]


class Wait(NamedTuple):
    """`later` comes at least `delay` ticks after `earlier`."""

    earlier: Milestone
    later: Milestone
    delay: int = 0
    cause: Cause = "interlock"
