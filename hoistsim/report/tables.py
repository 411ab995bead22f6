"""The tables of a replay that the report and the command line both show."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from hoistsim.model.display import cell_text, counted, percent
from hoistsim.simulation.audit import LoadRecord
from hoistsim.simulation.findings.figures import HoistUse, ShuttleUse, Slack

# These are left out of a table where no row has one, since most lines do not use them.
_RARE = ("nominal", "standing")
_UNTOLD = "cannot tell"
_RECORD = {
    "load": "load",
    "part": "part",
    "station": "station",
    "start": "from (s)",
    "soak": "soak (s)",
    "nominal": "nominal (s)",
    "min": "min (s)",
    "max": "max (s)",
    "passed": "passed",
}
_SLACK = {
    "start": "ends at (s)",
    "part": "part",
    "station": "station",
    "longest": "soak (s)",
    "nominal": "nominal (s)",
    "min": "min (s)",
    "max": "max (s)",
    "above_min": "above min (s)",
    "below_max": "below max (s)",
}
_HOISTS = {
    "hoist": "hoist",
    "loaded": "loaded (s)",
    "standing": "standing (s)",
    "empty": "empty (s)",
    "idle": "idle (s)",
    "distance": "distance",
}


class Grid(NamedTuple):
    header: list[str]
    rows: list[list[Any]]


def record_grid(soaks: Iterable[Mapping[str, Any]], with_part: bool = True) -> Grid:
    """On the clock, a soak's beginning is a time of day."""
    rows = [{**row, "passed": _soak_passing(row)} for row in soaks]
    headings = {key: words for key, words in _RECORD.items() if with_part or key != "part"}
    if any(row["start_time"] for row in rows):
        rows = [row | {"start": row["start_time"]} for row in rows]
        headings["start"] = "from"
    return _grid(rows, headings)


def _soak_passing(row: Mapping[str, Any]) -> str:
    if row["passed"] is None:
        return _UNTOLD
    return "yes, doubtful" if row["doubtful"] else cell_text(row["passed"])


def passing(load: LoadRecord) -> str:
    """Whether a load passed, in a word or two."""
    if load.passed is None:
        return "not in the log" if load.start is None else _UNTOLD
    return "yes, cut off" if load.passed and not load.complete else cell_text(load.passed)


def loads_passed(loads: Sequence[LoadRecord]) -> str:
    counts = Counter(map(passing, loads))
    whole = f"{counts.pop('yes', 0)} of {counted(len(loads), 'load')} passed"
    others = {"yes, cut off": "passed as far as the log goes", _UNTOLD: "cannot be told"}
    return (
        ", and ".join([whole, *(f"{counts[key]} {words}" for key, words in others.items() if counts[key])])
        + "."
    )


def slack_grid(slack: Iterable[Slack]) -> Grid:
    return _grid(map(vars, slack), _SLACK)


def hoist_grid(uses: Iterable[HoistUse], first_heading: str = "hoist") -> Grid:
    return _grid(map(vars, uses), _HOISTS | {"hoist": first_heading})


def shuttle_grid(uses: Iterable[ShuttleUse]) -> Grid:
    header = ["shuttle", "crossing loaded (s)", "crossing empty (s)", "in use (%)"]
    return Grid(header, [[use.station, use.loaded, use.empty, percent(use.use)] for use in uses])


def _grid(records: Iterable[Mapping[str, Any]], headings: Mapping[str, str]) -> Grid:
    listed = list(records)
    keys = [key for key in headings if key not in _RARE or any(record[key] for record in listed)]
    return Grid([headings[key] for key in keys], [[record[key] for key in keys] for record in listed])
