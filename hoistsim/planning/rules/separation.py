"""How long after the start of one move another may start: on the same hoist, or on the same rail."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hoistsim.model.travel import Travel
from hoistsim.planning.work.cycle import Cycle

Table = NDArray[Any]
NEVER_MEET = -(2**61)


def exact_array(values: Any, largest: int) -> Table:
    """64-bit integers where sums of them are safe, else Python's own."""
    return np.array(values, dtype=np.int64 if largest < 2**56 else object)


def quickest_trips(cycle: Cycle) -> Table:
    """Empty travel between stations, or less where loaded moves on the way make it quicker."""
    travel, hoist = cycle.travel, cycle.line.hoist
    longest = max(max(map(max, travel.empty)), *(way.longest for way in cycle.ways))
    trips = exact_array(travel.empty, longest)
    runs = {run for way in cycle.ways for run in way.runs}
    # Computed travel obeys the triangle inequality, so only a move that beats empty travel can help.
    if hoist.empty_times is not None or any(
        time < travel.empty[source][target] for source, target, time in runs
    ):
        for source, target, time in runs:
            trips = np.minimum(trips, trips[:, source, None] + time + trips[target])
    return trips


def services(cycle: Cycle, trips: Table) -> list[int]:
    """For each task, the least that putting it between two others adds to a single hoist's round."""
    runs = {way.runs[0] for way in cycle.ways}
    if cycle.line.hoist.empty_times is None:
        added = {run: run[2] - int(trips[run[0], run[1]]) for run in runs}
    else:
        added = {run: int((trips[:, run[0], None] + run[2] + trips[run[1]] - trips).min()) for run in runs}
    return [min(added[cycle.ways[way].runs[0]] for way in ways) + cycle.margin for ways in cycle.ways_of]


def separations(cycle: Cycle, trips: Table) -> Table:
    """Way j may not start in the open interval from `[j, i]` before way i starts to `[i, j]` after.

    A way that stands for several tanks gets the worst case of them all.
    """
    rows = [(*run, way.hoist) for way in cycle.ways for run in way.runs]
    source, target, duration, hoist = np.array(rows, dtype=np.int64).T
    table: Table = duration[:, None] + trips[target[:, None], source]
    if cycle.line.hoist.count > 1:
        table = np.where(hoist[:, None] == hoist, table, clearances(cycle.travel, rows))
    if len(rows) > len(cycle.ways):
        firsts = np.cumsum([0] + [len(way.runs) for way in cycle.ways[:-1]])
        table = np.maximum.reduceat(np.maximum.reduceat(table, firsts, axis=0), firsts, axis=1)
    return np.where(table == NEVER_MEET, table, table + cycle.margin) if cycle.margin else table


def clearances(
    travel: Travel, moves: list[tuple[int, int, int, int]], holds: list[int] | None = None
) -> Table:
    """For moves (source, target, duration, hoist) on different hoists: the latest start of j at which it
    hits i.

    Move i at its own time s is in the way of move j at its own time s' if it overlaps it by some
    distance g, gaps included; the two instants must then be at least g / (empty speed) apart. The
    latest such offset, s - s' + g / speed, comes at a corner of one of the two paths.
    """
    largest = max(max(move[2] for move in moves), max(map(abs, travel.place)) * travel.empty_ticks_per_step)
    source, target, duration, hoist = exact_array(moves, largest).T
    source, target = source.astype(np.intp), target.astype(np.intp)
    place, pad = exact_array(travel.place, largest), travel.empty_run_up
    leaves = exact_array(travel.over_source, largest)[source] + exact_array(holds or 0, largest)
    arrives = duration - travel.lower
    above = hoist - hoist[:, None]
    side, room = np.sign(above), np.abs(above) * travel.gap
    i_from, i_to = side * place[source][:, None], side * place[target][:, None]
    j_from, j_to = side * place[source] - room, side * place[target] - room
    # When i last stands at each end of its trip, and when j first does.
    if pad:  # With acceleration the hoist counts as being at both ends of its trip throughout it.
        lasts, firsts = (arrives + pad, duration + pad), (0 * leaves - pad, leaves - pad)
    else:
        lasts, firsts = (leaves, duration), (0 * leaves, arrives)
    i_corners = [(time[:, None], at) for time, at in zip(lasts, (i_from, i_to), strict=True)]
    j_corners = list(zip(firsts, (j_from, j_to), strict=True))
    candidates = [
        (i_at > j_at, last - first + (i_at - j_at) * travel.empty_ticks_per_step)
        for last, i_at in i_corners
        for first, j_at in j_corners
    ]
    if not pad:  # The overlap may also begin or end while a hoist travels.
        pace = travel.loaded_ticks_per_step
        for last, i_at in i_corners:
            candidates.append(((j_from >= i_at) & (i_at > j_to), last - leaves - (j_from - i_at) * pace))
        for first, j_at in j_corners:
            candidates.append(
                ((i_from > j_at) & (j_at >= i_to), leaves[:, None] + (i_from - j_at) * pace - first)
            )
    table: Table = np.full(above.shape, NEVER_MEET, dtype=duration.dtype)
    for applies, offset in candidates:
        table = np.where(applies & (offset > table), offset, table)
    return table
