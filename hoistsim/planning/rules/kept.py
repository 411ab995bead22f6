"""A timetable's order of moves while its arcs are being written."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hoistsim.model.travel import Run
from hoistsim.planning.work.cycle import Workshop
from hoistsim.planning.work.timetable import Timetable
from solver.cycle_time import Arc


class Span(NamedTuple):
    """Something taken up from `begin`, with move `entry`, to `end`, with move `exit`.

    Times are the old ones.
    """

    entry: int
    begin: int
    exit: int
    end: int
    # The exit is that of so many cycles later.
    laps: int = 0


class Kept:
    """Node i is the start of move i, wrapped into the cycle. `old` may have been timed on another line."""

    def __init__(self, shop: Workshop, old: Timetable) -> None:
        self.shop, self.moves, self.period, self.scale = shop, old.moves, old.period, old.scale
        self.old_travel, zero = old.travel, old.moves[0].start
        self.starts = [move.start - zero for move in old.moves]
        self.laps = [start // old.period for start in self.starts]
        self.phases = [start % old.period for start in self.starts]
        self.by_phase = sorted(range(len(old.moves)), key=self.phases.__getitem__)
        self.runs = self._runs_on(shop)
        is_same = old.travel is shop.travel
        self.old_runs = self.runs if is_same else self._runs_on(Workshop(shop.line, old.travel, 0))
        self.arcs: list[Arc] = []

    def _runs_on(self, shop: Workshop) -> list[Run]:
        return [
            shop.run(*move[1:6]).held(shop.travel.ticks(move.hold)) if move.hold else shop.run(*move[1:6])
            for move in self.moves
        ]

    def is_last(self, move: int) -> bool:
        return move + 1 == len(self.moves) or not self.moves[move + 1].step

    def time(self, move: int, offset: int) -> int:
        return self.starts[move] + offset * self.scale

    def arc(self, tail: int, head: int, weight: int, laps: int, label: str) -> None:
        """`laps` are those between the two moves' own, unwrapped starts."""
        self.arcs.append(Arc(tail, head, weight, laps + self.laps[head] - self.laps[tail], label))

    def laps_between(self, one: int, other: int, after: int, before: int) -> int:
        """Add so many laps to `other`, and it is the first to start past the middle of the stretch from
        `before` ahead of `one` to `after` behind it.
        """
        twice_past = 2 * (self.starts[other] - self.starts[one]) - (after - before) * self.scale
        return -(twice_past // (2 * self.period))

    def turns(self, spans: Sequence[Span], capacity: int) -> Iterator[tuple[int, int, int]]:
        """With room for `capacity` at once: each exit, the entry that must wait for it, and the laps
        between.
        """
        period = self.period
        entries = sorted(spans, key=lambda span: span.begin % period)
        ahead = capacity + sum(span.begin // period - span.end // period for span in spans)
        for rank, leaving in enumerate(sorted(spans, key=lambda span: span.end % period)):
            laps, turn = divmod(rank + ahead, len(spans))
            coming = entries[turn]
            yield (
                leaving.exit,
                coming.entry,
                laps + leaving.end // period - coming.begin // period - leaving.laps,
            )
