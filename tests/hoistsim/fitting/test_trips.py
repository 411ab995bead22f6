"""Empty travel, which a log shows only together with waiting."""

from dataclasses import replace

import pytest

from hoistsim import Plan, fit, load_line
from hoistsim.model.schedule import Stamps
from tests.hoistsim.fitting.logs import log_of, row_of, says, with_stations, worst_error
from tests.support.samples import line_of, with_hoist

LINE = line_of(
    ["Load", *(f"T{n}" for n in range(1, 12)), "Unload"], loaded_pace=4, empty_pace=3, lift=6, lower=6
)
SHARED = with_hoist(LINE, count=2, gap=1)


def empty_pace(result):
    return float(result.line.hoist.empty_pace)


@pytest.mark.parametrize("pace", [2.3, 3.6])
def test_many_tight_trips_give_the_speed(pace):
    result = fit(LINE, log_of(with_hoist(LINE, empty_pace=pace)))
    assert empty_pace(result) == pytest.approx(pace, abs=0.04)
    assert row_of(result, "empty_pace")["evidence"] == "measured"


def test_waiting_is_not_taken_for_a_slow_hoist():
    result = fit(LINE, log_of(with_hoist(LINE, empty_pace=3.6), waiting=1))
    assert result.line == LINE and row_of(result, "empty_pace")["evidence"] == "bound"
    assert says(result, "the stated travel stays")


def test_trips_with_waiting_still_show_a_quicker_hoist():
    result = fit(LINE, log_of(with_hoist(LINE, empty_pace=1.5), waiting=1))
    assert 1.5 <= empty_pace(result) < 2.3 and says(result, "may be quicker still")


def test_a_pause_before_every_trip_is_not_taken_for_speed():
    result = fit(LINE, log_of(LINE, pause=3))
    assert result.line == LINE and says(result, "take 3 s more than their travel")


def test_one_impossible_trip_is_named_and_changes_nothing():
    moves = list(log_of(LINE).moves)
    at = next(i for i in range(50, 300) if (moves[i - 1].target, moves[i].source) == ("T8", "T2"))
    early = moves[at].start - moves[at - 1].end - 2
    moves[at] = replace(moves[at], start=moves[at].start - early, end=moves[at].end - early)
    result = fit(LINE, Plan(moves))
    assert result.line == LINE and says(result, "too quick: T8 to T2 in 2 s")


def test_a_table_is_scaled_as_a_whole():
    line = load_line("phillips-unger")
    true = with_hoist(line, empty_times=[[time * 6 / 5 for time in row] for row in line.hoist.empty_times])
    fitted = fit(line, log_of(true)).line
    rows = zip(fitted.hoist.empty_times, true.hoist.empty_times, strict=True)
    assert max(abs(a - b) for row in rows for a, b in zip(*row, strict=True)) < 0.5


def test_one_entry_of_a_table_is_too_long():
    true = line_of(
        ["Load", "A", "B", "Unload"], empty_times=[[abs(a - b) * 5 for a in range(4)] for b in range(4)]
    )
    table = [list(row) for row in true.hoist.empty_times]
    table[2][1] += 4
    result = fit(with_hoist(true, empty_times=table), log_of(true, loads=60, waiting=0))
    assert result.line == true and row_of(result, "empty_times[B][A]")["stated"] == 9


def test_a_hoist_that_gets_going_sooner_than_stated():
    line = with_hoist(LINE, acceleration=0.1)
    fitted = fit(line, log_of(with_hoist(line, empty_acceleration=0.3))).line
    assert float(fitted.hoist.empty_acceleration) == pytest.approx(0.3, rel=0.2)


def test_trips_show_a_trolley_that_no_loaded_move_waits_for():
    line = with_stations(with_hoist(LINE, cross_pace=4, empty_pace=0.3), T3={"y": 1}, T4={"y": 1})
    true = with_hoist(line, cross_pace=2)
    result = fit(line, log_of(true))
    assert 2 <= result.line.hoist.cross_pace < 3 and worst_error(result.line, true) == 0


@pytest.mark.parametrize("stamps", [None, Stamps(names_hoists=False)])
def test_without_the_hoists_numbers_there_are_no_trips(stamps):
    moves = log_of(with_hoist(SHARED, empty_pace=2, lift=8)).moves
    result = fit(SHARED, Plan((replace(move, hoist=1) for move in moves), stamps=stamps))
    assert result.line == with_hoist(SHARED, lift=7, lower=7) and says(result, "which hoist")


def test_a_slow_empty_hoist_on_a_shared_rail_is_slow_when_loaded_too():
    true = with_hoist(SHARED, loaded_pace=5.5, empty_pace=5)
    result = fit(SHARED, log_of(true))
    assert empty_pace(result) == pytest.approx(5, abs=0.05) and worst_error(result.line, true) < 0.5


def test_a_quick_loaded_hoist_on_a_shared_rail_is_quick_when_empty_too():
    line = with_stations(SHARED, Load={"position": -4}, T11={"position": 13}, Unload={"position": 19})
    moves = log_of(with_hoist(line, loaded_pace=2, empty_pace=2)).moves
    result = fit(line, Plan(moves, stamps=Stamps(names_hoists=False)))
    assert empty_pace(result) == 2 and says(result, "set to the loaded one")
    assert row_of(result, "empty_pace")["evidence"] == "bound"
