"""Each hoist's path along its rail against time, with the soaks between its moves."""

from collections import Counter, defaultdict

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from hoistsim.plots.scene import Scene, Soak, Trip, colour_of, hoist_colour
from hoistsim.plots.style import GREY, GRID, INK, literal, new_axes
from hoistsim.plots.timeline import FAULT, Entries, Span, finish, name_parts, scene_and_span, trips_in
from hoistsim.simulation.verdict import Verdict

_FOLLOWED = "#FFD500"
Points = list[tuple[float, float]]


def plot_time_way(replay: Verdict, ax: Axes | None = None, span: Span | None = None) -> Axes:
    """A panel for each rail, a colour for each hoist, and one part marked on its way."""
    scene, (begin, end) = scene_and_span(replay, span)
    names: dict[float, list[str]] = defaultdict(list)
    for rail in scene.rails:
        for station, position in rail.positions.items():
            names[rail.level(position)].append(scene.line.stations[station].name)
    ax = new_axes(ax, 12, max(4.0, 1.5 + 0.27 * (len(names) + 2 * len(scene.rails) - 2)))
    ends = [rail.level(position) for rail in scene.rails for position in (rail.low, rail.high)]
    extent = (max(ends) - min(ends)) or 1
    entries: Entries = []
    for hoist, path in enumerate(scene.paths):
        rail = scene.rail_of(hoist)
        ax.plot(
            path.time,
            rail.offset + rail.sign * path.position,
            color=hoist_colour(hoist),
            linewidth=0.8,
            linestyle=(0, (3, 1.5)),
        )
        label = f"hoist {hoist + 1}, loaded" if len(scene.paths) > 1 else "loaded move"
        entries.append((Line2D([], [], color=hoist_colour(hoist), linewidth=2.2), label))
    entries.append((Line2D([], [], color=GREY, linewidth=0.8, linestyle=(0, (3, 1.5))), "empty hoist"))
    soaks = [soak for soak in scene.soaks if soak.start < end and soak.end > begin]
    bands = [(soak, band) for soak in soaks for band in _bands(scene, soak, extent / (len(names) + 6) / 2.6)]
    colours = [colour_of(scene.shade(soak.product, soak.serial)) for soak, _ in bands]
    ax.add_collection(
        LineCollection([band for _, band in bands], colors=colours, linewidths=7, alpha=0.35, zorder=1.6)
    )
    level = [(soak._replace(start=a[0], end=b[0]), a[1]) for soak, (a, b) in bands if a[1] == b[1]]
    name_parts(ax, scene, level, (begin, end), color=INK)
    trips = trips_in(scene, begin, end)
    colours = [hoist_colour(trip.hoist) for trip in trips]
    ax.add_collection(
        LineCollection([_corners(scene, trip) for trip in trips], colors=colours, linewidths=2.2, zorder=3)
    )
    entries += _draw_shuttles(ax, scene, begin, end)
    for serial, _ in Counter(trip.serial for trip in trips).most_common(1):
        way = [_corners(scene, trip) for trip in trips if trip.serial == serial]
        way += [band for soak, band in bands if soak.serial == serial]
        ax.add_collection(
            LineCollection(
                way, colors=_FOLLOWED, linewidths=11, zorder=1.5, capstyle="round", joinstyle="round"
            )
        )
        entries.append(
            (Line2D([], [], color=_FOLLOWED, linewidth=8), f"the way of part {scene.name(serial)}")
        )
    marks = [mark for mark in scene.marks if begin <= mark.time <= end]
    ax.plot(
        [mark.time for mark in marks],
        [scene.rails[mark.rail].level(mark.position) for mark in marks],
        zorder=4,
        **FAULT,
    )
    _label_rails(ax, scene, names, extent)
    ax.set_ylim(max(ends) + 0.03 * extent, min(ends) - 0.03 * extent)
    return finish(ax, scene, (begin, end), "time-way diagram", entries, pale=True)


def _corners(scene: Scene, trip: Trip) -> Points:
    return [(time, scene.rail_of(trip.hoist).level(position)) for time, position in trip.leg.corners()]


def _level(scene: Scene, rail: int, station: int) -> float:
    return scene.rails[rail].level(scene.rails[rail].positions.get(station, 0))


def _bands(scene: Scene, soak: Soak, place_height: float) -> list[Points]:
    """A tank's places lie close together. On a shuttle, the part crosses first and then waits."""
    here, there = (_level(scene, rail, soak.station) for rail in (soak.rail, soak.leaves_by))
    if here == there:
        places = sum(row.station == soak.station for row in scene.rows) or 1
        here += (soak.place - (places - 1) / 2) * place_height * min(1, 3 / places)
        return [[(soak.start, here), (soak.end, here)]]
    over = min(soak.end, soak.start + float(scene.line.stations[soak.station].crossing or 0))
    return [[(soak.start, here), (over, there)], [(over, there), (soak.end, there)]]


def _draw_shuttles(ax: Axes, scene: Scene, begin: float, end: float) -> Entries:
    crossings = [
        [
            (ferry.start, _level(scene, ferry.source, ferry.station)),
            (ferry.end, _level(scene, ferry.target, ferry.station)),
        ]
        for ferry in scene.ferries
        if ferry.end > begin and ferry.start < end
    ]
    ax.add_collection(LineCollection(crossings, colors=INK, linewidths=0.8, linestyles=":", zorder=2))
    return [(Line2D([], [], color=INK, linewidth=0.8, linestyle=":"), "shuttle crossing")] * bool(
        scene.ferries
    )


def _label_rails(ax: Axes, scene: Scene, names: dict[float, list[str]], extent: float) -> None:
    """Stations too close for a label each share one."""
    nearest = extent * 0.105 / max(2.8, 0.3 + 0.27 * len(names))
    labels: dict[float, list[str]] = {}
    for level in sorted(names):
        if labels and level - max(labels) < nearest:
            labels[max(labels)] += names[level]
        else:
            labels[level] = list(names[level])
    ax.set_yticks(list(labels), [literal(", ".join(group)) for group in labels.values()], fontsize=8.5)
    ax.grid(axis="y", color=GRID, linewidth=0.6)
    is_to_scale = all(rail.is_to_scale for rail in scene.rails)
    ax.set_ylabel("position on the rail" if is_to_scale else "stations in listed order, not to scale")
    for rail in scene.rails if scene.rails[1:] else ():
        top, bottom = sorted(map(rail.level, (rail.low, rail.high)))
        ax.axhspan(
            top - extent / 70,
            bottom + extent / 70,
            facecolor="#F6F7F8",
            edgecolor=GREY,
            linewidth=0.6,
            zorder=0,
        )
        ax.annotate(
            literal(f"rail {rail.name}"),
            (1, top - extent / 70),
            (-3, 2),
            ("axes fraction", "data"),
            "offset points",
            fontsize=9,
            weight="bold",
            ha="right",
            annotation_clip=False,
        )
