"""The thesis's first test: bounds on the cycle time from circuits that are quick to find."""

from fractions import Fraction
from typing import NamedTuple

from solver.cycle_time import Arc
from solver.tree.graph import Graph
from solver.tree.shop import MoveOrder, Shop


class Bounds(NamedTuple):
    """L and U. `upper` is None where no circuit limits it, and 0 where one rules every time out."""

    lower: Fraction
    upper: Fraction | None


def quick_bounds(graph: Graph, sequence: tuple[int, ...], jobs: int, from_move: int = 0) -> Bounds:
    """From each move numbered `from_move` or higher, follow the hoist to another move of the same job and
    return along its soaks.

    Returning forwards along minimum soaks gives a lower bound; returning backwards along maximum
    soaks gives an upper bound. The hoist's whole round, without waiting, is the thesis's L(0).
    """
    size = len(sequence)
    steps = [
        max(arc.weight, soak.weight) if soak and soak.head == arc.head else arc.weight
        for arc, soak in zip(graph.hoist, graph.shortest, strict=True)
    ]
    lower, lower_laps = sum(arc.weight for arc in graph.hoist), 1
    upper: Fraction | None = None
    for origin, move in enumerate(sequence):
        if move < from_move:
            continue
        weight, may_bound_above = 0, True
        for ahead in range(origin + 1, origin + size):
            weight += steps[(ahead - 1) % size]
            place, laps = ahead % size, ahead // size
            if (sequence[place] - move) % jobs:
                continue
            if sequence[place] < move:
                if soaks := _chain(graph.shortest, graph.shortest, place, origin):
                    total, total_laps = weight + soaks[0], laps + soaks[1]
                    if total * lower_laps > lower * total_laps:
                        lower, lower_laps = total, total_laps
                break
            if may_bound_above and (soaks := _chain(graph.shortest, graph.longest, origin, place)):
                total, total_laps = weight + soaks[0], laps + soaks[1]
                if total_laps < 0 or (total_laps == 0 and total > 0):
                    bound = Fraction(total, total_laps) if total_laps else Fraction(0)
                    upper = bound if upper is None else min(upper, bound)
            may_bound_above = False
    return Bounds(Fraction(lower, lower_laps), upper)


def overstays(shop: Shop, order: MoveOrder, move: int) -> bool:
    """Whether the hoist's work between a part's set-down and this move alone outlasts the maximum soak.

    It needs no graph, and so is the cheapest way to be rid of a node.
    """
    (sequence, stations), jobs, high = order, shop.jobs, shop.stage(move).high
    if high is None or move < jobs or stations[move] not in shop.tanks:
        return False
    place, at = sequence.index(move - jobs), stations[move]
    for other in sequence[place + 1 :] + sequence[:place]:
        high -= shop.quickest[at][stations[other]]
        if other == move or high < 0:
            break
        at = stations[other + jobs]
        high -= shop.durations[other, stations[other], at]
    return high < 0


def _chain(
    soaks: list[Arc | None], limits: list[Arc | None], first: int, last: int
) -> tuple[int, int] | None:
    """The weight and laps of `limits` along a job's soaks from one of its moves to another, if all exist."""
    weight = laps = 0
    while first != last:
        soak, limit = soaks[first], limits[first]
        if soak is None or limit is None:
            return None
        weight, laps, first = weight + limit.weight, laps + limit.laps, soak.head
    return weight, laps
