"""Where the pictures of a cycle and of a plan differ: how much time they cover, and what they call it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor
from typing import NamedTuple

from hoistsim.model.clock import Clock
from hoistsim.model.quantities import plain
from hoistsim.model.shift import Shift
from hoistsim.plots.outcomes import Doubt, Outcome, doubt_of, open_outcomes, outcome_of
from hoistsim.plots.span import TimeSpan
from hoistsim.simulation.audit import (
    Audit,
    clock_of_audit,
    record_rows,
    shift_of_audit,
    stamps_of_audit,
    trace_and_outages,
)
from hoistsim.simulation.findings.trace import Trace
from hoistsim.simulation.findings.verdict import Verdict
from hoistsim.simulation.replay import Replay, first_full_cycle, trace_of

_MOST_TRACED_MOVES = 20_000
# Seconds. When a page is sized, a night without a move counts as no more than this.
_LONGEST_PAUSE = 3600


class Downtime(NamedTuple):
    """An outage, as it is drawn. `end` is None if it is for good."""

    station: int
    start: float
    end: float | None


class LoadBar(NamedTuple):
    """From a load's first move to its last. Only in a log has it an `outcome`."""

    name: str
    serial: int
    product: int
    start: float
    end: float
    due: float | None
    late: float
    outcome: Outcome | None


@dataclass(frozen=True)
class Frame:
    """Times are seconds."""

    trace: Trace
    # The products that get a colour.
    products: list[int]
    # As much time as is legible at once, and from when the line is worth looking at.
    page_length: float
    full_from: float
    # For the title and the time axis.
    extent: str
    time_axis: str
    cycle_time: float | None = None
    downtimes: list[Downtime] = field(default_factory=list)
    load_bars: list[LoadBar] = field(default_factory=list)
    clock: Clock | None = None
    unstaffed: list[TimeSpan] = field(default_factory=list)
    # What a log leaves open. A soak goes by its load and its step.
    open_outcomes: dict[Outcome, int] = field(default_factory=dict)
    doubts: dict[tuple[str | None, int], Doubt] = field(default_factory=dict)
    guesses_hoists: bool = False

    def cycle_starts(self, begin: float, end: float) -> Sequence[float]:
        period = self.cycle_time
        if period is None:
            return []
        return [cycle * period for cycle in range(ceil(begin / period), floor(end / period) + 1)]


def frame_of(replay: Verdict, until: float, moves_in_view: int) -> Frame:
    if isinstance(replay, Audit):
        return _plan_frame(replay, until, moves_in_view)
    assert isinstance(replay, Replay)
    return _cycle_frame(replay, until, moves_in_view)


def _cycle_frame(replay: Replay, until: float, moves_in_view: int) -> Frame:
    """It reaches to the last violation, and shows two cycles, one, or as much of one as is legible."""
    period, moves = float(replay.schedule.cycle_time), len(replay.schedule.moves)
    latest = max([until, *(float(violation.time) for violation in replay.violations)])
    # Loading, and a shuttle that fetches a part, show only once that is picked up: after the cycles in view.
    looks_ahead = replay.line.loading_places or replay.line.shuttles_at_ends
    least_cycles = first_full_cycle(replay) + 3 if looks_ahead else 1
    cycles = min(max(least_cycles, ceil(latest / period)), _MOST_TRACED_MOVES // moves)
    cycles_in_view = 2 if 2 * moves <= moves_in_view else min(1, moves_in_view / moves)
    return Frame(
        trace=trace_of(replay, max(1, cycles)),
        products=list(range(len(replay.line.parts))),
        page_length=period * cycles_in_view,
        full_from=first_full_cycle(replay) * period,
        extent=f"cycle time {plain(period)} s",
        time_axis="seconds since the line started empty",
        cycle_time=period,
    )


def _plan_frame(replay: Audit, until: float, moves_in_view: int) -> Frame:
    trace, outages = trace_and_outages(replay)
    clock, end = clock_of_audit(replay), float(replay.makespan or 1)
    share_in_view = 2 * moves_in_view / max(1, len(trace.carries))
    begin, length = _page_by_day(trace, share_in_view) if clock else (0.0, end * min(1.01, share_in_view))
    soaks = record_rows(replay) if is_log(replay) else []
    return Frame(
        trace=trace,
        products=sorted({carry.product for carry in trace.carries} or trace.program.products.values()),
        page_length=length,
        full_from=begin,
        extent=f"{len(trace.loads)} loads",
        time_axis=_daytime_axis(clock) if clock else "seconds from the start of the plan",
        downtimes=[
            Downtime(replay.line.station_index[name], float(begin), None if end is None else float(end))
            for name, begin, end in outages
        ],
        load_bars=_load_bars(replay, trace),
        clock=clock,
        # The report's last page, and its due times, reach past the end.
        unstaffed=_unstaffed(shift_of_audit(replay), max(until, 2 * end + length)),
        open_outcomes=open_outcomes(replay.loads),
        doubts={(soak["load"], soak["step"]): doubt for soak in soaks if (doubt := doubt_of(soak))},
        guesses_hoists=guesses_hoists(replay),
    )


def is_log(replay: Audit) -> bool:
    return stamps_of_audit(replay) is not None


def guesses_hoists(replay: Verdict) -> bool:
    """A log that does not name its hoists is drawn with the likeliest for each move."""
    stamps = stamps_of_audit(replay) if isinstance(replay, Audit) else None
    return stamps is not None and not stamps.names_hoists


def _page_by_day(trace: Trace, share_in_view: float) -> tuple[float, float]:
    """The first page's beginning and length. On the clock, work may begin late and pause for the night."""
    times = sorted(trace.seconds(time) for carry in trace.carries for time in (carry.start, carry.end))
    if not times or times[0] == times[-1]:
        return max(times, default=0.0), 60.0
    at_work = sum(min(later - time, _LONGEST_PAUSE) for time, later in pairwise(times))
    # A short wait for the first move stays in view, as do the loads that are in the line by then.
    begin = times[0] if times[0] > at_work / 4 else 0.0
    return begin, min(1.01 * (times[-1] - begin), at_work * min(2, share_in_view))


def _daytime_axis(clock: Clock) -> str:
    return f"time of day ({clock.timezone})" if clock.has_date else "time of day"


def _unstaffed(shift: Shift, until: float) -> list[TimeSpan]:
    if not shift.staffed:
        return []
    staffed = [(Fraction(0), Fraction(0)), *shift.staffed_spans(Fraction(until))]
    return [(float(end), float(begin)) for (_, end), (begin, _) in pairwise(staffed) if end < begin]


def _load_bars(replay: Audit, trace: Trace) -> list[LoadBar]:
    last_moves = {carry.slot.move.load: carry for carry in trace.carries}
    bars = [
        LoadBar(
            name=load.load,
            serial=last_moves[load.load].serial,
            product=trace.program.products[load.part],
            start=float(load.start),
            end=trace.seconds(last_moves[load.load].end),
            due=None if load.due is None else float(load.due),
            late=float(load.late),
            outcome=outcome_of(load) if is_log(replay) else None,
        )
        for load in replay.loads
        if load.start is not None
    ]
    return sorted(bars, key=lambda bar: bar.start)
