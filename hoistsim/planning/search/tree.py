"""Solving with the thesis's tank-by-tank search."""

from math import inf

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.planning.rules.separation import quickest_trips, services
from hoistsim.planning.work.cycle import Task
from hoistsim.planning.work.request import Finding, Request
from hoistsim.planning.work.timetable import Placed, Timetable
from solver.cycle_time import least_cycle_time
from solver.tree.graph import graph_of
from solver.tree.search import TreeOutcome, search
from solver.tree.shop import Order, Shop, Stage

# The search recurses once for each move of a level.
_MOST_JOBS = 100


def obstacle(line: Line) -> str | None:
    """What on this line the tank-by-tank search does not cover."""
    if line.hoist.count > 1:
        return "several hoists"
    for part in line.parts:
        for step in part.route[1:-1]:
            if line.platforms.intersection(step.at) and (step.min or step.max is not None):
                return f"a window on a platform mid-route ({part.name} in {' or '.join(step.at)})"
    return None


def shop_of(request: Request) -> Shop:
    line, jobs = request.line, len(request.jobs)
    if reason := obstacle(line) or (f"{jobs} parts per cycle" if jobs > _MOST_JOBS else None):
        raise InputError(f"the tank-by-tank search does not cover {reason}; use --method learning")
    cycle = request.whole
    trips = quickest_trips(cycle)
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
        cycle.travel.empty,
        trips.tolist(),
        {
            step * jobs + job: time
            for (job, step), time in zip(cycle.tasks, services(cycle, trips), strict=True)
        },
        frozenset(index for name, index in line.station_index.items() if name not in line.platforms),
        {line.station_index[name]: takes_back for name, takes_back in line.loading_places.items()},
        cycle.margin,
    )


def find(request: Request, most_nodes: float = inf) -> Finding:
    shop = shop_of(request)
    return finding_of(request, shop, search(shop, request.control, most_nodes=most_nodes))


def finding_of(request: Request, shop: Shop, outcome: TreeOutcome) -> Finding:
    best = None if outcome.best is None else timetable_of(request, shop, outcome.best.order)
    notes = () if outcome.finished else ("The tree grew too large for this method; try --method learning.",)
    return Finding("tree", best, outcome.lower_bound, outcome.finished, notes)


def timetable_of(request: Request, shop: Shop, order: Order) -> Timetable:
    """The earliest times of a complete order that has passed both tests."""
    graph = graph_of(shop, order, complete=True)
    assert graph is not None
    timing = least_cycle_time(len(order.sequence), graph.arcs)
    assert timing.cycle_time is not None
    jobs, stations = shop.jobs, order.stations
    moves = [
        Placed(start, shop.products[move % jobs], move // jobs, stations[move], stations[move + jobs], 0)
        for move, start in zip(order.sequence, timing.scaled_starts, strict=True)
    ]
    return Timetable(request.travel, *timing.cycle_time.as_integer_ratio(), moves)
