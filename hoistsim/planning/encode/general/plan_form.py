"""A plan in the general form.

The solver minimises a cycle time. A plan is one cycle that is so long that it never meets the next: an
`offset` plus the figure to be minimised.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise, permutations

from hoistsim.planning.encode.general import windows
from hoistsim.planning.encode.general.draft import Gap, Instant
from hoistsim.planning.encode.general.form import KNOWN_TO_BOTH, Form
from hoistsim.planning.encode.general.one_place import OnePlace
from hoistsim.planning.encode.general.stays import (
    Door,
    Stay,
    Stays,
    exits,
    pool_stay,
    stay_in,
    stays_in_rooms,
)
from hoistsim.planning.rules.book import Interval
from hoistsim.planning.rules.facts import Closed, Parked, Unstaffed
from hoistsim.planning.work.situation import Held, Job, Situation, goes_before
from hoistsim.planning.work.tasks import Work
from hoistsim.planning.work.trips import ways_that_meet
from solver.control import Control
from solver.problem import ALWAYS


class PlanForm(Form):
    """The `work` of some `jobs`, with no move ending after `horizon`. No rule looks further than `reach`.

    The `aim` ties a figure to the solver's cycle time. It also limits the soaks of the loads in the line, and
    may let some of them go.
    """

    def __init__(
        self,
        situation: Situation,
        jobs: Sequence[Job],
        work: Work,
        control: Control,
        horizon: int,
        reach: int,
        aim: Callable[["PlanForm"], None],
    ) -> None:
        work.rules.require("the search for a plan", (*KNOWN_TO_BOTH, Closed, Unstaffed, Parked))
        super().__init__(work, control, exact=True, repeats=False)
        self.situation = situation
        self.jobs = jobs
        self._horizon = horizon
        self.offset = horizon + 2 * reach
        # The node of time 0.
        self.origin = self.draft.new_node()
        # A shortcut may also lead away from a kept move, which is not followed.
        self.is_complete &= not (self.has_shortcuts and (situation.kept or situation.hoist_at))
        self.soaks_in_line = [
            task for job, own in zip(jobs, work.tasks_of, strict=True) if job.in_line for task in own
        ]
        shortest_stays = windows.add_windows(self.draft, without_maximum=set(self.soaks_in_line))
        stays = stays_in_rooms(self.draft)
        self._avoid_closed_stations()
        self._avoid_closed_starts()
        self._begin_and_end_in_time()
        self._start_in_order()
        self._start_by_priority()
        self._keep_clear_of_standing_hoists()
        self._add_settled_stays(stays)
        aim(self)
        self._add_the_rest(OnePlace(self.draft, self._apart, shortest_stays), stays)

    def end_by(self, job: int, time: int, laps: int = 0) -> None:
        """With a lap, `time` counts from the solver's cycle time."""
        last, options = self.work.tasks_of[job][-1], self.draft.way_options
        ends = [(options[way], self.work.ways[way].longest - time) for way in self.work.ways_of[last]]
        self.draft.arc_by_option(last, self.origin, ends, laps)

    def limit_soak(self, task: int, more: int, guard: int = ALWAYS, laps: int = 0) -> None:
        """One of the `soaks_in_line` may pass its maximum by `more`, and `laps` cycle times."""
        work = self.work
        if work.is_first(task):
            job, since = self.jobs[work.tasks[task].job], self.origin
            latest = {
                way: self.situation.first_window(job, work.ways[way]).most for way in work.ways_of[task]
            }
        else:
            since = task - 1
            latest = {way: windows.latest_next_start(work, work.ways[way]) for way in work.ways_of[since]}
        limits = {self.draft.way_options[way]: limit for way, limit in latest.items() if limit is not None}
        loosest = max(limits.values()) if len(limits) == len(latest) else None
        if loosest is not None:
            self.draft.arc(Gap(task, since, -loosest - more), laps, when=(guard, ALWAYS))
        for option, limit in limits.items():
            if limit != loosest:
                self.draft.arc(Gap(task, since, -limit - more), laps, when=(guard, option))

    def _keep_out(self, begin: Instant, end: Instant, closed: Interval, option: int) -> None:
        """While the option holds, the time from `begin` to `end` is not in the interval.

        Every fixed time is checked against the horizon here, as a later one would meet the next cycle.
        """
        is_before = end.no_later_than(Instant(self.origin, closed.low))
        if closed.low > self._horizon + self.work.rules.margin:
            return
        if closed.high is None or closed.high > self._horizon:
            self.draft.arc(is_before, when=(option, ALWAYS))
        else:
            is_after = Instant(self.origin, closed.high).no_later_than(begin)
            self.draft.either(is_before, is_after, when=(option, ALWAYS))

    def _avoid_closed_stations(self) -> None:
        for station, closures in self.work.rules.closures.items():
            for stay in filter(None, (stay_in(self.draft, task, (station,)) for task in self.work.soaks)):
                for closed in closures:
                    interval = Interval(closed.begin, closed.end)
                    self._keep_out(stay.begin(self.draft), stay.end(self.draft), interval, stay.option)

    def _avoid_closed_starts(self) -> None:
        closed_starts = self.situation.closed_starts(self.jobs, self.work)
        for way, option, intervals in zip(self.work.ways, self.draft.way_options, closed_starts, strict=True):
            for interval in intervals:
                self._keep_out(Instant(way.task), Instant(way.task), interval, option)

    def _begin_and_end_in_time(self) -> None:
        work, options = self.work, self.draft.way_options
        for index, (job, tasks) in enumerate(zip(self.jobs, work.tasks_of, strict=True)):
            earliest = [
                (options[way], self.situation.first_window(job, work.ways[way]).least)
                for way in work.ways_of[tasks.start]
            ]
            self.draft.arc_by_option(self.origin, tasks.start, earliest)
            self.end_by(index, self._horizon)

    def _start_in_order(self) -> None:
        """All loads if that is asked; else those that differ only in name, which loses no plan."""
        groups: dict[Job | None, list[int]] = {}
        for job, tasks in zip(self.jobs, self.work.tasks_of, strict=True):
            if job.in_line is None:
                groups.setdefault(None if self.situation.in_order else job, []).append(tasks.start)
        for firsts in groups.values():
            for one, other in pairwise(firsts):
                self.draft.arc(Gap(one, other, 0))

    def _start_by_priority(self) -> None:
        for (one, own), (other, others) in permutations(zip(self.jobs, self.work.tasks_of, strict=True), 2):
            if goes_before(one, other):
                self.draft.arc(Gap(own.start, others.start, 0))

    def _keep_clear_of_standing_hoists(self) -> None:
        """A load in the line may have its hoist over it, from when it lands until it is taken."""
        work, options = self.work, self.draft.way_options
        for job, tasks in zip(self.jobs, work.tasks_of, strict=True):
            if job.in_line is None or not self.situation.is_attended(job):
                continue
            since = max(job.in_line.landed, self.situation.now)
            for out in work.ways_of[tasks.start]:
                for other, ahead in ways_that_meet(work, work.ways[out].source, work.ways[out].hoist).items():
                    if (task := work.ways[other].task) != tasks.start:
                        is_after = Gap(tasks.start, task, self._apart.item(out, other))
                        is_before = Gap(task, self.origin, ahead - since)
                        self.draft.either(is_after, is_before, when=(options[out], options[other]))

    def _add_settled_stays(self, stays: Stays) -> None:
        """Those of the loads in the line, and the places that kept moves have yet to clear."""
        for job, tasks in zip(self.jobs, self.work.tasks_of, strict=True):
            if job.in_line and job.in_line.station in self.work.rules.places:
                place, came = (job.in_line.station,), [Door(ALWAYS, None, job.in_line.lowered)]
                leaving = exits(self.draft, tasks.start, place)
                stays[place].append(Stay(self.origin, tasks.start, ALWAYS, came, leaving, is_settled=True))
        for (station,), own in stays.items():
            own += map(self._held, self.situation.held_in(station))

    def _held(self, held: Held) -> Stay:
        came, left = [Door(ALWAYS, None, held.begin)], [Door(ALWAYS, None, held.end)]
        return Stay(self.origin, self.origin, ALWAYS, came, left, is_settled=True)

    def _pool_stays(self) -> list[Stay]:
        stays = [pool_stay(self.draft, job) for job in range(len(self.jobs))]
        for job, stay in zip(self.jobs, stays, strict=True):
            if job.in_line:
                stay.entry, stay.entries = self.origin, [Door(ALWAYS, None, job.in_line.pooled)]
                stay.is_settled = True
        return stays + [self._held(held) for held in self.situation.pool_held]
