"""The moves of the loads that have left the line, packed so that a long run takes little memory."""

from array import array
from collections import deque
from collections.abc import Iterator, Sequence
from fractions import Fraction

from hoistsim.model import limits
from hoistsim.model.line import Line
from hoistsim.model.orders import Order
from hoistsim.model.schedule import Move

_FIELDS = 6


class Logbook:
    """It forgets the oldest loads, so that it always fits into a plan with those in the line."""

    def __init__(self, line: Line, per_second: int) -> None:
        self._line, self._per_second = line, per_second
        self._loads: deque[tuple[Order, array[int]]] = deque()
        self._moves = 0

    def add(self, load: Order, moves: Sequence[Move]) -> None:
        index, packed = self._line.station_index, array("q")
        for move in moves:
            start, end = (int(time * self._per_second) for time in (move.start, move.end or move.start))
            packed.extend((start, end, index[move.source], index[move.target], move.hoist, move.step or 0))
        self._loads.append((load, packed))
        self._moves += len(moves)
        self.make_room(0)

    def make_room(self, moves: int) -> None:
        while self._loads and self._moves + moves > limits.PLANNED_MOVES:
            self._moves -= len(self._loads.popleft()[1]) // _FIELDS

    @property
    def loads(self) -> list[Order]:
        return [load for load, _ in self._loads]

    def moves(self) -> Iterator[Move]:
        names = list(self._line.station_index)
        for load, packed in self._loads:
            for first in range(0, len(packed), _FIELDS):
                start, end, source, target, hoist, step = packed[first : first + _FIELDS]
                began, ended = Fraction(start, self._per_second), Fraction(end, self._per_second)
                yield Move(
                    began, load.part, names[source], names[target], hoist, step, load=load.load, end=ended
                )
