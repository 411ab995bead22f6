"""The thesis's first test: bounds on the cycle time from circuits that are quick to find."""

from fractions import Fraction
from typing import NamedTuple

from solver.tree.graph import Graph


class Bounds(NamedTuple):
    """L and U. `upper` is None where no circuit limits it, and 0 where one rules every time out."""

    lower: Fraction
    upper: Fraction | None


def quick_bounds(graph: Graph, sequence: tuple[int, ...], jobs: int) -> Bounds:
    """From each move, follow the hoist to another move of the same job and return along its soaks.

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
        weight, may_bound_above = 0, True
        for ahead in range(origin + 1, origin + size):
            weight += steps[(ahead - 1) % size]
            place, laps = ahead % size, ahead // size
            if (sequence[place] - move) % jobs:
                continue
            if sequence[place] < move:
                if soaks := _chain(graph, place, origin, minimum=True):
                    total, total_laps = weight + soaks[0], laps + soaks[1]
                    if total * lower_laps > lower * total_laps:
                        lower, lower_laps = total, total_laps
                break
            if may_bound_above and (soaks := _chain(graph, origin, place, minimum=False)):
                total, total_laps = weight + soaks[0], laps + soaks[1]
                if total_laps < 0 or (total_laps == 0 and total > 0):
                    bound = Fraction(total, total_laps) if total_laps else Fraction(0)
                    upper = bound if upper is None else min(upper, bound)
            may_bound_above = False
    return Bounds(Fraction(lower, lower_laps), upper)


def _chain(graph: Graph, first: int, last: int, minimum: bool) -> tuple[int, int] | None:
    """The weight and laps of a job's soak arcs between two of its moves, if all exist."""
    weight = laps = 0
    while first != last:
        forward = graph.shortest[first]
        arc = forward if minimum else graph.longest[first]
        if forward is None or arc is None:
            return None
        weight, laps, first = weight + arc.weight, laps + arc.laps, forward.head
    return weight, laps
