"""A line from worksheets, and the worksheets of a line."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from hoistsim.files.disk import name_from_file
from hoistsim.files.line_document import line_to_document
from hoistsim.files.sheets.grid import Sheet
from hoistsim.files.sheets.recipes import WINDOW_ROLES, Recipe, read_recipes
from hoistsim.files.sheets.settings import holds_empty_times, holds_settings, read_empty_times, read_settings
from hoistsim.files.sheets.stations import STATION_ROLES, StationList
from hoistsim.files.sheets.table import Reading, Table, find_table
from hoistsim.files.text import ignore
from hoistsim.model.errors import InputError, located, shown, suggestion
from hoistsim.model.hoist import HOIST_KEYS, override
from hoistsim.model.line import Line, Part
from hoistsim.model.names import Names, folded


def _heads_recipes(roles: set[str]) -> bool:
    return bool(roles & STATION_ROLES and roles & WINDOW_ROLES)


def _heads_stations(roles: set[str]) -> bool:
    return bool(roles & STATION_ROLES - {"first"}) and (
        "position" in roles or len(roles & {"drip", *STATION_ROLES}) > 1
    )


def _is_settings(sheet: Sheet) -> bool:
    """A worksheet of settings alone: one that also holds recipes is read for those."""
    if not (sheet.title and holds_settings(sheet)):
        return False
    return folded(sheet.title) == "hoist" or find_table(sheet, Reading(ignore), _heads_recipes) is None


def line_from_sheets(
    sheets: list[Sheet], station_sheets: list[Sheet], options: Mapping[str, object], reading: Reading
) -> Line:
    file = sheets[0].file
    settings: dict[str, Any] = {}
    for sheet in (sheet for sheet in sheets + station_sheets if _is_settings(sheet)):
        settings |= read_settings(sheet, reading)
    reading.exact = settings.pop("format", False)
    empty_times = next(filter(holds_empty_times, sheets + station_sheets), None)
    tables = _Tables(
        reading,
        [s for s in sheets if s is not empty_times],
        [s for s in station_sheets if s is not empty_times],
    )
    station_list = StationList()
    if tables.stations is not None:
        station_list.read_table(tables.stations)
    recipes = [
        recipe
        for table in tables.recipes
        for recipe in read_recipes(table, station_list, _default_name(table))
    ]
    _check_recipes(recipes, tables.mix, reading)
    if empty_times is None:
        for place, name in station_list.unplaced():
            reading.problems.add(place, f"{name!r} has no position, though others do; fill it in")
    stations = station_list.stations(empty_times is None, lambda text: reading.note(f"{file}: {text}"))
    if empty_times is not None:
        settings["empty_times"] = read_empty_times(
            empty_times, [station.name for station in stations], reading
        )
    reading.problems.raise_any()
    with located(file):
        name = settings.pop("name", None) or name_from_file(file)
        parts = [Part(recipe.name, recipe.route, recipe.count or 1) for recipe in recipes]
        return Line(
            name=name, stations=stations, hoist=override(settings, options, reading.note), parts=parts
        )


class _Tables:
    """Which worksheet is what, told by its headings."""

    def __init__(self, reading: Reading, sheets: list[Sheet], station_sheets: list[Sheet]) -> None:
        self.recipes: list[Table] = []
        self.mix: Table | None = None
        listed: list[Table] = []
        for sheet in sheets:
            if _is_settings(sheet):
                continue
            is_station_sheet = folded(sheet.title or "") in ("stations", "tanks") and len(sheets) > 1
            as_stations = (
                find_table(sheet, reading, lambda roles: bool(roles & STATION_ROLES))
                if is_station_sheet and reading.exact
                else None
            )
            if as_stations is None and (table := find_table(sheet, reading, _heads_recipes)):
                self.recipes.append(table)
            elif table := as_stations or find_table(sheet, reading, _heads_stations):
                listed.append(table)
            elif table := find_table(sheet, reading, lambda roles: {"part", "count"} <= roles):
                self.mix = table
            elif sheet.rows and sheet.title:
                reading.note(f"{sheet.place}: no known headings, so it is not read")
        if not any(table.rows for table in self.recipes):
            found = (
                "has no rows under its header"
                if self.recipes
                else "has no header row that names a station and its times"
            )
            raise InputError(f"{sheets[0].file}: {found}; use columns such as Part, Station, Min, Max")
        if station_sheets:
            listed = [
                table for sheet in station_sheets if (table := find_table(sheet, reading, _heads_stations))
            ]
            if not listed:
                raise InputError(
                    f"{station_sheets[0].file}: has no header row for stations; use columns Station, Position"
                )
        if len(listed) > 1:
            raise InputError(
                f"{listed[0].sheet.place} and {listed[1].sheet.place} could both be the stations; keep one"
            )
        self.stations = listed[0] if listed else None


def _default_name(table: Table) -> str:
    """Without a product column, the worksheet or the file names the product."""
    return (table.sheet.title or "").strip() or name_from_file(table.sheet.file)


def _check_recipes(recipes: list[Recipe], mix: Table | None, reading: Reading) -> None:
    by_name: dict[str, Recipe] = {}
    for recipe in recipes:
        if (first := by_name.setdefault(recipe.name, recipe)) is not recipe:
            reading.problems.add(
                recipe.place, f"{recipe.name!r} already has a route at {first.place}; rename one"
            )
    if mix is not None:
        names, part, count = Names(by_name), mix.column("part"), mix.column("count")
        for row in mix.rows:
            text = mix.cell(row, part).text
            if name := names.find(text):
                by_name[name].count = mix.whole(row, count, "the count")
            elif part is not None:
                mix.problem(row, part, f"unknown product {shown(text)}; {suggestion(text, by_name)}")


def sheets_of_line(line: Line) -> dict[str, list[list[object]]]:
    document = line_to_document(line)
    hoist = document["hoist"]
    settings: list[list[object]] = [["Setting", "Value"], ["format", document["format"]], ["name", line.name]]
    settings += [
        [key, _stored(hoist[key])] for key in HOIST_KEYS if key in hoist and not isinstance(hoist[key], list)
    ]
    settings += [
        [f"reach {number}", *map(_stored, ends)] for number, ends in enumerate(hoist.get("reach", ()), 1)
    ]
    routes: list[list[object]] = [["Part", "Count", "Station", "Min (s)", "Max (s)", "Move (s)"]]
    for part, stored in zip(line.parts, document["parts"], strict=True):
        for index, (step, values) in enumerate(zip(part.route, stored["route"], strict=True)):
            at = "|".join(name.replace("\\", "\\\\").replace("|", "\\|") for name in step.at)
            times = [_stored(values.get(key)) for key in ("min", "max", "move")]
            routes.append([part.name, None if index else part.count, at, *times])
    stations: list[list[object]] = [["Station", "Position", "Drip (s)"]]
    stations += [
        [row["name"], _stored(row.get("position")), _stored(row.get("drip"))] for row in document["stations"]
    ]
    sheets = {"Routes": routes, "Stations": stations, "Hoist": settings}
    if "empty_times" in hoist:
        names = list(line.station_index)
        rows = [[name, *map(_stored, times)] for name, times in zip(names, hoist["empty_times"], strict=True)]
        sheets["Empty times"] = [["From \\ to", *names], *rows]
    return sheets


def _stored(number: object) -> object:
    """A workbook keeps 15 digits; a number that needs more is written as a ratio."""
    if isinstance(number, float) and float(f"{number:.15g}") != number:
        return str(Fraction(str(number)))
    return number
