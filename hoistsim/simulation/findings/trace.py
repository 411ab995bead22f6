"""Everything that happened in a replay, as rows in seconds."""

from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hoistsim.simulation.line.plant import Plant
from hoistsim.simulation.timetable.records import Carry

if TYPE_CHECKING:
    from hoistsim.simulation.findings.paths import HoistPath

TraceRow = dict[str, Any]
EVENT_COLUMNS = ("time", "event", "cycle", "hoist", "part", "serial", "step", "station")
SOAK_COLUMNS = (
    *("part", "serial", "step", "station", "start", "end", "soak"),
    *("min", "max", "above_min", "below_max", "ok", "nominal"),
)
OCCUPANCY_COLUMNS = ("station", "start", "end", "part", "serial")


class Trace:
    """Each row also has the `load`, which is None in a cycle."""

    def __init__(self, plant: Plant) -> None:
        assert plant.carries is not None and plant.inspector.log.occurrences is not None
        self.program, self.carries = plant.program, plant.carries
        self.faults = plant.inspector.log.occurrences
        self.crossings = [
            crossing for shuttle in plant.shuttles.values() for crossing in shuttle.crossings or ()
        ]
        # A plan's parts are known by the names of their loads.
        self.loads: dict[int, str] = {
            carry.serial: carry.slot.move.load for carry in self.carries if carry.slot.move.load
        }

    def seconds(self, ticks: int | Fraction) -> float:
        return float(ticks / self.program.travel.per_second)

    def events(self) -> list[TraceRow]:
        rows = []
        for carry in self.carries:
            move = carry.slot.move
            both = self._about(carry) | {"cycle": carry.cycle, "hoist": move.hoist}
            pick_up = {"time": self.seconds(carry.start), "step": carry.step, "station": move.source}
            set_down = {"time": self.seconds(carry.end), "step": carry.step + 1, "station": move.target}
            rows += [{"event": "pick_up", **both, **pick_up}, {"event": "set_down", **both, **set_down}]
        return sorted(rows, key=lambda row: row["time"])

    def soaks(self) -> list[TraceRow]:
        return [self.soak_ended_by(carry) for carry in self.carries if carry.soaked_from is not None]

    def soak_ended_by(self, carry: Carry) -> TraceRow:
        """`start` and `end` are the set-down and the pick-up, and `soak` has the tank's `wet` on top."""
        assert carry.soaked_from is not None
        program, seconds, move = self.program, self.seconds, carry.slot.move
        soak = carry.start - carry.soaked_from + program.travel.wet[carry.slot.source]
        least, most = program.windows_of(carry.product, move.load)[carry.step]
        nominal = program.route_of(carry.product, move.load)[carry.step].nominal
        return self._about(carry) | {
            "step": carry.step,
            "station": move.source,
            "start": seconds(carry.soaked_from),
            "end": seconds(carry.start),
            "soak": seconds(soak),
            "min": seconds(least),
            "max": None if most is None else seconds(most),
            "above_min": seconds(soak - least),
            "below_max": None if most is None else seconds(most - soak),
            "ok": (carry.start, move.source, (move.hoist,), move.load) not in self._soak_faults,
            "nominal": None if nominal is None else float(nominal),
        }

    def occupancy(self) -> list[TraceRow]:
        line = self.program.line
        stays = [row for row in self.soaks() if row["station"] not in line.platforms]
        return sorted(stays, key=lambda row: (line.station_index[row["station"]], row["start"]))

    @cached_property
    def paths(self) -> "list[HoistPath]":
        from hoistsim.simulation.findings.paths import hoist_paths  # A bare verdict does not pay for numpy.

        return hoist_paths(self.program, self.carries)

    @cached_property
    def _soak_faults(self) -> set[tuple[object, ...]]:
        return {
            (fault.time, fault.station, fault.hoists, fault.load)
            for fault in self.faults
            if fault.kind.startswith("soak")
        }

    def _about(self, carry: Carry) -> TraceRow:
        part = self.program.line.parts[carry.product].name
        return {"load": self.loads.get(carry.serial), "part": part, "serial": carry.serial}
