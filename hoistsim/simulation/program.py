"""A schedule as the hoists' controller sees it: slots on a clock of whole ticks."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.line import Line
from hoistsim.model.names import Names
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Move, Schedule
from hoistsim.model.travel import Travel

_MOST_PROBLEMS = 20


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
    # The time of the move for each route step that it could be leaving, and for any other part.
    durations: dict[int, int]
    duration: int
    loads: bool = False
    has_carried: bool = False
    step: int | None = None
    soaks: int = 0
    soak_total: int = 0
    shortest: int = 0
    longest: int = 0
    window: tuple[int, int | None] = (0, None)

    @property
    def duration_as_run(self) -> int:
        """For the route step that the replay first saw it leave."""
        return self.durations.get(self.step or 0, self.duration)


class Program:
    def __init__(self, line: Line, schedule: Schedule, also: Iterable[Fraction] = ()) -> None:
        schedule = in_the_names_of(line, schedule)
        self.line, self.schedule = line, schedule
        times = [time for move in schedule.moves for time in (move.start, move.hold)]
        travel = self.travel = Travel(line, [schedule.cycle_time, *times, *also])
        self.period = travel.ticks(schedule.cycle_time)
        self.windows = [[travel.window(step) for step in part.route] for part in line.parts]
        self._products = {part.name: index for index, part in enumerate(line.parts)}
        self._steps_from: dict[tuple[int, str], list[int]] = defaultdict(list)
        for product, part in enumerate(line.parts):
            for index, step in enumerate(part.route[:-1]):
                for name in step.at:
                    self._steps_from[product, name].append(index)
        self.slots = [self._slot(index, move) for index, move in enumerate(schedule.moves)]
        for slot in self.slots:
            if slot.move.source in line.platforms:
                self._settle_platform_step(slot)
        # New parts per cycle, by product.
        self.loads = Counter(slot.product for slot in self.slots if slot.loads)

    def slots_of(self, hoist: int) -> list[Slot]:
        return [slot for slot in self.slots if slot.move.hoist == hoist]

    def _slot(self, index: int, move: Move) -> Slot:
        line, travel = self.line, self.travel
        product = self._products[move.part]
        route = line.parts[product].route
        source, target = line.station_index[move.source], line.station_index[move.target]
        hold = travel.ticks(move.hold)
        leaving = self._steps_from.get((product, move.source), [])
        durations = {
            step: travel.move(route[step], source, target) + hold
            for step in leaving
            if move.target in route[step + 1].at and move.step in (None, step)
        }
        off_route = travel.move(route[leaving[0]] if leaving else None, source, target) + hold
        duration = next(iter(durations.values()), off_route)
        return Slot(index, move, travel.ticks(move.start), product, source, target, hold, durations, duration)

    def _settle_platform_step(self, slot: Slot) -> None:
        """Tell a new part from one that passes the platform mid-route, by where it is taken next."""
        if len(slot.durations) > 1:
            fitting = [step for step in slot.durations if self._leads_on(slot, step)]
            if len(fitting) > 1:
                raise InputError(
                    f"the move that starts at {plain(slot.move.start)} s could leave step {fitting[0]} or "
                    f"step {fitting[1]} of {slot.move.part!r}; add 'step' to it"
                )
            step = fitting[0] if fitting else min(slot.durations)
            slot.durations, slot.duration = {step: slot.durations[step]}, slot.durations[step]
        leaving = self._steps_from.get((slot.product, slot.move.source), [])
        slot.loads = 0 in slot.durations or (not slot.durations and 0 in leaving)

    def _leads_on(self, slot: Slot, step: int) -> bool:
        while slot.move.target not in self.line.platforms:
            takers = [other for other in self.slots if other.source == slot.target]
            if not takers:
                return False
            arrival = (slot.start + slot.durations[step]) % self.period
            slot, step = takers[bisect_left([t.start for t in takers], arrival) % len(takers)], step + 1
            if step not in slot.durations:
                return False
        return True

    def empty_trips(self, hoist: int) -> list[tuple[Slot, Slot]]:
        """Each carrying slot of a hoist with the one after it."""
        slots = [slot for slot in self.slots_of(hoist) if slot.has_carried]
        return list(pairwise(slots + slots[:1]))


def in_the_names_of(line: Line, schedule: Schedule) -> Schedule:
    """The schedule with parts and stations spelt as the line spells them."""
    products, stations, hoists = [part.name for part in line.parts], line.station_index, line.hoist.count
    if all(
        move.part in products and move.source in stations and move.target in stations and move.hoist <= hoists
        for move in schedule.moves
    ):
        return schedule
    known = {"part": (Names(products), products), "station": (Names(stations), list(stations))}
    problems: dict[str, str] = {}

    def spelt(kind: str, text: str, place: str) -> str:
        name = known[kind][0].find(text)
        if name is None and len(problems) < _MOST_PROBLEMS and kind + text not in problems:
            problems[kind + text] = (
                f"{place}: unknown {kind} {shown(text)}; {suggestion(text, known[kind][1])}"
            )
        return name or text

    moves = []
    for move in schedule.moves:
        place = f"the move that starts at {plain(move.start)} s"
        source, target = spelt("station", move.source, place), spelt("station", move.target, place)
        moves.append(replace(move, part=spelt("part", move.part, place), source=source, target=target))
        if move.hoist > hoists:
            problems.setdefault(
                "hoist", f"{place}: hoist is {move.hoist}, but the line has {hoists}; give --hoists"
            )
    if problems:
        raise InputError(*problems.values())
    return Schedule(schedule.cycle_time, moves)
