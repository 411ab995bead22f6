"""Travel times against values worked by hand."""

from fractions import Fraction

import pytest

from hoistsim import Hoist, InputError, Line, Part, Station, Step
from hoistsim.model.quantities import to_seconds
from hoistsim.model.travel import Travel
from tests.support.samples import line_of, sample


def times(line, step=0, source=0, target=1):
    travel = Travel(line)
    return travel.seconds(
        travel.rails[0].run(line.parts[0].route[step], source, target).duration
    ), travel.seconds(travel.rails[0].empty[source][target])


def two_stations(distance, own_drip=None, **hoist):
    return Line(
        stations=[Station("A", 0, own_drip), Station("B", distance)],
        hoist=Hoist(**hoist),
        parts=[Part("P", [Step("A"), Step("B")])],
    )


def test_a_move_is_lift_drip_travel_and_lower():
    hoist = {"loaded_speed": 0.3, "empty_speed": 0.7, "lift": 4, "drip": 2.5, "lower": 3}
    assert times(two_stations(2.1, **hoist)) == (Fraction(33, 2), 3)
    assert times(two_stations(1, own_drip=0, **hoist)) == (7 + Fraction(10, 3), Fraction(10, 7))


@pytest.mark.parametrize(("distance", "seconds"), [(10, "9"), (8, "8"), (2, "4"), (1, "2.829")])
def test_acceleration_gives_a_trapezoid_or_a_triangle_rounded_up(distance, seconds):
    assert (
        times(two_stations(distance, loaded_speed=2, empty_speed=2, acceleration=0.5))
        == (Fraction(seconds),) * 2
    )


def test_a_speed_factor_scales_travel_but_not_handling():
    line = two_stations(3, loaded_pace=4, empty_pace=2, lift=5)
    assert times(line.at_speed(2)) == (11, 3)
    assert times(line.at_speed(loaded=3)) == (9, 6)
    assert times(line.at_speed(empty=0.7)) == (17, Fraction(60, 7))


def test_a_speed_factor_scales_the_travel_share_of_a_measured_move():
    line = sample("phillips-unger")
    assert times(line) == (31, 11)
    assert times(line.at_speed(3)) == (20 + Fraction(11, 3), Fraction(11, 3))
    assert times(line.at_speed(empty=2)) == (31, Fraction(11, 2))
    assert times(line.at_speed(loaded=2, empty=3)) == (Fraction(51, 2), Fraction(11, 3))


@pytest.mark.parametrize(
    "text", [270, 270.0, "270", "4:30", "00:04:30", "4.5 min", "4.5min", "270 s", "0.075 h", "540/2"]
)
def test_durations_in_every_spelling(text):
    assert to_seconds(text, "min") == 270


@pytest.mark.parametrize(
    "value",
    [
        -1,
        "-4.5 min",
        "4:75",
        "1:60:00",
        "5 weeks",
        "",
        True,
        None,
        float("nan"),
        float("inf"),
        "1e999999999",
        "1e-999",
        10**5000,
    ],
    ids=lambda value: type(value).__name__,
)
def test_bad_durations_are_refused(value):
    with pytest.raises(InputError, match="min is"):
        to_seconds(value, "min")


@pytest.mark.parametrize(
    ("hoist", "message"),
    [
        ({"loaded_pace": 0.5}, "loaded speed above the empty speed"),
        ({"reach": [[0, 1]]}, "reach has 1 entries for 2 hoists"),
        ({"reach": [[5, 9], [0, 3]]}, "number hoists from the low end"),
    ],
)
def test_unsupported_hoists_are_refused_by_name(hoist, message):
    with pytest.raises(InputError, match=message):
        line_of(["In", "Out"], count=2, gap=1, **hoist)
