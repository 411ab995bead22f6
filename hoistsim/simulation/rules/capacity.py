"""A part takes up a place in a station from the start of its lowering to the end of its lifting."""

from collections import deque
from dataclasses import dataclass
from math import inf

from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.faults.waits import Wait
from hoistsim.simulation.timetable.records import Carry, Milestone, Piece


@dataclass(slots=True)
class _Crowding:
    """A part lowered where there was no room. The overlap is known once `departures` more have left."""

    newcomer: Piece
    brought_by: Carry
    occupant: Piece
    departures: int


class Contents:
    """The parts in a station, oldest first. A SimPy resource would make one wait, and so hide the fault."""

    def __init__(
        self, station: int, capacity: int | None, inspector: Inspector, most_piled: float = inf
    ) -> None:
        self._station, self._capacity, self._inspector = station, capacity, inspector
        self._most_piled = most_piled
        self.pieces: list[Piece] = []
        # The last parts to leave, each with the carry that took it.
        self._left: deque[tuple[Piece, Carry]] = deque(maxlen=capacity or 0)
        self._crowdings: list[_Crowding] = []

    def enter(self, piece: Piece, bringing: Carry) -> None:
        held = len(self.pieces)
        if self._capacity is not None:
            free = self._capacity - held
            if free <= 0:
                self._crowdings.append(_Crowding(piece, bringing, self.pieces[-1], departures=1 - free))
            elif free <= len(self._left):
                # It gets the place that has been free the longest.
                occupant, taking = self._left[-free]
                # Mostly, the last part was gone before the next even set out.
                if self._inspector.keeps_waits or taking.end > bringing.start:
                    self._hand_on(occupant, taking, piece, bringing)
        self.pieces.append(piece)
        if held >= self._most_piled:
            self._inspector.stranded(self.write_off_oldest())

    def leave(self, piece: Piece, taking: Carry) -> None:
        piece.claimed = False
        try:
            self.pieces.remove(piece)
        except ValueError:  # It has been written off.
            return
        self._left.append((piece, taking))
        if self._crowdings:
            self._relieve_crowdings(taking)

    def forget(self, piece: Piece) -> None:
        """It is gone, and nobody knows since when."""
        if piece in self.pieces:
            self.pieces.remove(piece)

    def write_off_oldest(self) -> Piece:
        if self._crowdings:
            self._report(self._crowdings.pop(0), None)
        for crowding in self._crowdings:
            crowding.departures = max(1, crowding.departures - 1)
        return self.pieces.pop(0)

    def _hand_on(self, occupant: Piece, taking: Carry, newcomer: Piece, bringing: Carry) -> None:
        if (overlap := self._overlap(taking, bringing)) > self._inspector.tolerance:
            self._inspector.crowded(self._station, newcomer, bringing, occupant, overlap)

    def _relieve_crowdings(self, taking: Carry) -> None:
        for crowding in self._crowdings:
            crowding.departures -= 1
            if not crowding.departures:
                overlap = self._overlap(taking, crowding.brought_by)
                # One hoist cannot swap two parts, even in no time.
                is_swap = crowding.brought_by.slot.move.hoist == taking.slot.move.hoist
                if overlap > self._inspector.tolerance or is_swap:
                    self._report(crowding, overlap)
        self._crowdings = [crowding for crowding in self._crowdings if crowding.departures]

    def _overlap(self, taking: Carry, bringing: Carry) -> int:
        """For how long two parts need the place that the one hands on to the other."""
        if self._inspector.keeps_waits:
            self._inspector.note(Wait(Milestone(taking, "lifted"), Milestone(bringing, "arrives")))
        return taking.start + taking.run.lifted - bringing.start - bringing.run.arrives

    def _report(self, crowding: _Crowding, overlap: int | None) -> None:
        self._inspector.crowded(
            self._station, crowding.newcomer, crowding.brought_by, crowding.occupant, overlap
        )
