"""Platforms and large tanks in a cycle, where a part leaves with the first move after its minimum.

That may be sooner than a search meant, and then with less to spare.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

from hoistsim.planning.encode.fixed_order.order import FixedOrder, Reason
from hoistsim.planning.rules.book import Rules
from hoistsim.planning.work.timetable import Placed, Timetable


class _Leaving(NamedTuple):
    """The part that one move brings is taken by another, `spare` after its minimum has passed."""

    bringing: int
    taking: int
    spare: int


def _leavings(rules: Rules, timetable: Timetable) -> Iterator[_Leaving]:
    """Alike parts leave in order, with the earliest run of moves that all find theirs ready."""
    moves, period, scale = timetable.moves, timetable.period, timetable.scale
    for queue in _queues(rules, moves):
        ready = sorted(
            ((moves[i - 1].start + _ready_after(rules, moves, i) * scale) % period, i - 1) for i in queue
        )
        starts = sorted((moves[index].start % period, index) for index in queue)
        starts += [(start + period, index) for start, index in starts]
        for first in range(len(queue) + 1):
            leavings = [
                _Leaving(bringing, taking, spare=start - time)
                for (time, bringing), (start, taking) in zip(ready, starts[first:], strict=False)
            ]
            if all(leaving.spare >= 0 for leaving in leavings):
                yield from leavings
                break


def queues_keep_the_margin(rules: Rules, timetable: Timetable) -> bool:
    margin = rules.margin * timetable.scale
    return not margin or all(leaving.spare >= margin for leaving in _leavings(rules, timetable))


def as_replayed(rules: Rules, timetable: Timetable) -> Timetable:
    """The same moves, with each part followed through the moves that really take it."""
    moves, leavings = timetable.moves, {own.bringing: own for own in _leavings(rules, timetable)}
    if not leavings:
        return timetable
    followed = []
    for index in (index for index, move in enumerate(moves) if not move.step):
        followed.append(moves[index])
        while moves[index].step < rules.shop.last_move(moves[index].product):
            taking, wait = index + 1, moves[index + 1].start - moves[index].start
            if leaving := leavings.get(index):
                taking = leaving.taking
                wait = _ready_after(rules, moves, index + 1) * timetable.scale + leaving.spare
            followed.append(moves[taking].at(followed[-1].start + wait))
            index = taking
    return replace(timetable, moves=followed)


def keep_who_leaves_when(order: FixedOrder) -> None:
    """For a timetable `as_replayed`: in each queue, one part stays unready for the move before its own."""
    for queue in _queues(order.rules, order.moves):
        by_phase = sorted(queue, key=order.phases.__getitem__)
        first = len(order.arcs)
        for before, own in pairwise(by_phase[-1:] + by_phase):
            laps = order.laps_to_next(before, own, wraps=own == by_phase[0])
            order.arc(
                before, own - 1, 1 - _ready_after(order.rules, order.moves, own), Reason.NOT_READY, laps
            )
        # One is enough, so only the loosest stays.
        order.arcs[first:] = [max(order.arcs[first:], key=order.slack_of)]


def keep_clear_of_minimums(order: FixedOrder) -> None:
    """Enough for `queues_keep_the_margin`, but more than it needs: no move is near the end of a minimum."""
    margin = order.rules.margin
    for leaving in _queues(order.rules, order.moves):
        for own, other in product(leaving, repeat=2):
            ready = _ready_after(order.rules, order.moves, own)
            laps = order.laps_between(own - 1, other, ready, -ready)
            order.arc(own - 1, other, ready + margin, Reason.MIN_SOAK, laps)
            order.arc(other, own - 1, margin - ready, Reason.NOT_READY, 1 - laps)


def _minimum(rules: Rules, move: Placed) -> int:
    return rules.stay(move.product, move.step, move.run.source).least - rules.margin


def _ready_after(rules: Rules, moves: Sequence[Placed], taking: int) -> int:
    """From the start of the move that brings the part."""
    return moves[taking - 1].run.duration + _minimum(rules, moves[taking])


def _queues(rules: Rules, moves: Sequence[Placed]) -> list[list[int]]:
    """For each product, step and station, the moves that take parts with a minimum soak out of a queue."""
    queues = defaultdict(list)
    for index, move in enumerate(moves):
        if move.step and move.run.source in rules.shop.line.queues and _minimum(rules, move):
            queues[move.product, move.step, move.run.source].append(index)
    return list(queues.values())
