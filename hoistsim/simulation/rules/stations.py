"""Which part a move finds in a station, and whether it takes that part along its route."""

from collections.abc import Callable

from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.rules.capacity import Contents
from hoistsim.simulation.timetable.program import Program, Slot
from hoistsim.simulation.timetable.records import Carry, Piece


class Stations:
    """The parts that are mid-route."""

    def __init__(self, program: Program, inspector: Inspector) -> None:
        self._program, self._inspector = program, inspector
        self._queues, self._tolerance = program.line.queues, program.tolerance
        self.contents = [
            Contents(station, capacity, inspector, program.most_piled(station))
            for station, capacity in enumerate(program.line.capacities)
        ]
        self._has_gapless_rail = any(len(rail.hoists) > 1 and not rail.gap for rail in program.travel.rails)

    def claim(self, slot: Slot, planned: int) -> Piece | None:
        """The part for a cycle's move. A tank gives whatever it holds; a queue, the oldest ready one."""
        is_queue, found = slot.source in self._queues, None
        for piece in self.contents[slot.source].pieces:
            if piece.claimed:
                continue
            is_at_hand = not is_queue
            if self._has_gapless_rail and lands_with(slot, piece, planned, self._tolerance):
                is_at_hand = False
            is_meant = piece.product == slot.product and (piece.step in slot.runs or not slot.runs)
            if is_meant and (is_at_hand or self._is_ready(piece, planned)):
                found = piece
                break
            if is_at_hand and found is None:
                found = piece
        if found is not None:
            found.claimed = True
        return found

    def _is_ready(self, piece: Piece, planned: int) -> bool:
        """In a queue the timetable alone does not say how many cycles a part waits; its least soak does."""
        due = piece.arrived if piece.brought_by is None else piece.brought_by.due
        return (
            planned - due
            >= self._program.least_stay(piece.product, piece.step, piece.station) - self._tolerance
        )

    def reroute(self, piece: Piece, carry: Carry) -> None:
        """A move off the part's route is a fault. The part rejoins its route if it can."""
        self._inspector.wrong_route(carry, piece)
        route = self._program.line.parts[piece.product].route
        rejoins = [
            step for step in range(piece.step + 1, len(route)) if carry.slot.move.target in route[step].at
        ]
        piece.astray = not rejoins
        if rejoins:
            piece.step = rejoins[0]

    def report_leftovers(self, is_excused: Callable[[Piece], bool]) -> None:
        for contents in self.contents:
            while contents.pieces:
                piece = contents.write_off_oldest()
                if not is_excused(piece):
                    self._inspector.stranded(piece)


def lands_with(slot: Slot, piece: Piece, planned: int, tolerance: int) -> bool:
    """Without a gap, one hoist may set a part down just as another lifts the one before it."""
    brought = piece.brought_by
    return (
        brought is not None
        and brought.slot.move.hoist != slot.move.hoist
        and brought.slot.rail is slot.rail
        and not slot.rail.gap
        and planned - brought.due <= tolerance
    )
