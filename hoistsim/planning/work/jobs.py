"""The work of a plan: what is left to do for each load, and what is already settled. Times are ticks."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.orders import Order, Outage, rail_onto_shuttle
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Move
from hoistsim.model.travel import Run
from hoistsim.planning.work.cycle import Bank, Cycle, Task, Way, Workshop, change_time, cycle_of
from hoistsim.planning.work.request import workshop_for


class Job(NamedTuple):
    """A load with moves to make. One that is `at` a station was set down there at `landed`."""

    name: str
    product: int
    release: int
    due: int | None
    step: int = 0
    at: int | None = None
    landed: int = 0
    held_since: int = 0
    carried_since: int = 0
    brought_by: int | None = None
    # For a load that has yet to start: the one station of its first step where it stands ready.
    ready_at: int | None = None


class Made(NamedTuple):
    """A move that is kept. Without a `product`, it is a hoist that only stands somewhere."""

    start: int
    run: Run
    hoist: int
    product: int | None = None
    step: int = 0


@dataclass(frozen=True)
class Work:
    shop: Workshop
    jobs: Sequence[Job]
    now: int = 0
    made: Sequence[Made] = ()
    # Of loads that have left: (station, since, the move that took it away), and their carriers' times.
    stays: Sequence[tuple[int, int, Made]] = ()
    carriers: Sequence[tuple[int, int]] = ()
    outages: Mapping[int, list[tuple[int, int | None]]] = field(default_factory=dict)
    in_order: bool = False
    # The end and the lateness of the loads whose moves are all kept.
    settled_end: int = 0
    settled_lateness: int = 0

    def cycle(self, jobs: Sequence[Job], zones: Mapping[Task, Collection[int]] | None = None) -> Cycle:
        held: dict[Task, list[Bank]] = {
            Task(index, job.step): [(station,)]
            for index, job in enumerate(jobs)
            if (station := job.ready_at if job.at is None else job.at) is not None
        }
        return cycle_of(self.shop, [job.product for job in jobs], held, zones, [job.step for job in jobs])

    def up_to(self, horizon: int) -> "Work":
        """For plans that end by `horizon`: later outages go, and one that outlasts it is for good."""
        outages = {
            station: [
                (begin, None if end is None or end > horizon else end)
                for begin, end in own
                if begin < horizon + self.shop.margin
            ]
            for station, own in self.outages.items()
        }
        return replace(self, outages=outages)

    def first_window(self, job: Job, way: Way) -> tuple[int, int | None]:
        """When a job's first move may start. A load leaves before its station goes out of service."""
        if job.at is None:
            return job.release, None
        low, high = self.shop.windows[job.product][job.step]
        if job.brought_by is not None:
            low = self.shop.least_stay(job.product, job.step, job.at, job.brought_by, way.hoist)
        elif job.at in self.shop.travel.crossing:
            line = self.shop.line
            came_by = rail_onto_shuttle(line, line.parts[job.product], job.step, job.at)
            if came_by is not self.shop.travel.rail_of[way.hoist].track:
                low = max(low, self.shop.travel.crossing[job.at])
        limits = [] if high is None else [job.landed + high]
        limits += [
            begin - way.runs[0].lifted
            for begin, end in self.outages.get(job.at, ())
            if end is None or end > max(self.now, job.held_since)
        ]
        if (newcomer := self._kept_move_onto(job)) is not None:
            run, hoist = way.runs[0], way.hoist
            change = change_time(self.shop, job.at, run, hoist, newcomer.run, newcomer.hoist)
            limits.append(newcomer.start - change + self.shop.margin)
        return max(self.now, job.landed + low), min(limits) - self.shop.margin if limits else None

    def _kept_move_onto(self, job: Job) -> Made | None:
        """A move under way that brings another load to the single place which this one still holds."""
        if job.at is None or self.shop.line.capacities[job.at] != 1:
            return None
        arriving = {other.held_since for other in self.jobs if other.at == job.at}
        return next(
            (
                made
                for made in self.under_way
                if made.run.target == job.at
                and job.held_since < made.start + made.run.arrives
                and made.start + made.run.arrives in arriving
            ),
            None,
        )

    @cached_property
    def under_way(self) -> list[Made]:
        return [made for made in self.made if made.start + made.run.duration > self.now]

    @cached_property
    def is_crowded(self) -> bool:
        """Whether a move under way counts on room that some load in the line has yet to make."""
        held = Counter(job.at for job in self.jobs if job.at is not None)
        return any(count > (self.shop.line.capacities[at] or count) for at, count in held.items())

    def closed(self, run: Run, is_first: bool, is_last: bool) -> list[tuple[int, int | None]]:
        """Open intervals in which the run may not start, as an end of the route is out of service."""
        uses = [(run.source, 0, run.lifted)] * is_first + [(run.target, run.arrives, run.duration)] * is_last
        return [
            (begin - until - self.shop.margin, None if end is None else end - since)
            for station, since, until in uses
            for begin, end in self.outages.get(station, ())
        ]

    @cached_property
    def waiting(self) -> list[int]:
        return [index for index, job in enumerate(self.jobs) if job.at is None]

    @cached_property
    def running(self) -> list[int]:
        return [index for index, job in enumerate(self.jobs) if job.at is not None]


def work_for(
    line: Line,
    loads: Sequence[Order],
    outages: Sequence[Outage],
    hoist_at: Mapping[int, int],
    kept: Sequence[Move],
    now: Fraction,
    margin: Fraction,
    in_order: bool,
) -> Work:
    """`kept` moves are in order of start, and spelt as the line spells."""
    times = [time for load in loads for time in (load.release, load.due, load.soaked)]
    times += [time for outage in outages for time in outage[1:]]
    times += [time for move in kept for time in (move.start, move.hold, move.end)]
    shop = workshop_for(line, margin, now, *filter(None, times))
    ticks, index = shop.travel.ticks, line.station_index
    products = {part.name: number for number, part in enumerate(line.parts)}
    long_ago = -1 - max(windows[0][0] for windows in shop.windows)
    jobs: dict[str | None, Job] = {}
    for load in loads:
        due = None if load.due is None else ticks(load.due)
        job = Job(load.load or "", products[load.part], max(ticks(load.release), ticks(now)), due)
        if load.at is not None and load.step:
            job = Job(*job[:2], ticks(now), due, load.step, index[load.at], -ticks(load.soaked), -1, long_ago)
        elif load.at is not None:
            job = job._replace(ready_at=index[load.at])
        jobs[load.load] = job
    made = [Made(0, Run(station, station, 0, 0, 0, 0), hoist) for hoist, station in hoist_at.items()]
    stays, carriers, end, lateness = [], [], 0, 0
    for move in kept:
        job = _job_of(line, jobs, move)
        start, hoist = ticks(move.start), move.hoist - 1
        run = shop.run(job.product, job.step, index[move.source], index[move.target], hoist)
        run = run.held(ticks(move.hold)) if move.end is None else run.lasting(ticks(move.end) - start)
        made.append(Made(start, run, hoist, job.product, job.step))
        since, landed = job.carried_since, start + run.duration
        if job.at is None:
            since = start - shop.windows[job.product][0][0]
        else:
            stays.append((job.at, job.held_since, made[-1]))
        jobs[move.load] = Job(*job[:4], job.step + 1, run.target, landed, start + run.arrives, since, hoist)
        if job.step + 2 == len(shop.windows[job.product]):
            del jobs[move.load]
            carriers.append((since, landed))
            end, lateness = max(end, landed), max(lateness, 0 if job.due is None else landed - job.due)
    down = defaultdict(list)
    for station, begin, until in outages:
        down[index[station]].append((ticks(begin), None if until is None else ticks(until)))
    return Work(shop, [*jobs.values()], ticks(now), made, stays, carriers, {**down}, in_order, end, lateness)


def _job_of(line: Line, jobs: Mapping[str | None, Job], move: Move) -> Job:
    place = f"--keep: the move of {move.load} at {plain(move.start)} s"
    if (job := jobs.get(move.load)) is None:
        raise InputError(f"{place} comes after the load's last step; correct the plan")
    part = line.parts[job.product]
    sources = part.route[0].at if job.at is None else (line.stations[job.at].name,)
    targets = part.route[job.step + 1].at
    if move.source not in sources or move.target not in targets:
        raise InputError(
            f"{place} goes from {move.source} to {move.target}, but by the orders this {part.name} goes from "
            f"{' or '.join(sources)} to {' or '.join(targets)}; list each load as it was at time 0"
        )
    return job
