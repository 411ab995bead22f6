"""The `Trips` and `Clearance` facts as tables: how long after the start of one move another may start."""

from collections.abc import Iterable, Mapping

import numpy as np

from hoistsim.model.travel import RailTravel, Run
from hoistsim.planning.rules.book import Rules
from hoistsim.planning.rules.clearance import TOO_LARGE_FOR_INT64, exact_array
from hoistsim.planning.rules.facts import NEVER_MEET, Array

TripTables = Mapping[RailTravel, Array]


class Separations:
    """Moves, given by run and hoist. Alike ones share a kind, and `kind_of` has that of each.

    `trips` replace the direct ones of the rules.
    """

    def __init__(
        self, rules: Rules, moves: Iterable[tuple[Run, int]], trips: TripTables | None = None
    ) -> None:
        self._rules = rules
        self._trips = trips or rules.trips
        kinds: dict[tuple[Run, int], int] = {}
        self.kind_of = np.array([kinds.setdefault(move, len(kinds)) for move in moves], dtype=np.intp)
        self._runs = [run for run, _ in kinds]
        ends = np.array([(run.source, run.target, hoist) for run, hoist in kinds], dtype=np.intp)
        self._source, self._target, self.hoist = ends.reshape(-1, 3).T
        durations = [run.duration for run in self._runs]
        has_huge_trips = any(table.dtype == object for table in self._trips.values())
        self._duration = exact_array(
            durations, TOO_LARGE_FOR_INT64 if has_huge_trips else max(durations, default=0)
        )

    def between(self, i: Array, j: Array) -> Array:
        """Kind j starts at least `between(j, i)` before kind i does, or `between(i, j)` after."""
        table: Array = np.full(len(i), NEVER_MEET, dtype=self._duration.dtype)
        above = self.hoist[j] - self.hoist[i]
        for rail, trips in self._trips.items():
            is_on_rail = (self.hoist >= rail.hoists.start) & (self.hoist < rail.hoists.stop)
            are_both = is_on_rail[i] & is_on_rail[j]
            same = np.flatnonzero(are_both & (above == 0))
            table[same] = self._duration[i[same]] + trips[self._target[i[same]], self._source[j[same]]]
            if rail in self._rules.clearances and len(other := np.flatnonzero(are_both & (above != 0))):
                offsets = self._rules.clearances[rail](self._runs, i[other], j[other], above[other])
                if offsets.dtype == object:
                    table = table.astype(object)
                table[other] = offsets
        margin = self._rules.margin
        return np.where(table == NEVER_MEET, table, table + margin) if margin else table

    def meets_standing(self, station: int, hoist: int, kind: int) -> bool:
        """Whether a hoist that stands over the station is in the way of this kind of move."""
        both = Separations(
            self._rules, [(Run.standing(station), hoist), (self._runs[kind], int(self.hoist[kind]))]
        )
        return bool(both.between(both.kind_of[:1], both.kind_of[1:])[0] != NEVER_MEET)

    def table(self) -> Array:
        """`between` for every two kinds."""
        if self._rules.shop.line.hoist_count == 1:
            (trips,) = self._trips.values()
            busy = self._duration + self._rules.margin
            return np.asarray(busy[:, None] + trips[self._target[:, None], self._source])
        count = len(self.hoist)
        return self.between(*np.divmod(np.arange(count * count), count)).reshape(count, count)
