"""What a faster or slower hoist, other handling times or more hoists would do."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from hoistsim.model import limits
from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.hoist import override
from hoistsim.model.line import Line
from hoistsim.model.quantities import Number, to_positive, to_seconds, to_whole
from hoistsim.model.schedule import Schedule
from hoistsim.planning.solve import TIME_LIMIT, require_solver
from hoistsim.simulation.replay import steps_left, verify
from hoistsim.whatif.batch import Batch, OnProgress, Row, run_cases, solve_case

FACTORS = ("speed", "loaded", "empty")
QUANTITIES = (*FACTORS, "lift", "drip", "hoists")
SPEEDS = ("0.5", "0.75", "1", "1.25", "1.5", "2")
_COLUMNS = (
    *("timetable_valid", "first_violation", "first_violation_message", "same_order_cycle_time"),
    *("best_cycle_time", "best_time_per_part", "best_status", "error"),
)
# The tolerated range is found to this step, and counts as open where it reaches this far.
_STEP, _FURTHEST = Fraction(1, 10_000), 1000


@dataclass(frozen=True, kw_only=True)
class Sweep(Batch):
    """`tolerated` is the range over which today's timetable runs unchanged; its high end is None if open."""

    vary: str
    cycle_time: Fraction | None
    tolerated: tuple[Fraction, Fraction | None] | None

    def _summary(self) -> Row:
        return {"vary": self.vary, "cycle_time": self.cycle_time, "tolerated": self.tolerated}


@dataclass(frozen=True)
class _Today:
    line: Line
    vary: str
    schedule: Schedule | None
    # None if the timetable is not valid as it is, and so has no order to keep.
    steps: list[int | None] | None
    max_hold: Number
    time_limit: Number | None


def sweep(
    line: Line,
    values: Iterable[Number] = SPEEDS,
    *,
    vary: str = "speed",
    schedule: Schedule | None = None,
    max_hold: Number = 0,
    time_limit: Number | None = TIME_LIMIT,
    executor: Executor | None = None,
    on_progress: OnProgress | None = None,
) -> Sweep:
    """For each value: does today's timetable run, how fast is its order re-timed, and what is the best?

    `vary` is "speed", "loaded" or "empty" for speed factors, or "lift", "drip" or "hoists". Today's
    timetable is `schedule`, or else the best one for the line as it is.
    """
    if vary not in QUANTITIES:
        raise InputError(f"cannot vary {shown(vary)}; {suggestion(vary, QUANTITIES)}")
    convert = to_positive if vary in FACTORS else to_whole if vary == "hoists" else to_seconds
    exact = [Fraction(convert(value, "the speed factor" if vary in FACTORS else vary)) for value in values]
    require_solver()
    notes = _notes(line, vary)
    if schedule is None:
        result = solve_case(line, time_limit)
        schedule = result.schedule
        if result.status != "optimal":
            notes.append(f"Today's timetable is the solver's, with status {result.status}.")
    replay = None if schedule is None else verify(line, schedule, 1, max_hold=max_hold)
    if replay is not None and not replay.valid:
        notes.append(f"Today's timetable is not valid as it is: {replay.violations[0].message}")
    steps = steps_left(replay) if replay is not None and replay.valid else None
    today = _Today(line, vary, replay.schedule if replay else None, steps, max_hold, time_limit)
    tolerated = None if steps is None or vary == "hoists" else _tolerated(today)
    done = run_cases(partial(_row, today), exact, executor, on_progress)
    column = value_column(vary)
    return Sweep(
        rows=[{"speed": 1, column: value, **row} for value, row in done.rows],
        columns=(*dict.fromkeys((column, "speed")), *_COLUMNS),
        interrupted=done.interrupted,
        notes=tuple(notes),
        vary=vary,
        cycle_time=None if schedule is None else schedule.cycle_time,
        tolerated=tolerated,
    )


def value_column(vary: str) -> str:
    return "speed" if vary in FACTORS else vary


def _notes(line: Line, vary: str) -> list[str]:
    notes = []
    if vary in ("lift", "drip") and any(step.move is not None for part in line.parts for step in part.route):
        notes.append(f"Measured moves do not change with {vary}.")
    if vary == "drip" and any(station.drip is not None for station in line.stations):
        notes.append("Stations with a drip time of their own keep it.")
    if vary == "hoists" and line.hoist.reach is not None:
        notes.append("With another number of hoists, each is assumed to reach the whole rail.")
    if vary == "hoists" and not line.hoist.gap:
        notes.append("The gap is 0, so hoists may touch; give --gap for real ones.")
    return notes


def _changed(line: Line, vary: str, value: Fraction) -> Line:
    if vary in FACTORS:
        return line.at_speed(**{"factor" if vary == "speed" else vary: value})
    return replace(line, hoist=override(vars(line.hoist), {vary: value}, lambda note: None))


def _row(today: _Today, value: Fraction) -> Row:
    from hoistsim.planning.answer.same_order import same_order

    line, schedule = _changed(today.line, today.vary, value), today.schedule
    row: Row = {}
    if schedule is not None and (needed := max(move.hoist for move in schedule.moves)) > line.hoist.count:
        row = {"timetable_valid": False, "first_violation_message": f"The timetable uses hoist {needed}."}
    elif schedule is not None:
        violations = verify(line, schedule, max_hold=today.max_hold).violations
        row = {"timetable_valid": not violations}
        if violations:
            row |= {"first_violation": violations[0].kind, "first_violation_message": violations[0].message}
        retimed = None if today.steps is None else same_order(today.line, schedule, today.steps, line)
        if retimed is not None and verify(line, retimed, 1, max_hold=today.max_hold).valid:
            row["same_order_cycle_time"] = retimed.cycle_time
    try:
        best = solve_case(line, today.time_limit)
    except InputError as error:
        return row | {"error": str(error)}
    return row | {
        "best_cycle_time": best.cycle_time,
        "best_time_per_part": best.time_per_part,
        "best_status": best.status,
    }


def _tolerated(today: _Today) -> tuple[Fraction, Fraction | None]:
    """Every rule is monotone in a travel or handling time, so the values that pass form one interval."""

    def runs(value: Fraction) -> bool:
        assert today.schedule is not None
        try:
            return verify(
                _changed(today.line, today.vary, value), today.schedule, 1, max_hold=today.max_hold
            ).valid
        except InputError:
            return False

    now = Fraction(1) if today.vary in FACTORS else Fraction(getattr(today.line.hoist, today.vary))
    least, most = (
        _STEP if today.vary in FACTORS else Fraction(0),
        min(now + _FURTHEST, Fraction(limits.MAGNITUDE)),
    )
    return least if runs(least) else _edge(runs, now, least), None if runs(most) else _edge(runs, now, most)


def _edge(runs: Callable[[Fraction], bool], good: Fraction, bad: Fraction) -> Fraction:
    while (middle := round((good + bad) / 2 / _STEP) * _STEP) not in (good, bad) and abs(bad - good) > _STEP:
        good, bad = (middle, bad) if runs(middle) else (good, middle)
    return good
