"""`Handover` facts: each pick-up's window opens with the move that it followed."""

from bisect import bisect_right
from itertools import pairwise

from hoistsim.planning.encode.fixed_order.order import FixedOrder, Reason
from hoistsim.planning.encode.fixed_order.rooms import add_room

# A file's rounded numbers may put a pick-up this share of a second before the set-down that it follows.
_HAIRS_PER_SECOND = 1_000_000


def add_handovers(order: FixedOrder) -> None:
    moves = order.moves
    for station, takes_back in order.rules.takes_back.items():
        pick_ups = [
            move for move in order.by_phase if moves[move].run.source == station and not moves[move].step
        ]
        if not takes_back:
            for before, move in pairwise(pick_ups[-1:] + pick_ups):
                laps = order.laps_to_next(before, move, wraps=move == pick_ups[0])
                _add_window(order, before, move, opens_after=0, laps=laps)
        elif pick_ups:
            _follow_set_downs(order, station, pick_ups)


def _follow_set_downs(order: FixedOrder, station: int, pick_ups: list[int]) -> None:
    period = order.period
    landings = {
        index: order.old_time(index, move.run.duration)
        for index, move in enumerate(order.moves)
        if move.run.target == station and order.is_last(index)
    }
    set_downs = sorted(landings, key=lambda index: landings[index] % period)
    phases = [landings[index] % period for index in set_downs]
    spans = []
    for pick_up in pick_ups:
        lap, phase = divmod(_while_it_is_loaded(order, pick_up), period)
        laps_back, rank = divmod(bisect_right(phases, phase) - 1, len(set_downs))
        opener = set_downs[rank]
        laps = landings[opener] // period - lap - laps_back
        _add_window(order, opener, pick_up, opens_after=order.runs[opener].duration, laps=laps)
        spans.append(order.span_in_station(opener, pick_up, laps))
    if len({span.entry for span in spans}) < len(spans):
        order.rule_out()  # Two pick-ups want one carrier.
    add_room(order, spans, places=1)


def _while_it_is_loaded(order: FixedOrder, pick_up: int) -> int:
    """An old time that is surely after the pick-up's own set-down, and before any other."""
    move, old = order.moves[pick_up], order.old_rules
    loading = (old.stay(move.product, 0, move.run.source).least - old.margin) * order.scale
    hair = 0 if old is order.rules else old.shop.travel.per_second * order.scale // _HAIRS_PER_SECOND
    return order.starts[pick_up] - (loading + 1) // 2 + hair


def _add_window(order: FixedOrder, opener: int, pick_up: int, opens_after: int, laps: int) -> None:
    move = order.moves[pick_up]
    least, most = order.rules.stay(move.product, 0, move.run.source)
    order.arc(opener, pick_up, opens_after + least, Reason.MIN_SOAK, laps)
    if most is not None:
        order.arc(pick_up, opener, -opens_after - most, Reason.MAX_SOAK, -laps)
