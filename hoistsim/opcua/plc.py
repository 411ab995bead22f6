"""An emulated PLC: it runs its program on a real clock, and shows the line as tags."""

import secrets
import time
from fractions import Fraction

from hoistsim.files.disk import PathLike
from hoistsim.model.line import Line
from hoistsim.model.orders import Order
from hoistsim.opcua.memory import Memory, Scan
from hoistsim.opcua.program import Program
from hoistsim.opcua.tags import EVENTS_SHOWN, Event, Phase, Values, event_tags
from hoistsim.simulation.findings.paths import layout
from hoistsim.simulation.floor.records import HoistView

_NO_EVENT = Event(0, 0, 0.0, 0, 0, "", "", 0, 0)


class Plc:
    """As loads soak on while a PLC is down, so does its clock run on."""

    def __init__(self, line: Line, speed: float, state: PathLike | None, loads: list[Order]) -> None:
        self.line, self._speed = line, speed
        self._boot = 1 + secrets.randbelow(2**32 - 1)
        self._program, self._memory = Program(line, loads), Memory(state, line, loads)
        scans = self._memory.recall()
        last = scans[-1] if scans else Scan(0, time.time(), speed, None)
        for scan in scans:
            self._run(scan)
        self._memory.keep(boot := last._replace(changes=None))
        self._run(boot)
        self._booted = time.monotonic()
        self._clock_at_boot = last.milliseconds / 1000 + max(0, time.time() - last.wall) * last.speed
        self._remembered: int | None = None

    def first_values(self) -> Values:
        return self._program.inputs | self.scan({})

    def scan(self, inputs: Values) -> Values:
        """The outputs, none of which is shown before it is in the memory."""
        program = self._program
        clock = self._clock_at_boot + (time.monotonic() - self._booted) * self._speed
        changes = {tag: value for tag, value in inputs.items() if value not in (None, program.inputs[tag])}
        scan = Scan(int(clock * 1000), time.time(), self._speed, changes)
        self._run(scan)
        if changes or program.last_event != self._remembered:
            self._memory.keep(scan)
            self._remembered = program.last_event
        return self._line_values() | self._hoist_values() | self._station_values()

    def _run(self, scan: Scan) -> None:
        now = Fraction(scan.milliseconds, 1000)
        self._program.run_until(now)
        if scan.changes is None:
            self._program.restart()
        elif scan.changes:
            self._program.apply(scan.changes)
            self._program.run_until(now)

    def _line_values(self) -> Values:
        program = self._program
        events = [_NO_EVENT] * EVENTS_SHOWN
        for event in program.events:
            events[event.number % EVENTS_SHOWN] = event
        return {
            "Line.BootId": self._boot,
            "Line.Clock": float(program.floor.now),
            "Line.Speed": self._speed,
            "Line.Stations": list(self.line.station_index),
            "Line.Moves": program.moves,
            **dict(zip(event_tags(), map(list, zip(*events, strict=True)), strict=True)),
            "Events.Last": program.last_event,
        }

    def _hoist_values(self) -> Values:
        program, values = self._program, Values()
        for hoist in program.floor.hoists:
            phase, taken = Phase.__members__.get(hoist.phase.upper(), Phase.IDLE), program.taken[hoist.number]
            own = {
                "Position": self._position_of(hoist),
                "Phase": int(phase),
                "Load": hoist.task.load if hoist.task and phase >= Phase.LIFT else "",
                "Taken": taken,
                "Waiting": taken if hoist.number in program.waiting else 0,
            }
            values |= {f"Hoist{hoist.number}.{name}": value for name, value in own.items()}
        return values

    def _position_of(self, hoist: HoistView) -> float:
        """On a rail without positions, that of the nearest station in the drawing."""
        track = next(track for track in self.line.tracks if hoist.number - 1 in track.hoists)
        return float(
            hoist.position if track.has_positions else layout(track)[self.line.station_index[hoist.station]]
        )

    def _station_values(self) -> Values:
        values = Values()
        for number, tank in enumerate(self._program.floor.tanks, 1):
            values[f"Station{number}.Loads"] = [own.load for own in tank.loads]
            values[f"Station{number}.Soaked"] = [float(own.seconds) for own in tank.loads]
        return values
