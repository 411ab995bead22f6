"""The rules for a hoist that is down. Kept moves are finished whatever they meet, so none binds those."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, pairwise, product

from hoistsim.model.line import Line
from hoistsim.model.shift import HoistOutage
from hoistsim.second_opinion.conditions import Conditions
from hoistsim.second_opinion.rail import colliding_starts
from hoistsim.second_opinion.rules import Work
from hoistsim.second_opinion.scope import Undecided
from hoistsim.second_opinion.terms import Formula, Formulas, Term, all_of, any_of, implies
from hoistsim.second_opinion.timeline import Once
from hoistsim.second_opinion.work import Stop, Task, Way, avoids, can_reach, standing


def outages_with_their_places(line: Line, conditions: Conditions) -> list[HoistOutage]:
    return [outage._replace(station=_place(line, conditions, outage)) for outage in conditions.hoist_outages]


def _place(line: Line, conditions: Conditions, outage: HoistOutage) -> int | None:
    """As given; or, if it is down by now, where its last kept move ended, or else where it was at time 0."""
    if outage.station is not None or outage.begin > conditions.now:
        return outage.station
    if own := conditions.kept_by(outage.hoist):
        return line.station_index[max(own, key=lambda move: move.start).target]
    return conditions.hoist_places.get(outage.hoist)


def stops_of(line: Line, conditions: Conditions) -> Iterator[Stop]:
    """The outages that have a place, but for those after which the hoist has already moved on."""
    for outage in outages_with_their_places(line, conditions):
        if not outage.blocks:
            raise Undecided("the second model has no rule for a hoist that is down and blocks no rail")
        kept = conditions.kept_by(outage.hoist)
        has_moved_on = outage.end is not None and any(move.start >= outage.end for move in kept)
        if outage.station is not None and not has_moved_on:
            yield Stop(outage.hoist, outage.station, outage.begin, outage.end)


def a_hoist_that_is_down_makes_no_move(work: Work[Once], conditions: Conditions) -> Formulas:
    for outage, task in product(conditions.hoist_outages, _new_tasks(work)):
        is_its_move = task.hoists.get(outage.hoist, False)
        yield implies(is_its_move, avoids(outage, task.start, task.end + task.late))


def a_hoist_gets_to_where_it_is_down(work: Work[Once], conditions: Conditions) -> Formulas:
    """From its last move before then, even if that is late."""
    for stop, task, way, is_chosen in _own_ways(work):
        goes_on = _is_busy_between(work, stop.hoist, task.end, stop.begin)
        arrival = task.end + task.late + work.empty_trip(stop.hoist, way.target, stop.station)
        yield implies(is_chosen, any_of([task.start >= stop.begin, goes_on, arrival <= stop.begin]))


def a_hoist_comes_back_from_where_it_was_down(work: Work[Once], conditions: Conditions) -> Formulas:
    """To its first move after that. No margin is kept after an outage."""
    for stop, task, way, is_chosen in _own_ways(work):
        if stop.end is not None:
            has_gone_on = _is_busy_between(work, stop.hoist, stop.end, task.start)
            arrival = stop.end + work.empty_trip(stop.hoist, stop.station, way.source)
            yield implies(is_chosen, any_of([task.start < stop.end, has_gone_on, task.start >= arrival]))


def a_hoist_that_is_down_blocks_the_rail(work: Work[Once], conditions: Conditions) -> Formulas:
    for stop, task in product(work.stops, _new_tasks(work)):
        for way, is_chosen in task.chosen.items():
            yield implies(is_chosen, _keeps_the_gap(work, stop, way, task.start, task.start + task.late))


def a_kept_hoist_waits_clear_of_an_outage(work: Work[Once], conditions: Conditions) -> Formulas:
    """It cannot leave its load to be down elsewhere, nor step aside for a hoist that is down."""
    waits = [stay for stay in work.attended_stays if stay.take.kept is None]
    for stop, stay in product(work.stops, waits):
        since = Fraction(0) if stay.bring is None else stay.begin
        until = stay.soak_end + stay.take.late
        for stand, stands_so in stay.take.stands.items():
            if stand.hoist != stop.hoist:
                yield implies(stands_so, _keeps_the_gap(work, stop, stand, since, until))
            elif work.empty_trip(stop.hoist, stand.source, stop.station):
                yield implies(stands_so, avoids(stop, since, until))


def a_hoist_travels_between_its_places(work: Work[Once], conditions: Conditions) -> Formulas:
    """From where it is at time 0 to where it is down, and on to where it is down next."""
    for hoist in range(work.line.hoist_count):
        own = [place for place in _places_in_order(work, conditions) if place.hoist == hoist]
        for one, other in pairwise(own):
            trip = work.empty_trip(hoist, one.station, other.station)
            if trip and not _is_past(other, conditions):
                is_busy = one.end is not None and _is_busy_between(work, hoist, one.end, other.begin)
                yield any_of([is_busy, one.end is not None and one.end + trip <= other.begin])


def the_neighbours_have_room_beside_a_hoist_that_is_down(
    work: Work[Once], conditions: Conditions
) -> Formulas:
    """Within their reach, and given where they are at time 0 or are down themselves."""
    for stop in work.stops:
        track = next(track for track in work.line.tracks if stop.hoist in track.hoists)
        yield can_reach(track, stop.hoist, stop.station)
    for one, other in combinations(_places_in_order(work, conditions), 2):
        if other in work.stops and not _is_past(other, conditions):
            stand = standing(work.line, other.hoist, other.station)
            yield _keeps_the_gap(work, one, stand, other.begin, other.begin)


HOIST_DOWN_RULES = (
    a_hoist_that_is_down_makes_no_move,
    a_hoist_gets_to_where_it_is_down,
    a_hoist_comes_back_from_where_it_was_down,
    a_hoist_that_is_down_blocks_the_rail,
    a_kept_hoist_waits_clear_of_an_outage,
    a_hoist_travels_between_its_places,
    the_neighbours_have_room_beside_a_hoist_that_is_down,
)


def _new_tasks(work: Work[Once]) -> list[Task]:
    return [task for task in work.tasks if task.kept is None]


def _own_ways(work: Work[Once]) -> Iterator[tuple[Stop, Task, Way, Formula]]:
    """Each stop, with each way in which its hoist may make a new move, and when it does."""
    for stop, task in product(work.stops, _new_tasks(work)):
        for way, is_chosen in task.chosen.items():
            if way.hoist == stop.hoist:
                yield stop, task, way, is_chosen


def _places_in_order(work: Work[Once], conditions: Conditions) -> list[Stop]:
    """Standing somewhere at time 0 counts as a stop that takes no time."""
    zero = Fraction(0)
    at_first = [Stop(hoist, place, zero, zero) for hoist, place in conditions.hoist_places.items()]
    return sorted([*at_first, *work.stops], key=lambda stop: stop.begin)


def _is_past(stop: Stop, conditions: Conditions) -> bool:
    """It began among the kept moves, so how the hoist got there is no longer asked."""
    return bool(conditions.kept) and stop.begin <= conditions.now


def _is_busy_between(work: Work[Once], hoist: int, begin: Term, end: Term) -> Formula:
    """The hoist makes a move in that time, or stops somewhere."""
    moves = (
        all_of(task.hoists[hoist], task.end > begin, task.start < end)
        for task in work.tasks
        if hoist in task.hoists
    )
    return any_of([*moves, work.stops_between(hoist, begin, end)])


def _keeps_the_gap(work: Work[Once], stop: Stop, way: Way, earliest: Term, latest: Term) -> Formula:
    """A move that starts at any time from `earliest` to `latest` keeps clear of the hoist that stands."""
    clash = colliding_starts(work.travel, standing(work.line, stop.hoist, stop.station), way)
    return clash is None or avoids(stop, earliest - clash.high, latest - clash.low)
