"""What a log shows of its loads and soaks, in the words of the pictures and the report."""

from collections import Counter
from collections.abc import Iterable
from typing import Literal

from hoistsim.simulation.audit import LoadRecord
from hoistsim.simulation.findings.record import RecordRow

Outcome = Literal["passed", "failed", "cut off", "cannot be told", "not in the log"]
Doubt = Literal["doubtful", "cannot be told"]
_OPEN: tuple[Outcome, ...] = ("cut off", "cannot be told", "not in the log")


def outcome_of(load: LoadRecord) -> Outcome:
    """One bad soak fails a load, but it takes all of them to pass it."""
    if load.passed is None:
        return "not in the log" if load.start is None else "cannot be told"
    if not load.passed:
        return "failed"
    return "passed" if load.complete else "cut off"


def open_outcomes(loads: Iterable[LoadRecord]) -> dict[Outcome, int]:
    """How many loads have neither passed nor failed, by the reason."""
    counts = Counter(map(outcome_of, loads))
    return {outcome: counts[outcome] for outcome in _OPEN if counts[outcome]}


def in_words(counts: dict[Outcome, int]) -> str:
    return ", ".join(f"{count} {outcome}" for outcome, count in counts.items())


def doubt_of(soak: RecordRow) -> Doubt | None:
    if soak["passed"] is None:
        return "cannot be told"
    return "doubtful" if soak["doubtful"] else None
