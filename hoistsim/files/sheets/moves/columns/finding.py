"""Finds the one table of moves, events or stays in a file."""

from hoistsim.files.sheets.cells.grid import Sheet
from hoistsim.files.sheets.moves.columns.roles import LOAD_ROLES, MOMENT_ROLES, STATION_ROLES, role_in_a_log
from hoistsim.files.sheets.tables.finding import find_table, only_table, refuse_rivals
from hoistsim.files.sheets.tables.header_rows import Header, header_at
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.sheets.tables.table import Table

_IT_IS = "the schedule"
_REMEDY = (
    "Use columns start, part, from, to, and cycle_time for a schedule or load for a plan. "
    "A log may instead have time, event, station, load, or else load, station, in, out"
)


def table_of_moves(sheets: list[Sheet], reading: Reading) -> Table:
    """The words of logs come second, as they might also fit another worksheet beside a schedule."""
    reading.sheets = sheets
    tables = [table for sheet in sheets if (table := find_table(sheet, reading, _heads_moves))]
    if any(table.header for table in tables):
        refuse_rivals(tables, _IT_IS)
        return tables[0]
    return only_table(
        sheets, reading, _heads_a_log, rows_are="moves", it_is=_IT_IS, remedy=_REMEDY, read_header=_log_header
    )


def _heads_moves(roles: set[str]) -> bool:
    """Three are enough, so that a missing column can be named."""
    return len(roles & {"start", "time", "part", "from", "to"}) > 2


def _heads_a_log(roles: set[str]) -> bool:
    needs = ((*MOMENT_ROLES, "date"), LOAD_ROLES, (*STATION_ROLES, "from"), ("event", "to"))
    return sum(not roles.isdisjoint(one_of) for one_of in needs) > 2 or _heads_moves(roles)


def _log_header(sheet: Sheet, row: int, after: int) -> Header:
    """A row with numbers is data, although "Load" and "Out" in it look like headings."""
    header = header_at(sheet, row, after)
    if sheet.has_numbers(row):
        return header._replace(headings=[heading._replace(role=None) for heading in header.headings])
    roles = ("part" if role == "recipe" else role for role in map(role_in_a_log, header.headings))
    headings = [own._replace(role=role) for own, role in zip(header.headings, roles, strict=True)]
    return header._replace(headings=headings)
