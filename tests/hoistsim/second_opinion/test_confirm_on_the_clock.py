"""`confirm` with priorities, own windows, staffed hours and times on the clock."""

import json
from dataclasses import replace

import pytest

import hoistsim
from hoistsim import InputError, Order, Plan, confirm, load_schedule, plan, verify
from hoistsim.model.schedule import plan_with
from tests.hoistsim.second_opinion.test_confirm import A_THEN_B, B_THEN_A, LINE, ONE_PRODUCT, cycle, run
from tests.support.samples import line_of

CLOCK = {"start": "2026-03-02 06:00", "timezone": "Europe/Berlin"}
URGENT_B = [Order("A", "a"), Order("B", "b", priority=1)]


def delayed(given, seconds, since=0):
    """With the moves from `since` on so much later."""
    return Plan([replace(m, start=m.start + seconds) if m.start >= since else m for m in given.moves])


def test_the_claim_names_priorities_own_windows_and_staffed_hours():
    orders = [Order("A", soaks={"T": (50, 60)}), Order("B", priority=1)]
    result = confirm(LINE, orders=orders, staffed=["06:01..10:00", "11:00..14:00"], **CLOCK)
    assert result.reason == (
        "Confirmed: no plan for 2 loads is done before 132 s, with the priorities kept; "
        "the orders' own soak windows; staffed hours 06:01..10:00 and 11:00..14:00, "
        "and time 0 at 2026-03-02 06:00:00."
    )
    fields = json.loads(json.dumps(result.to_dict()))
    assert (fields["start"], fields["timezone"]) == ("2026-03-02 06:00:00", "Europe/Berlin")
    assert fields["staffed"] == ["06:01..10:00", "11:00..14:00"]


def test_a_plan_brings_its_clock_and_its_staffed_hours():
    made = plan(LINE, [Order("A")], staffed="06:01..14:00", **CLOCK)
    assert confirm(LINE, made).verdict == "confirmed"
    assert confirm(LINE, made, staffed="06:00..14:00").verdict == "refuted"


def test_a_kept_plan_brings_them_too_and_now_and_down_may_be_on_the_clock():
    made = plan(LINE, [Order("B", "b")], staffed="06:01..14:00", **CLOCK)
    result = confirm(LINE, orders=[Order("A", "a")], keep=made, now="06:02", down="T@06:00..06:03")
    assert (result.verdict, result.now, result.makespan) == ("confirmed", 120, 176 + 112)
    assert result.staffed == ("06:01..14:00",)


def test_a_now_before_the_start_is_time_0():
    assert confirm(LINE, A_THEN_B, now="2026-03-01 12:00", **CLOCK).verdict == "confirmed"


def test_a_better_plan_brings_what_its_replay_needs():
    """Its kept move is before the urgent load's, and outside the staffed hours."""
    options = {"orders": URGENT_B, "keep": A_THEN_B, "now": 5, "staffed": "06:00:05..14:00", **CLOCK}
    assert confirm(LINE, A_THEN_B, **options).verdict == "confirmed"
    better = confirm(LINE, delayed(A_THEN_B, 2, since=5), **options).better
    assert (better.kept_until, better.staffed) == (5, ("06:00:05..14:00",))
    assert (better.clock, better.timezone) == ("2026-03-02 06:00:00", "Europe/Berlin")
    assert verify(LINE, better, tolerance=0, resolution=0).valid


def test_a_better_plan_need_keep_no_margin_between_priorities():
    line = line_of(
        ["A", "B"], ["C", "D"], positions={"A": 0, "B": 1, "C": 8, "D": 9}, count=2, gap=1, lower=2
    )
    made = plan(line, URGENT_B, margin=3)
    assert confirm(line, delayed(made, 1), orders=URGENT_B, margin=3).verdict == "refuted"


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        (A_THEN_B, {"orders": URGENT_B}, "not valid"),
        (A_THEN_B, {"orders": [Order("A", "a", soaks={"T": (50, 60)}), Order("B", "b")]}, "not valid"),
        (A_THEN_B, {"staffed": "06:01..14:00", **CLOCK}, "not valid"),
        (plan_with(A_THEN_B, kept_until=5), {"orders": URGENT_B}, "does not keep the priorities"),
        (
            plan_with(A_THEN_B, kept_until=5),
            {"staffed": "06:00:05..14:00", **CLOCK},
            "does not keep the staffed hours",
        ),
        (
            delayed(delayed(B_THEN_A, 1, since=5), 1, since=100),
            {"staffed": "06:00..06:02:04", "margin": 1, **CLOCK},
            "does not keep a margin of 1 s",
        ),
        (A_THEN_B, {"staffed": "06:00..14:00"}, "staffed needs start"),
        (plan_with(A_THEN_B, clock="2026-03-02 07:00"), CLOCK, "count from 2026-03-02 07:00"),
    ],
)
def test_what_cannot_be_confirmed_is_refused(given, options, message):
    with pytest.raises(InputError, match=message):
        confirm(LINE, given, **options)


def test_staffed_hours_are_not_for_a_cycle():
    with pytest.raises(InputError, match=r"staffed hours.* are for a plan"):
        confirm(ONE_PRODUCT, cycle(114), staffed="06:00..14:00", **CLOCK)


def test_the_command_takes_the_clock_from_its_options_or_from_a_kept_plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hoistsim.save_line(LINE, "line.toml")
    hoistsim.save_schedule(delayed(A_THEN_B, 70), "slow.json")
    hours = "--start 2026-03-02T06:00 --timezone Europe/Berlin --staffed 06:01..14:00"
    assert run(f"line.toml slow.json {hours} -o better.json", 1).stdout.startswith("Refuted")
    assert load_schedule("better.json").staffed == ("06:01..14:00",)
    (tmp_path / "more.csv").write_text("load,part,release\nc,B,600\n")
    assert "done before 608 s" in run("line.toml --orders more.csv --keep better.json --now 06:05", 0).stdout
