"""`verify`, `plot` and `report`."""

from pathlib import Path
from typing import Annotated

import typer

from hoistsim.cli import output, summaries
from hoistsim.cli.options import (
    NO_SCHEDULE,
    Cycles,
    Down,
    HoistAt,
    Inputs,
    Json,
    LineArgument,
    MaxHold,
    OptionalSchedule,
    Orders,
    PartsPerCycle,
    Resolution,
    ScheduleArgument,
    Speed,
    Staffed,
    Threads,
    TimeLimit,
    Tolerance,
    limit_of,
    output_option,
    values_of,
)
from hoistsim.cli.solving import solve_with_progress
from hoistsim.cli.whatifs import batch_running
from hoistsim.export import RECORD_FILES, REPLAY_TABLES, save_record, save_replay_tables
from hoistsim.files.disk import PICTURE_FORMATS
from hoistsim.files.save import TABLE_FORMATS
from hoistsim.model.errors import InputError, shown
from hoistsim.model.line import Line
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Plan, Schedule
from hoistsim.planning.result import Result
from hoistsim.planning.solve import TIME_LIMIT
from hoistsim.simulation import replay as replaying
from hoistsim.simulation.audit import Audit
from hoistsim.whatif.duplicate import duplicate
from hoistsim.whatif.sweep import sweep


def verify(
    inputs: Inputs,
    line_name: LineArgument,
    schedule_file: ScheduleArgument,
    cycles: Cycles = None,
    speed: Speed = "1",
    tolerance: Tolerance = "1e-6",
    max_hold: MaxHold = "0",
    parts: Annotated[int | None, typer.Option(min=1, help="Also time a batch of this many parts.")] = None,
    csv: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write events, soaks, occupancy and slack there.")
    ] = None,
    record: Annotated[
        Path | None,
        output_option("For a plan: write each load's soaks against their windows, as .csv or .xlsx."),
    ] = None,
    orders: Orders = None,
    down: Down = None,
    hoist_at: HoistAt = None,
    staffed: Staffed = None,
    resolution: Resolution = None,
    as_json: Json = False,
) -> int:
    """Replay a schedule, a plan or a controller's log, and check every rule of the line."""
    line = inputs.line(line_name)
    schedule, shift = inputs.timetable(schedule_file, line), inputs.shift(orders, down, hoist_at, staffed)
    if csv is not None:
        for name in (*(f"{table}.csv" for table in REPLAY_TABLES), *RECORD_FILES):
            inputs.check_output(csv / name)
    inputs.check_output(record, TABLE_FORMATS)
    if record is not None and not isinstance(schedule, Plan):
        raise InputError("-o writes the record of a plan's loads; for a schedule's soaks, use --csv DIR")
    replay = replaying.verify(
        line,
        schedule,
        cycles,
        speed=speed,
        tolerance=tolerance,
        max_hold=max_hold,
        parts=parts,
        resolution=resolution,
        **shift,
    )
    if csv is not None:
        save_replay_tables(replay, csv)
    if isinstance(replay, Audit):
        _give_audit(replay, record, as_json)
    else:
        _give_replay(replay, cycles, parts, as_json)
    return 0 if replay.valid else NO_SCHEDULE


def _give_audit(replay: Audit, record: Path | None, as_json: bool) -> None:
    if record is not None:
        save_record(replay, record)
    if as_json:
        output.document(replay.to_dict())
        return
    summaries.show_verdict(replay)
    summaries.show_record(replay)


def _give_replay(replay: replaying.Replay, cycles: int | None, parts: int | None, as_json: bool) -> None:
    if cycles is not None and replay.cycles > cycles:
        output.note(f"replayed {replay.cycles} cycles, the fewest that show this line running full")
    if as_json:
        output.document(replay.to_dict())
        return
    summaries.show_verdict(replay)
    if parts is not None:
        time = "cannot be finished" if replay.batch_time is None else f"takes {plain(replay.batch_time)} s"
        output.say(f"A batch of {parts} {time}, from the first pick-up to the last set-down.")
    summaries.show_figures(replay)


def plot(
    inputs: Inputs,
    line_name: LineArgument,
    schedule_file: ScheduleArgument,
    out: Annotated[Path, output_option(".png, .svg or .pdf.")],
    kind: Annotated[str, typer.Option(metavar="occupancy|time-way", help="Which picture.")] = "occupancy",
    span: Annotated[
        str | None,
        typer.Option(metavar="FROM,TO", help="Seconds or times of day; by default, the line when full."),
    ] = None,
    speed: Speed = "1",
    tolerance: Tolerance = "1e-6",
    max_hold: MaxHold = "0",
    orders: Orders = None,
    down: Down = None,
    hoist_at: HoistAt = None,
    staffed: Staffed = None,
    resolution: Resolution = None,
    as_json: Json = False,
) -> int:
    """Draw a schedule's or a plan's tank occupancy or time-way diagram, with its violations marked."""
    if kind not in ("occupancy", "time-way"):
        raise InputError(f"--kind is {shown(kind)}; write occupancy or time-way")
    ends = [] if span is None else span.split(",")
    if len(ends) not in (0, 2):
        raise InputError(f"--span is {shown(span)}; write two times, such as 0,1200 or 06:00,14:00")
    line = inputs.line(line_name)
    schedule, shift = inputs.timetable(schedule_file, line), inputs.shift(orders, down, hoist_at, staffed)
    inputs.check_output(out, PICTURE_FORMATS)
    replay = replaying.verify(
        line, schedule, speed=speed, tolerance=tolerance, max_hold=max_hold, resolution=resolution, **shift
    )
    from hoistsim.plots.occupancy import plot_occupancy
    from hoistsim.plots.style import save_picture
    from hoistsim.plots.time_way import plot_time_way

    draw = plot_occupancy if kind == "occupancy" else plot_time_way
    save_picture(draw(replay, span=(ends[0], ends[1]) if ends else None), out)
    return _written(replay, out, as_json)


def report(
    inputs: Inputs,
    line_name: LineArgument,
    schedule_file: OptionalSchedule = None,
    out: Annotated[Path, output_option("The page to write.", "FILE.html")] = Path("report.html"),
    with_sweep: Annotated[bool, typer.Option("--sweep", help="Add a speed sweep.")] = False,
    speeds: Annotated[
        str | None, typer.Option(metavar="LIST", help="The sweep's speed factors; implies --sweep.")
    ] = None,
    with_duplicates: Annotated[
        bool, typer.Option("--duplicate", help="Add the ranking of tanks to duplicate.")
    ] = False,
    time_limit: TimeLimit = str(TIME_LIMIT),
    workers: Threads = None,
    parts_per_cycle: PartsPerCycle = None,
    speed: Speed = "1",
    tolerance: Tolerance = "1e-6",
    max_hold: MaxHold = "0",
    orders: Orders = None,
    down: Down = None,
    hoist_at: HoistAt = None,
    staffed: Staffed = None,
    resolution: Resolution = None,
    as_json: Json = False,
) -> int:
    """Write one self-contained page with the line animated. Without a schedule, the line is solved first."""
    line = inputs.line(line_name).at_speed(speed)
    schedule = None if schedule_file is None else inputs.timetable(schedule_file, line)
    shift = inputs.shift(orders, down, hoist_at, staffed)
    if schedule is None and (orders or down or hoist_at or staffed):
        raise InputError(
            "--orders, --down, --hoist-at and --staffed go with a plan; make one with 'hoistsim plan -o'"
        )
    inputs.check_output(out, ("html", "htm"))
    factors = None if speeds is None else values_of(speeds, "--speeds")
    result = None
    if schedule is None:
        result = solve_with_progress(line, time_limit, workers, parts_per_cycle)
        if (schedule := result.schedule) is None:
            return _none_found(line, result, as_json)
    replay = replaying.verify(
        line, schedule, tolerance=tolerance, max_hold=max_hold, resolution=resolution, **shift
    )
    swept = duplicated = None
    if with_sweep or factors:
        with batch_running("speeds", [line], workers, None, limit_of(time_limit), parts_per_cycle) as running:
            today = schedule if isinstance(schedule, Schedule) else None
            swept = sweep(line, *([factors] if factors else []), schedule=today, max_hold=max_hold, **running)
    if with_duplicates:
        with batch_running("tanks", [line], workers, None, limit_of(time_limit), parts_per_cycle) as running:
            duplicated = duplicate(line, **running)
    from hoistsim.report.page import write_report

    write_report(replay, out, result=result, sweep=swept, duplication=duplicated)
    return _written(replay, out, as_json)


def _none_found(line: Line, result: Result, as_json: bool) -> int:
    if as_json:
        output.document(result.to_dict())
    else:
        summaries.show_result(line, result)
    return NO_SCHEDULE


def _written(replay: replaying.Replay | Audit, path: Path, as_json: bool) -> int:
    if as_json:
        output.document({**replay.to_dict(), "files": [str(path)]})
    else:
        summaries.show_verdict(replay)
        output.say(f"Wrote {path}")
    return 0 if replay.valid else NO_SCHEDULE
