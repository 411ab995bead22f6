"""Orders from a table."""

from dataclasses import dataclass
from fractions import Fraction

from hoistsim.files.sheets.cells.grid import Cell, Sheet
from hoistsim.files.sheets.headings.words import bare
from hoistsim.files.sheets.tables.finding import only_table
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.sheets.tables.table import ASSUMED, Column, Table
from hoistsim.files.sheets.tables.values import is_two_part_text
from hoistsim.model.errors import InputError
from hoistsim.model.orders import Order
from hoistsim.model.remarks import listed

# A lone text with more words is a remark, not a product.
_MOST_WORDS_IN_A_NAME = 4


@dataclass(frozen=True)
class _OrderColumns:
    """`times` are by the keys of an `Order`."""

    part: Column | None
    count: Column | None
    step: Column | None
    load: Column | None
    at: Column | None
    times: dict[str, Column | None]


def orders_from_sheets(sheets: list[Sheet], reading: Reading) -> list[Order]:
    """Finds the table and its columns, and makes an order of each row that is not a remark."""
    remedy = "Use columns such as part, load, count, release, due"
    table = only_table(sheets, reading, _heads_orders, rows_are="orders", it_is="the orders", remedy=remedy)
    columns = _find_columns(table)
    orders, rows = [], []
    for row in table.rows:
        if columns.part is None or table.is_total(row) or _is_remark(table, row, columns):
            table.note(f"row {row} is taken for a remark or a total, and skipped")
            continue
        rows.append(row)
        if order := _order(table, row, columns, columns.part):
            orders.append(order)
    table.close(rows, refuses_times=True)
    reading.problems.raise_any()
    if assumed := [repr(column.heading) for column in reading.tables[-1].columns if column.source == ASSUMED]:
        table.note(f"the times under {listed(assumed)} are taken as seconds from the start of the plan")
    return orders


def _heads_orders(roles: set[str]) -> bool:
    """Moves and recipes name products too."""
    return "part" in roles and not {"from", "to"} <= roles and "min" not in roles


def _find_columns(table: Table) -> _OrderColumns:
    for column in table.columns:
        # Here an order or a job is the name of a load, not a step or a product.
        text = bare(column.heading.text)
        is_job = text.startswith("job") and len(table.all_of("part")) > 1
        if not column.heading.is_given and (is_job or text.startswith("order")):
            table.recast(column, role="other" if table.all_of("load") else "load")
    return _OrderColumns(
        part=table.column("part"),
        count=table.column("count"),
        step=table.column("step"),
        load=table.column("load") or table.column("name") or table.column("number"),
        at=table.column("station", "station_number"),
        times={role: table.column(role) for role in ("release", "due", "soaked")},
    )


def _is_remark(table: Table, row: int, columns: _OrderColumns) -> bool:
    """A text alone in its row that is neither a product nor a load's number."""
    text, *others = table.sheet.texts(row)
    is_product = bool(table.cell(row, columns.part).text) and text.count(" ") < _MOST_WORDS_IN_A_NAME
    return not (others or is_product or table.cell(row, columns.load).text.isalnum())


def _order(table: Table, row: int, columns: _OrderColumns, part: Column) -> Order | None:
    """None if the row orders nothing, or is in error."""
    load, station = _optional_name(table, row, columns.load), _optional_name(table, row, columns.at)
    product = table.name(row, part, "the product")
    count = table.whole(row, columns.count, "the count", least=0)
    times = {
        key: time for key, column in columns.times.items() if (time := _time(table, row, column)) is not None
    }
    if station is not None and "soaked" not in times:
        table.note(f"row {row} does not say how long the load has soaked in {station}, so 0 s is taken")
    if count == 0:
        table.note(f"row {row} orders no load")
    elif product is not None:
        step, place = table.whole(row, columns.step, "the step", least=0), f"{table.sheet.place}, row {row}"
        with table.at(row, columns.at or part):
            return Order(product, load, count or 1, at=station, step=step, place=place, **times)
    return None


def _optional_name(table: Table, row: int, column: Column | None) -> str | None:
    return None if table.is_blank(row, column) else table.name(row, column, "the name")


def _time(table: Table, row: int, column: Column | None) -> Fraction | None:
    """Seconds from the plan's start. What could be a date or a time of day is refused."""

    def convert(cell: Cell) -> Fraction:
        assert column is not None
        is_clock = column.heading.role != "soaked" and is_two_part_text(
            cell, table.unit(row, column, is_needed=False)
        )
        if cell.moment is not None or is_clock:
            raise InputError(
                f"{cell.text!r} could be a date or a time of day, "
                "but a plan counts from its own start; write the "
                "time from then, as seconds, '90 min' or 1:30:00"
            )
        return table.time(cell, row, column, column.heading.role or "the time")

    return None if table.is_blank(row, column) else table.read(row, column, convert)
