"""Moves with start times in whole numbers: what every search's answer is turned into."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from hoistsim.model.line import Line
from hoistsim.model.schedule import Move, Schedule
from hoistsim.model.travel import Run, Travel
from hoistsim.planning.work.tasks import Place, Way, Work
from solver.problem import Solution


class Placed(NamedTuple):
    """A move in the planner's terms: by index, and in ticks. Its `run` includes any `hold`, in seconds."""

    start: int
    product: int
    step: int
    hoist: int
    run: Run
    hold: Fraction = Fraction(0)

    def at(self, start: int) -> "Placed":
        return Placed(start, self.product, self.step, self.hoist, self.run, self.hold)

    def to_move(self, line: Line, start: Fraction, load: str | None = None) -> Move:
        source, target = line.stations[self.run.source].name, line.stations[self.run.target].name
        part = line.parts[self.product].name
        return Move(start, part, source, target, self.hoist + 1, self.step, self.hold, load=load)


def placed(work: Work, way: Way, start: int) -> Placed:
    return Placed(start, *work.product_and_step(way.task), way.hoist, way.run)


@dataclass(frozen=True)
class Timetable:
    """A cycle, part after part, each with its moves along its route; so the starts are not wrapped.

    `period` and the starts are ticks of `travel`, multiplied by `scale`.
    """

    travel: Travel
    period: int
    scale: int
    moves: list[Placed]

    @property
    def cycle_ticks(self) -> Fraction:
        return Fraction(self.period, self.scale)

    @property
    def parts(self) -> int:
        return sum(not move.step for move in self.moves)

    def repeated(self, times: int) -> "Timetable":
        moves = [move.at(move.start + turn * self.period) for turn in range(times) for move in self.moves]
        return Timetable(self.travel, times * self.period, self.scale, moves)

    def to_schedule(self, line: Line) -> Schedule:
        per_second = self.scale * self.travel.per_second
        in_order = sorted(self.moves, key=lambda move: move.start % self.period)
        moves = [move.to_move(line, Fraction(move.start % self.period, per_second)) for move in in_order]
        return Schedule(Fraction(self.period, per_second), moves)


def unroll(work: Work, ways: Sequence[int], solution: Solution, repeats: int = 1) -> Timetable:
    """The solution `repeats` times over, with the tanks of each folded bank in turn."""
    visits: Counter[Place] = Counter()
    moves: list[Placed] = []
    for repeat in range(repeats):
        for number, start in zip(ways, solution.starts, strict=False):
            way = work.ways[number]
            move = placed(work, way, start + repeat * solution.period)
            if len(way.runs) > 1:
                source = way.source.index(moves[-1].run.target) if len(way.source) > 1 else 0
                own = source * len(way.target) + visits[way.target] % len(way.target)
                visits[way.target] += 1
                move = move._replace(start=move.start + way.shifts[own] * solution.scale, run=way.runs[own])
            moves.append(move)
    return Timetable(work.shop.travel, repeats * solution.period, solution.scale, moves)
