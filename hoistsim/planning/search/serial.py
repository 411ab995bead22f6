"""The schedule that needs no search: one part in the line at a time."""

from hoistsim.planning.search.board import Board
from hoistsim.planning.work.mix import jobs_of
from hoistsim.planning.work.request import Request
from hoistsim.planning.work.timetable import Placed, Timetable


def begin_serially(board: Board) -> None:
    if timetable := _one_at_a_time(board.request):
        board.offer(timetable, "serial", is_valid=False)


def _one_at_a_time(request: Request) -> Timetable | None:
    """The order of one share.

    It may not run, as when a soak is too short to hand a part to the next hoist.
    """
    shop, cycle, travel = request.shop, request.sample, request.shop.travel
    pause = shop.margin + max(travel.crossing.values(), default=0)
    pause += max(
        max(map(max, rail.empty))
        + len(rail.hoists) * rail.gap * rail.empty_ticks_per_step
        + 2 * int(rail.empty_run_up)
        for rail in travel.rails
    )
    # For each product and each way to end its route so far: the changes of hoist, and the ways.
    routes: list[dict[tuple[int, int], tuple[int, list[int]]]] = [{} for _ in cycle.jobs]
    for (product, step), ways in zip(cycle.tasks, cycle.ways_of, strict=True):
        before, routes[product] = routes[product], {}
        for index in ways:
            way = cycle.ways[index]
            leading = [
                (changes + (hoist != way.hoist), own)
                for (at, hoist), (changes, own) in before.items()
                if at == way.source[0]
            ]
            if leading or not step:
                changes, own = min(leading, key=lambda both: both[0], default=(0, []))
                key = way.target[0], way.hoist
                if key not in routes[product] or changes < routes[product][key][0]:
                    routes[product][key] = changes, [*own, index]
    if not all(routes):
        return None
    moves, now = [], 0
    for product in jobs_of(shop.line, 1):
        for step, index in enumerate(min(routes[product].values())[1]):
            way = cycle.ways[index]
            now += cycle.window(product, step)[0] + pause
            moves.append(Placed(now, product, step, way.source[0], way.target[0], way.hoist))
            now += way.longest
    return Timetable(travel, now + pause, 1, moves)
