"""Hoists that work through a list of moves, each for a known part: a plan, a log, or a run under noise.

Each move is judged at the time that the list gives it, also where its hoist or its part is late.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from math import ceil
from typing import NamedTuple, cast

import simpy

from hoistsim.model.loads import rail_onto_shuttle
from hoistsim.model.options import option
from hoistsim.model.orders import Order
from hoistsim.model.shift import Shift
from hoistsim.model.travel import Run
from hoistsim.simulation.line.plant import Detail, Plant, Process
from hoistsim.simulation.rules.parking import Parking
from hoistsim.simulation.rules.priorities import check_priorities
from hoistsim.simulation.rules.service import Service
from hoistsim.simulation.rules.staffing import Staffing
from hoistsim.simulation.rules.travel import HoistState
from hoistsim.simulation.timetable.passages import first_step_of
from hoistsim.simulation.timetable.program import Program, Slot
from hoistsim.simulation.timetable.records import Carry, Piece


class Call(NamedTuple):
    """An instruction to make a slot's move with a certain part: a load's name, or else a serial number.

    Without a `run`, it takes the time that the line gives it.
    """

    slot: Slot
    part: Hashable
    start: int
    run: Run | None = None
    is_reloaded: bool = True


class _Queued(NamedTuple):
    """A call, with the events of its part's previous set-down and of its own."""

    call: Call
    brought: simpy.Event | None
    landed: simpy.Event


class FinitePlant(Plant):
    def __init__(self, program: Program, detail: Detail, shift: Shift) -> None:
        super().__init__(program, detail)
        self.shift, self._orders = shift, {load.load: load for load in shift.loads}
        self._service = Service(program, self.inspector, shift.outages)
        self._staffing = Staffing(program, self.inspector, shift)
        self._parking = Parking(program, self.inspector, shift)
        self._first_moves: dict[Order, Carry] = {}
        self.pieces: dict[Hashable, Piece] = {}
        # When each part left the line.
        self.finished: dict[Hashable, int] = {}

    def run(self, calls: Sequence[Call]) -> None:
        for load in self.shift.loads:
            if load.at is not None and load.step:
                self._begin_in_line(load, self.program.line.station_index[load.at], load.step, calls)
        queues = self._queues_of(calls)
        for hoist, station in self.shift.hoist_at.items():
            self._rail_of[hoist].begin_over(hoist + 1, station)
        for queue in sorted(queues.values(), key=lambda queue: queue[0].call.slot.move.hoist):
            at = self.shift.hoist_at.get(queue[0].call.slot.move.hoist - 1)
            self._env.process(self._hoist(HoistState(at), queue))
        for load in self.shift.loads:
            if load.load not in self.pieces:
                self._report_left_out(load)
        self._run_to_the_end()
        self._check_priorities()

    def _check_priorities(self) -> None:
        judged_from = ceil(self.shift.kept_until * self.program.travel.per_second)
        check_priorities(self._first_moves, judged_from, self.inspector)

    def _queues_of(self, calls: Sequence[Call]) -> dict[Hashable, list[_Queued]]:
        queues = defaultdict(list)
        latest: dict[Hashable, simpy.Event] = {}
        by_part: dict[Hashable, list[Call]] = defaultdict(list)
        for call in calls:
            by_part[call.part].append(call)
        for call in calls:
            if call.part not in self.pieces:
                self._meet(by_part[call.part])
            landed = self._env.event()
            queues[self._queue_for(call)].append(_Queued(call, latest.get(call.part), landed))
            latest[call.part] = landed
        return queues

    def _queue_for(self, call: Call) -> Hashable:
        """The calls of one queue are made one after the other."""
        return call.slot.move.hoist

    def _begin_in_line(self, load: Order, station: int, step: int, calls: Sequence[Call]) -> None:
        line, travel, product = self.program.line, self.program.travel, self.program.products[load.part]
        piece = self._put_in_line(load.load, product, station, step, arrived=-travel.ticks(load.soaked))
        if station in self.shuttles:
            came_by = rail_onto_shuttle(line, line.parts[product], step, station)
            rail = next((rail for rail in travel.rails if rail.track is came_by), None)
            self.shuttles[station].begin_loaded(rail, piece.arrived)
        taking = next((call.slot for call in calls if call.part == load.load), None)
        if taking and step in self._keeping.steps[product]:
            self._begin_kept(piece, taking)

    def _begin_kept(self, piece: Piece, taking: Slot) -> None:
        """The hoist that takes out a load in a `keep_hoist` step has stood over it since time 0."""
        hoist = taking.move.hoist
        at = self.shift.hoist_at.get(hoist - 1, piece.station)
        if at != piece.station and taking.rail.empty[at][piece.station]:
            self.inspector.hoist_left(0, hoist, piece, f"starts over {self.program.line.stations[at].name}")
        else:
            self._keeping.begin(hoist, piece, 0)

    def _put_in_line(self, load: str | None, product: int, station: int, step: int, arrived: int) -> Piece:
        piece = self.pieces[load] = self._make_piece(product, station, load)
        piece.step, piece.arrived = step, arrived
        self._stations.contents[station].pieces.append(piece)
        self.carriers.already_in_use()
        return piece

    def _meet(self, calls: Sequence[Call]) -> None:
        """Make the part for these moves. If the first is mid-route, the soak that it ends is not known."""
        call = calls[0]
        slot, load = call.slot, call.slot.move.load
        order = self._orders.get(load)
        product = self.program.products[order.part] if order else slot.product
        part = self.program.line.parts[product]
        step = first_step_of(part, [own.slot.move for own in calls[:2]])
        if step is None:
            step = next((index for index, own in enumerate(part.route[:-1]) if slot.move.source in own.at), 0)
        if step and load is not None:
            piece = self._put_in_line(load, product, slot.source, step, arrived=call.start)
            piece.has_known_soak = False
        else:
            piece = self.pieces[call.part] = self._make_piece(product, slot.source, load)
        if problem := self._misfit(piece, order, call):
            self.inspector.misfit(call.start, piece, problem)

    def _misfit(self, piece: Piece, order: Order | None, call: Call) -> str | None:
        """What is wrong with a load whose first move this is."""
        source = call.slot.move.source
        if self._orders and order is None:
            return "is not among the orders"
        if order and order.at not in (None, source):
            return f"is first taken from {source}, but the orders have it at {order.at}"
        if piece.step:
            starts = " or ".join(self.program.line.parts[piece.product].route[0].at)
            return (
                f"is first taken from {source}, not from {starts}, so its earlier soaks are unknown; "
                f"if it was in the line at the start, list it in {option('orders')} with at and soaked"
            )
        return None

    def _report_left_out(self, load: Order) -> None:
        line, product = self.program.line, self.program.products[load.part]
        first_station = line.station_index[line.parts[product].route[0].at[0]]
        piece = Piece(0, product, first_station, self.program.windows_of(product, load.load), load.load)
        self.inspector.misfit(0, piece, "is ordered, but the plan has no move for it")

    def _hoist(self, hoist: HoistState, queue: list[_Queued]) -> Process:
        """For each call: wait until it is due and the part is there, and make the move."""
        for call, brought, landed in queue:
            piece = self.pieces[call.part]
            if call.start > self._env.now:
                yield self._env.timeout(call.start - self._env.now)
            self._come_for(hoist, call)
            yield self._env.timeout(0)
            if brought is not None and not brought.triggered:
                yield from self._await_part(piece, call, brought)
            if call.part in self.finished:
                self.inspector.misfit(cast(int, self._env.now), piece, "is moved again after its last step")
            else:
                yield from self._carry(hoist, piece, call)
            landed.succeed()

    def _come_for(self, hoist: HoistState, call: Call) -> None:
        hoist.check_in_time(call.slot, call.start, hoist.reaches(call.slot), self.inspector)

    def _await_part(self, piece: Piece, call: Call, brought: simpy.Event) -> Process:
        waited_from, tolerance = self._env.now, self.program.tolerance
        yield brought
        assert piece.brought_by is not None
        too_soon = piece.brought_by.due - call.start
        if self._env.now - waited_from > tolerance and too_soon > tolerance:
            self.inspector.still_carried(call.start, call.slot, too_soon)

    def _carry(self, hoist: HoistState, piece: Piece, call: Call) -> Process:
        slot, start = call.slot, call.start
        run = call.run or slot.runs.get(piece.step, slot.run)
        carry = Carry(
            slot,
            run,
            piece.serial,
            piece.product,
            piece.step,
            cycle=0,
            planned=call.start,
            start=start,
            end=start + run.duration,
        )
        if not piece.step:
            self._check_start(piece, carry)
        self._service.lift(piece, carry)
        self._lift(hoist, piece, carry)
        self._parking.check(carry)
        yield self._env.timeout(max(0, carry.end - self._env.now))
        self._set_down(hoist, piece, carry, call.is_reloaded)
        if carry.is_last:
            self.finished[call.part] = carry.end
            self._service.finish(piece, carry)
            self._staffing.check(carry, is_start=False)

    def _check_start(self, piece: Piece, carry: Carry) -> None:
        self._staffing.check(carry, is_start=True)
        if order := self._orders.get(piece.load):
            self._first_moves[order] = carry
            release = self.program.travel.ticks(order.release)
            if release - carry.start > self.program.tolerance:
                self.inspector.before_release(carry, release)
