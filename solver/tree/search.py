"""Best bound first, with the thesis's two tests on every node."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from heapq import heappop, heappush
from math import inf
from typing import Literal

from solver.control import Control
from solver.cycle_time import least_cycle_time
from solver.tree.branching import children
from solver.tree.graph import graph_of
from solver.tree.quick_bounds import Bounds, overstays, quick_bounds
from solver.tree.shop import MoveOrder, Shop

Fate = Literal["open", "branched", "best", "bound", "first test", "second test", "loading place"]
# The open nodes of a line that is too large for this method would otherwise fill the memory.
_MOST_OPEN_NODES = 200_000


@dataclass(eq=False, slots=True)
class Node:
    level: int
    order: MoveOrder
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
    """The order with the least cycle time below `ceiling`.

    With `keep_tree`, every node is tested in full and kept.
    """
    tree = _Tree(shop, keep_tree, ceiling)
    try:
        while node := tree.next_node():
            control.on_bounds(tree.ceiling if tree.best else None, tree.bound)
            for order in children(shop, node.order, node.level + 1):
                if control.must_stop or tree.tested >= most_nodes or tree.is_too_wide:
                    return TreeOutcome(tree.root, tree.best, tree.bound, finished=False)
                tree.add_child(node, order)
    except KeyboardInterrupt:
        control.interrupted = True
        return TreeOutcome(tree.root, tree.best, tree.bound, finished=False)
    return TreeOutcome(
        tree.root, tree.best, tree.bound if tree.ceiling is None else tree.ceiling, finished=True
    )


class _Tree:
    """`bound` is the cycle time of the node that is being branched, which no open node beats."""

    def __init__(self, shop: Shop, keeps_nodes: bool, ceiling: Fraction | None) -> None:
        self._shop = shop
        self._keeps_nodes = keeps_nodes
        self.root = Node(0, MoveOrder((), {}), cycle_time=Fraction(0))
        self.best: Node | None = None
        self.ceiling = ceiling
        self.bound = Fraction(0)
        self.tested = 0
        # The float makes comparing quick. Of equal bounds the deepest comes first, then the one made first.
        self._open = [(0.0, Fraction(0), 0, 0, self.root)]

    @property
    def is_too_wide(self) -> bool:
        return len(self._open) > _MOST_OPEN_NODES

    def next_node(self) -> Node | None:
        """The open node with the least cycle time, unless none can beat the ceiling."""
        if self._open and self._is_below_ceiling(self._open[0][1]):
            _, self.bound, _, _, node = heappop(self._open)
            node.fate = "branched"
            return node
        for *_, node in self._open:
            node.fate = "bound"
        return None

    def _is_below_ceiling(self, cycle_time: Fraction) -> bool:
        return self.ceiling is None or cycle_time < self.ceiling

    def add_child(self, parent: Node, order: MoveOrder) -> None:
        shop, child = self._shop, Node(parent.level + 1, order)
        self.tested += 1
        if self._keeps_nodes:
            parent.children.append(child)
        elif any(overstays(shop, order, move) for move in shop.moves_added_at(child.level)):
            return
        evaluate(shop, child, self.bound, self.ceiling, in_full=self._keeps_nodes)
        if child.cycle_time is None:
            return
        if not self._is_below_ceiling(child.cycle_time):
            child.fate = "bound"
        elif child.level < shop.depth:
            heappush(
                self._open, (float(child.cycle_time), child.cycle_time, -child.level, self.tested, child)
            )
        else:
            if self.best is not None:
                self.best.fate = "bound"
            self.best, self.ceiling, child.fate = child, child.cycle_time, "best"
