"""A line as the keys and values of a TOML or JSON file."""

import json
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from hoistsim.files.text import Note, as_list, as_table, check_format, check_keys
from hoistsim.model import limits
from hoistsim.model.errors import InputError, located
from hoistsim.model.hoist import HOIST_KEYS, Rail, override, override_rail
from hoistsim.model.line import Line
from hoistsim.model.part import Part, Step
from hoistsim.model.quantities import exact_number
from hoistsim.model.schedule import FORMAT
from hoistsim.model.station import Station

T = TypeVar("T")
_DEFAULTS = {"min": 0, "count": 1, "lift": 0, "lower": 0, "gap": 0, "wet": 0, "keep_hoist": False}


def line_from_document(
    document: Mapping[str, Any], name: str, options: Mapping[str, object], note: Note
) -> Line:
    check_format(document.get("format", FORMAT))
    check_keys(document, ("stations", "parts"), ("format", "name", "hoist", "rails", "carriers"))
    limits.check_limit(len(as_list(document["stations"], "stations")), limits.STATIONS, "stations")
    stations = _each(document, "stations", _station)
    with located("hoist"):
        values = as_table(document.get("hoist", {}), "hoist")
        check_keys(values, (), HOIST_KEYS)
        hoist = override(values, options, note)
    rails = _each(document, "rails", partial(_rail, options, note)) if "rails" in document else []
    return Line(
        name=document.get("name", name),
        stations=stations,
        hoist=hoist,
        parts=_each(document, "parts", _part),
        rails=rails,
        carriers=document.get("carriers"),
    )


def _each(table: Mapping[str, Any], key: str, read: Callable[[Mapping[str, Any]], T]) -> list[T]:
    entries = as_list(table[key], key)
    limits.check_limit(len(entries), limits.MOVES, f"entries under {key}")
    items = []
    for index, entry in enumerate(entries):
        name = entry.get("name") if isinstance(entry, dict) else None
        with located(f"{key}[{index}]" + (f" ({name[:40]!r})" if isinstance(name, str) else "")):
            items.append(read(as_table(entry, "the entry")))
    return items


def _rail(options: Mapping[str, object], note: Note, table: Mapping[str, Any]) -> Rail:
    check_keys(table, ("name",), HOIST_KEYS)
    return override_rail(Rail(**table), options, note)


def _station(table: Mapping[str, Any]) -> Station:
    check_keys(
        table, ("name",), ("position", "drip", "rail", "lift", "lower", "capacity", "crossing", "y", "wet")
    )
    return Station(**table)


def _part(table: Mapping[str, Any]) -> Part:
    check_keys(table, ("name", "route"), ("count", "per_load"))
    route = _each(table, "route", _step)
    return Part(table["name"], route, table.get("count", 1), per_load=table.get("per_load"))


def _step(table: Mapping[str, Any]) -> Step:
    check_keys(table, ("at",), ("min", "max", "move", "drip", "nominal", "keep_hoist"))
    return Step(**table)


def line_to_document(line: Line) -> dict[str, Any]:
    if line.hoist.loaded_factor != 1 or line.hoist.empty_factor != 1:
        raise InputError("a line made by at_speed cannot be saved; save the original, or change its speeds")
    hoist = _stored({key: getattr(line.hoist, key) for key in HOIST_KEYS} | {"drip": line.hoist.drip or None})
    parts = [
        _stored({"name": part.name, "count": part.count, "per_load": part.per_load})
        | {
            "route": [
                _stored(vars(step) | {"at": step.at if step.at[1:] else step.at[0]}) for step in part.route
            ]
        }
        for part in line.parts
    ]
    stations = [_stored(vars(station), {}) for station in line.stations]
    rails = [_stored({"name": rail.name, **dict(rail.hoist)}, {}) for rail in line.rails]
    layout = _stored({"rails": rails or None, "carriers": line.carriers})
    return {
        "format": FORMAT,
        "name": line.name,
        **layout,
        "stations": stations,
        "hoist": hoist,
        "parts": parts,
    }


def _stored(values: Mapping[str, Any], defaults: Mapping[str, int] = _DEFAULTS) -> dict[str, Any]:
    return {
        key: _exact(value)
        for key, value in values.items()
        if value is not None and value != defaults.get(key)
    }


def _exact(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_exact(item) for item in value]
    return exact_number(value) if isinstance(value, Fraction) else value


def line_to_toml(line: Line) -> str:
    """One station and one step to a row, as people write them; TOML libraries would spread each over many."""
    document = line_to_document(line)
    rows = [
        _toml_pair(key, document[key]) for key in ("format", "name", "carriers", "rails") if key in document
    ]
    rows += ["", _toml_pair("stations", document["stations"]), "", "[hoist]"]
    rows += [_toml_pair(*item) for item in document["hoist"].items()]
    for part in document["parts"]:
        rows += ["", "[[parts]]", *(_toml_pair(*item) for item in part.items())]
    return "\n".join(rows) + "\n"


def _toml_pair(key: str, value: Any) -> str:
    if isinstance(value, list) and isinstance(value[0], list | dict):
        return f"{key} = [\n" + "".join(f"  {_toml_value(item)},\n" for item in value) + "]"
    return f"{key} = {_toml_value(value)}"


def _toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml_value(item)}" for key, item in value.items()) + " }"
    # Without control characters, which names cannot hold, JSON's strings, numbers and lists are TOML's.
    return json.dumps(value, ensure_ascii=False)
