"""What the page shows of one moment, and that moment as a trace that the report's scripts draw."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from hoistsim.live.floor import Whereabouts
from hoistsim.model.line import Line
from hoistsim.model.loads import route_of
from hoistsim.model.orders import Order
from hoistsim.model.schedule import Move
from hoistsim.model.track import Track
from hoistsim.opcua.snapshot import Snapshot
from hoistsim.plots.scene import Soak, colour_of, hoist_colour
from hoistsim.simulation.findings.paths import layout


class Sight(NamedTuple):
    """Only while the line and the journal agree, `is_sound`, does it have loads and moves."""

    line: Snapshot | None = None
    is_sound: bool = False
    now: float = 0.0
    loads: Sequence[tuple[Whereabouts, Order]] = ()
    moves: Sequence[Move] = ()
    alarms: Sequence[str] = ()


def drawing_of(line: Line, sight: Sight) -> dict[str, Any] | None:
    """In the form of `report/trace_data.py`, with the present as time 0."""
    if sight.line is None or not sight.is_sound:
        return None
    rail_of = [number for number, track in enumerate(line.tracks) for _ in track.hoists]
    return {
        "view": [0, 1],
        "stations": [
            (own.name, own.name in line.platforms, capacity or 1, own.crossing and float(own.crossing))
            for own, capacity in zip(line.stations, line.capacities, strict=True)
        ],
        "rails": [_rail(track, sight.line) for track in line.tracks],
        "products": [(part.name, colour_of(index)) for index, part in enumerate(line.parts)],
        "loads": [own.load for own, _ in sight.loads],
        "legs": [_leg(line, serial, own) for serial, (own, _) in enumerate(sight.loads) if own.hoist],
        "soaks": [_soak(line, sight, serial) for serial, (own, _) in enumerate(sight.loads) if not own.hoist],
        "outages": [(index, 0, None) for index, own in enumerate(sight.line.stations) if not own.is_enabled],
        "paths": [
            ([0], [own.position], rail_of[index], hoist_colour(index), f"Hoist {own.number}")
            for index, own in enumerate(sight.line.hoists)
        ],
        **{key: [] for key in ("rows", "crossings", "marks", "unstaffed", "loadBars")},
    }


def _rail(track: Track, snapshot: Snapshot) -> dict[str, Any]:
    positions = layout(track)
    reached = [*positions.values(), *(snapshot.hoists[hoist].position for hoist in track.hoists)]
    ys = {station: float(y) for station, y in track.ys.items()}
    return {"name": track.name, "positions": positions, "ys": ys, "low": min(reached), "high": max(reached)}


def _product(line: Line, load: Whereabouts) -> int:
    return [part.name for part in line.parts].index(load.part)


def _leg(line: Line, serial: int, load: Whereabouts) -> tuple[object, ...]:
    """A move that is between its lifting and its lowering at time 0."""
    station, times = line.station_index[load.station], (-1, -1, -1, 1, 1, 1)
    return (load.hoist or 1) - 1, _product(line, load), serial, station, station, 0, *times, 0, None


def _soak(line: Line, sight: Sight, serial: int) -> Soak:
    load, order = sight.loads[serial]
    product, station = _product(line, load), line.station_index[load.station]
    step = route_of(line.parts[product], order)[load.step]
    return Soak(
        station=station,
        product=product,
        serial=serial,
        start=float(load.since) - sight.now,
        end=1,
        low=float(step.min),
        high=None if step.max is None else float(step.max),
        nominal=None if step.nominal is None else float(step.nominal),
        wet=float(line.wet_times[station]),
        ok=True,
        rail=0,
        leaves_by=0,
        doubt=None,
        place=sum(own.station == load.station and not own.hoist for own, _ in sight.loads[:serial]),
    )
