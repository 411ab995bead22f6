"""`simulate`."""

import os
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer

import hoistsim
from hoistsim.cli import output
from hoistsim.cli.options import (
    BAD_INPUT,
    NO_SCHEDULE,
    Down,
    Inputs,
    Json,
    LineArgument,
    Margin,
    output_option,
)
from hoistsim.cli.saving import Saver
from hoistsim.export import SCHEDULE_FORMATS
from hoistsim.model.errors import InputError, shown
from hoistsim.whatif.shift.simulate import Simulation

_MOST_ROWS = 20


def _seconds_option(text: str) -> Any:
    return typer.Option(metavar="S", help=text)


def simulate(
    inputs: Inputs,
    line_name: LineArgument,
    orders_file: Annotated[
        Path, typer.Argument(metavar="ORDERS", help="A sheet, TOML or JSON; or the name of a bundled list.")
    ],
    jitter: Annotated[str, _seconds_option("Each move starts late by a uniform 0 to S seconds.")] = "0",
    travel_noise: Annotated[
        str, typer.Option(metavar="SHARE", help="Each trip overruns by up to this share; 0.1 is 10 %.")
    ] = "0",
    stoppage: Annotated[str, _seconds_option("Once per run, a hoist stands still this long.")] = "0",
    down: Down = None,
    stops: Annotated[int, typer.Option(min=0, help="How often the whole line stops in a run.")] = 0,
    stop_length: Annotated[str, _seconds_option("How long each of those stops lasts.")] = "60",
    runs: Annotated[int, typer.Option(min=1, help="Shifts, each with its own draws.")] = 1,
    seed: Annotated[int, typer.Option(help="The same seed gives the same delays and stops.")] = 0,
    margin: Margin = "3",
    think: Annotated[str, _seconds_option("The longest that the controller may search at a time.")] = "1",
    controller: Annotated[
        str | None, typer.Option(metavar="MODULE:CLASS", help="Your own controller, in place of ours.")
    ] = None,
    out: Annotated[
        Path | None, output_option("Write the worst run's log: JSON, .csv, .tsv or .xlsx.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the worst run's animated report, as HTML.")
    ] = None,
    as_json: Json = False,
) -> int:
    """Run a shift on a simulated line, with a live controller, delays and breakdowns."""
    line = inputs.line(line_name)
    orders = inputs.orders(orders_file)
    inputs.check_output(out, SCHEDULE_FORMATS)
    inputs.check_output(report)
    with output.batch_progress("runs") as show:
        result = hoistsim.simulate(
            line,
            orders,
            jitter=jitter,
            travel_noise=travel_noise,
            stoppage=stoppage,
            down=down or (),
            stops=stops,
            stop_length=stop_length,
            runs=runs,
            seed=seed,
            margin=margin,
            think=think,
            controller=hoistsim.Controller if controller is None else _imported(controller),
            start=inputs.clock,
            on_progress=show,
        )
    saver = Saver()
    if replay := result.worst.replay:
        if out is not None:
            saver.save(out, lambda path: hoistsim.save_schedule(result.log, path))
        if report is not None:
            saver.save(report, lambda path: hoistsim.write_report(replay, path))
    elif out or report:
        output.note("nothing moved, so no file is written")
    saver.document(result.to_dict()) if as_json else _show(result)
    if saver.report():
        return BAD_INPUT
    return 0 if result.finished else NO_SCHEDULE


def _imported(name: str) -> Callable[..., Any]:
    """The module may be in the current folder."""
    module, _, attribute = name.partition(":")
    if not (module and attribute):
        raise InputError(f"--controller is {shown(name)}; write MODULE:CLASS, such as my_rule:Rule")
    sys.path.append(os.getcwd())
    try:
        found: Callable[..., Any] = getattr(import_module(module.removesuffix(".py")), attribute)
    except Exception as error:
        raise InputError(f"--controller {name} cannot be loaded: {type(error).__name__}: {error}") from error
    return found


def _show(result: Simulation) -> None:
    mean = f", as the mean of {len(result.runs)} runs" if result.runs[1:] else ""
    output.say(f"Loads lost: {round(result.loads_lost, 2):g} of {result.loads}{mean}", "bold")
    if result.finished:
        output.say(
            f"Makespan {result.makespan:.0f} s, {result.parts_per_hour:.1f} loads an hour, "
            f"greatest lateness {result.max_lateness:.0f} s"
        )
    header = ("run", "status", "finished", "lost", "overrun (s)", "late", "makespan (s)")
    rows = [
        (number, run.status, run.finished, len(run.lost), run.overrun, run.late, run.makespan)
        for number, run in enumerate(result.runs, 1)
    ]
    output.table("Runs", header, rows, _MOST_ROWS)
    worst = result.worst
    name = f"Run {next(number for number, run in enumerate(result.runs, 1) if run is worst)}"
    if worst.lost:
        output.say(f"{name} lost {', '.join(worst.lost)}.")
    if worst.reason:
        output.say(f"{name} did not finish: {worst.reason}.")
    for run in result.runs:
        if run.status == "finished" and run.faults:
            output.note(f"the replay of a run found a fault other than a soak: {run.faults[0]}")
