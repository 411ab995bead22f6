"""What stops during a shift, and when."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from random import Random
from typing import NamedTuple

from hoistsim.model.line import Line
from hoistsim.model.loads import route_of
from hoistsim.model.orders import Order
from hoistsim.model.shift import Shift


class Breakdown(NamedTuple):
    """Of a station by name, or of a hoist by number, which may stand `over` a station. None is for good."""

    what: str | int
    begin: Fraction
    end: Fraction | None
    over: str | None = None


def breakdowns_of(line: Line, shift: Shift) -> list[Breakdown]:
    names = list(line.station_index)
    return [Breakdown(*outage) for outage in shift.outages] + [
        Breakdown(own.hoist + 1, own.begin, own.end, None if own.station is None else names[own.station])
        for own in shift.hoist_outages
    ]


def line_stops(
    line: Line, loads: Sequence[Order], count: int, length: Fraction, seed: str
) -> list[Breakdown]:
    """All hoists stop, once in each of `count` equal stretches of the time that the loads need at least."""
    random, stretch = Random(f"{seed}/stops"), _least_time(line, loads) / max(1, count)
    begins = [Fraction(int(stretch * (index + random.random()))) for index in range(count if length else 0)]
    hoists = range(1, line.hoist_count + 1)
    return [Breakdown(hoist, begin, begin + length) for begin in begins for hoist in hoists]


def _least_time(line: Line, loads: Iterable[Order]) -> Fraction:
    """Roughly, from soaks alone: that of the slowest load, or of the busiest tank."""
    parts, slowest = {part.name: part for part in line.parts}, Fraction(0)
    work: Counter[str] = Counter()
    for load in loads:
        steps = route_of(parts[load.part], load)[(load.step or 0) + 1 : -1]
        slowest = max(slowest, load.release + sum(step.min for step in steps))
        for step in steps:
            for name in step.at:
                if places := line.capacities[line.station_index[name]]:
                    work[name] += int(step.min / len(step.at) / places)
    return max(slowest, Fraction(max(work.values(), default=0)))
