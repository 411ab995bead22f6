"""A plan or a log from its table."""

from hoistsim.files.sheets.moves.columns.layout import Layout, Shape, layout_of
from hoistsim.files.sheets.moves.rows import filled_rows
from hoistsim.files.sheets.moves.shapes.entries import entries_of
from hoistsim.files.sheets.moves.shapes.events import moves_of_events, rows_of_events
from hoistsim.files.sheets.moves.shapes.moves import moves_and_orders, rows_of_moves
from hoistsim.files.sheets.moves.shapes.stays import moves_of_stays
from hoistsim.files.sheets.tables.table import Table
from hoistsim.model import limits
from hoistsim.model.errors import InputError, located
from hoistsim.model.orders import Order
from hoistsim.model.schedule import Plan


def plan_in(table: Table) -> Plan:
    layout = layout_of(table)
    rows = _rows(table, layout)
    if not rows:
        raise InputError(f"{table.sheet.place}: it lists no move")
    entries = entries_of(table, rows, layout)
    orders: list[Order] = []
    if layout.shape is Shape.MOVE:
        moves, orders = moves_and_orders(table, entries, layout)
    elif layout.shape is Shape.EVENT:
        moves = moves_of_events(table, entries.rows, layout)
    else:
        moves = moves_of_stays(table, entries, layout)
    table.close(rows)
    table.reading.problems.raise_any()
    with located(table.sheet.place):
        return Plan(moves, orders, entries.times.clock, stamps=entries.stamps)


def _rows(table: Table, layout: Layout) -> list[int]:
    names = (layout.load, layout.part, layout.source, layout.target, layout.station)
    rows = filled_rows(table, layout.times[0].column, names, limits.PLANNED_MOVES)
    if layout.shape is Shape.EVENT:
        return rows_of_events(table, rows, layout)
    return rows_of_moves(table, rows, layout) if layout.shape is Shape.MOVE else rows
