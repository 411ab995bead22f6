"""The geometry of a shared rail: the latest start of one move at which it hits another.

Move i at its own time s is in the way of move j at its own time s' if it overlaps it by some distance,
gaps included; the two instants must then be far enough apart for an empty hoist to cover that distance.
Distances are in ticks of empty travel, and are mirrored so that i is on the lower hoist.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hoistsim.model.travel import RailTravel, Run
from hoistsim.planning.rules.facts import NEVER_MEET, Array

TOO_LARGE_FOR_INT64 = 2**56
# The error of floats, in milliseconds. It must not push a whole millisecond up to the next.
_FLOAT_ERROR = 1e-7


def exact_array(values: Any, largest: int) -> Array:
    """64-bit integers where sums of them are safe, else Python's own."""
    return np.array(values, dtype=np.int64 if largest < TOO_LARGE_FOR_INT64 else object)


class _Moves(NamedTuple):
    here: Array
    there: Array
    leaves: Array
    parks: Array
    duration: Array
    ramp: Array


def clearances(
    rail: RailTravel, per_second: int, runs: Sequence[Run], i: Array, j: Array, above: Array
) -> Array:
    """For runs i, and runs j on the hoist `above` places higher up the rail (or lower, if negative)."""
    largest = max(max(run.duration for run in runs), max(map(abs, rail.place)) * rail.empty_ticks_per_step)
    rows = [
        (rail.place[run.source], rail.place[run.target], run.leaves, run.parks, run.duration, run.unknown)
        for run in runs
    ]
    here, there, leaves, parks, duration, unknown = exact_array(rows, largest).T
    side, room = np.sign(above), np.abs(above).astype(here.dtype) * rail.gap
    i_from, i_to, j_from, j_to = (
        side * here[i],
        side * there[i],
        side * here[j] - room,
        side * there[j] - room,
    )
    top, bottom = np.maximum(i_from, i_to), np.minimum(j_from, j_to)
    table: Array = np.full(len(i), NEVER_MEET, dtype=duration.dtype)
    meet = np.flatnonzero(top > bottom)
    ramps = np.array([float(rail.ramp(run)) for run in runs]) if rail.accelerates else duration

    def moves(index: Array, source: Array, target: Array, furthest: Array) -> _Moves:
        own = index[meet]
        ends = (np.where(unknown[own] > 0, furthest[meet], end[meet]) for end in (source, target))
        return _Moves(next(ends), next(ends), leaves[own], parks[own], duration[own], ramps[own])

    lower, upper = moves(i, i_from, i_to, top), moves(j, j_from, j_to, bottom)
    if rail.accelerates:
        millisecond = per_second // 1000
        latest = np.ceil(_accelerating(rail, lower, upper) / millisecond - _FLOAT_ERROR).astype(np.int64)
        table[meet] = latest.astype(duration.dtype) * millisecond
    else:
        table[meet] = _at_steady_speeds(rail, lower, upper)
    return table


def _at_steady_speeds(rail: RailTravel, i: _Moves, j: _Moves) -> Array:
    """The latest offset comes at a corner of one of the two paths."""
    empty, loaded = rail.empty_ticks_per_step, rail.loaded_ticks_per_step
    # When i last stands at each end of its trip, and when j first does.
    lasts, firsts = ((i.leaves, i.here), (i.duration, i.there)), ((0, j.here), (j.parks, j.there))
    candidates = [
        (i_at > j_at, last - first + (i_at - j_at) * empty) for last, i_at in lasts for first, j_at in firsts
    ]
    # The overlap may also begin or end while a hoist travels.
    candidates += [
        ((j.here >= at) & (at > j.there), last - j.leaves - (j.here - at) * loaded) for last, at in lasts
    ]
    candidates += [
        ((i.here > at) & (at >= i.there), i.leaves + (i.here - at) * loaded - first) for first, at in firsts
    ]
    latest: Array = np.full(len(i.here), NEVER_MEET, dtype=i.duration.dtype)
    for applies, offset in candidates:
        latest = np.where(applies & (offset > latest), offset, latest)
    return latest


def _accelerating(rail: RailTravel, lower: _Moves, upper: _Moves) -> Array:
    """At each level between the two, i last is above it and j first is below it at some time.

    The greatest difference comes where either changes its acceleration, or where both are equally fast.
    """
    unit, run_up = float(rail.empty_ticks_per_step), float(rail.empty_run_up)
    i, j = (
        _Moves(
            *(column.astype(float)[:, None] * (unit if index < 2 else 1) for index, column in enumerate(own))
        )
        for own in (lower, upper)
    )
    levels = [i.here, i.there, i.there - run_up / 2, j.here, j.there, j.here + run_up / 2]
    for moves in (i, j):
        ramp_length = _top_speed(moves) * moves.ramp / 2
        levels += [moves.here - ramp_length, moves.there + ramp_length]
    bottom, top = np.minimum(j.here, j.there), np.maximum(i.here, i.there)
    cuts = np.sort(np.clip(np.hstack(levels), bottom, top), axis=1)
    low, high = cuts[:, :-1], cuts[:, 1:]
    i_is_empty, j_is_empty = (low + high) / 2 < i.there, (low + high) / 2 > j.here

    def at(level: Array) -> tuple[Array, Array]:
        """The offset, and the difference of the squares of the speeds, which is linear between cuts."""
        away, near = _from_rest(i.there - level, 1.0, run_up), _from_rest(level - j.here, 1.0, run_up)
        last, i_speed = np.where(i_is_empty, (i.duration + away[0], away[1]), _on_the_way_down(i, level))
        first, j_speed = np.where(j_is_empty, (-near[0], near[1]), _on_the_way_down(j, level))
        return last - first, i_speed - j_speed

    with np.errstate(divide="ignore", invalid="ignore"):
        early, late = at(low + (high - low) / 4)[1], at(high - (high - low) / 4)[1]
        share = np.clip(np.nan_to_num(0.25 + 0.5 * early / (early - late)), 0, 1)
        offsets = np.maximum.reduce([at(level)[0] for level in (low, high, low + share * (high - low))])
    return np.asarray(np.where(high > low, offsets, -np.inf).max(axis=1, initial=-np.inf))


def _top_speed(moves: _Moves) -> Array:
    return np.asarray(
        np.abs(moves.here - moves.there) / np.maximum(moves.parks - moves.leaves - moves.ramp, 1e-9)
    )


def _on_the_way_down(moves: _Moves, level: Array) -> tuple[Array, Array]:
    gone, to_go = moves.here - level, level - moves.there
    time, speed = _from_rest(np.minimum(gone, to_go), _top_speed(moves), moves.ramp)
    return np.where(gone <= to_go, moves.leaves + time, moves.parks - time), speed


def _from_rest(distance: Array, top_speed: Any, ramp: Any) -> tuple[Array, Array]:
    """The time to cover the distance, and the square of the speed by then."""
    distance = np.maximum(distance, 0)
    is_gathering = 2 * distance < top_speed * ramp
    time = np.where(is_gathering, np.sqrt(2 * distance * ramp / top_speed), distance / top_speed + ramp / 2)
    return time, np.where(is_gathering, 2 * distance * top_speed / ramp, top_speed**2)
