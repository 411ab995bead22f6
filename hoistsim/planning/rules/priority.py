"""A load does not start before a more urgent one that is released no later."""

from collections.abc import Sequence

from hoistsim.model.orders import Order
from hoistsim.planning.rules.facts import Urgency
from hoistsim.planning.workshop import Workshop


def urgencies(shop: Workshop, loads: Sequence[Order]) -> dict[str | None, Urgency]:
    """By load, with ranks from 1.

    There are none unless the loads that have yet to start differ in priority.
    """
    waiting = [load for load in loads if not load.step]
    priorities = sorted({load.priority for load in waiting}, key=lambda own: (own is None, own))
    if len(priorities) < 2:
        return {}
    ranks = {priority: rank for rank, priority in enumerate(priorities, 1)}
    return {load.load: Urgency(ranks[load.priority], shop.travel.ticks(load.release)) for load in waiting}
