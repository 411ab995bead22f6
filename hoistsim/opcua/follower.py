"""Tells the controller and the journal what the line did, and notices when they no longer agree."""

import time
from dataclasses import replace
from fractions import Fraction
from typing import Any

from hoistsim.live.controller import Controller
from hoistsim.model.errors import HoistsimError, InputError, located
from hoistsim.model.orders import Order
from hoistsim.model.schedule import Move
from hoistsim.opcua.journal import Entry, Journal
from hoistsim.opcua.snapshot import Snapshot
from hoistsim.opcua.tags import Event, Kind


class Disagreement(HoistsimError):
    """The line is not as the journal has it."""


class Follower:
    """It begins by telling the controller all that is in the journal. Time 0 is when that began."""

    def __init__(self, controller: Controller, journal: Journal, first: Snapshot) -> None:
        self.controller, self.journal = controller, journal
        self._names = list(controller.line.station_index)
        if journal.fact("began") is None:
            journal.set_fact(
                "began", {"clock": first.clock, "event": first.last_event, "wall": int(time.time())}
            )
        began = journal.fact("began")
        self.zero: float = began["clock"]
        self.events_read: int = began["event"]
        self.began_at: int = began["wall"]
        self.now = 0.0
        # Every load that was ever taken, by name.
        self.orders: dict[str, Order] = {}
        self.stopped: set[str | int] = set()
        self.last_event: Event | None = None
        # By hoist, its last refusal, until it begins a move.
        self.refusals: dict[int, Event] = {}
        with located(str(journal.path)):
            for entry in journal.entries():
                self._tell(entry)
            self._carry_on()

    def follow(self, line: Snapshot) -> None:
        """Raises a `Disagreement` for as long as there is one."""
        self._check_memory(line)
        for number in range(self.events_read + 1, line.last_event + 1):
            self._take_event(line, number)
        self.now = max(self.now, self._since_zero(line.clock))
        self._take_stops(line)

    def add(self, load: Order, line: Snapshot) -> None:
        """Of a load that is `at` a tank, the line knows best how long it has soaked."""
        if load.step:
            soaked = line.stations[self._names.index(load.at or "")].soaked
            if load.load not in soaked:
                raise InputError(f"the line does not have it in {load.at}")
            load = replace(load, soaked=Fraction(f"{soaked[load.load]:.3f}"))
        self._record("order", load.to_dict(), self.now)

    def check_places(self, line: Snapshot) -> None:
        """Every load must be where the journal has it, and no other may be in the line."""
        ours = {
            own.load: f"on hoist {own.hoist}" if own.hoist else f"in {own.station}"
            for own in self.controller.loads
        }
        theirs = {load: f"in {station.name}" for station in line.stations for load in station.soaked}
        theirs |= {hoist.load: f"on hoist {hoist.number}" for hoist in line.hoists if hoist.load}
        differences = [
            f"the journal has {load} {ours.get(load, 'nowhere')}, "
            f"but the line has it {theirs.get(load, 'nowhere')}"
            for load in sorted(ours | theirs)
            if ours.get(load) != theirs.get(load)
        ]
        if differences:
            raise Disagreement("; ".join(differences))

    def keep_course(self, moves: list[Move]) -> None:
        self.journal.set_fact("course", [vars(move) for move in moves])

    def _carry_on(self) -> None:
        steps = {own.load: own.step for own in self.controller.loads}
        steps |= {order.load or "": 0 for order in self.controller.waiting}
        kept = [Move(**fields) for fields in self.journal.fact("course") or ()]
        to_come = [move for move in kept if move.load in steps and (move.step or 0) >= steps[move.load]]
        self.controller.carry_on(to_come, self.now)

    def _check_memory(self, line: Snapshot) -> None:
        if line.last_event < self.events_read:
            raise Disagreement(
                f"the journal has {self.events_read} events, but the line only {line.last_event}; "
                "it has lost its memory, or is another line"
            )
        if self.last_event and line.events.get(self.events_read, self.last_event) != self.last_event:
            raise Disagreement(f"the line's event {self.events_read} is not the one in the journal")
        if self._since_zero(line.clock) < self.now:
            raise Disagreement(f"the line's clock has gone back from {self.zero + self.now:.0f} s")

    def _take_event(self, line: Snapshot, number: int) -> None:
        event = line.events.get(number)
        if event is None:
            raise Disagreement(f"the line no longer shows event {number}, which the journal lacks")
        try:
            self._record("event", event._asdict(), max(self.now, self._since_zero(event.time)))
        except InputError as error:
            raise Disagreement(f"event {number} does not fit the journal: {error}") from None

    def _take_stops(self, line: Snapshot) -> None:
        stopped: set[str | int] = {station.name for station in line.stations if not station.is_enabled}
        stopped |= {hoist.number for hoist in line.hoists if not hoist.is_automatic}
        for what in sorted(stopped ^ self.stopped, key=str):
            self._record("stop" if what in stopped else "resume", {"what": what}, self.now)

    def _since_zero(self, clock: float) -> float:
        return round(clock - self.zero, 6)

    def _record(self, kind: str, body: dict[str, Any], now: float) -> None:
        """What the controller refuses stays out of the journal, which can therefore always be told again."""
        entry = Entry(now, kind, body)
        self._tell(entry)
        self.journal.add(entry)

    def _tell(self, entry: Entry) -> None:
        self.now = entry.time
        if entry.kind == "order":
            order = Order(**entry.body)
            self.controller.add(order, self.now)
            self.orders[order.load or ""] = order
        elif entry.kind == "stop":
            self.controller.stop(entry.body["what"], self.now)
            self.stopped.add(entry.body["what"])
        elif entry.kind == "resume":
            self.controller.resume(entry.body["what"], self.now)
            self.stopped.discard(entry.body["what"])
        else:
            self._tell_event(Event(**entry.body))

    def _tell_event(self, event: Event) -> None:
        if event.kind == Kind.STARTED:
            self.controller.started(self._move_of(event), self.now)
            self.refusals.pop(event.hoist, None)
        elif event.kind == Kind.ENDED:
            self.controller.ended(self._move_of(event), self.now)
        else:
            self.refusals[event.hoist] = event
        self.events_read, self.last_event = event.number, event

    def _move_of(self, event: Event) -> Move:
        if not all(1 <= number <= len(self._names) for number in (event.source, event.target)):
            raise InputError(f"it goes from station {event.source} to {event.target}, of {len(self._names)}")
        source, target = self._names[event.source - 1], self._names[event.target - 1]
        return Move(Fraction(0), event.product, source, target, event.hoist, load=event.load)
