"""A timetable as the hoists' controller sees it: slots on a clock of whole ticks."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import ClassVar, NamedTuple

from hoistsim.model.line import Line
from hoistsim.model.part import Step
from hoistsim.model.schedule import Move
from hoistsim.model.travel import RailTravel, Run, Travel

TOLERANCE = Fraction(1, 1_000_000)


class Allowances(NamedTuple):
    """The seconds by which any rule may be missed, and for which a part may hang over its source."""

    tolerance: Fraction = TOLERANCE
    max_hold: Fraction = Fraction(0)


class SoakWindow(NamedTuple):
    least: int
    most: int | None


@dataclass(slots=True, eq=False)
class Slot:
    """One line of the timetable, and what the replay has seen of it."""

    index: int
    move: Move
    start: int
    product: int
    source: int
    target: int
    hold: int
    rail: RailTravel
    # The move for each route step that it could be leaving, and for any other part.
    runs: dict[int, Run]
    run: Run
    # Whether it brings a new part into a cycle.
    starts_part: bool = False

    # The route step that it was first seen to leave; None until it has carried a part.
    step: int | None = None
    # The soaks that it has ended.
    soaks: int = 0
    soak_total: int = 0
    shortest: int = 0
    longest: int = 0
    window: SoakWindow = SoakWindow(0, None)  # noqa: RUF009
    # How long its hoist last stood over the part before it, under `keep_hoist`.
    stood: int = 0

    @property
    def as_run(self) -> Run:
        """For the route step that the replay first saw it leave."""
        return self.runs.get(self.step or 0, self.run)


class Program(ABC):
    """`also` lists further seconds that the clock must hold."""

    noun: ClassVar[str]

    def __init__(
        self, line: Line, moves: Sequence[Move], allowances: Allowances, also: Iterable[Fraction]
    ) -> None:
        self.line = line
        times = [time for move in moves for time in (move.start, move.hold, move.end) if time]
        travel = self.travel = Travel(line, [*times, *allowances, *also])
        self.tolerance, self.max_hold = travel.ticks(allowances.tolerance), travel.ticks(allowances.max_hold)
        self.products = {part.name: index for index, part in enumerate(line.parts)}
        # These go by product, and then by step.
        self.windows = [[SoakWindow(*travel.window(step)) for step in part.route] for part in line.parts]
        self.last_step = [len(part.route) - 1 for part in line.parts]
        self._steps_from = _steps_by_station(line)
        self._runs = cache(self._runs_of)
        self.slots = [self._slot(index, move) for index, move in enumerate(sorted(moves, key=self._turn))]

    @abstractmethod
    def takes_turns(self, station: int) -> bool:
        """Whether each pick-up of a new part there needs the carrier of a finished one."""

    @abstractmethod
    def most_piled(self, station: int) -> float:
        """With more parts than this in the station, the oldest is written off."""

    @abstractmethod
    def ends_strays(self, station: int) -> bool:
        """Whether a part that is off its route leaves the line when it is set down there."""

    @abstractmethod
    def empty_trips(self, hoist: int) -> list[tuple[Slot, Slot]]:
        """Each of a hoist's slots that has carried a part, with the one after it."""

    def slots_of(self, hoist: int) -> list[Slot]:
        return [slot for slot in self.slots if slot.move.hoist == hoist]

    def carrying_slots_of(self, hoist: int) -> list[Slot]:
        return [slot for slot in self.slots_of(hoist) if slot.step is not None]

    def loading_time(self, product: int) -> int:
        return self.windows[product][0].least

    def route_of(self, product: int, load: str | None) -> Sequence[Step]:
        return self.line.parts[product].route

    def windows_of(self, product: int, load: str | None) -> Sequence[SoakWindow]:
        """By step. In a plan, a load may have its own."""
        return self.windows[product]

    def least_stay(self, product: int, step: int, station: int, load: str | None = None) -> int:
        """From set-down to pick-up: the least soak, less what the part gets while lowered and lifted."""
        stay = self.windows_of(product, load)[step].least - self.travel.wet[station]
        return stay if stay > 0 else 0

    def _turn(self, move: Move) -> tuple[int | str, ...]:
        """Moves that start together are put in an order that does not depend on the file's."""
        return self.travel.ticks(move.start), move.hoist, move.part, move.source, move.target

    def _slot(self, index: int, move: Move) -> Slot:
        line, travel, product = self.line, self.travel, self.products[move.part]
        source, target = line.station_index[move.source], line.station_index[move.target]
        start, hold, rail = travel.ticks(move.start), travel.ticks(move.hold), travel.rail_of[move.hoist - 1]
        runs, run = self._runs(product, source, target, move.step, hold, rail)
        if move.end is not None:
            duration = travel.ticks(move.end) - start
            runs, run = {step: own.lasting(duration) for step, own in runs.items()}, run.lasting(duration)
        return Slot(index, move, start, product, source, target, hold, rail, runs, run)

    def _runs_of(
        self, product: int, source: int, target: int, given_step: int | None, hold: int, rail: RailTravel
    ) -> tuple[dict[int, Run], Run]:
        """A slot's `runs` and `run`."""
        route, leaving = self.line.parts[product].route, self._steps_from[product, source]
        runs = {
            step: rail.run(route[step], source, target).held(hold)
            for step in leaving
            if self.line.stations[target].name in route[step + 1].at and given_step in (None, step)
        }
        if runs:
            return runs, runs[min(runs)]
        likeliest = route[leaving[0]] if leaving else None
        return runs, rail.run(likeliest, source, target).held(hold)


def _steps_by_station(line: Line) -> dict[tuple[int, int], list[int]]:
    """For a product and a station, the steps at which a move may take it from there."""
    steps = defaultdict(list)
    for product, part in enumerate(line.parts):
        for index, step in enumerate(part.route[:-1]):
            for name in step.at:
                steps[product, line.station_index[name]].append(index)
    return steps
