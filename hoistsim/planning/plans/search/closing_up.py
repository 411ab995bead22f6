"""Every move of a plan as early as its order allows."""

from collections import defaultdict
from heapq import heappop, heappush

import numpy as np

from hoistsim.planning.encode.fixed_order.plan_order import PlanOrder
from hoistsim.planning.work.routes import Routes
from hoistsim.planning.work.timing import Timing
from solver.insertion.tables import NONE


def closed_up(routes: Routes, timing: Timing) -> Timing:
    """A move gains the least slack on any path to it from time 0. With a job left out, nothing changes."""
    if NONE in timing.ways:
        return timing
    order, slacks = PlanOrder(routes, timing), defaultdict(list)
    for arc in order.arcs:
        slacks[arc.tail].append((max(0, order.slack_of(arc)), arc.head))
    gains: dict[int, int] = {}
    heap = [(0, order.origin)]
    while heap:
        gain, move = heappop(heap)
        if move not in gains:
            gains[move] = gain
            for slack, following in slacks[move]:
                if following not in gains:
                    heappush(heap, (gain + slack, following))
    return Timing(timing.starts - np.array([gains[move] for move in range(order.origin)]), timing.ways)
