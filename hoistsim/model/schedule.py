"""Timetables of loaded moves: a schedule repeats, and a plan runs once."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from hoistsim.model import limits
from hoistsim.model.display import html_table, json_ready
from hoistsim.model.errors import InputError
from hoistsim.model.orders import Order
from hoistsim.model.quantities import Number, json_number, plain, to_name, to_positive, to_seconds, to_whole
from hoistsim.model.records import optional, set_fields

FORMAT = 1


@dataclass(frozen=True, init=False)
class Move:
    """One loaded move. `source` and `target` are a file's `from` and `to`.

    In a plan it names its `load`, and may have a measured `end`.
    """

    start: Fraction
    part: str
    source: str
    target: str
    hoist: int
    step: int | None
    hold: Fraction
    load: str | None
    end: Fraction | None

    def __init__(
        self,
        start: Number,
        part: str,
        source: str,
        target: str,
        hoist: int = 1,
        step: int | None = None,
        hold: Number = 0,
        *,
        load: str | None = None,
        end: Number | None = None,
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
            load=optional(to_name, load, "load"),
            end=optional(to_seconds, end, "end"),
        )
        if self.end is not None and self.end < self.start:
            raise InputError(
                f"end is {plain(self.end)}, before the start at {plain(self.start)}; correct one"
            )

    def to_dict(self) -> dict[str, Any]:
        fields = {
            "start": json_number(self.start),
            "end": None if self.end is None else json_number(self.end),
            "load": self.load,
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
    """Every loaded move of one cycle, kept in order of start. A start past the cycle time is wrapped."""

    cycle_time: Fraction
    moves: tuple[Move, ...]

    def __init__(self, cycle_time: Number, moves: Iterable[Move]) -> None:
        period = to_positive(to_seconds(cycle_time, "cycle_time"), "cycle_time")
        listed = list(moves)
        if not listed:
            raise InputError("moves is empty; list every loaded move of one cycle")
        limits.check_limit(len(listed), limits.MOVES, "moves per cycle")
        listed = [
            move if move.start < period else replace(move, start=move.start % period) for move in listed
        ]
        set_fields(self, cycle_time=period, moves=tuple(sorted(listed, key=lambda move: move.start)))

    def to_dict(self) -> dict[str, Any]:
        moves = [move.to_dict() for move in self.moves]
        return {"format": FORMAT, "cycle_time": json_number(self.cycle_time), "moves": moves}

    def _repr_html_(self) -> str:
        rows = [(move.start, move.hoist, move.part, move.source, move.target) for move in self.moves]
        header = ("start (s)", "hoist", "part", "from", "to")
        return html_table(f"Cycle time {plain(self.cycle_time)} s", header, rows)


def wrapped_note(cycle_time: Number, moves: Iterable[Move]) -> list[str]:
    period = to_seconds(cycle_time, "cycle_time")
    late = [move for move in moves if 0 < period <= move.start]
    return [
        f"{len(late)} start{'s are' if late[1:] else ' is'} not below the cycle time, "
        "so whole cycles are taken off: "
        f"{plain(move.start)} s is read as {plain(move.start % period)} s"
        for move in late[:1]
    ]


@dataclass(frozen=True, init=False)
class Plan:
    """A finite timetable, kept in order of start.

    `orders` are those that it was made for, as far as it knows them; they say which loads are in the line
    at time 0. `clock` is the time of day at time 0, if it was read from one.
    """

    moves: tuple[Move, ...]
    orders: tuple[Order, ...]
    clock: str | None

    def __init__(self, moves: Iterable[Move], orders: Iterable[Order] = (), clock: str | None = None) -> None:
        listed = list(moves)
        limits.check_limit(len(listed), limits.PLANNED_MOVES, "moves in a plan")
        for index, move in enumerate(listed):
            if move.load is None:
                raise InputError(f"moves[{index}]: 'load' is missing; name it, or give a cycle_time")
        ordered = tuple(sorted(listed, key=lambda move: move.start))
        set_fields(self, moves=ordered, orders=tuple(orders), clock=clock)

    def to_dict(self) -> dict[str, Any]:
        orders = [
            {
                key: value
                for key, value in vars(order).items()
                if key not in ("place", "count") and (value or (key == "due" and value == 0))
            }
            for order in self.orders
        ]
        moves = [move.to_dict() for move in self.moves]
        return {"format": FORMAT, "moves": moves} | ({"orders": json_ready(orders)} if orders else {})

    def _repr_html_(self) -> str:
        rows = [(m.start, m.hoist, m.load, m.part, m.source, m.target) for m in self.moves]
        return html_table("Plan", ("start (s)", "hoist", "load", "part", "from", "to"), rows)
