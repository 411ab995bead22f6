"""A cyclic schedule from its table."""

from fractions import Fraction
from typing import NamedTuple

from hoistsim.files.sheets.headings.heading import heading_of
from hoistsim.files.sheets.moves.columns.layout import drop_derived_columns
from hoistsim.files.sheets.moves.rows import filled_rows
from hoistsim.files.sheets.moves.shapes.hoists import hoists_in
from hoistsim.files.sheets.moves.shapes.moves import check_format_in
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model import limits
from hoistsim.model.errors import located
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Move, Schedule, wrapped_note

CycleCells = list[tuple[int, Column]]
_REQUIRED = ("start", "part", "from", "to")


class _Columns(NamedTuple):
    start: Column | None
    part: Column | None
    source: Column | None
    target: Column | None
    hoist: Column | None
    step: Column | None
    hold: Column | None
    format: Column | None


def schedule_in(table: Table, cycle_cells: CycleCells) -> Schedule:
    drop_derived_columns(table)
    columns = _find_columns(table)
    rows = filled_rows(table, columns.start, (columns.part, columns.source, columns.target), limits.MOVES)
    cycle_time = _cycle_time(table, cycle_cells) or 0
    hoists = hoists_in(table, rows, columns.hoist, is_a_log=False) or {}
    moves = [move for row in rows if (move := _move(table, row, columns, hoists.get(row, 1)))]
    table.close(rows)
    table.reading.problems.raise_any()
    with located(table.sheet.place):
        for text in wrapped_note(cycle_time, moves):
            table.note(text)
        return Schedule(cycle_time, moves)


def _find_columns(table: Table) -> _Columns:
    if not table.all_of("start") and (times := table.all_of("time")):
        table.recast(times[0], role="start")
    required = {role: table.column(role) for role in _REQUIRED}
    for role, column in required.items():
        if column is None:
            _header_problem(table, f"there is no {role!r} column; add it")
    return _Columns(*required.values(), *map(table.column, ("hoist", "step", "hold", "format")))


def _header_problem(table: Table, text: str) -> None:
    table.reading.problems.add(f"{table.sheet.place}, row {table.header}", text)


def _move(table: Table, row: int, columns: _Columns, hoist: int) -> Move | None:
    """None for a row in error."""
    check_format_in(table, row, columns.format)
    start = table.seconds(row, columns.start, "start", blanks=())
    part = table.name(row, columns.part, "part")
    source, target = table.name(row, columns.source, "from"), table.name(row, columns.target, "to")
    step = table.whole(row, columns.step, "step", least=0)
    hold = table.seconds(row, columns.hold, "hold") or 0
    if columns.start and start is not None and part and source and target:
        with table.at(row, columns.start):
            return Move(start, part, source, target, hoist, step, hold)
    return None


def cycle_cells_in(table: Table) -> CycleCells:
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


def _cycle_time(table: Table, cells: CycleCells) -> Fraction | None:
    """The one value that all these cells must hold."""
    if not cells:
        _header_problem(table, "there is no cycle_time; add it as a column, or for a plan, a load column")
    found = None
    for row, column in cells:
        time = table.seconds(row, column if row < table.header else table.use(column), "cycle_time")
        if time is not None and found not in (None, time):
            table.problem(
                row,
                column,
                f"cycle_time is {plain(time, 9)} here but {plain(found or 0, 9)} before; keep one",
            )
        found = time if found is None else found
    return found
