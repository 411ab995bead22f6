"""A scene as the data that the scripts draw.

Rows are lists, to keep it small; trace.js names their fields.
"""

from collections import Counter
from fractions import Fraction
from typing import Any

from hoistsim.plots.scene import COLOURS, Scene, colour_of, hoist_colour, scene_of
from hoistsim.simulation.audit import Audit
from hoistsim.simulation.verdict import Verdict


def trace_data(replay: Verdict) -> dict[str, Any]:
    scene = scene_of(replay)
    line, places = scene.line, Counter(row.station for row in scene.rows)
    colours = {product: colour_of(shade) for shade, product in enumerate(scene.products)}
    data = {
        "cycleTime": scene.cycle_time,
        "view": scene.view,
        "fullFrom": scene.full_from,
        "stations": [
            (s.name, s.name in line.platforms, places[i] or 1, s.crossing)
            for i, s in enumerate(line.stations)
        ],
        "rails": [rail._replace(hoists=list(rail.hoists)) for rail in scene.rails],  # type: ignore[arg-type]
        "rows": scene.rows,
        "products": [(part.name, colours.get(index)) for index, part in enumerate(line.parts)],
        "partColours": COLOURS[:-1] if scene.colours_parts else None,
        "loads": scene.loads,
        "loadBars": _load_bars(replay, scene) if isinstance(replay, Audit) else [],
        "trips": [(*trip[:-1], *trip.leg[:4], trip.leg.approach) for trip in scene.trips],
        "soaks": scene.soaks,
        "ferries": scene.ferries,
        "outages": scene.outages,
        "marks": scene.marks,
        "paths": [
            (
                path.time.tolist(),
                path.position.tolist(),
                scene.rails.index(scene.rail_of(hoist)),
                hoist_colour(hoist),
            )
            for hoist, path in enumerate(scene.paths)
        ],
    }
    return {key: _rounded(value) for key, value in data.items()}


def _load_bars(replay: Audit, scene: Scene) -> list[tuple[object, ...]]:
    serials, products = {name: serial for serial, name in scene.loads.items()}, replay._plant.program.products
    return [
        (
            load.load,
            serials[load.load],
            products[load.part],
            load.start,
            load.end or replay.makespan,
            load.due,
            load.late,
        )
        for load in sorted(replay.loads, key=lambda load: load.start or 0)
        if load.load in serials
    ]


def _rounded(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return round(float(value), 5) if isinstance(value, float | Fraction) else value
