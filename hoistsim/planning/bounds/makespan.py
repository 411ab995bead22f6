"""Times that no plan can beat: from each load alone, and from the work of tanks, hoists and the pool."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from hoistsim.planning.rules.book import Rules
from hoistsim.planning.work.routes import Routes
from hoistsim.planning.work.tasks import Work


class PlanBounds(NamedTuple):
    lateness: int
    makespan: int


class _Resource(NamedTuple):
    """Some tanks, loading places or hoists, any of which will do; or the pool."""

    kind: Literal["tanks", "ends", "hoists", "pool"]
    members: frozenset[int] = frozenset()

    def places(self, rules: Rules) -> int:
        if self.kind == "tanks":
            return sum(rules.places[tank] for tank in self.members)
        return rules.pool.places if self.kind == "pool" and rules.pool else len(self.members)


class _Booking(NamedTuple):
    """A place is taken for `length`, no sooner than `head` and at least `tail` before the end."""

    head: int
    length: int
    tail: int


def plan_bounds(routes: Routes) -> PlanBounds:
    situation, work, rules = routes.situation, routes.work, routes.work.rules
    bookings_of_route = [
        [booking for task in tasks for booking in _bookings(routes, task)] for tasks in work.tasks_of
    ]
    # A load that is due is late by as much as it ends after that, so its tails are that much shorter.
    for_end: dict[_Resource, list[_Booking]] = defaultdict(list)
    for_lateness: dict[_Resource, list[_Booking]] = defaultdict(list)
    lateness, makespan = situation.settled_lateness, situation.settled_end
    for index, job in enumerate(situation.jobs):
        first_ways = work.ways_for(routes.tasks_of(index).start)
        start = min((situation.first_window(job, way).least for way in first_ways), default=0)
        end = start + routes.lead_time(index)
        makespan = max(makespan, end)
        if job.due is not None:
            lateness = max(lateness, end - job.due)
        for resource, (head, length, tail) in bookings_of_route[routes.route_of[index]]:
            for_end[resource].append(_Booking(start + head, length, tail))
            if job.due is not None:
                for_lateness[resource].append(_Booking(start + head, length, tail - job.due))
    whole_rails = [_Resource("hoists", frozenset(rail.hoists)) for rail in rules.trips]
    for resource in {*for_end, *whole_rails}:
        makespan = max(makespan, _end(_confined(for_end, resource), resource.places(rules)))
        lateness = max(lateness, _end(_confined(for_lateness, resource), resource.places(rules)))
    return PlanBounds(lateness, makespan)


def _confined(bookings: dict[_Resource, list[_Booking]], resource: _Resource) -> list[_Booking]:
    return [
        booking
        for own, listed in bookings.items()
        if own.kind == resource.kind and own.members <= resource.members
        for booking in listed
    ]


def _bookings(routes: Routes, task: int) -> Iterator[tuple[_Resource, _Booking]]:
    """What a task needs, timed from its route's first start."""
    work, rules = routes.work, routes.work.rules
    ways, head, tail = work.ways_for(task), routes.heads[task], routes.tails[task]
    if not ways:
        return
    move = min(way.longest for way in ways)
    # The routes may have been narrowed to zones, but the bound is for all plans.
    hoists = frozenset(
        hoist for ends in {way.source + way.target for way in ways} for hoist in work.shop.hoists_for(ends)
    )
    busy = move + work.least_standing(task)
    yield _Resource("hoists", hoists), _Booking(head, busy, tail - busy)
    product, step = work.product_and_step(task)
    sources = frozenset(way.run.source for way in ways)
    if step == 0:
        if loading := min(rules.least_before_pick_up(product, source) for source in sources):
            yield _Resource("ends", sources), _Booking(-loading, loading, tail)
        if rules.pool:
            lead = rules.pool.leads[product]
            yield _Resource("pool"), _Booking(-lead, lead + tail, 0)
    if not work.is_first(task) and sources.issubset(rules.places) and work.ways_of[task - 1]:
        before, after = _time_in_tank(work, task, all(rules.places[source] == 1 for source in sources))
        yield _Resource("tanks", sources), _Booking(head - before, before + after, tail - after)


def _time_in_tank(work: Work, task: int, is_single: bool) -> tuple[int, int]:
    """For how long a soak holds its tank before the start of the task that ends it, and after."""
    coming, going = ([way.run for way in work.ways_for(own)] for own in (task - 1, task))
    lower = min(run.duration - run.arrives for run in coming)
    lift = min(run.lifted for run in going)
    if work.shop.line.hoist_count > 1 or not is_single:
        return lower + work.least_stay(task), lift
    # The one hoist ends the move out before it starts the next move in. A second dip is both at once.
    move_in = min(lower if run.source == run.target else run.duration for run in coming)
    move_out = min(lift if run.source == run.target else run.duration for run in going)
    return move_in + work.least_stay(task), move_out


def _end(bookings: list[_Booking], places: int) -> int:
    """For the bookings with the latest heads, and those with the longest tails.

    Each place that is used has a first booking and a last; how many are used is not known.
    """
    best = 0
    for ordered in (sorted(bookings, reverse=True), sorted(bookings, key=lambda booking: -booking.tail)):
        heads: list[int] = []
        tails: list[int] = []
        total = 0
        for booking in ordered:
            total += booking.length
            insort(heads, booking.head)
            insort(tails, booking.tail)
            del heads[places:], tails[places:]
            time, ends = total, []
            for used, (head, tail) in enumerate(zip(heads, tails, strict=True), 1):
                time += head + tail
                ends.append(-(-time // used))
            best = max(best, min(ends))
    return best
