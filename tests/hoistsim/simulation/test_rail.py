"""Several hoists on one rail."""

from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
from hypothesis import assume, given, settings

from hoistsim import verify
from hoistsim.planning.cycles.request import rules_for
from hoistsim.planning.rules.facts import NEVER_MEET
from hoistsim.planning.rules.separation import Separations
from tests.support.random_lines import random_line, seeds, solved
from tests.support.samples import line_of, schedule_of, with_hoist

PLACES = {"A0": 0, "A1": 10, "B0": 20, "B1": 11}
LINE = line_of(["A0", "A1"], ["B0", "B1"], positions=PLACES, count=2, gap=3, loaded_pace=1, lift=2, lower=2)


def meeting(offset):
    """Hoist 1 stands at 10 from 12 to 14 s. Hoist 2 reaches 11 at `offset` + 11 s."""
    return schedule_of(100, (0, "A", "A0", "A1", 1), (offset, "B", "B0", "B1", 2))


def test_a_collision_gives_the_time_both_hoists_and_the_place():
    (found,) = verify(LINE, meeting(1)).violations
    assert (found.kind, found.time, found.hoists, found.position, found.by) == (
        "hoist_collision",
        11,
        (1, 2),
        10.5,
        2,
    )


def test_an_empty_hoist_needs_time_to_step_aside_and_then_does():
    assert verify(LINE, meeting("4.999")).violations[0].by == Fraction(1, 1000)
    replay = verify(LINE, meeting(5), tolerance=0)
    lower = replay.hoist_paths.query("hoist == 1")
    assert replay.valid and np.interp(16, lower["time"], lower["position"]) == 8


def test_with_acceleration_a_hoist_needs_time_to_get_going():
    """Hoist 1 is done 1 s later than without, and both lose half a second; hoist 2 also arrives 1 s later."""
    line = with_hoist(LINE, acceleration=1)
    assert not verify(line, meeting("5.999")).valid and verify(line, meeting(6)).valid


def driven(time, distance):
    """The way made from rest to rest at 2 m/s and 1 m/s2, integrated in small steps."""
    clock = np.arange(0, distance / 2 + 2, 0.001) + 0.0005
    speeds = np.minimum(2, np.minimum(clock, distance / 2 + 2 - clock))
    return float(speeds[clock < time].sum() * 0.001)


def can_dodge(spots, gap, offset, period):
    """Every quarter of a second, all places and speeds that hoist 1 can have while it keeps below hoist 2."""
    steps, rail = 4, 32  # To a second, and to a metre.
    places, speeds = np.arange(-12 * rail, 22 * rail) / rail, range(-8, 9)
    able = np.ones((len(speeds), len(places)), dtype=bool)

    def loaded(clock, source, target):
        way = abs(target - source)
        return source + np.sign(target - source) * driven(clock - 2, way) if clock <= way / 2 + 5 else None

    for time in np.arange(2 * period * steps) / steps:
        before, able = able, np.zeros_like(able)
        for (row, speed), change in product(enumerate(speeds), (-1, 0, 1)):
            if speed + change in speeds:
                able[row + change] |= np.roll(before[row], 2 * speed + change)
        able[:, :20] = able[:, -20:] = False
        if (own := loaded(time % period, *spots[:2])) is not None:
            able &= np.abs(places - own) < 0.02
        clock, length = (time - offset) % period, abs(spots[3] - spots[2]) / 2 + 5
        if (other := loaded(clock, *spots[2:])) is None:
            other = min(spots[3] + driven(clock - length, 99), spots[2] + driven(period - clock, 99))
        able &= places <= other - gap + 0.01
    return able.any()


@settings(max_examples=settings().max_examples // 3)
@given(seeds)
def test_the_verdict_under_acceleration_matches_a_simulated_dodge(seed):
    random, period = Random(seed), 26
    spots = [
        *random.sample([random.randint(0, 2), random.randint(6, 8)], 2),
        *random.sample([random.randint(4, 8), 12], 2),
    ]
    gap, offset = random.randint(1, 3), random.randrange(period)
    hoist = {"loaded_pace": 0.5, "empty_pace": 0.5, "acceleration": 1, "lift": 2, "lower": 1, "count": 2}
    line = line_of(
        ["A0", "A1"], ["B0", "B1"], positions=dict(zip(PLACES, spots, strict=True)), gap=gap, **hoist
    )
    schedule = schedule_of(period, (0, "A", "A0", "A1", 1), (offset, "B", "B0", "B1", 2))
    # The simulation's steps make it a little coarse, either way.
    if verify(line, schedule, cycles=1).valid:
        assert can_dodge(spots, gap - 0.1, offset, period)
    else:
        assert not can_dodge(spots, gap + 0.1, offset, period)


@given(seeds)
def test_the_solvers_clearance_under_acceleration_is_the_replays_to_a_millisecond(seed):
    random = Random(seed)
    spots = dict(zip(PLACES, (random.randint(0, 90) / 10 for _ in PLACES), strict=True))
    speeds = {
        "acceleration": random.choice((0.1, 0.4, 3)),
        "empty_acceleration": random.choice((None, 0.4, 5)),
    }
    line = line_of(
        ["A0", "A1"],
        ["B0", "B1"],
        positions=spots,
        count=2,
        gap=1.5,
        lift=2,
        lower=random.randint(0, 2),
        **speeds,
    )
    rules = rules_for(line)
    travel = rules.shop.travel
    kinds = Separations(rules, [(travel.rails[0].run(None, 2 * n, 2 * n + 1), n) for n in (0, 1)])
    assume((latest := int(kinds.table()[0, 1])) != NEVER_MEET)
    for earlier, is_valid in ((0, True), (Fraction(2, 1000), False)):
        moves = (500, "A", "A0", "A1", 1), (500 + travel.seconds(latest) - earlier, "B", "B0", "B1", 2)
        assert verify(line, schedule_of(2000, *moves), cycles=1, tolerance=0).valid == is_valid


def test_reach_of_the_hoist_itself_and_of_the_one_in_its_way():
    (own,) = verify(with_hoist(LINE, reach=[[0, 9], [0, 20]]), meeting(50)).violations
    assert (own.kind, own.station, own.by) == ("out_of_reach", "A1", 1)
    three = with_hoist(LINE, count=3, reach=[[0, 20], [0, 20], [0, 21]])
    (blocked,) = verify(three, meeting(50)).violations
    assert (blocked.kind, blocked.hoists, blocked.by) == ("hoist_collision", (2, 3), 2)


@given(seeds)
def test_a_gap_past_the_closest_approach_is_always_caught(seed):
    line = random_line(seed, most_moves=8, hoists=2)
    schedule = solved(line).schedule
    assume(schedule and not line.hoist.acceleration and len({move.hoist for move in schedule.moves}) == 2)
    replay = verify(line, schedule, cycles=1)
    events = replay.events.sort_values(["serial", "step", "time"], kind="stable")
    times = np.unique(replay.hoist_paths["time"])
    places, loaded = [], []
    for hoist, path in replay.hoist_paths.groupby("hoist"):
        own = events[events["hoist"] == hoist]
        starts, ends = (np.sort(own[own["event"] == kind]["time"]) for kind in ("pick_up", "set_down"))
        places.append(np.interp(times, path["time"], path["position"]))
        loaded.append(((starts[:, None] <= times) & (times <= ends[:, None])).any(axis=0))
    assume((both := loaded[0] & loaded[1]).any())
    closest = max(0, round((places[1] - places[0])[both].min(), 6))
    wider = with_hoist(line, gap=round(closest + 0.001, 6), reach=None)
    assert "hoist_collision" in {found.kind for found in verify(wider, schedule).violations}


@given(seeds)
def test_the_verdict_matches_a_search_over_all_positions_of_both_hoists(seed):
    """Second by second, the set of places where the two hoists can be; it empties exactly on a collision."""
    random, period = Random(seed), 40
    spots = [*random.sample(range(6), 2), *random.sample(range(3, 9), 2)]
    gap, offset = random.randint(1, 3), random.randrange(period)
    line = line_of(
        ["A0", "A1"],
        ["B0", "B1"],
        positions=dict(zip(PLACES, spots, strict=True)),
        count=2,
        gap=gap,
        loaded_pace=1,
        lift=2,
        lower=1,
    )

    def allows(time, start, source, target, place):
        clock, way = (time - start) % period, abs(target - source)
        return clock > way + 3 or place == source + np.sign(target - source) * min(max(clock - 2, 0), way)

    places = set(product(range(-4, 13), repeat=2))
    for time in range(3 * period):
        steps = {(low + a, high + b) for low, high in places for a, b in product((-1, 0, 1), repeat=2)}
        places = {
            (low, high)
            for low, high in steps
            if -4 <= low <= high - gap
            and high < 13
            and allows(time, 0, *spots[:2], low)
            and allows(time, offset, *spots[2:], high)
        }
    assert verify(
        line, schedule_of(period, (0, "A", "A0", "A1", 1), (offset, "B", "B0", "B1", 2))
    ).valid == bool(places)
