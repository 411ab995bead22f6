"""The thesis's first test: bounds on the cycle time from circuits that are quick to find."""

from collections.abc import Iterator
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
    """Follows the hoist from each move, from number `from_move` up, to another of its job, and back by soaks.

    Returning forwards along minimum soaks gives a lower bound; returning backwards along maximum
    soaks gives an upper bound. The hoist's whole round, without waiting, is the thesis's L(0).
    """
    lower, lower_laps = sum(arc.weight for arc in graph.hoist), 1
    uppers: list[Fraction] = []
    for weight, laps, is_forwards in _circuits(graph, sequence, jobs, from_move):
        if is_forwards:
            if weight * lower_laps > lower * laps:
                lower, lower_laps = weight, laps
        elif laps < 0:
            uppers.append(Fraction(weight, laps))
        elif laps == 0 and weight > 0:
            uppers.append(Fraction(0))
    return Bounds(Fraction(lower, lower_laps), min(uppers, default=None))


def _circuits(
    graph: Graph, sequence: tuple[int, ...], jobs: int, from_move: int
) -> Iterator[tuple[int, int, bool]]:
    """The weight and laps of each, and whether it returns forwards."""
    size = len(sequence)
    steps = [
        max(arc.weight, soak.weight) if soak and soak.head == arc.head else arc.weight
        for arc, soak in zip(graph.hoist, graph.shortest, strict=True)
    ]
    for origin, move in enumerate(sequence):
        if move < from_move:
            continue
        weight, is_first_met = 0, True
        for ahead in range(origin + 1, origin + size):
            weight += steps[(ahead - 1) % size]
            place, laps = ahead % size, ahead // size
            if (sequence[place] - move) % jobs:
                continue
            if sequence[place] < move:
                if soaks := _chain(graph.shortest, graph.shortest, place, origin):
                    yield weight + soaks[0], laps + soaks[1], True
                break
            if is_first_met and (soaks := _chain(graph.shortest, graph.longest, origin, place)):
                yield weight + soaks[0], laps + soaks[1], False
            is_first_met = False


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
