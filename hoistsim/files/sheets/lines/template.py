"""The worksheets of a line, as hoistsim writes them: they read back exactly, and serve as a template."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from hoistsim.files.line_document import line_to_document
from hoistsim.model.line import Line

Rows = list[list[object]]
_STATION_KEYS = {
    "rail": "Rail",
    "lift": "Lift (s)",
    "lower": "Lower (s)",
    "capacity": "Capacity",
    "crossing": "Crossing (s)",
}


def sheets_of_line(line: Line) -> dict[str, Rows]:
    """A column for a layout key is there only if the line uses it."""
    document, names = line_to_document(line), list(line.station_index)
    steps = [step for part in document["parts"] for step in part["route"]]
    times = {"min": "Min (s)", "max": "Max (s)", "move": "Move (s)"}
    if any("drip" in step for step in steps):
        times["drip"] = "Drip (s)"
    routes: Rows = [["Part", "Count", "Station", *times.values()]]
    for part, stored in zip(line.parts, document["parts"], strict=True):
        for index, (step, values) in enumerate(zip(part.route, stored["route"], strict=True)):
            routes.append(
                [
                    part.name,
                    None if index else part.count,
                    _stored(list(step.at)),
                    *(_stored(values.get(key)) for key in times),
                ]
            )
    keys = {"position": "Position", "drip": "Drip (s)"}
    keys |= {
        key: heading
        for key, heading in _STATION_KEYS.items()
        if any(key in row for row in document["stations"])
    }
    stations: Rows = [["Station", *keys.values()]]
    for row in document["stations"]:
        row = row | ({"rail": [row["rail"]]} if isinstance(row.get("rail"), str) else {})
        stations.append([row["name"], *(_stored(row.get(key)) for key in keys)])
    top = {key: document[key] for key in ("format", "name", "carriers") if key in document}
    sheets = {
        "Routes": routes,
        "Stations": stations,
        **_hoist("Hoist", "Empty times", top | document["hoist"], names),
    }
    for number, rail in enumerate(document.get("rails", ()), 1):
        sheets |= _hoist(f"Rail {number}", f"Rail {number} empty times", rail, names)
    return sheets


def _hoist(title: str, table_title: str, values: Mapping[str, Any], stations: list[str]) -> dict[str, Rows]:
    settings: Rows = [["Setting", "Value"]]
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
    if isinstance(value, list):
        pieces = (piece if isinstance(piece, str) else str(Fraction(str(piece))) for piece in value)
        return "|".join(piece.replace("\\", "\\\\").replace("|", "\\|") for piece in pieces)
    if isinstance(value, float) and float(f"{value:.15g}") != value:
        return str(Fraction(str(value)))
    return value
