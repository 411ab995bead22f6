"""The unknowns of a plan, and the rules that only a plan has."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, permutations, product
from math import inf

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.orders import Order
from hoistsim.model.part import Part
from hoistsim.model.travel import Travel
from hoistsim.second_opinion.conditions import Conditions
from hoistsim.second_opinion.hoists_down import HOIST_DOWN_RULES, stops_of
from hoistsim.second_opinion.rail import colliding_starts
from hoistsim.second_opinion.rules import Work
from hoistsim.second_opinion.staffed_hours import loads_start_and_end_in_staffed_hours
from hoistsim.second_opinion.terms import Formula, Formulas, all_of, any_of, implies, unknown_number
from hoistsim.second_opinion.timeline import Once
from hoistsim.second_opinion.work import Job, Stay, Task, avoids, is_made_so, standing, ways_of

# Nothing is lowered before time 0, so any earlier time will do for a load that is in the line by then.
_BEFORE_THE_PLAN = Fraction(-1)


def plan_work(line: Line, conditions: Conditions) -> Work[Once]:
    for name in {move.load for move in conditions.kept} - {load.load for load in conditions.loads}:
        raise InputError(f"a kept move is of {name!r}, which is not among the loads")
    measured = [move.end - move.start for move in conditions.kept if move.end is not None]
    travel = Travel(line, also=[*measured, *(move.hold for move in conditions.kept)])
    jobs = []
    for number, load in enumerate(conditions.loads):
        tasks = list(_tasks(line, travel, conditions, load, f"load{number}"))
        is_possible = all(task.ways for task in tasks)
        jobs.append(Job(tasks, list(_stays(load, tasks)) if is_possible else [], load))
    return Work(line, travel, Once(), jobs, list(stops_of(line, conditions)))


def _tasks(line: Line, travel: Travel, conditions: Conditions, load: Order, name: str) -> Iterator[Task]:
    part = own_windows_replace_the_products(next(part for part in line.parts if part.name == load.part), load)
    steps = range(load.step or 0, len(part.route) - 1)
    own = sorted((move for move in conditions.kept if move.load == load.load), key=lambda move: move.start)
    if len(own) > len(steps):
        raise InputError(f"{load.load} has more kept moves than its route has")
    kept_in = dict(zip(steps, own, strict=False))
    for step in steps:
        kept = kept_in.get(step)
        ways = ways_of(line, travel, part, step, kept)
        if step == steps[0] and load.at is not None:
            ways = tuple(way for way in ways if line.stations[way.source].name == load.at)
        if kept is not None:
            ways = tuple(way for way in ways if is_made_so(line, kept, way))
        yield Task(
            name=f"{name}_move{step}",
            part=part,
            step=step,
            start=unknown_number(f"{name}_move{step}"),
            late=conditions.margin if kept is None else Fraction(0),
            ways=ways,
            kept=kept,
        )


def own_windows_replace_the_products(part: Part, load: Order) -> Part:
    """Each in the step that soaks in its station, so for the whole bank. An end that is left out stays."""
    first, *soaks, last = part.route
    for own, index in product(load.soaks, range(len(soaks))):
        step = soaks[index]
        if own.at in step.at:
            least = step.min if own.min is None else own.min
            most = step.max if own.max is None else own.max
            soaks[index] = replace(step, min=least, max=most, nominal=None)
    return replace(part, route=(first, *soaks, last))


def _stays(load: Order, tasks: Sequence[Task]) -> Iterator[Stay]:
    if load.step:
        yield Stay(
            bring=None,
            take=tasks[0],
            brought_by={},
            begin=_BEFORE_THE_PLAN,
            soak_begin=-load.soaked,
            soak_end=tasks[0].start,
            laps=0,
        )
    for bring, take in pairwise(tasks):
        yield Stay(
            bring=bring,
            take=take,
            brought_by=bring.hoists,
            begin=bring.lowering,
            soak_begin=bring.end,
            soak_end=take.start,
            laps=0,
        )


def kept_moves_stay_and_the_rest_start_from_now(work: Work[Once], conditions: Conditions) -> Formulas:
    for task in work.tasks:
        yield task.start >= conditions.now if task.kept is None else task.start == task.kept.start


def no_load_starts_before_its_release(work: Work[Once], conditions: Conditions) -> Formulas:
    for job, load in zip(work.jobs, conditions.loads, strict=True):
        if not job.is_in_the_line:
            yield job.tasks[0].start >= load.release


def loads_start_as_listed(work: Work[Once], conditions: Conditions) -> Formulas:
    if conditions.in_order:
        for one, other in pairwise(_yet_to_start(work, conditions).values()):
            yield one.start <= other.start


def no_load_starts_before_a_more_urgent_one(work: Work[Once], conditions: Conditions) -> Formulas:
    """Unless that is released later. Two may start at once, and no margin is kept between them."""
    firsts = _yet_to_start(work, conditions)
    for urgent, other in permutations(firsts, 2):
        if _rank(urgent) < _rank(other) and urgent.release <= other.release:
            yield firsts[urgent].start <= firsts[other].start


def _rank(load: Order) -> float:
    """1 is the most urgent, and no priority is the least."""
    return inf if load.priority is None else load.priority


def like_loads_start_as_listed(work: Work[Once], conditions: Conditions) -> Formulas:
    """Not a rule, but it spares the search. No plan is lost, since these loads could swap names.

    They are alike in all else, so also in their priority, their release and their own windows.
    """
    alike: dict[Order, list[Task]] = {}
    for load, first in _yet_to_start(work, conditions).items():
        alike.setdefault(replace(load, load=None), []).append(first)
    for firsts in alike.values():
        for one, other in pairwise(firsts):
            yield one.start <= other.start


def _yet_to_start(work: Work[Once], conditions: Conditions) -> dict[Order, Task]:
    return {
        load: job.tasks[0]
        for job, load in zip(work.jobs, conditions.loads, strict=True)
        if not job.is_in_the_line and job.tasks[0].kept is None
    }


def loading_takes_its_time(work: Work[Once], conditions: Conditions) -> Formulas:
    """A pick-up comes at least `min` after the previous pick-up or set-down there."""
    for name in work.line.loading_places:
        station = work.line.station_index[name]
        pick_ups, set_downs = work.pick_ups_at(station), work.set_downs_at(station)
        for task, is_here in pick_ups.items():
            least, latest = task.window.min, task.start + task.late
            if not least:
                continue
            for other, is_too in pick_ups.items():
                if other is not task:
                    are_apart = any_of(
                        [task.start >= other.start + other.late + least, latest <= other.start]
                    )
                    yield implies(all_of(is_here, is_too), are_apart)
            for other, is_too in set_downs.items():
                are_apart = any_of([task.start >= other.end + other.late + least, latest < other.end])
                yield implies(all_of(is_here, is_too), are_apart)


def no_part_is_in_a_station_that_is_down(work: Work[Once], conditions: Conditions) -> Formulas:
    """Where a route starts or ends, the part is there while it is lifted or lowered."""
    for outage in conditions.outages:
        station = work.line.station_index[outage.station]
        for stay, is_there in work.stays_in(station).items():
            yield implies(is_there, avoids(outage, stay.begin, stay.end))
        for task, is_there in work.pick_ups_at(station).items():
            yield implies(is_there, avoids(outage, task.start, task.start + task.clearing))
        for task, is_there in work.set_downs_at(station).items():
            yield implies(is_there, avoids(outage, task.lowering, task.end + task.late))


def a_hoist_sets_off_from_its_place(work: Work[Once], conditions: Conditions) -> Formulas:
    for hoist, place in conditions.hoist_places.items():
        own = {task: task.hoists[hoist] for task in work.tasks if hoist in task.hoists}
        for task in own:
            is_not_first = any_of(all_of(own[other], work.timeline.first(other, task)) for other in own)
            was_down = work.stops_between(hoist, Fraction(0), task.start)
            for way, is_chosen in task.chosen.items():
                if way.hoist == hoist:
                    gets_there = task.start >= work.empty_trip(hoist, place, way.source)
                    yield implies(is_chosen, any_of([is_not_first, was_down, gets_there]))


def a_hoist_steps_aside_from_its_place(work: Work[Once], conditions: Conditions) -> Formulas:
    """Standing there at time 0 counts as a move that takes no time."""
    for (hoist, place), task in product(conditions.hoist_places.items(), work.tasks):
        for way, is_chosen in task.chosen.items():
            if clash := colliding_starts(work.travel, standing(work.line, hoist, place), way):
                yield implies(is_chosen, task.start >= clash.high)


def a_kept_hoist_is_over_its_load_from_the_start(work: Work[Once], conditions: Conditions) -> Formulas:
    """So it is placed nowhere else, and no other hoist is placed in its way."""
    waiting = [stay.take for stay in work.attended_stays if stay.bring is None]
    for (hoist, place), take in product(conditions.hoist_places.items(), waiting):
        for stand, stands_so in take.stands.items():
            if stand.hoist == hoist:
                fits = work.empty_trip(hoist, place, stand.source) == 0
            else:
                fits = colliding_starts(work.travel, standing(work.line, hoist, place), stand) is None
            yield implies(stands_so, fits)


PLAN_RULES = (
    kept_moves_stay_and_the_rest_start_from_now,
    no_load_starts_before_its_release,
    loads_start_as_listed,
    no_load_starts_before_a_more_urgent_one,
    loads_start_and_end_in_staffed_hours,
    loading_takes_its_time,
    no_part_is_in_a_station_that_is_down,
    a_hoist_sets_off_from_its_place,
    a_hoist_steps_aside_from_its_place,
    a_kept_hoist_is_over_its_load_from_the_start,
    *HOIST_DOWN_RULES,
)


def is_better(
    work: Work[Once], conditions: Conditions, lateness: Fraction | None, makespan: Fraction | None
) -> Formula:
    """Less late, or no later and done sooner. A load that is early is 0 late."""
    ends = [job.tasks[-1].end for job in work.jobs]
    over = [end - load.due for end, load in zip(ends, conditions.loads, strict=True) if load.due is not None]
    is_sooner = makespan is not None and all_of(makespan > 0, *(end < makespan for end in ends))
    if lateness is None:
        return makespan is None or is_sooner
    is_less_late = all_of(lateness > 0, *(seconds < lateness for seconds in over))
    is_no_later = all_of(*(seconds <= lateness for seconds in over))
    return any_of([is_less_late, all_of(is_no_later, is_sooner)])
