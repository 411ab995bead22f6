"""The facts as the tank-by-tank search takes them, and its answer as a timetable."""

from hoistsim.planning.rules.book import Rules
from hoistsim.planning.rules.facts import Attended, Handover, Pool, Room, Trips, Window
from hoistsim.planning.work.tasks import Task, Work
from hoistsim.planning.work.timetable import Placed, Timetable
from hoistsim.planning.work.trips import quickest_trips, services
from solver.cycle_time import least_cycle_time
from solver.tree.graph import graph_of
from solver.tree.shop import MoveOrder, Shop, Stage

_KNOWN = (Window, Room, Handover, Trips)
_IN_WORDS: dict[type, str] = {Pool: "a limit on carriers", Attended: "keep_hoist"}
# The search recurses once for each move of a level.
_MOST_JOBS = 100


def obstacle(rules: Rules, parts: int = 1) -> str | None:
    """What the tank-by-tank search does not cover here. It takes tanks for one part, and plain platforms."""
    line = rules.shop.line
    if line.hoist_count > 1:
        return "several hoists"
    if kind := rules.beyond(_KNOWN):
        return _IN_WORDS.get(kind, f"a rule of the kind {kind.__name__}")
    if any(room.station in line.queues for room in rules.of_kind(Room)):
        return "a station with a capacity"
    if parts > _MOST_JOBS:
        return f"{parts} parts per cycle"
    return _uneven_window(rules)


def _uneven_window(rules: Rules) -> str | None:
    """It has one window for a step, and none on a platform."""
    for product, route in enumerate(rules.shop.stations):
        part = rules.shop.line.parts[product]
        for step, stations in enumerate(route[1:-1], 1):
            stays = {rules.stay(product, step, station) for station in stations}
            where = f"{part.name} in {' or '.join(part.route[step].at)}"
            if len(stays) > 1:
                return f"a bank whose tanks differ in wet ({where})"
            if stays != {(rules.margin, None)} and not rules.places.keys() >= set(stations):
                return f"a window on a platform mid-route ({where})"
    return None


def shop_of(work: Work) -> Shop:
    """With n jobs, move number k takes job k mod n out of step k div n."""
    rules, jobs = work.rules, len(work.products)
    (rail,) = rules.trips
    quickest = quickest_trips(work)[rail]
    numbers = [task.step * jobs + task.job for task in work.tasks]
    return Shop(
        routes=[_stages(work, job) for job in range(jobs)],
        products=work.products,
        durations={(numbers[way.task], way.run.source, way.run.target): way.longest for way in work.ways},
        empty=(rules.trips[rail] + rules.margin).tolist(),
        quickest=(quickest + rules.margin).tolist(),
        services=dict(zip(numbers, services(work, quickest), strict=True)),
        tanks=frozenset(rules.places),
        loading_places=rules.takes_back,
    )


def _stages(work: Work, job: int) -> list[Stage]:
    rules, product = work.rules, work.products[job]
    stages = []
    for step in range(len(work.shop.stations[product])):
        stations = tuple(place[0] for place in work.places[Task(job, step)])
        timed = [station for station in stations if step or station in rules.takes_back] or stations
        stages.append(Stage(stations, *rules.stay(product, step, timed[0])))
    return stages


def timetable_of(rules: Rules, shop: Shop, order: MoveOrder) -> Timetable:
    """The earliest times of a complete order that has passed both tests."""
    graph = graph_of(shop, order, complete=True)
    assert graph is not None
    timing = least_cycle_time(len(order.sequence), graph.arcs)
    assert timing.cycle_time is not None
    period, scale = timing.cycle_time.as_integer_ratio()
    phases = dict(zip(order.sequence, timing.scaled_starts, strict=True))
    moves, lands = [], 0
    for job, product in enumerate(shop.products):
        for step in range(rules.shop.last_move(product) + 1):
            number = step * shop.jobs + job
            run = rules.shop.run(product, step, order.stations[number], order.stations[number + shop.jobs], 0)
            start = lands + (phases[number] - lands) % period if step else phases[number]
            moves.append(Placed(start, product, step, 0, run))
            lands = start + run.duration * scale
    return Timetable(rules.shop.travel, period, scale, moves)
