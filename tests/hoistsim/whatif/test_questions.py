from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hoistsim import (
    InputError,
    duplicate,
    load_line,
    load_schedule,
    margins,
    random_line,
    solve,
    stress,
    study,
    sweep,
    verify,
    with_duplicate,
)
from tests.support import random_lines
from tests.support.samples import (
    DATA,
    SCHEDULE_1976,
    line_of,
    sample,
    schedule_of,
    stored,
    thesis_schedule,
    with_hoist,
)

LINE = sample("three-tanks")
# One soak of exactly 10 s in a window from 10 to 30 s.
TIGHT = line_of(["In", ("T", 10, 30), "Out"]), schedule_of(100, (0, "A", "In", "T"), (12, "A", "T", "Out"))


def test_a_speed_sweep_answers_three_questions():
    """The limiting circuit of three-tanks is 600 s of soaking and 48 s of travel."""
    table = sweep(LINE, [0.5, 1, 2], schedule=thesis_schedule()).table
    assert table["timetable_valid"].tolist() == [False, True, False]
    assert table["first_violation"].dropna().tolist() == ["soak_too_short", "soak_too_long"]
    assert table["same_order_cycle_time"].tolist() == table["best_cycle_time"].tolist() == [696, 648, 624]


def test_the_tolerated_range_has_two_ends():
    """The soak is 13 s less 2 s / speed, and must lie from 10 to 12.5 s."""
    line, schedule = (
        line_of(["In", ("T", 10, 12.5), "Out"]),
        schedule_of(100, (0, "A", "In", "T"), (13, "A", "T", "Out")),
    )
    assert sweep(line, [1], schedule=schedule).tolerated == (Fraction("0.6667"), 4)
    assert sweep(line, [1], vary="empty", schedule=schedule).tolerated[1] is None
    assert sweep(line, [1], vary="lift", schedule=schedule).tolerated == (0, 1)


def test_someone_elses_order_is_re_timed_with_its_hold():
    (row,) = sweep(sample("phillips-unger"), [1], schedule=load_schedule(SCHEDULE_1976), max_hold=33).rows
    assert row["timetable_valid"] and row["best_cycle_time"] == 521 < row["same_order_cycle_time"] <= 580


def test_hoists_and_handling_times_sweep_the_same_way():
    assert sweep(sample("jiang-liu-2"), [1, 2, 3], vary="hoists").table["best_cycle_time"].tolist() == [
        514,
        242,
        216,
    ]
    assert sweep(LINE, [0, 2], vary="drip").table["same_order_cycle_time"].tolist() == [648, 656]


@settings(max_examples=30)
@given(random_lines.seeds, st.integers(1, 2))
def test_the_same_order_never_beats_the_best_and_equals_it_today(seed, hoists):
    line = random_lines.random_line(seed, 7, hoists, platform_windows=True)
    assume(hoists == 1 or line.hoist.gap)
    today, faster = sweep(line, [1, 1.25], parts_per_cycle=random_lines.usual_size(line)).rows
    assume(today["best_status"] == "optimal")
    assert today["timetable_valid"] and today["same_order_cycle_time"] == today["best_cycle_time"]
    assert (
        "same_order_cycle_time" not in faster or faster["same_order_cycle_time"] >= faster["best_cycle_time"]
    )


def test_a_failing_case_is_reported_in_its_row():
    good, bad = sweep(sample("jiang-liu-2"), [1, 2], vary="loaded").rows
    assert good["best_cycle_time"] == 242 and "loaded speed above the empty speed" in bad["error"]


def test_duplicating_t2_takes_648_to_386():
    result = duplicate(LINE)
    assert (result.cycle_time, result.longest_soak_station) == (648, "T2")
    assert result.table.iloc[0][["station", "cycle_time", "time_per_part", "longest_soak"]].tolist() == [
        "T2",
        386,
        193,
        True,
    ]
    assert result.table["time_per_part"].is_monotonic_increasing and len(result.rows) == 3
    assert [s.position for s in with_duplicate(LINE, "T2").stations] == [
        s.position for s in sample("three-tanks-duplicated").stations
    ]


def test_a_duplicate_under_a_measured_table_states_its_assumption():
    line = line_of(["In", ("T", 50), "Out"], empty_times=[[0, 1, 2], [3, 0, 4], [5, 6, 0]])
    assert with_duplicate(line, "T").hoist.empty_times == (
        (0, 1, 1, 2),
        (3, 0, 0, 4),
        (3, 0, 0, 4),
        (5, 6, 6, 0),
    )
    result = duplicate(line)
    assert "Assumed" in result.notes[0] and result.rows[0]["parts_per_cycle"] == 2


def test_a_duplicate_moves_the_ends_of_reach_and_must_be_a_tank():
    assert with_duplicate(sample("jiang-liu-2"), "T9", spacing=3).hoist.reach == ((0, 32), (0, 32))
    with pytest.raises(InputError, match="'Load' is not a tank"):
        with_duplicate(LINE, "Load")


def test_jitter_scraps_half_the_parts_of_a_soak_at_its_minimum():
    """The soak is short whenever the set-down is later than the pick-up is."""
    result = stress(*TIGHT, jitter=2, runs=200, seed=1)
    low, high = result.scrap_rate_interval
    assert 0.47 < low < 0.5 < high < 0.53 and result.table["station"].tolist() == ["T"]


def test_the_order_controller_waits_for_the_minimum():
    assert stress(*TIGHT, jitter=2, travel_noise=0.5, controller="order", runs=20).scrap_rate == 0


def test_travel_noise_and_a_stoppage():
    assert stress(*TIGHT, travel_noise=0.1, runs=5).scrap_rate == 1
    assert stress(*TIGHT, stoppage=15, controller="order", runs=20).scrapped == 0
    assert 0 < stress(*TIGHT, stoppage=25, controller="order", runs=20).scrapped < 20


def test_no_noise_means_no_scrap_and_the_seed_decides_the_rest():
    assert stress(LINE, thesis_schedule(), runs=3).scrap_rate_interval == (0, 0)
    counts = [stress(LINE, thesis_schedule(), jitter=1, runs=20, seed=seed).rows for seed in (1, 1, 2)]
    assert counts[0] == counts[1] != counts[2]


@pytest.mark.parametrize("controller", ["clock", "order"])
def test_hoists_on_one_rail_wait_for_each_other_after_a_stoppage(controller):
    line = sample("jiang-liu-3")
    schedule = solve(line, workers=1).schedule
    result = stress(line, schedule, jitter=2, stoppage=90, controller=controller, runs=10)
    assert result.scrapped > 0 and result.parts == 10 * verify(line, schedule).cycles
    assert not any("too close" in note or "no part" in note for note in result.notes)


@pytest.mark.parametrize("line", [LINE, with_hoist(LINE, count=2, gap=1)])
def test_a_margin_as_large_as_the_jitter_ends_all_scrap_at_a_price(line):
    table = margins(line, [0, 1, 3], jitter=3, runs=20).table
    assert table["cycle_time"].is_monotonic_increasing and table["cycle_time"].is_unique
    assert table["scrap_rate"][0] > table["scrap_rate"][1] > table["scrap_rate"][2] == 0


def test_the_study_has_the_thesis_tables_and_they_follow_from_its_rows():
    result = study([3, 4], lines=24, seed=5)
    assert set(result.tables) == {*(f"6.{n}" for n in range(1, 9)), "rule"}
    rows = result.table.query("tanks == 3")
    assert result.tables["6.1"]["improved_percent"][0] == pytest.approx(
        100 * (rows["pick_cycle_time"] < rows["cycle_time"]).mean()
    )
    assert result.tables["rule"]["pick_is_best_percent"][0] == pytest.approx(
        100 * (rows["pick_cycle_time"] == rows["best_cycle_time"]).mean()
    )
    by_tree = duplicate(random_line(3, number=7, seed=5))
    assert (by_tree.cycle_time, by_tree.rows[0]["cycle_time"]) == (
        result.rows[7]["cycle_time"],
        result.rows[7]["best_cycle_time"],
    )


def test_generated_lines_are_as_documented():
    line = random_line(12, number=3)
    soaks = [step for part in line.parts for step in part.route[1:-1]]
    assert len(soaks) == 24 and all(
        20 <= step.min <= 100 and step.min < step.max <= 2 * step.min for step in soaks
    )
    assert line.hoist.loaded_pace / line.hoist.empty_pace == 3 and verify(line, solve(line).schedule).valid


def test_a_longer_cycle_is_not_credited_to_a_tank():
    result = duplicate(stored("faults/two-parts-better"))
    assert (result.time_per_part, result.parts_per_cycle) == (
        172.5,
        2,
    ) and "needs no new tank" in result.notes[1]
    assert sum(row["saving"] > 0 for row in result.rows) <= 1


def test_a_sweep_with_no_time_to_search_still_has_the_re_timed_order():
    line = sample("made-20x2")
    (row,) = sweep(line, [1.1], schedule=solve(line).schedule, time_limit=0).rows
    assert row["best_cycle_time"] == row["same_order_cycle_time"]


def test_the_tolerated_range_ends_at_the_first_collision():
    line, schedule = stored("faults/sweep-range"), load_schedule(DATA / "faults" / "sweep-range.json")
    low, high = sweep(line, [1], schedule=schedule).tolerated
    assert high < 1.5 and not verify(line, schedule, speed=high + Fraction(1, 1000)).valid
    assert all(verify(line, schedule, 1, speed=low + (high - low) * n / 20).valid for n in range(21))


@settings(max_examples=20)
@given(random_lines.seeds, st.sampled_from(["speed", "empty", "lift"]))
def test_every_value_in_a_tolerated_range_runs(seed, vary):
    line = random_lines.random_line(seed, 5, 2, platform_windows=True)
    schedule = random_lines.solved(line, margin=3).schedule
    assume(schedule)
    options = {"vary": vary, "schedule": schedule, "time_limit": 0}
    low, high = sweep(line, [], **options).tolerated
    values = [low + ((high or low + 9) - low) * Fraction(n, 7) for n in range(8)]
    assert all(row["timetable_valid"] for row in sweep(line, values, **options).rows)


def test_a_move_that_takes_no_time_gets_a_plain_reason():
    zero, three = sweep(stored("faults/sweep-zero-lift"), [0, 3], vary="lift").rows
    assert "takes no time" in zero["error"] and three["best_cycle_time"] == 6


def test_a_margin_covers_a_wait_on_a_platform():
    line = stored("faults/margin-platform")
    assert stress(line, solve(line, margin=3).schedule, jitter=3, runs=20).scrapped == 0


def test_after_a_stoppage_no_part_is_lowered_into_a_full_tank():
    line = load_line("three-hoists")
    result = stress(line, solve(line).schedule, stoppage=400, jitter=2, runs=10, cycles=1)
    assert result.scrapped and result.notes == ()


def test_carriers_and_crossing_times_sweep_too():
    rows = sweep(stored("layouts/one-carrier"), [1, 2], vary="carriers").rows
    assert [(row["carriers"], row["best_cycle_time"]) for row in rows] == [(1, 234), (2, 124)]
    result = sweep(stored("layouts/two-rails"), [30, 40], vary="crossing")
    assert [(row["timetable_valid"], row["best_cycle_time"]) for row in result.rows] == [
        (True, 70),
        (False, 90),
    ]
    assert result.tolerated == (0, 35)


def test_a_duplicate_moves_only_its_own_rail():
    line = with_duplicate(stored("layouts/two-rails"), "Rinse", 1)
    assert [station.position for station in line.stations] == [0, 2, (4, 5), 2, 3, 0]
