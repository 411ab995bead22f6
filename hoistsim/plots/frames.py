"""Where the pictures of a cycle and of a plan differ: how much time they cover, and what they call it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import ceil, floor
from typing import NamedTuple

from hoistsim.model.quantities import plain
from hoistsim.simulation.audit import Audit, trace_and_outages
from hoistsim.simulation.findings.trace import Trace
from hoistsim.simulation.findings.verdict import Verdict
from hoistsim.simulation.replay import Replay, first_full_cycle, trace_of

_MOST_TRACED_MOVES = 20_000


class Downtime(NamedTuple):
    """An outage, as it is drawn. `end` is None if it is for good."""

    station: int
    start: float
    end: float | None


class LoadBar(NamedTuple):
    """From a load's first move to its last."""

    name: str
    serial: int
    product: int
    start: float
    end: float
    due: float | None
    late: float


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

    def cycle_starts(self, begin: float, end: float) -> Sequence[float]:
        period = self.cycle_time
        if period is None:
            return []
        return [cycle * period for cycle in range(ceil(begin / period), floor(end / period) + 1)]


def frame_of(replay: Verdict, until: float, moves_in_view: int) -> Frame:
    if isinstance(replay, Audit):
        return _plan_frame(replay, moves_in_view)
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


def _plan_frame(replay: Audit, moves_in_view: int) -> Frame:
    trace, outages = trace_and_outages(replay)
    share_in_view = min(1.01, 2 * moves_in_view / max(1, len(trace.carries)))
    return Frame(
        trace=trace,
        products=sorted({carry.product for carry in trace.carries} or trace.program.products.values()),
        page_length=float(replay.makespan or 1) * share_in_view,
        full_from=0.0,
        extent=f"{len(trace.loads)} loads",
        time_axis="seconds from the start of the plan",
        downtimes=[
            Downtime(replay.line.station_index[name], float(begin), None if end is None else float(end))
            for name, begin, end in outages
        ],
        load_bars=_load_bars(replay, trace),
    )


def _load_bars(replay: Audit, trace: Trace) -> list[LoadBar]:
    serials = {name: serial for serial, name in trace.loads.items()}
    bars = [
        LoadBar(
            name=load.load,
            serial=serials[load.load],
            product=trace.program.products[load.part],
            start=float(load.start),
            end=float(load.end or replay.makespan),
            due=None if load.due is None else float(load.due),
            late=float(load.late),
        )
        for load in replay.loads
        if load.start is not None
    ]
    return sorted(bars, key=lambda bar: bar.start)
