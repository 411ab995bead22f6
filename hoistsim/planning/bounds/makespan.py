"""Times that no plan can beat: from each load alone, and from the work of tanks, hoists and carriers."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hoistsim.planning.work.cycle import Cycle
from hoistsim.planning.work.jobs import Work


class Use(NamedTuple):
    """One of some places is taken up for `length`, no sooner than `head` and at least `tail` before the
    end.
    """

    head: int
    length: int
    tail: int


def plan_bounds(
    work: Work, routes: Cycle, route_of: Sequence[int], heads: Sequence[int], tails: Sequence[int]
) -> tuple[int, int]:
    """On the greatest lateness, and on the makespan. `heads` and `tails` go by task of `routes`."""
    line = work.shop.line
    needs: dict[int, list[tuple[str, frozenset[int], Use]]] = defaultdict(list)
    firsts = {routes.tasks[task].job: task for task in range(len(heads)) if routes.is_first(task)}
    for task, (route, _) in enumerate(routes.tasks):
        needs[route] += _needs(routes, task, heads[task], tails[task])
    groups: dict[tuple[str, frozenset[int]], list[tuple[Use, int | None]]] = defaultdict(list)
    lateness, makespan = work.settled_lateness, work.settled_end
    for job, route in zip(work.jobs, route_of, strict=True):
        first = firsts[route]
        start = min((work.first_window(job, routes.ways[way])[0] for way in routes.ways_of[first]), default=0)
        makespan = max(makespan, start + tails[first])
        lateness = max(lateness, 0 if job.due is None else start + tails[first] - job.due)
        for kind, places, use in needs[route]:
            groups[kind, places].append((Use(start + use.head, *use[1:]), job.due))
        if line.carriers and job.at is None:
            loading = work.shop.windows[job.product][0][0]
            groups["carriers", frozenset()].append((Use(start - loading, loading + tails[first], 0), job.due))
    everywhere = [("hoists", frozenset(track.hoists)) for track in line.tracks]
    for kind, places in {*groups, *everywhere}:
        uses = [
            use
            for (other, own), listed in groups.items()
            if other == kind and own <= places
            for use in listed
        ]
        count = sum(line.capacities[place] or 0 for place in places) if kind == "tanks" else len(places)
        count = count or line.carriers or 1
        makespan = max(makespan, _end([use for use, _ in uses], count) or 0)
        dated = [Use(head, length, tail - due) for (head, length, tail), due in uses if due is not None]
        lateness = max(lateness, _end(dated, count) or 0)
    return lateness, makespan


def _needs(routes: Cycle, task: int, head: int, tail: int) -> Iterator[tuple[str, frozenset[int], Use]]:
    line, (route, step) = routes.shop.line, routes.tasks[task]
    ways = [routes.ways[way] for way in routes.ways_of[task]]
    if not ways:
        return
    move = min(way.longest for way in ways)
    # The routes may have been narrowed to zones.
    ends = {way.source + way.target for way in ways}
    yield (
        "hoists",
        frozenset(hoist for both in ends for hoist in routes.shop.hoists_for(both)),
        Use(head, move, tail - move),
    )
    places, low = frozenset(way.source[0] for way in ways), routes.window(route, step)[0]
    if not step and all(line.stations[place].name in line.loading_places for place in places):
        yield "loading", places, Use(-low, low, tail)
    if not routes.is_first(task) and all(line.capacities[place] for place in places):
        coming = [routes.ways[way].runs[0] for way in routes.ways_of[task - 1]]
        lower = min((run.duration - run.arrives for run in coming), default=0)
        lift = min(way.runs[0].lifted for way in ways)
        before, after = lower + low, lift
        if line.hoist_count == 1 and all(line.capacities[place] == 1 for place in places):
            # The one hoist ends the move out before it starts the next move in.
            # A second dip is both at once, so it counts only its lift and its lowering.
            moves_in = (run.duration if run.source != run.target else lower for run in coming)
            before = min(moves_in, default=0) + low
            after = min(way.longest if way.source != way.target else lift for way in ways)
        yield "tanks", places, Use(head - before, before + after, tail - after)


def _end(uses: list[Use], places: int) -> int | None:
    """For the uses with the latest heads, and those with the longest tails.

    Each place that is used has a first use and a last; how many are used is not known.
    """
    best = None
    for ordered in (sorted(uses, reverse=True), sorted(uses, key=lambda use: -use.tail)):
        heads: list[int] = []
        tails: list[int] = []
        total = 0
        for head, length, tail in ordered:
            total += length
            insort(heads, head)
            insort(tails, tail)
            del heads[places:], tails[places:]
            time, ends = total, []
            for used, both in enumerate(zip(heads, tails, strict=True), 1):
                time += sum(both)
                ends.append(-(-time // used))
            best = min(ends) if best is None else max(best, min(ends))
    return best
