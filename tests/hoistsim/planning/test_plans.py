"""Plans for lists of orders."""

from dataclasses import replace

import pytest

from hoistsim import InputError, Order, Part, Step, load_line, load_orders, plan, solve, verify
from hoistsim.model.shift import shift_of
from hoistsim.planning.plans.opening import Brief, situation_for
from hoistsim.planning.plans.search.carrying_on import timing_of_moves
from hoistsim.planning.plans.search.closing_up import closed_up
from hoistsim.planning.work.routes import Routes
from tests.support.samples import DATA, line_of, sample, stored, with_hoist

LINE = sample("three-tanks")


@pytest.mark.parametrize(("name", "makespan"), [("three-tanks-5", 1962), ("three-tanks-running", 1048)])
def test_the_sample_lists_are_proved(name, makespan):
    result = plan(LINE, load_orders(DATA / "orders" / f"{name}.csv"))
    assert (result.status, result.makespan, result.lower_bound, result.max_lateness) == (
        "optimal",
        makespan,
        makespan,
        0,
    )
    assert verify(LINE, result).valid


def test_lateness_comes_before_the_makespan_and_is_no_error():
    free = plan(LINE, [Order("B"), Order("A", "late")])
    pressed = plan(LINE, [Order("B"), Order("A", "late", due=100)])
    assert pressed.status == "optimal" and pressed.makespan > free.makespan
    assert [(load.start, load.late) for load in pressed.loads if load.load == "late"] == [(0, 462 - 100)]


def test_in_order_starts_the_loads_as_listed():
    result = plan(LINE, [Order("A"), Order("B")], in_order=True)
    assert result.status == "optimal" and [load.start for load in result.loads] == sorted(
        load.start for load in result.loads
    )
    assert result.makespan > plan(LINE, [Order("B"), Order("A")]).makespan


def test_a_hoist_must_first_come_from_where_it_stands():
    assert plan(LINE, [Order("A")], hoist_at={1: "T3"}).moves[0].start == 12


def test_a_tank_that_is_down_is_waited_for_or_passed_by():
    assert plan(LINE, [Order("A")], down="T2@0..1000").makespan == 1000 + 250 + 8 + 60 + 8
    result = plan(sample("three-tanks-duplicated"), [Order("A", count=3)], down="T2a")
    assert result.status == "optimal" and "T2a" not in {move.target for move in result.moves}


def test_a_load_that_needs_a_closed_tank_is_named_and_the_others_are_planned():
    line = line_of(["In", ("T1", 10, 20), "Out"], ["In", ("T2", 10, 20), "Out"])
    result = plan(line, [Order("A", "a"), Order("B", "b")], down="T2")
    assert (result.status, result.valid, {move.load for move in result.moves}) == ("infeasible", False, {"a"})
    assert "B needs T2, which is down for good." in result.notes


def test_a_load_that_cannot_be_saved_is_harmed_least():
    """The A in T1 has 10 s left, and T2 is not free for 250 s. The hoist needs 16 s to come back for it."""
    orders = [
        Order("B", "ahead", at="T2", soaked=100),
        Order("A", "behind", at="T1", soaked=190),
        Order("A", "new"),
    ]
    result = plan(LINE, orders)
    assert (result.status, result.valid) == ("infeasible", False)
    assert [(found.load, found.kind, found.by) for found in result.violations] == [
        ("behind", "soak_too_long", 256)
    ]
    assert [load.passed for load in result.loads] == [True, False, True] and "behind" in result.notes[0]


def test_loads_that_block_each_other_for_good_are_reported():
    line = line_of(
        ["In", ("T1", 5, None), ("T2", 5, None), "Out"],
        ["In", ("T2", 5, None), ("T1", 5, None), "Out"],
        lift=1,
    )
    result = plan(line, [Order("A", at="T1"), Order("B", at="T2")])
    assert (result.status, result.valid, result.moves) == ("infeasible", False, ())


def test_a_rush_order_and_a_breakdown_keep_what_has_been_done():
    orders = load_orders("three-tanks-shift")
    first = plan(LINE, orders)
    changed = {"keep": first, "now": 600, "down": "T1@1000..1200"}
    second = plan(LINE, [*orders, Order("A", "urgent", due=1300)], **changed)
    assert (second.status, second.max_lateness) == ("optimal", 0)
    assert [m for m in second.moves if m.start < 600] == [m for m in first.moves if m.start < 600]
    assert verify(LINE, second, down=changed["down"]).valid
    # Loads that have begun are finished even if the new list leaves them out.
    assert {load.load for load in plan(LINE, [Order("A", "only")], **changed).loads} == {
        "Hinges",
        "Plates",
        "Rush",
        "only",
    }


@pytest.mark.parametrize("name", ["phillips-unger", "u-line", "jiang-liu-2"])
def test_many_loads_of_one_mix_do_as_well_as_the_best_cycle(name):
    line = load_line(name)
    batch = verify(line, solve(line).schedule, parts=60).batch_time
    result = plan(line, [Order(line.parts[0].name, count=60)], 5, 1)
    assert result.valid and result.lower_bound <= result.makespan <= batch + 1


def test_a_plant_is_taken_up_in_the_middle_of_a_shift():
    line = stored("plants/plant-109")
    orders = [Order(part.name, count=8) for part in line.parts]
    first = verify(line, plan(line, orders, 1, 1))
    moves, soaks = first.moves, first.soaks
    now = next(
        t for t in moves.set_down[len(moves) // 2 :] if not ((moves.start < t) & (moves.set_down > t)).any()
    )
    held = soaks[(soaks.start <= now) & (soaks.end >= now)]
    running = [
        Order(s.part, f"old {s.load}", at=s.station, step=s.step, soaked=round(now - s.start, 6))
        for s in held.itertuples()
    ]
    assert len(running) > 4 and plan(line, running + orders, 8, 1).valid


def test_a_line_may_hold_hundreds_of_recipes():
    route = LINE.parts[0].route
    parts = [Part(f"R{n}", [route[0], Step("T1", 100 + n, 500), *route[2:]]) for n in range(300)]
    assert plan(replace(LINE, parts=parts), [Order("R7"), Order("R299")]).status == "optimal"


def test_ctrl_c_keeps_the_best_plan():
    def interrupt(progress):
        if progress.stage == "searching":
            raise KeyboardInterrupt

    result = plan(LINE, [Order("A", count=40), Order("B", count=23)], on_progress=interrupt)
    assert result.interrupted and result.valid and result.status == "feasible"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("x,C,,", "row 2: unknown product 'C'"),
        ("x,A,T1,\ny,B,T1,", "row 3: T1 holds 1 part, and .*row 2"),
        ("x,A,,\nx,B,,", "row 3: the load name 'x' is also at .*row 2"),
        ("x,A,T1,2", "row 2: step 2 of A is not in T1"),
    ],
)
def test_bad_orders_name_their_row(rows, message, tmp_path):
    (tmp_path / "orders.csv").write_text(f"load,part,at,step\n{rows}\n")
    with pytest.raises(InputError, match=message):
        plan(LINE, load_orders(tmp_path / "orders.csv"))


def test_a_margin_is_given_up_before_a_load_is():
    orders = [Order("A", "ahead", at="T2", soaked=250), Order("A", "behind", at="T1", soaked=184)]
    result = plan(LINE, orders, margin=5)
    assert result.valid and result.notes[0].startswith("This plan has no margin")


def test_a_margin_too_wide_and_a_station_out_of_reach_are_named():
    result = plan(LINE, [Order("A")], margin=21)
    assert result.status == "infeasible" and "A in T3 is only 40 s wide" in result.notes[0]
    result = plan(with_hoist(LINE, reach=[(0, 3)]), [Order("A", count=4)])
    assert result.status == "infeasible" and "No hoist can take A from T3 to Unload" in result.notes[0]


def test_closing_up_takes_out_waits_that_no_rule_needs():
    line = sample("three-tanks")
    best = plan(line, [Order("A", count=3)])
    slow = [replace(move, start=move.start + 1000 * int(move.load[-1])) for move in best.moves]
    routes = Routes(situation_for(Brief(line, shift_of(line, best.orders))))
    timing = closed_up(routes, timing_of_moves(routes, slow))
    assert timing.starts.min() == 0 and timing.starts.max() + 8 == 3 * 462 + 2 * 16
