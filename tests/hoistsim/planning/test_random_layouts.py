"""Rails, shuttles, places and carriers: the solver against exhaustive search, with the replay as judge."""

from dataclasses import replace
from fractions import Fraction
from itertools import count
from math import ceil

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hoistsim import Station, Step, solve, stress, verify
from hoistsim.second_opinion.search import shorter_cycle
from tests.support.brute_force import runs_in_whole_seconds
from tests.support.random_lines import random_layout, seeds, usual_size

FEWER = settings(max_examples=settings().max_examples // 3)


def proved(line, parts=None, **options):
    result = solve(line, workers=1, parts_per_cycle=parts or usual_size(line), **options)
    if result.status not in ("optimal", "infeasible"):
        # The two cases that the search does not cover. The second model then checks the bound.
        assert "quicker than going empty" in result.notes[0] or "leave a queue too soon" in result.notes[0]
        margin = Fraction(options.get("margin", 0))
        answer = shorter_cycle(line, result.parts_per_cycle, result.lower_bound, margin=margin, seconds=60)
        assert answer.outcome == "none"
    return result


def kinds(line, schedule):
    return {found.kind for found in verify(line, schedule, cycles=1).violations}


@FEWER
@given(seeds)
def test_one_part_per_cycle_matches_exhaustive_search(seed):
    line = random_layout(seed, most_moves=4, tiny=True)
    best = proved(line).cycle_time
    assert not any(
        runs_in_whole_seconds(line, time) for time in range(max(1, ceil(best or 25) - 4), ceil(best or 25))
    )
    assert best is None or best.denominator > 1 or runs_in_whole_seconds(line, int(best))


@FEWER
@given(seeds)
def test_two_parts_per_cycle_match_exhaustive_search(seed):
    line = random_layout(seed, most_moves=2, tiny=True)
    best = proved(line, 2).cycle_time
    assume(best)
    assert not any(runs_in_whole_seconds(line, time, 2) for time in range(max(1, ceil(best) - 2), ceil(best)))


@given(seeds)
def test_no_size_beats_the_bound_for_all_sizes_and_a_multiple_is_never_worse(seed):
    line = random_layout(seed, most_moves=5)
    results = [proved(line, times * usual_size(line)) for times in (1, 2)]
    assume(results[0].schedule)
    assert (
        max(result.time_per_part_bound for result in results)
        <= results[1].time_per_part
        <= results[0].time_per_part
    )


@given(seeds, st.sampled_from([0, 0, 2]))
def test_every_result_replays_clean_and_no_interlock_fails_under_noise(seed, margin):
    line = random_layout(seed)
    result = proved(line, margin=margin)
    assume(result.schedule)
    assert verify(line, result.schedule, tolerance=0).valid and result.bottleneck
    assert stress(line, result.schedule, jitter=margin, runs=2, cycles=1).scrapped == 0
    assert (
        stress(line, result.schedule, jitter=3, stoppage=70, travel_noise=0.2, runs=3, cycles=1).notes == ()
    )


@given(seeds)
def test_one_carrier_too_few_is_caught(seed):
    line = random_layout(seed)
    schedule = proved(line).schedule
    assume(schedule and (most := verify(line, schedule).figures.carriers_in_use) > 1)
    assert kinds(replace(line, carriers=most), schedule) == set()
    assert kinds(replace(line, carriers=most - 1), schedule) == {"no_carrier"}


@given(seeds)
def test_a_longer_crossing_or_a_smaller_capacity_that_slows_the_line_is_caught(seed):
    line = random_layout(seed)
    result = proved(line)
    assume(result.schedule)
    for kind, change in (
        ("shuttle_late", lambda s: s if s.crossing is None else replace(s, crossing=s.crossing + 9)),
        ("tank_occupied", lambda s: replace(s, capacity=s.capacity and max(2, s.capacity - 1))),
    ):
        worse = replace(line, stations=tuple(map(change, line.stations)))
        found = kinds(worse, result.schedule)
        assert found <= {kind} and (found or proved(worse).cycle_time == result.cycle_time)


@FEWER
@given(seeds)
def test_a_tank_of_two_places_does_as_well_as_two_tanks_at_one_position(seed):
    line, large = next(
        (line, station)
        for line in (random_layout(own, most_moves=4) for own in count(seed))
        for station in line.stations
        if station.capacity == 2 and usual_size(line) == 1
    )
    single = replace(large, capacity=None)
    (part,) = line.parts
    route = [
        Step([*s.at, "Twin"], s.min, s.max, s.move, s.drip) if large.name in s.at else s for s in part.route
    ]
    stations = [
        *(single if s is large else s for s in line.stations),
        Station(**vars(single) | {"name": "Twin"}),
    ]
    banked = replace(line, stations=tuple(stations), parts=(replace(part, route=tuple(route)),))
    two_tanks, two_places = proved(banked, 2).cycle_time, proved(line, 2).lower_bound
    assert two_tanks is None or two_places <= two_tanks
