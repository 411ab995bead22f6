"""Options that several commands share, and what happens to errors."""

import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from hoistsim.cli import output
from hoistsim.files.disk import output_format
from hoistsim.files.load import load_orders, load_schedule, read_line
from hoistsim.files.sheets.tables.reading import Reading, reading_for
from hoistsim.files.text import Note
from hoistsim.model import limits
from hoistsim.model.clock import Clock, clock_from
from hoistsim.model.errors import HoistsimError, InputError, located, shown
from hoistsim.model.line import Line
from hoistsim.model.options import options_as
from hoistsim.model.orders import Order
from hoistsim.model.quantities import to_number, to_positive, to_whole
from hoistsim.model.remarks import GAP_WITHOUT_EFFECT
from hoistsim.model.schedule import Plan, Schedule, clock_of
from hoistsim.simulation.timetable.spelling import in_the_names_of

NO_SCHEDULE, BAD_INPUT, INTERRUPTED = 1, 2, 130


def output_option(text: str, metavar: str = "FILE") -> Any:
    return typer.Option("--output", "-o", metavar=metavar, help=text)


def _text_option(text: str, metavar: str, panel: str) -> Any:
    return Annotated[str | None, typer.Option(help=text, metavar=metavar, rich_help_panel=panel)]


LineArgument = Annotated[
    str, typer.Argument(metavar="LINE", help="A file, or the name of a bundled scenario.")
]
ScheduleArgument = Annotated[Path, typer.Argument(metavar="SCHEDULE", help="Or a plan: JSON or a sheet.")]
OptionalSchedule = Annotated[Path | None, typer.Argument(metavar="SCHEDULE", help="JSON, CSV, TSV or .xlsx.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
TimeLimit = Annotated[
    str, typer.Option(metavar="S", help="Stop each solve after this long; 'none' never stops.")
]
Threads = Annotated[
    int | None, typer.Option("--workers", min=1, help="Search threads; 1 gives the same schedule every time.")
]
PartsPerCycle = Annotated[
    str | None,
    typer.Option(
        metavar="N|best", help="The size of the cycle; 'best' tries ever more until the time limit."
    ),
]
Margin = Annotated[str, typer.Option(metavar="S", help="Stay valid when any moves start up to this late.")]
Speed = Annotated[
    str, typer.Option(metavar="X", help="Replay the same timetable with travel X times as fast.")
]
Tolerance = Annotated[str, typer.Option(metavar="S", help="Overlook faults up to this size.")]
MaxHold = Annotated[str, typer.Option(metavar="S", help="How long a part may hang over its source.")]
Cycles = Annotated[
    int | None, typer.Option(min=1, help="Cycles to load; raised if the line would not be seen full.")
]
_PLANS = "Plans"
Orders = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="The orders that it must meet; by default, its own.", rich_help_panel=_PLANS
    ),
]
Down = Annotated[
    list[str] | None,
    typer.Option(metavar="STATION[@FROM..TO]", help="Out of service; may repeat.", rich_help_panel=_PLANS),
]
HoistAt = Annotated[
    list[str] | None,
    typer.Option(metavar="N=STATION", help="Where a hoist is at time 0; may repeat.", rich_help_panel=_PLANS),
]
Staffed = Annotated[
    list[str] | None,
    typer.Option(
        metavar="FROM..TO",
        help="Loads start and end only in these hours; may repeat.",
        rich_help_panel=_PLANS,
    ),
]
Resolution = Annotated[
    str | None,
    typer.Option(
        metavar="S",
        help="It is a log with stamps of this step; 0 judges it as a plan.",
        rich_help_panel=_PLANS,
    ),
]
_Columns = Annotated[
    list[str] | None,
    typer.Option(
        metavar="MEANING=COLUMN",
        help="What a sheet's column is: min=C, station=Cuve, ignore=E; may repeat.",
        rich_help_panel="Reading files",
    ),
]

_HOIST_OPTIONS = {
    "loaded_speed": "Distance per second with a part.",
    "empty_speed": "Distance per second without one.",
    "loaded_pace": "Seconds per unit of distance with a part.",
    "empty_pace": "Seconds per unit of distance without one.",
    "lift": "Seconds to lift a part.",
    "drip": "Seconds that it drips.",
    "lower": "Seconds to lower it.",
    "hoists": "Hoists on the rail.",
    "gap": "Least distance between neighbours.",
    "wet": "Seconds of lowering and lifting that count as soak.",
    "cross_speed": "The trolley's distance per second, across the rail.",
    "cross_pace": "The trolley's seconds per unit of distance.",
}
_FILE_OPTIONS = {
    "stations": ("FILE", "A second sheet with the stations' positions."),
    "encoding": ("NAME", "Of text files that are not UTF-8, such as cp1250."),
    "decimal": ("comma|point", "The decimal mark, where a sheet leaves it open."),
    "time_unit": ("s|min|h|mm:ss", "Of a sheet's times that state none."),
    "start": ("WHEN", "What time 0 is, for orders, plans and logs: '2026-03-02 06:00', 06:00 or now."),
    "timezone": ("NAME", "Such as Europe/Berlin; by default, this computer's."),
}


@dataclass
class Inputs:
    """Reads the user's files with the shared options, and keeps outputs from overwriting them."""

    hoist: dict[str, Any]
    stations: str | None
    encoding: str | None
    decimal: str | None
    time_unit: str | None
    start: str | None
    timezone: str | None
    column: list[str] | None
    # What time 0 is: by --start, or else by a plan or log that has been read.
    clock: Clock | None = field(init=False, default=None)
    # How the line's sheets were read.
    reading: Reading = field(init=False)
    _read: list[Path] = field(default_factory=list)

    def line(self, path: str, more_hoists_follow: bool = False, on_note: Note = output.note) -> Line:
        def note(text: str) -> None:
            if not (more_hoists_follow and GAP_WITHOUT_EFFECT in text):
                on_note(text)

        self.clock = clock_from(self.start, self.timezone)
        self._read += [Path(path), *([Path(self.stations)] if self.stations else [])]
        self.reading = reading_for(note, self.decimal, self.time_unit, self.column)
        line = read_line(path, self.stations, self.encoding, self.reading, self.hoist)
        if any(track.hoist.count > 1 and not track.hoist.gap for track in line.tracks):
            on_note("the gap between hoists is 0, so they may touch; give gap or --gap for real ones")
        return line

    def _reading_options(self) -> dict[str, Any]:
        """--column and --time-unit are for the line if that is a sheet, and else for the other files."""
        told: dict[str, Any] = (
            {} if self.reading.sheets else {"columns": self.column, "time_unit": self.time_unit}
        )
        told |= {"start": self.clock, "timezone": self.timezone}
        return {"encoding": self.encoding, "decimal": self.decimal, "on_note": output.note, **told}

    def timetable(self, path: Path, line: Line) -> Schedule | Plan:
        self._read.append(path)
        timetable = load_schedule(path, **self._reading_options())
        with located(str(path)):
            if isinstance(timetable, Plan):
                self.clock = clock_of(timetable, self.clock, self.timezone)
            return in_the_names_of(line, timetable)

    def kept_plan(self, path: Path | None, line: Line) -> Plan | None:
        """Read it before the orders, whose times of day count from its start."""
        earlier = None if path is None else self.timetable(path, line)
        if isinstance(earlier, Schedule):
            raise InputError(f"{path}: it has a cycle time, so it is not a plan; --keep takes a plan")
        return earlier

    def schedule(self, path: Path, line: Line) -> Schedule:
        if isinstance(schedule := self.timetable(path, line), Plan):
            raise InputError(f"{path}: it is a plan, and this needs a schedule with a cycle_time")
        return schedule

    def orders(self, path: Path) -> list[Order]:
        self._read.append(path)
        return load_orders(path, **self._reading_options())

    def shift(
        self,
        orders: Path | None,
        down: list[str] | None,
        hoist_at: list[str] | None,
        staffed: list[str] | None = None,
    ) -> dict[str, Any]:
        """What `verify` takes for a plan."""
        return {
            "orders": orders and self.orders(orders),
            "down": down or (),
            "hoist_at": hoist_places_of(hoist_at),
            "staffed": staffed or (),
            "start": self.clock,
        }

    def check_output(self, path: Path | None, formats: tuple[str, ...] | None = None) -> None:
        """Refuse a bad output path before the work is done, not after."""
        if path is None:
            return
        if formats is not None:
            output_format(path, formats)
        if os.path.isdir(path):
            raise InputError(f"{path}: is a folder; name a file")
        if os.path.exists(path) and any(os.path.exists(read) and path.samefile(read) for read in self._read):
            raise InputError(f"{path}: is also an input, which would be lost; choose another name")
        folder = next(parent for parent in path.absolute().parents if os.path.exists(parent))
        if not os.path.exists(path) and not (folder.is_dir() and os.access(folder, os.W_OK)):
            raise InputError(
                f"{path}: cannot be written, as {folder} is not a writable folder; choose another place"
            )


def command(function: Callable[..., int]) -> Callable[..., None]:
    """Add the shared options to a command that takes `inputs`, and turn its errors into exit status 2."""
    own = inspect.signature(function).parameters
    shared = {
        name: _text_option(text, "X", "Hoist (supplies or overrides the line's)")
        for name, text in _HOIST_OPTIONS.items()
    }
    shared |= {
        name: _text_option(text, metavar, "Reading files") for name, (metavar, text) in _FILE_OPTIONS.items()
    }
    shared["column"] = _Columns

    @wraps(function)
    def wrapper(**arguments: Any) -> None:
        if "inputs" in own:
            hoist = {name: arguments.pop(name) for name in _HOIST_OPTIONS}
            arguments["inputs"] = Inputs(
                hoist, **{name: arguments.pop(name) for name in (*_FILE_OPTIONS, "column")}
            )
        try:
            with output.warnings_as_notes(), options_as("flags"):
                status = function(**arguments)
        except HoistsimError as error:
            output.error(error, arguments.get("as_json", False))
            status = BAD_INPUT
        except KeyboardInterrupt:
            output.error(HoistsimError("interrupted"), arguments.get("as_json", False))
            status = INTERRUPTED
        raise typer.Exit(status)

    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [parameter.replace(kind=keyword) for name, parameter in own.items() if name != "inputs"]
    if "inputs" in own:
        parameters += [
            inspect.Parameter(name, keyword, default=None, annotation=kind) for name, kind in shared.items()
        ]
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper


def hoist_places_of(texts: list[str] | None) -> dict[int, str]:
    places = {}
    for text in texts or ():
        number, equals, station = text.partition("=")
        if not equals:
            raise InputError(f"--hoist-at is {shown(text)}; write a hoist and a station, as 1=T3")
        places[to_whole(number.strip(), "the hoist in --hoist-at")] = station
    return places


def limit_of(text: str) -> str | None:
    return None if text.strip().lower() in ("none", "inf") else text


def values_of(text: str, what: str) -> list[Fraction]:
    """A list such as 0.5,1,2, whose items may be ranges: 3..12, 0.5..2:0.25 or 0.5:2:0.25."""
    values: list[Fraction] = []
    for item in filter(str.strip, text.split(",")):
        fields = item.replace("..", ":").split(":")
        if len(fields) > 3:
            raise InputError(
                f"{what} is {shown(item)}; write a list such as 0.5,1,2 or a range such as 0.5:2:0.25"
            )
        first, last = to_number(fields[0], what), to_number(fields[min(1, len(fields) - 1)], what)
        step = to_positive(fields[2], f"the step of {what}") if fields[2:] else Fraction(1)
        if last < first:
            raise InputError(f"{what} is {shown(item)}; write the range as FIRST:LAST:STEP, from low to high")
        limits.check_limit(len(values) + (last - first) // step + 1, limits.BATCH_CASES, f"values for {what}")
        values += [first + index * step for index in range((last - first) // step + 1)]
    if not values:
        raise InputError(f"{what} is empty; write a list such as 0.5,1,2")
    return values
