"""Schedules, plans and orders as the keys and values of a JSON or TOML file."""

from collections.abc import Mapping
from typing import Any

from hoistsim.files.text import Note, as_list, as_table, check_format, check_keys
from hoistsim.model import limits
from hoistsim.model.errors import InputError, located
from hoistsim.model.orders import Order
from hoistsim.model.schedule import FORMAT, Move, Plan, Schedule, wrapped_note

_ORDER_KEYS = ("load", "count", "release", "due", "at", "soaked", "step")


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
        return Plan(moves, orders_from_document(document, file) if "orders" in document else ())
    if "cycle_time" not in document:
        raise InputError("'cycle_time' is missing; add it, or for a plan, name each move's 'load'")
    if document["cycle_time"] is None:
        raise InputError("cycle_time is null: the solve that wrote this file found no schedule")
    limits.check_limit(len(entries), limits.MOVES, "moves per cycle")
    moves = [_move(index, entry, ()) for index, entry in enumerate(entries)]
    for text in wrapped_note(document["cycle_time"], moves):
        note(f"{file}: {text}")
    return Schedule(document["cycle_time"], moves)


def _move(index: int, entry: object, more: tuple[str, ...]) -> Move:
    with located(f"moves[{index}]"):
        table = as_table(entry, "the move")
        check_keys(table, ("start", "part", "from", "to"), None)
        optional = {key: table[key] for key in ("hoist", "step", "hold", *more) if table.get(key) is not None}
        return Move(table["start"], table["part"], table["from"], table["to"], **optional)


def orders_from_document(document: Mapping[str, Any], file: str) -> list[Order]:
    check_format(document.get("format", FORMAT))
    check_keys(document, ("orders",), None)
    entries, orders = as_list(document["orders"], "orders"), []
    limits.check_limit(len(entries), limits.LOADS, "orders")
    for index, entry in enumerate(entries):
        with located(f"orders[{index}]"):
            table = as_table(entry, "the order")
            check_keys(table, ("part",), _ORDER_KEYS)
            given = {key: value for key, value in table.items() if value is not None or key == "part"}
            orders.append(Order(**given, place=f"{file}: orders[{index}]"))
    return orders
