"""Moves a finished timetable's soaks to their nominal times, and away from the ends of their windows.

The order of the moves and the length of the cycle stay, so it costs nothing.
"""

from collections.abc import Iterator
from typing import NamedTuple

from hoistsim.planning.encode.fixed_order.arcs import order_of
from hoistsim.planning.encode.fixed_order.order import FixedOrder
from hoistsim.planning.encode.fixed_order.plan_order import PlanOrder
from hoistsim.planning.encode.fixed_order.queues import as_replayed, keep_who_leaves_when
from hoistsim.planning.rules.book import Rules
from hoistsim.planning.work.routes import Routes
from hoistsim.planning.work.timetable import Timetable
from hoistsim.planning.work.timing import Timing
from solver.shifting import Leeway, Wish, best_shifts

# Seconds to spare at each end of a window, and what each second short of that costs. The first counts most.
_SPARE_PRICES = {1: 500, 10: 50}
# The same below the maximum alone, which is what a stop of the line uses up.
_STOP_PRICES = {40: 20, 100: 10}
# What it costs that a move is a second later than it was.
_DELAY_PRICE = 1
# Without a nominal soak to meet, a longer timetable is not worth the time that this takes.
_MOST_MOVES = 2_000


class _SoakTime(NamedTuple):
    """It lasts from `offset` after the start of node `since` to the start of the move that ends it."""

    since: int
    offset: int
    taking: int


def settled_cycle(rules: Rules, timetable: Timetable) -> Timetable:
    if not _is_worth_it(rules, len(timetable.moves)):
        return timetable
    order = order_of(rules, as_replayed(rules, timetable))
    keep_who_leaves_when(order)
    shifts = _shifts(order, list(_soaks(order)), anchor=0, stop_prices={})
    if not any(shifts):
        return timetable
    moves = [move.at(move.start + shift) for move, shift in zip(order.moves, shifts, strict=True)]
    return Timetable(timetable.travel, timetable.period, timetable.scale, moves)


def settled_plan(routes: Routes, timing: Timing, makespan: int, running_until: int | None = None) -> Timing:
    """No job then ends after the `makespan`, nor any later past its due time.

    On a running line, the moves before `running_until` stay, and the soaks also get room for a stop.
    """
    if not _is_worth_it(routes.work.rules, len(timing.starts)):
        return timing
    order = PlanOrder(routes, timing)
    soaks = list(_soaks(order))
    for job, moves in order.jobs:
        last = order.moves[moves[-1]]
        end = makespan if job.due is None else min(makespan, max(job.due, last.start + last.run.duration))
        order.start_by(moves[-1], end - last.run.duration)
        if job.in_line:
            soaks.append(_SoakTime(order.origin, job.in_line.landed, moves.start))
    if running_until is not None:
        _pin_moves_before(order, running_until)
    shifts = _shifts(order, soaks, order.origin, _STOP_PRICES if running_until is not None else {})
    settled = timing.copy()
    placed = [
        move
        for job in range(len(routes.route_of))
        if timing.places(routes, job)
        for move in routes.moves_of(job)
    ]
    settled.starts[placed] += shifts[: order.origin]
    return settled


def _pin_moves_before(order: PlanOrder, time: int) -> None:
    for index, move in enumerate(order.moves):
        order.start_from(index, min(time, move.start))
        if move.start < time:
            order.start_by(index, move.start)


def _is_worth_it(rules: Rules, moves: int) -> bool:
    return moves > 0 and (bool(rules.nominals) or moves <= _MOST_MOVES)


def _soaks(order: FixedOrder) -> Iterator[_SoakTime]:
    for taking in range(len(order.moves)):
        if not order.is_first(taking):
            yield _SoakTime(taking - 1, order.runs[taking - 1].duration, taking)


def _shifts(order: FixedOrder, soaks: list[_SoakTime], anchor: int, stop_prices: dict[int, int]) -> list[int]:
    """For each node; the `anchor` stays. An arc that the old times already break may just not get worse."""
    leeways = [Leeway(arc.tail, arc.head, max(0, order.slack_of(arc))) for arc in order.arcs]
    wishes = [wish for soak in soaks for wish in _wishes_for_spare_time(order, soak)]
    wishes += [wish for soak in soaks for wish in _wishes_for_a_stop(order, soak, stop_prices)]
    with_nominal = [(soak, time) for soak in soaks if (time := _nominal_of(order, soak)) is not None]
    if not with_nominal and all(wish.slack >= 0 for wish in wishes):
        return [0] * len(order.starts)
    wishes += [Wish(node, anchor, slack=0, price=_DELAY_PRICE) for node in range(len(order.starts))]
    # Nothing else can then outweigh a tick of a nominal soak.
    dearest = 1 + sum(wish.price for wish in wishes)
    for soak, nominal in with_nominal:
        wishes += _wishes_for_a_nominal(order, soak, nominal, dearest)
    shifts = best_shifts(len(order.starts), leeways, wishes)
    return [shift - shifts[anchor] for shift in shifts]


def _length_of(order: FixedOrder, soak: _SoakTime) -> int:
    return order.starts[soak.taking] - order.old_time(soak.since, soak.offset)


def _nominal_of(order: FixedOrder, soak: _SoakTime) -> int | None:
    move = order.moves[soak.taking]
    return order.rules.nominals.get((move.product, move.step, move.run.source))


def _wishes_for_a_nominal(order: FixedOrder, soak: _SoakTime, nominal: int, price: int) -> list[Wish]:
    """No shorter, and no longer."""
    over = _length_of(order, soak) - nominal * order.scale
    return [Wish(soak.since, soak.taking, over, price), Wish(soak.taking, soak.since, -over, price)]


def _wishes_for_spare_time(order: FixedOrder, soak: _SoakTime) -> Iterator[Wish]:
    """A soak without a minimum, or without a maximum, has nothing to fear from that end."""
    rules, move, length = order.rules, order.moves[soak.taking], _length_of(order, soak)
    least, most = rules.stay(move.product, move.step, move.run.source)
    for seconds, price in _SPARE_PRICES.items():
        spare = seconds * rules.shop.travel.per_second
        if most is not None:
            spare = min(spare, (most - least) // 2)
            yield Wish(soak.taking, soak.since, (most - spare) * order.scale - length, price)
        if least > rules.margin:
            yield Wish(soak.since, soak.taking, length - (least + spare) * order.scale, price)


def _wishes_for_a_stop(order: FixedOrder, soak: _SoakTime, prices: dict[int, int]) -> Iterator[Wish]:
    move = order.moves[soak.taking]
    least, most = order.rules.stay(move.product, move.step, move.run.source)
    for seconds, price in prices.items() if most is not None else ():
        longest = max(least, (most or 0) - seconds * order.rules.shop.travel.per_second)
        yield Wish(soak.taking, soak.since, longest * order.scale - _length_of(order, soak), price)
