"""Empty travel. A trip in a log includes waiting, so it only bounds the speed, unless many are tight."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from hoistsim.fitting.groups import QUORUM, Noise
from hoistsim.fitting.motion import Array, bridge_seconds, distances
from hoistsim.fitting.trips import Trip
from hoistsim.fitting.underside import Edge, Pairs, Underside, pairs_of
from hoistsim.fitting.values import Chain, Change, Draft, rail_chain

# A rare trip that takes less than this share of what the quickest others would is a fault of the log.
_TOO_QUICK = 0.85
# No trip is known better than to this share of a step of the stamps.
_FINEST_SHARE = 0.1


class EmptyFit(NamedTuple):
    """What a rail's trips have shown.

    It is `tight` if they give the speed, `raised` if they only show it to be above the stated one, and
    `allowed` if they do not contradict that. `samples` are the trips that this rests on. A tight trip takes
    `pause` seconds more than its travel. The fitted line cannot make the `impossible` ones. The others
    leave `room` for travel that takes so much longer, as a share.
    """

    outcome: Literal["tight", "raised", "allowed"]
    samples: int
    impossible: list[Trip]
    pause: float = 0
    room: float = 0


def fit_empty(draft: Draft, rail: int, trips: Sequence[Trip], noise: Noise) -> EmptyFit | None:
    """Changes the draft. None if the hoists never travelled empty."""
    travel = _Travel(draft, rail)
    stated = travel.seconds([(trip.source, trip.target) for trip in trips])
    moving = [trip for trip, seconds in zip(trips, stated, strict=True) if seconds]
    if not moving:
        return None
    leeway = noise.leeway
    ratios = (np.array([trip.seconds for trip in moving]) + leeway) / stated[stated > 0]
    believable = ratios >= _least_believable(ratios)
    if draft.line.tracks[rail].hoist.empty_times:
        believable |= _believable_by_pair(moving, ratios)
    pairs = pairs_of([trip for trip, kept in zip(moving, believable, strict=True) if kept], noise)
    if not pairs.ends:
        return EmptyFit("allowed", 0, moving)
    edge = travel.underside(pairs, noise).tight_edge(len(moving))
    pause = 0.0 if edge is None else travel.follow(edge, pairs, noise)
    is_raised = travel.make_possible(pairs, noise, is_tight=edge is not None)
    needed = travel.seconds([(trip.source, trip.target) for trip in moving])
    impossible = [
        own for own, least in zip(moving, needed, strict=True) if own.seconds + 1.02 * leeway < least
    ]
    if edge is not None:
        return EmptyFit("tight", int(pairs.counts[edge.on_it].sum()), impossible, pause)
    room = float(((pairs.quickest + leeway) / travel.seconds(pairs.ends)).min() - 1)
    return EmptyFit("raised" if is_raised else "allowed", len(moving), impossible, room=room)


def _least_believable(ratios: Array) -> float:
    """Of a trip's time to its stated one. A few quick trips alone do not change the line."""
    possible = np.sort(ratios[ratios > 0])
    rare = max(2, len(possible) // 50, len(ratios) - len(possible))
    return min(1.0, _TOO_QUICK * possible[rare]) if rare < len(possible) else 1.0


def _believable_by_pair(trips: Sequence[Trip], ratios: Array) -> Array:
    """One entry of a table may be wrong by itself."""
    by_ends, believable = defaultdict(list), np.zeros(len(trips), dtype=bool)
    for index, trip in enumerate(trips):
        by_ends[trip.source, trip.target].append(index)
    for indices in by_ends.values():
        believable[indices] = ratios[indices] >= _least_believable(ratios[indices])
    return believable


class _Travel:
    """A rail's empty travel in the draft. Under a table, a trip's length is its time, and the pace 1."""

    def __init__(self, draft: Draft, rail: int) -> None:
        self._draft, self._rail, self._track = draft, rail, draft.line.tracks[rail]
        self._table = self._track.hoist.empty_times

    @property
    def pace(self) -> float:
        return 1.0 if self._table else self._draft.on_rail(self._rail, "empty_pace")

    @property
    def inertia(self) -> float:
        own, usual = (self._draft.on_rail(self._rail, key) for key in ("empty_acceleration", "acceleration"))
        return 0.0 if self._table else own or usual

    def lengths(self, ends: Sequence[tuple[int, int]]) -> tuple[Array, Array]:
        """The distances along the rail, and the trolley's seconds."""
        if self._table:
            entries = {own: self._draft.amount(self._chain("empty_times", own)) for own in set(ends)}
            return np.array([entries[own] for own in ends]), np.zeros(len(ends))
        known = {own: distances(self._track, *own) for own in set(ends)}
        along, across = np.array([known[own] for own in ends]).reshape(-1, 2).T
        return along, across * self._draft.on_rail(self._rail, "cross_pace")

    def seconds(self, ends: Sequence[tuple[int, int]]) -> Array:
        along, trolley = self.lengths(ends)
        return np.asarray(np.maximum(bridge_seconds(along, self.pace, self.inertia), trolley))

    def underside(self, pairs: Pairs, noise: Noise) -> Underside:
        """Without the trips that the trolley or the run-up may decide."""
        along, trolley = self.lengths(pairs.ends)
        band = noise.resolution + 2 * noise.beyond_stamps
        cruises = along * self.pace > 0.6 * self.inertia / self.pace
        is_the_bridges = (trolley == 0) | (pairs.seconds > trolley + band)
        return Underside(pairs, along, cruises & is_the_bridges, self.inertia, band)

    def follow(self, edge: Edge, pairs: Pairs, noise: Noise) -> float:
        """Take the edge's pace if it differs, and return the pause that is left over."""
        along, finest = self.lengths(pairs.ends)[0][edge.on_it], _FINEST_SHARE * noise.resolution
        error = max(finest, noise.deviation, noise.resolution / 2) / np.sqrt(pairs.counts[edge.on_it].sum())
        differs = abs(edge.pace - self.pace) * along.mean() > max(3 * error, 2 * finest)
        is_too_slow = (self.seconds(pairs.ends) > pairs.quickest + noise.leeway).any() and not self._table
        if differs or is_too_slow:
            self._scale_pace(edge.pace / self.pace, finest / along.max(), finest)
        pause = edge.intercept - self.inertia / edge.pace
        if pause < -noise.resolution / 2 and self.inertia:
            inertia = max(edge.intercept, finest) * edge.pace
            self._change("empty_acceleration", inertia, 0.02 * inertia)
        return pause if pause > noise.resolution / 2 else 0.0

    def make_possible(self, pairs: Pairs, noise: Noise, is_tight: bool) -> bool:
        """Speed up until every trip fits into the time that it had. True if that was needed.

        Unless the pace was measured, a pair that was often so quick is taken at its word.
        """
        longest, tolerance = pairs.quickest + noise.leeway, noise.resolution / 200
        too_slow = self.seconds(pairs.ends) > longest
        is_often = (pairs.counts >= QUORUM) & (not is_tight or bool(self._table))
        aims = np.where(is_often, np.clip(pairs.seconds, longest / 2, longest), longest)
        if self._table:
            for index in np.flatnonzero(too_slow):
                self._change("empty_times", aims[index], tolerance, pairs.ends[index])
            return bool(too_slow.any())
        along, trolley = self.lengths(pairs.ends)
        # Pace and run-up shrink alike, and with them every trip.
        bridge = bridge_seconds(along, self.pace, self.inertia), {"empty_pace": 1, "empty_acceleration": 2}
        for seconds, powers in (bridge, (trolley, {"cross_pace": 1})):
            if (seconds > longest).any():
                worst = np.lexsort((pairs.counts, seconds / longest))[-1]
                self._shrink(powers, aims[worst] / seconds[worst], tolerance / seconds[worst])
        return bool(too_slow.any())

    def _shrink(self, powers: dict[str, int], factor: float, tolerance: float) -> None:
        """Each key by its power of the factor. The tolerance is a share."""
        for key, power in powers.items():
            before = self.inertia if key == "empty_acceleration" else self._draft.on_rail(self._rail, key)
            if amount := before * factor**power:
                self._change(key, amount, amount * tolerance)

    def _scale_pace(self, factor: float, tolerance: float, finest: float) -> None:
        if not self._table:
            self._change("empty_pace", factor * self.pace, tolerance)
            return
        for source in self._track.positions:
            for target in self._track.positions:
                if entry := self._table[source][target]:
                    self._change("empty_times", factor * float(entry), finest / 2, (source, target))

    def _change(self, key: str, amount: float, tolerance: float, trip: tuple[int, int] | None = None) -> None:
        self._draft.changes[self._chain(key, trip)[0]] = Change(float(amount), float(tolerance))

    def _chain(self, key: str, trip: tuple[int, int] | None = None) -> Chain:
        return rail_chain(self._draft.line, self._rail, key, trip)
