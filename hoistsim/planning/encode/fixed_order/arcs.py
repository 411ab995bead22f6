"""Every fact, for one order of moves."""

from collections import defaultdict

from hoistsim.planning.encode.fixed_order.handovers import add_handovers
from hoistsim.planning.encode.fixed_order.hoists import add_clearances, add_trips
from hoistsim.planning.encode.fixed_order.order import FixedOrder, Reason, Span
from hoistsim.planning.encode.fixed_order.rooms import add_room
from hoistsim.planning.rules.book import Rules
from hoistsim.planning.rules.facts import Changeover, Clearance, Handover, Pool, Room, Trips, Window
from hoistsim.planning.work.timetable import Timetable

_KNOWN = (Window, Room, Changeover, Pool, Handover, Trips, Clearance)


def order_of(rules: Rules, old: Timetable, old_rules: Rules | None = None) -> FixedOrder:
    """As for `FixedOrder`, with its arcs written."""
    rules.require("re-timing", _KNOWN)
    order = FixedOrder(rules, old, old_rules)
    for add in (add_trips, add_clearances, _add_windows, _add_rooms, add_handovers, _add_pool):
        add(order)
    return order


def _add_windows(order: FixedOrder) -> None:
    rules = order.rules
    for taking, move in enumerate(order.moves):
        if move.step:
            bringing, station = taking - 1, move.run.source
            stay = rules.stay(move.product, move.step, station)
            least, reason = stay.least, Reason.MIN_SOAK
            if order.across_rails(bringing, taking):
                least = rules.stay(move.product, move.step, station, across_rails=True).least
                reason = Reason.CROSSING if least > stay.least else reason
            lands = order.runs[bringing].duration
            order.arc(bringing, taking, lands + least, reason)
            if stay.most is not None:
                order.arc(taking, bringing, -lands - stay.most, Reason.MAX_SOAK)


def _add_rooms(order: FixedOrder) -> None:
    spans: dict[int, list[Span]] = defaultdict(list)
    for taking, move in enumerate(order.moves):
        if move.step and move.run.source in order.rules.places:
            spans[move.run.source].append(order.span_in_station(taking - 1, taking))
    for station, own in spans.items():
        add_room(order, own, order.rules.places[station])


def _add_pool(order: FixedOrder) -> None:
    pool, old_pool, moves = order.rules.pool, order.old_rules.pool, order.moves
    if pool is None or old_pool is None:
        return
    firsts = [index for index, move in enumerate(moves) if not move.step]
    lasts = [index for index in range(len(moves)) if order.is_last(index)]
    spans = [
        Span(
            entry=first,
            begin=order.old_time(first, -old_pool.leads[moves[first].product]),
            exit=last,
            end=order.old_time(last, moves[last].run.duration),
        )
        for first, last in zip(firsts, lasts, strict=True)
    ]
    for last, first, laps in order.turns(spans, pool.places):
        weight = order.rules.returns_to_pool(order.runs[last]) + pool.leads[moves[first].product]
        order.arc(last, first, weight, Reason.CARRIERS, laps)
