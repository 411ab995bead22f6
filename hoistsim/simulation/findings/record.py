"""A plan's or a log's record for an audit: each soak against its window, and how far the stamps can tell."""

from fractions import Fraction
from typing import Any

from hoistsim.model.clock import Clock
from hoistsim.simulation.findings.trace import Trace
from hoistsim.simulation.timetable.programs import PlanProgram
from hoistsim.simulation.timetable.records import Carry

RecordRow = dict[str, Any]
RECORD_COLUMNS = (
    *("load", "part", "step", "station", "start", "end", "soak", "min", "max"),
    *("passed", "by", "load_passed", "nominal", "doubtful", "load_complete", "start_time", "end_time"),
)
# Windows are given to the second, so stamps as fine as this settle a soak that they show within one.
_FINE_STAMPS = 1


def soak_rows(trace: Trace, program: PlanProgram, clock: Clock | None) -> list[RecordRow]:
    """In a log, the time taken to load a carrier is no soak."""
    ending = [carry for carry in trace.carries if carry.soaked_from is not None]
    return [
        _row(trace, program, carry, clock)
        for carry in ending
        if carry.step or not program.is_stamped(carry.start)
    ]


def _row(trace: Trace, program: PlanProgram, carry: Carry, clock: Clock | None) -> RecordRow:
    """`by` is how far a soak is outside its window, negative if too short."""
    row, travel = trace.soak_ended_by(carry), program.travel
    assert carry.soaked_from is not None
    soak = carry.start - carry.soaked_from + travel.wet[carry.slot.source]
    least, most = program.windows_of(carry.product, carry.slot.move.load)[carry.step]
    clearances = ([soak - least] if least else []) + ([] if most is None else [most - soak])
    clearance = min(clearances, default=None)
    passed, doubtful = row["ok"], False
    if passed and clearance is not None and program.is_stamped(carry.start):
        doubtful = clearance < program.doubt_of(carry.slot)
        is_coarse = program.resolution > travel.ticks(Fraction(_FINE_STAMPS))
        if doubtful and (is_coarse or clearance <= -program.resolution):
            passed = None
    by = row["above_min"] if row["above_min"] < 0 else -(row["below_max"] or 0)
    return row | {
        "passed": passed,
        "doubtful": doubtful,
        "by": None if row["ok"] else float(by),
        "start_time": clock and clock.stamp(travel.seconds(carry.soaked_from)),
        "end_time": clock and clock.stamp(travel.seconds(carry.start)),
    }
