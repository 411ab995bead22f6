"""The line's tags at one moment, as records."""

from typing import NamedTuple

from hoistsim.model.line import Line
from hoistsim.opcua.tags import Event, Mode, Values, event_tags


class HoistState(NamedTuple):
    number: int
    is_automatic: bool
    position: float
    phase: int
    load: str
    # Ids of tasks: the last that was written, the last that the line has read, and the one yet to begin.
    written: int
    taken: int
    waiting: int


class StationState(NamedTuple):
    name: str
    is_enabled: bool
    # By load, the seconds since it was set down.
    soaked: dict[str, float]


class Snapshot(NamedTuple):
    boot: int
    clock: float
    speed: float
    station_names: list[str]
    moves: int
    last_event: int
    acknowledged: int
    events: dict[int, Event]
    hoists: list[HoistState]
    stations: list[StationState]


def snapshot_of(line: Line, values: Values) -> Snapshot:
    events = map(Event._make, zip(*(values[tag] for tag in event_tags()), strict=False))
    return Snapshot(
        boot=values["Line.BootId"],
        clock=values["Line.Clock"],
        speed=values["Line.Speed"],
        station_names=values["Line.Stations"],
        moves=values["Line.Moves"],
        last_event=values["Events.Last"],
        acknowledged=values["Events.Ack"],
        events={event.number: event for event in events if event.number},
        hoists=[_hoist(values, number) for number in range(1, line.hoist_count + 1)],
        stations=[_station(values, number, own.name) for number, own in enumerate(line.stations, 1)],
    )


def _hoist(values: Values, number: int) -> HoistState:
    plain = (
        values[f"Hoist{number}.{tag}"] for tag in ("Position", "Phase", "Load", "Task.Id", "Taken", "Waiting")
    )
    return HoistState(number, values[f"Hoist{number}.Mode"] == Mode.AUTOMATIC, *plain)


def _station(values: Values, number: int, name: str) -> StationState:
    """A PLC's arrays have a fixed length, so an empty name is an empty place."""
    places = zip(values[f"Station{number}.Loads"], values[f"Station{number}.Soaked"], strict=False)
    return StationState(
        name, values[f"Station{number}.Enabled"], {load: time for load, time in places if load}
    )
