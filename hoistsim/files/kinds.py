"""Tells what kind of file one is: a line, a list of orders, or a schedule, plan or log."""

import os
from collections.abc import Callable, Mapping
from typing import NamedTuple

from hoistsim.files.load import InputFile, content_of, is_bundled_list
from hoistsim.files.sheets.cells.grid import Sheet
from hoistsim.files.sheets.lines.read import line_from_sheets
from hoistsim.files.sheets.lines.worksheets import holds_recipes
from hoistsim.files.sheets.moves import meanings as of_moves
from hoistsim.files.sheets.moves.read import schedule_from_sheets
from hoistsim.files.sheets.orders import meanings as of_orders
from hoistsim.files.sheets.orders.read import orders_from_sheets
from hoistsim.files.sheets.tables import reading as of_lines
from hoistsim.files.sheets.tables.finding import NoHeader
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.text import ignore
from hoistsim.model.errors import InputError


class Kind(NamedTuple):
    """`meanings` are those of its columns. `read` is only for trying whether sheets are of this kind."""

    name: str
    meanings: Mapping[str, str]
    read: Callable[[list[Sheet], Reading], object]


LINE = Kind("line", of_lines.MEANINGS, lambda sheets, reading: line_from_sheets(sheets, [], {}, reading))
ORDERS = Kind("orders", of_orders.MEANINGS, orders_from_sheets)
MOVES = Kind("moves", of_moves.MEANINGS, schedule_from_sheets)
# How far a reading gets.
_NO_HEADER, _REFUSED, _READ = range(3)
NewReading = Callable[[Kind], Reading]
"""Makes a quiet reading with the user's options, and refuses those that the kind does not have."""


def kind_of(source: InputFile, encoding: str | None, new_reading: NewReading, kinds: list[Kind]) -> Kind:
    """The one of these `kinds` that it reads as; or else whose header it has; or else the first."""
    if isinstance(source, str | os.PathLike) and not os.path.exists(source):
        return ORDERS if is_bundled_list(source) else kinds[0]
    content = content_of(source, encoding, ignore)
    if not isinstance(content, list):
        keys = {LINE.name: "stations", MOVES.name: "moves", ORDERS.name: "orders"}
        return next(
            (kind for kind in (LINE, MOVES, ORDERS) if kind in kinds and keys[kind.name] in content), kinds[0]
        )
    outcomes = {kind.name: _outcome(kind, content, new_reading) for kind in kinds if kind is not LINE}
    reading = _reading_or_none(LINE, new_reading) if LINE in kinds else None
    if reading and outcomes.get(ORDERS.name) != _READ and any(holds_recipes(own, reading) for own in content):
        return LINE
    best = max((kind for kind in (MOVES, ORDERS) if kind in kinds), key=lambda kind: outcomes[kind.name])
    return kinds[0] if outcomes[best.name] == _NO_HEADER else best


def _outcome(kind: Kind, sheets: list[Sheet], new_reading: NewReading) -> int:
    if (reading := _reading_or_none(kind, new_reading)) is None:
        return _NO_HEADER
    try:
        kind.read(sheets, reading)
    except NoHeader:
        return _NO_HEADER
    except InputError:
        return _REFUSED
    return _READ


def _reading_or_none(kind: Kind, new_reading: NewReading) -> Reading | None:
    try:
        return new_reading(kind)
    except InputError:
        return None
