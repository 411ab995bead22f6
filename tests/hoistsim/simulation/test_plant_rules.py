"""wet, keep_hoist, two rows, shuttles at a route's ends and nominal, on both sides of each limit."""

from dataclasses import replace

import numpy as np
import pytest

from hoistsim import Hoist, Line, Move, Order, Part, Plan, Rail, Station, Step, stress, verify
from tests.support.samples import schedule_of, stored


def line_with(stations, *routes, **hoist):
    """Products A, B, ...; a move takes 2 s to lift, 1 s a unit and 2 s to lower."""
    return Line(
        stations=[item if isinstance(item, Station) else Station(*item) for item in stations],
        hoist=Hoist(**{"loaded_pace": 1, "empty_pace": 1, "lift": 2, "lower": 2} | hoist),
        parts=[
            Part(chr(65 + index), [Step(step) if isinstance(step, str) else step for step in route])
            for index, route in enumerate(routes)
        ],
    )


def plan_of(*moves, orders=()):
    """Each move is (start, load, from, to) and perhaps a hoist. A load's name begins with its product."""
    return Plan([Move(start, load[0], *rest, load=load) for start, load, *rest in moves], orders)


def faults(replay):
    return [(found.kind, found.by) for found in replay.violations]


def kinds(replay):
    return {found.kind for found in replay.violations}


def one_tank(tank=("T", 1), **step):
    return line_with([("In", 0), tank, ("Out", 2)], ["In", Step("T", **step), "Out"], wet=3)


@pytest.mark.parametrize(
    ("stay", "found"), [(16, [("soak_too_short", 1)]), (17, []), (27, []), (28, [("soak_too_long", 1)])]
)
def test_wet_counts_as_soak(stay, found):
    line = one_tank(min=20, max=30)
    cycle = verify(line, schedule_of(60, (0, "A", "In", "T"), (5 + stay, "A", "T", "Out")))
    plan = verify(line, plan_of((0, "A1", "In", "T"), (5 + stay, "A1", "T", "Out")))
    assert faults(cycle) == faults(plan) == found
    assert set(cycle.soaks.soak) == set(cycle.slack.longest) == set(plan.record.soak) == {stay + 3}


@pytest.mark.parametrize(("start", "found"), [(8, [("soak_too_short", 1)]), (9, [])])
def test_a_tanks_own_wet_comes_on_top_of_soaked(start, found):
    line = one_tank(Station("T", 1, wet=1), min=20)
    replay = verify(line, plan_of((start, "A1", "T", "Out"), orders=[Order("A", "A1", at="T", soaked=10)]))
    assert faults(replay) == found
    assert list(replay.moves.soaked) == [10]


@pytest.mark.parametrize(("stay", "soak"), [(16, 79), (17, 20)])
def test_wet_makes_a_part_in_a_large_tank_ready_sooner(stay, soak):
    line = one_tank(Station("T", 1, capacity=2), min=20)
    replay = verify(line, schedule_of(60, (0, "A", "In", "T"), (5 + stay, "A", "T", "Out")))
    assert replay.valid and set(replay.soaks.soak) == {soak}


def test_nominal_is_shown_and_not_judged():
    line = one_tank(min=20, max=30, nominal=25)
    cycle = verify(line, schedule_of(60, (0, "A", "In", "T"), (22, "A", "T", "Out")))
    plan = verify(line, plan_of((0, "A1", "In", "T"), (22, "A1", "T", "Out")))
    assert cycle.valid and plan.valid
    assert set(cycle.soaks.nominal) == set(cycle.slack.nominal) == set(plan.record.nominal) == {25}
    assert plan.to_dict()["loads"][0]["soaks"][0]["nominal"] == 25


def dip_line(keep_hoist=True, **hoist):
    """A is dipped at 1. B goes from 2 to 6."""
    stations = [("In", 0), ("Dip", 1), ("Near", 2), ("Far", 6)]
    return line_with(stations, ["In", Step("Dip", 30, keep_hoist=keep_hoist), "In"], ["Near", "Far"], **hoist)


def dip_timetables(b_starts, b_hoist=1, taken_by=1):
    """A is in the dip from 5 to 45."""
    moves = [
        (0, "A", "In", "Dip", 1),
        (45, "A", "Dip", "In", taken_by),
        (b_starts, "B", "Near", "Far", b_hoist),
    ]
    return schedule_of(100, *moves), plan_of(*moves)


def test_a_kept_hoist_makes_no_other_move():
    for timetable in dip_timetables(10):
        assert faults(verify(dip_line(), timetable)) == [("hoist_left", 0)]
        assert verify(dip_line(keep_hoist=False), timetable).valid
    for timetable in dip_timetables(60):
        assert verify(dip_line(), timetable).valid


def test_no_other_hoist_takes_a_kept_part():
    for timetable in dip_timetables(60, b_hoist=2, taken_by=2):
        (found,) = verify(dip_line(count=2, gap=1), timetable).violations
        assert (found.kind, found.station, found.hoists) == ("hoist_left", "Dip", (1,))
        assert verify(dip_line(keep_hoist=False, count=2, gap=1), timetable).valid


def test_a_standing_hoist_keeps_its_place_on_the_rail():
    for timetable in dip_timetables(20, b_hoist=2):
        assert verify(dip_line(count=2, gap=1), timetable).valid
        assert verify(dip_line(keep_hoist=False, count=2, gap=2), timetable).valid
        replay = verify(dip_line(count=2, gap=2), timetable)
        assert faults(replay) == [("hoist_collision", 1)]
        assert "hoist 1 stands over A" in replay.violations[0].message


def test_a_standing_hoist_is_drawn_standing_and_is_not_idle():
    cycle, _ = dip_timetables(70, b_hoist=2)
    replay = verify(dip_line(count=2, gap=2), cycle)
    one, two = (path for _, path in replay.hoist_paths.groupby("hoist"))
    times = np.arange(105, 146)
    assert set(np.interp(times, one.time, one.position)) == {1}
    assert min(np.interp(times, two.time, two.position)) >= 3
    use = replay.figures.hoists[0]
    assert (use.loaded, use.standing, use.idle) == (10, 40, 50)


def test_a_load_that_is_kept_at_time_0_has_its_hoist_over_it():
    orders = [Order("A", "A", at="Dip"), Order("B", "B")]

    def replay(b_starts, b_hoist, **options):
        plan = plan_of((30, "A", "Dip", "In"), (b_starts, "B", "Near", "Far", b_hoist), orders=orders)
        return verify(dip_line(count=2, gap=2), plan, **options)

    assert replay(50, 1).valid and replay(50, 2, hoist_at={1: "Dip"}).valid
    assert kinds(replay(5, 1)) == kinds(replay(50, 2, hoist_at={1: "In"})) == {"hoist_left"}
    assert kinds(replay(5, 2)) == {"hoist_collision"}


@pytest.mark.parametrize(("start", "found"), [(25, [("hoist_late", 1)]), (26, [])])
def test_a_trip_between_two_rows_waits_for_the_trolley(start, found):
    line = line_with([("In", 0), Station("Out", 4, y=11)], ["In", "Out"], cross_pace=1)
    assert faults(verify(line, plan_of((0, "A1", "In", "Out"), (start, "A2", "In", "Out")))) == found


@pytest.mark.parametrize(("start", "found"), [(0, set()), (1, {"hoist_collision"})])
def test_a_bridge_that_is_quicker_than_its_trolley_waits_at_the_target(start, found):
    stations = [("In", 0), Station("Out", 4, y=20), ("Up", 1), ("Away", 9)]
    line = line_with(stations, ["In", "Out"], ["Up", "Away"], cross_pace=1, count=2, gap=1)
    replay = verify(line, plan_of((0, "A", "In", "Out"), (start, "B", "Up", "Away", 2)))
    assert kinds(replay) == found
    path = replay.hoist_paths.query("hoist == 1")
    assert found or np.interp(6, path.time, path.position) == 4


def ring_schedule(cycle_time, set_down_starts, leaves_clean=60, leaves_far_car=48):
    return schedule_of(
        cycle_time,
        (0, "Bar", "Near car", "Clean", 1),
        (leaves_clean, "Bar", "Clean", "Far car", 1),
        (leaves_far_car, "Bar", "Far car", "Rinse", 2),
        (set_down_starts - 15, "Bar", "Rinse", "Near car", 2),
    )


def test_a_ring_loads_on_a_shuttle_that_crosses_meanwhile():
    line = stored("rules/ring")
    replay = verify(line, ring_schedule(96, 26))
    assert replay.valid
    near = replay.figures.shuttles[0]
    assert (near.station, near.loaded, near.empty, near.use) == ("Near car", 16, 16, 1)
    assert faults(verify(line, ring_schedule(96, 25))) == [("shuttle_late", 1)]
    assert faults(verify(line, ring_schedule(96, 27))) == [("soak_too_short", 1)]


@pytest.mark.parametrize(("cycle_time", "found"), [(95, [("shuttle_late", 1)]), (96, [])])
def test_a_ring_without_a_loading_time_still_needs_the_crossing(cycle_time, found):
    line = stored("rules/ring")
    (bar,) = line.parts
    line = replace(line, parts=[replace(bar, route=[Step("Near car"), *bar.route[1:]])])
    assert faults(verify(line, ring_schedule(cycle_time, 70, 55, 5))) == found


def car_line(*routes):
    car = Station("Car", [0, 0], rail=["Front", "Back"], crossing=10)
    stations = [car, Station("F", 1, rail="Front"), Station("B", 1, rail="Back")]
    hoist = Hoist(loaded_pace=1, empty_pace=1, lift=2, drip=1, lower=2)
    parts = [Part(chr(65 + index), map(Step, route)) for index, route in enumerate(routes)]
    return Line(stations=stations, hoist=hoist, parts=parts, rails=[Rail("Front"), Rail("Back")])


@pytest.mark.parametrize(("route", "least"), [(("Car", "F"), 23), (("F", "Car"), 22)])
def test_a_shuttle_at_one_end_of_the_routes_goes_there_and_back(route, least):
    line = car_line(route)
    for time, found in ((least, []), (least - 1, [("shuttle_late", 1)])):
        assert faults(verify(line, schedule_of(time, (0, "A", *route)))) == found
        assert faults(verify(line, plan_of((0, "A1", *route), (time, "A2", *route)))) == found
    (use,) = verify(line, schedule_of(least, (0, "A", *route))).figures.shuttles
    assert (use.loaded, use.empty, use.use) == (10, 10, 1)


@pytest.mark.parametrize(
    ("front", "back", "least"), [(("Car", "F"), ("Car", "B"), 13), (("F", "Car"), ("B", "Car"), 12)]
)
def test_between_visits_at_different_ends_it_crosses_once(front, back, least):
    line = car_line(front, back)
    for time, found in ((least, []), (least - 1, [("shuttle_late", 1)])):
        moves = (0, "A", *front, 1), (time, "B", *back, 2)
        assert faults(verify(line, schedule_of(2 * least, *moves))) == found
        assert faults(verify(line, plan_of(*moves))) == found


def dipped_in_two_rows():
    """A valid replay. The hoist stays over Back from 26 to 44, which with its wet time is 21 s of soak."""
    stations = [("In", 0), ("Front", 1), Station("Back", 1, y=2), Station("Out", 0, y=2)]
    route = ["In", Step("Front", 10, 30), Step("Back", 20, 30, nominal=25, keep_hoist=True), "Out"]
    moves = (0, "A", "In", "Front"), (20, "A", "Front", "Back"), (44, "A", "Back", "Out")
    return verify(line_with(stations, route, cross_pace=1, wet=3), schedule_of(60, *moves))


NOISE = {"jitter": 6, "travel_noise": 0.5, "stoppage": 20, "runs": 20}


def test_under_noise_a_neighbour_waits_for_a_standing_hoist_and_it_for_the_neighbour():
    """B sets off for Near before A has left the dip, and B2 clears Near only just before A comes."""
    stations = [("In", -9), ("Dip", 1), ("Near", 2), ("Far", 22)]
    dipped = ["In", Step("Dip", 30, keep_hoist=True), "In"]
    line = line_with(stations, dipped, ["Far", "Near"], count=2, gap=2)
    moves = (
        (20, "A", "In", "Dip"),
        (74, "A", "Dip", "In"),
        (56, "B", "Far", "Near", 2),
        (6, "B2", "Far", "Near", 2),
    )
    outcome = stress(line, plan_of(*moves), **NOISE)
    assert outcome.schedule_valid and outcome.notes == ()


def test_under_noise_hoists_wait_for_a_shuttle_at_a_routes_end():
    timetables = [
        (stored("rules/ring"), ring_schedule(96, 26)),
        (car_line(("Car", "F")), schedule_of(23, (0, "A", "Car", "F"))),
        (car_line(("F", "Car")), schedule_of(22, (0, "A", "F", "Car"))),
    ]
    for line, schedule in timetables:
        outcome = stress(line, schedule, **NOISE)
        assert outcome.schedule_valid and outcome.notes == ()


def test_the_order_controller_waits_for_the_least_soak_less_wet():
    line, schedule = one_tank(min=20, max=20), schedule_of(60, (0, "A", "In", "T"), (22, "A", "T", "Out"))
    assert stress(line, schedule, travel_noise=1, controller="order", runs=2).scrap_rate == 0
    assert stress(line, schedule, travel_noise=1, controller="clock", runs=2).scrap_rate == 1
