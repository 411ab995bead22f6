"""How a log is judged. Reading one is tested with the files."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from math import floor

import pytest

from hoistsim import InputError, Move, Order, Plan, plan, verify
from hoistsim.model.schedule import UNNAMED, Stamps
from tests.support.samples import sample, stored

LINE = sample("three-tanks")
STOPS = ("Load", "T1", "T2", "T3", "Unload")


def passage(load, *starts, first=0, length=8, part="A"):
    return [
        Move(start, part, STOPS[step], STOPS[step + 1], load=load, end=length and start + length)
        for step, start in enumerate(starts, first)
    ]


def log(*moves, **stamps):
    return Plan([move for own in moves for move in own], stamps=Stamps(**stamps))


def kinds(replay):
    return [found.kind for found in replay.violations]


@pytest.mark.parametrize("stamps", [Stamps(), None])
def test_the_record_has_the_logs_own_times_also_where_the_hoist_seems_late(stamps):
    moves = passage("One", 0, 130, 400, 466, length=None) + passage("Two", 452, 585, 850, 920, length=None)
    replay = verify(LINE, Plan(moves, stamps=stamps))
    assert replay.record["soak"].tolist() == [122, 262, 58, 125, 257, 62]
    assert [load.passed for load in replay.loads] == [False, True]
    assert kinds(replay) == (["soak_too_short"] if stamps else ["hoist_late", "soak_too_short"])


@cache
def a_day(speed):
    line = stored("plants/plant-113")
    true = line.at_speed(speed)
    result = plan(true, [Order(part.name, count=10) for part in line.parts], time_limit=0, workers=1)
    return line, verify(true, result).moves


def stamped(moves, with_ends=True):
    return [
        Move(
            floor(row["start"] + 0.4),
            *(row[key] for key in ("part", "from", "to", "hoist")),
            load=row["load"],
            end=floor(row["set_down"] + 0.4) if with_ends else None,
        )
        for row in moves.to_dict("records")
    ]


@pytest.mark.parametrize("speed", [1, Fraction(103, 100)])
@pytest.mark.parametrize("with_ends", [True, False])
@pytest.mark.parametrize("names_hoists", [True, False])
def test_a_good_day_on_a_plant_is_valid(speed, with_ends, names_hoists):
    line, moves = a_day(speed)
    rows = [move if names_hoists else replace(move, hoist=1) for move in stamped(moves, with_ends)]
    replay = verify(line, log(rows, names_hoists=names_hoists))
    assert replay.valid and replay.resolution == 1 and "stamps of 1 s" in replay.notes[0]
    assert all(load.complete and load.passed is not False for load in replay.loads)
    assert all(load.passed for load in replay.loads) or not with_ends
    if speed > 1 and names_hoists:
        assert replay.discrepancies and "quicker than its file" in " ".join(replay.notes)


def test_any_stretch_of_that_day_is_valid():
    line, moves = a_day(1)
    rows = stamped(moves)
    for first, last in ((40, 200), (111, 130), (250, len(rows))):
        replay = verify(line, log(rows[first:last]))
        assert replay.valid and all(load.passed for load in replay.loads)
        assert not all(load.complete for load in replay.loads)
        assert len(replay.record) == last - first - len(replay.loads)


def test_a_load_that_is_cut_off_is_judged_on_the_soaks_that_the_log_holds():
    replay = verify(LINE, log(passage("Old", 10, 60, first=2), passage("New", 100)))
    assert kinds(replay) == ["soak_too_short"] and replay.record["soak"].tolist() == [42]
    assert [(load.passed, load.complete) for load in replay.loads] == [(False, False), (True, False)]


def test_rows_that_are_missing_in_the_middle_are_no_cut():
    whole = passage("First", 0, 130, 400, 470), passage("Last", 2000, 2130, 2400, 2470)
    replay = verify(LINE, log(*whole, passage("Lost", 600), passage("Found", 1400, first=3)))
    assert kinds(replay) == ["wrong_route"] * 2
    assert {load.load for load in replay.loads if load.passed} == {"First", "Last"}


def test_a_plan_has_no_loads_cut_off():
    assert kinds(verify(LINE, Plan(passage("New", 0, length=None)))) == ["wrong_route"]
    assert kinds(verify(LINE, log(passage("New", 0)), resolution=0)) == ["wrong_route"]


def test_a_plan_with_its_ends_written_out_gets_no_leniency():
    moves = passage("One", 0, 128, 386, 454) + passage("Two", 405, 533, 791, 859)
    assert kinds(verify(LINE, Plan(moves))) == ["hoist_late"]
    assert verify(LINE, Plan(moves), resolution=1).valid


def test_a_hoist_far_quicker_than_any_file_could_be_wrong_is_a_violation_that_fails_no_load():
    replay = verify(LINE, log(passage("One", 0, 128, 386, 454), passage("Two", 395, 533, 791, 859)))
    assert kinds(replay) == ["hoist_late"] and all(load.passed for load in replay.loads)


def test_a_flight_bar_may_come_round_again():
    moves = passage("Bar", 0, 128, 386, 454, length=None) + passage("Bar", 600, 728, 986, 1054, length=None)
    replay = verify(LINE, Plan(moves))
    assert replay.valid and [load.load for load in replay.loads] == ["Bar", "Bar (2)"]


def test_stamps_in_minutes_cannot_tell():
    moves = passage("One", 0, 180, 420, 660) + passage("Two", 720)
    replay = verify(LINE, log([replace(move, end=move.start) for move in moves]))
    assert replay.resolution == 60 and "too coarse to tell whether 2 soaks" in " ".join(replay.notes)
    assert [soak["passed"] for soak in replay.to_dict()["loads"][0]["soaks"]] == [None, None, False]


def test_a_soak_at_its_limit_passes_and_is_marked():
    replay = verify(LINE, log(passage("One", 0, 128, 400, 467)))
    assert replay.record["passed"].tolist() == [True, True, False]
    assert replay.record["doubtful"].tolist() == [True, False, False]


def stays(load, *times, part="A"):
    """As the reader gives them: in and out of T1, T2 and T3, again and again."""
    tanks = [STOPS[1 + number % 3] for number in range(len(times) // 2)]
    edges = [times[0], *times, None]
    stops = zip([UNNAMED, *tanks], [*tanks, UNNAMED], edges[::2], edges[1::2], strict=True)
    return [Move(start, part, source, target, load=load, end=end) for source, target, start, end in stops]


def test_rows_of_stays_get_their_first_and_last_moves_from_the_line():
    times = (0, 130, 138, 398, 406, 476, 900, 1030, 1038, 1298, 1306, 1376)
    replay = verify(LINE, log(stays("Bar", *times), names_hoists=False))
    assert replay.valid and replay.record["soak"].tolist() == [130, 260, 70] * 2
    assert [(load.load, load.complete) for load in replay.loads] == [("Bar", True), ("Bar (2)", True)]


def test_a_log_without_products_takes_them_from_the_orders():
    unnamed = log(passage("One", 0, 130, 400, 470, part=UNNAMED))
    assert verify(LINE, unnamed, orders=[Order("A", "One")]).valid
    with pytest.raises(InputError, match="whether One is A, B"):
        verify(LINE, unnamed)


def test_the_record_is_on_the_clock():
    night = Plan(passage("One", 0, 130, 400, 470), clock="2026-03-29 01:55:00", timezone="Europe/Berlin")
    assert verify(LINE, night).record["end_time"].tolist()[:2] == [
        "2026-03-29 01:57:10",
        "2026-03-29 03:01:40",
    ]


def test_a_log_may_name_an_order_of_several_loads():
    both = log(passage("4713", 0, 130, 400, 470), passage("4713", 290, 440, 850, 920))
    replay = verify(LINE, both, orders=[Order("A", "4713", 2, soaks={"T2": (400, 440)})])
    assert {load.load: load.passed for load in replay.loads} == {"4713-1": False, "4713-2": True}


def test_a_rack_that_hung_in_the_air_is_remarked_on():
    moves = passage("One", 0, 130, 400, 1070)
    moves[2] = replace(moves[2], end=1008)
    assert "One was 608 s on its way from T2 to T3" in " ".join(verify(LINE, log(moves)).notes)
