"""The fewest additions for a target."""

from itertools import chain, combinations_with_replacement

import pytest

from hoistsim import load_line, plot_sizing, size, solve
from hoistsim.whatif.additions import Needs, families_of, with_additions
from tests.support.random_lines import random_layout, solved
from tests.support.samples import sample, stored


def test_one_tank_is_proved_the_fewest():
    result = size(sample("three-tanks"), 18)
    assert (result.reached, result.additions, result.proved_fewest) == (True, 1, True)
    assert [(row["addition"], row["where"], row["time_per_part"]) for row in result.rows] == [
        (None, None, 324),
        ("tank", "T2", 193),
    ]
    assert solve(result.line).time_per_part == 193
    assert [label.get_text() for label in plot_sizing(result).get_yticklabels()] == [
        "today",
        "+ a copy of T2",
    ]


def test_a_line_that_is_fast_enough_needs_nothing():
    result = size(sample("three-tanks"), 11)
    assert (result.reached, result.additions, result.proved_fewest, len(result.rows)) == (True, 0, True, 1)


def test_no_smaller_set_reaches_what_is_proved_fewest():
    line = load_line("u-line")
    result = size(line, 22, parts_per_cycle=2)
    assert result.proved_fewest and result.additions >= 2 and result.rows[-1]["parts_per_hour"] >= 22
    for added in combinations_with_replacement(chain(*families_of(line, None)), result.additions - 1):
        assert solve(with_additions(line, added, None), parts_per_cycle=2).time_per_part > 3600 / 22


def test_carriers_are_added_where_they_are_the_limit():
    result = size(stored("layouts/one-carrier"), 18)
    assert result.reached and result.rows[1]["addition"] == "carrier"


def test_a_target_beyond_the_shuttle_says_so():
    result = size(load_line("u-line"), 100)
    assert (
        not result.reached
        and not result.proved_fewest
        and result.reason.startswith("Shuttle takes at least 68 s")
    )


@pytest.mark.parametrize("seed", range(25))
def test_what_a_line_already_does_needs_no_addition(seed):
    line = random_layout(seed)
    if time := solved(line).time_per_part:
        needs = Needs(line, time * sum(part.count for part in line.parts))
        assert needs.obstacle() is None and not any(map(needs.least, families_of(line, None)))
