"""`fit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import hoistsim
from hoistsim.cli import output
from hoistsim.cli.options import Inputs, Json, LineArgument, output_option
from hoistsim.files.disk import PICTURE_FORMATS
from hoistsim.files.save import LINE_FORMATS, save_line
from hoistsim.model.display import counted
from hoistsim.model.errors import InputError, located
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Plan

if TYPE_CHECKING:
    from hoistsim.fitting.result import Fit

_MOST_ROWS = 40


def fit(
    inputs: Inputs,
    line_name: LineArgument,
    log_file: Annotated[Path, typer.Argument(metavar="LOG", help="The controller's log: JSON or a sheet.")],
    out: Annotated[
        Path | None, output_option("Write the fitted line: .toml, .json or .xlsx.", "LINE")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw stated against measured: .png, .svg or .pdf.")
    ] = None,
    resolution: Annotated[
        str | None, typer.Option(metavar="S", help="The step of the stamps; by default, the log shows it.")
    ] = None,
    as_json: Json = False,
) -> int:
    """Estimate the line's speeds and handling times from a controller's log."""
    line = inputs.line(line_name)
    log = inputs.timetable(log_file, line)
    if not isinstance(log, Plan):
        raise InputError(f"{log_file}: it has a cycle time, so it is a schedule; a fit needs a log")
    inputs.check_output(out, LINE_FORMATS)
    inputs.check_output(plot, PICTURE_FORMATS)
    with located(str(log_file)):
        result = hoistsim.fit(line, log, resolution=resolution)
    if not as_json:
        _show(result)
    for note in result.notes:
        output.note(note)
    if out is not None:
        save_line(result.line, out)
    if plot is not None:
        from hoistsim.plots.style import save_picture

        save_picture(hoistsim.plot_fit(result), plot)
    files = [str(path) for path in (out, plot) if path is not None]
    if as_json:
        output.document(result.to_dict() | {"files": files})
    elif files:
        output.say(f"\nWrote {' and '.join(files)}")
    return 0


def _show(result: "Fit") -> None:
    if result.margin is None:
        output.say(f"{result.line.name}: the log times no move that a fit can use.", "bold")
        return
    moves = counted(sum(row["samples"] for row in result.moves), "move")
    left_out = f", leaving out {len(result.outliers)}" if result.outliers else ""
    changed = [row for row in result.rows if row["fitted"] != row["stated"]]
    outcome = f"{counted(len(changed), 'value')} changed" if changed else "the stated values fit"
    output.say(f"{result.line.name}: fitted to {moves}{left_out}; {outcome}.", "bold")
    if worst := max(abs(row["fitted"] - row["stated"]) for row in result.moves):
        output.say(f"The stated time of a move was off by up to {plain(worst, 1)} s.")
    output.say(f"The spread that is left is covered by --margin {plain(result.margin)}.")
    rows = result.rows if len(result.rows) <= _MOST_ROWS else changed or result.rows
    output.table("Values", list(rows[0]), [row.values() for row in rows], _MOST_ROWS)
