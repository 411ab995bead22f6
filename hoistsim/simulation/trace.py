"""Everything that happened in a replay, as rows in seconds."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hoistsim.simulation.cyclic import CyclicPlant
from hoistsim.simulation.plant import Plant

if TYPE_CHECKING:
    from hoistsim.simulation.paths import Path

Row = dict[str, Any]
EVENT_COLUMNS = ("time", "event", "cycle", "hoist", "part", "serial", "step", "station")
SOAK_COLUMNS = (
    *("part", "serial", "step", "station", "start", "end", "soak"),
    *("min", "max", "above_min", "below_max", "ok", "nominal"),
)
OCCUPANCY_COLUMNS = ("station", "start", "end", "part", "serial")


class Trace:
    def __init__(self, plant: Plant) -> None:
        assert plant.carries is not None and plant.inspector.log.occurrences is not None
        self.program, self.carries, self.faults = (
            plant.program,
            plant.carries,
            plant.inspector.log.occurrences,
        )
        self._per_second = plant.program.travel.per_second
        self._products = [part.name for part in plant.program.line.parts]
        self.shuttles = plant.shuttles
        self.first_full_cycle = plant.filling.last_new_cycle + 1 if isinstance(plant, CyclicPlant) else 0
        # A plan's parts are known by the names of their loads.
        self.loads = {carry.serial: carry.slot.move.load for carry in self.carries if carry.slot.move.load}

    def seconds(self, ticks: Any) -> float:
        return float(ticks / self._per_second)

    def events(self) -> list[Row]:
        rows = [
            (self.seconds(time), event, carry.cycle, carry.slot.move.hoist, self._products[carry.product],
             carry.serial, carry.step + advance, station)
            for carry in self.carries
            for time, event, advance, station in (
                (carry.start, "pick_up", 0, carry.slot.move.source),
                (carry.end, "set_down", 1, carry.slot.move.target),
            )
        ]  # fmt: skip
        return self._named(EVENT_COLUMNS, sorted(rows, key=lambda row: row[0]))

    def soaks(self) -> list[Row]:
        outside = {
            (fault.time, fault.station, fault.hoists)
            for fault in self.faults
            if fault.kind.startswith("soak")
        }
        rows, seconds = [], self.seconds
        for carry in self.carries:
            if carry.soaked_from is None:
                continue
            soak, station = (
                carry.start - carry.soaked_from + self.program.travel.wet[carry.slot.source],
                carry.slot.move.source,
            )
            low, high = self.program.windows[carry.product][carry.step]
            nominal = self.program.line.parts[carry.product].route[carry.step].nominal
            rows.append(
                (self._products[carry.product], carry.serial, carry.step, station, seconds(carry.soaked_from),
                 seconds(carry.start), seconds(soak), seconds(low), None if high is None else seconds(high),
                 seconds(soak - low), None if high is None else seconds(high - soak),
                 (carry.start, station, (carry.slot.move.hoist,)) not in outside,
                 None if nominal is None else float(nominal))
            )  # fmt: skip
        return self._named(SOAK_COLUMNS, rows)

    def occupancy(self) -> list[Row]:
        line = self.program.line
        stays = [row for row in self.soaks() if row["station"] not in line.platforms]
        stays.sort(key=lambda row: (line.station_index[row["station"]], row["start"]))
        return self._named(
            OCCUPANCY_COLUMNS, [[row[column] for column in OCCUPANCY_COLUMNS] for row in stays]
        )

    @cached_property
    def paths(self) -> "list[Path]":
        from hoistsim.simulation.paths import hoist_paths  # A bare verdict does not pay for numpy.

        return hoist_paths(self.program, self.carries)

    def _named(self, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> list[Row]:
        named: list[Row] = [dict(zip(columns, row, strict=True)) for row in rows]
        return [{"load": self.loads.get(row["serial"]), **row} for row in named] if self.loads else named
