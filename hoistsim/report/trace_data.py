"""A scene as the data that the scripts draw.

Rows are lists, to keep it small; trace.js names their fields.
"""

from collections import Counter
from fractions import Fraction
from typing import Any

from hoistsim.model.clock import DAY
from hoistsim.plots.daytime import ROUND_STEPS, zones_between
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
        "clock": _clock(scene),
        "unstaffed": scene.frame.unstaffed,
        "guessesHoists": scene.frame.guesses_hoists,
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


def _clock(scene: Scene) -> dict[str, Any] | None:
    """The browser is told when the clocks change, so its own time zones play no part."""
    clock, bars = scene.frame.clock, scene.frame.load_bars
    if clock is None:
        return None
    first = min([0, *(soak.start for soak in scene.soaks)])
    last = max([scene.view[1], *(leg.end for leg in scene.legs), *(bar.due or 0 for bar in bars)])
    # The last page reaches past the end, and a change just outside makes a time inside come twice.
    zones = zones_between(clock, first - DAY.total_seconds(), 2 * last + DAY.total_seconds())
    return {"hasDate": clock.has_date, "zones": [zone._asdict() for zone in zones], "steps": ROUND_STEPS}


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
    return path.time.tolist(), path.position.tolist(), rail, hoist_colour(hoist), scene.hoist_name(hoist)


def _rounded(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return round(float(value), 5) if isinstance(value, float | Fraction) else value
