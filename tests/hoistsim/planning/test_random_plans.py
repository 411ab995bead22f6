"""Plans on random lines, held against exhaustive search and the replay."""

from dataclasses import replace
from random import Random

from hypothesis import event, given, settings

from hoistsim import Order, Plan, confirm, plan, verify
from tests.support.brute_force import better_plan
from tests.support.random_lines import random_layout, random_line, seeds


def small_shift(line, random):
    (part,), orders = line.parts, []
    if len(part.route) > 2 and random.random() < 0.4:
        step = random.randrange(1, len(part.route) - 1)
        orders.append(
            Order(part.name, "old", at=part.route[step].at[0], step=step, soaked=random.randint(0, 2))
        )
    while len(orders) < random.choice((2, 2, 3)):
        due = random.choice((None, None, random.randint(10, 60)))
        orders.append(Order(part.name, f"L{len(orders)}", release=random.choice((0, 0, 7)), due=due))
    shift = {}
    if random.random() < 0.3:
        begin = random.randint(0, 25)
        shift["down"] = [(random.choice(line.stations).name, begin, begin + random.randint(1, 15))]
    if random.random() < 0.3:
        shift["hoist_at"] = {1: line.stations[random.choice(list(line.tracks[0].positions))].name}
    return orders, shift


@given(seeds)
@settings(max_examples=settings.default.max_examples // 2)
def test_no_timetable_beats_a_plan_that_is_called_optimal(seed):
    line = random_layout(seed, 5, tiny=True)
    orders, shift = small_shift(line, Random(seed))
    result = plan(line, orders, 10, 1, **shift)
    assert result.valid == verify(line, result, **shift).valid
    if result.status == "optimal":
        better = [better_plan(line, orders, result.max_lateness, result.makespan, **shift)]
        if result.max_lateness:
            better.append(better_plan(line, orders, result.max_lateness - 1, result.makespan + 15, **shift))
    else:
        assert result.status == "infeasible"
        better = [better_plan(line, orders, 1000, 70, **shift)]
    assert not any(isinstance(found, Plan) for found in better)
    if NotImplemented in better:
        event("too large for exhaustive search, so left to the second model")
        assert confirm(line, result if result.valid else None, orders=orders, **shift).verdict == "confirmed"


def any_line(seed):
    return random_layout(seed, 16) if seed % 2 else random_line(seed, 16, 1 + seed % 3, platform_windows=True)


@given(seeds)
@settings(max_examples=settings.default.max_examples // 2)
def test_a_plan_keeps_its_margin_and_can_be_taken_up_at_any_time(seed):
    line, random = any_line(seed), Random(seed)
    orders = [
        Order(random.choice(line.parts).name, release=random.choice((0, 0, 90)))
        for _ in range(random.randint(1, 6))
    ]
    margin, in_order = random.choice((0, 0, 1)), random.random() < 0.2
    first = plan(line, orders, 0.2, 1, margin=margin, in_order=in_order)
    if not first.valid:
        event("no plan exists")
        second = confirm(line, orders=orders, margin=margin, in_order=in_order)
        assert second.reason.startswith("Confirmed: no valid plan")
        return
    assert first.lower_bound <= first.makespan
    assert (first.status == "optimal") == (first.lower_bound == first.makespan)
    late = [replace(move, start=move.start + random.choice((0, margin))) for move in first.moves]
    assert verify(line, Plan(late, first.orders)).valid
    starts = [load.start for load in first.loads]
    assert not in_order or starts == sorted(starts)

    now = first.makespan * random.randint(1, 9) // 10
    again = plan(line, first.orders, 0.2, 1, keep=first, now=now)
    assert again.valid and again.makespan <= first.makespan
    assert margin or in_order or again.makespan >= first.lower_bound
    assert {move for move in again.moves if move.start < now} == {m for m in first.moves if m.start < now}
    rush = Order(first.orders[0].part, "rush", due=now)
    assert plan(line, [*first.orders, rush], 0.2, 1, keep=first, now=now).valid
