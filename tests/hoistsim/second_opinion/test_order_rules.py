"""Priorities, an order's own windows and staffed hours, each on a list where it sets the optimum."""

from dataclasses import replace
from fractions import Fraction

import pytest

from hoistsim import Move, Order
from hoistsim.model.clock import clock_from, hours_from
from hoistsim.second_opinion import staffed_hours
from tests.hoistsim.second_opinion.test_plans import HANDLING, LINE, ask, check_optimum
from tests.support.samples import line_of

HOUR, DAY = 3600, 24 * 3600
KEPT = {"kept": [Move(10, "A", "In", "T", load="One")], "now": Fraction(30)}


def staffed(*hours, start="2026-03-02 06:00"):
    return {"clock": clock_from(start, "Europe/Berlin"), "staffed": [hours_from(own) for own in hours]}


@pytest.mark.parametrize(
    ("of_a", "of_b", "makespan"), [(None, 1, 122), (None, 9, 122), (2, 1, 122), (1, 1, 112), (1, 2, 112)]
)
def test_the_more_urgent_load_starts_first(of_a, of_b, makespan):
    check_optimum(LINE, [Order("A", priority=of_a), Order("B", priority=of_b)], makespan)


def test_only_an_urgent_load_that_is_released_no_later_is_waited_for():
    urgent = Order("B", priority=1, release=1)
    check_optimum(LINE, [Order("A"), urgent], 112)
    check_optimum(LINE, [Order("A", release=1), urgent], 123)


def test_loads_of_two_priorities_may_start_at_once_even_with_a_margin():
    line = line_of(
        ["A", "B"], ["C", "D"], positions={"A": 0, "B": 1, "C": 8, "D": 9}, count=2, gap=1, **HANDLING
    )
    check_optimum(line, [Order("A", priority=2), Order("B", priority=1)], 6, margin=Fraction(3))


def test_loads_that_have_begun_play_no_part_in_the_priorities():
    urgent = Order("B", priority=1)
    check_optimum(LINE, [Order("A", at="T", soaked=120), urgent], 6 + 2 + 8)
    check_optimum(LINE, [Order("A", at="T", priority=1), Order("B")], 106)
    check_optimum(LINE, [Order("A", "One"), urgent], 122, **KEPT)


def test_a_load_at_its_first_step_has_not_begun():
    check_optimum(LINE, [Order("A", at="In"), Order("B", priority=1)], 122)
    check_optimum(LINE, [Order("A", at="In")], 142, **staffed("06:00:30..14:00"))


def test_loads_that_differ_in_priority_or_window_need_not_start_as_listed():
    check_optimum(LINE, [Order("A", priority=2), Order("A", priority=1)], 226)
    check_optimum(LINE, [Order("A"), Order("A", soaks={"T": (50, 60)})], 308, down=["T@70..200"])


@pytest.mark.parametrize(("window", "makespan"), [((50, 60), 62), ((110, None), 122), ((0, None), 12)])
def test_an_own_window_replaces_the_products(window, makespan):
    check_optimum(LINE, [Order("A", soaks={"T": window})], makespan)


def test_an_end_that_an_own_window_leaves_out_stays_the_products():
    check_optimum(LINE, [Order("A", soaks={"T": {"max": 130}})], 112)
    check_optimum(LINE, [Order("A", at="T", soaked=121, soaks={"T": {"max": 130}})], 6)
    assert ask(LINE, [Order("A", at="T", soaked=121, soaks={"T": {"min": 50}})], None, None).outcome == "none"


def test_an_own_window_holds_for_the_whole_bank():
    line = line_of(["In", (["T", "U"], 100, 120), "Out"], **HANDLING)
    check_optimum(line, [Order("A", soaks={"T": (50, 60)})], 8 + 50 + 6, down=["T"])


def test_an_own_window_is_for_the_soak_where_a_route_also_starts_in_that_station():
    line = line_of([("In", 5), "T", ("In", 100), "Out"], **HANDLING)
    check_optimum(line, [Order("A", soaks={"In": (20, 30)})], 6 + 6 + 20 + 8)


def test_an_own_window_may_leave_out_the_nominal_soak():
    first, soak, last = LINE.parts[0].route
    part = replace(LINE.parts[0], route=[first, replace(soak, nominal=110), last])
    check_optimum(replace(LINE, parts=[part]), [Order("A", soaks={"T": (50, 60)})], 62)


def test_pieces_make_loads():
    check_optimum(LINE, [Order("A", pieces=11, per_load=10)], 226)


@pytest.mark.parametrize(
    ("hours", "makespan"),
    [
        (["06:00:30..14:00"], 142),
        (["06:00..06:01:52"], 112),
        (["06:00..06:01:51", "06:02:05..14:00"], 125),
        (["05:00..06:00", "06:01:52..14:00"], 112),
        (["06:00..06:01:51", "07:00..14:00"], HOUR + 112),
        (["22:00..06:01:52"], 112),
        (["05:00..05:30"], 23 * HOUR + 112),
    ],
)
def test_a_load_starts_and_ends_in_staffed_hours(hours, makespan):
    check_optimum(LINE, [Order("A")], makespan, **staffed(*hours))


@pytest.mark.parametrize(
    ("hours", "makespan"),
    [
        (["06:00..06:01:58"], 115),
        (["06:00..06:01:57", "06:02:05..14:00"], 125),
        (["06:00..06:00:02", "06:01..14:00"], 175),
    ],
)
def test_a_margin_is_kept_before_the_end_of_staffed_hours(hours, makespan):
    check_optimum(LINE, [Order("A")], makespan, margin=Fraction(3), **staffed(*hours))


def test_a_load_in_the_line_need_only_end_in_staffed_hours():
    orders = [Order("A", at="T", soaked=100)]
    check_optimum(LINE, orders, 6, **staffed("06:00:06..14:00"))
    check_optimum(LINE, orders, 26, **staffed("06:00:26..14:00"))
    assert ask(LINE, orders, None, None, **staffed("06:00:27..14:00")).outcome == "none"


def test_kept_moves_are_not_held_to_staffed_hours():
    check_optimum(LINE, [Order("A", "One")], 130, **KEPT, **staffed("06:02:10..14:00"))
    kept = [Move(0, "B", "In", "Out", load="One")]
    orders = [Order("B", "One"), Order("B")]
    check_optimum(LINE, orders, 68, kept=kept, now=Fraction(1), **staffed("06:01..14:00"))


def test_the_night_in_which_the_clocks_go_forward_is_an_hour_shorter():
    check_optimum(LINE, [Order("A")], 14 * HOUR + 112, **staffed("06:00..14:00", start="2026-03-28 15:00"))


def test_the_calendar_reaches_past_releases_outages_and_a_day_for_each_load():
    hours = staffed("06:00..06:02")
    check_optimum(LINE, [Order("A", release=19 * DAY + 60)], 20 * DAY + 112, **hours)
    check_optimum(LINE, [Order("A")], 20 * DAY + 112, down=[("T", 0, 19 * DAY + 60)], **hours)
    check_optimum(LINE, [Order("A", count=5)], 4 * DAY + 112, **hours)


def test_a_calendar_that_is_too_short_proves_nothing(monkeypatch):
    monkeypatch.setattr(staffed_hours, "_calendars_end", lambda work, conditions: Fraction(DAY))
    answer = ask(LINE, [Order("A", count=5)], None, None, **staffed("06:00..06:02"))
    assert answer.outcome == "undecided" and "calendar" in answer.reason


def test_a_load_that_fits_no_day_in_the_calendar_is_undecided():
    assert ask(LINE, [Order("A")], None, None, **staffed("06:00..06:01")).outcome == "undecided"
