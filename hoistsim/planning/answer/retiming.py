"""The fastest exact times for a timetable's order of moves."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hoistsim.model.line import Line
from hoistsim.model.travel import Travel
from hoistsim.planning.answer.circuit import Explainer
from hoistsim.planning.result import Link
from hoistsim.planning.rules.separation import NEVER_MEET, clearances
from hoistsim.planning.work.request import Request, SolverFault
from hoistsim.planning.work.timetable import Placed, Timetable
from solver.cycle_time import Arc, least_cycle_time

# Re-timing longer cycles would overrun a time limit; they keep the times of the short cycle that they repeat.
_MOST_MOVES = 1_500
_MOST_MOVES_ON_A_SHARED_RAIL = 400


@dataclass(frozen=True)
class Retimed:
    """`timetable` is None if the order cannot be run; `circuit` is what decides, either way."""

    timetable: Timetable | None
    circuit: tuple[Link, ...]


def retime(line: Line, travel: Travel, margin: int, old: Timetable) -> Retimed:
    """Keep the order of `old`, which may have been timed for another speed, and start each move earliest."""
    order = _Order(line, travel, margin, old)
    timing = least_cycle_time(len(order.moves), order.arcs())
    first = min(range(len(timing.circuit)), key=lambda index: timing.circuit[index].tail, default=0)
    circuit = (*timing.circuit[first:], *timing.circuit[:first])
    explainer = Explainer(line, travel, margin, order.moves, order.durations)
    links = tuple(link for arc in circuit for link in explainer.explain(arc) if link.seconds)
    if timing.cycle_time is None:
        return Retimed(None, links)
    starts = timing.scaled_starts
    moves = [Placed(start - starts[0], *move[1:]) for move, start in zip(order.moves, starts, strict=True)]
    return Retimed(Timetable(travel, *timing.cycle_time.as_integer_ratio(), moves), links)


def tighten(request: Request, found: Timetable) -> tuple[Timetable, tuple[Link, ...]]:
    """A search's schedule at its earliest exact times, and the circuit that sets its cycle time."""
    if len(found.moves) > (_MOST_MOVES if request.line.hoist.count == 1 else _MOST_MOVES_ON_A_SHARED_RAIL):
        return found, ()
    retimed = retime(request.line, request.travel, request.margin, found)
    if retimed.timetable is None or retimed.timetable.cycle_ticks > found.cycle_ticks:
        raise SolverFault("the solver's move order cannot be run in its cycle time")
    return retimed.timetable, retimed.circuit


class _Order:
    """Nodes are the moves by start within the cycle, counted from the old timetable's first move."""

    def __init__(self, line: Line, travel: Travel, margin: int, old: Timetable) -> None:
        self._line, self._travel, self._margin, self._old = line, travel, margin, old
        zero = old.moves[0].start
        self.moves = sorted(Placed((move.start - zero) % old.period, *move[1:]) for move in old.moves)
        self.durations = self._durations_on(travel)
        self._old_durations = self.durations if old.travel is travel else self._durations_on(old.travel)
        # A file's rounded numbers may put a pick-up a hair before the set-down that it follows.
        self._hair = 0 if old.travel is travel else old.travel.per_second * old.scale // 1_000_000
        self._lands = [
            move.start + time * old.scale for move, time in zip(self.moves, self._old_durations, strict=True)
        ]

    def _durations_on(self, travel: Travel) -> list[int]:
        parts = self._line.parts
        return [
            travel.move(parts[product].route[step], source, target) + (travel.ticks(hold) if hold else 0)
            for _, product, step, source, target, _, hold in self.moves
        ]

    def arcs(self) -> list[Arc]:
        arcs = self._hoist_arcs() + self._station_arcs()
        if self._line.hoist.count > 1:
            arcs += self._rail_arcs()
        # Forward arcs in time order, then backward ones in reverse, settle in few passes.
        return sorted(arcs, key=lambda arc: (1, -arc.tail) if arc.weight < 0 else (0, arc.tail))

    def _hoist_arcs(self) -> list[Arc]:
        arcs = []
        for hoist in range(self._line.hoist.count):
            own = [node for node, move in enumerate(self.moves) if move.hoist == hoist]
            for node, following in pairwise(own + own[:1]):
                trip = self._travel.empty[self.moves[node].target][self.moves[following].source]
                weight = self.durations[node] + trip + self._margin
                arcs.append(Arc(node, following, weight, int(following <= node), "empty_trip"))
        return arcs

    def _station_arcs(self) -> list[Arc]:
        line = self._line
        arrivals: dict[tuple[int, ...], list[int]] = defaultdict(list)
        departures: dict[tuple[int, ...], list[int]] = defaultdict(list)

        def queue(station: int, product: int, step: int) -> tuple[int, ...]:
            """A tank or loading place is one queue; a platform has one for each step that waits there."""
            at_an_end = step in (0, len(line.parts[product].route) - 1)
            one_queue = at_an_end or line.stations[station].name not in line.platforms
            return (station,) if one_queue else (station, product, step)

        for node, move in enumerate(self.moves):
            departures[queue(move.source, move.product, move.step)].append(node)
            arrivals[queue(move.target, move.product, move.step + 1)].append(node)
        arcs = []
        for key, leaving in departures.items():
            name = line.stations[key[0]].name
            if len(key) > 1:
                step = line.parts[key[1]].route[key[2]]
                if step.min or step.max is not None:
                    arcs += self._stays(
                        arrivals[key], leaving, self._old.travel.ticks(step.min) + self._margin, alone=False
                    )
            elif name not in line.platforms or line.loading_places.get(name):
                arcs += self._stays(arrivals[key], leaving, 0, alone=True)
            elif name in line.loading_places:
                for before, node in pairwise(leaving[-1:] + leaving):
                    arcs += self._window(before, node, 0, int(node <= before))
        return arcs

    def _stays(self, coming: list[int], leaving: list[int], least_wait: int, alone: bool) -> list[Arc]:
        """First in, first out, at the earliest turn at which every part has waited long enough."""
        period, count = self._old.period, len(leaving)
        starts = [self.moves[node].start for node in leaving]
        coming = sorted(coming, key=lambda node: self._lands[node] % period)
        turns = []
        for node in coming:
            laps, ready = divmod(
                self._lands[node] % period + least_wait * self._old.scale - self._hair, period
            )
            turns.append(laps * count + bisect_left(starts, ready))
        shift = max(turn - index for index, turn in enumerate(turns))
        if alone and not self._line.hoist.gap:
            # A pick-up at the very instant of a set-down may be for the part before.
            for index, node in enumerate(coming):
                lap, turn = divmod(index + shift, count)
                move = self.moves[leaving[turn]]
                wait = move.start + lap * period - self._lands[node] % period
                if wait <= self._hair and self._line.parts[move.product].route[move.step].min:
                    shift += 1
                    break
        arcs = []
        for index, node in enumerate(coming):
            lap, turn = divmod(index + shift, count)
            arcs += self._window(node, leaving[turn], self.durations[node], lap + self._lands[node] // period)
            next_lap, following = divmod(index + 1, count)
            successor = coming[following]
            if alone and self.moves[successor].hoist != self.moves[leaving[turn]].hoist:
                laps = next_lap - self._lands[successor] // period - lap
                weight = self._margin - self.durations[successor]
                arcs.append(Arc(leaving[turn], successor, weight, laps, "tank_free"))
        return arcs

    def _window(self, opener: int, node: int, delay: int, laps: int) -> list[Arc]:
        move, ticks = self.moves[node], self._travel.ticks
        step = self._line.parts[move.product].route[move.step]
        arcs = [Arc(opener, node, delay + ticks(step.min) + self._margin, laps, "min_soak")]
        if step.max is not None:
            arcs.append(Arc(node, opener, self._margin - delay - ticks(step.max), -laps, "max_soak"))
        return arcs

    def _rail_arcs(self) -> list[Arc]:
        """Two moves that could collide stay on the side of each other that they were on."""
        old = self._old
        table = self._clearances(self._travel, self.durations)
        before = table if old.travel is self._travel else self._clearances(old.travel, self._old_durations)
        arcs = []
        for i, j in np.argwhere(np.triu(np.array(table, dtype=object) != NEVER_MEET, 1)).tolist():
            twice_past_middle = (
                2 * (self.moves[j].start - self.moves[i].start) - (before[i][j] - before[j][i]) * old.scale
            )
            laps = -(twice_past_middle // (2 * old.period))
            arcs.append(Arc(i, j, table[i][j] + self._margin, laps, "clearance"))
            arcs.append(Arc(j, i, table[j][i] + self._margin, 1 - laps, "clearance"))
        return arcs

    def _clearances(self, travel: Travel, durations: Sequence[int]) -> list[list[int]]:
        rows = [
            (move.source, move.target, time, move.hoist)
            for move, time in zip(self.moves, durations, strict=True)
        ]
        table: list[list[int]] = clearances(
            travel, rows, [travel.ticks(move.hold) for move in self.moves]
        ).tolist()
        return table
