"""Finds the empty trips without waiting. Against their length, they lie on a line below the rest."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hoistsim.fitting.groups import Noise
from hoistsim.fitting.motion import Array
from hoistsim.fitting.trips import Trip

# To be trusted, a line needs so many trips, such a share of all, and so many pairs of stations.
_LEAST_TIGHT, _LEAST_TIGHT_SHARE, _LEAST_PAIRS = 10, 0.1, 3
# The longest that a hoist is believed to stand by habit before each trip.
_LONGEST_PAUSE = 10
# A pause is believed if it explains so many times as much.
_WORTH_OF_A_PAUSE = 1.15


class Pairs(NamedTuple):
    """For each two stations: the quickest trip, and the number and mean time of those about as quick."""

    ends: list[tuple[int, int]]
    quickest: Array
    counts: Array
    seconds: Array


class Edge(NamedTuple):
    """A line along the underside of the trips, and the pairs that lie on it."""

    pace: float
    intercept: float
    on_it: Array
    score: float


def pairs_of(trips: Sequence[Trip], noise: Noise) -> Pairs:
    by_ends = defaultdict(list)
    for trip in trips:
        by_ends[trip.source, trip.target].append(trip.seconds)
    band = 1.01 * noise.resolution + 4 * noise.beyond_stamps
    quick = [own[own <= own.min() + band] for own in map(np.array, by_ends.values())]
    return Pairs(
        ends=list(by_ends),
        quickest=np.array([own.min() for own in quick]),
        counts=np.array([len(own) for own in quick]),
        seconds=np.array([own.mean() for own in quick]),
    )


class Underside:
    """Only the `usable` pairs count. A trip is on a line if it is within the `band` of it."""

    def __init__(self, pairs: Pairs, lengths: Array, usable: Array, inertia: float, band: float) -> None:
        self._seconds, self._counts, self._lengths = pairs.seconds, pairs.counts, lengths
        self._usable, self._inertia, self._band = usable, inertia, band
        # A pair that comes up in every cycle may wait just as long each time, so repeats count for little.
        self._weights = np.sqrt(np.minimum(pairs.counts, 9))

    def tight_edge(self, trips: int) -> Edge | None:
        if not self._usable.any():
            return None
        least = max(_LEAST_TIGHT, _LEAST_TIGHT_SHARE * trips)
        paused = [self._refined(*corners, has_pause=True) for corners in self._hull()]
        edges = [edge for edge in paused if self._is_trusted(edge, least, has_pause=True)]
        direct = self._refined(*self._without_pause(), has_pause=False)
        if self._is_trusted(direct, least, has_pause=False):
            edges.append(direct._replace(score=direct.score * _WORTH_OF_A_PAUSE))
        return max(edges, key=lambda edge: edge.score, default=None)

    def _without_pause(self) -> tuple[float, float]:
        """The slowest pace at which no trip is quicker than its travel, and the run-up at that pace."""
        lengths, seconds = self._lengths[self._usable], self._seconds[self._usable] + self._band / 2
        roots = np.sqrt(np.maximum(seconds**2 - 4 * lengths * self._inertia, 0))
        pace = max(float(((seconds + roots) / (2 * lengths)).min()), 1e-12)
        return pace, self._inertia / pace

    def _hull(self) -> Iterator[tuple[float, float]]:
        """The pace and intercept of each side of the lower convex hull."""
        corners: list[tuple[float, float]] = []
        for x, y in sorted(zip(self._lengths[self._usable], self._seconds[self._usable], strict=True)):
            if corners and corners[-1][0] == x:
                continue
            while len(corners) > 1 and _slope(corners[-2], corners[-1]) >= _slope(corners[-1], (x, y)):
                corners.pop()
            corners.append((x, y))
        for left, right in pairwise(corners):
            yield _slope(left, right), left[1] - _slope(left, right) * left[0]

    def _refined(self, pace: float, intercept: float, has_pause: bool) -> Edge:
        """By least squares through the pairs that are near it."""
        for _ in range(3):
            near = self._edge(pace, intercept).on_it
            lengths, seconds, weights = self._lengths[near], self._seconds[near], self._counts[near]
            if len(set(lengths)) < 2 or pace <= 0:
                break
            if has_pause:
                pace, intercept = np.polyfit(lengths, seconds, 1, w=np.sqrt(weights))
            else:
                pace = (weights * lengths) @ (seconds - intercept) / (weights @ lengths**2)
                intercept = self._inertia / max(pace, 1e-12)
        return self._edge(float(pace), float(intercept))

    def _edge(self, pace: float, intercept: float) -> Edge:
        slack = (self._seconds - pace * self._lengths - intercept) / self._band
        on_it = self._usable & (abs(slack) < 0.9)
        return Edge(pace, intercept, on_it, float(self._weights[on_it] @ (1 - slack[on_it] ** 2)))

    def _is_trusted(self, edge: Edge, least: float, has_pause: bool) -> bool:
        """Any two pairs lie on a line, so one with a pause needs more of them."""
        lengths = self._lengths[edge.on_it]
        if len(lengths) < _LEAST_PAIRS + 2 * has_pause or len(set(lengths)) < 2 + has_pause:
            return False
        span = lengths.max() - (lengths.min() if has_pause else 0)
        return bool(
            self._counts[edge.on_it].sum() >= least
            and edge.pace * span > 3 * self._band
            and -self._band / 2 < edge.intercept < self._inertia / edge.pace + _LONGEST_PAUSE
        )


def _slope(left: tuple[float, float], right: tuple[float, float]) -> float:
    return (right[1] - left[1]) / (right[0] - left[0])
