"""A worksheet of labels and values for the hoist and the line."""

import re
from collections.abc import Collection
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from hoistsim.files.sheets.cells.grid import Cell, Sheet
from hoistsim.files.sheets.headings.words import (
    bare,
    clean_unit,
    concepts_in,
    is_time_unit,
    metres_in,
    seconds_in,
)
from hoistsim.files.sheets.lines.empty_times import holds_empty_times
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.sheets.tables.values import Values, split_unit, usable_text
from hoistsim.files.text import check_format
from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.hoist import Hoist
from hoistsim.model.names import folded
from hoistsim.model.quantities import to_name, to_whole

_RATES = (
    "loaded_speed",
    "empty_speed",
    "loaded_pace",
    "empty_pace",
    "cross_speed",
    "cross_pace",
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
    *(
        (f"cross_{rate}", f"{word} {rate}", "hoist move trolley crossing y axis")
        for word in ("trolley", "crossing", "y")
        for rate in ("speed", "pace")
    ),
    ("speed", "speed", "hoist move"),
    *((key, key, "time hoist") for key in ("lift", "drip", "lower", "wet")),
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
_LAST_WORD = re.compile(r"(?P<name>.+?)(?:[\s_]+(?:in|en))?[\s_,]+(?P<unit>[^\s_,]+(?:\s*/\s*\S+)?)")
_IDLE_WORDS = re.compile(r"\d+|\b(travel|travelling|horizontal|with|between|mit|fahr|en|a)\b", re.IGNORECASE)
# Settings show in a worksheet's top left corner, so a long recipe need not be searched for them.
_CORNER_ROWS, _CORNER_COLUMNS = 30, 15
# A longer text beside a value is a remark.
_LONGEST_UNIT = 20
_SHORT_FORMS = {"mpm": "m/min", "mps": "m/s", "fpm": "ft/min", "fps": "ft/s", "ipm": "in/min", "ips": "in/s"}


class _Label(NamedTuple):
    """The setting that a label names, if any, and the unit that it states."""

    key: str | None
    unit: str | None


class _Setting(NamedTuple):
    """`cells` begin with its value, which is at `row` and `column`. `unit` stands beside that or over it."""

    label: str
    row: int
    column: int
    cells: list[Cell]
    unit: str | None = None


class _ListHeader(NamedTuple):
    """What a row such as "Setting, Value (s), Unit, Remark" says of the list below it."""

    unit_column: int | None = None
    remark_columns: Collection[int] = ()
    unit: str | None = None


def _label_of(text: str) -> _Label:
    name, _, unit = re.sub("[\\[\uff08]", "(", text[:200]).partition("(")
    if not unit and (found := _LAST_WORD.fullmatch(name.strip(" :"))) and _is_known_unit(found["unit"]):
        name, unit = found["name"], found["unit"]
    name = re.sub(r"(?i)without load|no load", "empty", name).replace("_", " ")
    concepts = concepts_in(_IDLE_WORDS.sub(" ", name))
    keys = (key for key, needs, may in _LABELS if {*needs.split()} <= concepts <= {*f"{needs} {may}".split()})
    return _Label(next(keys, None), clean_unit(unit.rstrip("\uff09")) or None)


def _is_known_unit(text: str) -> bool:
    unit = clean_unit(text)
    is_rate = unit in _SHORT_FORMS or (_rate_parts(unit) is not None and ("/" in unit or " per " in unit))
    return is_rate or is_time_unit(unit) or metres_in(unit) is not None


def _looks_like_unit(text: str) -> bool:
    unit = clean_unit(text)
    is_one_term = " " not in unit or text[0] in "([" or "/" in unit
    return _is_known_unit(text) or (len(text) <= _LONGEST_UNIT and is_one_term and not unit[:1].isdecimal())


def holds_settings(sheet: Sheet) -> bool:
    """Any setting counts under a title such as Hoist; elsewhere it takes a speed or the like."""
    corner = [cells[:_CORNER_COLUMNS] for cells in islice(sheet.rows.values(), _CORNER_ROWS)]
    labels = {_label_of(cell.text).key for cells in corner for cell in cells}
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


def read_settings(sheet: Sheet, reading: Reading) -> dict[str, Any]:
    """Labels down a column with values beside them, or along a row with values below."""
    values, settings = Values(sheet, reading.decimal), dict[str, Any]()
    for setting in _settings_in(sheet):
        with reading.problems.at(sheet.place_of(setting.row, setting.column, setting.label[:40])):
            _add(settings, setting, values, reading)
    if speed := settings.pop("speed", None):
        for kind in ("loaded", "empty"):
            if f"{kind}_pace" not in settings:
                settings.setdefault(f"{kind}_speed", speed)
    return settings


def _add(settings: dict[str, Any], setting: _Setting, values: Values, reading: Reading) -> None:
    """An unknown label is an error beside a number, and else a remark."""
    (key, unit), cell = _label_of(setting.label), setting.cells[0]
    if key is None:
        if cell.starts_with_digit:
            raise InputError(f"unknown setting {shown(setting.label)}; {suggestion(setting.label, _KEYS)}")
        return
    if unit and setting.unit and unit != setting.unit and key not in ("name", "count", "carriers"):
        raise InputError(f"it has two units, {unit} and {setting.unit}; keep one")
    unit = unit or setting.unit
    _, stated_unit = split_unit(cell.text, unit)
    if key in (*_RATES, "gap", "reach") and stated_unit is not None:
        reading.in_metres = True
    if key == "reach":
        settings.setdefault(key, []).append(_reach(values, unit, setting.cells))
    elif key in settings:
        raise InputError(f"{key} is given twice; keep one")
    else:
        settings[key] = _value(values, key, unit, cell)


def _reach(values: Values, unit: str | None, cells: list[Cell]) -> list[Fraction]:
    if len(cells) < 2:
        raise InputError("a reach needs its low and its high end in two cells")
    return [values.length(cell, unit, "reach") for cell in cells[:2]]


def _settings_in(sheet: Sheet) -> list[_Setting]:
    for row in sheet.rows:
        keys = [key for text in sheet.texts(row) if (key := _label_of(text).key)]
        if len(keys) > 1 and keys[0] != "name" and not sheet.has_numbers(row):
            return _along_a_row(sheet, row)
    return _down_a_column(sheet)


def _along_a_row(sheet: Sheet, labels: int) -> list[_Setting]:
    """Under the row of `labels` come the values and their units, in either order."""
    values, units = (labels + 1, labels + 2) if sheet.has_numbers(labels + 1) else (labels + 2, labels + 1)
    return [
        _Setting(label.text, values, column, [cell], _unit_in([sheet.cell(units, column)]))
        for column, label in sheet.filled(labels)
        if (cell := sheet.cell(values, column)).text
    ]


def _down_a_column(sheet: Sheet) -> list[_Setting]:
    settings: list[_Setting] = []
    header = _ListHeader()
    for row in sheet.rows:
        if len(sheet.filled(row)) < 2:
            continue
        if not settings and _heads_the_list(sheet, row):
            header = _list_header(sheet, row)
        elif setting := _setting_in(sheet, row, header):
            settings.append(setting)
    return settings


def _heads_the_list(sheet: Sheet, row: int) -> bool:
    first, second, *_ = sheet.texts(row)
    is_no_setting = (
        folded(first) in _COLUMN_HEADS or _label_of(first).key is None or folded(second) == "value"
    )
    return is_no_setting and not sheet.has_numbers(row)


def _list_header(sheet: Sheet, row: int) -> _ListHeader:
    concepts = {column: concepts_in(cell.text) for column, cell in sheet.filled(row)}
    _, over_values, *_ = sheet.texts(row)
    return _ListHeader(
        unit_column=next((column for column, own in concepts.items() if own == {"unit"}), None),
        remark_columns={column for column, own in concepts.items() if "remark" in own},
        unit=_label_of(over_values).unit if re.search(r"[(\[]", over_values) else None,
    )


def _setting_in(sheet: Sheet, row: int, header: _ListHeader) -> _Setting | None:
    """Its value is the first number after the label, or for a name, the first text."""
    (_, label), *rest = sheet.filled(row)
    cells = {n: cell for n, cell in rest if n != header.unit_column and n not in header.remark_columns}
    if not cells:
        return None
    first = min(cells)
    if _label_of(label.text).key == "name":
        return _Setting(label.text, row, first, [cells[first]])
    column = next((n for n, cell in cells.items() if re.match(r"[-+.]?\d", cell.text)), first)
    unit = _unit_of_row(sheet, row, header, [cell for n, cell in cells.items() if n != column])
    return _Setting(label.text, row, column, [cell for n, cell in cells.items() if n >= column], unit)


def _unit_of_row(sheet: Sheet, row: int, header: _ListHeader, beside: list[Cell]) -> str | None:
    in_its_column = "" if header.unit_column is None else sheet.cell(row, header.unit_column).text
    return clean_unit(in_its_column.strip("-\u2013")) or _unit_in(beside) or header.unit


def _unit_in(cells: list[Cell]) -> str | None:
    """Any short text beside a value is taken for its unit, so that an unknown one is an error."""
    return next(
        (clean_unit(cell.text) for cell in cells if cell.text.strip("-") and _looks_like_unit(cell.text)),
        None,
    )


def _value(values: Values, key: str, unit: str | None, cell: Cell) -> object:
    """In metres and seconds, where a unit is stated."""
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
