"""Solving with the thesis's tank-by-tank search."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.planning.rules.separation import direct_trips, quickest_trips, services
from hoistsim.planning.search.board import Board, Size
from hoistsim.planning.work.cycle import Task, cycle_of
from hoistsim.planning.work.mix import jobs_of
from hoistsim.planning.work.request import Request
from hoistsim.planning.work.timetable import Placed, Timetable
from solver.cycle_time import least_cycle_time
from solver.tree.graph import graph_of
from solver.tree.search import TreeOutcome, search
from solver.tree.shop import Order, Shop, Stage

# The search recurses once for each move of a level.
_MOST_JOBS = 100


def obstacle(line: Line, parts: int = 1) -> str | None:
    """What on this line the tank-by-tank search does not cover."""
    if line.hoist_count > 1:
        return "several hoists"
    if line.carriers is not None:
        return "a limit on carriers"
    if any(
        station.capacity not in (None, 1) or (station.capacity and station.name in line.platforms)
        for station in line.stations
    ):
        return "a station with a capacity"
    if parts > _MOST_JOBS:
        return f"{parts} parts per cycle"
    for part in line.parts:
        for step in part.route[1:-1]:
            if line.platforms.intersection(step.at) and (step.min or step.max is not None):
                return f"a window on a platform mid-route ({part.name} in {' or '.join(step.at)})"
    return None


def shop_of(request: Request, size: int) -> Shop:
    line, jobs, (rail, *_) = request.shop.line, request.parts_in(size), request.shop.travel.rails
    if reason := obstacle(line, jobs):
        raise InputError(f"the tank-by-tank search does not cover {reason}; use --method learning")
    cycle = cycle_of(request.shop, jobs_of(line, size))
    trips = quickest_trips(cycle, direct_trips(request.shop.travel))[rail]
    durations = {
        (cycle.tasks[way.task].step * jobs + cycle.tasks[way.task].job, *way.runs[0][:2]): way.longest
        for way in cycle.ways
    }
    routes = [
        [
            Stage(tuple(place[0] for place in cycle.places[Task(job, step)]), *cycle.window(job, step))
            for step in range(len(line.parts[product].route))
        ]
        for job, product in enumerate(cycle.jobs)
    ]
    return Shop(
        routes,
        cycle.jobs,
        durations,
        rail.empty,
        trips.tolist(),
        {
            step * jobs + job: time
            for (job, step), time in zip(cycle.tasks, services(cycle, trips), strict=True)
        },
        frozenset(index for name, index in line.station_index.items() if name not in line.platforms),
        {line.station_index[name]: takes_back for name, takes_back in line.loading_places.items()},
        request.shop.margin,
    )


def find(board: Board, size: Size, ceiling: Fraction | None, most_nodes: float) -> None:
    shop, control = (
        shop_of(board.request, size.shares),
        replace(board.request.control, on_bounds=partial(board.report, size)),
    )
    outcome = search(shop, control, most_nodes=most_nodes, ceiling=ceiling)
    board.request.control.interrupted |= control.interrupted
    record(board, size, shop, outcome, ceiling)


def record(
    board: Board, size: Size, shop: Shop, outcome: TreeOutcome, ceiling: Fraction | None = None
) -> None:
    if outcome.best is not None:
        board.offer(timetable_of(board.request, shop, outcome.best.order), "tree")
    size.bound = max(size.bound, outcome.lower_bound)
    size.is_infeasible = outcome.finished and outcome.best is None and ceiling is None
    if not outcome.finished and board.request.method == "tree":
        board.notes.append("The tree grew too large for this method; try --method learning.")


def timetable_of(request: Request, shop: Shop, order: Order) -> Timetable:
    """The earliest times of a complete order that has passed both tests."""
    graph = graph_of(shop, order, complete=True)
    assert graph is not None
    timing = least_cycle_time(len(order.sequence), graph.arcs)
    assert timing.cycle_time is not None
    (period, scale), jobs, stations = timing.cycle_time.as_integer_ratio(), shop.jobs, order.stations
    starts, moves, lands = dict(zip(order.sequence, timing.scaled_starts, strict=True)), [], 0
    for move in sorted(starts, key=lambda move: divmod(move, jobs)[::-1]):
        step, ends = move // jobs, (stations[move], stations[move + jobs])
        start = lands + (starts[move] - lands) % period if step else starts[move]
        moves.append(Placed(start, shop.products[move % jobs], step, *ends, 0))
        lands = start + shop.durations[move, *ends] * scale
    return Timetable(request.shop.travel, period, scale, moves)
