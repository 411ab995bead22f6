"""What one more tank would do."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import count, pairwise
from statistics import median_low

from hoistsim.model import limits
from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.line import Line
from hoistsim.model.quantities import Number, plain, to_amount
from hoistsim.planning.solve import TIME_LIMIT
from hoistsim.whatif.batch import Batch, OnProgress, Row, run_cases, solve_case

_COLUMNS = (
    "station",
    "cycle_time",
    "parts_per_cycle",
    "time_per_part",
    "saving",
    "status",
    "longest_soak",
    "error",
)


@dataclass(frozen=True, kw_only=True)
class Duplication(Batch):
    """Rows go from the least time per part; `saving` is a share of the present time per part."""

    cycle_time: Fraction | None
    time_per_part: Fraction | None
    status: str
    longest_soak_station: str

    def _summary(self) -> Row:
        return {
            name: getattr(self, name)
            for name in ("cycle_time", "time_per_part", "status", "longest_soak_station")
        }


def duplicate(
    line: Line,
    *,
    spacing: Number | None = None,
    time_limit: Number | None = TIME_LIMIT,
    executor: Executor | None = None,
    on_progress: OnProgress | None = None,
) -> Duplication:
    """Solve the line with each tank duplicated in turn, as `with_duplicate` does it."""
    tanks = tanks_of(line)
    if not tanks:
        raise InputError("the line has no tank to duplicate: its routes only visit platforms")
    step, pick = _spacing(line, spacing), longest_soak_station(line)
    now = solve_case(line, time_limit)
    done = run_cases(partial(_row, line, step, time_limit), tanks, executor, on_progress)
    rows = [{"station": tank, "longest_soak": tank == pick, **row} for tank, row in done.rows]
    for row in rows:
        if now.time_per_part and row.get("time_per_part"):
            row["saving"] = 1 - row["time_per_part"] / now.time_per_part
    rows.sort(key=lambda row: (row.get("time_per_part") is None, row.get("time_per_part") or 0))
    notes = _assumptions(line, step)
    if any(row.get("parts_per_cycle", 0) > now.parts_per_cycle for row in rows):
        notes.append(
            "A cycle that uses both tanks holds more parts, and that "
            "alone can save time: see parts_per_cycle."
        )
    return Duplication(
        rows=rows,
        columns=_COLUMNS,
        interrupted=done.interrupted,
        notes=tuple(notes),
        cycle_time=now.cycle_time,
        time_per_part=now.time_per_part,
        status=now.status,
        longest_soak_station=pick,
    )


def with_duplicate(line: Line, station: str, spacing: Number | None = None) -> Line:
    """The line with a copy of a tank one `spacing` further along, and all stations beyond it moved along too.

    The spacing defaults to the median distance between neighbours. Under a measured table, the copy
    gets the original's place and times.
    """
    if station not in (tanks := tanks_of(line)):
        raise InputError(f"{shown(station)} is not a tank on any route; {suggestion(station, tanks)}")
    step, index = _spacing(line, spacing), line.station_index[station]
    original, stem = line.stations[index], station[: limits.NAME_LENGTH - 10]
    names = (f"{stem} copy" + (f" {number}" if number > 1 else "") for number in count(1))
    name = next(name for name in names if name not in line.station_index)
    at = original.position or Fraction(0)

    def moved(position: Fraction | None) -> Fraction | None:
        return position + step if position is not None and position > at else position

    stations = [replace(other, position=moved(other.position)) for other in line.stations]
    stations.insert(
        index + 1, replace(original, name=name, position=None if original.position is None else at + step)
    )
    hoist = line.hoist
    if hoist.empty_times is not None:
        order = [*range(index + 1), *range(index, len(line.stations))]
        hoist = replace(
            hoist, empty_times=tuple(tuple(hoist.empty_times[i][j] for j in order) for i in order)
        )
    if hoist.reach is not None:
        hoist = replace(
            hoist,
            reach=tuple((low + step * (low > at), high + step * (high >= at)) for low, high in hoist.reach),
        )
    parts = [
        replace(part, route=tuple(replace(s, at=(*s.at, name)) if station in s.at else s for s in part.route))
        for part in line.parts
    ]
    return Line(name=line.name, stations=stations, hoist=hoist, parts=parts)


def tanks_of(line: Line) -> list[str]:
    used = {name for part in line.parts for step in part.route for name in step.at}
    return [name for name in line.station_index if name in used and name not in line.platforms]


def longest_soak_station(line: Line) -> str:
    """The thesis's pick: the tank with the longest minimum soak, the first of equals."""
    steps = [step for part in line.parts for step in part.route]
    return max(tanks_of(line), key=lambda name: max(step.min for step in steps if name in step.at))


def _spacing(line: Line, given: Number | None) -> Fraction:
    if line.hoist.empty_times is not None:
        return Fraction(0)
    if given is not None:
        return to_amount(given, "spacing")
    positions = sorted({station.position or Fraction(0) for station in line.stations})
    return median_low([high - low for low, high in pairwise(positions)] or [Fraction(0)])


def _assumptions(line: Line, spacing: Fraction) -> list[str]:
    if line.hoist.empty_times is not None:
        return [
            "Assumed: the measured table does not say where a copy would "
            "stand, so it gets the original's travel "
            "times and no other trip grows. That is the best case."
        ]
    notes = [
        f"The copy stands {plain(spacing)} beyond the original, and the "
        "stations after it move along by as much."
    ]
    if any(step.move is not None for part in line.parts for step in part.route):
        notes.append("Assumed: measured moves keep their times, though some of their distances grow.")
    return notes


def _row(line: Line, spacing: Fraction, time_limit: Number | None, tank: str) -> Row:
    result = solve_case(with_duplicate(line, tank, spacing), time_limit)
    return {
        name: getattr(result, name) for name in ("cycle_time", "parts_per_cycle", "time_per_part", "status")
    }
