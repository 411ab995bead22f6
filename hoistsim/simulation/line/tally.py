"""Running totals of a replay, in ticks."""

from collections import Counter

from hoistsim.simulation.timetable.records import Piece


class Tally:
    def __init__(self, products: int) -> None:
        self.loaded = self.spoiled = 0
        self.spoiled_in: Counter[int] = Counter()
        self.delivered = [0] * products
        self.lead_time = [0] * products
        self.first_start: int | None = None
        self.last_delivery = 0

    @property
    def line_is_empty(self) -> bool:
        return self.loaded == sum(self.delivered)

    def enter(self, piece: Piece, now: int) -> None:
        piece.entered = now
        if self.first_start is None:
            self.first_start = now

    def deliver(self, piece: Piece, now: int) -> None:
        self.delivered[piece.product] += 1
        self.lead_time[piece.product] += now - piece.entered
        self.last_delivery = now
        if piece.spoiled_in:
            self.spoiled += 1
            self.spoiled_in.update(piece.spoiled_in)
