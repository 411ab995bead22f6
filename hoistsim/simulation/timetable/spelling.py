"""Matches the names in a timetable to those of the line."""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from typing import TypeVar

from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.line import Line
from hoistsim.model.names import Names
from hoistsim.model.options import option
from hoistsim.model.quantities import plain
from hoistsim.model.records import set_fields
from hoistsim.model.schedule import Move, Plan, Schedule

_MOST_PROBLEMS = 20
T = TypeVar("T", bound=Schedule | Plan)


def in_the_names_of(line: Line, timetable: T) -> T:
    """The timetable with parts and stations spelt as the line spells them."""
    products, stations, hoists = {part.name for part in line.parts}, line.station_index, line.hoist_count
    if all(
        move.part in products and move.source in stations and move.target in stations and move.hoist <= hoists
        for move in timetable.moves
    ):
        return timetable
    speller = _Speller(line)
    moves = tuple(speller.respell(move) for move in timetable.moves)
    if speller.problems:
        raise InputError(*speller.problems.values())
    renamed = copy(timetable)
    set_fields(renamed, moves=moves)
    return renamed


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
        source = self._spelt("station", move.source, place)
        target = self._spelt("station", move.target, place)
        part = self._spelt("part", move.part, place)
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
