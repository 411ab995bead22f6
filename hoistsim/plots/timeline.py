"""What the two pictures of a replay share: the stretch of time, the parts' colours, and the frame."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hoistsim.model.display import counted
from hoistsim.plots.clock_axis import put_on_the_clock
from hoistsim.plots.fonts import with_fonts
from hoistsim.plots.outcomes import in_words
from hoistsim.plots.scene import COLOURS, FAULT_COLOUR, Scene, Soak, colour_of, scene_of
from hoistsim.plots.span import AskedSpan, TimeSpan, seconds_in
from hoistsim.plots.style import GREY, legend_beside, literal, title
from hoistsim.simulation.findings.paths import Leg
from hoistsim.simulation.findings.verdict import Verdict

Legend = list[tuple[Artist, str]]
FAULT: dict[str, Any] = {
    "marker": "X",
    "color": FAULT_COLOUR,
    "markeredgecolor": "white",
    "markersize": 11,
    "linestyle": "",
}
_UNSTAFFED: dict[str, Any] = {"facecolor": "#5B6B8C", "alpha": 0.13, "linewidth": 0}
_HATCHES = (None, "////", "....", "xxxx")
_MOST_PRODUCTS_IN_LEGEND = 21
_MOST_CYCLE_LINES = 50
# The colours on which white is easier to read than black.
_DARK_SHADES = (0, 2, 6)
# The share of a picture's width that one letter of a part's name takes.
_LETTER = 0.0075


def scene_and_span(replay: Verdict, span: AskedSpan | None, **view: int) -> tuple[Scene, TimeSpan]:
    asked = None if span is None else seconds_in(span, replay)
    scene = scene_of(replay, asked[1] if asked else 0, **view)
    return scene, asked or scene.view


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
    entries = _product_entries(scene, alpha=0.4 if pale else 1) + entries + _shade_unstaffed(ax, scene, span)
    if scene.violations:
        entries.append((Line2D([], [], **FAULT), "violation"))
    _draw_time_axis(ax, scene, span)
    title(ax, f"{scene.line.name[:60]}: {what}, {scene.frame.extent} ({_verdict(scene)})")
    legend_beside(ax, entries)
    return with_fonts(ax)


def _shade_unstaffed(ax: Axes, scene: Scene, span: TimeSpan) -> Legend:
    in_view = [(begin, end) for begin, end in scene.frame.unstaffed if begin < span[1] and end > span[0]]
    for begin, end in in_view:
        ax.axvspan(begin, end, zorder=0.5, **_UNSTAFFED)
    return [(Patch(**_UNSTAFFED), "not staffed")] if in_view else []


def _draw_time_axis(ax: Axes, scene: Scene, span: TimeSpan) -> None:
    clock, label = scene.frame.clock, scene.frame.time_axis
    ax.set_xlim(*span)
    if clock is not None:
        put_on_the_clock(ax.xaxis, clock)
        end = max((leg.end for leg in scene.legs), default=0)
        label += f"; the moves go on until {clock.text(end)}" if end > span[1] else ""
    ax.set_xlabel(label)


def _verdict(scene: Scene) -> str:
    verdict = f"not valid, {counted(len(scene.violations), 'violation')}" if scene.violations else "valid"
    return "; ".join(filter(None, (verdict, in_words(scene.frame.open_outcomes))))


def _product_entries(scene: Scene, alpha: float) -> Legend:
    if scene.colours_parts:
        return [(Patch(**fill(0), alpha=alpha), "soak; a colour for each part")]
    return [
        (Patch(**fill(shade), alpha=alpha), scene.line.parts[product].name)
        for shade, product in enumerate(scene.products[:_MOST_PRODUCTS_IN_LEGEND])
    ]
