"""Whether a table is a cyclic schedule, or else a plan or a log."""

from hoistsim.files.sheets.cells.grid import Sheet
from hoistsim.files.sheets.moves.columns.finding import table_of_moves
from hoistsim.files.sheets.moves.columns.roles import (
    LOAD_ROLES,
    MOMENT_ROLES,
    STATION_ROLES,
    role_in_a_log,
    sample_of,
)
from hoistsim.files.sheets.moves.plan import plan_in
from hoistsim.files.sheets.moves.schedule import CycleCells, cycle_cells_in, schedule_in
from hoistsim.files.sheets.moves.times.stamps import HOUR, is_on_a_clock, stamp_in
from hoistsim.files.sheets.tables.finding import refuse_unfit_choices
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.sheets.tables.table import Table
from hoistsim.model.schedule import Plan, Schedule


def schedule_from_sheets(sheets: list[Sheet], reading: Reading) -> Schedule | Plan:
    """It is a plan or a log if it names loads and gives no cycle time, or if its times are from a clock."""
    table = table_of_moves(sheets, reading)
    refuse_unfit_choices(reading, table.sheet)
    cycle_cells = cycle_cells_in(table)
    return schedule_in(table, cycle_cells) if _is_a_schedule(table, cycle_cells) else plan_in(table)


def _is_a_schedule(table: Table, cycle_cells: CycleCells) -> bool:
    if any(column.heading.is_given for _, column in cycle_cells):
        return True
    roles = {role_in_a_log(column.heading) for column in table.columns}
    if _is_on_a_clock(table) or (roles.isdisjoint(("from", "to")) and not roles.isdisjoint(STATION_ROLES)):
        return False
    # A schedule's Job is its product, and its Order is the step.
    names_loads = not roles.isdisjoint(LOAD_ROLES[:2]) or bool(table.all_of("load"))
    return not names_loads or (bool(cycle_cells) and not _only_count(table, cycle_cells))


def _is_on_a_clock(table: Table) -> bool:
    """A schedule's times have no date, and its first move is within an hour of 0:00:00."""
    for column in table.columns:
        cells = sample_of(table, column) if role_in_a_log(column.heading) in MOMENT_ROLES else []
        stamps = [stamp_in(cell) for cell in cells if is_on_a_clock(cell)]
        are_late = (own is None or own.day or (own.shows_seconds and own.time >= HOUR) for own in stamps)
        if cells and len(stamps) == len(cells) and all(are_late):
            return True
    return False


def _only_count(table: Table, cells: CycleCells) -> bool:
    """Whole numbers under a plain "Cycle" do if they change, or are too small to be the time of its moves."""
    if any(column.heading.says_time or row < table.header for row, column in cells):
        return False
    texts = {table.cell(row, column).text for row, column in cells}
    if not all(text.isdecimal() and len(text) < 10 for text in texts):
        return False
    return len(texts) > 1 or int(texts.pop()) <= len(cells)
