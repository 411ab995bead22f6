"""What is in each tank, and on each hoist, over time."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hoistsim.plots.scene import Soak
from hoistsim.plots.style import GREY, GRID, INK, literal, new_axes
from hoistsim.plots.timeline import FAULT, Entries, Span, fill, finish, name_parts, scene_and_span, trips_in
from hoistsim.simulation.verdict import Verdict

_DOWN: dict[str, Any] = {"facecolor": "none", "edgecolor": GREY, "hatch": "xxx", "linewidth": 0.5}


def plot_occupancy(replay: Verdict, ax: Axes | None = None, span: Span | None = None) -> Axes:
    """One row per place in a tank, and per hoist.

    `span` is the first and last second; by default, a stretch of the full line.
    """
    scene, (begin, end) = scene_and_span(replay, span, moves_in_view=150)
    row_of, hoists = {row[:2]: number for number, row in enumerate(scene.rows)}, scene.line.hoist_count
    rows = len(row_of) + hoists
    ax = new_axes(ax, 12, max(3.2, 1.2 + rows * (0.42 if rows < 15 else 0.27)))
    soaks = [
        (soak, row_of[soak.station, soak.place])
        for soak in scene.soaks
        if (soak.station, soak.place) in row_of
        and soak.start < end
        and max(soak.end, soak.start + (soak.high or 0)) > begin
    ]
    bars: dict[tuple[float, int], list[Span]] = defaultdict(list)
    for soak, row in soaks:
        bars[row - 0.36, scene.shade(soak.product, soak.serial)].append((soak.start, soak.end - soak.start))
    for trip in trips_in(scene, begin, end):
        leg, row = trip.leg, len(row_of) + trip.hoist
        bars[row - 0.25, scene.shade(trip.product, trip.serial)].append((leg.start, leg.end - leg.start))
    for (top, shade), spans in bars.items():
        ax.broken_barh(spans, (top, 0.5), linewidth=0.3, **fill(shade))
    for hoist in range(hoists):
        own = [trip.leg for trip in scene.trips if trip.hoist == hoist]
        empty = [(a.end, b.approach) for a, b in pairwise(own) if b.start > begin and a.end < end]
        ax.broken_barh(empty, (len(row_of) + hoist - 0.1, 0.2), color=GREY, linewidth=0)
    for ferry in (f for f in scene.ferries if not f.is_loaded and f.end > begin and f.start < end):
        ax.broken_barh(
            [(ferry.start, ferry.end - ferry.start)],
            (row_of[ferry.station, 0] - 0.2, 0.2),
            color=GREY,
            linewidth=0,
        )
    for station, down, up in scene.outages:
        places = sum(row.station == station for row in scene.rows)
        ax.broken_barh(
            [(down, (end if up is None else up) - down)], (row_of[station, 0] - 0.45, places - 0.1), **_DOWN
        )
    _draw_windows(ax, soaks, (end - begin) / 60)
    name_parts(ax, scene, [(soak, row - 0.11) for soak, row in soaks], (begin, end))
    marks = [mark for mark in scene.marks if begin <= mark.time <= end]
    ax.plot([mark.time for mark in marks], [row_of[mark.station, 0] - 0.1 for mark in marks], **FAULT)
    names = ["Hoist"] if hoists == 1 else [f"Hoist {number + 1}" for number in range(hoists)]
    ax.set_yticks(range(rows), [literal(row.label) for row in scene.rows] + names, fontsize=9)
    ax.set_ylim(rows - 0.4, -0.6)
    for row in range(rows):
        ax.axhline(row - 0.5, color=GREY if row == len(row_of) else GRID, linewidth=0.6, zorder=0)
    window = Line2D([], [], color=INK, linewidth=1, marker="|", markersize=6)
    entries: Entries = [(window, "allowed pick-up"), (Patch(color=GREY), "empty travel")]
    entries += [(Patch(**_DOWN), "out of service")] * bool(scene.outages)
    return finish(ax, scene, (begin, end), "tank occupancy", entries)


def _draw_windows(ax: Axes, soaks: list[tuple[Soak, int]], tail: float) -> None:
    """Under each soak, a bracket from its earliest to its latest pick-up, or an arrow if it has no latest."""
    brackets, ends, arrows = [], [], list[tuple[float, float]]()
    for soak, row in soaks:
        y, first = row + 0.29, soak.start + soak.low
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
