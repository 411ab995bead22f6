"""`confirm`, as a function and as a command."""

import json
import signal
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
import z3
from typer.testing import CliRunner

import hoistsim
from hoistsim import InputError, Move, Order, Plan, Schedule, confirm, load_line, load_schedule, verify
from hoistsim.cli.main import app
from hoistsim.second_opinion import search
from tests.support.samples import (
    SCHEDULE_1976,
    changed,
    line_of,
    sample,
    schedule_of,
    stored,
    thesis_schedule,
)

LINE = line_of(["In", ("T", 100, 120), "Out"], ["In", "Out"], lift=2, lower=2)
ONE_PRODUCT = replace(LINE, parts=LINE.parts[:1])
A_THEN_B = Plan(
    [
        Move(0, "A", "In", "T", load="a"),
        Move(7, "B", "In", "Out", load="b"),
        Move(106, "A", "T", "Out", load="a"),
    ]
)
B_THEN_A = Plan(
    [
        Move(0, "B", "In", "Out", load="b"),
        Move(10, "A", "In", "T", load="a"),
        Move(116, "A", "T", "Out", load="a"),
    ]
)


def cycle(cycle_time):
    return schedule_of(cycle_time, (0, "A", "In", "T"), (106, "A", "T", "Out"))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hoistsim.save_line(ONE_PRODUCT, "line.toml")
    hoistsim.save_schedule(cycle(114), "best.json")
    hoistsim.save_schedule(cycle(115), "slow.json")
    return tmp_path


def run(command, status):
    result = CliRunner().invoke(app, ["confirm", *command.split()], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def test_the_best_is_confirmed_and_one_a_hair_slower_is_refuted():
    assert confirm(ONE_PRODUCT, cycle(114)).reason == "Confirmed: no cycle of 1 part is shorter than 114 s."
    result = confirm(ONE_PRODUCT, cycle("114.000001"))
    assert result.verdict == "refuted" and result.better.cycle_time < result.cycle_time
    assert verify(ONE_PRODUCT, result.better, tolerance=0).valid


@pytest.mark.parametrize("name", ["u.json", "u.csv"])
def test_a_ratio_that_a_file_rounded_is_confirmed(name):
    line = load_line("u-line")
    hoistsim.save_schedule(hoistsim.solve(line).schedule, name)
    result = confirm(line, hoistsim.load_schedule(name))
    assert (result.verdict, result.cycle_time) == ("confirmed", Fraction(665, 3))


def test_infeasible_is_checked_for_each_size():
    result = confirm(ONE_PRODUCT, margin=11)
    assert result.verdict == "confirmed" and result.schedule is None and result.sizes[0] == 1
    assert result.reason.endswith("exists with a margin of 11 s.")


def test_a_false_infeasible_is_refuted(monkeypatch):
    infeasible = hoistsim.solve(ONE_PRODUCT, margin=11)
    monkeypatch.setattr("hoistsim.claims.solve", lambda *given, **options: infeasible)
    assert confirm(ONE_PRODUCT).verdict == "refuted"


def test_a_plans_claim_names_what_it_holds_for():
    assert confirm(LINE, B_THEN_A).verdict == "refuted"
    result = confirm(LINE, B_THEN_A, in_order=True, down="T@500..", hoist_at={1: "In"})
    assert result.reason == (
        "Confirmed: no plan for 2 loads is done before 122 s, with the loads started as listed; "
        "T down from 500 s on; hoist 1 starting over In."
    )
    fields = json.loads(json.dumps(result.to_dict()))
    assert fields["down"] == [{"station": "T", "begin": 500, "end": None}] and fields["makespan"] == 122


def test_a_begun_load_is_finished_even_if_the_list_leaves_it_out():
    result = confirm(LINE, orders=[Order("A", "a")], keep=B_THEN_A, now=5)
    assert (result.verdict, result.kept, result.makespan) == ("confirmed", 1, 122)
    assert "2 loads" in result.reason and "1 move kept" in result.reason


def test_a_less_late_plan_refutes_a_shorter_one():
    result = confirm(LINE, A_THEN_B, orders=[Order("A", "a"), Order("B", "b", due=8)])
    assert result.verdict == "refuted" and verify(LINE, result.better).max_lateness < result.max_lateness == 7


@pytest.mark.parametrize("soaked", [118, 130])
def test_where_the_planner_gives_up_a_margin_or_a_load_no_plan_exists(soaked):
    result = confirm(LINE, orders=[Order("A", at="T", soaked=soaked)], margin=3)
    assert result.reason == "Confirmed: no valid plan for 1 load exists, with a margin of 3 s."


@pytest.mark.parametrize(
    ("line", "schedule", "options", "message"),
    [
        (load_line("three-tanks"), changed(thesis_schedule(), 454, start=450), {}, "not valid.*4 s too soon"),
        (ONE_PRODUCT, cycle(200), {"margin": 1}, "does not keep a margin of 1 s"),
        (ONE_PRODUCT, cycle(114), {"parts_per_cycle": 2}, "holds 1, not 2"),
        (ONE_PRODUCT, cycle(114), {"in_order": True}, "are for a plan"),
        (ONE_PRODUCT, None, {"down": "T"}, "give its orders"),
        (LINE, A_THEN_B, {"down": "T@50..60"}, "not valid.*out of service"),
        (LINE, A_THEN_B, {"orders": [Order("B", "b"), Order("A", "a")], "in_order": True}, "as listed"),
        (LINE, A_THEN_B, {"keep": B_THEN_A, "now": 5}, "kept moves"),
        (LINE, A_THEN_B, {"keep": B_THEN_A}, "needs the time"),
        (LINE, A_THEN_B, {"parts_per_cycle": 2}, "a plan has no cycle"),
        (LINE, None, {"orders": []}, "no load"),
    ],
)
def test_what_cannot_be_confirmed_is_refused(line, schedule, options, message):
    with pytest.raises(InputError, match=message):
        confirm(line, schedule, **options)


def test_time_running_out_is_undecided():
    result = confirm(ONE_PRODUCT, cycle(114), time_limit="1e-9")
    assert result.verdict == "undecided" and "time ran out" in result.reason


def test_a_better_schedule_that_the_replay_rejects_is_undecided(monkeypatch):
    monkeypatch.setattr(search, "shorter_cycle", lambda *given, **options: search.Answer("found", cycle(113)))
    result = confirm(ONE_PRODUCT, cycle(114))
    assert (result.verdict, result.better) == ("undecided", None) and "fails in the replay" in result.reason


def test_a_better_schedule_must_keep_the_margin_in_the_replay(monkeypatch):
    monkeypatch.setattr(search, "shorter_cycle", lambda *given, **options: search.Answer("found", cycle(114)))
    assert confirm(ONE_PRODUCT, margin=1).verdict == "undecided"


def test_acceleration_on_a_shared_rail_can_be_confirmed():
    line = stored("format-1/line")
    assert confirm(line).verdict == "confirmed"


def test_a_model_that_rejects_the_schedule_confirms_nothing(monkeypatch):
    monkeypatch.setattr(search, "SHARED_RULES", [lambda work: iter([False])])
    result = confirm(ONE_PRODUCT, cycle(115))
    assert result.verdict == "undecided" and "rejects this schedule" in result.reason


def test_the_command_writes_the_better_schedule(folder):
    assert run("line.toml best.json -o better.json", 0).stdout.startswith("Confirmed")
    assert not (folder / "better.json").exists()
    fields = json.loads(run("line.toml slow.json -o better.json --json", 1).stdout)
    better = hoistsim.load_schedule("better.json")
    assert isinstance(better, Schedule) and verify(ONE_PRODUCT, better).valid
    assert (fields["verdict"], fields["cycle_time"], fields["better"]) == ("refuted", 115, better.to_dict())


def test_the_command_takes_hoist_options_and_spares_its_inputs():
    assert "shorter than 120 s" in run("line.toml --lift 5", 0).stdout
    assert "is also an input" in run("line.toml best.json --smt best.json", 2).stderr


@pytest.mark.parametrize(
    ("schedule", "status", "answer"), [("best.json", 0, "unsat"), ("slow.json", 1, "sat")]
)
def test_the_smt_file_gives_the_same_answer(schedule, status, answer, folder):
    run(f"line.toml {schedule} --smt question.smt2", status)
    fresh = z3.Context()
    assert z3.Z3_eval_smtlib2_string(fresh.ref(), (folder / "question.smt2").read_text()).split() == [answer]


def test_without_z3_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "z3.z3", None)
    assert "pip install z3-solver" in run("line.toml best.json", 2).stderr


def test_ctrl_c_in_z3_ends_the_command(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda solver: z3.unknown)
    monkeypatch.setattr(z3.Solver, "reason_unknown", lambda solver: "canceled")
    assert "interrupted" in run("line.toml best.json", 130).stderr


def test_ctrl_c_while_the_question_is_built_ends_the_command(monkeypatch):
    def press(work):
        signal.raise_signal(signal.SIGINT)
        yield True

    monkeypatch.setattr(search, "SHARED_RULES", [press])
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert "interrupted" in run("line.toml best.json", 130).stderr
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, usual)


def test_a_schedule_with_holds_can_be_refuted_but_nothing_is_confirmed_where_holds_are_allowed():
    line = sample("phillips-unger")
    assert confirm(line, load_schedule(SCHEDULE_1976), max_hold=33).verdict == "refuted"
    assert confirm(line, max_hold=33).reason.startswith("Undecided: the second model has no holds.")
