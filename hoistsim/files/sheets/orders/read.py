"""Orders from a table."""

from fractions import Fraction

from hoistsim.files.sheets.cells.grid import Cell, Sheet
from hoistsim.files.sheets.headings.words import bare
from hoistsim.files.sheets.lines.rows import is_total
from hoistsim.files.sheets.tables.finding import find_table, headings_seen
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.sheets.tables.table import ASSUMED, Column, Table
from hoistsim.files.sheets.tables.values import is_two_part_text
from hoistsim.model.errors import InputError
from hoistsim.model.orders import Order
from hoistsim.model.remarks import listed


def orders_from_sheets(sheets: list[Sheet], reading: Reading) -> list[Order]:
    reading.sheets = sheets
    tables = [
        table
        for sheet in sheets
        if (
            table := find_table(
                sheet,
                reading,
                lambda roles: "part" in roles and not {"from", "to"} <= roles and "min" not in roles,
            )
        )
    ]
    if not tables:
        raise InputError(
            f"{sheets[0].file}: has no header row for orders; {headings_seen(sheets[0])}. "
            "Use columns such as "
            "part, load, count, release, due"
        )
    if len(tables) > 1:
        raise InputError(
            f"{tables[0].sheet.place} and {tables[1].sheet.place} could both be the orders; keep one"
        )
    (table,) = tables
    for column in table.columns:
        # Here an order or a job is the name of a load, not a step or a product.
        is_job = bare(column.heading.text).startswith("job") and len(table.all_of("part")) > 1
        if not column.heading.is_given and (is_job or bare(column.heading.text).startswith("order")):
            table.recast(column, role="other" if table.all_of("load") else "load")
    part, count, step = table.column("part"), table.column("count"), table.column("step")
    load, at = (
        table.column("load") or table.column("name") or table.column("number"),
        table.column("station", "station_number"),
    )
    times = {role: table.column(role) for role in ("release", "due", "soaked")}
    orders, rows = [], []
    for row in table.rows:
        filled = table.sheet.filled(row)
        if (
            part is None
            or is_total(table, row)
            or (
                len(filled) == 1
                and (not table.cell(row, part).text or filled[0][1].text.count(" ") > 3)
                and not table.cell(row, load).text.isalnum()
            )
        ):
            table.note(f"row {row} is taken for a remark or a total, and skipped")
            continue
        rows.append(row)
        name, station = (
            None if table.is_blank(row, column) else table.name(row, column, "the name")
            for column in (load, at)
        )
        product, number = table.name(row, part, "the product"), table.whole(row, count, "the count", least=0)
        seconds = {
            role: time for role, column in times.items() if (time := _time(table, row, column)) is not None
        }
        if station is not None and "soaked" not in seconds:
            table.note(f"row {row} does not say how long the load has soaked in {station}, so 0 s is taken")
        if number == 0:
            table.note(f"row {row} orders no load")
        elif product is not None:
            with table.at(row, at or part):
                place = f"{table.sheet.place}, row {row}"
                orders.append(
                    Order(
                        product,
                        name,
                        number or 1,
                        at=station,
                        step=table.whole(row, step, "the step", 0),
                        place=place,
                        **seconds,
                    )
                )
    table.close(rows, refuses_times=True)
    reading.problems.raise_any()
    if assumed := [repr(column.heading) for column in reading.tables[-1].columns if column.source == ASSUMED]:
        table.note(f"the times under {listed(assumed)} are taken as seconds from the start of the plan")
    return orders


def _time(table: Table, row: int, column: Column | None) -> Fraction | None:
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
