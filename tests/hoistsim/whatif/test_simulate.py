"""`simulate`, with our controller and with those that a user might write."""

import json
from dataclasses import replace
from itertools import cycle, islice

import pytest
from typer.testing import CliRunner

from hoistsim import Controller, InputError, Move, Order, load_line, load_schedule, simulate, verify
from hoistsim.cli.main import app
from tests.support.samples import stored

LINE = load_line("three-tanks")
ONE_LOAD = [Order("A", "a")]


class Idle:
    def __init__(self, line, margin, think):
        self.heard = []

    def moves(self, now):
        return []

    def add(self, what, now):
        self.heard.append((what, now))

    started = ended = stop = resume = add


def saying(answer):
    return type("Rule", (Idle,), {"moves": lambda self, now: answer(now)})


def orders_for(line, loads):
    return [Order(part.name) for part in islice(cycle(line.parts), loads)]


def test_delays_inside_the_margin_lose_nothing():
    result = simulate(LINE, [Order("A", count=4)], jitter=3, runs=2, think=0.1)
    assert result.finished and result.loads_lost == 0 and verify(LINE, result.log).valid
    assert result.runs[0].log != result.runs[1].log
    assert result.parts_per_hour == pytest.approx(4 * 3600 / result.makespan, rel=0.01)


def test_a_stop_that_outlasts_a_window_loses_the_load():
    run = simulate(LINE, [Order("A", "a", due=500)], down="hoist 1@50..300", think=0.1).runs[0]
    first, second = run.log.moves[:2]
    assert run.lost == ("a",) and second.start >= 300
    assert run.overrun == pytest.approx(float(second.start - first.end - 200))
    assert (run.late, run.max_lateness) == (1, run.makespan - 500)


def test_the_controller_hears_of_orders_and_stops_only_as_they_happen():
    control = Idle(LINE, 0, 0)
    down = ["T2@600..800", "T2@700..900", "hoist 1@650..690"]
    simulate(LINE, [Order("A", release=100)], down=down, controller=lambda line, **_: control)
    assert control.heard[0][1] == 100
    assert control.heard[1:] == [("T2", 600), (1, 650), (1, 690), ("T2", 900)]


def test_the_whole_line_stops_as_often_and_as_long_as_asked():
    control = Idle(LINE, 0, 0)
    simulate(LINE, [Order("A", count=40)], stops=2, stop_length=7, controller=lambda line, **_: control)
    times = [time for what, time in control.heard if what == 1]
    assert [times[1] - times[0], times[3] - times[2], len(times)] == [7, 7, 4]


@pytest.mark.parametrize(
    "name",
    [
        "plants/plant-109",
        "layouts/two-rails",
        "layouts/u-line-24-carriers",
        "layouts/deep-tank",
        "rules/ring",
    ],
)
def test_the_interlocks_leave_only_soaks_to_go_wrong(name):
    line = stored(name)
    noise = {"jitter": 6, "travel_noise": 0.2, "stoppage": 30, "stops": 1, "down": "hoist 1@200..260"}
    run = simulate(line, orders_for(line, 5), think=0.1, **noise).runs[0]
    assert (run.status, run.reason, run.finished, run.faults) == ("finished", None, 5, ())
    assert {fault.kind for fault in verify(line, run.log).violations} <= {"soak_too_long"}


def test_a_hoist_stays_with_its_load():
    line = stored("rules/keep-hoist")
    run = simulate(line, orders_for(line, 3), margin=0, think=0.1, stops=1).runs[0]
    assert (run.status, run.faults) == ("finished", ())


@pytest.mark.parametrize(
    ("controller", "status", "reason"),
    [
        (Idle, "stuck", "gives no move"),
        (saying(lambda now: [Move(now + 9, "A", "Load", "T1", load="a")]), "stuck", "keeps putting off"),
        (saying(lambda now: [Move(0, "A", "Load", "T2", load="a")]), "refused", "goes to T1 next"),
        (saying(lambda now: [Move(0, "A", "Load", "T1", load="b")]), "refused", "not been ordered"),
        (saying(lambda now: [Move(0, "A", "Load", "T1", 3, load="a")]), "refused", "no hoist 3"),
        (saying(lambda now: None), "failed", "return a list of Moves"),
        (saying(lambda now: 1 / 0), "failed", "moves() raised ZeroDivisionError"),
    ],
)
def test_a_bad_controller_gets_a_clear_outcome(controller, status, reason):
    result = simulate(LINE, ONE_LOAD, controller=controller)
    assert result.runs[0].status == status and reason in result.runs[0].reason
    assert not result.finished and result.makespan is None


def test_a_deadlock_names_its_cause_and_loses_the_loads_in_tanks():
    orders = [*ONE_LOAD, Order("A", "b", at="T1")]
    run = simulate(LINE, orders, controller=saying(lambda now: [Move(0, "A", "Load", "T1", load="a")])).runs[
        0
    ]
    assert (run.status, run.lost) == ("stuck", ("b",)) and "T1 is full" in run.reason


def test_a_tank_that_closes_for_good_ends_the_run():
    run = simulate(LINE, ONE_LOAD, down="T2@50..", think=0.05).runs[0]
    assert (run.status, run.lost) == ("stuck", ("a",)) and "down for good: T2" in run.reason


def test_the_replay_and_not_the_controller_says_what_is_lost():
    class Hasty(Controller):
        def moves(self, now):
            return [replace(move, start=now) for move in super().moves(now)[:1]]

    assert simulate(LINE, ONE_LOAD, controller=Hasty, think=0.05).runs[0].lost == ("a",)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"down": "T9"}, "T9"),
        ({"runs": 0}, "runs"),
        ({"jitter": -1}, "jitter"),
        ({"controller": int}, "class"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        simulate(LINE, ONE_LOAD, **options)


def command(*arguments):
    return CliRunner().invoke(app, ["simulate", "three-tanks", "three-tanks-shift", *map(str, arguments)])


def test_the_command_writes_a_log_and_a_report(tmp_path):
    log, report = tmp_path / "log.json", tmp_path / "shift.html"
    done = command("--think", 0.1, "--jitter", 2, "--start", "06:00", "-o", log, "--report", report, "--json")
    figures = json.loads(done.stdout)
    assert (done.exit_code, figures["loads"], figures["loads_lost"]) == (0, 6, 0)
    assert float(verify(LINE, load_schedule(log)).makespan) == pytest.approx(figures["makespan"])
    assert "Hinges" in report.read_text(encoding="utf-8")


def test_the_command_takes_a_users_controller():
    done = command("--controller", f"{__name__}:Idle")
    assert done.exit_code == 1 and "gives no move" in done.stdout
    assert command("--controller", "nowhere:Rule").exit_code == command("--controller", "Rule").exit_code == 2
