"""A schedule or a plan from a table of moves."""

from fractions import Fraction

from hoistsim.files.sheets.cells.grid import Sheet
from hoistsim.files.sheets.headings.heading import heading_of
from hoistsim.files.sheets.moves.clock import times_of
from hoistsim.files.sheets.tables.finding import find_table, headings_seen
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.text import check_format
from hoistsim.model import limits
from hoistsim.model.errors import InputError, located
from hoistsim.model.orders import Order
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Move, Plan, Schedule, wrapped_note

_REQUIRED = ("start", "part", "from", "to")


def schedule_from_sheets(sheets: list[Sheet], reading: Reading) -> Schedule | Plan:
    reading.sheets = sheets
    tables = [
        table
        for sheet in sheets
        if (table := find_table(sheet, reading, lambda roles: len(roles & {*_REQUIRED, "time"}) > 2))
    ]
    if not tables:
        raise InputError(
            f"{sheets[0].file}: has no header row for moves; {headings_seen(sheets[0])}. "
            "Use columns start, part, "
            "from, to, and cycle_time for a schedule or load for a plan"
        )
    if len(tables) > 1:
        raise InputError(
            f"{tables[0].sheet.place} and {tables[1].sheet.place} could both be the schedule; keep one"
        )
    table = tables[0]
    if not table.all_of("start"):
        for column in table.all_of("time")[:1]:
            table.recast(column, role="start")
    start, part, source, target = columns = [table.column(role) for role in _REQUIRED]
    for role, found in zip(_REQUIRED, columns, strict=True):
        if found is None:
            reading.problems.add(
                f"{table.sheet.place}, row {table.header}", f"there is no {role!r} column; add it"
            )
    hoist, step, hold, version = (table.column(role) for role in ("hoist", "step", "hold", "format"))
    cycle_cells, load = _cycle_cells(table), table.column("load")
    is_plan = load is not None and not cycle_cells
    with located(table.sheet.place):
        limits.check_limit(len(table.rows), limits.PLANNED_MOVES if is_plan else limits.MOVES, "moves")
    rows = []
    for row in table.rows:
        if (
            sum(bool(table.cell(row, c).text and not table.cell(row, c).runs_on) for c in columns) <= 1
            and not table.cell(row, start).text[:1].isdecimal()
        ):
            table.note(f"row {row} holds no move and is skipped")
        else:
            rows.append(row)
    table.check_widths(rows)
    end, soaked = (table.column(role) if is_plan else None for role in ("end", "soaked"))
    places = [(row, column) for row in rows for column in (start, end) if column]
    times, clock = times_of(table, places, table.column("date")) if is_plan else ({}, None)
    cycle_time, moves, in_line = None if is_plan else _cycle_time(table, cycle_cells), [], []
    for row in rows:
        if not table.is_blank(row, version):
            table.read(row, version, lambda cell: check_format(table.number(cell, "format")))
        time = (
            times.get((row, start))
            if start and is_plan and not table.is_blank(row, start)
            else table.seconds(row, start, "start", blanks=())
        )
        names = [
            table.name(row, column, role)
            for role, column in (("part", part), ("from", source), ("to", target))
        ]
        rest = (
            table.whole(row, hoist, "hoist") or 1,
            table.whole(row, step, "step", 0),
            table.seconds(row, hold, "hold") or 0,
        )
        name = table.name(row, load, "load") if is_plan else None
        if start and time is not None and None not in names and (name or not is_plan):
            with table.at(row, end or start):
                product, leaves, reaches = map(str, names)
                ended = times.get((row, end)) if end else None
                moves.append(Move(time, product, leaves, reaches, *rest, load=name, end=ended))
                if (before := table.seconds(row, soaked, "soaked")) is not None:
                    in_line.append(
                        Order(
                            moves[-1].part,
                            name,
                            at=moves[-1].source,
                            soaked=before,
                            step=moves[-1].step,
                            place=table.place(row, start),
                        )
                    )
    reading.problems.raise_any()
    with located(table.sheet.place):
        if is_plan:
            if not moves:
                raise InputError("it lists no move")
            known = {order.load: order for order in in_line}
            others = {
                move.load: Order(move.part, move.load) for move in reversed(moves) if move.load not in known
            }
            return Plan(moves, [*in_line, *reversed(others.values())] if in_line else (), clock)
        for text in wrapped_note(cycle_time or 0, moves):
            table.note(text)
        return Schedule(cycle_time or 0, moves)


def _cycle_cells(table: Table) -> list[tuple[int, Column]]:
    """Those of its column, or a labelled one above the header."""
    columns = table.all_of("cycle_time")
    # A plain "cycle" column beside "cycle_time" counts cycles.
    columns = [column for column in columns if "time" in column.heading.text.casefold()] or columns
    cells = [(row, column) for column in columns for row in table.rows]
    for row, above in table.sheet.rows.items():
        if row < table.header:
            labels = [(number, heading_of(cell.text)) for number, cell in enumerate(above)]
            cells += [
                (row, Column(number + 1, heading))
                for number, heading in labels
                if heading.role == "cycle_time"
            ]
    return [(row, column) for row, column in cells if not table.is_blank(row, column)]


def _cycle_time(table: Table, cells: list[tuple[int, Column]]) -> Fraction | None:
    if not cells:
        table.reading.problems.add(
            f"{table.sheet.place}, row {table.header}",
            "there is no cycle_time; add it as a column, or for a plan, a load column",
        )
    found = None
    for row, column in cells:
        time = table.seconds(row, column, "cycle_time")
        if time is not None and found not in (None, time):
            table.problem(
                row,
                column,
                f"cycle_time is {plain(time, 9)} here but {plain(found or 0, 9)} before; keep one",
            )
        found = time if found is None else found
    return found
