"""What the two pictures of a replay share: the stretch of time, the parts' colours, and the frame."""

from collections.abc import Sequence
from math import ceil, floor
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hoistsim.model.errors import InputError
from hoistsim.model.quantities import plain
from hoistsim.plots.fonts import with_fonts
from hoistsim.plots.scene import COLOURS, FAULT_COLOUR, Scene, Soak, Trip, colour_of, scene_of
from hoistsim.plots.style import GREY, legend_beside, literal, title
from hoistsim.simulation.verdict import Verdict

Span = tuple[float, float]
Entries = list[tuple[Artist, str]]
FAULT: dict[str, Any] = {
    "marker": "X",
    "color": FAULT_COLOUR,
    "markeredgecolor": "white",
    "markersize": 11,
    "linestyle": "",
}
_HATCHES = (None, "////", "....", "xxxx")
_MOST_PRODUCTS_IN_LEGEND = 21


def scene_and_span(replay: Verdict, span: Span | None, **view: int) -> tuple[Scene, Span]:
    if span is not None and not 0 <= span[0] < span[1]:
        raise InputError(
            f"the span is {plain(span[0])} to {plain(span[1])} s; give a start from 0, then a later end"
        )
    scene = scene_of(replay, 0 if span is None else span[1], **view)
    return scene, scene.view if span is None else (float(span[0]), float(span[1]))


def trips_in(scene: Scene, begin: float, end: float) -> list[Trip]:
    return [trip for trip in scene.trips if trip.leg.start < end and trip.leg.end > begin]


def fill(shade: int) -> dict[str, Any]:
    hatch = _HATCHES[shade // len(COLOURS) % len(_HATCHES)]
    return {"facecolor": colour_of(shade), "edgecolor": "white", "hatch": hatch}


def name_parts(ax: Axes, scene: Scene, soaks: Sequence[tuple[Soak, float]], span: Span, **style: Any) -> None:
    """Each soak that has room for it carries its part's number or name, at the given height."""
    for soak, height in soaks:
        begin, end, name = (
            max(soak.start, span[0]),
            min(soak.end, span[1]),
            literal(scene.name(soak.serial), 10),
        )
        if end - begin > (span[1] - span[0]) * 0.0075 * (len(name) + 0.6):
            colour = style.get("color") or (
                "white" if scene.shade(soak.product, soak.serial) % len(COLOURS) in (0, 2, 6) else "black"
            )
            ax.text(
                (begin + end) / 2,
                height,
                name,
                ha="center",
                va="center_baseline",
                fontsize=6.5,
                color=colour,
                zorder=2.5,
            )


def finish(ax: Axes, scene: Scene, span: Span, what: str, entries: Entries, pale: bool = False) -> Axes:
    period = scene.cycle_time
    cycles = range(ceil(span[0] / period), floor(span[1] / period) + 1) if period else ()
    for cycle in cycles if len(cycles) <= 50 else ():
        ax.axvline(cycle * period, color=GREY, linewidth=0.7, zorder=0)
    ax.set_xlim(*span)
    ax.set_xlabel("seconds since the line started empty" if period else "seconds from the start of the plan")
    count = len(scene.violations)
    verdict = f"not valid, {count} violation{'s' * (count > 1)}" if count else "valid"
    length = f"cycle time {plain(period)} s" if period else f"{len(scene.loads)} loads"
    title(ax, f"{scene.line.name[:60]}: {what}, {length} ({verdict})")
    alpha = 0.4 if pale else 1
    products: Entries = [
        (Patch(**fill(shade), alpha=alpha), scene.line.parts[product].name)
        for shade, product in enumerate(scene.products[:_MOST_PRODUCTS_IN_LEGEND])
    ]
    if scene.colours_parts:
        products = [(Patch(**fill(0), alpha=alpha), "soak; a colour for each part")]
    faults: Entries = [(Line2D([], [], **FAULT), "violation")] if count else []
    legend_beside(ax, products + entries + faults)
    return with_fonts(ax)
