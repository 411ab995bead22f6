"""Hoists that work through a list of moves, each for a known part: a plan, a log, or a run under noise."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, cast

import simpy

from hoistsim.model.orders import Order, Outage, rail_onto_shuttle
from hoistsim.model.travel import Run
from hoistsim.simulation.plant import Plant, Process
from hoistsim.simulation.program import Program, Slot
from hoistsim.simulation.state import Piece


@dataclass(frozen=True)
class Shift:
    """What a plan must respect beyond the line. Without `loads`, any load may come."""

    loads: Sequence[Order] = ()
    outages: Sequence[Outage] = ()
    hoist_at: Mapping[int, int] = field(default_factory=dict)

    @property
    def times(self) -> list[Fraction]:
        times = [time for load in self.loads for time in (load.release, load.due, load.soaked)]
        return [time for time in (*times, *(end for o in self.outages for end in (o.begin, o.end))) if time]


class Call(NamedTuple):
    """A move to make. Without a `run`, it takes the time that the line gives it."""

    slot: Slot
    part: Hashable
    start: int
    run: Run | None = None
    still_loading: bool = True


class FinitePlant(Plant):
    def __init__(
        self,
        program: Program,
        shift: Shift,
        *,
        tolerance: Fraction,
        max_hold: Fraction = Fraction(0),
        trace: bool = False,
    ) -> None:
        super().__init__(program, tolerance, max_hold, trace)
        self.shift, self._orders = shift, {load.load: load for load in shift.loads}
        self.pieces: dict[Hashable, Piece] = {}
        self.finished: dict[Hashable, int] = {}
        self._occupied_from: dict[Hashable, int] = {}
        ticks, index = program.travel.ticks, program.line.station_index
        self._outages: dict[int, list[tuple[int, int | None]]] = defaultdict(list)
        for station, begin, end in shift.outages:
            self._outages[index[station]].append((ticks(begin), None if end is None else ticks(end)))
        if not program.period:
            # With no cycle to keep, a loading place may stand idle for any time.
            program.windows = [[(windows[0][0], None), *windows[1:]] for windows in program.windows]

    def run(self, calls: Sequence[Call] | None = None) -> None:
        """By default, the plan as it is written."""
        program = self.program
        if calls is None:
            calls = [Call(slot, slot.move.load, slot.start) for slot in program.slots]
        for load in self.shift.loads:
            if load.at is not None and load.step:
                self._begin_in_line(load, program.line.station_index[load.at], load.step)
        queues: dict[int, list[tuple[Call, simpy.Event | None, simpy.Event]]] = defaultdict(list)
        latest: dict[Hashable, simpy.Event] = {}
        for call in calls:
            if call.part not in self.pieces:
                self._meet(call)
            landed = self._env.event()
            queues[call.slot.move.hoist - 1].append((call, latest.get(call.part), landed))
            latest[call.part] = landed
        for load in self.shift.loads:
            first_call = next((call for call in calls if call.part == load.load), None) if load.step else None
            if first_call and self._keeps[program.products[load.part]][load.step or 0]:
                self._begin_kept(first_call.slot, self.pieces[load.load])
        for hoist, station in self.shift.hoist_at.items():
            self._rail_of[hoist].stand(hoist + 1, station)
        for hoist, queue in sorted(queues.items()):
            self._env.process(self._hoist(queue, self.shift.hoist_at.get(hoist)))
        for load in self.shift.loads:
            if load.load not in self.pieces:
                product = program.products[load.part]
                first = program.line.station_index[program.line.parts[product].route[0].at[0]]
                piece = Piece(0, product, 0, first, self._env.event(), load=load.load)
                self.inspector.misfit(0, piece, "is ordered, but the plan has no move for it")
        self._run_to_the_end()

    def _begin_in_line(self, load: Order, station: int, step: int) -> None:
        line, product = self.program.line, self.program.products[load.part]
        self._put_in_line(load.load, product, station, step)
        arrived = self.pieces[load.load].arrived = -self.program.travel.ticks(load.soaked)
        if station in self.shuttles:
            came_by = rail_onto_shuttle(line, line.parts[product], step, station)
            rail = next((rail for rail in self.program.travel.rails if rail.track is came_by), None)
            self.shuttles[station].begin_loaded(rail, arrived)

    def _begin_kept(self, slot: Slot, piece: Piece) -> None:
        """The hoist that takes out a load in a `keep_hoist` step has stood over it since time 0."""
        hoist = slot.move.hoist
        at = self.shift.hoist_at.get(hoist - 1, piece.station)
        if at != piece.station and slot.rail.empty[at][piece.station]:
            self.inspector.hoist_left(0, hoist, piece, f"starts over {self.program.line.stations[at].name}")
        else:
            self._keeping.begin(hoist, piece, 0)

    def _put_in_line(self, load: str | None, product: int, station: int, step: int) -> None:
        piece = self.pieces[load] = self._make_piece(product, station, load)
        piece.step = step
        self._stations.places[station].room.pieces.append(piece)
        self.carriers.already_in_use()

    def _meet(self, call: Call) -> None:
        """A part's first move."""
        slot, order = call.slot, self._orders.get(call.slot.move.load)
        product = self.program.products[order.part] if order else slot.product
        route, problem = self.program.line.parts[product].route, None
        step = next((index for index, own in enumerate(route[:-1]) if slot.move.source in own.at), 0)
        if step and slot.move.load is not None:
            self._put_in_line(slot.move.load, product, slot.source, min(slot.runs, default=step))
            self.pieces[call.part].arrived = call.start - self.program.least_stay(
                product, self.pieces[call.part].step, slot.source
            )
            problem = (
                f"is first taken from {slot.move.source}, not from {' or '.join(route[0].at)}, "
                "so its earlier "
                "soaks are unknown; if it was in the line at the start, "
                "list it in --orders with at and soaked"
            )
        else:
            self.pieces[call.part] = self._make_piece(product, slot.source, slot.move.load)
        if order and order.at not in (None, slot.move.source):
            problem = f"is first taken from {slot.move.source}, but the orders have it at {order.at}"
        if self._orders and order is None:
            problem = "is not among the orders"
        if problem:
            self.inspector.misfit(call.start, self.pieces[call.part], problem)

    def _hoist(self, queue: list[tuple[Call, simpy.Event | None, simpy.Event]], at: int | None) -> Process:
        env, free_at, is_measured = self._env, 0, False
        for (slot, part, planned, run, still_loading), brought, landed in queue:
            piece = self.pieces[part]
            if planned > env.now:
                yield env.timeout(planned - env.now)
            reached = free_at if at is None else free_at + slot.rail.empty[at][slot.source]
            if at is not None and reached - planned > self._tolerance:
                self.inspector.late(planned, slot, reached - planned, at, free_at)
            # A log says when the hoist did start, whatever the line says of its speed.
            if reached - env.now > self._rounding and not is_measured:
                yield env.timeout(reached - env.now)
            yield env.timeout(0)
            if brought is not None and not brought.triggered:
                waited_from = env.now
                yield brought
                if env.now - waited_from > self._tolerance and piece.due - planned > self._tolerance:
                    self.inspector.still_carried(planned, slot, piece.due - planned)
            start, run = cast(int, env.now), run or slot.runs.get(piece.step, slot.run)
            if part in self.finished:
                self.inspector.misfit(start, piece, "is moved again after its last step")
                landed.succeed()
                continue
            order = self._orders.get(piece.load)
            if (
                order
                and not piece.step
                and (release := self.program.travel.ticks(order.release)) - start > self._tolerance
            ):
                self.inspector.before_release(start, slot, release)
            since = self._occupied_from.get(part, 0) if piece.step else start
            self._check_service(piece, slot.source, since, start + run.lifted)
            self._lift(slot, piece, run, 0, start, expects_carrier=False)
            yield env.timeout(run.duration)
            at, free_at, is_measured = slot.target, start + run.duration, slot.move.end is not None
            piece.due, self._occupied_from[part] = planned + run.duration, start + run.arrives
            if self._set_down(slot, piece, run, start, still_loading):
                self.finished[part] = free_at
                self._check_service(piece, at, start + run.arrives, free_at)
            landed.succeed()

    def _check_service(self, piece: Piece, station: int, begin: int, end: int) -> None:
        for down_from, down_to in self._outages.get(station, ()):
            since, until = max(begin, down_from), end if down_to is None else min(end, down_to)
            is_inside = (
                down_from + self._tolerance < begin == end == until < (down_to or end + 1) - self._tolerance
            )
            if until - since > self._tolerance or is_inside:
                self.inspector.station_down(since, piece, station, until - since)
