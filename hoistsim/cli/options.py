"""Options that several commands share, and what happens to errors."""

import inspect
from collections.abc import Callable
from fractions import Fraction
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from hoistsim.cli import output
from hoistsim.cli.inputs import Inputs as Inputs
from hoistsim.cli.inputs import hoist_places_of as hoist_places_of
from hoistsim.files.kinds import MOVES, ORDERS
from hoistsim.model import limits
from hoistsim.model.errors import HoistsimError, InputError, shown
from hoistsim.model.options import options_as
from hoistsim.model.quantities import to_number, to_positive

NO_SCHEDULE, BAD_INPUT, INTERRUPTED = 1, 2, 130


def output_option(text: str, metavar: str = "FILE") -> Any:
    return typer.Option("--output", "-o", metavar=metavar, help=text)


def _text_option(text: str, metavar: str, panel: str, kind: Any = str | None) -> Any:
    return Annotated[kind, typer.Option(help=text, metavar=metavar, rich_help_panel=panel)]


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
SearchSeed = Annotated[int, typer.Option("--seed", min=0, help="Of the search's random choices.")]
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
    typer.Option(
        metavar="STATION[@FROM..TO]", help="Out of service, or 'hoist 2'; may repeat.", rich_help_panel=_PLANS
    ),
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
    "start": ("WHEN", "What time 0 is, for orders, plans and logs: '2026-03-02 06:00', 06:00 or now."),
    "timezone": ("NAME", "Such as Europe/Berlin; by default, this computer's."),
}
_REPEATING = {
    "column": ("MEANING=COLUMN", "What a column is: min=C, station=Cuve, due=orders.csv!E; may repeat."),
    "time_unit": ("s|min|h|mm:ss", "Of a sheet's times that state none; for one file, orders.csv!min."),
}
# By these names, a command's parameters are the files that --column and --time-unit may be for.
_FILE_PARAMETERS = {
    **dict.fromkeys(("orders_file", "orders"), ORDERS),
    **dict.fromkeys(("schedule_file", "log_file", "keep"), MOVES),
}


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
    shared |= {
        name: _text_option(text, metavar, "Reading files", list[str] | None)
        for name, (metavar, text) in _REPEATING.items()
    }

    @wraps(function)
    def wrapper(**arguments: Any) -> None:
        try:
            with output.warnings_as_notes(), options_as("flags"):
                if "inputs" in own:
                    arguments["inputs"] = _inputs_from(arguments)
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


def _inputs_from(arguments: dict[str, Any]) -> Inputs:
    """Takes the shared options out of the arguments."""
    hoist = {name: arguments.pop(name) for name in _HOIST_OPTIONS}
    others = {str(path): kind for name, kind in _FILE_PARAMETERS.items() if (path := arguments.get(name))}
    return Inputs(
        hoist, others=others, **{name: arguments.pop(name) for name in (*_FILE_OPTIONS, *_REPEATING)}
    )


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
