"""A quick slice of the mixed cases. benchmarks/mixed_cases.py runs thousands."""

from collections import Counter

import pytest

from tests.mixed.holding import findings_for

CASES_IN_A_SLICE = 40


@pytest.mark.parametrize("first_seed", range(0, 4 * CASES_IN_A_SLICE, CASES_IN_A_SLICE))
def test_every_claim_holds_against_the_second_model(first_seed):
    findings = {seed: findings_for(seed) for seed in range(first_seed, first_seed + CASES_IN_A_SLICE)}
    assert {seed: own.faults for seed, own in findings.items() if own.faults} == {}
    counts = sum((own.counts for own in findings.values()), Counter())
    # A slice that is mostly undecided would pass without having checked anything.
    assert counts["claims confirmed"] >= max(CASES_IN_A_SLICE, 10 * counts["claims undecided"])
