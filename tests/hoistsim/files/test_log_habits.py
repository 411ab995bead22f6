"""A log in a random mix of controllers' habits reads back the same or is refused, and never differs."""

from random import Random

import pytest
from hypothesis import settings

from hoistsim import InputError, load_schedule
from hoistsim.model.schedule import clock_of
from tests.support.log_habits import ZONE, expected_moves, random_log, write

LOGS = settings.default.max_examples * 2


def assert_same(plan, log):
    zero, moves = expected_moves(log)
    found = [(own.start, own.end, own.load, own.source, own.target, own.hoist) for own in plan.moves]
    assert len(found) == len(moves) and set(found) == moves
    clock = clock_of(plan)
    assert clock.zero.time() == zero.astimezone(ZONE).time()
    assert not clock.has_date or clock.seconds_to(zero) == 0
    assert plan.stamps.names_hoists == (log.shape != "stays")


@pytest.mark.parametrize("shape", ["moves", "events", "stays"])
def test_it_reads_back_the_same_or_is_refused(shape, tmp_path):
    refusals = []
    for seed in range(LOGS):
        random = Random(f"{shape} {seed}")
        log = random_log(random, shape=shape)
        try:
            plan = load_schedule(write(log, tmp_path, random.choice(",;\t")), timezone=str(ZONE))
        except InputError as error:
            refusals.append((seed, error.problems[0]))
            continue
        assert_same(plan, log)
    assert len(refusals) <= LOGS // 10, "\n".join(map(str, refusals))
