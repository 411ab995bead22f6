"""The hoists' travel between the ways of some work."""

import numpy as np

from hoistsim.model.travel import Run
from hoistsim.planning.rules.clearance import TOO_LARGE_FOR_INT64
from hoistsim.planning.rules.facts import NEVER_MEET, Array
from hoistsim.planning.rules.separation import Separations, TripTables
from hoistsim.planning.work.tasks import Place, Work


def quickest_trips(work: Work) -> TripTables:
    """Empty travel between stations, or less where loaded moves on the way are a shortcut.

    With no shortcut, it is the rules' own table of direct trips, which `is` can tell.
    """
    quickest, has_shortcut = dict(work.rules.trips), False
    for rail, direct in work.rules.trips.items():
        runs = {run for way in work.ways if way.hoist in rail.hoists for run in way.runs}
        # Computed travel obeys the triangle inequality, so only a move that beats empty travel can help.
        beats_empty = any(run.duration < rail.empty[run.source][run.target] for run in runs)
        if not (beats_empty or rail.track.hoist.empty_times):
            continue
        is_huge = any(run.duration >= TOO_LARGE_FOR_INT64 for run in runs)
        trips = direct.astype(object) if is_huge else direct
        for source, target, duration in {(run.source, run.target, run.duration) for run in runs}:
            trips = np.minimum(trips, trips[:, source, None] + duration + trips[target])
        quickest[rail] = trips
        has_shortcut |= bool((trips < direct).any())
    return quickest if has_shortcut else work.rules.trips


def separations_of(work: Work, trips: TripTables) -> Array:
    """`Separations.between` for every two ways. A way of several runs gets the worst case."""
    moves = Separations(work.rules, ((run, way.hoist) for way in work.ways for run in way.runs), trips)
    table = moves.table()[moves.kind_of[:, None], moves.kind_of]
    if work.run_count == len(work.ways):
        return table
    shifts = np.array([shift for way in work.ways for shift in way.shifts], dtype=np.int64)
    table = np.where(table == NEVER_MEET, table, table + shifts[:, None] - shifts)
    firsts = np.cumsum([0] + [len(way.runs) for way in work.ways[:-1]])
    return np.maximum.reduceat(np.maximum.reduceat(table, firsts, axis=0), firsts, axis=1)


def ways_that_meet(work: Work, place: Place, hoist: int) -> dict[int, int]:
    """The ways that would meet a hoist over this place, each with how long before it comes they may start."""
    standing = [(Run.standing(station), hoist) for station in place]
    moves = Separations(work.rules, [*standing, *((run, way.hoist) for way in work.ways for run in way.runs)])
    stands, runs = np.split(moves.kind_of, [len(standing)])
    ahead = np.max([moves.between(runs, np.full(len(runs), stand)) for stand in stands], axis=0)
    by_way = np.maximum.reduceat(ahead, np.cumsum([0] + [len(way.runs) for way in work.ways[:-1]]))
    return {way: by_way.item(way) for way in np.flatnonzero(by_way != NEVER_MEET).tolist()}


def services(work: Work, trips: Array) -> list[int]:
    """For each task, the least that putting it between two others adds to a single hoist's round."""
    runs = {way.run for way in work.ways}
    if work.shop.line.tracks[0].hoist.empty_times is None:
        added = {run: run.duration - int(trips[run.source, run.target]) for run in runs}
    else:
        added = {
            run: int((trips[:, run.source, None] + run.duration + trips[run.target] - trips).min())
            for run in runs
        }
    return [min(added[work.ways[way].run] for way in ways) + work.rules.margin for ways in work.ways_of]
