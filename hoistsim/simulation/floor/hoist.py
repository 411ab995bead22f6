"""One hoist of a simulated line: its empty trip, its task, and where it is. Times are ticks."""

from dataclasses import dataclass
from typing import NamedTuple

from hoistsim.model.travel import RailTravel
from hoistsim.simulation.floor.records import HoistPhase, Task
from hoistsim.simulation.floor.stock import Hold, Passage


class Trip(NamedTuple):
    """Empty travel. A hoist at rest has made one to where it is."""

    source: int
    target: int
    start: int
    end: int


@dataclass(slots=True)
class Duty:
    """A task that a hoist has taken. Once it has a `start`, it is made whatever happens."""

    task: Task
    passage: Passage
    due: int
    start: int | None = None
    hold: Hold | None = None


@dataclass(slots=True, eq=False)
class FloorHoist:
    number: int
    rail: RailTravel
    # None until it is first needed: as in a plan, it begins wherever that is.
    trip: Trip | None = None
    duty: Duty | None = None
    # Its last set-down, as a trip of no length.
    last_landing: Trip | None = None
    keeps: str | None = None
    is_stopped: bool = False

    @property
    def is_committed(self) -> bool:
        return self.duty is not None and self.duty.start is not None

    @property
    def gives_way(self) -> bool:
        return not (self.is_committed or self.is_stopped or self.keeps)

    def set_off(self, source: int, target: int, now: int, overrun: float) -> None:
        """A detour never gets it there sooner than the direct trip from its last set-down."""
        trip = self.rail.empty[source][target] if source != target else 0
        end = now + trip + int(trip * overrun)
        if self.last_landing is not None:
            end = max(end, self.last_landing.end + self.rail.empty[self.last_landing.target][target])
        self.trip = Trip(source, target, now, end)

    def rest(self, station: int, now: int) -> None:
        self.trip = Trip(station, station, now, now)

    def phase(self, now: int) -> HoistPhase:
        duty = self.duty
        if duty is not None and duty.start is not None and duty.start <= now:
            run, time = duty.passage.run, now - duty.start
            if time < run.leaves:
                return "lift" if time < run.lifted else "drip"
            return "carry" if time < run.arrives else "lower"
        if self.is_stopped:
            return "stopped"
        if self.trip is not None and now < self.trip.end:
            return "travel"
        return "idle" if duty is None else "wait"

    def place(self, now: int) -> float:
        """In the rail's grid steps, at an even speed, and as if it were alone."""
        duty, trip, places = self.duty, self.trip, self.rail.place
        if duty is not None and duty.start is not None and duty.start <= now:
            run = duty.passage.run
            trip = Trip(run.source, run.target, duty.start + run.leaves, duty.start + run.parks)
        if trip is None:
            along = sorted(places[station] for station in self.rail.stations)
            return along[(self.number - 1 - self.rail.hoists.start) * len(along) // len(self.rail.hoists)]
        share = 1 if now >= trip.end else max(0, now - trip.start) / max(1, trip.end - trip.start)
        return places[trip.source] + share * (places[trip.target] - places[trip.source])

    def nearest(self, place: float, now: int) -> int:
        """Of stations at one place, an end of its own trip comes first."""
        ends = [] if self.trip is None else [self.trip.source, self.trip.target]
        if self.trip is not None and 2 * now >= self.trip.start + self.trip.end:
            ends.reverse()
        return min([*ends, *self.rail.stations], key=lambda station: abs(self.rail.place[station] - place))
