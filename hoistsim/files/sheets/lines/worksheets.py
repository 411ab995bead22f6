"""Which worksheet of a line is what, told by its title and its headings."""

from dataclasses import dataclass, field

from hoistsim.files.remedies import column_option
from hoistsim.files.sheets.cells.grid import Sheet
from hoistsim.files.sheets.headings.roles import LENGTH_ROLES, STATION_ROLES, WINDOW_ROLES
from hoistsim.files.sheets.lines.columns import settle_roles
from hoistsim.files.sheets.lines.settings import holds_settings, rail_titled
from hoistsim.files.sheets.tables.finding import (
    NoHeader,
    find_table,
    find_tables,
    headings_seen,
    refuse_rivals,
    refuse_unfit_choices,
)
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.sheets.tables.table import Table
from hoistsim.files.text import ignore
from hoistsim.model.errors import InputError
from hoistsim.model.names import folded


@dataclass
class LineTables:
    """A line has at most one list of `stations`. The `mix` gives each product's count and pieces per load."""

    recipes: list[Table] = field(default_factory=list)
    stations: list[Table] = field(default_factory=list)
    mix: Table | None = None


def _heads_recipes(roles: set[str]) -> bool:
    return bool(roles & {*STATION_ROLES, "step", "group"} and roles & WINDOW_ROLES - {"plus", "minus"})


def _heads_stations(roles: set[str]) -> bool:
    described = roles & {"drip", "capacity", "group", "rail", "lift", "lower", "wet", *STATION_ROLES}
    return bool(roles & STATION_ROLES - {"first"}) and bool(roles & LENGTH_ROLES or len(described) > 1)


def _heads_products(roles: set[str]) -> bool:
    return "part" in roles and bool(roles & {"count", "per_load"})


def _heads_either(roles: set[str]) -> bool:
    return _heads_recipes(roles) or (bool(roles & LENGTH_ROLES) and _heads_stations(roles))


def is_settings(sheet: Sheet) -> bool:
    """A worksheet of settings alone: one that also holds recipes is read for those."""
    if not (sheet.title and holds_settings(sheet)):
        return False
    is_titled = folded(sheet.title) == "hoist" or (
        rail_titled(sheet) is not None and len(sheet.rows.get(1, ())) == 2
    )
    return is_titled or find_table(sheet, Reading(ignore), _heads_recipes) is None


def find_line_tables(sheets: list[Sheet], station_sheets: list[Sheet], reading: Reading) -> LineTables:
    """`station_sheets`, from a second file, displace any list of stations in the first."""
    tables = LineTables()
    for sheet in sheets:
        _add_tables(tables, sheet, reading)
    if station_sheets:
        tables.stations = _station_tables(station_sheets, reading)
    first = next((sheet for sheet in sheets if sheet.rows), reading.sheets[0])
    _check_has_recipes(tables, first)
    refuse_unfit_choices(reading, first)
    refuse_rivals(tables.stations, "the stations")
    return tables


def holds_recipes(sheet: Sheet, reading: Reading) -> bool:
    """Whether it has a header for stations and their times, and none of the columns of a list or a log."""
    table = find_table(sheet, reading, _heads_recipes)
    if table is None or table.all_of("load", "date", "from", "to", "release", "due", "soaked"):
        return False
    return bool(table.all_of("station", "station_number", "first", *WINDOW_ROLES)) or not table.all_of("part")


def _add_tables(tables: LineTables, sheet: Sheet, reading: Reading) -> None:
    if reading.exact and sheet.title == "Stations":
        tables.stations += find_tables(sheet, reading, lambda roles: "station" in roles)
    elif found := find_tables(sheet, reading, _heads_either):
        for table in found:
            settle_roles(table)
            if any(column.heading.role in WINDOW_ROLES for column in table.columns):
                tables.recipes.append(table)
            else:
                tables.stations.append(table)
    elif stations := find_table(sheet, reading, _heads_stations):
        tables.stations.append(stations)
    elif mix := find_table(sheet, reading, _heads_products):
        tables.mix = mix
    elif sheet.rows and sheet.title:
        reading.note(f"{sheet.place}: no known headings, so it is not read")


def _station_tables(sheets: list[Sheet], reading: Reading) -> list[Table]:
    tables = [table for sheet in sheets if (table := find_table(sheet, reading, _heads_stations))]
    if not tables:
        raise InputError(
            f"{sheets[0].file}: has no header row for stations; {headings_seen(sheets[0])}. "
            "Use columns Station, Position"
        )
    return tables


def _check_has_recipes(tables: LineTables, first: Sheet) -> None:
    if any(table.rows for table in tables.recipes):
        return
    lacks = "rows under its header" if tables.recipes else "header row that names a station and its times"
    raise NoHeader(
        f"{first.file}: has no {lacks}; {headings_seen(first)}. Use columns such as Part, Station, Min, Max, "
        f"or say which is which: {column_option(station='A', min='B', max='C')}"
    )
