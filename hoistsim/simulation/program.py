"""A schedule as the hoists' controller sees it: slots on a clock of whole ticks."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import TypeVar

from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.line import Line
from hoistsim.model.names import Names
from hoistsim.model.quantities import plain
from hoistsim.model.records import set_fields
from hoistsim.model.schedule import Move, Plan, Schedule
from hoistsim.model.travel import RailTravel, Run, Travel

_MOST_PROBLEMS = 20
T = TypeVar("T", bound=Schedule | Plan)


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
    loads: bool = False
    has_carried: bool = False
    step: int | None = None
    soaks: int = 0
    soak_total: int = 0
    shortest: int = 0
    longest: int = 0
    window: tuple[int, int | None] = (0, None)
    # How long its hoist last stood over the part before it, under `keep_hoist`.
    stood: int = 0

    @property
    def as_run(self) -> Run:
        """For the route step that the replay first saw it leave."""
        return self.runs.get(self.step or 0, self.run)


class Program:
    """A plan has a `period` of 0."""

    def __init__(self, line: Line, timetable: Schedule | Plan, also: Iterable[Fraction] = ()) -> None:
        timetable = in_the_names_of(line, timetable)
        self.line, self.timetable = line, timetable
        period = timetable.cycle_time if isinstance(timetable, Schedule) else Fraction(0)
        times = [time for move in timetable.moves for time in (move.start, move.hold, move.end) if time]
        travel = self.travel = Travel(line, [period, *times, *also])
        self.period = travel.ticks(period)
        self.windows = [[travel.window(step) for step in part.route] for part in line.parts]
        self.products = {part.name: index for index, part in enumerate(line.parts)}
        self._steps_from: dict[tuple[int, str], list[int]] = defaultdict(list)
        for product, part in enumerate(line.parts):
            for index, step in enumerate(part.route[:-1]):
                for name in step.at:
                    self._steps_from[product, name].append(index)
        self._runs = cache(self._runs_of)
        # Moves that start together are put in an order that does not depend on the file's.
        moves = sorted(
            ((travel.ticks(move.start), move) for move in timetable.moves),
            key=lambda both: (both[0], both[1].hoist, both[1].part, both[1].source, both[1].target),
        )
        self.slots = [self._slot(index, start, move) for index, (start, move) in enumerate(moves)]
        for slot in self.slots if self.period else ():
            if slot.source in line.queues:
                self._settle_step(slot)
        # New parts per cycle, by product.
        self.loads = Counter(slot.product for slot in self.slots if slot.loads)

    def slots_of(self, hoist: int) -> list[Slot]:
        return [slot for slot in self.slots if slot.move.hoist == hoist]

    def least_stay(self, product: int, step: int, station: int) -> int:
        """From set-down to pick-up: the least soak, less what the part gets while lowered and lifted."""
        return max(0, self.windows[product][step][0] - self.travel.wet[station])

    def _slot(self, index: int, start: int, move: Move) -> Slot:
        line, travel, product = self.line, self.travel, self.products[move.part]
        source, target = line.station_index[move.source], line.station_index[move.target]
        hold, rail = travel.ticks(move.hold), travel.rail_of[move.hoist - 1]
        runs, run = self._runs(product, move.source, move.target, move.step, hold, rail)
        if move.end is not None:
            duration = travel.ticks(move.end) - start
            runs, run = {step: own.lasting(duration) for step, own in runs.items()}, run.lasting(duration)
        return Slot(index, move, start, product, source, target, hold, rail, runs, run)

    def _runs_of(
        self, product: int, source: str, target: str, given_step: int | None, hold: int, rail: RailTravel
    ) -> tuple[dict[int, Run], Run]:
        route, leaving = self.line.parts[product].route, self._steps_from.get((product, source), [])
        ends = self.line.station_index[source], self.line.station_index[target]
        runs = {
            step: rail.run(route[step], *ends).held(hold)
            for step in leaving
            if target in route[step + 1].at and given_step in (None, step)
        }
        return runs, next(iter(runs.values()), None) or rail.run(
            route[leaving[0]] if leaving else None, *ends
        ).held(hold)

    def _settle_step(self, slot: Slot) -> None:
        """Where parts at several steps may be waiting, tell which one is meant by where it is taken next."""
        if len(slot.runs) > 1:
            fitting = [step for step in slot.runs if self._leads_on(slot, step)]
            if len(fitting) > 1:
                raise InputError(
                    f"the move that starts at {plain(slot.move.start)} s could leave step {fitting[0]} or "
                    f"step {fitting[1]} of {slot.move.part!r}; add 'step' to it"
                )
            step = fitting[0] if fitting else min(slot.runs)
            slot.runs, slot.run = {step: slot.runs[step]}, slot.runs[step]
        leaving = self._steps_from.get((slot.product, slot.move.source), [])
        slot.loads = 0 in slot.runs or (not slot.runs and 0 in leaving)

    def _leads_on(self, slot: Slot, step: int) -> bool:
        while slot.target not in self.line.queues:
            takers = [other for other in self.slots if other.source == slot.target]
            if not takers:
                return False
            arrival, step = slot.start + slot.runs[step].duration, step + 1
            waits = [((taker.start - arrival) % self.period, taker) for taker in takers]
            # A pick-up at the instant of the set-down may be for the part before.
            nearest = min((wait for wait, _ in waits if wait), default=0)
            fitting = [
                taker
                for wait, taker in sorted(waits, key=lambda both: both[0])
                if wait <= nearest and step in taker.runs
            ]
            is_swap = (
                min(wait for wait, _ in waits) == 0 and not slot.rail.gap and slot.rail.track.hoist.count > 1
            )
            if not fitting or (
                not is_swap and (fitting[0].start - arrival) % self.period > min(w for w, _ in waits)
            ):
                return False
            slot = fitting[0]
        return True

    def empty_trips(self, hoist: int) -> list[tuple[Slot, Slot]]:
        """Each carrying slot of a hoist with the one after it."""
        slots = [slot for slot in self.slots_of(hoist) if slot.has_carried]
        return list(pairwise(slots + slots[: bool(self.period)]))


def in_the_names_of(line: Line, schedule: T) -> T:
    """The schedule with parts and stations spelt as the line spells them."""
    products, stations, hoists = (
        dict.fromkeys(part.name for part in line.parts),
        line.station_index,
        line.hoist_count,
    )
    if all(
        move.part in products and move.source in stations and move.target in stations and move.hoist <= hoists
        for move in schedule.moves
    ):
        return schedule
    known = {"part": (Names(products), list(products)), "station": (Names(stations), list(stations))}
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
    renamed = copy(schedule)
    set_fields(renamed, moves=tuple(moves))
    return renamed
