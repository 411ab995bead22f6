"""The unknowns of a cycle, and the rules that only a cycle has."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise, product

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.part import Part
from hoistsim.model.travel import Travel
from hoistsim.second_opinion.rules import Work, one_at_a_time
from hoistsim.second_opinion.scope import Undecided
from hoistsim.second_opinion.terms import (
    Formula,
    Formulas,
    all_of,
    any_of,
    either,
    implies,
    one_of,
    unknown_choice,
    unknown_number,
)
from hoistsim.second_opinion.timeline import Cycle
from hoistsim.second_opinion.work import Job, Stay, Task, ways_of

_MOST_LAPS = 2_000


def cycle_work(line: Line, parts_per_cycle: int, margin: Fraction) -> Work[Cycle]:
    travel = Travel(line)
    jobs = []
    for number, part in enumerate(_parts_of_a_cycle(line, parts_per_cycle)):
        tasks = []
        for step in range(len(part.route) - 1):
            name = f"part{number}_move{step}"
            ways = ways_of(line, travel, part, step)
            tasks.append(Task(name, part, step, start=unknown_number(name), late=margin, ways=ways))
        is_possible = all(task.ways for task in tasks)
        jobs.append(Job(tasks, [_stay(*moves) for moves in pairwise(tasks) if is_possible]))
    return Work(line, travel, Cycle(), jobs)


def _parts_of_a_cycle(line: Line, parts_per_cycle: int) -> list[Part]:
    mix = sum(part.count for part in line.parts)
    if any(part.count * parts_per_cycle % mix for part in line.parts):
        raise InputError(f"a cycle of {parts_per_cycle} parts does not hold the mix a whole number of times")
    return [part for part in line.parts for _ in range(part.count * parts_per_cycle // mix)]


def _stay(bring: Task, take: Task) -> Stay:
    return Stay(
        bring=bring,
        take=take,
        brought_by=bring.hoists,
        begin=bring.lowering,
        soak_begin=bring.end,
        soak_end=unknown_number(f"{take.name}_takes"),
        laps=unknown_number(f"{take.name}_laps"),
    )


def moves_start_within_the_cycle(work: Work[Cycle]) -> Formulas:
    for task in work.tasks:
        yield all_of(task.start >= 0, task.start < work.timeline.period)


def the_cycle_starts_with_its_first_part(work: Work[Cycle]) -> Formulas:
    """No schedule is lost: a cycle may be read from any move, and like parts numbered as they start."""
    yield work.tasks[0].start == 0
    for one, other in pairwise(job.tasks[0] for job in work.jobs):
        if one.part is other.part:
            yield one.start <= other.start


def a_part_is_taken_in_this_cycle_or_a_later_one(work: Work[Cycle]) -> Formulas:
    shortest = _shortest_conceivable_cycle(work)
    for stay in work.stays:
        yield any_of(
            all_of(stay.laps == laps, stay.soak_end == stay.take.start + laps * work.timeline.period)
            for laps in range(_most_laps(work.line, stay, shortest) + 1)
        )


def _shortest_conceivable_cycle(work: Work[Cycle]) -> Fraction:
    """The hoists must make every move once a cycle, and no hoist makes two at once."""
    durations = [min(way.duration for way in task.ways) for task in work.tasks]
    return max(*durations, sum(durations, Fraction(0)) / work.line.hoist_count)


def _most_laps(line: Line, stay: Stay, shortest_cycle: Fraction) -> int:
    """No schedule is lost by this cap.

    A soak that is a whole cycle longer than it need be can be cut by that cycle: the same moves then take
    an earlier part, and fewer places and carriers are in use. So from the start of the move that brings the
    part, under `needed` + T pass. That start is below T, so laps * T < `needed` + 2 T.
    `wet` only lessens what is needed, and a soak that keeps its hoist is under T, so is never cut.

    Also, a station with c places holds a part for at most c cycles, from a lowering that starts before 2 T.
    """
    assert stay.bring is not None
    stations = stay.take.sources
    crossings = [line.stations[station].crossing or Fraction(0) for station in stations]
    needed = (
        max(way.duration for way in stay.bring.ways) + stay.late_in + max(stay.take.window.min, *crossings)
    )
    most = needed // shortest_cycle + 2
    capacities = [line.capacities[station] for station in stations]
    if None not in capacities:
        most = min(most, max(filter(None, capacities)) + 1)
    if most > _MOST_LAPS:
        raise Undecided(f"a soak of {stay.take.part.name} may last over {_MOST_LAPS:,} cycles")
    return most


def a_part_leaves_with_the_first_move_after_its_minimum(work: Work[Cycle]) -> Formulas:
    """So a margin cannot be had by letting a ready part wait for a later move. It only binds a margin.

    Like parts leave a platform or large tank in order. If some were ready and left waiting at every one of
    their moves, each would leave a move sooner. So one of those moves leaves no ready part behind.
    One station has one `wet`, so like parts still get ready in order. A kept hoist only rules more out.
    """
    for station in work.line.queues:
        alike: dict[tuple[str, int], dict[Stay, Formula]] = {}
        for stay, is_there in work.stays_in(station).items():
            if stay.late_in:
                alike.setdefault((stay.take.part.name, stay.take.step), {})[stay] = is_there
        for stays in alike.values():
            leaves_none_behind = [
                all_of(stays[one], *(implies(stays[s], _is_not_waiting(work, s, one.take)) for s in stays))
                for one in stays
            ]
            yield implies(any_of(stays.values()), any_of(leaves_none_behind))


def _is_not_waiting(work: Work[Cycle], stay: Stay, task: Task) -> Formula:
    """The last time that `task` starts before the stay ends, the stay's minimum has not yet passed."""
    ready = stay.take.start - (stay.soak_end - stay.soak_begin - work.least_soak(stay))
    return either(task.start < stay.take.start, task.start, task.start - work.timeline.period) < ready


def loading_runs_from_pick_up_to_pick_up(work: Work[Cycle]) -> Formulas:
    """At a loading place where no route ends."""
    period = work.timeline.period
    for station in _loading_places(work.line, with_returns=False):
        pick_ups = work.pick_ups_at(station)
        for task, is_here in pick_ups.items():
            least, most = task.window.min, task.window.max
            for earlier in pick_ups if least else ():
                begin = earlier.start if earlier is task else earlier.start - task.late
                is_loaded = work.timeline.outside(task.start, begin, earlier.start + earlier.late + least)
                yield implies(all_of(is_here, pick_ups[earlier]), is_loaded)
            if most is not None:
                follows_one_in_time = any_of(
                    all_of(pick_ups[earlier], is_before, task.start + task.late - start <= most)
                    for earlier in pick_ups
                    for start, is_before in (
                        (earlier.start, earlier is not task and earlier.start <= task.start),
                        (earlier.start - period, True),
                    )
                )
                yield implies(is_here, follows_one_in_time)


def loading_runs_from_set_down_to_pick_up(work: Work[Cycle]) -> Formulas:
    """Where routes also end, the one carrier stays like a part in a tank, from some set-down to a pick-up."""
    for station in _loading_places(work.line, with_returns=True):
        pick_ups, set_downs = work.pick_ups_at(station), work.set_downs_at(station)
        hands_on = {
            (last, first): unknown_choice(f"{last.name}_to_{first.name}_at{station}")
            for last, first in product(set_downs, pick_ups)
        }
        stays = {
            first: _carrier_stay(first, station, {last: hands_on[last, first] for last in set_downs})
            for first in pick_ups
        }
        for first, is_here in pick_ups.items():
            yield implies(is_here, one_of([hands_on[last, first] for last in set_downs]))
        for last, is_here in set_downs.items():
            yield implies(is_here, one_of([hands_on[last, first] for first in pick_ups]))
        for (last, first), is_so in hands_on.items():
            yield implies(is_so, all_of(set_downs[last], pick_ups[first]))
            yield implies(is_so, _is_reloaded(work.timeline, last, stays[first]))
        yield from one_at_a_time(work.timeline, {stays[task]: is_here for task, is_here in pick_ups.items()})


def _carrier_stay(first: Task, station: int, comes_from: dict[Task, Formula]) -> Stay:
    """Its times count from the cycle of the pick-up."""
    hoists = {hoist for last in comes_from for hoist in last.hoists}
    brought_by = {
        hoist: any_of(all_of(is_so, last.hoists.get(hoist, False)) for last, is_so in comes_from.items())
        for hoist in hoists
    }
    return Stay(
        bring=None,
        take=first,
        brought_by=brought_by,
        begin=unknown_number(f"{first.name}_carrier_lowered_at{station}"),
        soak_begin=unknown_number(f"{first.name}_carrier_back_at{station}"),
        soak_end=first.start,
        laps=0,
    )


def _is_reloaded(timeline: Cycle, last: Task, stay: Stay) -> Formula:
    # The set-down ends before 2 T, and the carrier stays at most T, so it is at most two cycles back.
    comes_from_it = any_of(
        all_of(
            stay.begin == last.lowering - laps * timeline.period,
            stay.soak_begin == last.end - laps * timeline.period,
        )
        for laps in (0, 1, 2)
    )
    loading, window = stay.soak_end - stay.soak_begin, stay.take.window
    is_in_time = window.max is None or loading + stay.take.late <= window.max
    return all_of(comes_from_it, loading - last.late >= window.min, is_in_time)


def _loading_places(line: Line, with_returns: bool) -> Sequence[int]:
    return [line.station_index[name] for name, back in line.loading_places.items() if back == with_returns]


CYCLE_RULES = (
    moves_start_within_the_cycle,
    the_cycle_starts_with_its_first_part,
    a_part_is_taken_in_this_cycle_or_a_later_one,
    a_part_leaves_with_the_first_move_after_its_minimum,
    loading_runs_from_pick_up_to_pick_up,
    loading_runs_from_set_down_to_pick_up,
)
