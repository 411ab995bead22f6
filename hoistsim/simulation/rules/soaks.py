"""A soak lasts from the end of one move to the start of the next, plus the tank's `wet`."""

from collections.abc import Generator
from typing import Any

import simpy

from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.faults.waits import Wait
from hoistsim.simulation.timetable.program import Program
from hoistsim.simulation.timetable.records import Carry, Milestone, Piece


class Soaks:
    def __init__(self, program: Program, inspector: Inspector) -> None:
        self._program, self._inspector = program, inspector

    def time_each(self, piece: Piece, lifted: simpy.Event) -> Generator[simpy.Event, Any, None]:
        """A part's own process: it checks each soak as that ends, and counts it in the slot that ends it."""
        windows, wet, tolerance = (
            self._program.windows_of(piece.product, piece.load),
            self._program.travel.wet,
            self._program.tolerance,
        )
        while (lift := (yield lifted)) is not None:
            carry, lifted = lift
            slot, window = carry.slot, windows[carry.step]
            soak = carry.start - carry.soaked_from + wet[slot.source]
            if not slot.soaks:
                slot.shortest, slot.longest, slot.window = soak, soak, window
            elif soak < slot.shortest:
                slot.shortest = soak
            elif soak > slot.longest:
                slot.longest = soak
            slot.soaks += 1
            slot.soak_total += soak
            if soak < window.least - tolerance or (
                window.most is not None and soak > window.most + tolerance
            ):
                self._inspector.soak(carry, soak, window)
                piece.spoiled_in |= {slot.source}

    def note_wait(self, began: Milestone, carry: Carry) -> None:
        """The carry ends a soak that `began` then."""
        stay = self._program.least_stay(carry.product, carry.step, carry.slot.source, carry.slot.move.load)
        self._inspector.note(Wait(began, Milestone(carry, "start"), stay, "soak"))
