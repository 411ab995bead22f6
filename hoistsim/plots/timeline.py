"""What the two pictures of a replay share: the stretch of time, the parts' colours, and the frame."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hoistsim.model.display import counted
from hoistsim.model.errors import InputError
from hoistsim.model.quantities import plain
from hoistsim.plots.fonts import with_fonts
from hoistsim.plots.scene import COLOURS, FAULT_COLOUR, Scene, Soak, colour_of, scene_of
from hoistsim.plots.style import GREY, legend_beside, literal, title
from hoistsim.simulation.findings.paths import Leg
from hoistsim.simulation.findings.verdict import Verdict

TimeSpan = tuple[float, float]
Legend = list[tuple[Artist, str]]
FAULT: dict[str, Any] = {
    "marker": "X",
    "color": FAULT_COLOUR,
    "markeredgecolor": "white",
    "markersize": 11,
    "linestyle": "",
}
_HATCHES = (None, "////", "....", "xxxx")
_MOST_PRODUCTS_IN_LEGEND = 21
_MOST_CYCLE_LINES = 50
# The colours on which white is easier to read than black.
_DARK_SHADES = (0, 2, 6)
# The share of a picture's width that one letter of a part's name takes.
_LETTER = 0.0075


def scene_and_span(replay: Verdict, span: TimeSpan | None, **view: int) -> tuple[Scene, TimeSpan]:
    if span is not None and not 0 <= span[0] < span[1]:
        raise InputError(
            f"the span is {plain(span[0])} to {plain(span[1])} s; give a start from 0, then a later end"
        )
    scene = scene_of(replay, 0 if span is None else span[1], **view)
    return scene, scene.view if span is None else (float(span[0]), float(span[1]))


def legs_in(scene: Scene, span: TimeSpan) -> list[Leg]:
    """Those that show, if only as a hoist that stands waiting for one."""
    begin, end = span
    return [leg for leg in scene.legs if leg.busy_from < end and leg.end > begin]


def fill(shade: int) -> dict[str, Any]:
    hatch = _HATCHES[shade // len(COLOURS) % len(_HATCHES)]
    return {"facecolor": colour_of(shade), "edgecolor": "white", "hatch": hatch}


def name_part(
    ax: Axes, scene: Scene, soak: Soak, height: float, span: TimeSpan, colour: str | None = None
) -> None:
    """A soak that has room for it carries its part's number or name."""
    begin, end = span
    left, right, name = max(soak.start, begin), min(soak.end, end), literal(scene.name(soak.serial), 10)
    if right - left <= (end - begin) * _LETTER * (len(name) + 0.6):
        return
    if colour is None:
        is_dark = scene.shade(soak.product, soak.serial) % len(COLOURS) in _DARK_SHADES
        colour = "white" if is_dark else "black"
    ax.text(
        (left + right) / 2,
        height,
        name,
        ha="center",
        va="center_baseline",
        fontsize=6.5,
        color=colour,
        zorder=2.5,
    )


def finish(ax: Axes, scene: Scene, span: TimeSpan, what: str, entries: Legend, pale: bool = False) -> Axes:
    """The time axis, the title and the legend."""
    cycle_starts = scene.frame.cycle_starts(*span)
    if len(cycle_starts) <= _MOST_CYCLE_LINES:
        for time in cycle_starts:
            ax.axvline(time, color=GREY, linewidth=0.7, zorder=0)
    ax.set_xlim(*span)
    ax.set_xlabel(scene.frame.time_axis)
    entries, verdict = _product_entries(scene, alpha=0.4 if pale else 1) + entries, "valid"
    if scene.violations:
        entries.append((Line2D([], [], **FAULT), "violation"))
        verdict = f"not valid, {counted(len(scene.violations), 'violation')}"
    title(ax, f"{scene.line.name[:60]}: {what}, {scene.frame.extent} ({verdict})")
    legend_beside(ax, entries)
    return with_fonts(ax)


def _product_entries(scene: Scene, alpha: float) -> Legend:
    if scene.colours_parts:
        return [(Patch(**fill(0), alpha=alpha), "soak; a colour for each part")]
    return [
        (Patch(**fill(shade), alpha=alpha), scene.line.parts[product].name)
        for shade, product in enumerate(scene.products[:_MOST_PRODUCTS_IN_LEGEND])
    ]
