"""A line from worksheets."""

from collections.abc import Mapping
from typing import Any

from hoistsim.files.disk import name_from_file
from hoistsim.files.sheets.cells.grid import Sheet
from hoistsim.files.sheets.lines.empty_times import holds_empty_times, read_empty_times
from hoistsim.files.sheets.lines.placing import finished_stations, unplaced
from hoistsim.files.sheets.lines.products import read_products
from hoistsim.files.sheets.lines.recipes import Recipe
from hoistsim.files.sheets.lines.settings import rail_titled, read_settings
from hoistsim.files.sheets.lines.station_values import read_station_table
from hoistsim.files.sheets.lines.stations import StationList
from hoistsim.files.sheets.lines.worksheets import find_line_tables, is_settings
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.model.errors import located
from hoistsim.model.hoist import Rail, override, override_rail
from hoistsim.model.line import Line
from hoistsim.model.part import Part
from hoistsim.model.station import Station

# Keys and values, by the rail that they are for; None is the whole line.
_Settings = dict[str | None, dict[str, Any]]


def line_from_sheets(
    sheets: list[Sheet], station_sheets: list[Sheet], options: Mapping[str, object], reading: Reading
) -> Line:
    """Reads the settings, the list of stations, the recipes and the empty times; each needs those before."""
    file, reading.sheets = sheets[0].file, sheets + station_sheets
    measured = [sheet for sheet in reading.sheets if holds_empty_times(sheet)]
    of_settings = list(filter(is_settings, reading.sheets))
    settings = _read_all_settings(of_settings, reading)
    reading.exact = settings[None].pop("format", False)
    of_the_hoist = of_settings + measured
    tables = find_line_tables(_without(sheets, of_the_hoist), _without(station_sheets, of_the_hoist), reading)
    station_list = StationList()
    for table in tables.stations:
        read_station_table(table, station_list)
    recipes = read_products(tables, station_list, reading)
    stations = _stations(station_list, reading, needs_positions=not measured)
    for sheet in measured:
        times = read_empty_times(sheet, [station.name for station in stations], reading)
        settings.setdefault(rail_titled(sheet), {})["empty_times"] = times
    reading.problems.raise_any()
    with located(file):
        return _line(stations, recipes, settings, options, reading)


def _read_all_settings(sheets: list[Sheet], reading: Reading) -> _Settings:
    settings: _Settings = {None: {}}
    for sheet in sheets:
        settings.setdefault(rail_titled(sheet), {}).update(read_settings(sheet, reading))
    return settings


def _without(sheets: list[Sheet], others: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if all(sheet is not other for other in others)]


def _stations(station_list: StationList, reading: Reading, needs_positions: bool) -> list[Station]:
    if needs_positions:
        for entry in unplaced(station_list):
            reading.problems.add(entry.place, f"{entry.name!r} has no position, though others do; fill it in")
    reading.problems.raise_any()
    return finished_stations(station_list, needs_positions, reading.note_on_file)


def _line(
    stations: list[Station],
    recipes: list[Recipe],
    settings: _Settings,
    options: Mapping[str, object],
    reading: Reading,
) -> Line:
    whole = settings.pop(None)
    name = whole.pop("name", None) or name_from_file(reading.sheets[0].file)
    carriers = whole.pop("carriers", None)
    parts = [
        Part(recipe.name, recipe.route, recipe.count or 1, per_load=recipe.per_load) for recipe in recipes
    ]
    rails = [override_rail(rail, options, reading.note) for rail in _rails(settings, stations)]
    hoist = override(whole, options, reading.note)
    return Line(name=name, stations=stations, hoist=hoist, parts=parts, rails=rails, carriers=carriers)


def _rails(settings: _Settings, stations: list[Station]) -> list[Rail]:
    """Those with a worksheet, then those that only the stations name."""
    entries: list[dict[str, Any]] = [{"name": title, **values} for title, values in settings.items()]
    rails = {rail.name: rail for rail in (Rail(**entry) for entry in entries)}
    for station in stations:
        for name in (station.rail,) if isinstance(station.rail, str) else station.rail or ():
            rails.setdefault(name, Rail(name))
    return list(rails.values())
