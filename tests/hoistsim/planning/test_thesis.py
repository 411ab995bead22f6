"""The thesis's worked example, chapter 4."""

import pytest

from hoistsim import InputError, Schedule, solve, verify
from hoistsim.planning.cycles.explain import explain, time_sequence
from tests.support.samples import sample


def moves(text):
    return tuple(map(int, text.split(",")))


def flat(nodes):
    return [found for node in nodes for found in (node, *flat(node.children))]


def test_the_tree_of_three_tanks():
    result, roots = explain(sample("three-tanks"))
    nodes = {",".join(map(str, node.sequence)): node for node in flat(roots)}
    assert (result.status, result.cycle_time) == ("optimal", 648)
    assert {key: (node.first_bound, node.cycle_time) for key, node in nodes.items() if node.level < 3} == {
        "0,2,1,3": (318, 318),
        "0,2,4,1,3,5": (942, 942),
        "0,2,1,4,3,5": (780, 780),
        "0,5,2,4,1,3": (810, 810),
        "0,5,2,1,4,3": (548, 648),
    }
    assert {key: node.cycle_time for key, node in nodes.items() if node.level == 3} == {
        "0,5,2,1,7,4,3,6": 648,
        "0,5,2,7,1,4,3,6": 648,
        "0,5,2,1,7,4,6,3": 720,
        "0,5,2,7,1,4,6,3": 720,
        "0,5,7,2,1,4,3,6": 760,
        "0,5,7,2,1,4,6,3": 832,
        "0,6,5,7,2,1,4,3": None,
        "0,6,5,2,7,1,4,3": None,
        "0,6,5,2,1,7,4,3": None,
    }
    assert [key for key, node in nodes.items() if node.fate in ("branched", "best")] == [
        "0,2,1,3",
        "0,5,2,1,4,3",
        "0,5,2,1,7,4,3,6",
    ]


def test_earliest_times_of_the_best_sequence():
    timed = time_sequence(sample("three-tanks"), moves("0,5,2,1,7,4,3,6"))
    assert list(timed.starts.values()) == [0, 144, 128, 402, 386, 112, 454, 220]
    assert timed.result.cycle_time == 648


def test_the_two_misprints_and_the_serial_bound():
    line = sample("three-tanks")
    assert time_sequence(line, moves("0,2,1,4,3,5")).starts[1] == 144
    serial = time_sequence(line, moves("0,2,4,1,3,5"))
    assert (serial.matrix[2, 0], serial.matrix[5, 0], serial.node.cycle_time) == (["-208"], ["20-TC"], 942)


@pytest.mark.parametrize(
    ("sequence", "cycle_time"),
    {
        "0,2,4,1,3,5": 966, "0,2,1,4,3,5": 804, "0,5,2,1,4,3": 672, "0,2,5,1,4,3": 548, "0,2,5,1,3,4": 548,
        "0,6,2,1,5,7,3,4": 498, "0,2,1,5,7,3,4,6": 498, "0,2,1,5,3,7,4,6": 490,
        "0,2,5,4,1,3": 604, "0,2,1,5,4,3": 442, "0,2,1,5,3,4": 418, "0,6,2,1,5,3,7,4": 418,
        "0,4,2,1,5,3": 386, "0,7,4,2,1,6,5,3": 386,
    }.items(),
)  # fmt: skip
def test_sequences_with_the_duplicate(sequence, cycle_time):
    assert time_sequence(sample("three-tanks-duplicated"), moves(sequence)).node.cycle_time == cycle_time


def test_the_printed_410_seconds_make_the_hoist_late():
    line = sample("three-tanks-duplicated")
    schedule = time_sequence(line, moves("0,6,2,1,5,3,7,4")).result.schedule
    first = verify(line, Schedule(410, schedule.moves)).violations[0]
    assert (first.kind, first.by) == ("hoist_late", 8)
    assert round(100 * (1 - solve(line).cycle_time / 648), 1) * 10 == 404


def test_a_node_of_the_tree_can_be_timed_with_its_own_tanks():
    line = sample("three-tanks-duplicated")
    for node in flat(explain(line)[1])[::7]:
        assert time_sequence(line, node.sequence, node.tanks).node.cycle_time == node.cycle_time


def test_a_sequence_that_crowds_a_tank_or_lacks_a_move():
    line = sample("three-tanks")
    assert time_sequence(line, moves("0,1,2,3")).node.fate == "infeasible: two parts in one tank"
    with pytest.raises(InputError, match="list each of '0,1,2,3,4,5' once"):
        time_sequence(line, moves("0,2,1,3,5"))
