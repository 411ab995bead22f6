"""How long after the start of one move another may start: on the same hoist, or on the same rail."""

from collections.abc import Iterable

import numpy as np

from hoistsim.model.travel import RailTravel, Run, Travel
from hoistsim.planning.rules.rail import NEVER_MEET, Table, clearances, exact_array
from hoistsim.planning.work.cycle import Cycle

Trips = dict[RailTravel, Table]


def direct_trips(travel: Travel) -> Trips:
    return {rail: exact_array(rail.empty, max(map(max, rail.empty))) for rail in travel.rails}


def quickest_trips(cycle: Cycle, direct: Trips) -> Trips:
    """Empty travel between stations, or less where loaded moves on the way make it quicker.

    It is `direct` itself where none does.
    """
    travel, quickest = cycle.shop.travel, dict(direct)
    for rail in travel.rails:
        runs = {
            (*run[:2], run.duration) for way in cycle.ways if way.hoist in rail.hoists for run in way.runs
        }
        # Computed travel obeys the triangle inequality, so only a move that beats empty travel can help.
        if rail.track.hoist.empty_times or any(time < rail.empty[a][b] for a, b, time in runs):
            trips = (
                quickest[rail].astype(object)
                if max((run[2] for run in runs), default=0) >= 2**56
                else quickest[rail]
            )
            for source, target, time in runs:
                trips = np.minimum(trips, trips[:, source, None] + time + trips[target])
            quickest[rail] = trips
    return (
        quickest
        if any((quickest[rail] < direct[rail]).any() for rail in direct if quickest[rail] is not direct[rail])
        else direct
    )


class Kinds:
    """Moves by run and hoist. `of` has the kind of each that was given; alike ones share theirs."""

    def __init__(self, travel: Travel, trips: Trips, moves: Iterable[tuple[Run, int]]) -> None:
        numbers: dict[tuple[Run, int], int] = {}
        self.of = np.array([numbers.setdefault(move, len(numbers)) for move in moves], dtype=np.intp)
        self._travel, self._trips, self._runs = travel, trips, [run for run, _ in numbers]
        self.source, self.target, self.hoist = np.array(
            [(*run[:2], hoist) for run, hoist in numbers], dtype=np.intp
        ).T
        durations = [run.duration for run in self._runs]
        self.duration = exact_array(
            durations, max(durations) if all(t.dtype != object for t in trips.values()) else 2**60
        )

    def apart(self, i: Table, j: Table) -> Table:
        """Kind j may not start in the open interval from `apart(j, i)` before i starts to `apart(i, j)`
        after.
        """
        table: Table = np.full(len(i), NEVER_MEET, dtype=self.duration.dtype)
        above = self.hoist[j] - self.hoist[i]
        for rail, trips in self._trips.items():
            on_rail = (self.hoist >= rail.hoists.start) & (self.hoist < rail.hoists.stop)
            both = on_rail[i] & on_rail[j]
            same = np.flatnonzero(both & (above == 0))
            table[same] = self.duration[i[same]] + trips[self.target[i[same]], self.source[j[same]]]
            if len(rail.hoists) > 1 and len(other := np.flatnonzero(both & (above != 0))):
                found = clearances(
                    rail, self._travel.per_second, self._runs, i[other], j[other], above[other]
                )
                table = table.astype(found.dtype, copy=False) if found.dtype == object else table
                table[other] = found
        return table

    def table(self) -> Table:
        """`apart` for every two kinds."""
        if len(self._travel.rail_of) == 1:
            (trips,) = self._trips.values()
            return np.asarray(self.duration[:, None] + trips[self.target[:, None], self.source])
        count = len(self.hoist)
        return self.apart(*np.divmod(np.arange(count * count), count)).reshape(count, count)


def separations(cycle: Cycle, trips: Trips) -> Table:
    """`Kinds.apart` for every two ways, with the margin. A way of several runs gets the worst case."""
    kinds = Kinds(cycle.shop.travel, trips, ((run, way.hoist) for way in cycle.ways for run in way.runs))
    table = kinds.table()[kinds.of[:, None], kinds.of]
    if len(kinds.of) > len(cycle.ways):
        shifts = np.array([shift for way in cycle.ways for shift in way.shifts], dtype=np.int64)
        firsts = np.cumsum([0] + [len(way.runs) for way in cycle.ways[:-1]])
        table = np.where(table == NEVER_MEET, table, table + shifts[:, None] - shifts)
        table = np.maximum.reduceat(np.maximum.reduceat(table, firsts, axis=0), firsts, axis=1)
    margin = cycle.shop.margin
    return np.where(table == NEVER_MEET, table, table + margin) if margin else table


def services(cycle: Cycle, trips: Table) -> list[int]:
    """For each task, the least that putting it between two others adds to a single hoist's round."""
    runs = {way.runs[0] for way in cycle.ways}
    if cycle.shop.line.tracks[0].hoist.empty_times is None:
        added = {run: run.duration - int(trips[run.source, run.target]) for run in runs}
    else:
        added = {
            run: int((trips[:, run.source, None] + run.duration + trips[run.target] - trips).min())
            for run in runs
        }
    return [min(added[cycle.ways[way].runs[0]] for way in ways) + cycle.shop.margin for ways in cycle.ways_of]
