"""Wet time, a kept hoist, two rows and shuttles at a route's ends, each where it changes the optimum."""

from dataclasses import replace
from fractions import Fraction

import pytest

from hoistsim import Hoist, Line, Move, Order, Part, Rail, Station, Step
from hoistsim.second_opinion.search import shorter_cycle
from tests.hoistsim.second_opinion.test_cycles import HANDLING, one_tank, with_station
from tests.hoistsim.second_opinion.test_cycles import check_optimum as check_cycle
from tests.hoistsim.second_opinion.test_plans import ask
from tests.hoistsim.second_opinion.test_plans import check_optimum as check_plan
from tests.support.samples import line_of, stored, with_hoist

TWO_HOISTS = {"count": 2, "gap": 1, "loaded_pace": 1, **HANDLING}


def keeping(line, step=1):
    """The first product keeps its hoist in that step."""
    first, *others = line.parts
    route = [replace(own, keep_hoist=index == step) for index, own in enumerate(first.route)]
    return replace(line, parts=[replace(first, route=route), *others])


def two_rails(*routes, crossing=20):
    """The shuttle S is 1 s from Front and from Back, which are on different rails. Each move takes 5 s."""
    stations = [
        Station("S", [0, 0], rail=["F", "B"], crossing=crossing),
        Station("Front", 1, rail="F"),
        Station("Back", 1, rail="B"),
    ]
    return Line(
        stations=stations,
        rails=[Rail("F"), Rail("B")],
        hoist=Hoist(loaded_pace=1, empty_pace=1, **HANDLING),
        parts=[Part(name, map(Step, route)) for name, route in zip("AB", routes, strict=False)],
    )


@pytest.mark.parametrize(
    ("name", "cycle_time"), [("keep-hoist", 289), ("wet", 147), ("nominal", 253), ("ring", 96)]
)
def test_the_sample_lines(name, cycle_time):
    check_cycle(stored(f"rules/{name}"), cycle_time)


def test_wet_time_counts_towards_both_ends_of_a_window():
    check_cycle(one_tank(wet=3), 114 - 3)
    check_cycle(with_station(one_tank(100, 100, wet=3), "T", wet=1), 114 - 1)
    assert shorter_cycle(one_tank(0, 2, wet=3), 1, None, seconds=60).outcome == "none"


def test_a_wet_time_above_the_minimum_takes_no_part_before_it_is_set_down():
    check_plan(one_tank(1, wet=4, count=2), [Order("A")], 6 + 6)
    check_plan(one_tank(1, wet=4), [Order("A")], 6 + 2 + 6, margin=Fraction(2))


def test_each_tank_of_a_bank_has_its_own_wet_time():
    line = with_station(line_of(["In", (["A", "B"], 100), "Out"], **HANDLING), "B", wet=4)
    check_cycle(line, 117 - 4)


def test_wet_time_in_a_large_tank():
    check_cycle(with_station(one_tank(wet=4), "T", capacity=2), Fraction(114 - 4 + 2 * 3, 2), margin=3)


def test_wet_time_comes_on_top_of_what_a_load_has_soaked():
    check_plan(one_tank(wet=3), [Order("A", at="T", soaked=70)], 27 + 6)


def test_a_kept_hoist_makes_no_other_move():
    line = line_of(["In", ("T", 100), "Out"], ["In", "Out"], **HANDLING)
    check_cycle(keeping(line), 114 + 8 + 2, parts=2)
    check_plan(keeping(line), [Order("A"), Order("B")], 112 + 2 + 8)


def test_a_kept_hoist_does_not_serve_the_next_cycle_meanwhile():
    check_cycle(keeping(with_station(one_tank(), "T", capacity=3)), 114)


def test_the_hoist_that_brings_the_part_takes_it():
    check_cycle(keeping(one_tank(count=2, gap=1)), 114)


def passing_under():
    """B goes from one side of A's tank to the other. Either of two hoists may make any move."""
    places = {"In": 0, "T": 2, "Out": 4, "Left": 1, "Right": 3}
    routes = ["In", ("T", 100), "Out"], ["Left", "Right"]
    return line_of(*routes, positions=places, **TWO_HOISTS)


def test_a_kept_hoist_blocks_the_rail():
    orders = [Order("A"), Order("B", release=20)]
    check_plan(passing_under(), orders, 112)
    # B is lifted beside the waiting hoist, and follows it when it leaves.
    check_plan(keeping(passing_under()), orders, 112)
    line = keeping(with_station(passing_under(), "Right", lower=10))
    check_plan(line, orders, 106 + 2 + 2 + 10)
    check_plan(line, orders, 120 + 2 * 3, margin=Fraction(3))
    kept = [Move(0, "A", "In", "T", hoist=2, load="One")]
    orders = [Order("A", "One"), Order("B", release=20)]
    check_plan(line, orders, 120 + 3, margin=Fraction(3), kept=kept, now=Fraction(10))


def test_a_load_in_the_line_keeps_its_hoist_from_time_0():
    line = keeping(line_of(["In", ("T", 100), "Out"], ["In", "Out"], **HANDLING))
    orders = [Order("A", at="T", soaked=70), Order("B")]
    check_plan(line, orders, 30 + 6 + 2 + 8)
    check_plan(line, orders, 30 + 6 + 2 + 8, hoist_at={1: "T"})
    assert ask(line, orders, None, None, hoist_at={1: "In"}).outcome == "none"


def test_no_hoist_is_placed_in_the_way_of_a_kept_one():
    line, orders = keeping(passing_under()), [Order("A", at="T", soaked=70)]
    check_plan(line, orders, 36, hoist_at={1: "Left"})
    assert ask(line, orders, None, None, hoist_at={1: "Right"}).outcome == "none"


def test_a_trip_takes_the_longer_of_its_two_axes():
    line = with_station(one_tank(cross_pace=5), "T", y=1)
    check_cycle(line, 114 + 2 * 3)


def test_a_bridge_waits_for_its_trolley_at_the_target():
    """So A's bridge is out of the way of B's after 4 s, though A is lowered only after 22 s."""
    places = {"A1": 2, "A2": 0, "B1": 3, "B2": 1}
    line = line_of(["A1", "A2"], ["B1", "B2"], positions=places, cross_pace=20, **TWO_HOISTS)
    line = with_station(with_station(line, "A2", y=1), "B2", lower=20)
    check_plan(line, [Order("A"), Order("B")], 24)
    check_plan(with_hoist(line, count=1), [Order("A"), Order("B")], 24 + 1 + 24)


@pytest.mark.parametrize("route", [["S", "Front"], ["Front", "S"]])
def test_a_shuttle_at_one_end_of_the_routes_crosses_twice_between_visits(route):
    check_cycle(two_rails(route), 2 + 2 * 20)
    check_cycle(two_rails(route), 2 + 2 * 20 + 3, margin=3)
    check_plan(two_rails(route), [Order("A", count=2)], 42 + 5)


def test_it_crosses_once_between_visits_at_different_ends():
    line = two_rails(["S", "Front"], ["S", "Back"])
    check_cycle(line, 2 * (2 + 20), parts=2)
    check_plan(line, [Order("A"), Order("B")], 2 + 20 + 5)


def test_a_shuttle_at_both_ends_of_the_routes_crosses_only_to_change_rail():
    check_cycle(two_rails(["S", "Front", "S"]), 5 + 5)
    line = two_rails(["S", "Front"], ["Back", "S"])
    check_cycle(line, 2 * (2 + 20), parts=2)
    check_plan(line, [Order("A"), Order("B")], 2 + 20 + 2)
