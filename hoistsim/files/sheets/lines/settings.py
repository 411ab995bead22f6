"""The worksheets that describe the hoist: its settings, and a table of empty travel times."""

import re
from fractions import Fraction
from typing import Any, NamedTuple

from hoistsim.files.sheets.cells.grid import Cell, Sheet
from hoistsim.files.sheets.headings.captions import captions_in
from hoistsim.files.sheets.headings.words import (
    bare,
    clean_unit,
    concepts_in,
    is_time_unit,
    metres_in,
    seconds_in,
)
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.sheets.tables.values import Values, split_unit, usable_text
from hoistsim.files.text import check_format
from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.hoist import Hoist
from hoistsim.model.names import Names, folded
from hoistsim.model.quantities import to_name, to_whole

_RATES = (
    "loaded_speed",
    "empty_speed",
    "loaded_pace",
    "empty_pace",
    "speed",
    "acceleration",
    "empty_acceleration",
)
# A label names a setting if it has all of the first concepts, and beyond them only some of the second.
_LABELS = [
    *(
        (f"{kind}_{rate}", f"{kind} {rate}", "hoist move")
        for kind in ("loaded", "empty")
        for rate in ("speed", "pace")
    ),
    ("loaded_speed", "load speed", "hoist"),
    ("empty_acceleration", "empty acceleration", "hoist"),
    ("acceleration", "acceleration", "hoist loaded"),
    ("speed", "speed", "hoist move"),
    *((key, key, "time hoist") for key in ("lift", "drip", "lower")),
    ("carriers", "carriers", "count number"),
    ("count", "hoist", "count number"),
    ("count", "count", ""),
    ("gap", "gap", "hoist min"),
    ("gap", "min distance", "hoist"),
    ("reach", "reach", "hoist"),
    ("name", "name", "line rail"),
    ("name", "line", ""),
    ("format", "format", ""),
]
_KEYS = tuple(dict.fromkeys(key for key, _, _ in _LABELS))
_COLUMN_HEADS = {"setting", "settings", "key", "parameter", "property", "item", "hoist"}
_SHORT_FORMS = {"mpm": "m/min", "mps": "m/s", "fpm": "ft/min", "fps": "ft/s", "ipm": "in/min", "ips": "in/s"}


class _Entry(NamedTuple):
    """`unit` is one that stands beside the value or over it."""

    label: str
    row: int
    column: int
    cells: list[Cell]
    unit: str | None = None


def _key_of(text: str) -> tuple[str | None, str | None]:
    """The setting that a label names, and its unit."""
    label, _, unit = re.sub("[\\[\uff08]", "(", text[:200]).partition("(")
    if (
        not unit
        and (
            found := re.fullmatch(
                r"(.+?)(?:[\s_]+(?:in|en))?[\s_,]+([^\s_,]+(?:\s*/\s*\S+)?)", label.strip(" :")
            )
        )
        and _looks_like_unit(found[2], is_sure=True)
    ):
        label, unit = found[1], found[2]
    words = re.sub(
        r"\d+|\b(travel|travelling|horizontal|with|between|mit|fahr|en|a)\b",
        " ",
        re.sub(r"(?i)without load|no load", "empty", label).replace("_", " "),
        flags=re.I,
    )
    concepts = concepts_in(words)
    key = next(
        (key for key, needs, may in _LABELS if {*needs.split()} <= concepts <= {*f"{needs} {may}".split()}),
        None,
    )
    return key, clean_unit(unit.rstrip("\uff09")) or None


def _looks_like_unit(text: str, is_sure: bool = False) -> bool:
    unit = clean_unit(text)
    if (
        is_time_unit(unit)
        or metres_in(unit)
        or unit in _SHORT_FORMS
        or (_rate_parts(unit) and ("/" in unit or " per " in unit))
    ):
        return True
    return (
        not is_sure
        and len(text) <= 20
        and (" " not in unit or text[0] in "([" or "/" in unit)
        and not unit[:1].isdecimal()
    )


def holds_settings(sheet: Sheet) -> bool:
    labels = {_key_of(cell.text)[0] for row in list(sheet.rows.values())[:30] for cell in row[:15]}
    title = folded(sheet.title or "")
    titled = title == "settings" or concepts_in(title) == {"hoist"} or rail_titled(sheet) is not None
    return (
        not labels.isdisjoint(_KEYS if titled else _RATES)
        and title not in ("stations", "routes")
        and not holds_empty_times(sheet)
    )


def rail_titled(sheet: Sheet) -> str | None:
    """The rail that a worksheet called "Rail B" or "Rail B empty times" is for."""
    found = re.fullmatch(r"(\S+)\s+(.+?)(\s+empty times)?", sheet.title or "", re.IGNORECASE)
    return found[2] if found and concepts_in(found[1]) == {"rail"} else None


def holds_empty_times(sheet: Sheet) -> bool:
    title = "_".join(re.findall(r"[^\W_]+", folded(sheet.title or "").partition("(")[0]))
    return title in ("empty", "empty_time", "empty_travel", "travel_times") or title.endswith("empty_times")


def read_settings(sheet: Sheet, reading: Reading) -> dict[str, Any]:
    """Labels down a column with values beside them, or along a row with values below."""
    values, settings = Values(sheet, reading.decimal), dict[str, Any]()
    for label, row, column, cells, beside in _entries(sheet):
        key, unit = _key_of(label)
        with reading.problems.at(sheet.place_of(row, column, label[:40])):
            if key is None:
                if cells[0].text[:1].isdecimal():
                    raise InputError(f"unknown setting {shown(label)}; {suggestion(label, _KEYS)}")
                continue
            if unit and beside and unit != beside and key not in ("name", "count", "carriers"):
                raise InputError(f"it has two units, {unit} and {beside}; keep one")
            unit = unit or beside
            reading.in_metres |= (
                key in (*_RATES, "gap", "reach") and split_unit(cells[0].text, unit)[1] is not None
            )
            if key == "reach":
                if len(cells) < 2:
                    raise InputError("a reach needs its low and its high end in two cells")
                settings.setdefault(key, []).append([values.length(cell, unit, key) for cell in cells[:2]])
            elif key in settings:
                raise InputError(f"{key} is given twice; keep one")
            else:
                settings[key] = _value(values, key, unit, cells[0])
    if speed := settings.pop("speed", None):
        for kind in ("loaded", "empty"):
            if f"{kind}_pace" not in settings:
                settings.setdefault(f"{kind}_speed", speed)
    return settings


def _entries(sheet: Sheet) -> list[_Entry]:
    for row, cells in sheet.rows.items():
        known = [key for _, cell in sheet.filled(row) if (key := _key_of(cell.text)[0])]
        if len(known) > 1 and known[0] != "name" and not any(cell.text[:1].isdecimal() for cell in cells):
            has_units = not any(cell.text[:1].isdecimal() for cell in sheet.rows.get(row + 1, ()))
            below, beside = (row + 2, row + 1) if has_units else (row + 1, row + 2)
            return [
                _Entry(cell.text, below, n, [sheet.cell(below, n)], _unit_in([sheet.cell(beside, n)]))
                for n, cell in sheet.filled(row)
                if sheet.cell(below, n).text
            ]
    entries: list[_Entry] = []
    unit_column, remark_columns, for_all = None, set[int](), None
    for row in sheet.rows:
        filled = sheet.filled(row)
        if len(filled) < 2:
            continue
        is_wordy = not any(cell.text[:1].isdecimal() for _, cell in filled)
        if (
            is_wordy
            and not entries
            and (
                folded(filled[0][1].text) in _COLUMN_HEADS
                or _key_of(filled[0][1].text)[0] is None
                or folded(filled[1][1].text) == "value"
            )
        ):
            unit_column = next((n for n, cell in filled if concepts_in(cell.text) == {"unit"}), None)
            remark_columns = {n for n, cell in filled if "remark" in concepts_in(cell.text)}
            for_all = (
                _key_of(filled[1][1].text)[1]
                if "(" in filled[1][1].text or "[" in filled[1][1].text
                else None
            )
            continue
        rest = [(n, cell) for n, cell in filled[1:] if n != unit_column and n not in remark_columns]
        own = sheet.cell(row, unit_column).text if unit_column is not None else ""
        value = next((index for index, (_, cell) in enumerate(rest) if re.match(r"[-+.]?\d", cell.text)), 0)
        if rest and _key_of(filled[0][1].text)[0] == "name":
            entries.append(_Entry(filled[0][1].text, row, rest[0][0], [rest[0][1]]))
        elif rest:
            unit = (
                clean_unit(own.strip("-\u2013"))
                or _unit_in([cell for n, cell in rest if n != rest[value][0]])
                or for_all
            )
            entries.append(
                _Entry(filled[0][1].text, row, rest[value][0], [cell for _, cell in rest[value:]], unit)
            )
    return entries


def _unit_in(cells: list[Cell]) -> str | None:
    """Any short text beside a value is taken for its unit, so that an unknown one is an error."""
    return next(
        (clean_unit(cell.text) for cell in cells if cell.text.strip("-") and _looks_like_unit(cell.text)),
        None,
    )


def _value(values: Values, key: str, unit: str | None, cell: Cell) -> object:
    if key == "name":
        return to_name(usable_text(cell, key), key)
    if key == "format":
        check_format(values.number(cell, key))
        return True
    if key in ("count", "carriers"):
        return to_whole(values.number(cell, key), key)
    if key in _RATES:
        found = re.fullmatch(r"([-+\d.,/ ]*\d)\s*([^\d\s.,/eE].*|[eE][^-+\d].*)", usable_text(cell, key))
        own = Cell(found[1], cell.number) if found else cell
        value = values.number(own, key) * _rate_factor(key, clean_unit(found[2]) if found else unit)
    else:
        value = values.length(cell, unit, key) if key == "gap" else values.seconds(cell, unit, key)
    alone: dict[str, Any] = {"loaded_speed" if key == "speed" else key: value}
    Hoist(**alone)  # Checked here, where the error can name its cell.
    return value


def _rate_parts(unit: str) -> tuple[str, str, bool] | None:
    """Above the stroke, below it, and whether that is squared."""
    text = bare(_SHORT_FORMS.get(unit, unit)).replace("\u2212", "-").replace("^", "")
    text = re.sub(r"\s+(per|pro|par|al|por)\s+|\u6bcf", "/", text)
    text = re.sub(r"[\s\u00b7*.]+([^\W\d]+)-([12])$", lambda found: f"/{found[1]}{found[2].strip('1')}", text)
    found = re.fullmatch(r"([^\W\d]+)\.?\s*/\s*([^\W\d]+)\.?(2|/s)?", text)
    return (found[1], found[2], bool(found[3])) if found else None


def _rate_factor(key: str, unit: str | None) -> Fraction:
    """To metres and seconds."""
    if unit is None:
        return Fraction(1)
    top, bottom, is_squared = _rate_parts(unit) or ("", "", False)
    length, time = (bottom, top) if key.endswith("pace") else (top, bottom)
    metres, seconds = metres_in(length), seconds_in(time)
    if metres is None or seconds is None or (is_squared and not key.endswith("acceleration")):
        raise InputError(f"{shown(unit)} is not a unit for {key}; write it like m/s, m/min, s/m or m/s2")
    if key.endswith("pace"):
        return seconds / metres
    return metres / seconds / (seconds if key.endswith("acceleration") else 1)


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
    texts = [
        (sheet.place, cell.text)
        for row in sheet.rows
        if row <= header
        for n, cell in sheet.filled(row)
        if row < header or n <= side
    ]
    captions = [] if reading.exact else captions_in([*texts, (sheet.place, sheet.title or "")])
    unit = next((caption.unit for caption in captions if caption.about != "length"), None)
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
                    else values.seconds(cell, unit, "the time")
                )
            except InputError as error:
                problems.add(sheet.place_of(rows[origin], columns[target]), str(error))
        table.append(times)
    return table
