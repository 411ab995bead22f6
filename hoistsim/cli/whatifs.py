"""`sweep`, `duplicate`, `size`, `stress`, `margins` and `study`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import typer

import hoistsim
from hoistsim.cli import output
from hoistsim.cli.options import (
    INTERRUPTED,
    NO_SCHEDULE,
    Cycles,
    Inputs,
    Json,
    LineArgument,
    MaxHold,
    OptionalSchedule,
    Orders,
    PartsPerCycle,
    ScheduleArgument,
    TimeLimit,
    limit_of,
    output_option,
    values_of,
)
from hoistsim.files.disk import PICTURE_FORMATS
from hoistsim.files.save import LINE_FORMATS, save_line, save_table
from hoistsim.model.errors import HoistsimError, InputError
from hoistsim.model.line import Line
from hoistsim.model.quantities import plain, to_positive, to_seconds, to_whole
from hoistsim.model.schedule import Plan, plan_with
from hoistsim.planning.solve import TIME_LIMIT, compile_for, usable_cores
from hoistsim.whatif import sizing
from hoistsim.whatif.batch import Batch
from hoistsim.whatif.duplicate import tanks_of, with_duplicate
from hoistsim.whatif.executors import open_executor
from hoistsim.whatif.margins import MARGINS
from hoistsim.whatif.stress import RUNS
from hoistsim.whatif.study import LINES
from hoistsim.whatif.sweep import HANDLING, SPEEDS
from hoistsim.whatif.wording import account_of

_BATCH = "Batch"
Csv = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write the rows as CSV.", rich_help_panel=_BATCH)
]
Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Draw them: .png, .svg or .pdf.", rich_help_panel=_BATCH)
]
Workers = Annotated[
    int | None,
    typer.Option(min=1, max=256, help="Local processes; by default, one per core.", rich_help_panel=_BATCH),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.", rich_help_panel=_BATCH)
]
Spacing = Annotated[
    str | None, typer.Option(metavar="X", help="Room for a copy of a tank; by default, the median spacing.")
]
Runs = Annotated[int, typer.Option(min=1, help="Replays, each with its own draws.")]
Seed = Annotated[int, typer.Option(help="The same seed gives the same results.")]


@contextmanager
def batch_running(
    what: str,
    solves: Sequence[Line] | None,
    workers: int | None,
    scheduler: str | None,
    time_limit: str | None = None,
    parts_per_cycle: str | None = None,
) -> Iterator[dict[str, Any]]:
    """The keyword arguments that say how a what-if runs.

    `solves` is None if it solves nothing, and else as for `compile_for`.
    """
    arguments: dict[str, Any] = {}
    if solves is not None:
        arguments["time_limit"] = None if time_limit is None else to_seconds(time_limit, "the time limit")
        arguments["parts_per_cycle"] = parts_per_cycle
        compile_for([] if parts_per_cycle else solves, output.announce_compiling)
    with open_executor(workers or usable_cores(), scheduler) as executor, output.batch_progress(what) as show:
        yield {**arguments, "executor": executor, "on_progress": show}


@dataclass
class _Outputs:
    inputs: Inputs
    csv: Path | None
    plot: Path | None
    as_json: bool

    def __post_init__(self) -> None:
        self.inputs.check_output(self.csv)
        self.inputs.check_output(self.plot, PICTURE_FORMATS)

    def give(self, result: Batch, picture: str) -> int:
        if self.csv is not None:
            save_table(result.rows, result.columns, self.csv)
        if self.plot is not None:
            from hoistsim.plots.style import save_picture

            save_picture(getattr(hoistsim, picture)(result), self.plot)
        if self.as_json:
            output.document(result.to_dict())
        else:
            sentences, listings = account_of(result)
            for sentence in sentences:
                output.say(sentence)
            for listing in listings:
                output.table(*listing)
        for note in result.notes:
            output.note(note)
        if result.interrupted:
            output.note("interrupted; the finished cases are kept")
        if result.lost and not result.interrupted:
            output.error(
                HoistsimError(
                    f"{result.lost} cases were lost with their worker or cluster; the finished ones are kept"
                ),
                False,
            )
        return INTERRUPTED if result.interrupted else NO_SCHEDULE if result.lost else 0


def sweep(
    inputs: Inputs,
    line_name: LineArgument,
    schedule_file: OptionalSchedule = None,
    speed: Annotated[
        str | None, typer.Option(metavar="LIST", help="Speed factors: 0.5,1,2 or a range 0.5:2:0.25.")
    ] = None,
    only: Annotated[str | None, typer.Option(metavar="loaded|empty", help="Scale this speed alone.")] = None,
    carriers: Annotated[str | None, typer.Option(metavar="LIST", help="Numbers of carriers to try.")] = None,
    crossing: Annotated[
        str | None, typer.Option(metavar="LIST", help="Crossing times of the shuttles to try.")
    ] = None,
    shuttle: Annotated[
        str | None, typer.Option(metavar="NAME", help="With --crossing: vary this one alone.")
    ] = None,
    max_hold: MaxHold = "0",
    time_limit: TimeLimit = str(TIME_LIMIT),
    parts_per_cycle: PartsPerCycle = None,
    csv: Csv = None,
    plot: Plot = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> int:
    """Try other hoist speeds on today's timetable, on its order, and on the best schedule.

    A list given to --lift, --drip, --wet, --cross-speed or --hoists sweeps that instead.
    Today's timetable is SCHEDULE, or the best one.
    """
    lists = {
        name: inputs.hoist.pop(name)
        for name in ("lift", "drip", "wet", "cross_speed", "hoists")
        if _is_list(name, inputs.hoist[name])
    }
    lists |= {
        name: text for name, text in (("carriers", carriers), ("crossing", crossing)) if text is not None
    }
    if len(lists) + (speed is not None or only is not None) > 1:
        raise InputError(
            "sweep one thing at a time: give a list to only one of --speed, --lift, --drip, --wet, "
            "--cross-speed, --hoists, --carriers and --crossing"
        )
    if only not in (None, "loaded", "empty"):
        raise InputError(f"--only is {only!r}; write loaded or empty")
    if shuttle is not None and crossing is None:
        raise InputError("--shuttle goes with --crossing LIST")
    option, text = lists.popitem() if lists else ("speed", ",".join(SPEEDS) if speed is None else speed)
    values, vary = (
        values_of(text, f"--{option}".replace("_", "-")),
        f"crossing:{shuttle}" if shuttle else only or option,
    )
    line = _line_to_sweep(inputs, line_name, vary, values[0])
    schedule = None if schedule_file is None else inputs.schedule(schedule_file, line)
    outputs = _Outputs(inputs, csv, plot, as_json)
    with batch_running(vary, [line], workers, scheduler, limit_of(time_limit), parts_per_cycle) as running:
        result = hoistsim.sweep(line, values, vary=vary, schedule=schedule, max_hold=max_hold, **running)
    return outputs.give(result, "plot_sweep")


def _line_to_sweep(inputs: Inputs, line_name: str, vary: str, first: Fraction) -> Line:
    """A line with two rows and no trolley speed of its own takes the first that is swept."""
    try:
        return inputs.line(line_name, more_hoists_follow=vary == "hoists")
    except InputError as error:
        if vary != "cross_speed" or "--cross-speed" not in str(error):
            raise
    inputs.hoist["cross_speed"] = first
    return inputs.line(line_name)


def _is_list(name: str, text: str | None) -> bool:
    """0:10:2 and 0:10:10 are ranges; 0:10, 0:00:10 and 00:10:10 are durations, and a note says so."""
    if text is None or ":" not in text or "," in text or ".." in text:
        return text is not None and ("," in text or ".." in text)
    fields = text.strip().split(":")
    is_padded = any(re.fullmatch(r"0\d.*", field) for field in fields)
    is_clock = name in HANDLING and re.fullmatch(r"\d+(:[0-5]\d){1,2}", text.strip())
    if is_clock and (is_padded or len(fields) == 2):
        output.note(
            f"--{name} {text} is read as one time of {plain(to_seconds(text, name))} s; to sweep a range, "
            f"write {int(fields[0])}..{':'.join(str(int(field)) for field in fields[1:])}"
        )
        return False
    return True


def duplicate(
    inputs: Inputs,
    line_name: LineArgument,
    out: Annotated[Path | None, output_option("Write the line with the best tank duplicated.")] = None,
    station: Annotated[
        str | None, typer.Option(metavar="NAME", help="With -o: duplicate this tank instead.")
    ] = None,
    spacing: Spacing = None,
    time_limit: TimeLimit = str(TIME_LIMIT),
    parts_per_cycle: PartsPerCycle = None,
    csv: Csv = None,
    plot: Plot = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> int:
    """Rank the tanks by what a second one would save."""
    if station is not None and out is None:
        raise InputError("--station goes with -o FILE")
    line = inputs.line(line_name)
    inputs.check_output(out, LINE_FORMATS)
    outputs = _Outputs(inputs, csv, plot, as_json)
    samples = [with_duplicate(line, tank, spacing) for tank in ([station] if station else tanks_of(line)[:1])]
    with batch_running(
        "tanks", [line, *samples], workers, scheduler, limit_of(time_limit), parts_per_cycle
    ) as running:
        result = hoistsim.duplicate(line, spacing=spacing, **running)
    best = station or next((row["station"] for row in result.rows if row.get("cycle_time")), None)
    if out is not None and best is not None:
        save_line(with_duplicate(line, best, spacing), out)
        output.note(f"wrote {out}, with {best} duplicated")
    return outputs.give(result, "plot_duplication") or (0 if best else NO_SCHEDULE)


def size(
    inputs: Inputs,
    line_name: LineArgument,
    target: Annotated[str, typer.Option(metavar="N", help="Parts per hour.")],
    out: Annotated[Path | None, output_option("Write the line with the additions.")] = None,
    spacing: Spacing = None,
    time_limit: TimeLimit = str(sizing.TIME_LIMIT),
    parts_per_cycle: PartsPerCycle = None,
    csv: Csv = None,
    plot: Plot = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> int:
    """Find the fewest hoists, tanks and carriers to add for a target throughput."""
    line = inputs.line(line_name, more_hoists_follow=True)
    inputs.check_output(out, LINE_FORMATS)
    outputs, rate = _Outputs(inputs, csv, plot, as_json), to_positive(target, "--target")
    with batch_running("lines", [], workers, scheduler, limit_of(time_limit), parts_per_cycle) as running:
        result = hoistsim.size(line, rate, spacing=spacing, **running)
    if out is not None:
        save_line(result.line, out)
        output.note(f"wrote {out}" + ", which falls short of the target" * (not result.reached))
    return outputs.give(result, "plot_sizing") or (0 if result.reached else NO_SCHEDULE)


def stress(
    inputs: Inputs,
    line_name: LineArgument,
    schedule_file: ScheduleArgument,
    jitter: Annotated[
        str, typer.Option(metavar="S", help="Each move starts late by a uniform 0 to S seconds.")
    ] = "0",
    travel_noise: Annotated[
        str, typer.Option(metavar="SHARE", help="Each trip overruns by up to this share; 0.1 is 10 %.")
    ] = "0",
    stoppage: Annotated[
        str, typer.Option(metavar="S", help="Once per run, a hoist stands still this long.")
    ] = "0",
    controller: Annotated[
        str, typer.Option(metavar="clock|order", help="'order' also waits for the minimum soak.")
    ] = "clock",
    runs: Runs = RUNS,
    seed: Seed = 0,
    cycles: Cycles = None,
    max_hold: MaxHold = "0",
    orders: Orders = None,
    csv: Csv = None,
    plot: Plot = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> int:
    """Estimate the scrap that timing noise would cause."""
    line = inputs.line(line_name)
    schedule = inputs.timetable(schedule_file, line)
    if orders is not None:
        if not isinstance(schedule, Plan):
            raise InputError("--orders goes with a plan, and this schedule has a cycle time")
        schedule = plan_with(schedule, orders=inputs.orders(orders))
    outputs = _Outputs(inputs, csv, plot, as_json)
    if (jitter, travel_noise, stoppage) == ("0", "0", "0"):
        output.note("there is no noise; give --jitter, --travel-noise or --stoppage")
    with batch_running("runs", None, workers, scheduler) as running:
        result = hoistsim.stress(
            line,
            schedule,
            jitter=jitter,
            travel_noise=travel_noise,
            stoppage=stoppage,
            controller=controller,
            runs=runs,
            seed=seed,
            cycles=cycles,
            max_hold=max_hold,
            **running,
        )
    return outputs.give(result, "plot_stress") or (0 if result.schedule_valid else NO_SCHEDULE)


def margins(
    inputs: Inputs,
    line_name: LineArgument,
    margin: Annotated[
        str, typer.Option(metavar="LIST", help="Margins in seconds: a list or a range.")
    ] = ",".join(map(str, MARGINS)),
    jitter: Annotated[
        str | None, typer.Option(metavar="S", help="The noise to test with; by default, the largest margin.")
    ] = None,
    runs: Runs = RUNS,
    seed: Seed = 0,
    time_limit: TimeLimit = str(TIME_LIMIT),
    parts_per_cycle: PartsPerCycle = None,
    csv: Csv = None,
    plot: Plot = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> int:
    """Show the price of safety: cycle time and scrap for each margin."""
    line, values = inputs.line(line_name), values_of(margin, "--margin")
    outputs = _Outputs(inputs, csv, plot, as_json)
    with batch_running(
        "margins", [line], workers, scheduler, limit_of(time_limit), parts_per_cycle
    ) as running:
        result = hoistsim.margins(line, values, jitter=jitter, runs=runs, seed=seed, **running)
    return outputs.give(result, "plot_margins")


def study(
    inputs: Inputs,
    tanks: Annotated[str, typer.Option(metavar="LIST", help="Line sizes: 3,4,5 or a range 3..12.")] = "3..5",
    lines: Annotated[int, typer.Option(min=1, help="Random lines of each size.")] = LINES,
    seed: Seed = 0,
    time_limit: TimeLimit = str(TIME_LIMIT),
    parts_per_cycle: PartsPerCycle = None,
    csv: Csv = None,
    plot: Plot = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> int:
    """Rerun the thesis's study of duplicated tanks on seeded random lines."""
    sizes = [to_whole(size, "--tanks") for size in values_of(tanks.replace("-", ".."), "--tanks")]
    outputs = _Outputs(inputs, csv, plot, as_json)
    with batch_running("lines", [], workers, scheduler, limit_of(time_limit), parts_per_cycle) as running:
        result = hoistsim.study(sizes, lines, seed=seed, hoist=inputs.hoist, **running)
    return outputs.give(result, "plot_study")
