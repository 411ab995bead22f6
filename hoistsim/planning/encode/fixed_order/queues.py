"""The margin on a platform or in a large tank, where a part leaves with the first move after its minimum.

That may be sooner than a search meant, and then with less to spare.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from operator import sub

from hoistsim.planning.encode.fixed_order.order import FixedOrder, Reason
from hoistsim.planning.rules.book import Rules
from hoistsim.planning.work.timetable import Placed, Timetable


def queues_keep_the_margin(rules: Rules, timetable: Timetable) -> bool:
    moves, period, scale = timetable.moves, timetable.period, timetable.scale
    for leaving in _queues(rules, moves):
        ready = sorted((moves[i - 1].start + _ready_after(rules, moves, i) * scale) % period for i in leaving)
        starts = sorted(moves[index].start % period for index in leaving)
        starts += [start + period for start in starts]
        # Parts leave in order, with the earliest run of moves that all find theirs ready.
        spares = (min(map(sub, starts[first:], ready)) for first in range(len(ready) + 1))
        if next(spare for spare in spares if spare >= 0) < rules.margin * scale:
            return False
    return True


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
    if not rules.margin:
        return []
    queues = defaultdict(list)
    for index, move in enumerate(moves):
        if move.step and move.run.source in rules.shop.line.queues and _minimum(rules, move):
            queues[move.product, move.step, move.run.source].append(index)
    return list(queues.values())
