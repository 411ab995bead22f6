"""What lies between two moves of a hoist: an empty trip, and any waiting."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from hoistsim.fitting.samples import Leg, Sample
from hoistsim.model.line import Line
from hoistsim.model.schedule import Move

# If more of a hoist's moves overlap than this share, its number stands for several hoists.
_MOST_OVERLAPS = 0.05


class Trip(NamedTuple):
    """From the target of the move `before`, which made `leg`, to the source of the move `after`."""

    leg: Leg
    target: int
    before: Move
    after: Move

    @property
    def source(self) -> int:
        return self.leg.target

    @property
    def seconds(self) -> float:
        """From set-down to pick-up. Only for a trip whose move before was timed."""
        assert self.before.end is not None
        return float(self.after.start - self.before.end)


class Trips(NamedTuple):
    """By rail. `untimed` trips follow a move without an end. On `unknown` rails, the log names no hoists."""

    timed: dict[int, list[Trip]]
    untimed: list[Trip]
    unknown: set[int]


def trips_of(
    line: Line, samples: Sequence[Sample], outliers: Iterable[Sample], names_hoists: bool, resolution: float
) -> Trips:
    """Trips beside an outlier are left out, as either of its stamps may be wrong."""
    by_hoist = _by_hoist(line, samples, {id(sample) for sample in outliers})
    rail_of = [rail for rail, track in enumerate(line.tracks) for _ in track.hoists]
    shared = {rail for rail, track in enumerate(line.tracks) if track.hoist.count > 1}
    unknown = shared & _with_overlaps(by_hoist, rail_of, resolution) if names_hoists else shared
    trips = Trips(defaultdict(list), [], unknown)
    for hoist, own in by_hoist.items():
        for before, after in pairwise(own if rail_of[hoist] not in unknown else ()):
            if before.leg and after.leg and before.leg.rail == after.leg.rail == rail_of[hoist]:
                trip = Trip(before.leg, after.leg.source, before.move, after.move)
                (trips.untimed if before.seconds is None else trips.timed[trip.leg.rail]).append(trip)
    return trips


def _by_hoist(line: Line, samples: Iterable[Sample], outliers: set[int]) -> dict[int, list[Sample]]:
    """Hoists count from 0. One that is alone on its rail needs no number in the log. Outliers are blanked."""
    by_hoist = defaultdict(list)
    for sample in samples:
        hoists = line.tracks[sample.leg.rail].hoists if sample.leg else ()
        hoist = hoists[0] if len(hoists) == 1 else sample.move.hoist - 1
        by_hoist[hoist].append(Sample(sample.move, None, None) if id(sample) in outliers else sample)
    return by_hoist


def _with_overlaps(by_hoist: dict[int, list[Sample]], rail_of: Sequence[int], resolution: float) -> set[int]:
    overlaps = Counter(
        hoist
        for hoist, own in by_hoist.items()
        for before, after in pairwise(own)
        if float(after.move.start) + resolution < float(before.move.start) + (before.seconds or 0)
    )
    return {rail_of[own] for own, count in overlaps.items() if count > _MOST_OVERLAPS * len(by_hoist[own])}
