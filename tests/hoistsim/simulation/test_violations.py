"""A damaged schedule is caught with the right kind and amount."""

from dataclasses import replace
from fractions import Fraction

import pytest

from hoistsim import InputError, Move, Schedule, load_schedule, solve, verify
from tests.support.samples import SCHEDULE_1976, changed, line_of, sample, schedule_of, thesis_schedule

LINE, GOOD = sample("three-tanks"), thesis_schedule()


def first(schedule, line=LINE, **options):
    found = verify(line, schedule, **options).violations[0]
    return found.kind, found.time, found.part, found.station, found.by


def test_a_soak_that_is_too_short():
    replay = verify(LINE, changed(GOOD, 454, start=450), cycles=30)
    (found,) = replay.violations
    assert (found.kind, found.by, found.count, replay.valid) == ("soak_too_short", 4, 30, False)
    assert found.message == "At 450 s, A leaves T3 after 56 s, 4 s too soon; allowed: 60 to 100 s."


def test_a_soak_that_is_too_long_and_both_ends_of_the_window():
    assert first(changed(GOOD, 454, start="494.5")) == (
        "soak_too_long",
        Fraction("494.5"),
        "A",
        "T3",
        Fraction(1, 2),
    )
    assert verify(LINE, changed(GOOD, 454, start=494), tolerance=0).valid
    assert verify(LINE, changed(GOOD, 454, start="494.5"), tolerance=0.5).valid


def test_a_late_hoist_comes_before_what_it_causes():
    kinds = [found.kind for found in verify(LINE, changed(GOOD, 144, start=140)).violations]
    assert first(changed(GOOD, 144, start=140)) == ("hoist_late", 140, "B", "Load", 4) and kinds == [
        "hoist_late"
    ]
    slow = verify(LINE, Schedule(470, GOOD.moves)).violations
    assert (slow[0].kind, slow[0].by) == ("hoist_late", 8) and len(slow) > 1
    assert [found.time for found in slow] == sorted(found.time for found in slow)


def test_two_parts_in_one_tank():
    line = line_of(["In", "T", "Out"], ["In", "T", "Out"])
    schedule = schedule_of(
        100, (0, "A", "In", "T"), (10, "B", "In", "T"), (30, "A", "T", "Out"), (40, "B", "T", "Out")
    )
    assert [(v.kind, v.time, v.part, v.station, v.by) for v in verify(line, schedule).violations] == [
        ("tank_occupied", 12, "B", "T", 18)
    ]


def test_one_hoist_cannot_swap_parts_in_an_instant():
    line = line_of(["In", "T", "Out"], ["In", "T", "Out"])
    schedule = schedule_of(
        100, (0, "A", "In", "T"), (10, "B", "In", "T"), (12, "A", "T", "Out"), (40, "B", "T", "Out")
    )
    assert first(schedule, line) == ("tank_occupied", 12, "B", "T", 0)


def test_a_move_that_never_gets_a_part_even_when_one_cycle_is_asked_for():
    replay = verify(LINE, Schedule(648, [*GOOD.moves, Move(550, "A", "T3", "Unload")]), cycles=1)
    assert [(found.kind, found.station) for found in replay.violations] == [("no_part", "T3")]


def test_a_missing_move_is_the_first_cause():
    found = verify(LINE, changed(GOOD, 386)).violations
    assert (found[0].kind, found[0].time, found[0].station) == ("wrong_route", 136, "T2")
    assert "lacks a move that takes it on to T3" in found[0].message
    assert {"no_part", "tank_occupied"} <= {violation.kind for violation in found}


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"target": "Unload"}, "its route goes from T2 to T3"),
        ({"part": "B"}, "is for B, but T2 holds A"),
        ({"step": 1}, "says step 1"),
    ],
)
def test_a_wrong_route(fields, message):
    found = verify(LINE, changed(GOOD, 386, **fields)).violations[0]
    assert (found.kind, found.time) == ("wrong_route", 386) and message in found.message


def test_a_schedule_that_leaves_a_product_out():
    assert first(Schedule(648, [move for move in GOOD.moves if move.part == "A"]))[:3] == (
        "wrong_route",
        0,
        "B",
    )


def test_the_1976_schedule_needs_its_hold_allowed():
    line, schedule = sample("phillips-unger"), load_schedule(SCHEDULE_1976)
    assert verify(line, schedule, max_hold=33).valid
    assert [(found.kind, found.station, found.by) for found in verify(line, schedule).violations] == [
        ("held_too_long", "T3", 33)
    ]
    assert first(schedule, line, max_hold=30)[-1] == 3


def test_a_faster_hoist_can_over_soak_a_part():
    assert first(GOOD, speed=2) == ("soak_too_long", 402, "B", "T1", 4)
    assert first(GOOD, speed=0.5) == ("soak_too_short", 128, "A", "T1", 8)


@pytest.mark.parametrize(("end", "cycle_time", "by"), [("In", 30, 6), ("Out", 15, 5)])
def test_a_loading_place_times_from_the_set_down_or_from_the_last_pick_up(end, cycle_time, by):
    line = line_of([("In", 20), "T", end])
    moves = (0, "A", "In", "T"), (14 if end == "In" else 5, "A", "T", end)
    assert first(schedule_of(cycle_time, *moves), line)[::4] == ("soak_too_short", by)
    assert verify(line, schedule_of(cycle_time + by, *moves)).valid


def test_a_loading_place_holds_one_carrier():
    line = line_of([("In", 1), "T", "In"], [("In", 1), "U", "In"])
    schedule = schedule_of(
        100, (0, "A", "In", "T"), (10, "B", "In", "U"), (30, "A", "T", "In"), (40, "B", "U", "In")
    )
    assert first(schedule, line)[:4] == ("tank_occupied", 44, "B", "In")


def test_rounded_numbers_do_not_pile_up_into_lateness():
    line = line_of(["In", ("T", 0, 0), "Out"], loaded_pace="1/3", empty_pace="1/3")
    assert verify(
        line, schedule_of("1.333333333", (0, "A", "In", "T"), ("0.333333333", "A", "T", "Out")), cycles=5000
    ).valid


@pytest.mark.parametrize("name", ["anodising-1", "pcb-panel-a"])
def test_revisits_need_no_step_numbers(name):
    line = sample(name)
    schedule = solve(line).schedule
    bare = [replace(move, step=None) for move in reversed(schedule.moves)]
    assert verify(line, Schedule(schedule.cycle_time, bare)).valid


def test_a_platform_passed_mid_route_is_told_from_loading_by_what_follows():
    line = line_of(["In", "T", "In", "T", "Out"])
    moves = (0, "A", "In", "T"), (10, "A", "T", "In"), (20, "A", "In", "T"), (30, "A", "T", "Out")
    assert verify(line, schedule_of(40, *moves)).figures.lead_time == {"A": 32}


def test_names_match_in_any_case_and_unknown_ones_are_bad_input():
    assert verify(LINE, changed(GOOD, 0, part="a", source="LOAD")).valid
    with pytest.raises(InputError, match="starts at 0 s: unknown station 'Laod'; did you mean 'Load'"):
        verify(LINE, changed(GOOD, 0, source="Laod"))
    with pytest.raises(InputError, match="hoist is 2, but the line has 1"):
        verify(LINE, changed(GOOD, 0, hoist=2))
