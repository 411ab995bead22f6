"""Physical moves with start times in whole numbers: what every search's answer is turned into."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from hoistsim.model.line import Line
from hoistsim.model.schedule import Move, Schedule
from hoistsim.model.travel import Travel
from hoistsim.planning.work.cycle import Bank, Cycle
from solver.problem import Solution


class Placed(NamedTuple):
    """Hoists count from 0."""

    start: int
    product: int
    step: int
    source: int
    target: int
    hoist: int
    hold: Fraction = Fraction(0)


@dataclass(frozen=True)
class Timetable:
    """Part after part, each with its moves along its route; so the starts are not wrapped into the cycle.

    `period` and the starts are ticks of `travel`, multiplied by `scale`.
    """

    travel: Travel
    period: int
    scale: int
    moves: list[Placed]

    @property
    def cycle_ticks(self) -> Fraction:
        return Fraction(self.period, self.scale)

    def repeated(self, times: int) -> "Timetable":
        moves = [
            Placed(move.start + turn * self.period, *move[1:]) for turn in range(times) for move in self.moves
        ]
        return Timetable(self.travel, times * self.period, self.scale, moves)

    def to_schedule(self, line: Line) -> Schedule:
        per_second, stations = self.scale * self.travel.per_second, line.stations
        moves = [
            Move(
                Fraction(start % self.period, per_second),
                line.parts[product].name,
                stations[source].name,
                stations[target].name,
                hoist + 1,
                step,
                hold,
            )
            for start, product, step, source, target, hoist, hold in sorted(
                self.moves, key=lambda move: move.start % self.period
            )
        ]
        return Schedule(Fraction(self.period, per_second), moves)


def unroll(cycle: Cycle, ways: Sequence[int], solution: Solution, repeats: int = 1) -> Timetable:
    """The solution `repeats` times over, with the tanks of each bank in turn."""
    chosen = [cycle.ways[way] for way in ways]
    visits: Counter[Bank] = Counter()
    moves = []
    for repeat in range(repeats):
        source = 0
        for (job, step), way, start in zip(cycle.tasks, chosen, solution.starts, strict=False):
            source, target = source if len(way.source) > 1 else way.source[0], way.target[0]
            if len(way.runs) > 1:
                target = way.target[visits[way.target] % len(way.target)]
                visits[way.target] += 1
                start += way.shifts[way.source.index(source) * len(way.target)] * solution.scale
            moves.append(
                Placed(start + repeat * solution.period, cycle.jobs[job], step, source, target, way.hoist)
            )
            source = target
    return Timetable(cycle.shop.travel, repeats * solution.period, solution.scale, moves)
