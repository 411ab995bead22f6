from fractions import Fraction

from solver.cycle_time import Arc, least_cycle_time


def test_a_circuit_over_two_laps_gives_a_fractional_cycle_time():
    timing = least_cycle_time(2, [Arc(0, 1, 10, 1), Arc(1, 0, 5, 1)])
    assert timing.cycle_time == Fraction(15, 2)
    assert timing.starts == [0, Fraction(5, 2)]
    assert {arc.weight for arc in timing.circuit} == {10, 5}


def test_a_positive_circuit_without_laps_is_infeasible():
    timing = least_cycle_time(2, [Arc(0, 1, 10, 0), Arc(1, 0, -9, 0)])
    assert timing.cycle_time is None and len(timing.circuit) == 2


def test_a_lower_bound_above_an_upper_bound_names_both_circuits():
    at_least_10, at_most_9 = Arc(0, 0, 10, 1), Arc(1, 1, -9, -1)
    timing = least_cycle_time(2, [at_least_10, at_most_9])
    assert timing.cycle_time is None and set(timing.circuit) == {at_least_10, at_most_9}


def test_no_size_of_number_loses_exactness():
    assert least_cycle_time(1, [Arc(0, 0, 10**40 + 1, 3)]).cycle_time == Fraction(10**40 + 1, 3)
