"""A scene as the data that the scripts draw.

Rows are lists, to keep it small; trace.js names their fields.
"""

from collections import Counter
from fractions import Fraction
from typing import Any

from hoistsim.plots.scene import COLOURS, Scene, colour_of, hoist_colour, scene_of
from hoistsim.simulation.findings.paths import Leg
from hoistsim.simulation.findings.verdict import Verdict


def trace_data(replay: Verdict) -> dict[str, Any]:
    scene = scene_of(replay)
    colours = {product: colour_of(shade) for shade, product in enumerate(scene.products)}
    data = {
        "cycleTime": scene.frame.cycle_time,
        "view": scene.view,
        "fullFrom": scene.frame.full_from,
        "stations": _stations(scene),
        "rails": [rail._asdict() | {"hoists": list(rail.hoists)} for rail in scene.rails],
        "rows": scene.rows,
        "products": [(part.name, colours.get(index)) for index, part in enumerate(scene.line.parts)],
        "partColours": COLOURS[:-1] if scene.colours_parts else None,
        "loads": scene.loads,
        "loadBars": scene.frame.load_bars,
        "legs": [_leg(leg) for leg in scene.legs],
        "soaks": scene.soaks,
        "crossings": scene.crossings,
        "outages": scene.frame.downtimes,
        "marks": scene.marks,
        "paths": [_path(scene, hoist) for hoist in range(len(scene.paths))],
    }
    return {key: _rounded(value) for key, value in data.items()}


def _stations(scene: Scene) -> list[tuple[object, ...]]:
    line, places = scene.line, Counter(row.station for row in scene.rows)
    return [
        (station.name, station.name in line.platforms, places[index] or 1, station.crossing)
        for index, station in enumerate(line.stations)
    ]


def _leg(leg: Leg) -> tuple[object, ...]:
    carry, slot = leg.carry, leg.carry.slot
    what = leg.hoist, carry.product, carry.serial, slot.source, slot.target, slot.index
    when = leg.start, leg.lifted, leg.leaves, leg.parks, leg.arrives, leg.end
    return *what, *when, leg.approach, leg.stood_from


def _path(scene: Scene, hoist: int) -> tuple[object, ...]:
    path, rail = scene.paths[hoist], scene.rails.index(scene.rail_of(hoist))
    return path.time.tolist(), path.position.tolist(), rail, hoist_colour(hoist)


def _rounded(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return round(float(value), 5) if isinstance(value, float | Fraction) else value
