import json
from dataclasses import replace
from random import Random

import openpyxl
import pytest
from typer.testing import CliRunner

import hoistsim
from hoistsim import HoistsimError, Order, load_schedule, steps
from hoistsim.cli.main import app
from tests.hoistsim.stepping.runner import run_table
from tests.mixed.lines import mixed_line
from tests.support.samples import (
    DATA,
    SCHEDULE_1976,
    changed,
    line_of,
    sample,
    schedule_of,
    stored,
    thesis_schedule,
    with_hoist,
)


def tried(line, timetable, **options):
    table = steps(line, timetable, **options)
    run_table(line, timetable, json.loads(json.dumps(table.to_dict())))
    return table


def one_tank(**hoist):
    return line_of(["In", ("T", 10, None), "Out"], lift=2, drip=1, lower=3, **hoist)


def test_a_small_cycle_step_by_step():
    table = tried(one_tank(), schedule_of(40, (20, "A", "In", "T"), (5, "A", "T", "Out")))
    assert [(s.action, s.start, s.end, s.station, s.first_cycle) for s in table.steps] == [
        ("wait", 0, 5, "T", None),
        ("lift", 5, 7, "T", 2),
        ("drip", 7, 8, "T", 2),
        ("carry", 8, 10, "Out", 2),
        ("lower", 10, 13, "Out", 2),
        ("travel", 13, 15, "In", None),
        ("wait", 15, 20, "In", None),
        ("lift", 20, 22, "In", 1),
        ("drip", 22, 23, "In", 1),
        ("carry", 23, 25, "T", 1),
        ("lower", 25, 28, "T", 1),
        ("wait", 28, 40, "T", None),
    ]
    assert [(held.station, held.elapsed, held.leaves) for held in table.at_start] == [("T", 12, 5)]


def test_a_step_over_the_cycles_end_stays_whole():
    table = tried(one_tank(), schedule_of(40, (36, "A", "In", "T"), (20, "A", "T", "Out")))
    first, last = table.steps[0], table.steps[-1]
    assert (last.action, last.start, last.end, last.first_cycle) == ("carry", 39, 41, 1)
    assert (first.action, first.start, first.first_cycle) == ("lower", 1, 2)
    assert not table.at_start


@pytest.mark.parametrize("acceleration", [None, 1])
def test_a_hoist_between_two_loaded_ones_keeps_pace(acceleration):
    positions = {"P": 0, "Q": 10, "R": 2, "S": 12}
    line = line_of(
        ["P", "Q"], ["R", "S"], positions=positions, lower=1, count=3, gap=1, acceleration=acceleration
    )
    table = tried(line, schedule_of(60, (0, "A", "P", "Q", 1), (0, "B", "R", "S", 3)))
    assert any(step.hoist == 2 and step.speed == 0.5 for step in table.steps)


def staggered(**hoist):
    """Hoist 3 sets off when hoist 1 is under way, and just leaves room for hoist 2."""
    positions = {"P": 0, "Q": 10, "R": 4, "S": 14}
    line = line_of(["P", "Q"], ["R", "S"], positions=positions, lower=1, count=3, gap=1, **hoist)
    return line, schedule_of(60, (0, "A", "P", "Q", 1), (4, "B", "R", "S", 3))


@pytest.mark.parametrize("acceleration", [None, 1])
def test_a_hoist_gets_through_between_staggered_neighbours(acceleration):
    table = tried(*staggered(acceleration=acceleration))
    assert any(step.hoist == 2 and step.action == "travel" for step in table.steps)


def test_a_valid_schedule_without_a_table_is_said_to_be_so():
    with pytest.raises(HoistsimError, match=r"valid, but no table was found.*hoist 2"):
        steps(stored("faults/no-room-to-stop"), load_schedule(DATA / "faults" / "no-room-to-stop.json"))


def test_an_idle_hoist_parks_at_a_station_out_of_the_way():
    line = line_of(
        ["In", ("T", 10, None), "Out"], positions={"In": 0, "T": 1, "Out": 2, "Far": 5}, count=2, gap=1
    )
    table = tried(line, schedule_of(40, (0, "A", "In", "T"), (20, "A", "T", "Out")))
    assert [(step.action, step.station) for step in table.steps if step.hoist == 2] == [("wait", "Far")]


def test_an_invalid_schedule_is_refused():
    with pytest.raises(HoistsimError, match="not valid"):
        steps(sample("three-tanks"), changed(thesis_schedule(), 144, start=130))


def test_measured_moves_and_holds():
    table = tried(sample("phillips-unger"), load_schedule(SCHEDULE_1976), max_hold=33)
    assert max(step.end - step.start for step in table.steps if step.action == "drip") == 33


def test_a_plan_begins_with_its_loads_and_hoists_where_they_are():
    line = sample("three-tanks")
    orders = hoistsim.load_orders(DATA / "orders" / "three-tanks-running.csv", line=line)
    plan = hoistsim.plan(line, orders, hoist_at={1: "Unload"}, time_limit=2, workers=1)
    table = tried(line, plan, hoist_at={1: "Unload"})
    assert table.steps[0].from_position == line.stations[line.station_index["Unload"]].position
    assert {(held.station, held.elapsed) for held in table.at_start} == {
        (o.at, o.soaked) for o in orders if o.at
    }


@pytest.mark.parametrize(
    "name",
    [
        *("lines/made-12x3", "lines/made-10x5", "lines/jiang-liu-1", "rules/keep-hoist", "rules/ring"),
        *("layouts/two-rails", "layouts/deep-tank", "layouts/u-line-16"),
    ],
)
def test_samples(name):
    line = stored(name)
    tried(line, hoistsim.solve(line, time_limit=2, workers=1).schedule)


def test_a_plant_of_50_stations():
    tried(stored("plants/plant-109"), load_schedule(DATA / "schedules" / "plant-109.json"))


@pytest.mark.parametrize("seed", [*range(60), 176, 289])
def test_mixed_lines(seed):
    random, timetable = Random(seed), None
    while timetable is None or not timetable.moves:
        line = mixed_line(random, 7)
        if seed % 3 == 0:
            line = with_hoist(line, acceleration=1)
        if seed % 5:
            timetable = hoistsim.solve(line, time_limit=1, workers=1).schedule
        else:
            timetable = hoistsim.plan(
                line, [Order(p.name, count=2) for p in line.parts], time_limit=1, workers=1
            )
    tried(line, timetable)


def test_the_runner_sees_a_hoist_that_is_too_fast():
    line, schedule = one_tank(), schedule_of(40, (20, "A", "In", "T"), (5, "A", "T", "Out"))
    with pytest.raises(AssertionError):
        run_table(
            replace(line, hoist=replace(line.hoist, empty_pace=2)), schedule, steps(line, schedule).to_dict()
        )


def test_the_command(tmp_path):
    def run(schedule, *options):
        hoistsim.save_schedule(schedule, tmp_path / "cycle.json")
        return CliRunner().invoke(app, ["steps", "three-tanks", str(tmp_path / "cycle.json"), *options])

    table = json.loads(run(thesis_schedule(), "--json", "-o", str(tmp_path / "steps.xlsx")).stdout)
    book = openpyxl.load_workbook(tmp_path / "steps.xlsx")
    assert [sheet.max_row - 1 for sheet in book] == [len(table["steps"]), len(table["at_start"])]
    assert "travel" in run(thesis_schedule()).stdout
    assert run(changed(thesis_schedule(), 144, start=130)).exit_code == 1
