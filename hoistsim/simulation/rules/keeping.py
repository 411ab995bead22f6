"""With `keep_hoist`, the hoist that brings a part stands over it, and its next move takes that part out."""

from collections.abc import Sequence
from typing import NamedTuple

from hoistsim.simulation.faults.inspector import Inspector, name_on
from hoistsim.simulation.rules.rail import RailWatch
from hoistsim.simulation.timetable.program import Program
from hoistsim.simulation.timetable.records import Carry, Piece


class _Stand(NamedTuple):
    hoist: int
    since: int


class Keeping:
    def __init__(self, program: Program, inspector: Inspector, rail_of: Sequence[RailWatch]) -> None:
        self._inspector, self._rail_of = inspector, rail_of
        # By product, the steps in which the hoist stays.
        self.steps = [set(filter(part.keeps_hoist_in, range(len(part.route)))) for part in program.line.parts]
        self.stands: dict[Piece, _Stand] = {}

    def begin(self, hoist: int, piece: Piece, now: int) -> None:
        self.stands[piece] = _Stand(hoist, now)
        self._rail_of[hoist - 1].begin_standing(hoist, now)

    def lift(self, piece: Piece, carry: Carry) -> None:
        """A move ends the stand of its own hoist, and the stand over its part. They should be one."""
        move = carry.slot.move
        for kept, (hoist, since) in list(self.stands.items()):
            rail = self._rail_of[hoist - 1]
            if hoist == move.hoist and kept is piece:
                carry.stood_from, carry.slot.stood = since, carry.start - since
                rail.watch_standing(piece.brought_by, since, carry)
            elif hoist == move.hoist:
                self._inspector.hoist_left(
                    carry.start, hoist, kept, f"first takes {name_on(move)} from {move.source}"
                )
            elif kept is piece:
                self._inspector.hoist_left(carry.start, hoist, kept, f"hoist {move.hoist} takes the part out")
            else:
                continue
            del self.stands[kept]
            rail.end_standing(hoist)
