"""The work of a cycle or a plan: its jobs, their moves, and every way to make each."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from hoistsim.model.errors import InputError
from hoistsim.model.part import Step
from hoistsim.model.travel import Run
from hoistsim.planning.rules.book import Limits, Rules, tightest
from hoistsim.planning.workshop import Workshop

Place = tuple[int, ...]
"""Where a job soaks: one station, or the tanks of a bank that a folded cycle uses in turn."""


class Task(NamedTuple):
    """The move that takes a job out of a step. A job is one part of a cycle, or one load of a plan."""

    job: int
    step: int

    @property
    def next(self) -> "Task":
        return Task(self.job, self.step + 1)


Places = Mapping[Task, list[Place]]
Zones = Mapping[Task, Collection[int]]
"""The hoists that should make each move."""


class Way(NamedTuple):
    """One way to do a task: from where, to where and by which hoist.

    Between banks it stands for several `runs`, each of which starts its `shift` after the task does.
    The next soak then begins from `shortest` to `longest` after the task starts, less the next shift.
    """

    task: int
    source: Place
    target: Place
    hoist: int
    runs: tuple[Run, ...]
    shifts: tuple[int, ...]
    shortest: int
    longest: int

    @property
    def run(self) -> Run:
        """The only one, unless the cycle is folded."""
        return self.runs[0]


@dataclass(frozen=True)
class Work:
    """Tasks are numbered job after job, along each route. `ways_of` has the numbers of each task's ways."""

    rules: Rules
    # Of each job.
    products: Sequence[int]
    # For each job and step, the last one included: where it may be.
    places: dict[Task, list[Place]]
    tasks: list[Task] = field(default_factory=list)
    ways: list[Way] = field(default_factory=list)
    ways_of: list[range] = field(default_factory=list)

    @property
    def shop(self) -> Workshop:
        return self.rules.shop

    def ways_for(self, task: int) -> list[Way]:
        numbers = self.ways_of[task]
        return self.ways[numbers.start : numbers.stop]

    def product_and_step(self, task: int) -> tuple[int, int]:
        job, step = self.tasks[task]
        return self.products[job], step

    def step(self, task: Task) -> Step:
        return self.shop.line.parts[self.products[task.job]].route[task.step]

    def stay(self, task: int, place: Place, across_rails: bool = False) -> Limits:
        """The wait that the task ends, if it is in this place."""
        product, step = self.product_and_step(task)
        if len(place) == 1:
            return self.rules.stay(product, step, place[0], across_rails)
        return tightest([self.rules.stay(product, step, tank) for tank in place])

    def least_stay(self, task: int) -> int:
        return self.rules.least_stay(*self.product_and_step(task))

    def is_attended(self, task: int) -> bool:
        """Whether its hoist has stood over the part during the soak that it ends."""
        return self.product_and_step(task) in self.rules.attended

    def least_standing(self, task: int) -> int:
        """For how long its hoist must then stand over the part, beyond the margin."""
        if not self.rules.attended or self.is_last(task) or not self.is_attended(task + 1):
            return 0
        return self.least_stay(task + 1) - self.rules.margin

    def is_first(self, task: int) -> bool:
        """Of its job here; in a plan that may be mid-route."""
        return task == 0 or self.tasks[task - 1].job != self.tasks[task].job

    def is_last(self, task: int) -> bool:
        return task + 1 == len(self.tasks) or self.is_first(task + 1)

    @cached_property
    def tasks_of(self) -> list[range]:
        """By job."""
        firsts = [task for task in range(len(self.tasks)) if self.is_first(task)]
        return list(map(range, firsts, [*firsts[1:], len(self.tasks)]))

    @cached_property
    def soaks(self) -> list[int]:
        """The tasks that end a soak which the task before them begins."""
        return [task for own in self.tasks_of for task in own[1:]]

    @property
    def has_choices(self) -> bool:
        return len(self.ways) > len(self.tasks)

    @property
    def impossible_tasks(self) -> list[Task]:
        return [task for task, ways in zip(self.tasks, self.ways_of, strict=True) if not ways]

    @cached_property
    def run_count(self) -> int:
        return sum(len(way.runs) for way in self.ways)


def work_of(
    rules: Rules,
    products: Sequence[int],
    fixed: Places | None = None,
    zones: Zones | None = None,
    first_steps: Sequence[int] | None = None,
) -> Work:
    """A job for each of the `products`. `fixed` narrows down where some soak, and `zones` who moves them."""
    shop = rules.shop
    places: dict[Task, list[Place]] = {
        Task(job, step): [(station,) for station in stations]
        for job, product in enumerate(products)
        for step, stations in enumerate(shop.stations[product])
    }
    work = Work(rules, products, places | dict(fixed or {}))
    for job, product in enumerate(products):
        shifts: Mapping[int, int] = {}
        for step in range(first_steps[job] if first_steps else 0, shop.last_move(product) + 1):
            task = Task(job, step)
            onward_shifts = _shifts_after(work, task)
            _add_task(work, task, zones.get(task) if zones else None, shifts, onward_shifts)
            shifts = onward_shifts
    return work


def impossible_moves(work: Work) -> tuple[str, ...]:
    """A sentence for each move that no hoist can make."""
    notes = (
        f"No hoist can take {work.shop.line.parts[work.products[task.job]].name} from "
        f"{' or '.join(work.step(task).at)} to {' or '.join(work.step(task.next).at)} "
        "within its reach while the others keep the gap."
        for task in work.impossible_tasks
    )
    return tuple(dict.fromkeys(notes))


def _add_task(
    work: Work,
    task: Task,
    zone: Collection[int] | None,
    shifts: Mapping[int, int],
    onward_shifts: Mapping[int, int],
) -> None:
    shop, product, first_way = work.shop, work.products[task.job], len(work.ways)
    for source in work.places[task]:
        for target in work.places[task.next]:
            for hoist in _within(shop.hoists_for(source + target), zone):
                runs = tuple(shop.run(product, task.step, a, b, hoist) for a in source for b in target)
                if not all(run.duration for run in runs):
                    raise InputError(
                        f"part {shop.line.parts[product].name!r}, route[{task.step}]: the move takes "
                        "no time, which the solver cannot put in order; give the hoist a lift or lower time"
                    )
                own = tuple(shifts.get(run.source, 0) for run in runs)
                lands = [shifts.get(r.source, 0) + r.duration - onward_shifts.get(r.target, 0) for r in runs]
                work.ways.append(
                    Way(len(work.tasks), source, target, hoist, runs, own, min(lands), max(lands))
                )
    work.tasks.append(task)
    work.ways_of.append(range(first_way, len(work.ways)))


def _within(hoists: list[int], zone: Collection[int] | None) -> list[int]:
    """Where none of a zone's hoists can reach, the nearest that can takes over."""
    if not (zone and hoists):
        return hoists
    nearest = min(hoists, key=lambda hoist: min(abs(hoist - own) for own in zone))
    return [hoist for hoist in hoists if hoist in zone] or [nearest]


def _shifts_after(work: Work, task: Task) -> dict[int, int]:
    """By tank of a folded bank: a part that gets there later leaves later, if that evens things out."""
    places = work.places[task.next]
    if len(places) > 1 or len(places[0]) == 1:
        return {}
    shop, product, (bank,) = work.shop, work.products[task.job], places
    before, after = work.places[task][0][0], work.places[task.next.next][0][0]
    bringing, taking = shop.hoists_for((before, *bank)), shop.hoists_for((after, *bank))
    if not (bringing and taking):
        return {}
    coming = [shop.run(product, task.step, before, tank, bringing[0]).duration for tank in bank]
    going = [shop.run(product, task.step + 1, tank, after, taking[0]).duration for tank in bank]
    least, most = tightest([work.rules.stay(product, task.step + 1, tank) for tank in bank])
    is_narrow = most is not None and most - least < _spread(coming)
    if is_narrow or _spread([sum(both) for both in zip(coming, going, strict=True)]) <= _spread(going):
        return {tank: time - min(coming) for tank, time in zip(bank, coming, strict=True)}
    return {}


def _spread(times: Sequence[int]) -> int:
    return max(times) - min(times)
