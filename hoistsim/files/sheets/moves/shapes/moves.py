"""A plan or a log with a row for each move."""

from typing import NamedTuple

from hoistsim.files.sheets.moves.columns.layout import Layout
from hoistsim.files.sheets.moves.rows import note_skipped
from hoistsim.files.sheets.moves.shapes.entries import Entries, Entry, by_load, with_parts
from hoistsim.files.sheets.moves.words import meaning_of
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.text import check_format
from hoistsim.model.orders import Order
from hoistsim.model.schedule import UNNAMED, Move


class _PlanColumns(NamedTuple):
    """Those that hoistsim writes in a plan, and that a controller does not."""

    step: Column | None
    hold: Column | None
    soaked: Column | None
    format: Column | None


def rows_of_moves(table: Table, rows: list[int], layout: Layout) -> list[int]:
    """Without a log's other rows: messages that name no station, and trips of an empty hoist."""
    has_messages = bool(table.all_of("event", "kind"))

    def is_a_message(row: int) -> bool:
        return has_messages and table.is_blank(row, layout.source) and table.is_blank(row, layout.target)

    def is_nothing(row: int, column: Column | None) -> bool:
        return table.is_blank(row, column) or meaning_of(table.cell(row, column).text, "cells") == "empty"

    def is_an_empty_trip(row: int) -> bool:
        return layout.part is not None and is_nothing(row, layout.load) and is_nothing(row, layout.part)

    loaded = [row for row in rows if not is_an_empty_trip(row)] or rows
    kept = [row for row in loaded if not is_a_message(row)]
    note_skipped(table, rows, kept, "no move of a load")
    return kept


def moves_and_orders(table: Table, entries: Entries, layout: Layout) -> tuple[list[Move], list[Order]]:
    """The orders are those of a plan with loads that are in the line at time 0."""
    columns = _PlanColumns(_steps(table, entries), *map(table.column, ("hold", "soaked", "format")))
    rows = entries.rows
    if any(entry.part is None for entry in rows):
        rows = [entry for own in by_load(rows) for entry in with_parts(table, own, layout.part)]
    moves, in_line = [], []
    for entry in rows:
        if move := _move(table, entry, layout, columns):
            moves.append(move)
            if order := _load_in_line(table, entry.row, layout, columns.soaked, move):
                in_line.append(order)
    return moves, _all_orders(in_line, moves)


def _steps(table: Table, entries: Entries) -> Column | None:
    """A controller numbers its steps, or its rows, in its own way. Ours are 0 for each load's first move."""
    columns = table.all_of("step")
    if entries.stamps is None or any(column.heading.is_given for column in columns):
        return table.column("step")
    for column in columns:
        texts = [table.cell(entry.row, column).text for entry in entries.rows]
        counts_rows = len(set(texts)) == len(texts) and len({entry.load for entry in entries.rows}) > 1
        if "" in texts or ("0" in texts and not counts_rows):
            return table.use(column)
    return None


def _move(table: Table, entry: Entry, layout: Layout, columns: _PlanColumns) -> Move | None:
    """None for a row in error."""
    row, part = entry.row, entry.part or UNNAMED
    check_format_in(table, row, columns.format)
    source, target = table.name(row, layout.source, "from"), table.name(row, layout.target, "to")
    step = table.whole(row, columns.step, "step", least=0)
    hold = table.seconds(row, columns.hold, "hold") or 0
    if not (source and target):
        return None
    return table.read(
        row,
        layout.times[0].column,
        lambda _: Move(
            entry.time, part, source, target, entry.hoist, step, hold, load=entry.load, end=entry.end
        ),
    )


def check_format_in(table: Table, row: int, column: Column | None) -> None:
    if not table.is_blank(row, column):
        table.read(row, column, lambda cell: check_format(table.number(cell, "format")))


def _load_in_line(table: Table, row: int, layout: Layout, column: Column | None, move: Move) -> Order | None:
    """A `soaked` time beside a move says that its load is in that tank at time 0."""
    soaked = table.seconds(row, column, "soaked")
    if soaked is not None and column:
        place = table.place(row, layout.times[0].column)
        with table.at(row, column):
            return Order(move.part, move.load, at=move.source, soaked=soaked, step=move.step, place=place)
    return None


def _all_orders(in_line: list[Order], moves: list[Move]) -> list[Order]:
    """A plan lists either no orders, or one for each of its loads."""
    if not in_line:
        return []
    known = {order.load for order in in_line}
    others = {move.load: Order(move.part, move.load) for move in reversed(moves) if move.load not in known}
    return [*in_line, *reversed(others.values())]
