"""The log's moves against the stated line and the fitted one, timed as every command times them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from hoistsim.fitting.groups import Group, Grouping, seconds_of
from hoistsim.fitting.result import Row
from hoistsim.fitting.samples import Leg, Sample
from hoistsim.fitting.trips import Trip
from hoistsim.model.line import Line
from hoistsim.model.schedule import Move
from hoistsim.model.travel import Travel


class Timer:
    """A line's seconds for a leg or a trip."""

    def __init__(self, line: Line) -> None:
        self._line, self._travel = line, Travel(line)

    def move(self, leg: Leg) -> Fraction:
        step = None if leg.step is None else leg.step.of(self._line)
        return self._travel.seconds(self._travel.rails[leg.rail].run(step, leg.source, leg.target).duration)

    def trip(self, trip: Trip) -> Fraction:
        return self._travel.seconds(self._travel.rails[trip.leg.rail].empty[trip.source][trip.target])


class Comparison(NamedTuple):
    """`groups` are those that count, and `outliers` the moves that do not."""

    groups: list[Group]
    outliers: list[Sample]
    stated: Timer
    fitted: Timer

    def margin(self, resolution: Fraction) -> Fraction | None:
        """The furthest that a move is from its fitted time, rounded up to a tenth of a second."""
        if not self.groups:
            return None
        furthest = max(
            abs(seconds_of(own.samples) - float(self.fitted.move(own.leg))).max() for own in self.groups
        )
        unit = min(Fraction(1, 10), 10 * resolution)
        return ceil(round(float(furthest / unit), 6)) * unit

    def move_rows(self, line: Line) -> list[Row]:
        by_leg: dict[Leg, list[Sample]] = defaultdict(list)
        for group in self.groups:
            by_leg[group.leg] += group.samples
        legs = sorted(by_leg, key=lambda leg: (leg.step is None, leg.step or (), leg.source, leg.target))
        return [self._move_row(line, leg, by_leg[leg]) for leg in legs]

    def _move_row(self, line: Line, leg: Leg, samples: Iterable[Sample]) -> Row:
        times = seconds_of(samples)
        return {
            "part": None if leg.step is None else line.parts[leg.step.part].name,
            "step": None if leg.step is None else leg.step.number,
            "from": line.stations[leg.source].name,
            "to": line.stations[leg.target].name,
            "stated": self.stated.move(leg),
            "fitted": self.fitted.move(leg),
            "measured": round(float(times.mean()), 3),
            "shortest": float(times.min()),
            "longest": float(times.max()),
            "samples": len(times),
        }

    def outlier_rows(self) -> list[Row]:
        return [self._outlier_row(*sample) for sample in self.outliers]

    def _outlier_row(self, move: Move, leg: Leg | None, seconds: float | None) -> Row:
        row = {"start": move.start, "load": move.load, "from": move.source, "to": move.target}
        if leg is None or seconds is None:
            return row | {"kind": "off_route", "measured": seconds, "stated": None, "fitted": None}
        stated, fitted = self.stated.move(leg), self.fitted.move(leg)
        kind = "slow" if seconds > fitted else "quick"
        return row | {"kind": kind, "measured": seconds, "stated": stated, "fitted": fitted}


def compare(stated: Line, fitted: Line, samples: Sequence[Sample], grouping: Grouping) -> Comparison:
    """A single move can only now be seen to be an outlier, by the fitted line."""
    timer, groups = Timer(fitted), []
    outliers = grouping.strays + [sample for sample in samples if sample.leg is None]
    for group in grouping.groups:
        if group.is_single and abs(group.mean - timer.move(group.leg)) > grouping.noise.cutoff:
            outliers += group.samples
        else:
            groups.append(group)
    return Comparison(groups, sorted(outliers, key=lambda sample: sample.move.start), Timer(stated), timer)
