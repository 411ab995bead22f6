"""Physical moves with start times in whole numbers: what every search's answer is turned into."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from hoistsim.model.line import Line
from hoistsim.model.schedule import Move, Schedule
from hoistsim.model.travel import Travel


class Placed(NamedTuple):
    """Hoists count from 0. Starts need not lie within the cycle."""

    start: int
    product: int
    step: int
    source: int
    target: int
    hoist: int
    hold: Fraction = Fraction(0)


@dataclass(frozen=True)
class Timetable:
    """`period` and the starts are ticks of `travel`, multiplied by `scale`."""

    travel: Travel
    period: int
    scale: int
    moves: list[Placed]

    @property
    def cycle_ticks(self) -> Fraction:
        return Fraction(self.period, self.scale)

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


def timetable_of(line: Line, schedule: Schedule) -> Timetable:
    """Every move of the schedule must say which step it leaves."""
    times = [time for move in schedule.moves for time in (move.start, move.hold)]
    travel = Travel(line, [schedule.cycle_time, *times])
    products, index = {part.name: number for number, part in enumerate(line.parts)}, line.station_index
    moves = []
    for move in schedule.moves:
        assert move.step is not None
        ends = index[move.source], index[move.target]
        moves.append(
            Placed(travel.ticks(move.start), products[move.part], move.step, *ends, move.hoist - 1, move.hold)
        )
    return Timetable(travel, travel.ticks(schedule.cycle_time), 1, moves)
