"""The graph of an order: the thesis's matrix V."""

from dataclasses import dataclass
from functools import lru_cache

from solver.cycle_time import Arc
from solver.tree.shop import MoveOrder, Shop, Stage


@dataclass(frozen=True)
class Graph:
    """Nodes are places in the sequence. Lists are indexed by the arc's tail, `longest` by its head."""

    hoist: list[Arc]
    shortest: list[Arc | None]
    longest: list[Arc | None]
    loading: list[Arc]

    @property
    def arcs(self) -> list[Arc]:
        forward = [arc for pair in zip(self.hoist, self.shortest, strict=True) for arc in pair if arc]
        return forward + self.loading + [arc for arc in reversed(self.longest) if arc]


def graph_of(shop: Shop, order: MoveOrder, complete: bool) -> Graph | None:
    """None if a complete order does not take a loading place's carrier away before the next comes."""
    (sequence, stations), jobs = order, shop.jobs
    size = len(sequence)
    place = {move: index for index, move in enumerate(sequence)}
    durations = [shop.durations[move, stations[move], stations[move + jobs]] for move in sequence]
    # Moves that come later may lie between two neighbours, and be quicker than going empty.
    empty = shop.empty if complete else shop.quickest
    graph = Graph([], [None] * size, [None] * size, [])
    tanks, routes = shop.tanks, shop.routes
    for index, move in enumerate(sequence):
        following, target = (index + 1) % size, stations[move + jobs]
        trip = empty[target][stations[sequence[following]]]
        graph.hoist.append(_trip(index, following, durations[index] + trip))
        taken = place.get(move + jobs)
        if taken is not None and target in tanks:
            stage = routes[move % jobs][move // jobs + 1]
            graph.shortest[index], graph.longest[index] = _window(index, taken, durations[index], stage)
    if complete:
        for station, takes_back in shop.loading_places.items():
            if not _add_loading(shop, order, durations, station, takes_back, graph.loading):
                return None
    return graph


# Neighbouring nodes share most of their arcs, and making them anew would take a third of the search.
@lru_cache(maxsize=10_000)
def _trip(begin: int, end: int, time: int) -> Arc:
    return Arc(begin, end, time, int(end == 0))


@lru_cache(maxsize=10_000)
def _window(begin: int, end: int, delay: int, stage: Stage) -> tuple[Arc, Arc | None]:
    """The arcs for a wait at `stage` that starts `delay` after place `begin` and ends at place `end`."""
    laps = int(end <= begin)
    shortest = Arc(begin, end, delay + stage.low, laps)
    return shortest, None if stage.high is None else Arc(end, begin, -delay - stage.high, -laps)


def _add_loading(
    shop: Shop, order: MoveOrder, durations: list[int], station: int, takes_back: bool, arcs: list[Arc]
) -> bool:
    events: list[tuple[int, bool]] = []
    for index, move in enumerate(order.sequence):
        if move < shop.jobs and order.stations[move] == station:
            events.append((index, True))
        if shop.is_last(move) and order.stations[move + shop.jobs] == station:
            events.append((index, False))
    for (before, was_pick_up), (index, is_pick_up) in zip(events[-1:] + events, events, strict=False):
        if takes_back and was_pick_up == is_pick_up:
            return False
        if is_pick_up:
            stage = shop.stage(order.sequence[index])
            window = _window(before, index, durations[before] if takes_back else 0, stage)
            arcs.extend(arc for arc in window if arc)
    return True
