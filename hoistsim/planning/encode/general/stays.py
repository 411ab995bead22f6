"""The times for which parts take up a place, whichever ways bring and take them."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from hoistsim.planning.encode.general.draft import Draft, Instant
from hoistsim.planning.work.tasks import Place
from solver.problem import ALWAYS


class Door(NamedTuple):
    """A way into or out of a place, and the option that picks it.

    The place is taken or freed `time` after the task starts. Without a `way`, no hoist is involved.
    """

    option: int
    way: int | None
    time: int


@dataclass(eq=False)
class Stay:
    """While `option` holds, a part is in one place: from the move at node `entry` to the one at `exit`."""

    entry: int
    exit: int
    option: int
    entries: list[Door]
    exits: list[Door]
    # It began at a given time, as its load is in the line.
    is_settled: bool = False
    _begin: Instant | None = None
    _end: Instant | None = None

    def begin(self, draft: Draft) -> Instant:
        if self._begin is None:
            offsets = [(door.option, door.time) for door in self.entries]
            self._begin = draft.instant(self.entry, offsets, is_end=False)
        return self._begin

    def end(self, draft: Draft) -> Instant:
        if self._end is None:
            offsets = [(door.option, door.time) for door in self.exits]
            self._end = draft.instant(self.exit, offsets, is_end=True)
        return self._end


Stays = dict[Place, list[Stay]]


def entries(draft: Draft, task: int, place: Place) -> list[Door]:
    doors = []
    for number in draft.work.ways_of[task]:
        way = draft.work.ways[number]
        if way.target == place:
            lowers = min(shift + run.arrives for shift, run in zip(way.shifts, way.runs, strict=True))
            doors.append(Door(draft.way_options[number], number, lowers))
    return doors


def exits(draft: Draft, task: int, place: Place) -> list[Door]:
    doors = []
    for number in draft.work.ways_of[task]:
        way = draft.work.ways[number]
        if way.source == place:
            frees = max(
                shift + draft.rules.frees(run) for shift, run in zip(way.shifts, way.runs, strict=True)
            )
            doors.append(Door(draft.way_options[number], number, frees))
    return doors


def stay_in(draft: Draft, task: int, place: Place) -> Stay | None:
    """The soak that the task ends, if it can be in this place."""
    option = draft.place_options[draft.work.tasks[task]].get(place)
    coming, leaving = entries(draft, task - 1, place), exits(draft, task, place)
    return (
        Stay(task - 1, task, option, coming, leaving) if option is not None and coming and leaving else None
    )


def stays_in_rooms(draft: Draft) -> Stays:
    work, stays = draft.work, defaultdict(list)
    for task in work.soaks:
        for place in work.places[work.tasks[task]]:
            if place[0] in work.rules.places and (stay := stay_in(draft, task, place)):
                stays[place].append(stay)
    return stays


def pool_stay(draft: Draft, job: int) -> Stay:
    work, pool = draft.work, draft.rules.pool
    assert pool is not None
    first, last = work.tasks_of[job][0], work.tasks_of[job][-1]
    taken = Door(ALWAYS, None, -pool.leads[work.products[job]])
    returned = []
    for number in work.ways_of[last]:
        way = work.ways[number]
        time = max(
            shift + draft.rules.returns_to_pool(run) for shift, run in zip(way.shifts, way.runs, strict=True)
        )
        returned.append(Door(draft.way_options[number], number, time))
    return Stay(first, last, ALWAYS, [taken], returned)
