"""Schedules, plans and orders as the keys and values of a JSON or TOML file."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from hoistsim.files.text import Note, as_list, as_table, check_format, check_keys, ignore
from hoistsim.model import limits
from hoistsim.model.clock import Clock, clock_from, has_a_date, is_time_of_day, seconds_from
from hoistsim.model.errors import InputError, located
from hoistsim.model.orders import OVERDUE, Order
from hoistsim.model.quantities import to_seconds
from hoistsim.model.records import optional
from hoistsim.model.schedule import FORMAT, Move, Plan, Schedule, Stamps, wrapped_note

_ORDER_KEYS = (
    "load",
    "count",
    "release",
    "due",
    "at",
    "soaked",
    "step",
    "pieces",
    "per_load",
    "priority",
    "soaks",
)


def timetable_from_document(document: Mapping[str, Any], file: str, note: Note) -> Schedule | Plan:
    """Without a cycle time, and with a load on its first move, it is a plan."""
    check_format(document.get("format", FORMAT))
    check_keys(document, ("moves",), None)
    entries = as_list(document["moves"], "moves")
    if (
        document.get("cycle_time") is None
        and entries
        and isinstance(entries[0], dict)
        and "load" in entries[0]
    ):
        limits.check_limit(len(entries), limits.PLANNED_MOVES, "moves in a plan")
        moves = [_move(index, entry, ("load", "end")) for index, entry in enumerate(entries)]
        return _plan(document, moves, file, note)
    if "cycle_time" not in document:
        raise InputError("'cycle_time' is missing; add it, or for a plan, name each move's 'load'")
    if document["cycle_time"] is None:
        raise InputError("cycle_time is null: the solve that wrote this file found no schedule")
    limits.check_limit(len(entries), limits.MOVES, "moves per cycle")
    moves = [_move(index, entry, ()) for index, entry in enumerate(entries)]
    for text in wrapped_note(document["cycle_time"], moves):
        note(f"{file}: {text}")
    return Schedule(document["cycle_time"], moves)


def _plan(document: Mapping[str, Any], moves: list[Move], file: str, note: Note) -> Plan:
    clock = _clock_in(document)
    orders = orders_from_document(document, file, clock, note) if "orders" in document else ()
    staffed = as_list(document.get("staffed", []), "staffed") if clock else []
    stamps = _stamps(document["stamps"]) if isinstance(document.get("stamps"), dict) else None
    return Plan(moves, orders, clock, staffed=staffed, kept_until=document.get("kept_until"), stamps=stamps)


def _clock_in(document: Mapping[str, Any]) -> Clock | None:
    """Another program's `start` may be a number that means something else."""
    start = document.get("start")
    is_ours = isinstance(start, str) and (has_a_date(start) or is_time_of_day(start))
    return clock_from(start, document.get("timezone")) if is_ours else None


def _stamps(table: Mapping[str, Any]) -> Stamps:
    resolution = optional(to_seconds, table.get("resolution"), "stamps.resolution")
    return Stamps(resolution, bool(table.get("names_hoists", True)))


def _move(index: int, entry: object, more: tuple[str, ...]) -> Move:
    with located(f"moves[{index}]"):
        table = as_table(entry, "the move")
        check_keys(table, ("start", "part", "from", "to"), None)
        further = {key: table[key] for key in ("hoist", "step", "hold", *more) if table.get(key) is not None}
        return Move(table["start"], table["part"], table["from"], table["to"], **further)


def orders_from_document(
    document: Mapping[str, Any], file: str, clock: Clock | None = None, note: Note = ignore
) -> list[Order]:
    check_format(document.get("format", FORMAT))
    check_keys(document, ("orders",), None)
    entries, orders = as_list(document["orders"], "orders"), []
    limits.check_limit(len(entries), limits.LOADS, "orders")
    for index, entry in enumerate(entries):
        with located(f"orders[{index}]"):
            table = as_table(entry, "the order")
            check_keys(table, ("part",), _ORDER_KEYS)
            given = {key: value for key, value in table.items() if value is not None or key == "part"}
            place = f"{file}: orders[{index}]"
            for key in ("release", "due"):
                if key in given:
                    given[key] = _time(given[key], key, clock, place, note)
            orders.append(Order(**given, place=place))
    return orders


def _time(value: object, key: str, clock: Clock | None, place: str, note: Note) -> Fraction:
    time = seconds_from(clock, value, key, is_an_end=key == "due")
    if time < 0 and key == "due":
        note(f"{place}: {OVERDUE}")
    return max(time, Fraction(0))
