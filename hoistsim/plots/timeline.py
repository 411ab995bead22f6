"""The two pictures of a replay: tank occupancy and the time-way diagram."""

from collections import defaultdict
from itertools import pairwise
from math import ceil, floor
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hoistsim.model.errors import InputError
from hoistsim.model.line import has_positions
from hoistsim.model.quantities import plain
from hoistsim.plots.scene import COLOURS, FAULT_COLOUR, Scene, Soak, Trip, colour_of, scene_of
from hoistsim.plots.style import GREY, GRID, INK, legend_beside, literal, new_axes, title
from hoistsim.simulation.replay import Replay

Span = tuple[float, float]
_HATCHES = (None, "////", "....", "xxxx")
_HOIST_DASHES: tuple[Any, ...] = ((0, (3, 1.5)), (0, (1, 1.2)), (0, (6, 1.5, 1, 1.5)))
_FAULT: dict[str, Any] = {
    "marker": "X",
    "color": FAULT_COLOUR,
    "markeredgecolor": "white",
    "markersize": 11,
    "linestyle": "",
}
_MOST_PRODUCTS_IN_LEGEND = 21


def plot_occupancy(replay: Replay, ax: Axes | None = None, span: Span | None = None) -> Axes:
    """One row per tank and hoist.

    `span` is the first and last second; by default, a stretch of the full line.
    """
    scene, (begin, end) = _scene(replay, span, moves_in_view=200)
    line = scene.line
    marked = {mark.station for mark in scene.marks}
    waits = {soak.station for soak in scene.soaks if soak.low or soak.high is not None}
    stations = [
        i for name, i in line.station_index.items() if name not in line.platforms or i in marked | waits
    ]
    row_of = {station: row for row, station in enumerate(stations)}
    rows = len(stations) + line.hoist.count
    ax = new_axes(ax, 12, max(3.2, 1.2 + rows * (0.42 if rows < 15 else 0.27)))
    bars: dict[tuple[float, int], list[Span]] = defaultdict(list)
    soaks = [
        soak
        for soak in scene.soaks
        if soak.station in row_of
        and soak.start < end
        and max(soak.end, soak.start + (soak.high or 0)) > begin
    ]
    for soak in soaks:
        bars[row_of[soak.station] - 0.36, soak.product].append((soak.start, soak.end - soak.start))
    for trip in _trips_in(scene, begin, end):
        leg, row = trip.leg, len(stations) + trip.hoist
        bars[row - 0.25, trip.product].append((leg.start, leg.end - leg.start))
    for (top, product), spans in bars.items():
        ax.broken_barh(spans, (top, 0.5), linewidth=0.3, **_fill(product))
    for hoist in range(line.hoist.count):
        own = [trip.leg for trip in scene.trips if trip.hoist == hoist]
        empty = [(a.end, b.approach) for a, b in pairwise(own) if b.start > begin and a.end < end]
        ax.broken_barh(empty, (len(stations) + hoist - 0.1, 0.2), color=GREY, linewidth=0)
    _draw_windows(ax, soaks, row_of, (end - begin) / 60)
    marks = [mark for mark in scene.marks if begin <= mark.time <= end]
    ax.plot([mark.time for mark in marks], [row_of[mark.station] - 0.1 for mark in marks], **_FAULT)
    hoists = ["Hoist"] if line.hoist.count == 1 else [f"Hoist {n + 1}" for n in range(line.hoist.count)]
    ax.set_yticks(range(rows), [literal(line.stations[i].name) for i in stations] + hoists, fontsize=9)
    ax.set_ylim(rows - 0.4, -0.6)
    for row in range(rows):
        ax.axhline(row - 0.5, color=GREY if row == len(stations) else GRID, linewidth=0.6, zorder=0)
    window = Line2D([], [], color=INK, linewidth=1, marker="|", markersize=6)
    _finish(
        ax,
        scene,
        (begin, end),
        "tank occupancy",
        [(window, "allowed pick-up"), (Patch(color=GREY), "empty travel")],
    )
    return ax


def _draw_windows(ax: Axes, soaks: list[Soak], row_of: dict[int, int], tail: float) -> None:
    """Under each soak, a bracket from its earliest to its latest pick-up, or an arrow if it has no latest."""
    brackets, ends, arrows = [], [], list[tuple[float, float]]()
    for soak in soaks:
        y, first = row_of[soak.station] + 0.29, soak.start + soak.low
        last = max(soak.end, first) + tail if soak.high is None else soak.start + soak.high
        brackets.append([(first, y), (last, y)])
        ends.append((first, y))
        (arrows if soak.high is None else ends).append((last, y))
    ax.add_collection(LineCollection(brackets, colors=INK, linewidths=0.9))
    for points, marker, size in ((ends, "|", 5), (arrows, ">", 3)):
        ax.plot(
            [x for x, _ in points],
            [y for _, y in points],
            marker,
            color=INK,
            markersize=size,
            markeredgewidth=0.9,
        )


def plot_time_way(replay: Replay, ax: Axes | None = None, span: Span | None = None) -> Axes:
    """Each hoist's path along the rail against time, with the soaks between its moves."""
    scene, (begin, end) = _scene(replay, span)
    line, place = scene.line, scene.positions
    names: dict[float, list[str]] = defaultdict(list)
    for station, position in zip(line.stations, place, strict=True):
        names[position].append(station.name)
    ax = new_axes(ax, 12, max(4.0, 1.5 + 0.27 * len(names)))
    soaks = [soak for soak in scene.soaks if soak.start < end and soak.end > begin]
    ax.add_collection(
        LineCollection(
            [[(soak.start, place[soak.station]), (soak.end, place[soak.station])] for soak in soaks],
            colors=[colour_of(soak.product) for soak in soaks], linewidths=6, alpha=0.3,
        )
    )  # fmt: skip
    entries: list[tuple[Artist, str]] = [(Line2D([], [], color=GREY, linewidth=6, alpha=0.4), "soak")]
    entries.append((Line2D([], [], color=GREY, linewidth=2.2), "loaded move"))
    for hoist, path in enumerate(scene.paths):
        (drawn,) = ax.plot(
            *path, color=INK, linewidth=0.8, linestyle=_HOIST_DASHES[hoist % len(_HOIST_DASHES)]
        )
        entries.append((drawn, f"hoist {hoist + 1}, empty" if len(scene.paths) > 1 else "empty hoist"))
    trips = _trips_in(scene, begin, end)
    corners = [trip.leg.corners() for trip in trips]
    ax.add_collection(
        LineCollection(corners, colors=[colour_of(trip.product) for trip in trips], linewidths=2.2, zorder=3)
    )
    marks = [mark for mark in scene.marks if begin <= mark.time <= end]
    ax.plot([mark.time for mark in marks], [mark.position for mark in marks], zorder=4, **_FAULT)
    _label_rail(
        ax,
        names,
        [float(extreme) for path in scene.paths for extreme in (path.position.min(), path.position.max())],
    )
    ax.grid(axis="y", color=GRID, linewidth=0.6)
    ax.set_ylabel("position on the rail" if has_positions(line) else "stations in listed order, not to scale")
    _finish(ax, scene, (begin, end), "time-way diagram", entries)
    return ax


def _label_rail(ax: Axes, names: dict[float, list[str]], reached: list[float]) -> None:
    """Stations too close for a label each share one."""
    low, high = min([*names, *reached]), max([*names, *reached])
    extent = (high - low) or 1
    nearest = extent * 0.105 / max(2.8, 0.3 + 0.27 * len(names))
    labels: dict[float, list[str]] = {}
    for position in sorted(names):
        if labels and position - max(labels) < nearest:
            labels[max(labels)] += names[position]
        else:
            labels[position] = list(names[position])
    ax.set_yticks(list(labels), [literal(", ".join(group)) for group in labels.values()], fontsize=8.5)
    ax.set_ylim(low - 0.03 * extent, high + 0.03 * extent)


def _scene(replay: Replay, span: Span | None, **view: int) -> tuple[Scene, Span]:
    if span is not None and not 0 <= span[0] < span[1]:
        raise InputError(
            f"the span is {plain(span[0])} to {plain(span[1])} s; give a start from 0, then a later end"
        )
    scene = scene_of(replay, 0 if span is None else span[1], **view)
    return scene, scene.view if span is None else (float(span[0]), float(span[1]))


def _trips_in(scene: Scene, begin: float, end: float) -> list[Trip]:
    return [trip for trip in scene.trips if trip.leg.start < end and trip.leg.end > begin]


def _fill(product: int) -> dict[str, Any]:
    hatch = _HATCHES[product // len(COLOURS) % len(_HATCHES)]
    return {"facecolor": colour_of(product), "edgecolor": "white", "hatch": hatch}


def _finish(ax: Axes, scene: Scene, span: Span, what: str, entries: list[tuple[Artist, str]]) -> None:
    period, parts = scene.cycle_time, scene.line.parts[:_MOST_PRODUCTS_IN_LEGEND]
    cycles = range(ceil(span[0] / period), floor(span[1] / period) + 1)
    for cycle in cycles if len(cycles) <= 50 else ():
        ax.axvline(cycle * period, color=GREY, linewidth=0.7, zorder=0)
    ax.set_xlim(*span)
    ax.set_xlabel("seconds since the line started empty")
    verdict = (
        f"not valid, {len(scene.violations)} violation{'s' * (len(scene.violations) > 1)}"
        if scene.violations
        else "valid"
    )
    title(ax, f"{scene.line.name[:60]}: {what}, cycle time {plain(period)} s ({verdict})")
    products: list[tuple[Artist, str]] = [
        (Patch(**_fill(index)), part.name) for index, part in enumerate(parts)
    ]
    faults: list[tuple[Artist, str]] = [(Line2D([], [], **_FAULT), "violation")] if scene.violations else []
    legend_beside(ax, products + entries + faults)
