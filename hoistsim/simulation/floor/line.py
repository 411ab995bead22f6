"""`SimulatedLine`. It speaks in seconds, and counts in ticks."""

from collections import deque
from collections.abc import Generator
from fractions import Fraction
from itertools import takewhile
from math import ceil
from typing import Any, cast

import simpy

from hoistsim.model import limits
from hoistsim.model.errors import InputError, shown
from hoistsim.model.line import Line
from hoistsim.model.loads import loads_of, rail_onto_shuttle
from hoistsim.model.orders import Order
from hoistsim.model.quantities import Number, plain, to_seconds
from hoistsim.model.schedule import Move, Plan, Stamps
from hoistsim.model.travel import Travel
from hoistsim.simulation.floor.delays import Delays
from hoistsim.simulation.floor.hoist import Duty, FloorHoist
from hoistsim.simulation.floor.rail import RailGuard, places_of
from hoistsim.simulation.floor.records import Event, EventKind, HoistView, LoadView, Refused, TankView, Task
from hoistsim.simulation.floor.refusals import check_free, load_for, station_for
from hoistsim.simulation.floor.stock import Hold, Load, Passage, Stock
from hoistsim.simulation.noise.dispatch import Noise

_MILLISECOND = Fraction(1, 1000)
_EVENTS_KEPT = 10_000


class SimulatedLine:
    """The stoppage of the `noise` comes before one of the first `moves` moves."""

    def __init__(self, line: Line, noise: Noise | None = None, seed: int | str = 0, moves: int = 100) -> None:
        self.line = line
        travel = self._travel = Travel(line, [_MILLISECOND])
        self._env = simpy.Environment()
        self._delays = Delays(travel, noise or Noise(), seed, moves)
        self._stock = Stock(line, travel)
        self._hoists = [FloorHoist(number, rail) for number, rail in enumerate(travel.rail_of, 1)]
        self._guards = {rail: RailGuard(rail, travel.per_second) for rail in travel.rails}
        self._events: deque[Event] = deque(maxlen=_EVENTS_KEPT)
        self._made: deque[Move] = deque(maxlen=limits.PLANNED_MOVES)
        self._moves_made = 0
        self._alarms: set[int] = set()
        self._stalled_until: dict[int, int] = {}

    # What it is told.

    def put(self, order: Order) -> None:
        """Sets a load into the station that it is `at`, where it has `soaked` until now."""
        for own in (own for own in loads_of(self.line, [order]) if own.at and own.step):
            name, station, step = own.load or "", self.line.station_index[own.at or ""], own.step or 0
            if name in self._stock.loads:
                raise Refused(f"{name} is already in the line")
            if self._stock.places[station].is_full:
                raise Refused(f"{own.at} is full")
            part = next(part for part in self.line.parts if part.name == own.part)
            track = rail_onto_shuttle(self.line, part, step, station)
            load = Load(name, part, step, station, self._tick - self._travel.ticks(own.soaked))
            self._stock.put(load, next((rail for rail in self._travel.rails if rail.track is track), None))

    def give(self, number: int, task: Task) -> None:
        """The hoist sets off for the pick-up, and lifts when the task is due and the interlocks allow."""
        hoist = self._hoist(number)
        source, target = (station_for(self.line, hoist, name) for name in (task.source, task.target))
        check_free(hoist, self._hoists, task)
        load = load_for(self.line, self._stock, task)
        step = load.part.route[load.step]
        run = hoist.rail.run(step, source, target)
        run = self._delays.slowed(hoist.rail, run, step.move is not None, load.name, load.step)
        due = self._tick if task.start is None else self._ticks_of(task.start, "start")
        due += self._delays.lateness(load.name, load.step)
        if stoppage := self._delays.stoppage(self._moves_made):
            self._stalled_until[number] = max(due, self._tick) + stoppage
        due = max(due, self._stalled_until.get(number, 0))
        hoist.duty = Duty(task, Passage(load, load.step, hoist.rail, run), due)
        self._head_for(hoist, source)
        if self._stock.in_the_way(hoist.duty.passage):
            hoist.duty.hold = Hold(f"{task.target} is full", needs_a_move=True)
        self._look_at(self._tick)

    def withdraw(self, number: int) -> bool:
        """Takes back the hoist's task. False if it is too late for that."""
        hoist = self._hoist(number)
        if not hoist.is_committed:
            hoist.duty = None
        return hoist.duty is None

    def send(self, number: int, station: str) -> None:
        """Sends a hoist ahead. One that has a task, is stopped or must stay with a load takes no notice."""
        hoist = self._hoist(number)
        target = station_for(self.line, hoist, station)
        if hoist.duty is None and not hoist.keeps:
            self._head_for(hoist, target)

    def stop(self, what: str | int, at: str | None = None) -> None:
        """Closes a station or stops a hoist. A move under way is finished first.

        Loads may still be taken out of a closed tank. A hoist blocks the rail over the nearest station, or
        over the one that it is `at`.
        """
        if not self._is_enabled(what):
            return
        if isinstance(what, str):
            self._stock.closed.add(self.line.station_index[what])
        else:
            hoist = self._hoist(what)
            self._halt(hoist, None if at is None else station_for(self.line, hoist, at))
        self._tell("stopped", what)

    def resume(self, what: str | int) -> None:
        if self._is_enabled(what):
            return
        if isinstance(what, str):
            self._stock.closed.remove(self.line.station_index[what])
        else:
            self._restart(self._hoist(what))
        self._tell("resumed", what)
        self._look_at(self._tick)

    def advance(self, until: Number, *, to_next_event: bool = False) -> None:
        """Runs the line up to and including that time, or only until an instant with an event."""
        end, told = self._ticks_of(until, "the time"), self.last_event
        if end < self._tick:
            raise InputError(f"the time is {plain(self.now)} s, so it cannot go back to {shown(until)}")
        while self._env.peek() <= end:
            self._env.step()
            if to_next_event and self.last_event > told:
                end = self._tick
        if end > self._tick:
            self._env.timeout(end - self._tick)
            self._env.step()

    # What it shows.

    @property
    def now(self) -> Fraction:
        return self._travel.seconds(self._tick)

    @property
    def last_event(self) -> int:
        """Its number; 0 before the first."""
        return self._events[-1].number if self._events else 0

    def events_after(self, number: int) -> list[Event]:
        """In order, out of the last 10,000."""
        return list(takewhile(lambda event: event.number > number, reversed(self._events)))[::-1]

    @property
    def hoists(self) -> list[HoistView]:
        return [self._view_of(hoist) for hoist in self._hoists]

    @property
    def tanks(self) -> list[TankView]:
        held: list[list[LoadView]] = [[] for _ in self.line.stations]
        for load in sorted(self._stock.loads.values(), key=lambda load: load.landed or 0):
            if load.landed is not None and load.step:
                seconds = self._travel.seconds(self._tick - load.landed)
                held[load.station].append(LoadView(load.name, load.part.name, load.step, seconds))
        return [
            TankView(name, index not in self._stock.closed, tuple(held[index]))
            for name, index in self.line.station_index.items()
        ]

    @property
    def is_busy(self) -> bool:
        """Whether a move is under way, or a task waits only for time to pass."""
        duties = [hoist.duty for hoist in self._hoists if hoist.duty is not None]
        return any(duty.hold is None or duty.hold.until is not None for duty in duties)

    @property
    def log(self) -> Plan:
        """The last 50,000 moves that have ended, with exact times."""
        return Plan(self._made, stamps=Stamps(Fraction(0)))

    def _view_of(self, hoist: FloorHoist) -> HoistView:
        place, duty = self._place_of(hoist), hoist.duty
        return HoistView(
            number=hoist.number,
            phase=hoist.phase(self._tick),
            position=place / self._travel.grid,
            station=self._stock.names[hoist.nearest(place, self._tick)],
            enabled=not hoist.is_stopped,
            task=duty.task if duty else None,
            is_committed=hoist.is_committed,
            keeps=hoist.keeps,
            waits_for=duty.hold.reason if duty and duty.hold else None,
            is_blocked=bool(duty and duty.hold and duty.hold.needs_a_move),
        )

    # How it works.

    @property
    def _tick(self) -> int:
        return cast(int, self._env.now)

    def _ticks_of(self, time: Number, what: str) -> int:
        return ceil(to_seconds(time, what) * self._travel.per_second)

    def _hoist(self, number: int) -> FloorHoist:
        if not isinstance(number, int) or not 1 <= number <= len(self._hoists):
            raise Refused(f"the line has no hoist {shown(number)}")
        return self._hoists[number - 1]

    def _is_enabled(self, what: str | int) -> bool:
        if not isinstance(what, str):
            return not self._hoist(what).is_stopped
        if what not in self.line.station_index:
            raise Refused(f"the line has no station {shown(what)}")
        return self.line.station_index[what] not in self._stock.closed

    def _place_of(self, hoist: FloorHoist) -> float:
        return places_of([own for own in self._hoists if own.rail is hoist.rail], self._tick)[hoist.number]

    def _tell(self, kind: EventKind, what: str | int, task: Task | None = None) -> None:
        self._events.append(Event(self.last_event + 1, self.now, kind, what, task))

    def _head_for(self, hoist: FloorHoist, target: int) -> None:
        now = self._tick
        if hoist.is_stopped or (hoist.trip is not None and hoist.trip.target == target):
            return
        source = target if hoist.trip is None else hoist.nearest(hoist.place(now), now)
        hoist.set_off(source, target, now, self._delays.empty_overrun(hoist.number, now))

    def _halt(self, hoist: FloorHoist, at: int | None) -> None:
        guard, duty, now = self._guards[hoist.rail], hoist.duty, self._tick
        if duty is not None and duty.start is not None:
            guard.stand(hoist.number, duty.passage.run.target, duty.start + duty.passage.run.duration)
        elif not hoist.keeps and (hoist.trip is not None or at is not None):
            station = hoist.nearest(self._place_of(hoist), now) if at is None else at
            hoist.set_off(station, station, now, overrun=0)
            guard.stand(hoist.number, station, now)
        hoist.is_stopped = True

    def _restart(self, hoist: FloorHoist) -> None:
        hoist.is_stopped, duty = False, hoist.duty
        if not (duty.passage.keeps_hoist if duty and hoist.is_committed else hoist.keeps):
            self._guards[hoist.rail].release(hoist.number, self._tick)
        if duty is not None and not hoist.is_committed:
            self._head_for(hoist, duty.passage.run.source)

    def _look_at(self, time: int) -> None:
        if time not in self._alarms:
            self._alarms.add(time)
            self._env.process(self._look(time))

    def _look(self, time: int) -> Generator[simpy.Event, Any, None]:
        """Starts each task that nothing holds, the one that has been due longest first."""
        yield self._env.timeout(time - self._tick)
        self._alarms.remove(time)
        duties = [(hoist, hoist.duty) for hoist in self._hoists if hoist.duty is not None]
        for hoist, duty in sorted(duties, key=lambda pair: pair[1].due):
            if duty.start is not None:
                continue
            hold = duty.hold = self._longest_hold(hoist, duty)
            if hold.until == time:
                self._commit(hoist, duty, time)
            elif hold.until is not None:
                self._look_at(hold.until)

    def _longest_hold(self, hoist: FloorHoist, duty: Duty, waiting: tuple[FloorHoist, ...] = ()) -> Hold:
        """Until now, if the task can start. The `waiting` hoists need it to make room for them."""
        if hoist.is_stopped or hoist.trip is None:
            return Hold(f"hoist {hoist.number} is stopped")
        own = [
            Hold("", self._tick),
            Hold("it is not due", duty.due),
            Hold("it is on its way", hoist.trip.end),
        ]
        hold = _longest([*own, *self._stock.holds(duty.passage)])
        if self._stock.in_the_way(duty.passage):
            if hold.until is None:
                return hold
            if hold.until > self._tick and not waiting:
                return hold._replace(needs_a_move=True)
            if full := self._make_room(duty.passage, (*waiting, hoist)):
                return full
            hold = _longest([hold, *self._stock.holds(duty.passage)])
        if hold.until is None:
            return hold
        return _longest([hold, self._guards[hoist.rail].hold(hoist.number, duty.passage, hold.until)])

    def _make_room(self, passage: Passage, waiting: tuple[FloorHoist, ...]) -> Hold | None:
        """A move may start towards a full tank once another hoist is committed to emptying it in time."""
        in_the_way, reason = (
            self._stock.in_the_way(passage),
            f"{self._stock.names[passage.run.target]} is full",
        )
        for other in self._hoists:
            duty = other.duty
            if duty is None or other.is_committed or other in waiting or duty.passage.load not in in_the_way:
                continue
            if (start := self._longest_hold(other, duty, waiting).until) is None:
                continue
            if (earliest := start + duty.passage.run.lifted - passage.run.arrives) > self._tick:
                return Hold(reason, earliest if len(waiting) == 1 else None, needs_a_move=True)
            self._commit(other, duty, start)
            return None
        return Hold(reason, needs_a_move=True)

    def _commit(self, hoist: FloorHoist, duty: Duty, start: int) -> None:
        duty.start, duty.hold = start, None
        self._stock.book(duty.passage, start)
        self._guards[hoist.rail].book(hoist.number, duty.passage, start, self._tick)
        self._env.process(self._carry(hoist, duty, start))

    def _carry(self, hoist: FloorHoist, duty: Duty, start: int) -> Generator[simpy.Event, Any, None]:
        task, passage = duty.task, duty.passage
        yield self._env.timeout(start - self._tick)
        began = self.now
        self._moves_made += 1
        self._stock.lift(passage)
        self._tell("started", hoist.number, task)
        self._look_at(self._tick)
        yield self._env.timeout(passage.run.duration)
        self._stock.set_down(passage, self._tick)
        hoist.rest(passage.run.target, self._tick)
        hoist.duty, hoist.last_landing = None, hoist.trip
        hoist.keeps = task.load if passage.keeps_hoist else None
        ends = task.source, task.target
        self._made.append(
            Move(began, task.part, *ends, hoist.number, passage.step, load=task.load, end=self.now)
        )
        self._tell("ended", hoist.number, task)
        self._look_at(self._tick)


def _longest(holds: list[Hold]) -> Hold:
    """Of equals, the first."""
    return max(holds, key=lambda hold: (hold.until is None, hold.until or 0))
