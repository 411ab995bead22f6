"""The rule of `keep_hoist`: the hoist that brings a part stands over it, and its next move takes it out."""

from collections.abc import Sequence
from typing import NamedTuple

from hoistsim.simulation.inspector import Inspector, name_on
from hoistsim.simulation.program import Slot
from hoistsim.simulation.rail import Rail
from hoistsim.simulation.state import Piece


class _Stand(NamedTuple):
    hoist: int
    since: int


class Keeping:
    def __init__(self, inspector: Inspector, rail_of: Sequence[Rail]) -> None:
        self._inspector, self._rail_of = inspector, rail_of
        self.stands: dict[Piece, _Stand] = {}

    def begin(self, hoist: int, piece: Piece, now: int) -> None:
        self.stands[piece] = _Stand(hoist, now)
        self._rail_of[hoist - 1].remember_from(hoist, now)

    def lift(self, slot: Slot, piece: Piece, now: int) -> int | None:
        """A move starts. If its hoist has stood over the part, since when."""
        move, stood_from = slot.move, None
        for kept, (hoist, since) in list(self.stands.items()):
            if hoist != move.hoist and kept is not piece:
                continue
            if hoist != move.hoist:
                self._inspector.hoist_left(now, hoist, kept, f"hoist {move.hoist} takes the part out")
            elif kept is not piece:
                self._inspector.hoist_left(
                    now, hoist, kept, f"first takes {name_on(move)} from {move.source}"
                )
            else:
                stood_from, slot.stood = since, now - since
                self._rail_of[hoist - 1].watch_standing(slot, since, now)
            del self.stands[kept]
            self._rail_of[hoist - 1].release(hoist)
        return stood_from
