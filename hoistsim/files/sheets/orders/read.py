"""Orders from a table."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from hoistsim.files.sheets.cells.grid import Sheet
from hoistsim.files.sheets.orders.columns import check_given_roles, product_column, settle_roles
from hoistsim.files.sheets.orders.header_rows import heads_orders, order_header_at
from hoistsim.files.sheets.orders.leftovers import check_leftovers
from hoistsim.files.sheets.orders.names import read_names
from hoistsim.files.sheets.orders.priorities import read_priorities
from hoistsim.files.sheets.orders.quantities import Quantities, Quantity
from hoistsim.files.sheets.orders.rows import rows_in_words, rows_of_orders
from hoistsim.files.sheets.orders.soaks import find_soak_columns, read_soaks
from hoistsim.files.sheets.orders.status import rows_to_plan
from hoistsim.files.sheets.orders.time_columns import find_time_columns
from hoistsim.files.sheets.orders.times import read_times
from hoistsim.files.sheets.tables.finding import only_table, refuse_unfit_choices
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.sheets.tables.table import ASSUMED, Column, Table
from hoistsim.model import limits
from hoistsim.model.errors import located
from hoistsim.model.line import Line
from hoistsim.model.options import option
from hoistsim.model.orders import Order
from hoistsim.model.remarks import listed

# For each key of an `Order`, its value in the rows that have one.
_Fields = dict[str, dict[int, Any]]
# Each column is looked at in every row, also where the rows are short.
_MOST_CELLS = 4 * limits.SHEET_CELLS


def orders_from_sheets(sheets: list[Sheet], reading: Reading, line: Line | None = None) -> list[Order]:
    """Finds the table, its columns and its rows. The `line` helps to tell products, and pieces from loads."""
    table = _find_table(sheets, reading)
    part = product_column(table, line)
    rows = rows_of_orders(table, part)
    table.check_widths(rows)
    settle_roles(table, rows)
    rows = rows_to_plan(table, rows)
    amounts = Quantities(table, rows, part, line)
    quantities = _quantities(table, rows, amounts)
    rows = list(quantities)
    fields = _fields(table, rows, part, quantities)
    orders = [order for row in rows if (order := _order(table, row, part, quantities[row], fields))]
    check_leftovers(table, rows, amounts)
    table.close(rows)
    reading.problems.raise_any()
    _note_durations(table)
    return orders


def _find_table(sheets: list[Sheet], reading: Reading) -> Table:
    table = only_table(
        sheets,
        reading,
        heads_orders,
        rows_are="orders",
        it_is="the orders",
        remedy="Use columns such as part, load, count, release, due",
        read_header=order_header_at,
    )
    with located(table.sheet.place):
        limits.check_limit(len(table.rows) * len(table.columns), _MOST_CELLS, "cells, empty ones included")
    refuse_unfit_choices(reading, table.sheet)
    check_given_roles(table)
    return table


def _quantities(table: Table, rows: Sequence[int], reader: Quantities) -> dict[int, Quantity]:
    """Of the rows that order something."""
    quantities = {row: reader.of(row) or Quantity() for row in rows}
    reader.close()
    if empty := [row for row, quantity in quantities.items() if not quantity.loads]:
        table.note(f"{rows_in_words(empty)} for no load, and skipped")
    return {row: quantity for row, quantity in quantities.items() if quantity.loads}


def _fields(table: Table, rows: Sequence[int], part: Column, quantities: dict[int, Quantity]) -> _Fields:
    soak_columns = find_soak_columns(table, rows)
    fields: _Fields = {
        "load": read_names(table, rows, part, {row for row in rows if quantities[row].loads > 1}),
        "priority": read_priorities(table, rows),
        "soaks": {row: read_soaks(table, row, soak_columns) for row in rows},
        **_in_the_line(table, rows),
    }
    for key in ("release", "due"):
        columns = find_time_columns(table, rows, key)
        fields[key] = read_times(table, rows, columns, key) if columns else {}
    _warn_of_early_due_times(table, fields["release"], fields["due"])
    return fields


def _in_the_line(table: Table, rows: Sequence[int]) -> _Fields:
    """Where loads are at time 0. Without that, a step is one of the shop's own operations."""
    at, soaked = table.column("station"), table.column("soaked")
    step = table.column("step") if at else None
    fields: _Fields = {
        "at": {row: table.name(row, at, "the name") for row in rows if not table.is_blank(row, at)},
        "soaked": {row: table.seconds(row, soaked, "soaked") for row in rows},
        "step": {row: table.whole(row, step, "the step", least=0) for row in rows},
    }
    if fresh := [row for row in fields["at"] if table.is_blank(row, soaked)]:
        table.note(f"{rows_in_words(fresh)} in the line without a time under 'soaked', so 0 s is taken")
    return fields


def _warn_of_early_due_times(table: Table, releases: dict[int, Fraction], dues: dict[int, Fraction]) -> None:
    """A time of day just before the start is tomorrow's, which is seldom meant."""
    if early := [row for row, due in dues.items() if due < releases.get(row, 0)]:
        table.note(f"warning: {rows_in_words(early)} due before the release; check the dates")


def _order(table: Table, row: int, part: Column, quantity: Quantity, fields: _Fields) -> Order | None:
    """None for a row in error."""
    if (product := table.name(row, part, "the product")) is None:
        return None
    own = {key: value for key, values in fields.items() if (value := values.get(row)) is not None}
    own |= {"count": quantity.loads, "pieces": quantity.pieces, "per_load": quantity.per_load}
    with table.at(row, part):
        return Order(product, place=f"{table.sheet.place}, row {row}", **own)
    return None


def _note_durations(table: Table) -> None:
    timed = [column for column in table.reading.tables[-1].columns if column.role in ("release", "due")]
    if assumed := [repr(column.heading) for column in timed if column.source == ASSUMED]:
        table.note(f"the times under {listed(assumed)} are taken as seconds from the start of the plan")
    for column in timed if table.reading.clock is None else ():
        texts = (table.sheet.cell(row, column.number).text for row in table.reading.tables[-1].rows)
        if column.source == "cells" and any(text.count(":") == 2 for text in texts):
            remedy = f"if they are times of day, give {option('start')}"
            table.note(f"the times under {column.heading!r} are taken as durations from time 0; {remedy}")
