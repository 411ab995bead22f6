"""The schedule that needs no search: one part in the line at a time."""

from typing import NamedTuple

from hoistsim.planning.cycles.board import Board
from hoistsim.planning.cycles.mix import products_in
from hoistsim.planning.work.tasks import Way, Work
from hoistsim.planning.work.timetable import Timetable, placed


class _RouteSoFar(NamedTuple):
    """The ways of a route so far, and how often they hand the part to another hoist."""

    handovers: int
    ways: list[Way]


def begin_serially(board: Board) -> None:
    """Offers that order for one share. It may not run, as when a soak is too short to change hoists."""
    request, work = board.request, board.request.sample
    routes = [_fewest_handovers(work, tasks) for tasks in work.tasks_of]
    if not all(routes):
        return
    travel = request.shop.travel
    # Only the order counts, so any pause will do that leaves no doubt of it.
    pause = request.rules.margin + request.shop.longest_trip + 2 * max(travel.crossing.values(), default=0)
    moves, now = [], 0
    for product in products_in(request.line, 1):
        for way in routes[product]:
            now += work.stay(way.task, way.source).least + pause
            moves.append(placed(work, way, now))
            now += way.longest
    board.offer(Timetable(travel, now + pause, 1, moves), "serial", is_valid=False)


def _fewest_handovers(work: Work, tasks: range) -> list[Way]:
    """A way for each task of a route, or none if they do not join up."""
    paths = [_RouteSoFar(0, [way]) for way in work.ways_for(tasks.start)]
    for task in tasks[1:]:
        onward = (_best_path_to(way, paths, work.is_attended(task)) for way in work.ways_for(task))
        paths = [path for path in onward if path]
    return min(paths, key=lambda path: path.handovers).ways if paths else []


def _best_path_to(way: Way, paths: list[_RouteSoFar], keeps_hoist: bool) -> _RouteSoFar | None:
    leading = [
        (path.handovers + (path.ways[-1].hoist != way.hoist), path.ways)
        for path in paths
        if path.ways[-1].target == way.source and (path.ways[-1].hoist == way.hoist or not keeps_hoist)
    ]
    if not leading:
        return None
    handovers, ways = min(leading, key=lambda both: both[0])
    return _RouteSoFar(handovers, [*ways, way])
