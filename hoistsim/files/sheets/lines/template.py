"""The worksheets of a line, as hoistsim writes them: they read back exactly, and serve as a template."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from hoistsim.files.line_document import line_to_document
from hoistsim.model.line import Line

CellRows = list[list[object]]
# The heading for each key of a line file. Most get a column only if the line uses them.
_PART_HEADINGS = {"count": "Count", "per_load": "Pieces per load"}
_STEP_HEADINGS = {
    "min": "Min (s)",
    "max": "Max (s)",
    "nominal": "Nominal (s)",
    "move": "Move (s)",
    "drip": "Drip (s)",
    "keep_hoist": "Keep hoist",
}
_ALWAYS_FOR_STEPS, _ALWAYS_FOR_STATIONS = ("min", "max", "move"), ("position", "drip")
_STATION_HEADINGS = {
    "position": "Position",
    "y": "Y",
    "drip": "Drip (s)",
    "rail": "Rail",
    "lift": "Lift (s)",
    "lower": "Lower (s)",
    "wet": "Wet (s)",
    "capacity": "Capacity",
    "crossing": "Crossing (s)",
}


def sheets_of_line(line: Line) -> dict[str, CellRows]:
    """By their titles."""
    document, names = line_to_document(line), list(line.station_index)
    top = {key: document[key] for key in ("format", "name", "carriers") if key in document}
    sheets = {
        "Routes": _routes(document["parts"]),
        "Stations": _stations(document["stations"]),
        **_hoist("Hoist", "Empty times", top | document["hoist"], names),
    }
    for number, rail in enumerate(document.get("rails", ()), 1):
        sheets |= _hoist(f"Rail {number}", f"Rail {number} empty times", rail, names)
    return sheets


def _in_use(
    headings: dict[str, str], always: tuple[str, ...], entries: list[dict[str, Any]]
) -> dict[str, str]:
    used = set(always).union(*entries)
    return {key: heading for key, heading in headings.items() if key in used}


def _routes(parts: list[dict[str, Any]]) -> CellRows:
    headings = _in_use(_STEP_HEADINGS, _ALWAYS_FOR_STEPS, [step for part in parts for step in part["route"]])
    of_parts = _in_use(_PART_HEADINGS, ("count",), parts)
    rows: CellRows = [["Part", *of_parts.values(), "Station", *headings.values()]]
    for part in parts:
        for index, step in enumerate(part["route"]):
            once = {} if index else {"count": 1} | part
            own = (_stored(once.get(key)) for key in of_parts)
            rows.append(
                [part["name"], *own, _names(step["at"]), *(_stored(step.get(key)) for key in headings)]
            )
    return rows


def _stations(stations: list[dict[str, Any]]) -> CellRows:
    headings = _in_use(_STATION_HEADINGS, _ALWAYS_FOR_STATIONS, stations)
    rows: CellRows = [["Station", *headings.values()]]
    for station in stations:
        cells = (_names(station.get(key)) if key == "rail" else _stored(station.get(key)) for key in headings)
        rows.append([station["name"], *cells])
    return rows


def _names(names: str | list[str] | None) -> object:
    """Even one name is written as a list, which keeps a bar in it from dividing it."""
    return _stored([names] if isinstance(names, str) else names)


def _hoist(
    title: str, table_title: str, values: Mapping[str, Any], stations: list[str]
) -> dict[str, CellRows]:
    """A worksheet of settings, and one of empty times if they are measured."""
    settings: CellRows = [["Setting", "Value"]]
    settings += [[key, _stored(value)] for key, value in values.items() if not isinstance(value, list)]
    settings += [
        [f"reach {number}", *map(_stored, ends)] for number, ends in enumerate(values.get("reach", ()), 1)
    ]
    if "empty_times" not in values:
        return {title: settings}
    rows = [[name, *map(_stored, times)] for name, times in zip(stations, values["empty_times"], strict=True)]
    return {title: settings, table_title: [["From \\ to", *stations], *rows]}


def _stored(value: object) -> object:
    """A workbook keeps 15 digits; a number that needs more is written as a ratio."""
    if value is True:
        return "yes"
    if isinstance(value, list):
        pieces = (piece if isinstance(piece, str) else str(Fraction(str(piece))) for piece in value)
        return "|".join(piece.replace("\\", "\\\\").replace("|", "\\|") for piece in pieces)
    if isinstance(value, float) and float(f"{value:.15g}") != value:
        return str(Fraction(str(value)))
    return value
