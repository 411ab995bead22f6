"""A cyclic timetable of loaded moves."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from hoistsim.model import limits
from hoistsim.model.display import html_table
from hoistsim.model.errors import InputError
from hoistsim.model.quantities import Number, json_number, plain, to_name, to_positive, to_seconds, to_whole
from hoistsim.model.records import set_fields

FORMAT = 1


@dataclass(frozen=True, init=False)
class Move:
    """One loaded move. `source` and `target` are a file's `from` and `to`."""

    start: Fraction
    part: str
    source: str
    target: str
    hoist: int
    step: int | None
    hold: Fraction

    def __init__(
        self,
        start: Number,
        part: str,
        source: str,
        target: str,
        hoist: int = 1,
        step: int | None = None,
        hold: Number = 0,
    ) -> None:
        set_fields(
            self,
            start=to_seconds(start, "start"),
            part=to_name(part, "part"),
            source=to_name(source, "from"),
            target=to_name(target, "to"),
            hoist=to_whole(hoist, "hoist"),
            step=None if step is None else to_whole(step, "step", least=0),
            hold=to_seconds(hold, "hold"),
        )

    def to_dict(self) -> dict[str, Any]:
        fields = {
            "start": json_number(self.start),
            "part": self.part,
            "from": self.source,
            "to": self.target,
            "hoist": self.hoist,
            "step": self.step,
            "hold": json_number(self.hold) or None,
        }
        return {key: value for key, value in fields.items() if value is not None}


@dataclass(frozen=True, init=False)
class Schedule:
    """Every loaded move of one cycle, kept in order of start."""

    cycle_time: Fraction
    moves: tuple[Move, ...]

    def __init__(self, cycle_time: Number, moves: Iterable[Move]) -> None:
        period = to_positive(to_seconds(cycle_time, "cycle_time"), "cycle_time")
        listed = list(moves)
        if not listed:
            raise InputError("moves is empty; list every loaded move of one cycle")
        limits.check_limit(len(listed), limits.MOVES, "moves per cycle")
        for index, move in enumerate(listed):
            if move.start >= period:
                raise InputError(
                    f"moves[{index}]: start is {plain(move.start)}; it must be below cycle_time "
                    f"{plain(period)}, so take whole cycles off it"
                )
        set_fields(self, cycle_time=period, moves=tuple(sorted(listed, key=lambda move: move.start)))

    def to_dict(self) -> dict[str, Any]:
        moves = [move.to_dict() for move in self.moves]
        return {"format": FORMAT, "cycle_time": json_number(self.cycle_time), "moves": moves}

    def _repr_html_(self) -> str:
        rows = [(move.start, move.hoist, move.part, move.source, move.target) for move in self.moves]
        header = ("start (s)", "hoist", "part", "from", "to")
        return html_table(f"Cycle time {plain(self.cycle_time)} s", header, rows)
