"""Each rule of a plan, on a list where it sets the optimum."""

from dataclasses import replace
from fractions import Fraction

import pytest

from hoistsim import Move, Order, load_line, plan, verify
from hoistsim.model.loads import loads_of
from hoistsim.model.shift import hoist_places, outages_of
from hoistsim.second_opinion.search import better_plan
from tests.support.samples import line_of, stored

HAIR = Fraction(1, 1000)
HANDLING = {"lift": 2, "lower": 2}
# Each move takes 6 s, so one A takes 112 s. B passes the tank by, in 8 s.
LINE = line_of(["In", ("T", 100, 120), "Out"], ["In", "Out"], **HANDLING)


def ask(line, orders, lateness, makespan, down=(), hoist_at=None, **options):
    outages, hoist_outages = outages_of(line, down)
    places = hoist_places(line, hoist_at or {})
    given = {"outages": outages, "hoist_outages": hoist_outages, "hoist_places": places}
    return better_plan(line, loads_of(line, orders), lateness, makespan, seconds=60, **given, **options)


def check_optimum(line, orders, makespan, lateness=0, down=(), hoist_at=None, **options):
    """Nothing is better, and something that the replay accepts is as good."""
    assert (
        ask(line, orders, Fraction(lateness), Fraction(makespan), down, hoist_at, **options).outcome == "none"
    )
    found = ask(line, orders, Fraction(lateness), makespan + HAIR, down, hoist_at, **options).found
    replay = verify(line, found, tolerance=0, down=down, hoist_at=hoist_at)
    assert replay.valid and replay.makespan >= makespan and replay.max_lateness == lateness


def test_loads_share_the_tank_and_the_hoist():
    check_optimum(LINE, [Order("A", count=2), Order("B")], 112 + 2 + 112)


def test_a_release():
    check_optimum(LINE, [Order("A", release=50)], 162)


def test_lateness_comes_before_the_end():
    check_optimum(LINE, [Order("A"), Order("B")], 112)
    check_optimum(LINE, [Order("A"), Order("B", due=5)], 8 + 2 + 112, lateness=3)
    assert ask(LINE, [Order("A"), Order("B", due=5)], None, Fraction(113)).outcome == "found"


def test_the_listed_order():
    check_optimum(LINE, [Order("B"), Order("A")], 122, in_order=True)


def test_a_load_in_the_line():
    check_optimum(LINE, [Order("A", at="T", soaked=70), Order("A")], 30 + 6 + 2 + 112)
    assert ask(LINE, [Order("A", at="T", soaked=121)], None, None).outcome == "none"


def test_a_load_on_the_shuttle_must_still_cross():
    line = load_line("u-line")
    check_optimum(line, [Order("Bracket", at="Shuttle")], 868)
    check_optimum(line, [Order("Bracket", at="Shuttle", soaked=10)], 858)


def test_the_shuttle_comes_back_for_the_next_load():
    line = stored("layouts/two-rails")
    first = plan(line, [Order(line.parts[0].name)]).makespan
    check_optimum(line, [Order(line.parts[0].name, count=2)], first + 80)


@pytest.mark.parametrize(
    ("down", "makespan"),
    [("T@0..50", 158), ("T@107..200", 308), ("T@108..200", 112), ("In@1..9", 121), ("Out@0..140", 142)],
)
def test_an_outage(down, makespan):
    check_optimum(LINE, [Order("A")], makespan, down=[down])


def test_an_outage_for_good():
    assert ask(LINE, [Order("A")], None, None, down=["T@100.."]).outcome == "none"


def test_a_margin_is_kept_between_moves_and_before_an_outage():
    check_optimum(LINE, [Order("A", release=10)], 125, margin=Fraction(3))
    check_optimum(LINE, [Order("A")], 311, margin=Fraction(3), down=["T@113..200"])


def test_a_hoists_place():
    check_optimum(LINE, [Order("B")], 2 + 8, hoist_at={1: "Out"})


@pytest.mark.parametrize(("route", "hoist_at"), [(["A", "B"], {2: "B"}), (["C", "B"], {1: "B"})])
def test_a_neighbour_must_first_step_aside(route, hoist_at):
    """Only the other hoist reaches the source. This one is 1 s from there, and must be 4 s from it."""
    reach = [(-9, 1), (1, 9)]
    line = line_of(route, positions={"A": 0, "B": 1, "C": 2}, count=2, gap=4, reach=reach, **HANDLING)
    check_optimum(line, [Order("A")], 6)
    check_optimum(line, [Order("A")], 3 + 6, hoist_at=hoist_at)


def test_kept_moves_and_now():
    orders = [Order("A", "One")]
    check_optimum(LINE, orders, 142, now=Fraction(30))
    kept = Move(10, "A", "In", "T", load="One")
    check_optimum(LINE, orders, 122, kept=[kept], now=Fraction(30), margin=Fraction(3))
    check_optimum(LINE, orders, 126, kept=[replace(kept, end=20)], now=Fraction(30))


def test_a_loading_place_needs_its_time_after_a_pick_up_and_a_set_down():
    check_optimum(line_of([("In", 50, 50), "Out"], **HANDLING), [Order("A", count=2)], 56)
    line = line_of([("In", 50), "Out"], ["Out", "In"], **HANDLING)
    check_optimum(line, [Order("B"), Order("A")], 6 + 50 + 6, in_order=True)


def test_a_large_tank_and_carriers():
    line = replace(LINE, stations=[replace(s, capacity=2) if s.name == "T" else s for s in LINE.stations])
    check_optimum(line, [Order("A", count=3)], 114 + 112)
    check_optimum(line, [Order("A", at="T"), Order("A")], 113)
    check_optimum(replace(line, carriers=1), [Order("A", at="T"), Order("A")], 106 + 2 + 112)
