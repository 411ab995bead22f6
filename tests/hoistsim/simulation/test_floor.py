"""The simulated line, driven as a PLC would be."""

from fractions import Fraction

import pytest

from hoistsim import Hoist, InputError, Line, Order, Part, Station, Step, verify
from hoistsim.simulation.floor.line import SimulatedLine
from hoistsim.simulation.floor.records import Refused, Task
from hoistsim.simulation.noise.dispatch import Noise

NAMES = ["In", "T1", "T2", "T3", "Out"]


def line_with(hoists=1, carriers=None, kept=None):
    """A move to the next station takes 2 + 1 + 4 + 2 s, and an empty trip 2 s."""
    return Line(
        stations=[Station(name, place) for place, name in enumerate(NAMES)],
        hoist=Hoist(loaded_pace=4, empty_pace=2, lift=2, drip=1, lower=2, count=hoists, gap=1),
        parts=[Part("A", [Step(name, keep_hoist=name == kept) for name in NAMES])],
        carriers=carriers,
    )


def floor_with(*held, **options):
    floor = SimulatedLine(line_with(**options))
    for station in held:
        floor.put(Order("A", f"in {station}", at=station))
    return floor


def onwards(station, load=None, start=None):
    return Task(load or f"in {station}", "A", station, NAMES[NAMES.index(station) + 1], start)


def times_of(floor, kind="started"):
    return [event.time for event in floor.events_after(0) if event.kind == kind]


def test_a_move_shows_its_phases_and_ends_in_the_tank():
    floor, seen = floor_with(), []
    floor.give(1, onwards("In", "a"))
    for time in (1, 2.5, 5, 8, 20):
        floor.advance(time)
        seen.append((floor.hoists[0].phase, floor.hoists[0].position))
    assert seen == [("lift", 0), ("drip", 0), ("carry", 0.5), ("lower", 1), ("idle", 1)]
    assert floor.tanks[1].loads == (("a", "A", 1, 11),)
    assert [event[:3] for event in floor.events_after(0)] == [(1, 0, "started"), (2, 9, "ended")]
    assert [event.number for event in floor.events_after(1)] == [2]


@pytest.mark.parametrize(("is_sent", "start"), [(False, 24), (True, 20)])
def test_a_hoist_needs_its_empty_trip_unless_it_was_sent_ahead(is_sent, start):
    floor = floor_with("T3")
    floor.give(1, onwards("In", "a"))
    floor.advance(10)
    if is_sent:
        floor.send(1, "T3")
    floor.advance(20)
    floor.give(1, onwards("T3"))
    floor.advance(50)
    assert times_of(floor) == [0, start]


@pytest.mark.parametrize(
    ("hoist", "task", "reason"),
    [
        (2, onwards("T1"), "no hoist 2"),
        (1, onwards("T2", "nobody"), "nobody is not in T2"),
        (1, onwards("T2", "in T1"), "not in T2, but in T1"),
        (1, Task("in T1", "A", "T1", "T3"), "goes to T2 next"),
        (1, Task("in T1", "B", "T1", "T2"), "is A, not B"),
        (1, Task("a", "A", "In", "T9"), "no station 'T9'"),
    ],
)
def test_an_impossible_task_is_refused_with_its_reason(hoist, task, reason):
    floor = floor_with("T1")
    with pytest.raises(Refused, match=reason):
        floor.give(hoist, task)
    assert floor.hoists[0].task is None


def test_a_hoist_takes_one_task_which_can_be_withdrawn_until_it_starts():
    floor = floor_with("T1")
    floor.give(1, onwards("T1", start=Fraction(5)))
    with pytest.raises(Refused, match="still has a task"):
        floor.give(1, onwards("In", "a"))
    assert floor.withdraw(1)
    floor.give(1, onwards("T1"))
    floor.advance(1)
    assert not floor.withdraw(1)
    with pytest.raises(InputError, match="cannot go back"):
        floor.advance(0)


@pytest.mark.parametrize(
    ("held", "carriers", "reason"), [("T1", None, "T1 is full"), ("T3", 1, "no carrier is free")]
)
def test_a_task_waits_for_room_and_for_a_carrier(held, carriers, reason):
    floor = floor_with(held, carriers=carriers)
    floor.give(1, onwards("In", "a"))
    floor.advance(100)
    assert (floor.hoists[0].waits_for, floor.last_event) == (reason, 0)


def test_a_task_waits_for_a_closed_tank():
    floor = floor_with()
    floor.stop("T1")
    floor.give(1, onwards("In", "a"))
    floor.advance(30)
    assert floor.hoists[0].waits_for == "T1 is closed" and not floor.tanks[1].enabled
    floor.resume("T1")
    floor.advance(60)
    assert times_of(floor) == [30]


def test_a_stopped_hoist_finishes_its_move_and_blocks_its_place():
    floor = floor_with("T1", "T2", hoists=2)
    floor.give(2, onwards("T2"))
    floor.advance(1)
    floor.stop(2)
    floor.advance(20)
    floor.give(1, onwards("T1"))
    floor.advance(40)
    assert times_of(floor, "ended") == [9, 29] and floor.hoists[1].phase == "stopped"
    floor.withdraw(1)
    floor.resume(2)
    floor.send(2, "T1")
    floor.advance(60)
    floor.stop(2, at="T1")
    floor.give(1, onwards("In", "a"))
    floor.advance(90)
    assert floor.hoists[0].waits_for == "hoist 2 stands in the way"


def test_a_move_starts_towards_a_tank_that_another_hoist_will_empty_in_time():
    floor = floor_with("T1", hoists=2)
    floor.give(1, onwards("In", "a"))
    floor.give(2, onwards("T1", start=Fraction(1)))
    floor.advance(60)
    replay = verify(floor.line, floor.log, orders=[Order("A", "a"), Order("A", "in T1", at="T1")])
    assert times_of(floor) == [1, 1]
    assert not {fault.kind for fault in replay.violations} & {"hoist_collision", "tank_occupied"}


def test_a_hoist_that_must_stay_with_its_load_takes_no_other():
    floor = floor_with("T3", kept="T1")
    floor.give(1, onwards("In", "a"))
    floor.advance(20)
    with pytest.raises(Refused, match="must stay with a"):
        floor.give(1, onwards("T3"))


def test_noise_follows_the_seed():
    def move(seed):
        floor = SimulatedLine(line_with(), Noise(Fraction(5), Fraction(1, 2), Fraction(30)), seed, moves=1)
        floor.give(1, onwards("In", "a"))
        floor.advance(60)
        return floor.log.moves[0]

    assert move(1) == move(1) != move(2)
    assert 30 < move(1).start < 35 and 9 < move(1).end - move(1).start < 11
