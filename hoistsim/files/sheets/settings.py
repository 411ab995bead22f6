"""The worksheets that describe the hoist: its settings, and a table of empty travel times."""

import re
from fractions import Fraction
from typing import Any

from hoistsim.files.sheets.grid import Cell, Sheet
from hoistsim.files.sheets.table import Reading
from hoistsim.files.sheets.values import METRES_PER_UNIT, Values, usable_text
from hoistsim.files.text import check_format
from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.hoist import Hoist
from hoistsim.model.names import Names, folded
from hoistsim.model.quantities import SECONDS_PER_UNIT, to_name, to_whole

_RATES = ("loaded_speed", "empty_speed", "loaded_pace", "empty_pace", "acceleration")
_KEYS = (*_RATES, "lift", "drip", "lower", "count", "gap", "reach", "name", "format")
_ALIASES = {"hoists": "count", "number_of_hoists": "count", "hoist_count": "count", "line": "name"}
_COLUMN_HEADS = {"setting", "settings", "key", "parameter", "property", "item", "hoist"}


def _key_of(text: str) -> tuple[str, str | None]:
    """The setting that a label names, and its unit."""
    label, _, unit = folded(text[:200]).replace("[", "(").partition("(")
    key = re.sub(r"(_time|_\d+)$", "", "_".join(re.findall(r"[^\W_]+", label)))
    return _ALIASES.get(key, key), unit.strip(" )]:") or None


def holds_settings(sheet: Sheet) -> bool:
    labels = {_key_of(cell.text)[0] for row in list(sheet.rows.values())[:30] for cell in row[:15]}
    titled = folded(sheet.title or "") in ("hoist", "hoists", "settings")
    return not labels.isdisjoint(_KEYS if titled else _RATES) and folded(sheet.title or "") not in (
        "stations",
        "routes",
        "empty times",
    )


def holds_empty_times(sheet: Sheet) -> bool:
    return _key_of(sheet.title or "")[0] in ("empty_times", "empty", "empty_travel", "travel_times")


def read_settings(sheet: Sheet, reading: Reading) -> dict[str, Any]:
    """Labels down a column with values beside them, or along a row with values below."""
    values, settings = Values(sheet, reading.decimal), dict[str, Any]()
    for label, row, column, cells in _entries(sheet):
        key, unit = _key_of(label)
        with reading.problems.at(sheet.place_of(row, column, label[:40])):
            if key not in _KEYS:
                if cells[0].text[:1].isdecimal():
                    raise InputError(f"unknown setting {shown(label)}; {suggestion(key, _KEYS)}")
                continue
            if key == "reach":
                if len(cells) < 2:
                    raise InputError("a reach needs its low and its high end in two cells")
                settings.setdefault(key, []).append([values.length(cell, unit, key) for cell in cells[:2]])
                continue
            if key in settings:
                raise InputError(f"{key} is given twice; keep one")
            if (
                unit is None
                and cells[1:]
                and re.fullmatch(r"[a-z]{1,3}(/[a-z]{1,3}(\^?2|\u00b2)?)?", cells[1].text)
            ):
                unit = folded(cells[1].text)
            settings[key] = _value(values, key, unit, cells[0])
    return settings


def _entries(sheet: Sheet) -> list[tuple[str, int, int, list[Cell]]]:
    """Each label, with the place of its first value and its values."""
    for row, cells in sheet.rows.items():
        known = [_key_of(cell.text)[0] for cell in cells if _key_of(cell.text)[0] in _KEYS]
        if len(known) > 1 and known[0] != "name":
            below = [
                (cell.text, row + 1, column, [sheet.cell(row + 1, column)])
                for column, cell in enumerate(cells)
            ]
            return [entry for entry in below if entry[0] and entry[3][0].text]
    entries: list[tuple[str, int, int, list[Cell]]] = []
    for row, cells in sheet.rows.items():
        filled = [column for column, cell in enumerate(cells) if cell.text]
        is_header = len(filled) > 1 and folded(cells[filled[1]].text) == "value" and not entries
        if len(filled) > 1 and not is_header and _key_of(cells[filled[0]].text)[0] not in _COLUMN_HEADS:
            entries.append((cells[filled[0]].text, row, filled[1], [cells[column] for column in filled[1:]]))
    return entries


def _value(values: Values, key: str, unit: str | None, cell: Cell) -> object:
    if key == "name":
        return to_name(usable_text(cell, key), key)
    if key == "format":
        check_format(values.number(cell, key))
        return True
    if key == "count":
        return to_whole(values.number(cell, key), key)
    if key in _RATES:
        value = values.number(cell, key) * _rate_factor(key, unit)
    else:
        value = values.length(cell, unit, key) if key == "gap" else values.seconds(cell, unit, key)
    alone: dict[str, Any] = {key: value}
    Hoist(**alone)  # Checked here, where the error can name its cell.
    return value


def _rate_factor(key: str, unit: str | None) -> Fraction:
    """To metres and seconds."""
    if unit is None:
        return Fraction(1)
    top, _, bottom = re.sub(r"[ ^]|2$", "", unit).partition("/")
    length, time = (bottom, top) if key.endswith("pace") else (top, bottom)
    if length not in METRES_PER_UNIT or time not in SECONDS_PER_UNIT:
        raise InputError(f"{shown(unit)} is not a unit for {key}; write it like m/s, m/min, s/m or m/s2")
    speed = METRES_PER_UNIT[length] / SECONDS_PER_UNIT[time]
    return (
        1 / speed
        if key.endswith("pace")
        else speed / (SECONDS_PER_UNIT[time] if key == "acceleration" else 1)
    )


def read_empty_times(sheet: Sheet, stations: list[str], reading: Reading) -> list[list[Fraction]]:
    """A square table with the stations' names along the top and down the side; row = from."""
    values, names, problems = Values(sheet, reading.decimal), Names(stations), reading.problems
    header = next((row for row, cells in sheet.rows.items() if len(cells) > len(stations)), 0)
    side = len(sheet.rows.get(header, ())) - len(stations) - 1
    columns = {
        names.find(cell.text): column
        for column, cell in enumerate(sheet.rows.get(header, ()))
        if column > side
    }
    rows = {names.find(sheet.cell(row, side).text): row for row in sheet.rows if header and row > header}
    table = []
    for origin in stations:
        if origin not in rows or origin not in columns:
            problems.add(
                sheet.place,
                f"{origin!r} lacks a row or a column; name every station along the top and down the side",
            )
    problems.raise_any()
    for origin in stations:
        times = []
        for target in stations:
            cell = sheet.cell(rows[origin], columns[target])
            try:
                times.append(
                    Fraction(0)
                    if origin == target and not cell.text
                    else values.seconds(cell, None, "the time")
                )
            except InputError as error:
                problems.add(sheet.place_of(rows[origin], columns[target]), str(error))
        table.append(times)
    return table
