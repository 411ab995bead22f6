"""While the running order waits for a stop without an end, it goes by the end that is hoped for."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import takewhile

from hoistsim.live.floor import Floor, Stop
from hoistsim.model.schedule import Move

# Such a stop is expected to last as long again as it has so far, and at least so many seconds.
_LEAST_PATIENCE = Fraction(60)


class Hopes:
    """`ends` go by station or hoist. `starts_before` are those of the moves before any stop put them off."""

    def __init__(self, floor: Floor, margin: Fraction) -> None:
        self.patience = max(_LEAST_PATIENCE, 2 * (floor.longest_move + margin))
        self.ends: dict[str | int, Fraction] = {}
        self.starts_before: dict[tuple[str | None, int | None], Fraction] = {}

    def renew(self, stops: Mapping[str | int, Stop], to_come: Iterable[Move], now: Fraction) -> None:
        self.starts_before = self.starts_before or {(move.load, move.step): move.start for move in to_come}
        self.ends = {
            what: now + max(self.patience, now - stop.begin)
            for what, stop in stops.items()
            if stop.until is None
        }

    def are_running_out(self, now: Fraction) -> bool:
        return any(end - now < self.patience / 2 for end in self.ends.values())

    def moves_that_need_none(self, to_come: Sequence[Move]) -> list[Move]:
        """Up to the first that needs what is stopped, or that is put off and would only be put off again."""
        if not self.ends:
            return list(to_come)
        near_an_end = min(self.ends.values()) - self.patience / 2

        def is_free(move: Move) -> bool:
            before = self.starts_before.get((move.load, move.step), move.start)
            needs = {move.hoist, move.target} if move.step else {move.hoist, move.source, move.target}
            return needs.isdisjoint(self.ends) and (move.start <= before or move.start < near_an_end)

        return list(takewhile(is_free, to_come))
