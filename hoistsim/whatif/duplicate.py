"""What one more tank would do."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import count, pairwise
from statistics import median_low
from typing import Any

from hoistsim.model import limits
from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.hoist import Rail
from hoistsim.model.line import Line
from hoistsim.model.options import option
from hoistsim.model.quantities import Number, plain, to_amount
from hoistsim.model.schedule import Schedule
from hoistsim.model.station import Station
from hoistsim.planning.result import Result
from hoistsim.planning.solve import TIME_LIMIT, check_size
from hoistsim.simulation.replay import verify
from hoistsim.whatif.batch import FIGURES, Batch, OnProgress, Row, figures_of, run_cases, solve_case

_COLUMNS = (
    "station",
    "cycle_time",
    "parts_per_cycle",
    "time_per_part",
    "saving",
    "status",
    "longest_soak",
    "error",
    "time_per_part_bound",
)


@dataclass(frozen=True, kw_only=True)
class Duplication(Batch):
    """Rows go from the least time per part; `saving` is a share of the present time per part.

    The present line is solved for the same sizes of cycle as those with a copy.
    """

    cycle_time: Fraction | None
    time_per_part: Fraction | None
    status: str
    longest_soak_station: str
    parts_per_cycle: int
    time_per_part_bound: Fraction | None

    def _summary(self) -> Row:
        return {name: getattr(self, name) for name in (*FIGURES, "longest_soak_station")}


def duplicate(
    line: Line,
    *,
    spacing: Number | None = None,
    time_limit: Number | None = TIME_LIMIT,
    parts_per_cycle: int | str | None = None,
    executor: Executor | None = None,
    on_progress: OnProgress | None = None,
) -> Duplication:
    """Solve the line with each tank duplicated in turn, as `with_duplicate` does it."""
    tanks = tanks_of(line)
    if not tanks:
        raise InputError("the line has no tank to duplicate: its routes only visit platforms")
    step, pick = spacing_of(line, spacing), longest_soak_station(line)
    check_size(line, parts_per_cycle)
    from hoistsim.planning.cycles.mix import suggested_mixes

    # A longer cycle alone can save time, and a tank must not get the credit for that.
    mixes = {size for tank in tanks for size in suggested_mixes(with_duplicate(line, tank, step))}
    solving = partial(solve_case, time_limit=time_limit, parts_per_cycle=parts_per_cycle, more_mixes=mixes)
    now = solving(line)
    done = run_cases(partial(_row, solving, line, step, now.schedule), tanks, executor, on_progress)
    rows = [{"station": tank, "longest_soak": tank == pick, **row} for tank, row in done.rows]
    for row in rows:
        if now.time_per_part and row.get("time_per_part"):
            row["saving"] = 1 - row["time_per_part"] / now.time_per_part
    rows.sort(key=lambda row: (row.get("time_per_part") is None, row.get("time_per_part") or 0))
    notes = assumptions(line, step)
    mix = sum(part.count for part in line.parts)
    if now.schedule and parts_per_cycle is None and now.parts_per_cycle // mix not in suggested_mixes(line):
        notes.append(
            f"Today's line is at its best with {now.parts_per_cycle} parts per cycle, "
            "which needs no new tank "
            f"(solve with {option('parts_per_cycle', now.parts_per_cycle)}). Savings are counted from there."
        )
    if now.status != "optimal":
        notes.append(
            "Today's figure is not proved, so a small saving may be the search's doing and not the tank's."
        )
    return Duplication(
        rows=rows,
        columns=_COLUMNS,
        interrupted=done.interrupted,
        lost=done.lost,
        notes=tuple(notes),
        **figures_of(now),
        longest_soak_station=pick,
    )


def with_duplicate(line: Line, station: str, spacing: Number | None = None) -> Line:
    """The line with a copy of a tank one `spacing` further along, and all stations beyond it moved along too.

    The spacing defaults to the median distance between neighbours. Under a measured table, the copy
    gets the original's place and times.
    """
    if station not in (tanks := tanks_of(line)):
        raise InputError(f"{shown(station)} is not a tank on any route; {suggestion(station, tanks)}")
    step, index = spacing_of(line, spacing), line.station_index[station]
    original, stem = line.stations[index], station[: limits.NAME_LENGTH - 10]
    names = (f"{stem} copy" + (f" {number}" if number > 1 else "") for number in count(1))
    name = next(name for name in names if name not in line.station_index)
    track = next(track for track in line.tracks if index in track.positions)
    at = track.at(index)

    def moved(other: Station) -> Station:
        position = track.positions.get(line.station_index[other.name])
        if position is None or position <= at:
            return other
        if isinstance(other.position, tuple) and other.rail is not None:
            ends = zip(other.rail, other.position, strict=True)
            return replace(other, position=tuple(end + step * (rail == track.name) for rail, end in ends))
        return replace(other, position=position + step)

    def widened(values: Mapping[str, Any], is_own_rail: bool) -> dict[str, Any]:
        changes: dict[str, Any] = {}
        if table := values.get("empty_times"):
            order = [*range(index + 1), *range(index, len(line.stations))]
            changes["empty_times"] = tuple(tuple(table[i][j] for j in order) for i in order)
        if is_own_rail and track.hoist.reach:
            reach = track.hoist.reach
            changes["reach"] = tuple(
                (low + step * (low > at), high + step * (high >= at)) for low, high in reach
            )
        return changes

    stations = [moved(other) for other in line.stations]
    stations.insert(
        index + 1, replace(original, name=name, position=None if original.position is None else at + step)
    )
    hoist = replace(line.hoist, **widened(vars(line.hoist), not line.rails))
    rails = [Rail(r.name, r.hoist, **widened(dict(r.hoist), r.name == track.name)) for r in line.rails]
    parts = [
        replace(part, route=tuple(replace(s, at=(*s.at, name)) if station in s.at else s for s in part.route))
        for part in line.parts
    ]
    return replace(line, stations=tuple(stations), hoist=hoist, parts=tuple(parts), rails=tuple(rails))


def tanks_of(line: Line) -> list[str]:
    used = {name for part in line.parts for step in part.route for name in step.at}
    return [s.name for s in line.stations if s.name in used - line.platforms and s.crossing is None]


def longest_soak_station(line: Line) -> str:
    """The thesis's pick: the tank with the longest minimum soak, the first of equals."""
    steps = [step for part in line.parts for step in part.route]
    return max(tanks_of(line), key=lambda name: max(step.min for step in steps if name in step.at))


def spacing_of(line: Line, given: Number | None) -> Fraction:
    if any(track.hoist.empty_times for track in line.tracks):
        return Fraction(0)
    if given is not None:
        return to_amount(given, "spacing")
    rails = (sorted(set(map(track.at, track.positions))) for track in line.tracks)
    return median_low(
        [high - low for positions in rails for low, high in pairwise(positions)] or [Fraction(0)]
    )


def assumptions(line: Line, spacing: Fraction) -> list[str]:
    if any(track.hoist.empty_times for track in line.tracks):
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


def today_on(line: Line, tank: str, spacing: Number | None, today: Schedule | None) -> Schedule | None:
    """Today's order of moves, re-timed for the line with a copy of the tank that it leaves empty."""
    from hoistsim.planning.cycles.same_order import retimed_for

    return today and retimed_for(
        verify(with_duplicate(line, tank, 0), today, 1), with_duplicate(line, tank, spacing)
    )


def _row(
    solving: Callable[..., Result], line: Line, spacing: Fraction, today: Schedule | None, tank: str
) -> Row:
    return figures_of(
        solving(with_duplicate(line, tank, spacing), start=today_on(line, tank, spacing, today))
    )
