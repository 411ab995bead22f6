"""Each rule of a cycle, on a line where it sets the optimum."""

from dataclasses import dataclass, replace
from fractions import Fraction

import pytest

from hoistsim import InputError, Step, load_line, verify
from hoistsim.second_opinion.search import shorter_cycle
from tests.support.samples import line_of, stored, with_hoist

HAIR = Fraction(1, 1000)
HANDLING = {"lift": 2, "lower": 2}


def check_optimum(line, cycle_time, parts=1, margin=0):
    """Nothing is shorter, and something that the replay accepts is as short."""
    options = {"margin": Fraction(margin), "seconds": 60}
    assert shorter_cycle(line, parts, Fraction(cycle_time), **options).outcome == "none"
    found = shorter_cycle(line, parts, cycle_time + HAIR, **options).found
    assert found.cycle_time >= cycle_time and verify(line, found, tolerance=0).valid


def with_station(line, name, **fields):
    return replace(line, stations=[replace(s, **fields) if s.name == name else s for s in line.stations])


def one_tank(soak=100, most=None, **hoist):
    """Each move takes 6 s, and the way back from Out 2 s."""
    return line_of(["In", ("T", soak, most), "Out"], **HANDLING | hoist)


def test_a_tank_holds_one_part():
    check_optimum(one_tank(), 100 + 6 + 2 + 6)


def test_one_hoist_cannot_swap_parts_in_no_time():
    check_optimum(one_tank(lift=0, lower=0), 100 + 2 + 2 + 2)
    check_optimum(load_line("three-tanks"), 648, parts=2)


def test_a_margin_is_kept_after_each_move():
    check_optimum(one_tank(), 114 + 2 * 3, margin=3)
    assert shorter_cycle(one_tank(most=105), 1, None, margin=Fraction(3), seconds=60).outcome == "none"


def test_a_longest_soak_can_cost_time():
    check_optimum(line_of(["In", ("A", 30, 30), ("B", 5, 5), "Out"], **HANDLING), 56)
    check_optimum(line_of(["In", ("A", 30, 30), ("B", 5), "Out"], **HANDLING), 44)


def test_a_stations_own_times_count():
    check_optimum(with_station(one_tank(), "T", lift=7, lower=5, drip=4), 114 + 5 + 3 + 4)


def test_a_measured_move_counts():
    line = one_tank()
    route = [Step("In", move=20), *line.parts[0].route[1:]]
    check_optimum(replace(line, parts=[replace(line.parts[0], route=route)]), 114 + 14)


def test_a_bank_is_used_in_turn():
    line = line_of(["In", (["A", "B"], 100), "Out"], **HANDLING)
    check_optimum(line, 117, parts=1)
    check_optimum(line, 117, parts=2)


@pytest.mark.parametrize(("places", "cycle_time"), [(2, 57), (3, 38)])
def test_a_soak_in_a_large_tank_lasts_several_cycles(places, cycle_time):
    check_optimum(with_station(one_tank(), "T", capacity=places), cycle_time)


def test_a_platform_holds_any_number_for_many_cycles():
    check_optimum(line_of(["In", "Out", ("In", 1000), "Out"], **HANDLING), 19)


def test_a_ready_part_cannot_wait_a_cycle_to_gain_its_margin():
    check_optimum(stored("faults/margin-platform"), 65, margin=3)


def test_a_part_may_go_back_into_its_tank():
    line = line_of(["In", ("T", 50), ("T", 50), "Out"], **HANDLING)
    check_optimum(line, 118)
    check_optimum(line, 118 + 3 * 5, margin=5)


def test_loading_from_pick_up_to_pick_up():
    check_optimum(line_of([("In", 200), ("T", 100), "Out"], **HANDLING), 200)
    too_quick = line_of([("In", 20, 50), ("T", 100), "Out"], **HANDLING)
    assert shorter_cycle(too_quick, 1, None, seconds=60).outcome == "none"


def test_loading_from_set_down_to_pick_up():
    line = line_of([("In", 30), ("T", 100), "In"], **HANDLING)
    check_optimum(line, 30 + 6 + 100 + 6)
    check_optimum(line, 2 * 142, parts=2)


def test_carriers_and_their_loading_time():
    line = line_of([("In", 10), ("A", 100), ("B", 100), "Out"], **HANDLING)
    check_optimum(replace(line, carriers=1), 10 + 200 + 3 * 6)
    check_optimum(replace(line, carriers=3), 114)


@pytest.mark.parametrize(
    ("name", "cycle_time"), [("two-rails", 80), ("there-and-back", 182), ("u-line-16", 230)]
)
def test_shuttles(name, cycle_time):
    check_optimum(stored(f"layouts/{name}"), cycle_time)


def test_only_consecutive_moves_need_the_direct_trip():
    def line(*routes):
        size = 2 * len(routes)
        table = [[0 if a == b else 50 if (a, b) == (1, 0) else 1 for b in range(size)] for a in range(size)]
        return line_of(*routes, empty_times=table, **HANDLING)

    check_optimum(line(["A", "B"]), 6 + 50)
    check_optimum(line(["A", "B"], ["C", "D"]), 2 * (6 + 1), parts=2)


def test_hoists_keep_their_gap():
    check_optimum(one_tank(count=2, gap=1), 106)
    check_optimum(one_tank(count=2, gap=2), 110)
    check_optimum(load_line("jiang-liu-2"), 242)


def test_a_hoist_stays_within_its_reach_and_leaves_its_neighbour_room():
    check_optimum(one_tank(count=2, gap=1, reach=[(0, 2), (3, 3)]), 114)
    crowded = one_tank(count=2, gap=2, reach=[(0, 2), (0, 2)])
    assert shorter_cycle(crowded, 1, None, seconds=60).outcome == "none"


def test_acceleration_on_a_rail_of_its_own_is_exact():
    check_optimum(with_hoist(one_tank(), acceleration=1), 114 + Fraction(1, 2) * 2 + 1)


def test_a_cycle_must_hold_the_mix():
    with pytest.raises(InputError, match="whole number of times"):
        shorter_cycle(load_line("three-tanks"), 3, None, seconds=60)


def test_a_move_that_takes_no_time_is_undecided():
    answer = shorter_cycle(line_of(["In", "T", "T", "Out"]), 1, None, seconds=60)
    assert answer.outcome == "undecided" and "takes no time" in answer.reason


def test_a_new_key_is_undecided_unless_it_is_at_its_default():
    @dataclass(frozen=True, init=False)
    class StirredStep(Step):
        stirred: bool

        def __init__(self, at, stirred=False):
            super().__init__(at)
            self.__dict__["stirred"] = stirred

    def answer(step):
        line = line_of(["In", "Out"])
        line = replace(line, parts=[replace(line.parts[0], route=[step, Step("Out")])])
        return shorter_cycle(line, 1, None, seconds=60)

    assert answer(StirredStep("In")).outcome == "found"
    assert "no rule for the step's 'stirred'" in answer(StirredStep("In", stirred=True)).reason
