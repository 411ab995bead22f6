"""The role that a column of a plan or a log has, by its heading and its cells."""

from itertools import islice

from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.headings.heading import BRACKETED, Heading
from hoistsim.files.sheets.headings.words import is_time_unit
from hoistsim.files.sheets.moves.times.stamps import is_a_date_alone, is_on_a_clock
from hoistsim.files.sheets.moves.words import concepts_of, meaning_of
from hoistsim.files.sheets.tables.table import Column, Table

MOMENT_ROLES = ("start", "end", "in", "out", "time")
LOAD_ROLES = ("load", "carrier", "order")
STATION_ROLES = ("station", "station_name", "station_number", "place")
# A heading has a role if it has all of the first concepts, and beyond them only some of the second.
_ROLES = [
    ("milliseconds", "milliseconds", ""),
    ("date", "date", "event"),
    ("time", "time", "date event milliseconds"),
    ("dwell", "dwell", "time duration station"),
    ("dwell", "process time", ""),
    ("dwell", "time station", "in"),
    ("duration", "duration", "time move station in"),
    ("duration", "move time", ""),
    ("start", "start", "time date move dwell process milliseconds"),
    ("end", "end", "time date move dwell process milliseconds"),
    ("from", "from", "station position number name"),
    ("to", "to", "station position number name"),
    ("from", "start position", ""),
    ("to", "end position", ""),
    ("from", "start station", "number name"),
    ("to", "end station", "number name"),
    ("in", "in", "time date milliseconds"),
    ("out", "out", "time date milliseconds"),
    ("from", "out station", "number name"),
    ("to", "in station", "number name"),
    ("start", "from", "time date"),
    ("end", "to", "time date"),
    ("station", "station", ""),
    ("station_name", "station name", ""),
    ("station_number", "station number", ""),
    ("place", "position", "number name station"),
    ("event", "event", "kind name number hoist"),
    ("kind", "kind", "move"),
    ("kind", "in out", ""),
    ("kind", "process", ""),
    ("kind", "move", ""),
    ("recipe", "recipe", "name number"),
    *((role, role, "name number") for role in (*LOAD_ROLES, "part", "hoist")),
    ("carrier", "load carrier", "name number"),
]
_ROLE_SETS = [(role, set(needs.split()), set(f"{needs} {may}".split())) for role, needs, may in _ROLES]
# What a column that holds stamps is, if its heading also fits a station.
_AS_A_MOMENT = {"from": "start", "to": "end"}
_SAMPLE = 50


def role_in_a_log(heading: Heading) -> str | None:
    """Failing the words of logs, it is the role that it has in any sheet."""
    if heading.is_given:
        return heading.role
    concepts = concepts_of(BRACKETED.sub(" ", heading.text), "concepts")
    role = next((role for role, needs, may in _ROLE_SETS if needs <= concepts <= may), None)
    if role in LOAD_ROLES and heading.unit in ("kg", "t", "lb", "%"):
        return "other"
    if role is None and heading.role == "time":  # Some other time, such as that of an alarm.
        return None
    return role or meaning_of(heading.text, "alone") or heading.role


def name_columns(table: Table) -> None:
    """Give each column the role that it has in a log."""
    for column in table.columns:
        heading, cells = column.heading._replace(product=None), sample_of(table, column)
        role = role_in_a_log(heading)
        if holds_stamps(cells):
            role = _role_of_stamps(heading, role, cells)
            # Such as (UTC) or (dd.mm.yyyy).
            heading = heading if is_time_unit(heading.unit) else heading._replace(unit=None)
        table.recast(Column(column.number, heading), role)


def _role_of_stamps(heading: Heading, role: str | None, cells: list[Cell]) -> str | None:
    if role in _AS_A_MOMENT and not any(cell.text.isdecimal() for cell in cells):
        concepts = concepts_of(heading.text, "concepts")
        role = next((own for own in ("in", "out") if own in concepts), _AS_A_MOMENT[role])
    if role in MOMENT_ROLES and all(map(is_a_date_alone, cells)):
        return "date" if role == "time" else f"{role} date"
    return role


def sample_of(table: Table, column: Column) -> list[Cell]:
    """Its first cells that hold a digit."""
    cells = (table.cell(row, column) for row in table.rows)
    return list(islice((cell for cell in cells if any(map(str.isdecimal, cell.text[:40]))), _SAMPLE))


def holds_stamps(cells: list[Cell]) -> bool:
    return 2 * sum(map(is_on_a_clock, cells)) > len(cells)
