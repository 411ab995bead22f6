"""What makes a draft a plan: time 0, the loads in the line, the moves that are kept, and outages.

The solver minimises a cycle time. A plan is one cycle that is so long that it never meets the next: an
`offset` plus the figure to be minimised.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hoistsim.planning.rules import loading
from hoistsim.planning.rules.draft import Draft
from hoistsim.planning.rules.separation import Kinds, direct_trips
from hoistsim.planning.rules.tanks import Door, Stay, Stays, doors
from hoistsim.planning.work.cycle import change_time
from hoistsim.planning.work.jobs import Job, Work
from solver.problem import ALWAYS


class Frame:
    """No move ends after `horizon`.

    The limit on the present soak of a load in the line is left to the caller.
    """

    def __init__(self, work: Work, jobs: Sequence[Job], horizon: int) -> None:
        self.work, self.jobs, self.horizon = work, jobs, horizon
        self.firsts: list[int] = []
        self.lasts: list[int] = []

    def add(self, draft: Draft, origin: int, stays: Stays) -> None:
        cycle = draft.cycle
        self.firsts = [task for task in range(len(cycle.tasks)) if cycle.is_first(task)]
        self.lasts = [task for task in range(len(cycle.tasks)) if cycle.is_last(task)]
        draft.settled_before = -max(windows[0][0] for windows in cycle.shop.windows)
        self._avoid_outages(draft, origin, stays)
        for index, (job, first) in enumerate(zip(self.jobs, self.firsts, strict=True)):
            earliest = [
                (draft.way_options[way], self.work.first_window(job, cycle.ways[way])[0])
                for way in cycle.ways_of[first]
            ]
            draft.arc_by_option(origin, first, earliest)
            self.end_by(draft, origin, index, self.horizon)
            if job.at is not None:
                draft.carried_since[index] = job.carried_since
                if cycle.shop.line.capacities[job.at] is not None:
                    came, exits = [Door(ALWAYS, None, job.held_since)], doors(draft, first, (job.at,), False)
                    stays[(job.at,)].append(Stay(origin, first, ALWAYS, came, exits))
        self._order_starts(draft)
        self._follow_kept_moves(draft, origin)
        self._follow_kept_stays(draft, origin, stays)
        loading.add_to_plan(draft, origin, self.work.made)

    def end_by(self, draft: Draft, origin: int, job: int, time: int, laps: int = 0) -> None:
        """With a lap, `time` counts from the solver's cycle time."""
        cycle, last = draft.cycle, self.lasts[job]
        ends = [(draft.way_options[way], cycle.ways[way].longest - time) for way in cycle.ways_of[last]]
        draft.arc_by_option(last, origin, ends, laps)

    def _order_starts(self, draft: Draft) -> None:
        """Loads that differ only in name may as well start as listed."""
        groups: dict[object, list[int]] = {}
        for job, first in zip(self.jobs, self.firsts, strict=True):
            if job.at is None:
                groups.setdefault(self.work.in_order or job[1:], []).append(first)
        for firsts in groups.values():
            for one, other in pairwise(firsts):
                draft.arc(one, other, 0)

    def _avoid_outages(self, draft: Draft, origin: int, stays: Stays) -> None:
        cycle, work = draft.cycle, self.work.up_to(self.horizon)
        for station, outages in work.outages.items():
            for stay in stays.get((station,), []) + self._unlimited_stays(draft, station):
                for begin, end in outages:
                    came, left = stay.begin(draft), stay.end(draft)
                    before = left.node, origin, left.offset + cycle.shop.margin - begin
                    if end is None:
                        draft.arc(*before, 0, (stay.option, ALWAYS))
                    else:
                        draft.either(before, (origin, came.node, end - came.offset), (stay.option, ALWAYS))
        for way, option in zip(cycle.ways, draft.way_options, strict=True) if work.outages else ():
            for low, high in work.closed(
                way.runs[0], not cycle.tasks[way.task].step, cycle.is_last(way.task)
            ):
                if high is None:
                    draft.arc(way.task, origin, -low, 0, (option, ALWAYS))
                else:
                    draft.either((way.task, origin, -low), (origin, way.task, high), (option, ALWAYS))

    def _unlimited_stays(self, draft: Draft, station: int) -> list[Stay]:
        cycle, place = draft.cycle, (station,)
        found = [
            Stay(
                task - 1, task, option, doors(draft, task - 1, place, True), doors(draft, task, place, False)
            )
            for task, own in enumerate(cycle.tasks)
            if cycle.shop.line.capacities[station] is None
            and not cycle.is_first(task)
            and (option := draft.place_options[own].get(place)) is not None
        ]
        return [stay for stay in found if stay.entries and stay.exits]

    def _follow_kept_moves(self, draft: Draft, origin: int) -> None:
        ways, travel, work = draft.cycle.ways, self.work.shop.travel, self.work
        if not work.made:
            return
        moves = [(way.runs[0], way.hoist) for way in ways] + [(made.run, made.hoist) for made in work.made]
        kinds = Kinds(travel, direct_trips(travel), moves)
        table, own = kinds.table(), kinds.of[: len(ways)]
        for made, kind in zip(work.made, kinds.of[len(ways) :], strict=True):
            after = made.start + table[kind, own]
            for index in np.flatnonzero(after > work.now).tolist():
                task, ahead = ways[index].task, table.item(own[index], kind) + work.shop.margin
                draft.either(
                    (origin, task, after.item(index)),
                    (task, origin, ahead - made.start),
                    (draft.way_options[index], ALWAYS),
                )

    def _follow_kept_stays(self, draft: Draft, origin: int, stays: Stays) -> None:
        """A kept move has started and cannot be late, so the margin that the rules add is taken off."""
        work, shop = self.work, self.work.shop
        for station, since, made in work.stays:
            clear = made.start + made.run.lifted
            if (shop.line.capacities[station] or 1) > 1:
                if clear > work.now:
                    came, left = [Door(ALWAYS, None, since)], [Door(ALWAYS, None, clear - shop.margin)]
                    stays[(station,)].append(Stay(origin, origin, ALWAYS, came, left))
                continue
            for stay in stays.get((station,), ()):
                for door in stay.entries:
                    if door.way is not None:
                        way = draft.cycle.ways[door.way]
                        free = (
                            made.start
                            - shop.margin
                            + change_time(shop, station, made.run, made.hoist, way.runs[0], way.hoist)
                        )
                        if free > work.now:
                            draft.arc(origin, way.task, free, 0, (door.option, ALWAYS))
        draft.other_carriers += [(since, until - shop.margin) for since, until in work.carriers]
