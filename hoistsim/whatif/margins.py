"""The price of safety: cycle time and scrap against the solver's margin."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.quantities import Number, to_seconds, to_whole
from hoistsim.planning.solve import TIME_LIMIT, check_size
from hoistsim.whatif.batch import Batch, OnProgress, Row, figures_of, run_cases, solve_case
from hoistsim.whatif.stress import RUNS, stress

MARGINS = (0, 1, 2, 3, 5)
_COLUMNS = (
    "margin",
    "cycle_time",
    "time_per_part",
    "status",
    "scrap_rate",
    "scrap_low",
    "scrap_high",
    "error",
    "parts_per_cycle",
    "time_per_part_bound",
)


@dataclass(frozen=True, kw_only=True)
class Margins(Batch):
    jitter: Fraction

    def _summary(self) -> Row:
        return {"jitter": self.jitter}


def margins(
    line: Line,
    values: Iterable[Number] = MARGINS,
    *,
    jitter: Number | None = None,
    runs: int = RUNS,
    seed: int = 0,
    time_limit: Number | None = TIME_LIMIT,
    parts_per_cycle: int | str | None = None,
    executor: Executor | None = None,
    on_progress: OnProgress | None = None,
) -> Margins:
    """Solve for each margin, then stress each schedule with `jitter` (by default the largest margin)."""
    exact = [to_seconds(value, "margin") for value in values]
    if not exact:
        raise InputError("no margins are given; list at least one")
    noise = max(exact) if jitter is None else to_seconds(jitter, "jitter")
    check_size(line, parts_per_cycle)
    done = run_cases(
        partial(_row, line, noise, to_whole(runs, "runs"), seed, time_limit, parts_per_cycle),
        exact,
        executor,
        on_progress,
    )
    rows = [{"margin": margin, **row} for margin, row in done.rows]
    return Margins(rows=rows, columns=_COLUMNS, interrupted=done.interrupted, lost=done.lost, jitter=noise)


def _row(
    line: Line,
    jitter: Fraction,
    runs: int,
    seed: int,
    time_limit: Number | None,
    parts: int | str | None,
    margin: Fraction,
) -> Row:
    result = solve_case(line, time_limit, parts, margin=margin)
    row = figures_of(result)
    if result.schedule is None:
        return row
    stressed = stress(line, result.schedule, jitter=jitter, runs=runs, seed=seed)
    if stressed.interrupted:
        raise KeyboardInterrupt
    low, high = stressed.scrap_rate_interval or (None, None)
    return row | {"scrap_rate": stressed.scrap_rate, "scrap_low": low, "scrap_high": high}
