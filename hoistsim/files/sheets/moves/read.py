"""A schedule or a plan from a table of moves."""

from fractions import Fraction
from typing import NamedTuple

from hoistsim.files.sheets.cells.grid import Sheet
from hoistsim.files.sheets.headings.heading import heading_of
from hoistsim.files.sheets.moves.clock import Times, times_of
from hoistsim.files.sheets.tables.finding import only_table
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.text import check_format
from hoistsim.model import limits
from hoistsim.model.errors import InputError, located
from hoistsim.model.orders import Order
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Move, Plan, Schedule, wrapped_note

_REQUIRED = ("start", "part", "from", "to")


class _MoveColumns(NamedTuple):
    """Only a plan is read for the last three."""

    start: Column | None
    part: Column | None
    source: Column | None
    target: Column | None
    hoist: Column | None
    step: Column | None
    hold: Column | None
    format: Column | None
    load: Column | None = None
    end: Column | None = None
    soaked: Column | None = None


def schedule_from_sheets(sheets: list[Sheet], reading: Reading) -> Schedule | Plan:
    """It is a plan if it names loads and gives no cycle time."""
    remedy = "Use columns start, part, from, to, and cycle_time for a schedule or load for a plan"
    table = only_table(sheets, reading, _heads_moves, rows_are="moves", it_is="the schedule", remedy=remedy)
    columns = _find_columns(table)
    cycle_cells, load = _cycle_cells(table), table.column("load")
    if load is not None and not cycle_cells:
        return _read_plan(table, columns._replace(load=load))
    return _read_schedule(table, columns, cycle_cells)


def _heads_moves(roles: set[str]) -> bool:
    """Three are enough, so that a missing column can be named."""
    return len(roles & {*_REQUIRED, "time"}) > 2


def _find_columns(table: Table) -> _MoveColumns:
    if not table.all_of("start") and (times := table.all_of("time")):
        table.recast(times[0], role="start")
    required = {role: table.column(role) for role in _REQUIRED}
    for role, column in required.items():
        if column is None:
            _header_problem(table, f"there is no {role!r} column; add it")
    return _MoveColumns(
        start=required["start"],
        part=required["part"],
        source=required["from"],
        target=required["to"],
        hoist=table.column("hoist"),
        step=table.column("step"),
        hold=table.column("hold"),
        format=table.column("format"),
    )


def _header_problem(table: Table, text: str) -> None:
    table.reading.problems.add(f"{table.sheet.place}, row {table.header}", text)


def _rows_of_moves(table: Table, columns: _MoveColumns, limit: int) -> list[int]:
    """Those with a number for a start, or with more than one of the required cells."""
    with located(table.sheet.place):
        limits.check_limit(len(table.rows), limit, "moves")
    rows = []
    for row in table.rows:
        start = table.cell(row, columns.start)
        names = [table.cell(row, column) for column in (columns.part, columns.source, columns.target)]
        if (
            start.starts_with_digit
            or sum(bool(cell.text) and not cell.runs_on for cell in (start, *names)) > 1
        ):
            rows.append(row)
        else:
            table.note(f"row {row} holds no move and is skipped")
    table.check_widths(rows)
    return rows


def _read_schedule(table: Table, columns: _MoveColumns, cycle_cells: list[tuple[int, Column]]) -> Schedule:
    rows = _rows_of_moves(table, columns, limits.MOVES)
    cycle_time = _cycle_time(table, cycle_cells) or 0
    moves = [move for row in rows if (move := _move(table, row, columns, None))]
    table.reading.problems.raise_any()
    with located(table.sheet.place):
        for text in wrapped_note(cycle_time, moves):
            table.note(text)
        return Schedule(cycle_time, moves)


def _read_plan(table: Table, columns: _MoveColumns) -> Plan:
    rows = _rows_of_moves(table, columns, limits.PLANNED_MOVES)
    columns = columns._replace(end=table.column("end"), soaked=table.column("soaked"))
    cells = [(row, column) for row in rows for column in (columns.start, columns.end) if column]
    times, clock = times_of(table, cells, table.column("date"))
    moves, in_line = [], []
    for row in rows:
        if move := _move(table, row, columns, times):
            moves.append(move)
            if order := _load_in_line(table, row, columns, move):
                in_line.append(order)
    table.reading.problems.raise_any()
    with located(table.sheet.place):
        if not moves:
            raise InputError("it lists no move")
        return Plan(moves, _all_orders(in_line, moves), clock)


def _move(table: Table, row: int, columns: _MoveColumns, times: Times | None) -> Move | None:
    """None for a row in error. A plan has its `times` read beforehand, as they depend on each other."""
    if not table.is_blank(row, columns.format):
        table.read(row, columns.format, lambda cell: check_format(table.number(cell, "format")))
    if times is None or columns.start is None or table.is_blank(row, columns.start):
        start = table.seconds(row, columns.start, "start", blanks=())
    else:
        start = times.get((row, columns.start))
    part = table.name(row, columns.part, "part")
    source, target = table.name(row, columns.source, "from"), table.name(row, columns.target, "to")
    hoist = table.whole(row, columns.hoist, "hoist") or 1
    step = table.whole(row, columns.step, "step", least=0)
    hold = table.seconds(row, columns.hold, "hold") or 0
    load = table.name(row, columns.load, "load")
    lacks_load = columns.load is not None and load is None
    if columns.start and start is not None and part and source and target and not lacks_load:
        end = times.get((row, columns.end)) if times and columns.end else None
        with table.at(row, columns.end or columns.start):
            return Move(start, part, source, target, hoist, step, hold, load=load, end=end)
    return None


def _load_in_line(table: Table, row: int, columns: _MoveColumns, move: Move) -> Order | None:
    """A `soaked` time beside a move says that its load is in that tank at time 0."""
    soaked = table.seconds(row, columns.soaked, "soaked")
    if soaked is not None and columns.start:
        place = table.place(row, columns.start)
        with table.at(row, columns.end or columns.start):
            return Order(move.part, move.load, at=move.source, soaked=soaked, step=move.step, place=place)
    return None


def _all_orders(in_line: list[Order], moves: list[Move]) -> list[Order]:
    """A plan lists either no orders, or one for each of its loads."""
    if not in_line:
        return []
    known = {order.load for order in in_line}
    others = {move.load: Order(move.part, move.load) for move in reversed(moves) if move.load not in known}
    return [*in_line, *reversed(others.values())]


def _cycle_cells(table: Table) -> list[tuple[int, Column]]:
    """The cells with a cycle time: those of its column, or a labelled one above the header."""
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
    """The one value that all these cells must hold."""
    if not cells:
        _header_problem(table, "there is no cycle_time; add it as a column, or for a plan, a load column")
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
