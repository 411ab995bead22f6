"""What every replay gives: its violations, and tables of what happened."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar

from hoistsim.model.display import data_frame
from hoistsim.model.line import Line
from hoistsim.simulation.figures import Slack, slack_of
from hoistsim.simulation.plant import Plant
from hoistsim.simulation.trace import EVENT_COLUMNS, OCCUPANCY_COLUMNS, SOAK_COLUMNS, Trace
from hoistsim.simulation.violations import Violation

if TYPE_CHECKING:
    import pandas as pd

TOLERANCE = Fraction(1, 1_000_000)
_MOVE_COLUMNS = (
    "start",
    "pick_up",
    "set_down",
    "hoist",
    "part",
    "from",
    "to",
    "step",
    "soak",
    "min",
    "max",
    "hold",
)


@dataclass(frozen=True, eq=False)
class Verdict:
    line: Line = field(repr=False)
    violations: tuple[Violation, ...]
    _plant: Plant = field(repr=False)
    # Columns that a plan's tables have in front of a schedule's.
    _first_columns: ClassVar[tuple[str, ...]] = ()

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def events(self) -> pd.DataFrame:
        return data_frame(self._trace.events(), self._first_columns + EVENT_COLUMNS)

    @property
    def soaks(self) -> pd.DataFrame:
        return data_frame(self._trace.soaks(), self._first_columns + SOAK_COLUMNS)

    @property
    def occupancy(self) -> pd.DataFrame:
        return data_frame(self._trace.occupancy(), self._first_columns + OCCUPANCY_COLUMNS)

    @property
    def slack(self) -> pd.DataFrame:
        rows = [vars(row) for row in slack_of(self._plant)]
        return data_frame(rows, [column.name for column in fields(Slack)])

    @property
    def moves(self) -> pd.DataFrame:
        return data_frame(move_table(self), move_columns(self))

    @property
    def hoist_paths(self) -> pd.DataFrame:
        """The corners of each hoist's path along its rail; it moves in a straight line between them."""
        rows = [
            {"hoist": number, "time": time, "position": position}
            for number, path in enumerate(self._trace.paths, 1)
            for time, position in zip(*path, strict=True)
        ]
        return data_frame(rows, ("hoist", "time", "position"))

    @property
    def _trace(self) -> Trace:
        return Trace(self._plant)


def move_columns(replay: Verdict) -> tuple[str, ...]:
    if replay._plant.program.period:
        return (*_MOVE_COLUMNS, "cycle_time")
    is_log = any(slot.move.end is not None for slot in replay._plant.program.slots)
    return ("load", *_MOVE_COLUMNS, "soaked", *(["end"] if is_log else []))


def move_table(replay: Verdict) -> list[dict[str, Any]]:
    """For whoever programs the hoist.

    `pick_up` is when the part is clear of the tank; `soak` is the one that ends. `soaked` is how much of
    it lay before time 0, for a load that was already in the line.
    """
    program, rows = replay._plant.program, []
    seconds, begun = program.travel.seconds, set[str | None]()
    for slot in program.slots:
        move, (low, high), run = slot.move, slot.window, slot.as_run
        times = move.start, seconds(slot.start + run.lifted), seconds(slot.start + run.duration)
        step = slot.step if move.step is None and slot.step in slot.runs else move.step
        soak = (seconds(slot.longest), seconds(low), None if high is None else seconds(high))
        cells = (*times, move.hoist, move.part, move.source, move.target, step)
        row = dict(
            zip(
                _MOVE_COLUMNS,
                (*cells, *(soak if slot.soaks else (None,) * 3), move.hold or None),
                strict=True,
            )
        )
        stay = slot.longest - program.travel.wet[slot.source]
        was_in_line = step and move.load not in begun and stay >= slot.start
        begun.add(move.load)
        row |= {
            "load": move.load,
            "end": move.end,
            "soaked": seconds(stay) - move.start if was_in_line else None,
        }
        rows.append(row | {"cycle_time": seconds(program.period)})
    return rows
