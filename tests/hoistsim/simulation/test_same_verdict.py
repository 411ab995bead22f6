"""A verdict never depends on where the cycle starts, on the order in the file, or on `step` being given."""

from dataclasses import replace
from random import Random

from hypothesis import assume, given
from hypothesis import strategies as st

from hoistsim import InputError, Schedule, load_schedule, solve, verify
from tests.support.random_lines import random_layout, random_line, seeds, solved
from tests.support.samples import DATA, schedule_of, stored, with_hoist


def kinds(line, schedule):
    return {found.kind for found in verify(line, schedule, cycles=1).violations}


def test_a_part_takes_up_its_tank_while_it_is_lowered_and_lifted():
    line = stored("faults/gap0-swap")
    swap = schedule_of(100, (0, "P", "In", "Tank", 1), (21, "P", "Tank", "Out", 2))
    (found,) = verify(line, swap).violations
    assert (found.kind, found.by, solve(line).cycle_time) == ("tank_occupied", 20, 120)


def test_the_same_cycle_begun_a_second_later():
    line = stored("faults/verify-gap0")
    one, other = (load_schedule(DATA / "faults" / f"verify-gap0{end}.json") for end in ("", "-shifted"))
    assert kinds(line, one) == kinds(line, other) == {"tank_occupied"}


@given(seeds, st.integers(0, 3))
def test_shifted_shuffled_and_bare_schedules_get_one_verdict(seed, kind):
    """Schedules solved with no time to lift or lower are full of ties, and moving a start by it makes
    more.
    """
    random = Random(seed)
    line = random_layout(seed, 6) if kind == 3 else random_line(seed, 6, max(1, kind), platform_windows=True)
    if kind == 2:
        line = with_hoist(line, gap=0, lift=random.randint(0, 1), lower=random.randint(0, 1), drip=1)
    schedule = solved(line).schedule
    assume(schedule)
    period, moves = schedule.cycle_time, list(schedule.moves)
    if random.random() < 0.6:
        index, other = (
            random.randrange(len(moves)),
            random.choice(verify(line, schedule, 1).moves["set_down"]),
        )
        start = random.choice((round(other, 6), moves[index].start + 1, moves[index].start + period - 1))
        moves[index] = replace(moves[index], start=start)
    is_valid = verify(line, Schedule(period, moves), cycles=1).valid
    for first in random.choices(moves, k=3):
        shift = period - first.start % period + random.choice((0, 0, 1, period / 2))
        changed = [replace(move, start=move.start + shift) for move in random.sample(moves, len(moves))]
        assert verify(line, Schedule(period, changed), cycles=1).valid == is_valid
        try:
            bare = verify(line, Schedule(period, [replace(move, step=None) for move in changed]), cycles=1)
        except InputError as error:
            assert "add 'step'" in str(error)
        else:
            # Without steps, a damaged schedule may have another reading, which the replay must then have run.
            steps = [int(step) for step in bare.moves["step"].fillna(0)]
            assert bare.valid == is_valid or (
                bare.valid
                and sorted(zip(bare.moves["start"], steps, strict=True))
                != sorted((float(m.start % period), m.step) for m in changed)
            )
