"""A schedule from a table of moves."""

from fractions import Fraction

from hoistsim.files.sheets.grid import Sheet
from hoistsim.files.sheets.headings import heading_of
from hoistsim.files.sheets.table import Column, Reading, Table, find_table
from hoistsim.files.text import check_format
from hoistsim.model import limits
from hoistsim.model.errors import InputError, located
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Move, Schedule

_REQUIRED = ("start", "part", "from", "to")


def schedule_from_sheets(sheets: list[Sheet], reading: Reading) -> Schedule:
    tables = [
        table
        for sheet in sheets
        if (table := find_table(sheet, reading, lambda roles: len(roles & {*_REQUIRED}) > 2))
    ]
    if not tables:
        raise InputError(
            f"{sheets[0].file}: has no header row for moves; use columns start, part, from, to, cycle_time"
        )
    if len(tables) > 1:
        raise InputError(
            f"{tables[0].sheet.place} and {tables[1].sheet.place} could both be the schedule; keep one"
        )
    table = tables[0]
    start, part, source, target = columns = [table.column(role) for role in _REQUIRED]
    for role, column in zip(_REQUIRED, columns, strict=True):
        if column is None:
            reading.problems.add(
                f"{table.sheet.place}, row {table.header}", f"there is no {role!r} column; add it"
            )
    hoist, step, hold, version = (table.column(role) for role in ("hoist", "step", "hold", "format"))
    with located(table.sheet.place):
        limits.check_limit(len(table.rows), limits.MOVES, "moves per cycle")
    cycle_time, moves = _cycle_time(table), []
    for row in table.rows:
        if (
            sum(bool(table.cell(row, column).text) for column in columns) <= 1
            and not table.cell(row, start).text[:1].isdecimal()
        ):
            table.note(f"row {row} holds no move and is skipped")
            continue
        if not table.is_blank(row, version):
            table.read(row, version, lambda cell: check_format(table.number(cell, "format")))
        time = table.seconds(row, start, "start", blanks=())
        names = [
            table.name(row, column, role)
            for role, column in (("part", part), ("from", source), ("to", target))
        ]
        rest = (
            table.whole(row, hoist, "hoist") or 1,
            table.whole(row, step, "step", 0),
            table.seconds(row, hold, "hold") or 0,
        )
        if start is not None and time is not None and cycle_time and time >= cycle_time:
            table.problem(
                row, start, f"start is {plain(time)}; it must be below cycle_time {plain(cycle_time)}"
            )
        if time is not None and None not in names:
            moves.append(Move(time, str(names[0]), str(names[1]), str(names[2]), *rest))
    reading.problems.raise_any()
    with located(table.sheet.place):
        return Schedule(cycle_time or 0, moves)


def _cycle_time(table: Table) -> Fraction | None:
    """From its column, where every filled cell must agree, or from a labelled cell above the header."""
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
    cells = [(row, column) for row, column in cells if not table.is_blank(row, column)]
    if not cells:
        table.reading.problems.add(
            f"{table.sheet.place}, row {table.header}", "there is no cycle_time; add it as a column"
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
