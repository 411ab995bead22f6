"""`keep_hoist`, `wet`, `nominal`, two rows, and shuttles at a route's ends, from the line to the replay."""

from dataclasses import replace
from itertools import pairwise
from threading import Event
from typing import NamedTuple

import pytest

import hoistsim
from hoistsim import InputError, Order, Part, Step, load_line, plan, solve, verify
from hoistsim.planning.rules import book
from tests.support.samples import DATA, line_of, stored, with_hoist


def two_rows(**options):
    return load_line(
        DATA / "rules" / "two-rows-recipe.csv",
        stations=DATA / "rules" / "two-rows-tanks.csv",
        **{"loaded_speed": 0.5, "empty_speed": 0.5, "cross_speed": 0.5, "lift": 5, "lower": 5} | options,
    )


def sample(name):
    return two_rows() if name == "two-rows" else stored(f"rules/{name}")


CYCLE_TIMES = {"keep-hoist": 289, "wet": 147, "nominal": 253, "two-rows": 148, "ring": 96}


@pytest.mark.parametrize(("name", "cycle_time"), CYCLE_TIMES.items())
def test_the_best_cycle_is_found_and_confirmed(name, cycle_time):
    line = sample(name)
    result = solve(line)
    assert (result.status, result.cycle_time) == ("optimal", cycle_time)
    assert verify(line, result.schedule).valid
    assert hoistsim.confirm(line, result.schedule).verdict == "confirmed"


@pytest.mark.parametrize("name", CYCLE_TIMES)
def test_the_best_plan_is_found_and_confirmed(name):
    line = sample(name)
    result = plan(line, [Order(line.parts[0].name, count=2)])
    assert result.status == "optimal" and verify(line, result).valid
    assert hoistsim.confirm(line, result).verdict == "confirmed"


@pytest.mark.parametrize("count", [1, 2])
def test_a_kept_hoist_takes_the_part_out_with_its_next_move(count):
    line = with_hoist(sample("keep-hoist"), count=count, gap=1)
    moves = plan(line, [Order("A", count=4)], time_limit=1).moves
    for hoist in range(1, count + 1):
        own = sorted((move for move in moves if move.hoist == hoist), key=lambda move: move.start)
        for move, following in pairwise(own):
            assert move.target != "T2" or (following.source, following.load) == ("T2", move.load)
    assert sum(move.target == "T2" for move in moves) == 4


def test_the_tree_refuses_a_kept_hoist():
    with pytest.raises(InputError, match="does not cover keep_hoist"):
        solve(sample("keep-hoist"), method="tree")


def test_wet_time_is_part_of_the_soak():
    line = line_of(["Load", ("Etch", 60, 60), "Unload"], lift=10, lower=10, wet=8)
    brought, taken = sorted(plan(line, [Order("A")]).moves, key=lambda move: move.start)
    assert taken.start - (brought.start + 22) == 52


def test_a_soak_takes_its_nominal_time_where_that_costs_nothing():
    line = line_of(["Load", ("Clean", 40, 200), ("Etch", 300, 400), "Unload"])
    route = list(line.parts[0].route)
    route[1] = Step("Clean", 40, 200, nominal=47)
    route[2] = Step("Etch", 300, 400, nominal=350)
    aimed = replace(line, parts=[replace(line.parts[0], route=route)])
    result = solve(aimed)
    assert result.cycle_time == solve(line).cycle_time
    soaks = verify(aimed, result.schedule).soaks.groupby("station")["soak"].max()
    assert (soaks["Clean"], soaks["Etch"]) == (47, 300)


def test_without_a_nominal_time_a_free_soak_keeps_off_its_limits():
    line = line_of(["Load", ("Clean", 40, 200), ("Etch", 300, 400), "Unload"])
    soaks = verify(line, solve(line).schedule).soaks.groupby("station")["soak"].max()
    assert 50 <= soaks["Clean"] <= 190


def test_the_new_quantities_can_be_swept():
    wet = hoistsim.sweep(sample("wet"), [0, 7], vary="wet")
    assert wet.table["best_cycle_time"].tolist() == [144, 147]
    across = hoistsim.sweep(two_rows(), [0.5, 1], vary="cross_speed")
    assert across.table["best_cycle_time"].tolist() == [148, solve(two_rows(cross_speed=1)).cycle_time]


def test_a_route_of_one_move_on_a_shuttle_has_a_bound():
    ring = sample("ring")
    line = replace(ring, parts=[Part("Bar", [Step("Near car"), Step("Near car")])])
    result = solve(line, time_limit=2)
    assert 0 < result.time_per_part_bound <= result.time_per_part


class Unheard(NamedTuple):
    station: int


@pytest.mark.parametrize(
    "search",
    [
        lambda line: solve(line, method="tree"),
        lambda line: solve(line, method="learning"),
        lambda line: plan(line, [Order("A")]),
    ],
)
def test_every_search_refuses_a_kind_of_fact_that_it_does_not_know(search, monkeypatch):
    monkeypatch.setattr(book, "_ALWAYS", (*book._ALWAYS, lambda shop: [Unheard(1)]))
    with pytest.raises(InputError, match="Unheard"):
        search(sample("wet"))


def test_a_search_that_is_cancelled_returns_its_best_so_far():
    line, cancel = stored("plants/plant-109"), Event()
    options = {"time_limit": None, "cancel": cancel, "on_progress": lambda progress: cancel.set()}
    result = solve(line, **options)
    assert result.interrupted and verify(line, result.schedule).valid
    cancel.clear()
    assert plan(line, [Order(part.name, count=5) for part in line.parts], **options).interrupted


def dip_and_plate(**hoist):
    dip = ("Dip", 30, 60)
    line = line_of(["Load", dip, ("Plate", 100, 150), "Unload"], lift=5, lower=5, **hoist)
    route = [replace(step, keep_hoist=step.at == ("Dip",)) for step in line.parts[0].route]
    return replace(line, parts=[Part("A", route)])


def test_kept_moves_are_not_blamed_for_a_load_that_is_stranded():
    line, orders = dip_and_plate(), [Order("A")]
    notes = " ".join(plan(line, orders, keep=plan(line, orders), now=20, down=["Plate"]).notes)
    assert "down for good" in notes and "already break" not in notes


def test_the_new_rules_are_named_where_they_leave_no_answer():
    stuck = plan(dip_and_plate(), [Order("A", at="Dip")], hoist_at={1: "Unload"})
    assert stuck.status == "infeasible" and "keep_hoist" in " ".join(stuck.notes)
    assert "keep_hoist" in solve(dip_and_plate(count=2, gap=1, reach=[(0, 1), (1, 3)])).notes[0]
    assert "8 s wet" in solve(line_of(["Load", ("Dip", 3, 5), "Unload"], lift=5, lower=5, wet=8)).notes[0]
    assert "longer than lowering and lifting" in " ".join(solve(dip_and_plate(wet=50)).notes)


def test_a_hoist_that_is_down_elsewhere_cannot_stand_over_a_load():
    line, orders = dip_and_plate(), [Order("A", at="Dip")]
    there = plan(line, orders, down="hoist 1 over Dip@0..40")
    assert there.status == "optimal"
    assert plan(line, orders, down="hoist 1 over Unload@0..20").status == "infeasible"
    assert [found.kind for found in verify(line, there, down="hoist 1 over Unload@0..20").violations] == [
        "hoist_down"
    ]
