"""The controller drives a line without interlocks, so the replay of its log shows any fault of its own."""

from dataclasses import replace
from random import Random

import pytest

from hoistsim import Controller, InputError, Order
from tests.mixed.lines import mixed_line
from tests.support.driving import Drive
from tests.support.samples import line_of, sample, stored, with_hoist

LINE = sample("three-tanks")
BANK = line_of(
    ["Load", ("Clean", 60, 400), (["Ni 1", "Ni 2"], 200, 600), ("Rinse", 20, 300), "Unload"], lift=4, lower=4
)
TWO_HOISTS = with_hoist(BANK, count=2, gap=1)


def drive(line, loads, think=0.2, **options):
    control = Controller(line, margin=3, think=think)
    for number in range(loads):
        control.add(Order(line.parts[number % len(line.parts)].name), 0)
    return Drive(control, **options)


def kinds(verdict):
    return {found.kind for found in verdict.violations}


def finished(verdict):
    return sum(load.complete for load in verdict.loads)


@pytest.mark.parametrize(
    "name", ["lines/three-tanks", "rules/keep-hoist", "rules/ring", "rules/wet", "plants/plant-109"]
)
def test_with_delays_inside_the_margin_no_load_is_lost_while_orders_arrive(name):
    line = stored(name)
    if name == "rules/keep-hoist":
        route = [replace(step, max=step.max and step.max + 20) for step in line.parts[0].route]
        line = replace(line, parts=[replace(line.parts[0], route=route)])
    day = drive(line, 4, jitter=3)
    for number, time in enumerate((150, 333, 700)):
        order = Order(line.parts[-1].name, f"Late {number}", priority=1, due=time + 2000)
        day.at(time, lambda now, order=order: day.control.add(order, now))
    verdict = day.run().verdict()
    assert verdict.valid and finished(verdict) == 7 and not day.control.lost


@pytest.mark.parametrize("seed", range(12))
def test_on_any_line_a_pause_harms_only_soaks(seed):
    line, random = mixed_line(Random(seed), 9), Random(seed)
    begin = random.randint(5, 60)
    day = drive(line, 4, think=0.05, jitter=1, pauses=[(begin, begin + 30)], seed=seed)
    if not day.control.moves(0):
        assert len(day.control.waiting) == 4
        return
    assert kinds(day.run().verdict()) <= {"soak_too_long"} and not day.control.loads


def test_a_late_move_is_absorbed_without_a_search(monkeypatch):
    control = drive(BANK, 3).control
    first, *others = control.moves(0)
    monkeypatch.setattr(control, "_search", None)
    control.started(first, 2)
    assert control.moves(2) == others
    assert [(load.load, load.hoist) for load in control.loads] == [(first.load, 1)]
    control.ended(first, 60)
    retimed = control.moves(60)
    assert [(move.load, move.step) for move in retimed] == [(move.load, move.step) for move in others]
    assert retimed[0].start >= 120 > others[0].start


def test_a_search_leaves_near_moves_alone():
    day = drive(LINE, 4, think=1)
    soon = day.run(until=5).control.moves(day.now)[0]
    day.control.add(Order("B", "Rush", priority=1), soon.start - 0.5)
    assert day.control.moves(soon.start - 0.5)[0] == soon


def test_a_load_at_risk_is_named_as_soon_as_the_stop_is_known():
    day = drive(LINE, 1).run(until=20)
    day.control.stop(1, day.now, until=400)
    day.control.moves(day.now)
    assert [(risk.load, risk.station) for risk in day.control.at_risk] == [("A-1", "T1")]
    assert kinds(day.run().verdict()) == {"soak_too_long"}


@pytest.mark.parametrize("until", [900, None])
def test_a_closed_tank_of_a_bank_is_gone_round(until):
    day = drive(BANK, 5, jitter=3)
    day.at(30, lambda now: day.control.stop("Ni 1", now, until))
    verdict = day.run().verdict(down=[("Ni 1", 30, until)])
    assert verdict.valid and finished(verdict) == 5


@pytest.mark.parametrize(("what", "down"), [("Rinse", "Rinse@100..250"), (1, "hoist 1@100..250")])
def test_the_line_waits_for_a_stop_without_an_end_and_goes_on(what, down):
    day = drive(BANK, 4)
    day.at(100, lambda now: day.control.stop(what, now))
    day.at(250, lambda now: day.control.resume(what, now))
    verdict = day.run().verdict(down=[down])
    assert verdict.valid and finished(verdict) == 4


def test_a_stopped_hoist_blocks_its_place():
    day = drive(TWO_HOISTS, 4)
    day.control.stop(2, 0, until=500, at="Rinse")
    verdict = day.run().verdict(down=["hoist 2 over Rinse@0..500"])
    assert verdict.valid and finished(verdict) == 4
    assert min(move.start for move in day.control.log.moves if move.target == "Rinse") >= 490


def test_the_other_hoist_takes_over_for_good():
    day = drive(TWO_HOISTS, 3)
    day.control.stop(2, 0)
    assert finished(day.run().verdict()) == 3 and {move.hoist for move in day.control.log.moves} == {1}


def test_a_load_that_is_in_a_tank_is_taken_over():
    control = Controller(LINE, think=0.2)
    control.add(Order("A", "Found", at="T2", soaked=280), 1000)
    assert 1000 <= control.moves(1000)[0].start <= 1017


def test_a_move_of_the_lines_own_choosing_is_followed():
    day = drive(BANK, 2).run(until=50)
    move = day.control.moves(day.now)[0]
    other = replace(move, target="Ni 1" if move.target == "Ni 2" else "Ni 2")
    day.control.started(other, move.start)
    day.control.ended(other, move.start + 20)
    day.now = move.start + 20
    assert finished(day.run().verdict()) == 2


def test_another_controller_carries_on():
    first = drive(LINE, 3).run(until=300)
    second = drive(LINE, 3)
    made = first.control.log.moves
    events = [(move.start, second.control.started, move) for move in made]
    events += [(move.end, second.control.ended, move) for move in made if move.end]
    for time, tell, move in sorted(events, key=lambda event: event[0]):
        tell(move, time)
    to_come = first.control.moves(first.now)
    second.control.carry_on(to_come, first.now)
    assert second.control.moves(first.now)[0] == to_come[0]


def test_what_it_keeps_in_hand_does_not_grow_with_the_loads_done():
    day = drive(LINE, 70, think=0)
    sizes = []
    for time in range(2000, 20_000, 2000):
        day.run(until=time)
        sizes.append((len(day.control._floor.begun), len(day.control.moves(day.now))))
    assert max(begun for begun, _ in sizes) <= 5 and max(moves for _, moves in sizes) <= 4 * 40
    assert finished(day.run().verdict()) == 70


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda control, move: control.moves(1), "time runs forwards"),
        (lambda control, move: control.ended(move, 9), "is under way"),
        (lambda control, move: control.started(replace(move, target="T3"), 9), "from Load to T1 next"),
        (lambda control, move: control.started(replace(move, load="Who"), 9), "not known"),
        (lambda control, move: control.add(Order("A", "A-1"), 9), "already waiting"),
        (lambda control, move: control.stop("T9", 9), "unknown station"),
        (lambda control, move: control.stop(2, 9), "nor a hoist"),
        (lambda control, move: control.stop("T1", 9, until=8), "before now"),
    ],
)
def test_what_cannot_be_is_refused_and_changes_nothing(call, message):
    day = drive(LINE, 1)
    move = day.control.moves(5)[0]
    with pytest.raises(InputError, match=message):
        call(day.control, move)
    day.now = 9
    assert day.run().verdict().valid


def test_no_move_is_offered_that_waits_for_a_tank_closed_for_good():
    day = drive(LINE, 3)
    day.at(50, lambda now: day.control.stop("T2", now))
    assert day.run(until=10_000).now < 10_000 and day.control.moves(day.now) == []
    assert [load.station for load in day.control.loads] == ["T1"]


@pytest.mark.parametrize("seed", range(12))
def test_on_any_line_stops_harm_only_the_loads_that_they_hold_up(seed):
    line, random = mixed_line(Random(seed), 9), Random(seed)
    day = drive(line, 4, think=0.05, jitter=1, seed=seed)
    for begin in (random.randint(5, 60), random.randint(150, 200)):
        what = random.choice([random.randint(1, line.hoist_count), random.choice(line.stations).name])
        end = begin + random.randint(10, 80)
        until = random.choice([end, None])
        day.at(begin, lambda now, what=what, until=until: day.control.stop(what, now, until))
        day.at(end, lambda now, what=what: day.control.resume(what, now))
    assert kinds(day.run().verdict()) <= {"soak_too_long"} and not day.control.loads


def test_no_load_is_sent_towards_a_tank_closed_without_an_end():
    control = drive(LINE, 1).control
    control.moves(0)
    control.stop("T2", 0)
    assert control.moves(0) == []


def test_a_load_behind_a_stop_without_an_end_is_at_risk_at_once():
    day = drive(LINE, 1).run(until=5)
    day.control.stop("T2", day.now)
    assert day.control.moves(day.now) == [] and day.control.at_risk == [("A-1", "T1", None)]


def test_a_name_may_be_used_again_at_once():
    day = drive(LINE, 0)
    for _ in range(3):
        day.control.add(Order("A", "Bar"), day.now)
        day.run()
    verdict = day.verdict()
    assert verdict.valid and finished(verdict) == 3


def test_a_call_that_is_refused_does_not_move_the_clock():
    control = drive(LINE, 1).control
    with pytest.raises(InputError):
        control.stop("Nowhere", 1000)
    assert control.moves(1)
