"""`Room` and `Changeover` facts: each part waits for the one whose place it takes."""

from collections.abc import Sequence

from hoistsim.planning.encode.fixed_order.order import FixedOrder, Reason, Span


def add_room(order: FixedOrder, spans: Sequence[Span], places: int) -> None:
    for taking, bringing, laps in order.turns(spans, places):
        if order.moves[taking].hoist == order.moves[bringing].hoist:
            continue  # The hoist's own order sees to it.
        across_rails = order.across_rails(taking, bringing)
        change = order.rules.change(order.runs[taking], order.runs[bringing], across_rails)
        order.arc(
            taking, bringing, change, Reason.SHUTTLE_RETURNS if across_rails else Reason.TANK_FREE, laps
        )
