"""What a search is asked, and what it finds. Times are ticks."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from hoistsim.model import limits
from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.travel import Travel
from hoistsim.planning.result import Link
from hoistsim.planning.work.cycle import (
    Cycle,
    cycle_of,
    jobs_of,
    mixes_per_cycle,
    moves_per_cycle,
    shares_per_mix,
)
from hoistsim.planning.work.timetable import Timetable
from solver.control import Control


class SolverFault(RuntimeError):
    """A search's answer failed an independent check."""

    def __init__(self, problem: str) -> None:
        super().__init__(f"a fault in hoistsim, please report it with the line: {problem}")


@dataclass
class Finding:
    """`proved` says that nothing beats `best`, or that there is no schedule.

    A `circuit` marks it as re-timed.
    """

    method: str
    best: Timetable | None = None
    bound: Fraction = Fraction(0)
    proved: bool = False
    notes: tuple[str, ...] = ()
    circuit: tuple[Link, ...] = ()


@dataclass(frozen=True)
class Request:
    line: Line
    travel: Travel
    margin: int
    jobs: list[int]
    moves: int
    control: Control
    workers: int
    any_will_do: bool = False

    @cached_property
    def unit(self) -> Cycle:
        """The smallest share of the mix, of which the cycle holds a whole number."""
        divisor = shares_per_mix(self.line)
        moves = sum(part.count // divisor * (len(part.route) - 1) for part in self.line.parts)
        limits.check_limit(moves, limits.SOLVED_MOVES, "moves in the mix for the solver")
        return cycle_of(self.line, self.travel, self.margin, jobs_of(self.line, 1, divisor))

    @cached_property
    def whole(self) -> Cycle:
        if self.repeats == 1:
            return self.unit
        return cycle_of(self.line, self.travel, self.margin, self.jobs)

    @property
    def repeats(self) -> int:
        return len(self.jobs) // len(self.unit.jobs)

    def impossible_moves(self) -> tuple[str, ...]:
        notes = {
            f"No hoist can take {self.line.parts[self.unit.jobs[job]].name} from "
            f"{' or '.join(self.unit.step(job, step).at)} to {' or '.join(self.unit.step(job, step + 1).at)} "
            "within its reach while the others keep the gap.": None
            for job, step in self.unit.impossible_tasks
        }
        return tuple(notes)


def request_for(line: Line, margin: Fraction, control: Control, workers: int) -> Request:
    mixes, moves = mixes_per_cycle(line), moves_per_cycle(line)
    limits.check_limit(moves, limits.MOVES, "moves in a cycle that uses every bank of tanks in turn")
    _check_carriers(line)
    travel = Travel(line, [margin])
    return Request(line, travel, travel.ticks(margin), jobs_of(line, mixes), moves, control, workers)


def _check_carriers(line: Line) -> None:
    """A loading place whose one carrier comes back must get as many as it gives."""
    for name in (name for name, takes_back in line.loading_places.items() if takes_back):
        sure: Counter[int] = Counter()
        possible: Counter[int] = Counter()
        for part in line.parts:
            for end in (0, -1):
                possible[end] += part.count * (name in part.route[end].at)
                sure[end] += part.count * (part.route[end].at == (name,))
        if sure[0] > possible[-1] or sure[-1] > possible[0]:
            raise InputError(
                f"{name!r} is a loading place for one carrier, where "
                f"{possible[0]} parts of the mix start but "
                f"{possible[-1]} end; let as many end there as start, or remove the min of the first step"
            )
