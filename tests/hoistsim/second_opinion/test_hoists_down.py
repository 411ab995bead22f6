"""A hoist that is down: each rule where it sets the optimum, and what `confirm` says of it."""

from fractions import Fraction

import pytest

from hoistsim import InputError, Move, Order, Plan, confirm, plan
from hoistsim.model.shift import HoistOutage
from tests.hoistsim.second_opinion.test_plans import HANDLING, LINE, ask, check_optimum
from tests.support.samples import line_of

ONE = [Order("A", "One")]
# The one move takes 8 s. Hoist 2 is in its way over In and over Out, but not over Far.
PAIR = line_of(
    ["In", "Out"], ["Out", "Far"], positions={"In": 0, "Out": 2, "Far": 9}, count=2, gap=1, **HANDLING
)


@pytest.mark.parametrize(
    ("down", "margin", "makespan"),
    [
        ("hoist 1@0..50", 0, 162),
        ("hoist 1@6..106", 0, 112),
        ("hoist 1@5..50", 0, 162),
        ("hoist 1@112..", 0, 112),
        ("hoist 1 over Out@0..50", 0, 164),
        ("hoist 1 over Out@7..50", 0, 112),
        ("hoist 1 over Out@6..50", 0, 164),
        ("hoist 1@9..50", 3, 115),
        ("hoist 1@8..50", 3, 165),
        ("hoist 1 over Out@9..50", 3, 167),
    ],
)
def test_it_makes_no_move_and_needs_the_trips_and_the_margin_before(down, margin, makespan):
    check_optimum(LINE, ONE, makespan, down=[down], margin=Fraction(margin))


def test_down_for_good():
    assert ask(LINE, ONE, None, None, down=["hoist 1@111.."]).outcome == "none"


def test_it_blocks_the_rail_only_where_its_place_is_known():
    check_optimum(PAIR, ONE, 8, down=["hoist 2"])
    check_optimum(PAIR, ONE, 8, down=["hoist 2 over Far"])
    check_optimum(PAIR, ONE, 50 + 2 + 2, down=["hoist 2 over Out@0..50"])
    assert ask(PAIR, ONE, None, None, down=["hoist 2"], hoist_at={2: "Out"}).outcome == "none"


def test_places_that_cannot_both_be_kept():
    assert ask(LINE, ONE, None, None, down=["hoist 1 over Out@1..5"], hoist_at={1: "In"}).outcome == "none"
    both = ["hoist 1 over Far@50..60", "hoist 2 over Far@55..70"]
    assert ask(PAIR, ONE, None, None, down=both).outcome == "none"


def test_a_kept_move_is_finished_and_leaves_the_hoist_at_its_target():
    kept = Plan([Move(0, "A", "In", "T", load="One")], ONE)
    result = confirm(LINE, orders=ONE, keep=kept, now=3, down="hoist 1@3..110")
    assert (result.verdict, result.makespan) == ("confirmed", 116)
    assert "hoist 1 down over T from 3 s to 110 s" in result.reason


def test_now_without_kept_moves_leaves_the_hoist_where_it_started():
    asked = {"orders": ONE, "now": 10, "down": "hoist 1@10..50", "hoist_at": {1: "Out"}}
    result = confirm(LINE, **asked)
    assert (result.verdict, result.makespan) == ("confirmed", 164)
    with pytest.raises(InputError, match="not valid"):
        confirm(LINE, plan(LINE, ONE, now=50), **asked)


def test_the_verdict_names_hoists_apart_from_stations():
    result = confirm(LINE, orders=ONE, down=["T@0..2", "hoist 1@200.."])
    assert result.reason.endswith("T down from 0 s to 2 s; hoist 1 down and out of the way from 200 s on.")
    fields = result.to_dict()
    assert fields["down"] == [{"station": "T", "begin": 0, "end": 2}]
    assert fields["hoists_down"] == [{"hoist": 1, "begin": 200, "end": None, "station": None}]


def test_a_better_plan_keeps_the_outage():
    result = confirm(LINE, plan(LINE, ONE, now=80), down="hoist 1@0..50")
    assert result.verdict == "refuted"
    assert 50 <= result.better.moves[0].start < 80


def test_a_hoist_that_blocks_no_rail_is_not_passed_over():
    down = [HoistOutage(0, Fraction(0), Fraction(5), station=0, blocks=False)]
    assert ask(LINE, ONE, None, None, down=down).outcome == "undecided"
