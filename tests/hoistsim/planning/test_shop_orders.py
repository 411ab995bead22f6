"""Orders as shops give them: on the clock, by pieces and priority, and with windows of their own."""

from dataclasses import replace
from itertools import permutations

import pytest

from hoistsim import InputError, Move, Order, Plan, load_orders, load_schedule, plan, save_schedule, verify
from hoistsim.model.schedule import Stamps
from tests.support.samples import line_of, sample, stored

LINE = sample("three-tanks")
MONDAY = {"start": "2026-03-02 06:00", "timezone": "Europe/Berlin"}
DAY = 86_400


def starts(result):
    return {load.load: load.start for load in result.loads}


def kinds(replay):
    return [found.kind for found in replay.violations]


def test_pieces_make_loads():
    assert Order("A", pieces=241, per_load=120).count == 3
    racked = replace(LINE, parts=[replace(part, per_load=100) for part in LINE.parts])
    assert len(plan(racked, [Order("A", pieces=150), Order("B", pieces=150, per_load=150)]).loads) == 3
    with pytest.raises(InputError, match="240 pieces, but not how many make a load"):
        plan(LINE, [Order("A", pieces=240)])


def test_a_load_waits_for_a_more_urgent_one_that_is_released_no_later():
    orders = [Order("A", "None"), Order("B", "Second", priority=2), Order("B", "First", priority=1)]
    result = plan(LINE, [*orders, Order("A", "Later", priority=1, release=3000)])
    assert result.status == "optimal"
    assert sorted(starts(result), key=starts(result).get) == ["First", "Second", "None", "Later"]
    swapped = [replace(load, priority={1: 2, 2: 1}.get(load.priority)) for load in result.orders]
    assert kinds(verify(LINE, result, orders=swapped)) == ["before_priority"]


def test_priorities_that_forbid_the_listed_order_are_refused():
    with pytest.raises(InputError, match="Rush is more urgent than Usual"):
        plan(LINE, [Order("A", "Usual"), Order("A", "Rush", priority=1)], in_order=True)


def test_a_rush_order_is_no_fault_of_loads_that_have_begun(tmp_path):
    orders = [Order("A", count=3, priority=2)]
    later = plan(LINE, [*orders, Order("B", "Rush", priority=1)], keep=plan(LINE, orders), now=100)
    assert later.valid and sorted(starts(later), key=starts(later).get)[1] == "Rush"
    save_schedule(later, tmp_path / "later.json")
    assert verify(LINE, load_schedule(tmp_path / "later.json")).valid


def test_an_order_has_its_own_window():
    result = plan(LINE, [Order("A", "Thick", soaks={"T2": {"min": 500, "max": 500}}), Order("A", "Usual")])
    record = verify(LINE, result).record.query("station == 'T2'").set_index("load")
    assert result.status == "optimal" and {move.part for move in result.moves} == {"A"}
    assert (
        record.loc["Thick", ["soak", "min", "max"]].tolist() == [500] * 3
        and record.loc["Usual", "max"] == 300
    )
    assert "soak_too_long" in kinds(verify(LINE, result, orders=[Order("A", "Thick"), Order("A", "Usual")]))


def test_a_bank_answers_to_its_name_without_the_number():
    line = line_of(["Load", (["Nickel 1", "Nickel 2"], 100, 120), "Unload"])
    assert verify(line, plan(line, [Order("A", soaks={"nickel": (300, 300)})])).record["soak"].tolist() == [
        300
    ]


@pytest.mark.parametrize(
    ("soaks", "message"),
    [
        ({"T2": {"min": 500}}, "one of them is the product's"),
        ({"Load": (1, 2)}, "does not soak in Load"),
        ({"T9": (1, 2)}, "unknown station"),
        ({"T2": 500}, "give its min, its max or both"),
    ],
)
def test_a_window_that_makes_no_sense_is_refused(soaks, message):
    with pytest.raises(InputError, match=message):
        plan(LINE, [Order("A", soaks=soaks)])


def test_loads_start_and_end_in_the_staffed_hours():
    result = plan(LINE, [Order("A", count=3)], staffed="06:00..06:13", **MONDAY)
    assert result.status == "optimal" and result.makespan == DAY + 462
    assert verify(LINE, result).valid
    assert set(kinds(verify(LINE, result, staffed="06:05..07:00"))) == {"unstaffed"}


def test_hours_too_short_for_any_load_leave_no_plan():
    result = plan(LINE, [Order("A")], staffed="06:00..06:05", **MONDAY)
    assert result.status == "infeasible" and "staffed hours" in " ".join(result.notes)
    with pytest.raises(InputError, match="needs start"):
        plan(LINE, [Order("A")], staffed="06:00..14:00")


def test_the_night_of_the_change_to_summer_time_is_an_hour_short():
    result = plan(
        LINE, [Order("A")], start="2026-03-28 22:00", timezone="Europe/Berlin", staffed="06:00..14:00"
    )
    assert result.moves[0].start == 7 * 3600


def test_a_stored_plan_keeps_its_clock_and_its_hours(tmp_path):
    orders = [Order("A", count=2, priority=1, soaks={"T2": (260, 280)})]
    save_schedule(plan(LINE, orders, staffed="06:10..14:00", **MONDAY), tmp_path / "plan.json")
    earlier = load_schedule(tmp_path / "plan.json")
    later = plan(LINE, earlier.orders, keep=earlier, now="06:11", down="T1@06:15..06:30")
    assert (later.kept_until, later.staffed, later.clock) == (660, ("06:10..14:00",), "2026-03-02 06:00:00")
    assert max(starts(later).values()) >= 1792
    with pytest.raises(InputError, match="count from 2026-03-02 06:00:00"):
        plan(LINE, orders, keep=earlier, now=0, start="2026-03-02 07:00")


def test_dates_in_toml(tmp_path):
    path = tmp_path / "orders.toml"
    path.write_text(
        'orders = [{ part = "A", release = 2026-03-03, due = 2026-03-03 }, { part = "B", due = "05:00" }]'
    )
    times = [(order.release, order.due) for order in load_orders(path, **MONDAY)]
    assert times == [(18 * 3600, 42 * 3600), (0, 23 * 3600)]
    with pytest.raises(InputError, match=r"orders\[0\]: release .* start"):
        load_orders(path)


def logged(*rows):
    return [
        Move(start, "A", source, target, load=load, end=start + 8) for start, load, source, target in rows
    ]


def test_a_fault_in_the_past_does_not_make_the_future_infeasible():
    past = logged(
        (0, "One", "Load", "T1"),
        (100, "One", "T1", "T2"),
        (386, "One", "T2", "T3"),
        (405, "Two", "Load", "T1"),
    )
    result = plan(LINE, [Order("A", name) for name in ("One", "Two", "Three")], keep=Plan(past), now=420)
    assert (result.status, result.valid) == ("optimal", False) and "2 violations" in result.notes[0]
    assert [load.passed for load in result.loads] == [False, True, True]


def test_a_log_from_the_middle_of_a_day_is_planned_on():
    past = Plan(logged((5, "Old", "T2", "T3"), (24, "New", "Load", "T1")), stamps=Stamps())
    result = plan(LINE, [Order("A", "Next")], keep=past, now=40)
    assert (result.status, result.valid) == ("optimal", True)
    assert {load.load: load.complete for load in result.loads} == {"Old": False, "New": True, "Next": True}


def test_all_of_it_on_a_plant():
    line = stored("plants/plant-109")
    orders = []
    for number in range(45):
        part = line.parts[number % 3]
        step = max(part.route[1:-1], key=lambda step: step.min)
        soaks = {step.at[0]: (step.min + 10 * number, step.min + 10 * number + 200)}
        orders.append(Order(part.name, priority=number % 4 or None, release=number // 9 * 3000, soaks=soaks))
    result = plan(line, orders, time_limit=1, workers=1, staffed=["06:00..09:00", "09:30..11:00"], **MONDAY)
    assert result.valid and result.makespan > DAY
    begun = starts(result)
    assert all(begun[a.load] <= begun[b.load] for a, b in permutations(result.orders, 2) if a.goes_before(b))


@pytest.mark.parametrize("start", ["2026-13-02 06:00", "02.03.2026 14.30", "02/03/2026 06:00", "soon"])
def test_a_start_that_could_be_misread_is_refused(start):
    with pytest.raises(InputError, match="start is"):
        plan(LINE, [Order("A")], start=start)


def test_a_hoist_that_is_down_blocks_its_place():
    line = line_of(
        ["Load", ("Clean", 60, None), ("Rinse", 20, None), "Unload"], lift=4, lower=4, count=2, gap=1
    )
    down = {"down": "hoist 2@0..500", "hoist_at": {2: "Rinse"}}
    result = plan(line, [Order("A")], **down)
    assert result.status == "optimal" and result.makespan > 500 and verify(line, result, **down).valid
    assert "hoist_down" in kinds(verify(line, plan(line, [Order("A")]), **down))
    assert "pushed out of the way" in " ".join(plan(line, [Order("A")], down=2).notes)
    with pytest.raises(InputError, match="leaves no time or room"):
        plan(line, [Order("A")], down=["hoist 1 over Rinse@50..60", "hoist 2 over Rinse@55..70"])


def test_a_hoist_cannot_be_down_where_it_was_left_and_elsewhere_at_once():
    first = plan(LINE, [Order("A")])
    with pytest.raises(InputError, match="hoist 1 over T1 leaves no time or room for hoist 1 over Load"):
        plan(LINE, first.orders, keep=first, now=20, down=["hoist 1@20..60", "hoist 1 over Load@50..70"])
