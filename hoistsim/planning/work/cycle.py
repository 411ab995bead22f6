"""The work of one cycle: which parts it holds, and every way to make each of their moves."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line, Step
from hoistsim.model.travel import Run, Travel
from hoistsim.planning.work.mix import holds_one

Bank = tuple[int, ...]
"""Stations by index. One station, or several that a folded cycle uses in turn."""


class Task(NamedTuple):
    """The move that takes a job, one part of the cycle, out of a step."""

    job: int
    step: int


class Way(NamedTuple):
    """One way to do a task. Hoists count from 0 here.

    Between banks it stands for several `runs`, each of which starts its `shift` after the task does.
    The next soak then begins from `shortest` to `longest` after the task starts, less the next shift.
    """

    task: int
    source: Bank
    target: Bank
    hoist: int
    runs: tuple[Run, ...]
    shifts: tuple[int, ...]
    shortest: int
    longest: int


class Workshop:
    """A line on its clock, with the moves that its hoists can make."""

    def __init__(self, line: Line, travel: Travel, margin: int) -> None:
        self.line, self.travel, self.margin = line, travel, margin
        self.windows = [[travel.window(step) for step in part.route] for part in line.parts]
        self.stations = [[[line.station_index[name] for name in s.at] for s in p.route] for p in line.parts]
        self._over = _hoists_over(line)
        self._runs: dict[tuple[int, int, int, int, int], Run] = {}

    def hoists_for(self, stations: Collection[int]) -> list[int]:
        return sorted(set.intersection(*(self._over[station] for station in stations)))

    def run(self, product: int, step: int, source: int, target: int, hoist: int) -> Run:
        rail = self.travel.rail_of[hoist]
        key = product, step, source, target, rail.hoists.start
        if (run := self._runs.get(key)) is None:
            run = self._runs[key] = rail.run(self.line.parts[product].route[step], source, target)
        return run

    def least_stay(self, product: int, step: int, station: int, bringing: int, taking: int) -> int:
        """The minimum soak, or a shuttle's crossing if the two hoists are on different rails."""
        low, rail_of = self.windows[product][step][0], self.travel.rail_of
        return low if rail_of[bringing] is rail_of[taking] else max(low, self.travel.crossing[station])


def change_time(shop: Workshop, station: int, out: Run, taking: int, into: Run, bringing: int) -> int:
    """From the start of the move that empties a place to the start of the one that fills it again.

    A shuttle that is wanted at its other end crosses back in between. The hoists' own rules come on top.
    """
    if shop.travel.rail_of[taking] is shop.travel.rail_of[bringing]:
        return out.lifted - into.arrives + shop.margin
    return out.leaves + shop.travel.crossing[station] - into.arrives + shop.margin


def _hoists_over(line: Line) -> list[set[int]]:
    """For each station, the hoists that can stand over it while the others keep within their reach."""
    over: list[set[int]] = [set() for _ in line.stations]
    for track in line.tracks:
        reach, gap = track.hoist.reach, track.hoist.gap
        for own, hoist in enumerate(track.hoists):
            stations: Collection[int] = track.positions
            if reach is not None:
                lowest = max(low + (own - other) * gap for other, (low, _) in enumerate(reach[: own + 1]))
                highest = min(high - above * gap for above, (_, high) in enumerate(reach[own:]))
                stations = [station for station in stations if lowest <= track.at(station) <= highest]
            for station in stations:
                over[station].add(hoist)
    return over


@dataclass(frozen=True)
class Cycle:
    shop: Workshop
    jobs: Sequence[int]
    # For each job and step, the last one included: where it may soak.
    places: dict[Task, list[Bank]]
    tasks: list[Task] = field(default_factory=list)
    ways: list[Way] = field(default_factory=list)
    ways_of: list[range] = field(default_factory=list)
    # Soaks whose maximum is left to the caller.
    unlimited: set[Task] = field(default_factory=set)

    def step(self, job: int, step: int) -> Step:
        return self.shop.line.parts[self.jobs[job]].route[step]

    def window(self, job: int, step: int) -> tuple[int, int | None]:
        window = self.shop.windows[self.jobs[job]][step]
        return (window[0], None) if self.unlimited and (job, step) in self.unlimited else window

    def is_first(self, task: int) -> bool:
        """Of its job here; in a plan that may be mid-route."""
        return task == 0 or self.tasks[task - 1].job != self.tasks[task].job

    def is_last(self, task: int) -> bool:
        job, step = self.tasks[task]
        return step + 2 == len(self.shop.windows[self.jobs[job]])

    @property
    def impossible_tasks(self) -> list[Task]:
        return [task for task, ways in zip(self.tasks, self.ways_of, strict=True) if not ways]

    @cached_property
    def run_count(self) -> int:
        return sum(len(way.runs) for way in self.ways)


def cycle_of(
    shop: Workshop,
    jobs: Sequence[int],
    fixed: Mapping[Task, list[Bank]] | None = None,
    zones: Mapping[Task, Collection[int]] | None = None,
    first_steps: Sequence[int] | None = None,
) -> Cycle:
    """`fixed` narrows down where some jobs soak, and `zones` which hoists make some moves.

    Where none of a zone's hoists can reach, the nearest that can takes over.
    """
    places: dict[Task, list[Bank]] = {
        Task(job, number): [(station,) for station in stations]
        for job, product in enumerate(jobs)
        for number, stations in enumerate(shop.stations[product])
    }
    places.update(fixed or {})
    cycle = Cycle(shop, jobs, places)
    for job, product in enumerate(jobs):
        shifts: Mapping[int, int] = {}
        for number in range(first_steps[job] if first_steps else 0, len(shop.stations[product]) - 1):
            task, first = Task(job, number), len(cycle.ways)
            onward, zone = _shifts(cycle, task), zones.get(task) if zones else None
            for source in places[task]:
                for target in places[Task(job, number + 1)]:
                    hoists = shop.hoists_for(source + target)
                    if zone and hoists:
                        nearest = min(hoists, key=lambda hoist: min(abs(hoist - own) for own in zone))
                        hoists = [hoist for hoist in hoists if hoist in zone] or [nearest]
                    for hoist in hoists:
                        runs = tuple(shop.run(product, number, a, b, hoist) for a in source for b in target)
                        cycle.ways.append(_way(cycle, task, source, target, hoist, runs, shifts, onward))
            cycle.tasks.append(task)
            cycle.ways_of.append(range(first, len(cycle.ways)))
            shifts = onward
    return cycle


def _way(
    cycle: Cycle,
    task: Task,
    source: Bank,
    target: Bank,
    hoist: int,
    runs: tuple[Run, ...],
    shifts: Mapping[int, int],
    onward: Mapping[int, int],
) -> Way:
    if not all(run.duration for run in runs):
        raise InputError(
            f"part {cycle.shop.line.parts[cycle.jobs[task.job]].name!r}, route[{task.step}]: the move takes "
            "no time, which the solver cannot put in order; give the hoist a lift or lower time"
        )
    if len(runs) == 1:
        return Way(len(cycle.tasks), source, target, hoist, runs, (0,), runs[0].duration, runs[0].duration)
    own = tuple(shifts.get(run.source, 0) for run in runs)
    lands = [shift + run.duration - onward.get(run.target, 0) for shift, run in zip(own, runs, strict=True)]
    return Way(len(cycle.tasks), source, target, hoist, runs, own, min(lands), max(lands))


def _shifts(cycle: Cycle, task: Task) -> dict[int, int]:
    """A part that reaches a further tank of a bank later also leaves it later, where that evens things
    out.
    """
    shop, product, (job, step) = cycle.shop, cycle.jobs[task.job], task
    places = cycle.places[Task(job, step + 1)]
    if len(places) > 1 or len(bank := places[0]) == 1:
        return {}
    before, after = cycle.places[task][0][0], cycle.places[Task(job, step + 2)][0][0]
    bringing, taking = shop.hoists_for((before, *bank)), shop.hoists_for((after, *bank))
    if not (bringing and taking):
        return {}
    coming = [shop.run(product, step, before, tank, bringing[0]).duration for tank in bank]
    going = [shop.run(product, step + 1, tank, after, taking[0]).duration for tank in bank]
    both, (low, high) = list(map(sum, zip(coming, going, strict=True))), cycle.window(job, step + 1)
    is_narrow = high is not None and high - low - 2 * shop.margin < max(coming) - min(coming)
    if is_narrow or max(both) - min(both) <= max(going) - min(going):
        return {tank: time - min(coming) for tank, time in zip(bank, coming, strict=True)}
    return {}


def tanks_in_turn(line: Line, jobs: Sequence[int]) -> dict[Task, list[Bank]]:
    """Each job takes the next tank of each bank."""
    visits: Counter[Bank] = Counter()
    chosen: dict[Task, list[Bank]] = {}
    for job, index in enumerate(jobs):
        for number, step in enumerate(line.parts[index].route):
            if len(step.at) > 1 and holds_one(line, step):
                bank = tuple(sorted(line.station_index[name] for name in step.at))
                chosen[Task(job, number)] = [(bank[visits[bank] % len(bank)],)]
                visits[bank] += 1
    return chosen
