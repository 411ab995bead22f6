"""Matches the names in a timetable to those of the line."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from typing import TypeVar

from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.line import Line
from hoistsim.model.names import Names
from hoistsim.model.options import option
from hoistsim.model.orders import Order
from hoistsim.model.quantities import plain
from hoistsim.model.records import set_fields
from hoistsim.model.schedule import UNNAMED, Move, Plan, Schedule
from hoistsim.simulation.timetable.passages import moves_by_passage

_MOST_PROBLEMS = 20
T = TypeVar("T", bound=Schedule | Plan)


def in_the_names_of(line: Line, timetable: T, orders: Iterable[Order] | None = ()) -> T:
    """The timetable with parts and stations spelt as the line spells them, and each load named once.

    A log that does not name its products takes them from the `orders`. If those are None, it is only spelt.
    """
    spelt = _with_moves(timetable, _respelt(line, timetable.moves))
    if not isinstance(spelt, Plan):
        return spelt
    if orders is None and any(move.part == UNNAMED for move in spelt.moves):
        return spelt
    products = {order.load: order.part for order in orders or ()}
    return _with_moves(spelt, moves_by_passage(line, spelt, products))


def _with_moves(timetable: T, moves: Iterable[Move] | None) -> T:
    if moves is None:
        return timetable
    changed = copy(timetable)
    set_fields(changed, moves=tuple(sorted(moves, key=lambda move: move.start)))
    return changed


def _respelt(line: Line, moves: Sequence[Move]) -> list[Move] | None:
    """None if they are spelt right."""
    products, stations, hoists = {part.name for part in line.parts}, line.station_index, line.hoist_count
    if all(
        move.part in products and move.source in stations and move.target in stations and move.hoist <= hoists
        for move in moves
    ):
        return None
    speller = _Speller(line)
    spelt = [speller.respell(move) for move in moves]
    if speller.problems:
        raise InputError(*speller.problems.values())
    return spelt


class _Speller:
    def __init__(self, line: Line) -> None:
        self._hoists = line.hoist_count
        self._known: dict[str, Iterable[str]] = {
            "part": [part.name for part in line.parts],
            "station": list(line.station_index),
        }
        self._names = {kind: Names(known) for kind, known in self._known.items()}
        # One for each thing that is unknown, however many moves name it.
        self.problems: dict[str, str] = {}

    def respell(self, move: Move) -> Move:
        place = f"the move that starts at {plain(move.start)} s"
        named = ("station", move.source), ("station", move.target), ("part", move.part)
        source, target, part = (
            text if text == UNNAMED and move.load else self._spelt(kind, text, place) for kind, text in named
        )
        if move.hoist > self._hoists:
            problem = f"hoist is {move.hoist}, but the line has {self._hoists}; give {option('hoists')}"
            self.problems.setdefault("hoist", f"{place}: {problem}")
        return replace(move, part=part, source=source, target=target)

    def _spelt(self, kind: str, text: str, place: str) -> str:
        name = self._names[kind].find(text)
        if name is None and len(self.problems) < _MOST_PROBLEMS and kind + text not in self.problems:
            remedy = suggestion(text, self._known[kind])
            self.problems[kind + text] = f"{place}: unknown {kind} {shown(text)}; {remedy}"
        return name or text
