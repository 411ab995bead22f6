"""`confirm`."""

from pathlib import Path
from typing import Annotated

import typer

import hoistsim
from hoistsim.cli import output
from hoistsim.cli.options import (
    NO_SCHEDULE,
    Down,
    HoistAt,
    Inputs,
    Json,
    LineArgument,
    Margin,
    MaxHold,
    OptionalSchedule,
    Orders,
    PartsPerCycle,
    Staffed,
    limit_of,
    output_option,
)
from hoistsim.export import SCHEDULE_FORMATS, save_schedule
from hoistsim.planning.solve import TIME_LIMIT

_PLANS = "Plans"


def confirm(
    inputs: Inputs,
    line_name: LineArgument,
    schedule_file: OptionalSchedule = None,
    out: Annotated[
        Path | None, output_option("Write a better schedule, if there is one: JSON, .csv, .tsv or .xlsx.")
    ] = None,
    smt: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the question as SMT-LIB.")] = None,
    time_limit: Annotated[
        str, typer.Option(metavar="S", help="For the second opinion, and again for solving; or 'none'.")
    ] = str(TIME_LIMIT),
    margin: Margin = "0",
    parts_per_cycle: PartsPerCycle = None,
    orders: Orders = None,
    in_order: Annotated[
        bool, typer.Option("--in-order", help="The loads must start as listed.", rich_help_panel=_PLANS)
    ] = False,
    down: Down = None,
    keep: Annotated[
        Path | None,
        typer.Option(metavar="PLAN", help="Its moves that start before --now stay.", rich_help_panel=_PLANS),
    ] = None,
    now: Annotated[
        str | None, typer.Option(metavar="T", help="No new move starts before this.", rich_help_panel=_PLANS)
    ] = None,
    hoist_at: HoistAt = None,
    staffed: Staffed = None,
    max_hold: MaxHold = "0",
    as_json: Json = False,
) -> int:
    """Ask an outside solver whether anything beats a schedule or plan; without one, solve first."""
    line = inputs.line(line_name)
    schedule = None if schedule_file is None else inputs.timetable(schedule_file, line)
    earlier = inputs.kept_plan(keep, line)
    shift = inputs.shift(orders, down, hoist_at, staffed)
    inputs.check_output(out, SCHEDULE_FORMATS)
    inputs.check_output(smt)
    with output.waiting("asking for a second opinion"):
        result = hoistsim.confirm(
            line,
            schedule,
            limit_of(time_limit),
            margin=margin,
            parts_per_cycle=parts_per_cycle,
            in_order=in_order,
            keep=earlier,
            now=now,
            max_hold=max_hold,
            smt=smt,
            **shift,
        )
    output.document(result.to_dict()) if as_json else output.say(result.reason)
    if out is not None and result.better is not None:
        save_schedule(result.better, out, line)
        if not as_json:
            output.say(f"Wrote {out}")
    return 0 if result.verdict == "confirmed" else NO_SCHEDULE
