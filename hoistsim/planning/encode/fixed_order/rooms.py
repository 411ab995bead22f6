"""`Room`, `Changeover` and `Pool` facts: each part waits for the one whose place it takes."""

from collections.abc import Sequence

from hoistsim.planning.encode.fixed_order.order import FixedOrder, Reason, Span


def add_rooms(order: FixedOrder) -> None:
    for station, spans in order.spans_in_rooms().items():
        add_room(order, spans, order.rules.places[station])


def add_room(order: FixedOrder, spans: Sequence[Span], places: int) -> None:
    rules = order.rules
    for turn in order.turns(spans, places):
        taking, bringing = turn.leaving.exit, turn.coming.entry
        if order.origin in (taking, bringing):
            frees = 0 if taking == order.origin else rules.frees(order.runs[taking])
            takes = 0 if bringing == order.origin else order.runs[bringing].arrives
            order.wait(turn, frees, takes, Reason.TANK_FREE)
        elif order.across_rails(taking, bringing):
            frees = rules.frees_for_other_rail(order.runs[taking])
            order.wait(turn, frees, order.runs[bringing].arrives, Reason.SHUTTLE_RETURNS)
        elif (
            order.moves[taking].hoist != order.moves[bringing].hoist
        ):  # Else the hoist's own order sees to it.
            order.wait(turn, rules.frees(order.runs[taking]), order.runs[bringing].arrives, Reason.TANK_FREE)


def add_pool(order: FixedOrder) -> None:
    pool, old_pool = order.rules.pool, order.old_rules.pool
    if pool is None or old_pool is None:
        return
    for turn in order.turns(order.spans_in_pool(old_pool.leads), pool.places):
        last, first = turn.leaving.exit, turn.coming.entry
        frees = 0 if last == order.origin else order.rules.returns_to_pool(order.runs[last])
        takes = 0 if first == order.origin else -pool.leads[order.moves[first].product]
        order.wait(turn, frees, takes, Reason.CARRIERS)
