"""The two methods, brute force and the replay must all agree.

`solve` replays every schedule that it returns.
"""

from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hoistsim import Schedule, verify
from tests.support.brute_force import best_cycle_time, runs_in_whole_seconds
from tests.support.random_lines import random_line, seeds, solved
from tests.support.samples import line_of

FEWER = settings(max_examples=settings().max_examples // 3)


def proved(line, **options):
    result = solved(line, **options)
    assert result.status in ("optimal", "infeasible")
    assert result.schedule is None or verify(line, result.schedule).valid
    return result.cycle_time


@given(seeds)
def test_both_methods_match_brute_force(seed):
    line = random_line(seed, most_moves=6)
    assert proved(line, method="tree") == proved(line, method="learning") == best_cycle_time(line)


@given(seeds, st.sampled_from([0, 0, 1, Fraction(5, 2)]))
def test_the_methods_agree_on_larger_lines(seed, margin):
    line = random_line(seed, most_moves=9)
    assert proved(line, method="tree", margin=margin) == proved(line, method="learning", margin=margin)


@FEWER
@given(seeds)
def test_two_workers_find_the_same_optimum_as_one(seed):
    line = random_line(seed, most_moves=16, platform_windows=True)
    assert solved(line, workers=2).cycle_time == solved(line).cycle_time


@given(seeds, st.integers(2, 3))
def test_schedules_for_several_hoists_come_with_paths_that_keep_the_gap(seed, hoists):
    """The paths are built apart from the collision check, so they are a second witness."""
    line = random_line(seed, most_moves=8, hoists=hoists, platform_windows=True)
    result = solved(line)
    assume(result.schedule)
    replay = verify(line, result.schedule, cycles=1)
    assert replay.valid
    paths = [path for _, path in replay.hoist_paths.groupby("hoist")]
    times = np.unique(replay.hoist_paths["time"])
    places = np.array([np.interp(times, path["time"], path["position"]) for path in paths])
    assert np.diff(places, axis=0).min() >= line.hoist.gap - 1e-6
    assert (np.abs(np.diff(places)) <= np.diff(times) / float(line.hoist.empty_pace) + 1e-6).all()
    for place, (low, high) in zip(places, line.hoist.reach or (), strict=False):
        assert low - 1e-6 <= place.min() and place.max() <= high + 1e-6
    for event in replay.events.itertuples():
        wanted = line.stations[line.station_index[event.station]].position
        assert abs(np.interp(event.time, times, places[event.hoist - 1]) - wanted) < 1e-6


@FEWER
@given(seeds, st.integers(2, 3))
def test_several_hoists_match_an_exhaustive_search(seed, hoists):
    random = Random(seed)
    lows = [random.randint(0, 9) for _ in range(5 - hoists)]
    route = ["In", *((f"T{i}", low, low + random.randint(0, 2)) for i, low in enumerate(lows)), "Out"]
    names = ["In", *(step[0] for step in route[1:-1]), "Out"]
    positions = dict(zip(names, random.sample(range(7), len(names)), strict=True))
    handling = {
        "lift": random.randint(0, 1),
        "lower": random.randint(0, 1),
        "loaded_pace": random.randint(1, 2),
    }
    line = line_of(route, positions=positions, count=hoists, gap=random.randint(0, 2), **handling)
    best = proved(line)
    assert not any(runs_in_whole_seconds(line, time) for time in range(1, -(-best // 1)))
    assert best.denominator > 1 or runs_in_whole_seconds(line, best)


@given(seeds, st.integers(1, 2), st.randoms(use_true_random=False))
def test_a_margin_covers_any_late_starts(seed, hoists, random):
    line = random_line(seed, most_moves=7, hoists=hoists, platform_windows=True)
    schedule = solved(line, margin=2).schedule
    assume(schedule)
    for _ in range(4):
        late = [
            replace(m, start=(m.start + random.choice((0, 2, 1))) % schedule.cycle_time)
            for m in schedule.moves
        ]
        assert verify(line, Schedule(schedule.cycle_time, late), cycles=1).violations == ()


@given(seeds, st.integers(1, 2))
def test_the_critical_circuit_adds_up_to_whole_cycles(seed, hoists):
    result = solved(random_line(seed, most_moves=8, hoists=hoists, platform_windows=True))
    assume(result.schedule)
    cycles = sum(link.seconds for link in result.critical_circuit) / result.cycle_time
    assert cycles.denominator == 1 and cycles >= 1
