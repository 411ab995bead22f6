"""The rules that cycles and plans share, one function each.

A margin enters in one way only: where one move must come before another, the first counts as `late`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import combinations, pairwise, permutations, product
from typing import Generic, NamedTuple, TypeVar

from hoistsim.model.line import Line
from hoistsim.model.travel import Travel
from hoistsim.second_opinion.rail import colliding_offsets, colliding_starts
from hoistsim.second_opinion.scope import Undecided
from hoistsim.second_opinion.terms import (
    Formula,
    Formulas,
    Term,
    all_of,
    any_of,
    either,
    implies,
    negated,
    one_of,
    shared,
)
from hoistsim.second_opinion.timeline import Timeline
from hoistsim.second_opinion.work import Job, Stay, Stop, Task

SomeTimeline = TypeVar("SomeTimeline", bound=Timeline, covariant=True)


@dataclass(frozen=True)
class Work(Generic[SomeTimeline]):
    """All that the rules speak of."""

    line: Line
    travel: Travel
    timeline: SomeTimeline
    jobs: Sequence[Job]
    stops: Sequence[Stop] = ()

    @cached_property
    def tasks(self) -> list[Task]:
        return [task for job in self.jobs for task in job.tasks]

    @cached_property
    def stays(self) -> list[Stay]:
        return [stay for job in self.jobs for stay in job.stays]

    @cached_property
    def attended_stays(self) -> list[Stay]:
        """Those over which the hoist waits."""
        return [stay for stay in self.stays if stay.keeps_hoist]

    def stays_in(self, station: int) -> dict[Stay, Formula]:
        """The stays that may be in the station, and when they are."""
        return {stay: stay.take.sources[station] for stay in self.stays if station in stay.take.sources}

    def pick_ups_at(self, station: int) -> dict[Task, Formula]:
        """The moves that may start a route at the station, and when they do."""
        firsts = [job.tasks[0] for job in self.jobs if not job.is_in_the_line]
        return {task: task.sources[station] for task in firsts if station in task.sources}

    def set_downs_at(self, station: int) -> dict[Task, Formula]:
        """The moves that may end a route at the station, and when they do."""
        lasts = [job.tasks[-1] for job in self.jobs]
        return {task: task.targets[station] for task in lasts if station in task.targets}

    def stops_between(self, hoist: int, begin: Term, end: Term) -> Formula:
        """Some stop of the hoist lies wholly in that time."""
        return any_of(
            all_of(begin <= stop.begin, end >= stop.end)
            for stop in self.stops
            if stop.hoist == hoist and stop.end is not None
        )

    def wet(self, stay: Stay) -> Term:
        """The time of lowering and lifting that counts towards the stay's window."""
        return stay.take.value(lambda way: self.line.wet_times[way.source])

    def least_soak(self, stay: Stay) -> Term:
        """From move to move. However long `wet` is, a part is set down before it is taken."""
        least = stay.take.window.min
        return stay.take.value(lambda way: max(Fraction(0), least - self.line.wet_times[way.source]))

    def empty_trip(self, hoist: int, source: int, target: int) -> Fraction:
        return self.travel.seconds(self.travel.rail_of[hoist].empty[source][target])


def each_move_is_made_in_one_way(work: Work[Timeline]) -> Formulas:
    for task in work.tasks:
        yield one_of(task.chosen.values())


def a_part_is_taken_from_where_it_was_put(work: Work[Timeline]) -> Formulas:
    for job in work.jobs:
        for bring, take in pairwise(job.tasks):
            for station, is_put_there in bring.targets.items():
                yield implies(is_put_there, take.sources.get(station, False))


def soaks_keep_their_windows(work: Work[Timeline]) -> Formulas:
    for stay in work.stays:
        soak, window = stay.soak_end - stay.soak_begin, stay.take.window
        yield soak - stay.late_in >= work.least_soak(stay)
        if window.max is not None:
            yield soak + work.wet(stay) + stay.take.late <= window.max


def a_tank_holds_one_part(work: Work[Timeline]) -> Formulas:
    for station, capacity in enumerate(work.line.capacities):
        if capacity == 1:
            yield from one_at_a_time(work.timeline, work.stays_in(station))


def one_at_a_time(timeline: Timeline, stays: dict[Stay, Formula]) -> Formulas:
    def length(stay: Stay, newcomer: Stay) -> Term:
        return stay.soak_end + stay.clearing_for(newcomer) - stay.begin

    for stay, is_there in stays.items():
        is_gone_before_its_repeat = timeline.outside(stay.begin, stay.begin, stay.begin + length(stay, stay))
        yield implies(is_there, is_gone_before_its_repeat)
    for one, other in combinations(stays, 2):
        are_apart = timeline.outside(
            other.begin, one.begin - length(other, one), one.begin + length(one, other)
        )
        yield implies(all_of(stays[one], stays[other]), are_apart)


def a_large_tank_holds_its_capacity(work: Work[Timeline]) -> Formulas:
    """It is fullest just as a part comes in."""
    timeline = work.timeline
    for station, capacity in enumerate(work.line.capacities):
        if capacity is None or capacity == 1:
            continue
        stays = work.stays_in(station)
        for newest, comes_in in stays.items():
            held: Term = 0
            for stay, is_there in stays.items():
                came = timeline.passed(stay.begin, by=newest.begin)
                left = (
                    timeline.passed(stay.take.start + stay.clearing_for(newest), by=newest.begin) - stay.laps
                )
                held += either(is_there, came - left, 0)
            yield implies(comes_in, held <= capacity)


def carriers_suffice(work: Work[Timeline]) -> Formulas:
    """Most are in use just as one is taken to be loaded."""
    if work.line.carriers is None:
        return
    timeline = work.timeline
    taken_at = {
        job: job.tasks[0].start - job.tasks[0].window.min for job in work.jobs if not job.is_in_the_line
    }
    for moment in taken_at.values():
        in_use: Term = 0
        for job in work.jobs:
            last, laps = job.tasks[-1], sum(stay.laps for stay in job.stays)
            taken = 1 if job.is_in_the_line else timeline.passed(taken_at[job], by=moment)
            in_use += taken - (timeline.passed(last.end + last.late, by=moment) - laps)
        yield in_use <= work.line.carriers


def a_part_crosses_on_the_shuttle(work: Work[Timeline]) -> Formulas:
    for station, crossing in _shuttles(work.line).items():
        for stay, is_on_it in work.stays_in(station).items():
            crosses = negated(shared(_rails_in(work.line, stay, station), stay.take.rails))
            soak = stay.soak_end - stay.soak_begin
            yield implies(all_of(is_on_it, crosses), soak - stay.late_in >= crossing)


def the_shuttle_comes_back_empty(work: Work[Timeline]) -> Formulas:
    """Stated for any later part, not just the next: whatever comes between, the shuttle must cross once."""
    for station, crossing in _shuttles(work.line).items():
        stays = work.stays_in(station)
        for gone, coming in product(stays, stays):
            if coming.bring is None:
                continue
            _refuse_loading_under_a_drip(work.line, gone.take)
            at_other_end = negated(shared(gone.take.rails, coming.bring.rails))
            across = gone.soak_end + gone.take.late + gone.take.value(lambda way: way.leaves) + crossing
            is_in_time = work.timeline.outside(coming.begin, gone.begin, across)
            yield implies(all_of(stays[gone], stays[coming], at_other_end), is_in_time)


class _Visit(NamedTuple):
    """A pick-up or set-down on a shuttle where routes start or end."""

    is_made: Formula
    rails: dict[int, Formula]
    begin: Term  # The shuttle must be there.
    length: Term  # After this it is free to cross, even if the move is late.


def a_shuttle_at_a_routes_end_crosses_between_visits(work: Work[Timeline]) -> Formulas:
    """Stated for any two visits, not just consecutive ones: those between can only add crossings."""
    for name, use in work.line.shuttles_at_ends.items():
        station = work.line.station_index[name]
        crossing, visits = _shuttles(work.line)[station], list(_visits(work, station))
        for one, other in combinations(visits, 2):
            both, at_one_end = all_of(one.is_made, other.is_made), shared(one.rails, other.rails)
            yield implies(all_of(both, negated(at_one_end)), _are_apart(work.timeline, one, other, crossing))
            if use != "both":
                yield implies(all_of(both, at_one_end), _are_apart(work.timeline, one, other, 2 * crossing))
        for visit in visits if use != "both" else ():
            is_back = visit.begin + visit.length + 2 * crossing
            yield implies(visit.is_made, work.timeline.outside(visit.begin, visit.begin, is_back))


def _visits(work: Work[Timeline], shuttle: int) -> Iterator[_Visit]:
    for task, is_made in work.pick_ups_at(shuttle).items():
        lift_and_drip = task.value(lambda way: way.leaves)
        yield _Visit(is_made, task.rails, begin=task.start, length=lift_and_drip + task.late)
    for task, is_made in work.set_downs_at(shuttle).items():
        lower = task.value(lambda way: way.duration - way.arrives)
        yield _Visit(is_made, task.rails, begin=task.lowering, length=lower + task.late)


def _are_apart(timeline: Timeline, one: _Visit, other: _Visit, trip: Fraction) -> Formula:
    return timeline.outside(other.begin, one.begin - (other.length + trip), one.begin + one.length + trip)


def _shuttles(line: Line) -> dict[int, Fraction]:
    return {index: s.crossing for index, s in enumerate(line.stations) if s.crossing is not None}


def _rails_in(line: Line, stay: Stay, shuttle: int) -> dict[int, Formula]:
    """The end at which a part came on. One that is there at time 0 came from its previous step's rail."""
    if stay.bring is not None:
        return stay.bring.rails
    previous = [line.station_index[name] for name in stay.take.part.route[stay.take.step - 1].at]
    rails = [
        rail
        for rail, track in enumerate(line.tracks)
        if shuttle in track.positions and any(station in track.positions for station in previous)
    ]
    # If that may be either, it needs the crossing for both ends.
    return {rails[0]: True} if len(rails) == 1 else {}


def _refuse_loading_under_a_drip(line: Line, take: Task) -> None:
    """With a gap of 0, a second hoist could load the shuttle and send it off under a dripping part."""
    for way in take.ways:
        hoist, station = line.tracks[way.rail].hoist, line.stations[way.source]
        lower = hoist.lower if station.lower is None else station.lower
        if station.crossing and hoist.count > 1 and hoist.gap == 0 and way.leaves - way.lifted > lower:
            raise Undecided(f"the second model needs a gap between the hoists that serve {station.name}")


def a_hoist_has_time_to_travel(work: Work[Timeline]) -> Formulas:
    """Between consecutive moves it needs the direct trip, and between any two the quickest way round."""
    timeline, origin = work.timeline, work.tasks[0]
    for hoist in range(work.line.hoist_count):
        quickest = _quickest_trips(work, hoist)
        makes_origin = origin.hoists.get(hoist) is True
        for done, target, task, source, is_so in _trips(work, hoist):
            free = done.end + done.late
            direct, least = work.empty_trip(hoist, target, source), quickest[target, source]
            yield implies(all_of(is_so, timeline.first(done, task)), task.start >= free + least)
            # If the hoist makes the move that opens each cycle, the way round by that one says all the rest.
            if task is origin or not makes_origin:
                yield implies(is_so, timeline.repeats_no_sooner(task, than=free + least))
            if direct > least:
                stops = work.stops_between(hoist, done.end, task.start)
                is_next = all_of(is_so, negated(stops), negated(_works_between(work, hoist, done, task)))
                yield implies(all_of(is_next, timeline.first(done, task)), task.start >= free + direct)
                yield implies(is_next, timeline.repeats_no_sooner(task, than=free + direct))


def _trips(work: Work[Timeline], hoist: int) -> Iterator[tuple[Task, int, Task, int, Formula]]:
    """Any move of the hoist and its target, any move and its source, and when both are made so."""
    ends = [
        (task, target, is_so)
        for task in work.tasks
        for (by, target), is_so in task.cases(lambda way: (way.hoist, way.target)).items()
        if by == hoist
    ]
    starts = [
        (task, source, is_so)
        for task in work.tasks
        for (by, source), is_so in task.cases(lambda way: (way.hoist, way.source)).items()
        if by == hoist
    ]
    for (done, target, ends_so), (task, source, starts_so) in product(ends, starts):
        yield done, target, task, source, all_of(ends_so, starts_so)


def _works_between(work: Work[Timeline], hoist: int, one: Task, other: Task) -> Formula:
    return any_of(
        all_of(task.hoists[hoist], work.timeline.between(task, after=one, before=other))
        for task in work.tasks
        if hoist in task.hoists and task not in (one, other)
    )


def _quickest_trips(work: Work[Timeline], hoist: int) -> dict[tuple[int, int], Fraction]:
    """The least time from station to station, directly or by way of the hoist's loaded moves and stops."""
    ways = {way for task in work.tasks for way in task.ways if way.hoist == hoist}
    stations = {way.source for way in ways} | {way.target for way in ways}
    stations |= {stop.station for stop in work.stops if stop.hoist == hoist}
    least = {(a, b): work.empty_trip(hoist, a, b) for a, b in product(stations, stations)}
    for way in ways:
        least[way.source, way.target] = min(least[way.source, way.target], way.duration)
    for via, a, b in product(stations, repeat=3):
        least[a, b] = min(least[a, b], least[a, via] + least[via, b])
    return least


def hoists_keep_their_gap(work: Work[Timeline]) -> Formulas:
    offsets = cache(partial(colliding_offsets, work.travel))
    for lower, upper in permutations(work.tasks, 2):
        for below, above in product(lower.ways, upper.ways):
            if below.rail == above.rail and below.hoist < above.hoist and (clash := offsets(below, above)):
                begin, end = lower.start + (clash.low - upper.late), lower.start + (clash.high + lower.late)
                both = all_of(lower.chosen[below], upper.chosen[above])
                yield implies(both, work.timeline.outside(upper.start, begin, end))


def a_kept_hoist_takes_the_part_out_next(work: Work[Timeline]) -> Formulas:
    """In a cycle the two moves' own repeats are ruled out too, so such a stay is shorter than the cycle."""
    for stay in work.attended_stays:
        since = stay.begin if stay.bring is None else stay.bring.start
        if stay.bring is not None:
            yield shared(stay.bring.hoists, stay.take.hoists)
        for task in work.tasks:
            is_by_that_hoist = shared(task.hoists, stay.take.hoists)
            yield implies(is_by_that_hoist, work.timeline.outside(task.start, since, stay.soak_end))


def a_kept_hoist_blocks_the_rail(work: Work[Timeline]) -> Formulas:
    """Two that both wait need no rule: the first to leave starts a move while the other still stands."""
    starts = cache(partial(colliding_starts, work.travel))
    for stay, task in product(work.attended_stays, work.tasks):
        for (stand, stands_so), (way, is_chosen) in product(stay.take.stands.items(), task.chosen.items()):
            if clash := starts(stand, way):
                begin = stay.begin + (clash.low - task.late)
                end = stay.soak_end + (clash.high + stay.take.late)
                yield implies(all_of(stands_so, is_chosen), work.timeline.outside(task.start, begin, end))


SHARED_RULES = (
    each_move_is_made_in_one_way,
    a_part_is_taken_from_where_it_was_put,
    soaks_keep_their_windows,
    a_tank_holds_one_part,
    a_large_tank_holds_its_capacity,
    carriers_suffice,
    a_part_crosses_on_the_shuttle,
    the_shuttle_comes_back_empty,
    a_shuttle_at_a_routes_end_crosses_between_visits,
    a_hoist_has_time_to_travel,
    hoists_keep_their_gap,
    a_kept_hoist_takes_the_part_out_next,
    a_kept_hoist_blocks_the_rail,
)
