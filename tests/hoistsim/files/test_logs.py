"""The shapes and the columns of controllers' logs."""

import json
from fractions import Fraction

import pytest

from hoistsim import InputError, Schedule, load_line, load_schedule, verify
from hoistsim.model.schedule import Stamps
from tests.support.log_habits import read
from tests.support.samples import DATA

EXPECTED = json.loads((DATA / "logs" / "expected.json").read_text())
TWO_MOVES = [(0, 8, "Load", "T1"), (138, 146, "T1", "T2")]
EVENTS = """Time,Event,Station,Load
06:00:00,{0},Load,W1
06:00:08,{1},T1,W1
06:02:18,{0},T1,W1
06:02:26,{1},T2,W1
"""
STAYS = "Load,Recipe,Tank,In,Out\n"


def moves(text, **options):
    return [(move.start, move.end, move.source, move.target) for move in read(text, **options).moves]


def notes(text, **options):
    found = []
    read(text, on_note=found.append, **options)
    return "\n".join(found)


@pytest.mark.parametrize("name", EXPECTED)
def test_a_shops_log_gives_its_soaks(name):
    audit = verify(load_line("three-tanks"), load_schedule(DATA / "logs" / name, timezone="Europe/Berlin"))
    soaks = [soak for load in EXPECTED[name]["soaks"] for soak in load]
    assert audit.record.soak.tolist() == pytest.approx(soaks)
    assert audit.valid == EXPECTED[name]["valid"]


@pytest.mark.parametrize(
    "words", [("Pick up", "Put down"), ("OUT", "IN"), ("Heben", "Senken"), ("End", "Start"), ("17", "4")]
)
def test_events_are_known_by_their_words_or_by_their_stations(words):
    assert moves(EVENTS.format(*words)) == TWO_MOVES


def test_other_events_are_skipped_with_one_note():
    others = "06:02:30,Pick failed,T2,W1\n06:02:31,Hoist down,T2,W1\n06:02:32,Alarm,,\n"
    log = EVENTS.format("Pick", "Put") + others
    assert moves(log) == TWO_MOVES
    assert "rows 6, 7, 8 hold no pick-up or put-down ('Pick failed', 'Hoist down', 'Alarm')" in notes(log)


def test_a_move_runs_from_the_start_of_its_lift_to_the_end_of_its_lowering():
    log = "Time,Event,Station,Load\n0,Lift start,T1,a\n3,Lift end,T1,a\n6,Lower start,T2,a\n9,Lower end,T2,a"
    assert moves(log) == [(0, 9, "T1", "T2")]


def test_events_may_name_both_stations():
    assert moves("Time,Event,From,To,Load\n0,Pick,T1,T2,a\n8,Put,T1,T2,a") == [(0, 8, "T1", "T2")]


def test_events_that_the_log_cuts_off_lack_a_station():
    plan = read("Time,Event,Station,Load\n06:00:08,Put,T1,W1\n06:02:18,Pick,T1,W1\n")
    assert [(move.start, move.end, move.part, move.source, move.target) for move in plan.moves] == [
        (0, 0, "?", "?", "T1"),
        (130, None, "?", "T1", "?"),
    ]
    assert plan.stamps == Stamps(None, names_hoists=False)


def test_events_in_one_minute_keep_their_order_when_the_newest_is_first():
    header, *rows = EVENTS.format("Pick", "Put").splitlines()
    log = "\n".join([header, *(row[:5] + row[8:] for row in reversed(rows))])
    assert moves(log) == [(0, 0, "Load", "T1"), (120, 120, "T1", "T2")]
    assert read(log).stamps.resolution == 60


def test_a_row_that_two_exports_share_counts_once():
    assert moves(EVENTS.format("Pick", "Put") + "06:02:26,Put,T2,W1\n") == TWO_MOVES


def test_a_loads_name_may_change_its_case():
    assert moves(EVENTS.format("Pick", "Put").replace("T1,W1", "T1,w1", 1)) == TWO_MOVES


def test_stays_may_be_open_at_either_end():
    log = STAYS + "W1,A,Load,,06:00:00\nW1,A,T1,06:00:08,06:02:18\nW1,A,T2,06:02:26,running\n"
    assert moves(log) == TWO_MOVES


def test_a_bar_that_comes_round_does_not_move_from_unloading_to_loading():
    log = STAYS + "B,A,T3,0,60\nB,A,Unload,68,\nB,A,Load,,600\nB,A,T1,608,700\n"
    assert [move[2:] for move in moves(log)] == [("?", "T3"), ("T3", "Unload"), ("Load", "T1"), ("T1", "?")]


def test_a_bar_with_another_product_is_another_load():
    plan = read(STAYS + "Bar,A,T3,0,60\nBar,B,T1,600,\n")
    assert [(move.part, move.target) for move in plan.moves] == [("A", "T3"), ("A", "?"), ("B", "T1")]


@pytest.mark.parametrize(
    "log",
    [
        "Charge;Bad;Von;Bis\nW1;T1;06:00:00;06:02:00\nW1;T2;06:02:08;06:05:08",
        "Rack,Station,Start,Dwell (min)\nW1,T1,06:00:00,2\nW1,T2,06:02:08,3",
        "Rack,Station,Exit time,Soak time\nW1,T1,06:02:00,T#2m\nW1,T2,06:05:08,T#3m",
        "Lot,Tank,Date in,Time in,Date out,Time out\n"
        "W1,T1,2026-03-02,23:59:00,2026-03-03,00:01:00\nW1,T2,2026-03-03,00:01:08,2026-03-03,00:04:08",
    ],
)
def test_stays_in_other_columns(log):
    assert moves(log) == [(0, 0, "?", "T1"), (120, 128, "T1", "T2"), (308, None, "T2", "?")]


def test_a_batch_on_two_bars_is_two_loads():
    plan = read("Start,Batch,Flight bar,From,To\n06:00:00,B7,1,Load,T1\n06:05:00,B7,2,Load,T1")
    assert [move.load for move in plan.moves] == ["B7 1", "B7 2"]


def test_messages_and_empty_trips_among_moves_are_skipped():
    log = (
        "Start,End,Type,Load,Part,From,To\n06:00:00,06:00:08,Move,W1,A,Load,T1\n"
        "06:01:00,,Alarm,W1,A,,\n06:02:00,06:02:04,Move,0,0,T2,T1\n06:02:18,06:02:26,Move,W1,A,T1,T2\n"
    )
    assert moves(log) == TWO_MOVES and "rows 3, 4 hold no move of a load" in notes(log)


def test_milliseconds_may_have_a_column():
    log = "Date,Time,Millitm,Load,From,To\n2026-03-02,06:00:00,250,a,Load,T1\n,06:02:18,750,a,T1,T2"
    assert moves(log)[1][0] == Fraction("138.5")


@pytest.mark.parametrize(
    ("names", "numbers"),
    [
        (("H2", "H1"), [2, 1]),
        (("Kran 1", "Kran 3"), [1, 3]),
        (("Hoist B", "Hoist A"), [2, 1]),
        (("I", "II"), [1, 2]),
        (("Left", "Right"), None),
        (("0", "1"), None),
        (("A1", "B1"), None),
        (("101", "102"), None),
    ],
)
def test_hoists_are_numbered_by_their_names_or_left_unknown(names, numbers):
    plan = read("Start,Load,From,To,Hoist\n06:00:00,a,Load,T1,{}\n06:02:18,a,T1,T2,{}".format(*names))
    assert plan.stamps.names_hoists == bool(numbers)
    assert [move.hoist for move in plan.moves] == (numbers or [1, 1])


@pytest.mark.parametrize(("cycles", "is_a_schedule"), [((1, 1), False), ((7, 8), False), ((300, 300), True)])
def test_a_cycle_column_may_only_count(cycles, is_a_schedule):
    table = "Cycle,Start,Load,Part,From,To\n{},0,a,A,Load,T1\n{},138,a,A,T1,T2".format(*cycles)
    assert isinstance(read(table), Schedule) == is_a_schedule


def test_a_controllers_own_step_numbers_are_not_used():
    log = "Start,Load,From,To,Step\n06:00:00,a,Load,T1,{}\n06:02:18,a,T1,T2,{}"
    assert [move.step for move in read(log.format(0, 1)).moves] == [0, 1]
    assert [move.step for move in read(log.format(10, 20)).moves] == [None, None]
    assert "not used: 'Step'" in notes(log.format(10, 20))


def test_the_user_can_say_what_each_column_is():
    log = "Mikor,Mi,Hol,Adag\n" + EVENTS.format("fel", "le").partition("\n")[2]
    assert moves(log, columns={"time": "A", "event": "Mi", "station": "C", "load": "Adag"}) == TWO_MOVES


def test_a_time_that_may_be_the_end_is_not_dropped():
    log = "Start,Klart,Load,From,To\n06:00:00,06:00:08,a,Load,T1\n06:02:18,06:02:26,a,T1,T2"
    with pytest.raises(InputError, match=r"cell B1.*looks like a time.*'end': 'B'"):
        read(log)
    assert moves(log, columns={"end": "B"}) == TWO_MOVES
    assert [move[1] for move in moves(log, columns={"ignore": "B"})] == [None, None]


@pytest.mark.parametrize(
    ("log", "message"),
    [
        (EVENTS.format("Pick", "Put").replace("06:00:08,Put,T1,W1\n", ""), "B3.*just before in row 2"),
        (EVENTS.format("Move", "Move"), "not clear which events are pick-ups"),
        (STAYS + "W1,A,T1,0,130\nW1,A,T2,100,300", "D3.*still in T1"),
        (STAYS + "W1,A,T1,0,\nW1,A,T2,138,300\nW2,A,T1,300,430", "E2.*no end.*goes on in row 3"),
        (STAYS + "W1,A,T1,06:02:18,06:00:08", "E2.*before the start at 06:02:18"),
        (STAYS + "W1,,T1,0,130", "B2.*part is empty"),
        ("Load,From,Tank,To,In,Out\nW1,Load,T1,T2,8,138", "could be a move or a stay"),
        (STAYS + "W1,A,T1,0,\nW1,A,T2,138,", "E2.*no end"),
        ("Time,Event,Load\n06:00:00,Pick,W1", "no 'station' column"),
        ("Load,Tank,In\nW1,T1,06:00:00", "no 'out' column"),
        ("Load,Tank,In,Dwell\nW1,T1,06:00:00,2\nW1,T2,06:02:08,4", "do not fit the other times"),
        ("Start,Duration,Load,From,To\n06:00:00,8000,a,Load,T1\n06:02:18,8000,a,T1,T2", "do not fit"),
        ("Start,From,To,Part\n06:00:00,Load,T1,A", "no 'load' column"),
        ("Time,Timestamp,Load,From,To\n06:00:00,06:00:01,a,Load,T1", "could both be the start"),
    ],
)
def test_what_cannot_be_told_is_refused(log, message):
    with pytest.raises(InputError, match=message):
        read(log)
