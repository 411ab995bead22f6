"""The loads in the line, and what a move needs of tanks, shuttles and carriers. Times are ticks."""

from bisect import insort
from dataclasses import dataclass
from typing import NamedTuple

from hoistsim.model.line import Line
from hoistsim.model.part import Part
from hoistsim.model.travel import RailTravel, Run, Travel


@dataclass(slots=True, eq=False)
class Load:
    """On a hoist it has not `landed`, and its step and station are those that it goes to."""

    name: str
    part: Part
    step: int
    station: int
    landed: int | None

    @property
    def last_step(self) -> int:
        return len(self.part.route) - 1


class Passage(NamedTuple):
    """A load's move out of `step`, as it will be made."""

    load: Load
    step: int
    rail: RailTravel
    run: Run

    @property
    def is_last(self) -> bool:
        return self.step + 1 == self.load.last_step

    @property
    def keeps_hoist(self) -> bool:
        return self.load.part.keeps_hoist_in(self.step + 1)


class Hold(NamedTuple):
    """An interlock. It lets go at `until`; if that is None, something else must happen first."""

    reason: str
    until: int | None = None
    needs_a_move: bool = False


class Places:
    """So many of a thing, or any number: a tank's places, or the carriers."""

    def __init__(self, count: int | None) -> None:
        self._count = count
        self.holders: list[Load] = []
        self._freed: list[int] = []

    @property
    def is_full(self) -> bool:
        return self._count is not None and len(self.holders) >= self._count

    def free_since(self) -> int | None:
        """From when one is free, while it is not full. None if one always was."""
        spare = (self._count or 0) - len(self.holders)
        return self._freed[-spare] if 0 < spare <= len(self._freed) else None

    def give_back(self, load: Load, time: int) -> None:
        self.holders.remove(load)
        if self._count:
            insort(self._freed, time)
            del self._freed[: -self._count]


class _Docked(NamedTuple):
    """A shuttle's last use. With no rail known, it must cross for either end."""

    rail: RailTravel | None
    free_at: int


class Stock:
    def __init__(self, line: Line, travel: Travel) -> None:
        self._line, self._travel = line, travel
        self.names = list(line.station_index)
        self.loads: dict[str, Load] = {}
        self.closed: set[int] = set()
        self.places = [Places(capacity) for capacity in line.capacities]
        self._carriers = Places(line.carriers)
        self._shuttles: dict[int, _Docked] = {}
        # When each loading place began on its next carrier.
        self._loading_since: dict[int, int] = {}

    def put(self, load: Load, came_by: RailTravel | None) -> None:
        self.loads[load.name] = load
        self.places[load.station].holders.append(load)
        self._carriers.holders.append(load)
        if load.station in self._travel.crossing:
            self._shuttles[load.station] = _Docked(came_by, load.landed or 0)

    def in_the_way(self, passage: Passage) -> list[Load]:
        """The loads of which one must leave the target first."""
        places = self.places[passage.run.target]
        is_blocked = places.is_full and not passage.is_last and passage.load not in places.holders
        return list(places.holders) if is_blocked else []

    def holds(self, passage: Passage) -> list[Hold]:
        """All but that of a full target, for which see `in_the_way`. Some may be over."""
        load, run = passage.load, passage.run
        holds = [] if passage.step else self._holds_of_a_new_load(passage)
        if load.landed is None:
            holds.append(Hold(f"{load.name} is not in {self.names[run.source]} yet"))
        if run.target in self.closed:
            holds.append(Hold(f"{self.names[run.target]} is closed"))
        if not passage.is_last and (free := self.places[run.target].free_since()) is not None:
            holds.append(Hold(f"{self.names[run.target]} is being emptied", free - run.arrives))
        for station, needed_after in ((run.source, 0), (run.target, run.arrives)):
            if station in self._shuttles:
                docks = self._docks_at(station, passage.rail)
                holds.append(Hold(f"the shuttle {self.names[station]} is not there", docks - needed_after))
        return holds

    def _holds_of_a_new_load(self, passage: Passage) -> list[Hold]:
        source, holds = passage.run.source, []
        loading = self._travel.ticks(passage.load.part.route[0].min)
        if source in self.closed:
            holds.append(Hold(f"{self.names[source]} is closed"))
        if self._carriers.is_full:
            holds.append(Hold("no carrier is free", needs_a_move=True))
        for since in (self._carriers.free_since(), self._loading_since.get(source)):
            if since is not None:
                holds.append(Hold(f"the carrier at {self.names[source]} is being loaded", since + loading))
        return holds

    def _docks_at(self, station: int, rail: RailTravel) -> int:
        """Where routes only start or only end, a shuttle goes to its far end for each part."""
        last = self._shuttles[station]
        fetches = self._line.shuttles_at_ends.get(self.names[station]) in ("start", "end")
        crossings = 1 if last.rail is not rail else 2 if fetches else 0
        return last.free_at + crossings * self._travel.crossing[station]

    def book(self, passage: Passage, start: int) -> None:
        """The move is certain: its target is taken, and its source will be free."""
        load, run = passage.load, passage.run
        if passage.step:
            self.places[run.source].give_back(load, start + run.lifted)
        else:
            self.loads[load.name] = load
            self._carriers.holders.append(load)
            if self.names[run.source] in self._line.loading_places:
                self._loading_since[run.source] = start
        if passage.is_last:
            self._carriers.give_back(load, start + run.duration)
        else:
            self.places[run.target].holders.append(load)
        for station, free_after in ((run.source, run.leaves), (run.target, run.duration)):
            if station in self._travel.crossing:
                self._shuttles[station] = _Docked(passage.rail, start + free_after)

    def lift(self, passage: Passage) -> None:
        load = passage.load
        load.step, load.station, load.landed = passage.step + 1, passage.run.target, None

    def set_down(self, passage: Passage, now: int) -> None:
        load = passage.load
        load.landed = now
        if passage.is_last:
            del self.loads[load.name]
            if self._line.loading_places.get(self.names[load.station]):
                self._loading_since[load.station] = now
