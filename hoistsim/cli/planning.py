"""`plan`."""

from pathlib import Path
from typing import Annotated

import typer

import hoistsim
from hoistsim.cli import output, summaries
from hoistsim.cli.options import (
    BAD_INPUT,
    NO_SCHEDULE,
    Down,
    HoistAt,
    Inputs,
    Json,
    LineArgument,
    Margin,
    SearchSeed,
    Staffed,
    Threads,
    TimeLimit,
    hoist_places_of,
    limit_of,
    output_option,
)
from hoistsim.cli.saving import Saver
from hoistsim.export import save_result
from hoistsim.planning.solve import TIME_LIMIT


def plan(
    inputs: Inputs,
    line_name: LineArgument,
    orders_file: Annotated[
        Path, typer.Argument(metavar="ORDERS", help="A sheet, TOML or JSON; or the name of a bundled list.")
    ],
    out: Annotated[
        Path | None, output_option("Write the plan: JSON, or a table as .csv, .tsv or .xlsx.")
    ] = None,
    time_limit: TimeLimit = str(TIME_LIMIT),
    workers: Threads = None,
    margin: Margin = "0",
    in_order: Annotated[bool, typer.Option("--in-order", help="Start the loads as they are listed.")] = False,
    down: Down = None,
    keep: Annotated[
        Path | None, typer.Option(metavar="PLAN", help="Hold on to its moves that start before --now.")
    ] = None,
    now: Annotated[str | None, typer.Option(metavar="T", help="No new move starts before this time.")] = None,
    hoist_at: HoistAt = None,
    staffed: Staffed = None,
    seed: SearchSeed = 0,
    as_json: Json = False,
) -> int:
    """Plan a list of orders from the line's present state: least late, and then soonest done."""
    line = inputs.line(line_name)
    earlier = inputs.kept_plan(keep, line)
    orders = inputs.orders(orders_file)
    inputs.check_output(out)
    with output.solver_progress() as show:
        result = hoistsim.plan(
            line,
            orders,
            limit_of(time_limit),
            workers,
            margin=margin,
            in_order=in_order,
            down=down or (),
            keep=earlier,
            now=now,
            hoist_at=hoist_places_of(hoist_at),
            start=inputs.clock,
            staffed=staffed or (),
            on_progress=show,
            seed=seed,
        )
    saver = Saver()
    if out is not None and result.moves:
        saver.save(out, lambda path: save_result(result, path, line))
    saver.document(result.to_dict()) if as_json else summaries.show_plan(line, result)
    if saver.report():
        return BAD_INPUT
    return 0 if result.status in ("optimal", "feasible") else NO_SCHEDULE
