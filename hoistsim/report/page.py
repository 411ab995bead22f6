"""Puts the template, the style, the scripts and a replay's trace into one page."""

import base64
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import jinja2

from hoistsim.files.disk import PathLike, write_atomically
from hoistsim.model.display import cell_text, percent
from hoistsim.model.quantities import plain
from hoistsim.planning.answer.wording import circuit_heading, proof_in_words
from hoistsim.planning.result import Result
from hoistsim.plots.scene import Scene, colour_of, scene_of
from hoistsim.simulation.replay import Replay, move_table
from hoistsim.whatif.batch import Batch
from hoistsim.whatif.duplicate import Duplication
from hoistsim.whatif.sweep import Sweep
from hoistsim.whatif.wording import account_of

_HERE = Path(__file__).parent
_SCRIPTS = ("trace.js", "line.js", "charts.js", "player.js")


def write_report(
    replay: Replay,
    path: PathLike,
    *,
    result: Result | None = None,
    sweep: Sweep | None = None,
    duplication: Duplication | None = None,
) -> None:
    """Write a page that needs no network. Only with the solver's `result` can it say what was proved."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_HERE),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"plain": plain, "cell": cell_text, "percent": percent}
    environment.tests["numeric"] = lambda value: isinstance(value, int | float | Fraction)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    figures = replay.figures
    page = environment.get_template("report.html").render(
        line=replay.line,
        replay=replay,
        figures=figures,
        result=result,
        proof=proof_in_words(result) if result else None,
        circuit_heading=circuit_heading(result) if result else None,
        busiest_tank=max(figures.utilisation.items(), key=lambda item: item[1], default=None),
        busiest_hoist=min(figures.hoists, key=lambda use: use.idle),
        colours=[colour_of(index) for index in range(len(replay.line.parts))],
        moves=move_table(replay),
        whatifs=_whatifs(sweep, duplication),
        trace=_trace(scene_of(replay)),
        style=(_HERE / "report.css").read_text(encoding="utf-8"),
        script="\n".join((_HERE / name).read_text(encoding="utf-8") for name in _SCRIPTS),
    )
    write_atomically(path, page)


def _trace(scene: Scene) -> dict[str, Any]:
    """Rows are lists, to keep the page small; trace.js names their fields."""
    line = scene.line
    data = {
        "cycleTime": scene.cycle_time,
        "view": scene.view,
        "fullFrom": scene.full_from,
        "lift": line.hoist.lift,
        "stations": [
            (name, scene.positions[index], name in line.platforms)
            for name, index in line.station_index.items()
        ],
        "products": [(part.name, colour_of(index)) for index, part in enumerate(line.parts)],
        "trips": [(*trip[:5], *trip.leg[:4], trip.leg.approach) for trip in scene.trips],
        "soaks": scene.soaks,
        "marks": scene.marks,
        "paths": [(path.time.tolist(), path.position.tolist()) for path in scene.paths],
    }
    return {key: _rounded(value) for key, value in data.items()}


def _rounded(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return round(float(value), 5) if isinstance(value, float | Fraction) else value


def _whatifs(sweep: Sweep | None, duplication: Duplication | None) -> list[dict[str, Any]]:
    if sweep is None and duplication is None:
        return []
    from hoistsim.plots.style import picture_bytes
    from hoistsim.plots.whatifs import plot_duplication, plot_sweep

    sections: list[tuple[str, Batch | None, Callable[..., Any]]] = [
        ("What if the hoist were different?", sweep, plot_sweep),
        ("What if a tank were duplicated?", duplication, plot_duplication),
    ]
    return [
        {
            "title": title,
            "account": account_of(batch),
            "notes": batch.notes,
            "picture": base64.b64encode(picture_bytes(draw(batch), "svg")).decode(),
        }
        for title, batch, draw in sections
        if batch is not None
    ]
