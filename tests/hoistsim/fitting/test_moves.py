"""The times of loaded moves, from logs of lines whose truth is known."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

import hoistsim
from hoistsim import InputError, Move, Order, Plan, Rail, fit, load_line
from hoistsim.model.travel import Travel
from tests.hoistsim.fitting.logs import (
    log_of,
    move_times,
    row_of,
    says,
    stamp,
    stamped,
    with_stations,
    with_step,
    with_stoppages,
    worst_error,
)
from tests.support.samples import line_of, stored, thesis_schedule, with_hoist

HANDLING = {"lift": 6, "drip": 3, "lower": 6}
EVEN = line_of(["Load", *(f"T{n}" for n in range(1, 12)), "Unload"], **HANDLING)
PLACES = {"Load": 0, "Clean": 2, "Rinse": 3, "Etch": 7, "Plate": 9, "Dry": 15, "Unload": 20}
UNEVEN = line_of(list(PLACES), positions=PLACES, **HANDLING)


def changed(result):
    return {row["key"] for row in result.rows if row["fitted"] != row["stated"]}


@pytest.mark.parametrize("name", ["three-tanks", "u-line", "phillips-unger", "pcb-panel-a", "three-hoists"])
def test_a_line_that_is_right_stays_as_it_is(name):
    line = load_line(name)
    assert fit(line, log_of(line)).line == line


@pytest.mark.parametrize("seed", range(3))
def test_a_plant_with_wrong_values_odd_stations_and_stoppages(seed):
    line = stored("plants/plant-109")
    true = with_hoist(line, loaded_pace=2.3, empty_pace=1.3, lift=7.2, lower=5.4)
    true = with_stations(true, S9={"lift": 10.5}, S20={"lift": 9, "lower": 8}, S5b={"lower": 7})
    log, stopped = with_stoppages(log_of(true, seed=seed), 0.04, seed)
    result = fit(line, log)
    assert worst_error(result.line, true) < 0.5
    assert {(row["load"], row["from"]) for row in result.outliers} == {(m.load, m.source) for m in stopped}
    assert float(result.line.hoist.loaded_pace) == pytest.approx(2.3, abs=0.07)
    assert float(result.line.hoist.empty_pace) == pytest.approx(1.3, abs=0.02)
    odd = {"stations[S9].lift", "stations[S20].lift", "stations[S20].lower", "stations[S5b].lower"}
    assert {key for key in changed(result) if key.startswith("stations")} == odd
    assert says(result, "cannot tell stations[S9].lift from stations[S10].lower")


def test_every_station_may_differ():
    random = Random(1)
    own = {station.name: {"lift": round(random.uniform(4, 9), 1)} for station in EVEN.stations}
    true = with_stations(EVEN, **own)
    assert worst_error(fit(EVEN, log_of(true)).line, true) < 0.5


def test_the_fit_of_a_planned_day_loads_solves_and_replays(tmp_path):
    line = load_line("u-line")
    true = with_stations(with_hoist(line, loaded_speed=0.43, empty_speed=1.17, lift=9.3), Pickle={"drip": 7})
    log = stamped(true, hoistsim.plan(true, [Order("Bracket", count=30)], time_limit=2, workers=1))
    hoistsim.save_line(fit(line, log).line, tmp_path / "fitted.toml")
    fitted = load_line(tmp_path / "fitted.toml")
    assert worst_error(fitted, true) < 0.5
    assert hoistsim.verify(fitted, log).valid
    assert hoistsim.verify(fitted, hoistsim.solve(fitted, workers=1).schedule).valid


def test_handling_changes_in_proportion_where_all_moves_are_equally_long():
    result = fit(EVEN, log_of(with_hoist(EVEN, loaded_pace=5)))
    assert result.line == with_hoist(EVEN, lift=7.2, drip=3.6, lower=7.2)
    assert row_of(result, "loaded_pace")["evidence"] == row_of(result, "lift")["evidence"] == "in a sum"
    assert says(result, "cannot tell loaded_pace from handling") and says(result, "only the sum of lift")


def test_a_line_without_handling_keeps_it_in_its_pace():
    line = load_line("three-tanks")
    assert fit(line, log_of(with_hoist(line, loaded_pace=9))).line == with_hoist(line, loaded_pace=9)


def test_the_speed_takes_what_handling_cannot():
    line = with_hoist(EVEN, loaded_pace=20, lift=1, drip=0, lower=1)
    true = with_hoist(line, loaded_pace=12)
    assert fit(line, log_of(true)).line == true


def test_handling_may_turn_out_to_be_nothing():
    true = with_hoist(UNEVEN, loaded_pace=2.37, lift=0, drip=0, lower=0)
    result = fit(UNEVEN, log_of(true))
    assert worst_error(result.line, true) < 0.25 and not any("stations" in key for key in changed(result))


def test_a_speed_in_the_wrong_unit():
    line = with_hoist(UNEVEN, loaded_pace=None, loaded_speed=30)
    row = row_of(fit(line, log_of(UNEVEN)), "loaded_speed")
    assert row == {"key": "loaded_speed", "stated": 30, "fitted": 0.5, "samples": 180, "evidence": "measured"}


def test_a_speed_that_rests_on_one_move_is_said_to():
    places = {"Load": 0, "A": 1, "B": 2, "C": 3, "Unload": 9}
    line = line_of(list(places), positions=places, **HANDLING)
    result = fit(line, log_of(with_hoist(line, loaded_pace=2.5)))
    assert changed(result) == {"loaded_pace"} and says(
        result, "cannot tell loaded_pace from stations[C].lift"
    )


def test_a_stations_own_value_changes_before_it_gets_another():
    line = with_stations(UNEVEN, Etch={"drip": 8})
    true = with_stations(UNEVEN, Etch={"drip": 12})
    assert fit(line, log_of(true)).line == true


def test_one_product_drips_longer():
    line = line_of(list(PLACES), list(PLACES), positions=PLACES, **HANDLING)
    true = with_step(line, 1, 3, drip=11)
    result = fit(line, log_of(true))
    assert result.line == true and row_of(result, "parts[B].route[3].drip")["stated"] == 3


def test_two_visits_to_one_tank_are_told_apart_in_a_log_that_is_cut_off():
    line = line_of(["Load", "Etch", "Rinse", "Plate", "Etch", "Rinse", "Unload"], **HANDLING)
    true = with_step(line, 0, 4, drip=9)
    moves = log_of(true).moves
    assert fit(line, Plan(moves[25:-25])).line == true


def test_a_move_that_no_handling_makes_quick_enough_becomes_a_measured_one():
    line = with_hoist(UNEVEN, lift=0, drip=0, lower=0)
    true = with_step(line, 0, 2, move=5)
    assert fit(line, log_of(true)).line == true


def test_measured_moves():
    line = load_line("phillips-unger")
    true = with_step(with_step(line, 0, 3, move=25.4), 0, 9, move=44.1)
    result = fit(line, with_stoppages(log_of(true), 0.05)[0])
    assert changed(result) == {"parts[Board].route[3].move", "parts[Board].route[9].move"}
    assert worst_error(result.line, true) < 0.25


def test_one_measured_move_cannot_serve_a_bank_whose_tanks_differ():
    true = line_of(["Load", (["A", "B"],), "Unload"], **HANDLING)
    assert says(fit(with_step(true, 0, 0, move=18), log_of(true)), "no values of the line give the time of")


def test_acceleration():
    places = {"Load": 0, "A": 0.3, "B": 1, "C": 2.5, "D": 8, "E": 8.5, "F": 20, "Unload": 24}
    line = line_of(list(places), positions=places, acceleration=0.2, **HANDLING)
    true = with_hoist(line, acceleration=0.05, loaded_pace=1.6)
    result = fit(line, log_of(true, step=Fraction(1, 100)))
    assert worst_error(result.line, true) < 0.02
    assert float(result.line.hoist.acceleration) == pytest.approx(0.05, rel=0.03)


def test_a_trolley_that_is_far_slower_than_stated():
    line = with_hoist(UNEVEN, cross_pace=0.5)
    line = with_stations(line, Clean={"y": 3}, Etch={"y": 5}, Plate={"y": 2}, Dry={"y": 2})
    true = with_hoist(line, cross_pace=2.2)
    result = fit(line, log_of(true))
    assert changed(result) == {"cross_pace"} and worst_error(result.line, true) < 0.25


def test_rails_that_differ():
    line = stored("layouts/u-line-16")
    first, second = line.rails
    true = replace(line, rails=[first, Rail(second.name, second.hoist, lift=line.hoist.lift + 3)])
    result = fit(line, log_of(true))
    assert worst_error(result.line, true) < 0.1 and result.line.tracks[0].hoist == line.tracks[0].hoist


def test_speeds_with_many_digits_leave_the_clock_coarse_enough_to_search():
    line = load_line("u-line")
    speeds = [("Front", 2, 0.4373, 1.1719), ("Back", 1, 0.5647, 0.8923)]
    true = replace(
        line, rails=[Rail(name, count=n, loaded_speed=a, empty_speed=b) for name, n, a, b in speeds]
    )
    fitted = fit(line, log_of(true, step=Fraction(1, 100))).line
    assert worst_error(fitted, true) < 0.05 and Travel(fitted).per_second <= 10**8


def in_rhythm(line, period):
    """Each load's moves follow each other at once, and a load starts every period."""
    times, moves = move_times(line), []
    for load in range(30):
        now = load * period
        for number, (step, following) in enumerate(pairwise(line.parts[0].route)):
            names = step.at[0], following.at[0]
            start, now = now, now + times["A", number, *names]
            moves.append(Move(stamp(start), "A", *names, load=str(load), end=stamp(now)))
    return Plan(moves)


def test_stamps_in_step_with_the_cycle_are_not_taken_for_odd_stations():
    true = with_hoist(EVEN, lift=6.3)
    result = fit(EVEN, in_rhythm(true, 400))
    assert worst_error(result.line, true) < 0.1 and says(result, "rounded the same way each time")


def test_one_whole_second_at_one_station_is_found():
    true = with_stations(EVEN, T4={"lift": 7})
    assert fit(EVEN, in_rhythm(true, 400)).line == fit(EVEN, log_of(true)).line == true


def test_the_margin_covers_the_spread_but_not_the_stoppages():
    true = with_hoist(UNEVEN, lift=8)
    log = log_of(true, noise=0.7)
    late = replace(log.moves[-1], end=log.moves[-1].end + 90)
    result = fit(UNEVEN, Plan([*log.moves[:-1], late]))
    times = {key[2]: seconds for key, seconds in move_times(result.line).items()}
    furthest = max(abs(move.end - move.start - times[move.source]) for move in log.moves[:-1])
    assert furthest <= result.margin < furthest + Fraction(1, 10) < 3.5
    assert worst_error(result.line, true) < 0.5 and len(result.outliers) == 1


def test_manual_moves_are_named_and_left_out():
    moves = list(log_of(UNEVEN).moves)
    moves[40] = quick = replace(moves[40], end=moves[40].start + 5)
    back = Move(9000, "A", "Plate", "Clean", load="Rework", end=9100)
    result = fit(UNEVEN, Plan([*moves, back], clock="06:00"))
    assert result.line == UNEVEN
    assert {(row["kind"], row["load"]) for row in result.outliers} == {
        ("quick", quick.load),
        ("off_route", "Rework"),
    }
    assert says(result, "taken as manual: Rework from Plate to Clean at 08:30:00")


def test_a_stoppage_in_the_only_load_is_no_station():
    moves = list(log_of(UNEVEN, loads=1).moves)
    moves[-1] = replace(moves[-1], end=moves[-1].end + 20)
    result = fit(UNEVEN, Plan(moves))
    assert result.line == UNEVEN and says(result, "from an outlier: Dry to Unload")


def test_two_like_stoppages_do_not_outvote_a_move_that_fits():
    moves = log_of(UNEVEN, loads=3).moves
    stopped = [replace(m, end=m.end + 30) if m.source == "Etch" and m.load != "L0" else m for m in moves]
    assert fit(UNEVEN, Plan(stopped)).line == UNEVEN


def test_a_hold_is_no_part_of_the_move():
    held = [replace(move, hold=4, end=move.end + 4) for move in log_of(UNEVEN, waiting=1, pause=4).moves]
    assert worst_error(fit(UNEVEN, Plan(held)).line, UNEVEN) == 0


def test_stations_that_the_log_misses_are_named():
    moves = [move for move in log_of(UNEVEN).moves if move.target != "Unload"]
    assert says(fit(UNEVEN, Plan(moves)), "no move to or from Unload")


def test_a_hoist_that_is_slower_than_its_neighbour_is_named():
    line, moves = with_hoist(UNEVEN, count=2, gap=1), log_of(UNEVEN).moves
    moves = [replace(m, hoist=2, end=m.end + 1) if int(m.load[1:]) % 2 else m for m in moves]
    assert says(fit(line, Plan(moves)), "hoist 2 takes 1 s longer")


def test_stamps_of_whole_minutes_change_little_and_say_so():
    result = fit(UNEVEN, log_of(UNEVEN, step=60), resolution=60)
    assert result.line == UNEVEN and not result.outliers and says(result, "timed to half a second")


@pytest.mark.parametrize(("lift", "words"), [(3, "quicker than its file"), (8, "to spare")])
def test_starts_only(lift, words):
    log = Plan(replace(move, end=None) for move in log_of(with_hoist(UNEVEN, lift=lift)).moves)
    result = fit(UNEVEN, log)
    assert (result.line, result.margin, result.moves) == (UNEVEN, None, [])
    assert {(row["samples"], row["evidence"]) for row in result.rows} == {(0, "none")}
    assert says(result, "starts only") and says(result, words)


@pytest.mark.parametrize(
    ("line", "log", "words"),
    [
        (UNEVEN, thesis_schedule(), "it is a schedule"),
        (UNEVEN, "log.csv", "pass a Plan"),
        (UNEVEN, Plan([]), "no moves"),
        (UNEVEN.at_speed(2), log_of(UNEVEN, 1), "at_speed"),
        (EVEN, log_of(UNEVEN, 1), "unknown station 'Clean'"),
    ],
)
def test_refusals(line, log, words):
    with pytest.raises(InputError, match=words):
        fit(line, log)
