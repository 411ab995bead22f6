"""Plans and controllers' logs from any source."""

from dataclasses import replace

import pytest

from hoistsim import InputError, Move, Order, Plan, load_schedule, save_schedule, verify
from tests.support.samples import sample

LINE = sample("three-tanks")
STOPS = ("Load", "T1", "T2", "T3", "Unload")


def load(name, *starts):
    return [Move(start, "A", *STOPS[n : n + 2], load=name) for n, start in enumerate(starts)]


GOOD = Plan(load("a", 0, 128, 386, 454) + load("b", 274, 402, 660, 728))


def faults(timetable, **shift):
    return [(found.load, found.kind, found.by) for found in verify(LINE, timetable, **shift).violations]


def test_every_soak_is_on_record():
    audit = verify(LINE, GOOD, orders=[Order("A", "a"), Order("A", "b", due=700)])
    assert audit.valid and (audit.makespan, audit.max_lateness) == (736, 36)
    assert audit.record[["load", "station", "soak", "passed"]].values.tolist() == [
        [name, station, soak, True]
        for name in "ab"
        for station, soak in (("T1", 120), ("T2", 250), ("T3", 60))
    ]


def test_each_fault_names_its_load():
    assert faults(Plan(load("a", 0, 128, 386, 450))) == [("a", "soak_too_short", 4)]
    assert faults(GOOD, orders=[Order("A", "a"), Order("A", "b", release=300)]) == [
        ("b", "before_release", 26)
    ]
    assert faults(GOOD, down="T3@700..710") == [("b", "station_down", 10)]
    assert next(fault[:2] for fault in faults(GOOD, hoist_at={1: "T1"})) == ("a", "hoist_late")
    assert [fault[0] for fault in faults(GOOD, orders=[Order("A", name) for name in "abc"])] == ["c"]
    assert not verify(LINE, Plan(GOOD.moves[:-1])).valid


def test_a_log_with_clock_times_and_measured_ends_crosses_midnight(tmp_path):
    (tmp_path / "log.csv").write_text(
        "start,end,load,part,from,to\n23:55:00,23:55:09,a,A,Load,T1\n23:57:10,23:57:18,a,A,T1,T2\n"
        "00:01:28,00:01:40,a,A,T2,T3\n00:02:38,00:02:46,a,A,T3,Unload\n"
    )
    audit = verify(LINE, load_schedule(tmp_path / "log.csv"))
    assert audit.record.soak.tolist() == [121, 250, 58] and audit.record.passed.tolist() == [
        True,
        True,
        False,
    ]
    assert audit.makespan == 466 and not audit.loads[0].passed


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_a_plan_with_a_load_in_the_line_reads_back_valid(ending, tmp_path):
    moves = [replace(move, start=move.start - 300) for move in load("a", 0, 128, 386, 454)[2:]]
    running = Plan(moves, [Order("A", "a", at="T2", soaked=164)])
    save_schedule(running, tmp_path / f"plan.{ending}", LINE)
    assert verify(LINE, load_schedule(tmp_path / f"plan.{ending}")).record.soak.tolist() == [250, 60]
    assert not verify(LINE, Plan(moves)).valid


def test_a_move_without_a_start_is_not_dropped(tmp_path):
    (tmp_path / "log.csv").write_text("start,load,part,from,to\n0,a,A,Load,T1\nn/a,a,A,T1,T2\n")
    with pytest.raises(InputError, match="cell A3"):
        load_schedule(tmp_path / "log.csv")
