"""Timetables of loaded moves: a schedule repeats, and a plan runs once."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from hoistsim.model import limits
from hoistsim.model.clock import Clock, Start, clock_from
from hoistsim.model.display import html_table, json_ready
from hoistsim.model.errors import InputError
from hoistsim.model.options import option
from hoistsim.model.orders import Order
from hoistsim.model.quantities import Number, json_number, plain, to_name, to_positive, to_seconds, to_whole
from hoistsim.model.records import optional, set_fields

FORMAT = 1
# In a log, a product or a station that the line must supply: where a load first came from, or last went to.
UNNAMED = "?"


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


@dataclass(frozen=True)
class Stamps:
    """What marks a plan as a log of what happened.

    `resolution` is the step of its times in seconds; if None, the times themselves show it. A log that does
    not say which hoist made each move has no `names_hoists`.
    """

    resolution: Fraction | None = None
    names_hoists: bool = True


@dataclass(frozen=True, init=False)
class Plan:
    """A finite timetable, kept in order of start.

    `orders` are those that it was made for, as far as it knows them; they say which loads are in the line
    at time 0. `clock` is the time of day at time 0, with its date if that is known, in `timezone`. It was
    made for the `staffed` hours, and its moves before `kept_until` come from an earlier plan. A log has
    `stamps`.
    """

    moves: tuple[Move, ...]
    orders: tuple[Order, ...]
    clock: str | None
    timezone: str | None
    staffed: tuple[str, ...]
    kept_until: Fraction | None
    stamps: Stamps | None

    def __init__(
        self,
        moves: Iterable[Move],
        orders: Iterable[Order] = (),
        clock: Clock | str | None = None,
        *,
        timezone: str | None = None,
        staffed: Iterable[str] = (),
        kept_until: Number | None = None,
        stamps: Stamps | None = None,
    ) -> None:
        listed = list(moves)
        limits.check_limit(len(listed), limits.PLANNED_MOVES, "moves in a plan")
        for index, move in enumerate(listed):
            if move.load is None:
                raise InputError(f"moves[{index}]: 'load' is missing; name it, or give a cycle_time")
        set_fields(
            self,
            moves=tuple(sorted(listed, key=lambda move: move.start)),
            orders=tuple(orders),
            clock=None if clock is None else str(clock),
            timezone=clock.timezone if isinstance(clock, Clock) else timezone,
            staffed=tuple(staffed),
            kept_until=optional(to_seconds, kept_until, "kept_until"),
            stamps=stamps,
        )

    def to_dict(self) -> dict[str, Any]:
        known = {
            "start": self.clock,
            "timezone": self.timezone,
            "staffed": self.staffed,
            "kept_until": self.kept_until,
            "stamps": self.stamps and vars(self.stamps),
            "orders": [order.to_dict() for order in self.orders],
        }
        further = {key: json_ready(value) for key, value in known.items() if value}
        return {"format": FORMAT, "moves": [move.to_dict() for move in self.moves], **further}

    def _repr_html_(self) -> str:
        rows = [(m.start, m.hoist, m.load, m.part, m.source, m.target) for m in self.moves]
        return html_table("Plan", ("start (s)", "hoist", "load", "part", "from", "to"), rows)


def clock_of(plan: Plan | None, start: Start | None = None, timezone: str | None = None) -> Clock | None:
    """The plan's own, or else the one that is given. Two that differ are refused."""
    own = None if plan is None else clock_from(plan.clock, plan.timezone or timezone)
    given = clock_from(start, timezone or (own.timezone if own else None))
    if own is None or given is None:
        return own or given
    are_dated = own.has_date and given.has_date
    if own.seconds_to(given.zero) if are_dated else own.zero.time() != given.zero.time():
        raise InputError(
            f"{option('start')} is {given}, but this plan's times count from {own}; leave it out"
        )
    return own if own.has_date else given


def plan_with(plan: Plan, **fields: Any) -> Plan:
    """As `dataclasses.replace`, also for the result of a search, of which it keeps only the plan."""
    return Plan(**{key: getattr(plan, key) for key in Plan.__dataclass_fields__} | fields)
