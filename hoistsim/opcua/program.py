"""The emulated PLC's program: the handshake around a simulated line. The same inputs give the same run."""

from collections import deque
from fractions import Fraction

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.orders import Order
from hoistsim.opcua.tags import EVENTS_SHOWN, Event, Kind, Mode, Task, Values, tags_of, task_tags
from hoistsim.simulation.floor import records
from hoistsim.simulation.floor.line import SimulatedLine

_BLANKS = {"UInt32": 0, "Double": 0.0, "String": "", "Boolean": True}


class Program:
    """Tasks go by hoist. One is `waiting` from when it is read until its lift begins."""

    def __init__(self, line: Line, loads: list[Order]) -> None:
        self.floor = SimulatedLine(line)
        for load in loads:
            self.floor.put(load)
        self._names = list(line.station_index)
        self._hoists = range(1, line.hoist_count + 1)
        self.inputs: Values = {
            name: _BLANKS[tag.type] for name, tag in tags_of(line).items() if tag.is_writable
        }
        self.inputs |= {f"Hoist{hoist}.Mode": int(Mode.AUTOMATIC) for hoist in self._hoists}
        self.moves = 0
        self.events: deque[Event] = deque(maxlen=EVENTS_SHOWN)
        self.taken = dict.fromkeys(self._hoists, 0)
        self.waiting: dict[int, Task] = {}
        self._under_way: dict[int, Event] = {}
        self._heard = 0

    @property
    def last_event(self) -> int:
        return self.events[-1].number if self.events else 0

    def run_until(self, time: Fraction) -> None:
        while True:
            self.floor.advance(time, to_next_event=True)
            happened = self.floor.events_after(self._heard)
            if not happened:
                return
            self._heard = happened[-1].number
            for event in happened:
                self._hear(event)
            self._work()

    def apply(self, changes: Values) -> None:
        self.inputs |= changes
        switches: dict[str | int, bool] = {
            name: self.inputs[f"Station{number}.Enabled"] for number, name in enumerate(self._names, 1)
        }
        switches |= {hoist: self.inputs[f"Hoist{hoist}.Mode"] == Mode.AUTOMATIC for hoist in self._hoists}
        for what, is_on in switches.items():
            self.floor.resume(what) if is_on else self.floor.stop(what)
        self._work()

    def restart(self) -> None:
        """Moves under way are finished, and tasks that wait are forgotten."""
        for hoist in list(self.waiting):
            self._drop(hoist)

    def _hear(self, event: records.Event) -> None:
        if event.kind == "started":
            hoist = int(event.what)
            self.moves += 1
            self._under_way[hoist] = self._tell(Kind.STARTED, hoist, self.waiting.pop(hoist))
        elif event.kind == "ended":
            began = self._under_way.pop(int(event.what))
            self.events.append(
                began._replace(number=self.last_event + 1, kind=int(Kind.ENDED), time=float(event.time))
            )

    def _tell(self, kind: Kind, hoist: int, task: Task, reason: str = "") -> Event:
        head = self.last_event + 1, int(kind), float(self.floor.now), hoist, self.taken[hoist]
        self.events.append(Event(*head, task.load, task.product, task.source, task.target, reason))
        return self.events[-1]

    def _work(self) -> None:
        if self.last_event - self.inputs["Events.Ack"] >= EVENTS_SHOWN // 2:
            return
        for hoist in self._hoists:
            self._read_task(hoist)
        for hoist, task in sorted(self.waiting.items(), key=lambda pair: pair[1].turn):
            try:
                self._offer(hoist, task)
            except InputError as refusal:
                self._tell(Kind.REFUSED, hoist, self.waiting.pop(hoist), str(refusal))

    def _read_task(self, hoist: int) -> None:
        number = self.inputs[f"Hoist{hoist}.Task.Id"]
        if number > self.taken[hoist] and self._drop(hoist):
            self.taken[hoist] = number
            if (task := Task(*(self.inputs[tag] for tag in task_tags(hoist)))).load:
                self.waiting[hoist] = task

    def _drop(self, hoist: int) -> bool:
        """False if it is too late, as another hoist already counts on the waiting task."""
        if hoist in self.waiting and hoist not in self._under_way and not self.floor.withdraw(hoist):
            return False
        self.waiting.pop(hoist, None)
        return True

    def _offer(self, hoist: int, task: Task) -> None:
        if task.turn < self.moves:
            self._drop(hoist)
            return
        if self.floor.hoists[hoist - 1].task is not None:
            return
        source, target = self._station(task.source), self._station(task.target)
        if task.turn > self.moves and not self._makes_room(task):
            self.floor.send(hoist, source)
            return
        step = next(
            (own.step for tank in self.floor.tanks for own in tank.loads if own.load == task.load), None
        )
        if step not in (None, task.step):
            raise InputError(f"{task.load} is at step {step}, not {task.step}")
        if not 0 <= task.start < float("inf"):
            raise InputError(f"the start is {task.start}, which is no time")
        self.floor.give(
            hoist, records.Task(task.load, task.product, source, target, Fraction(f"{task.start:.6f}"))
        )

    def _makes_room(self, task: Task) -> bool:
        """Whether it empties the target of a task that has been let go, which cannot begin without it."""
        source = self._names[task.source - 1]
        return any(
            own.task and not own.is_committed and own.task.target == source and own.task.load != task.load
            for own in self.floor.hoists
        ) and any(own.load == task.load for own in self.floor.tanks[task.source - 1].loads)

    def _station(self, number: int) -> str:
        if not 1 <= number <= len(self._names):
            raise InputError(f"the line has no station {number}")
        return self._names[number - 1]
