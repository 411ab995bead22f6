"""A soak lasts from the end of one move to the start of the next, plus the tank's `wet`."""

from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.faults.waits import Wait
from hoistsim.simulation.timetable.program import Program
from hoistsim.simulation.timetable.records import Carry, Milestone, Piece


class Soaks:
    def __init__(self, program: Program, inspector: Inspector) -> None:
        self._program, self._inspector = program, inspector
        self._wet, self._tolerance = program.travel.wet, program.tolerance

    def check(self, piece: Piece, carry: Carry, began: int) -> None:
        """Hold the soak that the carry ends against its window, and count it in the carry's slot."""
        slot, window = carry.slot, piece.windows[carry.step]
        soak = carry.start - began + self._wet[slot.source]
        if not slot.soaks:
            slot.shortest, slot.longest, slot.window = soak, soak, window
        elif soak < slot.shortest:
            slot.shortest = soak
        elif soak > slot.longest:
            slot.longest = soak
        slot.soaks += 1
        slot.soak_total += soak
        most = window.most
        if soak < window.least - self._tolerance or (most is not None and soak > most + self._tolerance):
            self._inspector.soak(carry, soak, window)
            piece.spoiled_in |= {slot.source}

    def note_wait(self, began: Milestone, carry: Carry) -> None:
        """The carry ends a soak that `began` then."""
        stay = self._program.least_stay(carry.product, carry.step, carry.slot.source, carry.slot.move.load)
        self._inspector.note(Wait(began, Milestone(carry, "start"), stay, "soak"))
