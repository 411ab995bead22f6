"""The orders that one more tank allows."""

from collections.abc import Iterator, Sequence

from solver.tree.shop import MoveOrder, Shop


def children(shop: Shop, order: MoveOrder, level: int) -> Iterator[MoveOrder]:
    """Every way to add the level's moves that keeps one part per tank."""
    for child in _insert(shop, order, shop.moves_added_at(level)):
        if level > 1 or _twins_in_turn(shop, child.sequence):
            yield child


def _insert(shop: Shop, order: MoveOrder, moves: Sequence[int]) -> Iterator[MoveOrder]:
    if not moves:
        yield order
        return
    move, (sequence, stations) = moves[0], order
    for source in (stations[move],) if move in stations else shop.stage(move).stations:
        for target in shop.stage(move + shop.jobs).stations:
            if (move, source, target) not in shop.durations:  # Out of reach.
                continue
            chosen = {**stations, move: source, move + shop.jobs: target}
            for place in range(len(sequence), 0, -1) if sequence else (0,):
                child = MoveOrder((*sequence[:place], move, *sequence[place:]), chosen)
                if holds_one_part(shop, child, source) and holds_one_part(shop, child, target):
                    yield from _insert(shop, child, moves[1:])


def holds_one_part(shop: Shop, order: MoveOrder, station: int) -> bool:
    """After a move fills a tank, the next move to touch it must be the one that empties it."""
    if station not in shop.shared_tanks:
        return True
    jobs, (sequence, stations) = shop.jobs, order
    touching = [move for move in sequence if stations[move] == station or stations[move + jobs] == station]
    for index, move in enumerate(touching):
        fills_it = stations[move + jobs] == station
        if fills_it and move + jobs in touching and touching[(index + 1) % len(touching)] != move + jobs:
            return False
    return True


def _twins_in_turn(shop: Shop, sequence: Sequence[int]) -> bool:
    """Jobs of one product enter in the order of their numbers; any other order only renames them."""
    latest: dict[int, int] = {}
    for move in sequence:
        if move < shop.jobs:
            if latest.get(shop.products[move], -1) > move:
                return False
            latest[shop.products[move]] = move
    return True
