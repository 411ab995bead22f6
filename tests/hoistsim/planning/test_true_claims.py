"""Places where features meet and a claim was once false, each with its right value."""

from dataclasses import replace

import pytest

from hoistsim import (
    Hoist,
    Line,
    Move,
    Order,
    Part,
    Plan,
    Rail,
    Station,
    Step,
    confirm,
    load_line,
    load_orders,
    load_schedule,
    plan,
    size,
    solve,
    verify,
)
from hoistsim.planning.wording import headline, plan_claims, plan_headline, proof_in_words
from tests.support.samples import DATA, line_of, sample, stored


def orders(name):
    return load_orders(DATA / "faults" / f"{name}.csv")


@pytest.mark.parametrize("outage", ["T5@28800..57600", "T5@2023..2100", "T1@5000..", "T9@4000..4001"])
def test_an_outage_after_the_end_of_a_plan_costs_nothing(outage):
    result = plan(sample("phillips-unger"), orders("late-outage"), workers=1, down=outage)
    assert (result.status, result.makespan) == ("optimal", 2023)


def test_a_second_dip_is_one_move_in_the_bound():
    line, listed = stored("faults/double-dip"), orders("double-dip-orders")
    better = verify(line, load_schedule(DATA / "faults" / "double-dip-better.csv"), orders=listed)
    result = plan(line, listed, workers=1)
    assert better.valid and (result.status, result.makespan) == ("optimal", better.makespan) == (
        "optimal",
        88,
    )


@pytest.mark.parametrize(("soaked", "makespan"), [(0, 868), (10, 858), (25, 843), (60, 843)])
def test_a_load_on_a_shuttle_must_still_cross(soaked, makespan):
    (load,) = orders("on-shuttle")
    result = plan(load_line("u-line"), [replace(load, soaked=soaked)], workers=1)
    assert (result.status, result.makespan) == ("optimal", makespan)


def test_the_replay_sees_a_load_lifted_before_its_shuttle_has_crossed():
    line = load_line("u-line")
    result = plan(line, orders("on-shuttle"), workers=1)
    early = Plan([replace(move, start=move.start - 25) for move in result.moves], result.orders)
    assert [(found.kind, found.by) for found in verify(line, early).violations] == [("shuttle_late", 25)]


def test_a_claim_names_the_order_the_margin_and_the_kept_moves():
    line, listed = stored("faults/in-order"), orders("in-order")
    free, fixed = plan(line, listed, workers=1), plan(line, listed, workers=1, in_order=True)
    assert plan_headline(free).endswith("395 s (0:06:35), the best possible.")
    assert plan_headline(fixed).endswith("665 s (0:11:05), the best possible in the listed order.")
    assert plan_claims(fixed) == ["Proved, in the listed order: no plan ends sooner."]
    again = plan(line, listed, workers=1, keep=fixed, now=100, margin=2)
    assert "with a margin of 2 s and with the moves kept up to 100 s" in plan_claims(again)[0]
    assert [again.to_dict()[key] for key in ("margin", "in_order", "kept_until")] == [2, False, 100]
    cycle = solve(sample("three-tanks"), margin=3)
    assert "with a margin of 3 s" in headline(cycle) and "with a margin of 3 s" in proof_in_words(cycle)[0]


def test_a_load_that_is_left_out_is_not_counted_as_done():
    result = plan(sample("three-tanks"), orders("left-out"), workers=1, down="T2@500..")
    assert plan_headline(result) == "1 of 2 loads done in 462 s (0:07:42). NOT VALID."


def test_the_sizes_of_a_bank_count_its_places():
    result = solve(stored("faults/size-bank"), workers=1)
    assert (result.status, result.cycle_time, result.parts_per_cycle) == ("optimal", 614, 3)


def test_any_tank_of_a_bank_may_be_the_one_to_copy():
    sizing = size(stored("faults/size-bank"), 28, parts_per_cycle="best", time_limit=2)
    assert (sizing.additions, sizing.proved_fewest, sizing.rows[-1]["where"]) == (1, True, "Big")


def test_a_shuttle_must_also_cross_back():
    assert "allows 52.94 parts per hour" in size(load_line("u-line"), 100).reason


@pytest.mark.parametrize(
    ("name", "parts", "cycle_time"), [("mixed-bank", 12, 561), ("double-dip-crash", 4, 274)]
)
def test_banks_with_large_tanks_and_second_dips_get_a_valid_schedule(name, parts, cycle_time):
    line = stored(f"faults/{name}")
    result = solve(line, workers=1, parts_per_cycle=parts)
    assert (result.status, result.cycle_time) == ("optimal", cycle_time)
    assert verify(line, result.schedule, tolerance=0).valid


def test_a_load_is_picked_up_where_the_orders_have_it():
    line = line_of([(["Far", "Near"],), "Out"], lift=1)
    result = plan(line, [Order("A", "X", at="Far")], workers=1)
    assert (result.status, result.makespan) == ("optimal", 5)
    elsewhere = Plan([replace(move, source="Near") for move in result.moves], result.orders)
    assert [found.kind for found in verify(line, elsewhere).violations] == ["wrong_route"]


def test_a_load_makes_room_for_a_kept_move_that_is_under_way():
    """B is on its way to T, so A must be lifted by 30 s."""
    route = ["In", ("T", 5, None), "Out"]
    line = line_of(route, positions={"In": 0, "T": 10, "Out": 12}, count=2, gap=0, lift=1, lower=1)
    kept = Plan([Move(10, "A", "In", "T", 1, load="B")])
    result = plan(line, [Order("A", "A", at="T"), Order("A", "B")], workers=1, keep=kept, now=11)
    assert result.status == "optimal" and result.loads[0].start <= 30


def test_a_plan_without_a_margin_is_not_carried_on_under_a_claim_of_one():
    line, listed = sample("three-tanks"), [Order("A", count=2), Order("B")]
    again = plan(line, listed, workers=1, keep=plan(line, listed, workers=1), now=1, margin=3)
    assert confirm(line, again, keep=again, now=1, margin=3).verdict == "confirmed"


def test_a_shuttle_still_crosses_back_when_a_short_outage_falls_in_between():
    line = Line(
        stations=[
            Station("In", 0, rail="A"),
            Station("Car", [1, 1], rail=["A", "B"], crossing=30),
            Station("Out", 0, rail="B"),
        ],
        rails=[Rail("A"), Rail("B")],
        hoist=Hoist(loaded_pace=1, empty_pace=1, lift=2, lower=2),
        parts=[Part("A", [Step("In"), Step("Car"), Step("Out")])],
    )
    result = plan(line, [Order("A", count=2)], time_limit=0, workers=1, down="Car@40..45")
    assert result.valid and result.makespan == 104


def rinsed_twice(rinse, plate, far):
    route = ["In", ("Rinse", *rinse), ("Plate", *plate), ("Rinse", *rinse), "Out"]
    return line_of(route, positions={"Plate": 0, "Rinse": 2, "In": far, "Out": far + 1}, lift=1, lower=1)


@pytest.mark.parametrize(
    ("far", "sentence"),
    [
        (3, "Plate sets the pace: 400 s of soak, 12 s to change the part and 21 s of waiting for the hoist."),
        (15, "Plate and the hoist set the pace together: 400 s of soak, 12 s to change the part and 69 s of"),
        (35, "The hoist sets the pace: Plate waits 149 s for it in every 561 s."),
    ],
)
def test_a_tank_that_waits_for_a_busy_hoist_is_not_blamed_for_that(far, sentence):
    assert solve(rinsed_twice((5, 10), (400, None), far), workers=1).bottleneck.startswith(sentence)


def test_an_idle_hoist_is_not_blamed_for_a_tank_that_is_visited_twice():
    sentence = solve(rinsed_twice((200, 220), (300, 320), far=3), workers=1).bottleneck
    assert sentence.startswith("Soaks that cannot overlap set the pace, in Plate and Rinse")
    assert sentence.endswith("a route comes back to Rinse.")
