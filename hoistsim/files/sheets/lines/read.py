"""A line from worksheets."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hoistsim.files.disk import name_from_file
from hoistsim.files.sheets.cells.grid import Sheet
from hoistsim.files.sheets.headings.heading import LENGTH_ROLES, STATION_ROLES, WINDOW_ROLES
from hoistsim.files.sheets.headings.words import concepts_in, mentions
from hoistsim.files.sheets.lines.columns import settle_roles
from hoistsim.files.sheets.lines.ends import complete
from hoistsim.files.sheets.lines.recipes import Recipe, read_recipes
from hoistsim.files.sheets.lines.settings import (
    holds_empty_times,
    holds_settings,
    rail_titled,
    read_empty_times,
    read_settings,
)
from hoistsim.files.sheets.lines.stations import StationList
from hoistsim.files.sheets.tables.finding import find_table, find_tables, headings_seen
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.sheets.tables.table import Table
from hoistsim.files.text import ignore
from hoistsim.model.errors import InputError, located, shown, suggestion
from hoistsim.model.hoist import Rail, override, override_rail
from hoistsim.model.line import Line
from hoistsim.model.names import Names, folded
from hoistsim.model.part import Part
from hoistsim.model.station import Station


def _heads_recipes(roles: set[str]) -> bool:
    return bool(roles & {*STATION_ROLES, "step", "group"} and roles & WINDOW_ROLES - {"plus", "minus"})


def _heads_stations(roles: set[str]) -> bool:
    described = roles & {"drip", "capacity", "group", "rail", "lift", "lower", *STATION_ROLES}
    return bool(roles & STATION_ROLES - {"first"}) and bool(roles & LENGTH_ROLES or len(described) > 1)


def _heads_either(roles: set[str]) -> bool:
    return _heads_recipes(roles) or (bool(roles & LENGTH_ROLES) and _heads_stations(roles))


def _is_settings(sheet: Sheet) -> bool:
    """A worksheet of settings alone: one that also holds recipes is read for those."""
    if not (sheet.title and holds_settings(sheet)):
        return False
    is_titled = folded(sheet.title) == "hoist" or (
        rail_titled(sheet) is not None and len(sheet.rows.get(1, ())) == 2
    )
    return is_titled or find_table(sheet, Reading(ignore), _heads_recipes) is None


def line_from_sheets(
    sheets: list[Sheet], station_sheets: list[Sheet], options: Mapping[str, object], reading: Reading
) -> Line:
    file, reading.sheets = sheets[0].file, sheets + station_sheets
    special = [sheet for sheet in reading.sheets if _is_settings(sheet) or holds_empty_times(sheet)]
    # By the rail that each is for; None is the whole line.
    settings: dict[str | None, dict[str, Any]] = {None: {}}
    for sheet in (sheet for sheet in special if not holds_empty_times(sheet)):
        settings.setdefault(rail_titled(sheet), {}).update(read_settings(sheet, reading))
    reading.exact = settings[None].pop("format", False)
    tables = _Tables(
        reading,
        *([s for s in own if all(s is not other for other in special)] for own in (sheets, station_sheets)),
    )
    station_list = StationList()
    if tables.stations is not None:
        station_list.read_table(tables.stations)
    recipes = _recipes(tables, station_list, reading)
    measured = [sheet for sheet in special if holds_empty_times(sheet)]
    for place, name in () if measured else station_list.unplaced():
        reading.problems.add(place, f"{name!r} has no position, though others do; fill it in")
    reading.problems.raise_any()
    stations = station_list.stations(not measured, lambda text: reading.note(f"{file}: {text}"))
    for sheet in measured:
        times = read_empty_times(sheet, [station.name for station in stations], reading)
        settings.setdefault(rail_titled(sheet), {})["empty_times"] = times
    reading.problems.raise_any()
    with located(file):
        whole = settings.pop(None)
        name, carriers = whole.pop("name", None) or name_from_file(file), whole.pop("carriers", None)
        parts = [Part(recipe.name, recipe.route, recipe.count or 1) for recipe in recipes]
        rails = [override_rail(rail, options, reading.note) for rail in _rails(settings, stations)]
        hoist = override(whole, options, reading.note)
        return Line(name=name, stations=stations, hoist=hoist, parts=parts, rails=rails, carriers=carriers)


def _rails(settings: dict[str | None, dict[str, Any]], stations: list[Station]) -> list[Rail]:
    """Those with a worksheet, then those that only the stations name."""
    entries: list[dict[str, Any]] = [{"name": title, **values} for title, values in settings.items()]
    rails = {rail.name: rail for rail in (Rail(**entry) for entry in entries)}
    for station in stations:
        for name in (station.rail,) if isinstance(station.rail, str) else station.rail or ():
            rails.setdefault(name, Rail(name))
    return list(rails.values())


class _Tables:
    """Which worksheet is what, told by its headings."""

    def __init__(self, reading: Reading, sheets: list[Sheet], station_sheets: list[Sheet]) -> None:
        self.recipes: list[Table] = []
        self.mix: Table | None = None
        listed: list[Table] = []
        for sheet in sheets:
            if reading.exact and sheet.title == "Stations":
                listed += find_tables(sheet, reading, lambda roles: "station" in roles)
            elif found := find_tables(sheet, reading, _heads_either):
                for table in found:
                    settle_roles(table)
                    is_recipe = any(column.heading.role in WINDOW_ROLES for column in table.columns)
                    (self.recipes if is_recipe else listed).append(table)
            elif stations := find_table(sheet, reading, _heads_stations):
                listed.append(stations)
            elif mix := find_table(sheet, reading, lambda roles: {"part", "count"} <= roles):
                self.mix = mix
            elif sheet.rows and sheet.title:
                reading.note(f"{sheet.place}: no known headings, so it is not read")
        first = next((sheet for sheet in sheets if sheet.rows), reading.sheets[0])
        if station_sheets:
            listed = [own for sheet in station_sheets if (own := find_table(sheet, reading, _heads_stations))]
            if not listed:
                raise InputError(
                    f"{station_sheets[0].file}: has no header row for stations; "
                    f"{headings_seen(station_sheets[0])}. "
                    "Use columns Station, Position"
                )
        if not any(table.rows for table in self.recipes):
            found_instead = (
                "has no rows under its header"
                if self.recipes
                else "has no header row that names a station and its times"
            )
            raise InputError(
                f"{first.file}: {found_instead}; {headings_seen(first)}. Use columns such as Part, "
                "Station, Min, "
                "Max, or say which is which: --column station=A --column min=B --column max=C"
            )
        for choice in (choice for choice in reading.choices if choice not in reading.followed):
            raise InputError(f"{first.file}: --column {choice.text} fits no column; {headings_seen(first)}")
        if len(listed) > 1:
            raise InputError(
                f"{listed[0].sheet.place} and {listed[1].sheet.place} could both be the stations; keep one"
            )
        self.stations = listed[0] if listed else None


def _recipes(tables: _Tables, stations: StationList, reading: Reading) -> list[Recipe]:
    recipes: list[Recipe] = []
    before: Table | None = None
    for table in tables.recipes:
        is_stacked = before is not None and before.sheet.place == table.sheet.place
        has_company = sum(other.sheet.place == table.sheet.place for other in tables.recipes) > 1
        table.title = table.title if has_company else None
        default_name = (table.sheet.title or "").strip() or name_from_file(table.sheet.file)
        for recipe in read_recipes(table, stations, default_name):
            _join(
                recipes,
                recipe,
                table,
                is_stacked and before is not None and before.header != table.header,
                is_stacked,
            )
        if mentions(table.sheet.title or "", "outdated") and not is_stacked:
            table.note(
                "its name says that it may be out of date, but it is read as a product; "
                "hide it to leave it out"
            )
        before = table
    if not reading.exact:
        complete(recipes, stations, lambda text: reading.note(f"{reading.sheets[0].file}: {text}"))
    _check_recipes(recipes, tables.mix, reading)
    return recipes


def _join(recipes: list[Recipe], recipe: Recipe, table: Table, is_below: bool, on_same_sheet: bool) -> None:
    """A header that is repeated for a new page goes on with the route above it."""
    names = [own for own in recipes if folded(own.name) == folded(recipe.name)]
    earlier = (
        names[-1]
        if names
        else recipes[-1]
        if recipes and not table.all_of("part") and not any(c.heading.product for c in table.columns)
        else None
    )
    if is_below and earlier is not None and earlier.route and recipe.route:
        has_ended = mentions(earlier.names[-1], "unloading") or recipe.route[0].at == earlier.route[0].at
        is_titled = recipe.is_named and not names and "part" in concepts_in(recipe.name)
        if not (has_ended or is_titled):
            if recipe.is_named and not names:
                table.note(
                    f"the rows under {recipe.name!r} are taken to go on with the route above; "
                    "if they are a product, call it 'Recipe ...'"
                )
            earlier.route += recipe.route
            earlier.names += recipe.names
            return
    is_unnamed_twin = on_same_sheet and names and not recipe.is_named
    recipes.append(replace(recipe, name=f"{recipe.name} {len(recipes) + 1}") if is_unnamed_twin else recipe)


def _check_recipes(recipes: list[Recipe], mix: Table | None, reading: Reading) -> None:
    by_name: dict[str, Recipe] = {}
    for recipe in recipes:
        if (first := by_name.setdefault(recipe.name, recipe)) is not recipe:
            reading.problems.add(
                recipe.place, f"{recipe.name!r} already has a route at {first.place}; rename one"
            )
        if len(recipe.route) < 2 and len(recipe.rows) < 2:
            reading.problems.add(
                recipe.place, f"{recipe.name!r} has fewer than two steps; give where it starts and ends"
            )
    if mix is not None:
        names, part, count = Names(by_name), mix.column("part"), mix.column("count")
        for row in mix.rows:
            text = mix.cell(row, part).text
            if name := names.find(text):
                by_name[name].count = mix.whole(row, count, "the count")
            elif part is not None:
                mix.problem(row, part, f"unknown product {shown(text)}; {suggestion(text, by_name)}")
        mix.close(mix.rows)
