"""Refuses the columns that were not read, if they may hold a time or a quantity that counts."""

import re
from collections.abc import Sequence
from datetime import datetime, time

from hoistsim.files.remedies import column_option, either_meaning
from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.orders.dates import fitting_orders, is_no_date, moment_in, split_date
from hoistsim.files.sheets.orders.headings import UNCLEAR_QUANTITY, UNCLEAR_TIME
from hoistsim.files.sheets.orders.quantities import Quantities
from hoistsim.files.sheets.orders.time_columns import holds_dates
from hoistsim.files.sheets.orders.values import (
    are_clock_times,
    are_numbers,
    cells_of,
    have_dates,
    whole_numbers,
)
from hoistsim.files.sheets.orders.vocabulary import concepts_of
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model.errors import InputError
from hoistsim.model.options import option
from hoistsim.model.remarks import listed


def check_leftovers(table: Table, rows: Sequence[int], quantities: Quantities) -> None:
    unused = table.unused()
    read = {column.heading.role for column in table.columns if column not in unused}
    for column in unused:
        cells = cells_of(table, column, rows)
        if column.heading.role == "machine":
            _note_machines(table, column, cells)
        if column.heading.role == "other" or not any(re.search(r"\d", cell.text) for cell in cells):
            continue
        if _may_be_a_time(table, column, rows, has_due="due" in read):
            _refuse_time(table, column, cells)
        elif not quantities.is_stated and _looks_like_a_quantity(column, cells):
            _check_quantity(table, column, read, quantities.is_large)


def _note_machines(table: Table, column: Column, cells: list[Cell]) -> None:
    if len(names := dict.fromkeys(cell.text[:40] for cell in cells)) > 1:
        table.note(
            f"warning: {column.heading.text!r} names {listed(names)}, and all are planned on this line"
        )


def _may_be_a_time(table: Table, column: Column, rows: Sequence[int], has_due: bool) -> bool:
    role, cells = column.heading.role, cells_of(table, column, rows)
    if role in (UNCLEAR_TIME, "min", "max"):
        return True
    if role == "end":
        return not has_due
    if role == "time" or (role is None and are_clock_times(cells)):
        left = [own for own in table.unused() if own.number == column.number - 1]
        return not any(holds_dates(table, own, rows) for own in left)
    if role in ("date", "received", "from", "to") or (role is None and have_dates(cells)):
        return _may_be_a_date_that_counts(table, column, rows, may_be_due=role != "received" and not has_due)
    return False


def _may_be_a_date_that_counts(table: Table, column: Column, rows: Sequence[int], may_be_due: bool) -> bool:
    """As a release, one in the past would change nothing. Without a start, no date can count."""
    if table.reading.clock is not None:
        return may_be_due or not _lies_in_the_past(table, column, rows)
    if column.heading.role != "received":
        told = f"{option('start')} and {column_option(due=column.letter)}"
        table.note(f"warning: {column.heading.text!r} is not read; if orders are due by it, give {told}")
    return False


def _lies_in_the_past(table: Table, column: Column, rows: Sequence[int]) -> bool:
    assert table.reading.clock is not None
    start = table.reading.clock.zero.replace(tzinfo=None)
    orders = fitting_orders(cells_of(table, column, rows), start.date())
    for cell in (own for own in cells_of(table, column, rows) if not is_no_date(own)):
        if (parts := split_date(cell.text)) is None:
            return False
        try:
            moments = [moment_in(parts, frozenset([order]), start.date()) for order in orders]
        except InputError:
            return False
        for moment in moments:
            exact = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
            if exact.replace(tzinfo=None) > start:
                return False
    return bool(orders)


def _refuse_time(table: Table, column: Column, cells: list[Cell]) -> None:
    meanings = either_meaning("release", "due", column.letter)
    if not (have_dates(cells) or (table.reading.clock and are_clock_times(cells))):
        meanings += f", {column_option(**{'min:STATION': column.letter})} for a soak"
    problem = "this looks like a date or a time, but it is not clear what of"
    table.problem(
        table.header, column, f"{problem}; give {meanings}, or {column_option(ignore=column.letter)}"
    )


def _looks_like_a_quantity(column: Column, cells: list[Cell]) -> bool:
    role = column.heading.role
    return role in (UNCLEAR_QUANTITY, "measure") or (
        role is None and are_numbers(cells) and not _look_like_names(cells)
    )


def _check_quantity(table: Table, column: Column, read: set[str | None], is_large: bool) -> None:
    """A row that is named as a load is one, whatever it weighs. A plain quantity may yet be pieces."""
    role, concepts = column.heading.role, concepts_of(column.heading.text)
    has_quantity = not read.isdisjoint(("count", "pieces"))
    speaks_of_loads = bool(concepts & {"loads", "load", "per", "size", "capacity"}) or (
        is_large and concepts <= {"rack", "carrier"}
    )
    says_how_many = bool(concepts & {"count", "quantity", "pieces"}) and not has_quantity
    if (role == UNCLEAR_QUANTITY and (speaks_of_loads or says_how_many)) or not (
        has_quantity or "load" in read
    ):
        _refuse_quantity(table, column)
    elif role is None and not has_quantity:
        remedy = f"if it counts loads, give {column_option(count=column.letter)}"
        table.note(f"warning: {column.heading.text!r} is not read, so each row is one load; {remedy}")


def _look_like_names(cells: list[Cell]) -> bool:
    """As 4711 and 4712 do: long, of one length, and not round."""
    numbers, lengths = whole_numbers(cells), {len(cell.text) for cell in cells}
    return len(lengths) == 1 and min(lengths) > 3 and any(number % 10 for number in numbers)


def _refuse_quantity(table: Table, column: Column) -> None:
    if column.heading.role == "measure":
        problem, remedy = (
            "this does not say how many loads it makes",
            "add a column of loads or of so much per load",
        )
    else:
        problem = "this looks like a quantity, but it is not clear what of"
        remedy = f"give {either_meaning('count', 'pieces', column.letter)}"
    ignore = column_option(ignore=column.letter)
    table.problem(table.header, column, f"{problem}; {remedy}, or give {ignore}")
