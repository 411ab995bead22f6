"""No part is in a station while that is out of service."""

from collections import defaultdict
from collections.abc import Iterable
from math import inf

from hoistsim.model.shift import Outage
from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.timetable.program import Program
from hoistsim.simulation.timetable.records import Carry, Piece


class Service:
    def __init__(self, program: Program, inspector: Inspector, outages: Iterable[Outage]) -> None:
        self._inspector, ticks = inspector, program.travel.ticks
        self._outages: dict[int, list[tuple[int, float]]] = defaultdict(list)
        for name, begin, end in outages:
            self._outages[program.line.station_index[name]].append(
                (ticks(begin), inf if end is None else ticks(end))
            )

    def lift(self, piece: Piece, carry: Carry) -> None:
        """The stay that the carry ends. Where a route starts, only the lifting counts."""
        if not piece.step:
            since = carry.start
        elif piece.brought_by is None:
            since = 0
        else:
            since = piece.brought_by.start + piece.brought_by.run.arrives
        self._check(piece, carry.slot.source, since, carry.start + carry.run.lifted)

    def finish(self, piece: Piece, carry: Carry) -> None:
        """Where a route ends, only the lowering counts."""
        self._check(piece, carry.slot.target, carry.start + carry.run.arrives, carry.end)

    def _check(self, piece: Piece, station: int, begin: int, end: int) -> None:
        tolerance = self._inspector.tolerance
        for down_from, down_to in self._outages.get(station, ()):
            since, until = max(begin, down_from), int(min(end, down_to))
            is_instant_within = begin == end and down_from + tolerance < begin < down_to - tolerance
            if until - since > tolerance or is_instant_within:
                self._inspector.station_down(since, piece, station, until - since)
