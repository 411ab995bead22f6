"""Best bound first, with the thesis's two tests on every node."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Literal

from solver.control import Control
from solver.cycle_time import least_cycle_time
from solver.tree.branching import children
from solver.tree.graph import graph_of
from solver.tree.quick_bounds import Bounds, overstays, quick_bounds
from solver.tree.shop import Order, Shop

Fate = Literal["open", "branched", "best", "bound", "first test", "second test", "loading place"]
# The open nodes of a line that is too large for this method would otherwise fill the memory.
_MOST_OPEN_NODES = 200_000


@dataclass(eq=False, slots=True)
class Node:
    level: int
    order: Order
    bounds: Bounds | None = None
    cycle_time: Fraction | None = None
    fate: Fate = "open"
    children: list[Node] = field(default_factory=list)


@dataclass(frozen=True)
class TreeOutcome:
    root: Node
    best: Node | None
    lower_bound: Fraction
    finished: bool


def evaluate(
    shop: Shop,
    node: Node,
    floor: Fraction = Fraction(0),
    cutoff: Fraction | None = None,
    in_full: bool = True,
) -> None:
    """Run both tests. `floor` is the parent's cycle time.

    Unless `in_full`, the first test looks only from the level's new moves, as the floor stands for
    most of the rest; the hoist's work on later tanks counts too; and a node that cannot beat `cutoff` is
    not timed.
    """
    graph = graph_of(shop, node.order, complete=node.level == shop.depth)
    if graph is None:
        node.fate = "loading place"
        return
    lower, upper = node.bounds = quick_bounds(
        graph, node.order.sequence, shop.jobs, 0 if in_full else node.level * shop.jobs
    )
    if not in_full:
        lower = max(lower, Fraction(sum(arc.weight for arc in graph.hoist) + shop.service_beyond[node.level]))
    if upper is not None and lower > upper:
        node.fate = "first test"
    elif not in_full and cutoff is not None and lower >= cutoff:
        node.fate = "bound"
    else:
        node.cycle_time = least_cycle_time(len(node.order.sequence), graph.arcs, max(lower, floor)).cycle_time
        if node.cycle_time is None:
            node.fate = "second test"


def search(
    shop: Shop,
    control: Control,
    keep_tree: bool = False,
    most_nodes: float = inf,
    ceiling: Fraction | None = None,
) -> TreeOutcome:
    root = Node(0, Order((), {}), cycle_time=Fraction(0))
    best: Node | None = None
    serial = count()
    # Of equal bounds the deepest comes first, then the one made first.
    heap = [(0.0, Fraction(0), 0, next(serial), root)]
    bound, tested = Fraction(0), 0
    try:
        while heap and (ceiling is None or heap[0][1] < ceiling):
            _, bound, _, _, node = heappop(heap)
            node.fate = "branched"
            control.on_bounds(ceiling if best else None, bound)
            added = shop.moves_added_at(node.level + 1)
            for order in children(shop, node.order, node.level + 1):
                tested += 1
                if control.must_stop or tested > most_nodes or len(heap) > _MOST_OPEN_NODES:
                    return TreeOutcome(root, best, bound, finished=False)
                if not keep_tree and any(overstays(shop, order, move) for move in added):
                    continue
                child = Node(node.level + 1, order)
                evaluate(shop, child, bound, ceiling, in_full=keep_tree)
                if keep_tree:
                    node.children.append(child)
                if child.cycle_time is None:
                    continue
                if ceiling is not None and child.cycle_time >= ceiling:
                    child.fate = "bound"
                elif child.level < shop.depth:
                    heappush(
                        heap, (float(child.cycle_time), child.cycle_time, -child.level, next(serial), child)
                    )
                else:
                    if best is not None:
                        best.fate = "bound"
                    best, ceiling, child.fate = child, child.cycle_time, "best"
    except KeyboardInterrupt:
        control.interrupted = True
        return TreeOutcome(root, best, bound, finished=False)
    for *_, node in heap:
        node.fate = "bound"
    return TreeOutcome(root, best, bound if ceiling is None else ceiling, finished=True)
