"""The work of one cycle: which parts it holds, and every way to make each of their moves."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from math import gcd, lcm
from typing import NamedTuple

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line, Step
from hoistsim.model.travel import Travel

Bank = tuple[int, ...]
"""Stations by index. One station, or several that a folded cycle uses in turn."""


class Task(NamedTuple):
    """The move that takes a job, one part of the cycle, out of a step."""

    job: int
    step: int


class Way(NamedTuple):
    """One way to do a task. Hoists count from 0 here; `runs` are source, target and duration."""

    task: int
    source: Bank
    target: Bank
    hoist: int
    runs: tuple[tuple[int, int, int], ...]
    shortest: int
    longest: int


def holds_one(line: Line, step: Step) -> bool:
    """Whether the step's stations take one part at a time."""
    return any(name not in line.platforms for name in step.at) or (
        step.min > 0 and any(step is part.route[0] for part in line.parts)
    )


def bank_users(line: Line) -> Counter[frozenset[str]]:
    """For each list of interchangeable tanks, how many parts of the mix use it."""
    users: Counter[frozenset[str]] = Counter()
    for part in line.parts:
        for bank in {frozenset(step.at) for step in part.route if len(step.at) > 1 and holds_one(line, step)}:
            users[bank] += part.count
    return users


def mixes_per_cycle(line: Line) -> int:
    """How often a cycle holds the mix, so that it can use all tanks of each bank in turn."""
    return lcm(*(len(bank) // gcd(len(bank), n) for bank, n in bank_users(line).items() if len(bank) > n))


def moves_per_cycle(line: Line) -> int:
    return mixes_per_cycle(line) * sum(part.count * (len(part.route) - 1) for part in line.parts)


def shares_per_mix(line: Line) -> int:
    """Into how many equal shares the mix divides."""
    return gcd(*(part.count for part in line.parts))


def jobs_of(line: Line, mixes: int, divisor: int = 1) -> list[int]:
    """The product of each job, products alternating."""
    counts = [part.count // divisor for part in line.parts]
    mix = [index for turn in range(max(counts)) for index, count in enumerate(counts) if turn < count]
    return mix * mixes


def tanks_in_turn(line: Line, jobs: list[int]) -> dict[Task, list[Bank]]:
    """Each job takes the next tank of each bank."""
    visits: Counter[Bank] = Counter()
    chosen: dict[Task, list[Bank]] = {}
    for job, index in enumerate(jobs):
        for number, step in enumerate(line.parts[index].route):
            if len(step.at) > 1 and holds_one(line, step):
                bank = bank_of(line, step)
                chosen[Task(job, number)] = [(bank[visits[bank] % len(bank)],)]
                visits[bank] += 1
    return chosen


def bank_of(line: Line, step: Step) -> Bank:
    return tuple(sorted(line.station_index[name] for name in step.at))


def hoists_over(line: Line) -> list[set[int]]:
    """For each station, the hoists that can stand over it while the others keep within their reach."""
    hoist = line.hoist
    if hoist.reach is None:
        return [set(range(hoist.count))] * len(line.stations)
    ranges = [
        (
            max(low + (own - other) * hoist.gap for other, (low, _) in enumerate(hoist.reach[: own + 1])),
            min(high - above * hoist.gap for above, (_, high) in enumerate(hoist.reach[own:])),
        )
        for own in range(hoist.count)
    ]
    return [
        {own for own, (low, high) in enumerate(ranges) if low <= (station.position or 0) <= high}
        for station in line.stations
    ]


@dataclass(frozen=True)
class Cycle:
    line: Line
    travel: Travel
    margin: int
    jobs: list[int]
    tasks: list[Task]
    # For each job and step, the last one included: where it may soak.
    places: dict[Task, list[Bank]]
    ways: list[Way]
    ways_of: list[range]

    def step(self, job: int, step: int) -> Step:
        return self.line.parts[self.jobs[job]].route[step]

    def window(self, job: int, step: int) -> tuple[int, int | None]:
        return self.travel.window(self.step(job, step))

    def is_last(self, task: int) -> bool:
        return task + 1 == len(self.tasks) or self.tasks[task + 1].step == 0

    def is_tank(self, place: Bank) -> bool:
        return self.line.stations[place[0]].name not in self.line.platforms

    @property
    def impossible_tasks(self) -> list[Task]:
        return [task for task, ways in zip(self.tasks, self.ways_of, strict=True) if not ways]


def cycle_of(
    line: Line, travel: Travel, margin: int, jobs: list[int], fixed: Mapping[Task, list[Bank]] | None = None
) -> Cycle:
    """`fixed` narrows down where some jobs soak; the others may use any station that their step lists."""
    places: dict[Task, list[Bank]] = {
        Task(job, number): [(line.station_index[name],) for name in step.at]
        for job, index in enumerate(jobs)
        for number, step in enumerate(line.parts[index].route)
    }
    places.update(fixed or {})
    cycle = Cycle(line, travel, margin, jobs, [], places, [], [])
    over = hoists_over(line)
    for job, index in enumerate(jobs):
        part = line.parts[index]
        for number, step in enumerate(part.route[:-1]):
            first = len(cycle.ways)
            for source, target in product(places[Task(job, number)], places[Task(job, number + 1)]):
                runs = tuple((a, b, travel.move(step, a, b)) for a in source for b in target)
                durations = [run[2] for run in runs]
                if not min(durations):
                    raise InputError(
                        f"part {part.name!r}, route[{number}]: the move takes no time, which the solver "
                        "cannot put in order; give the hoist a lift or lower time"
                    )
                for hoist in sorted(set.intersection(*(over[station] for station in source + target))):
                    cycle.ways.append(
                        Way(len(cycle.tasks), source, target, hoist, runs, min(durations), max(durations))
                    )
            cycle.tasks.append(Task(job, number))
            cycle.ways_of.append(range(first, len(cycle.ways)))
    return cycle
