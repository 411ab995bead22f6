"""The interlock between the hoists on one rail. Times are ticks."""

from collections import deque
from collections.abc import Sequence
from math import ceil

from hoistsim.model.travel import RailTravel, Run
from hoistsim.simulation.floor.hoist import FloorHoist
from hoistsim.simulation.floor.stock import Hold, Passage
from hoistsim.simulation.rules.clearance import Footprints

# A hoist that is held up by another looks again this often each second, at the most.
_LOOKS_PER_SECOND = 100
_FOR_GOOD = 10**8


class RailGuard:
    def __init__(self, rail: RailTravel, per_second: int) -> None:
        self._rail = rail
        self._least_wait, self._for_good = per_second // _LOOKS_PER_SECOND, per_second * _FOR_GOOD
        self._moves = Footprints(rail, 0)
        # Hoists that are stopped or stay with a part. Nobody knows for how long.
        self._stands = Footprints(rail, 0)
        self._keeping: set[int] = set()

    def hold(self, hoist: int, passage: Passage, start: int) -> Hold:
        """Until the first time from `start` on at which the move is clear of the others."""
        if len(self._rail.hoists) == 1:
            return Hold("", start)
        while depths := self._depths(hoist, passage, start):
            start += max(self._least_wait, *depths)
        if blocking := self._stands.breaches(self._stands.of(hoist, passage.run, start)):
            other, _ = blocking[0]
            return Hold(f"hoist {other.hoist} stands in the way", needs_a_move=other.hoist in self._keeping)
        return Hold("the rail is not clear", start)

    def _depths(self, hoist: int, passage: Passage, start: int) -> list[int]:
        moves, run = self._moves, passage.run
        breaches = moves.breaches(moves.of(hoist, run, start))
        if passage.keeps_hoist:
            breaches += moves.breaches(moves.of(hoist, self._standing(run.target), start + run.duration))
        return [ceil(breach.depth) for _, breach in breaches]

    def book(self, hoist: int, passage: Passage, start: int, now: int) -> None:
        self._moves.forget_before(now)
        self._moves.recent.append(self._moves.of(hoist, passage.run, start))
        self._forget_stand(hoist)
        self._keeping.discard(hoist)
        if passage.keeps_hoist:
            self._keeping.add(hoist)
            self.stand(hoist, passage.run.target, start + passage.run.duration)

    def stand(self, hoist: int, station: int, since: int) -> None:
        self._forget_stand(hoist)
        self._stands.recent.append(self._stands.of(hoist, self._standing(station), since))

    def release(self, hoist: int, now: int) -> None:
        """It still needs the time to get out of the way."""
        for stand in self._stands.recent:
            if stand.hoist == hoist and stand.start <= now:
                self._moves.recent.append(self._moves.of(hoist, Run.standing(stand.run.source), now))
        self._forget_stand(hoist)

    def _forget_stand(self, hoist: int) -> None:
        self._stands.recent = deque(stand for stand in self._stands.recent if stand.hoist != hoist)

    def _standing(self, station: int) -> Run:
        return Run.standing(station)._replace(duration=self._for_good)


def places_of(hoists: Sequence[FloorHoist], now: int) -> dict[int, float]:
    """By number, for the hoists of one rail. Those that give way are pushed aside by the others."""
    gap = hoists[0].rail.gap
    places = {hoist.number: hoist.place(now) for hoist in hoists if not hoist.gives_way}
    for hoist in (hoist for hoist in hoists if hoist.gives_way):
        place = hoist.place(now)
        for other, there in places.items():
            limit = there + (hoist.number - other) * gap
            place = max(place, limit) if other < hoist.number else min(place, limit)
        places[hoist.number] = place
    return places
