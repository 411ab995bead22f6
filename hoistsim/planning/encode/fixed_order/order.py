"""A timetable's order of moves while its arcs are being written."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

from hoistsim.model.travel import Run
from hoistsim.planning.rules.book import Rules
from hoistsim.planning.work.timetable import Placed, Timetable
from solver.cycle_time import Arc


class Reason(Enum):
    """The label of an arc."""

    EMPTY_TRIP = auto()
    CLEARANCE = auto()
    MIN_SOAK = auto()
    MAX_SOAK = auto()
    NOT_READY = auto()
    CROSSING = auto()
    SHUTTLE_RETURNS = auto()
    TANK_FREE = auto()
    CARRIERS = auto()
    SPACING = auto()
    FIXED_TIME = auto()


class Span(NamedTuple):
    """A place is taken up from `begin`, with move `entry`, to `end`, with move `exit`.

    Times are the old ones.
    """

    entry: int
    begin: int
    exit: int
    end: int
    # The exit is that of so many cycles later.
    laps: int = 0


class Turn(NamedTuple):
    """The `coming` span, so many cycles later, takes the place that the `leaving` one frees."""

    leaving: Span
    coming: Span
    laps: int


class FixedOrder:
    """Node i is the start of move i, wrapped into the cycle.

    The `old` timetable says which move is before which. It may have been timed on another line, for which
    `old_rules` then hold. `runs` are the moves as they are on this one.
    """

    # In a plan, the node of time 0.
    origin: int | None = None

    def __init__(
        self, rules: Rules, old: Timetable, old_rules: Rules | None = None, zero: int | None = None
    ) -> None:
        """Times count from `zero`, by default the start of the first move."""
        self.rules = rules
        self.old_rules = old_rules or rules
        self.moves = old.moves
        self.period = old.period
        self.scale = old.scale
        self.runs = [self._run_of(move) if old_rules else move.run for move in old.moves]
        zero = old.moves[0].start if zero is None else zero
        self.starts = [move.start - zero for move in old.moves]
        self.laps = [start // old.period for start in self.starts]
        self.phases = [start % old.period for start in self.starts]
        self.by_phase = sorted(range(len(old.moves)), key=self.phases.__getitem__)
        self.arcs: list[Arc] = []

    def _run_of(self, move: Placed) -> Run:
        shop = self.rules.shop
        run = shop.run(move.product, move.step, move.run.source, move.run.target, move.hoist)
        return run.held(shop.travel.ticks(move.hold))

    def is_first(self, move: int) -> bool:
        """Of its job; in a plan that may be mid-route."""
        return move == 0 or self.is_last(move - 1)

    def is_last(self, move: int) -> bool:
        return self.moves[move].step == self.rules.shop.last_move(self.moves[move].product)

    def across_rails(self, move: int, other: int) -> bool:
        return self.rules.shop.across_rails(self.moves[move].hoist, self.moves[other].hoist)

    def old_time(self, move: int, offset: int) -> int:
        return self.starts[move] + offset * self.scale

    def arc(self, tail: int, head: int, weight: int, reason: Reason, laps: int = 0) -> None:
        """`laps` are those between the two moves' own, unwrapped starts."""
        self.arcs.append(Arc(tail, head, weight, laps + self.laps[head] - self.laps[tail], reason))

    def slack_of(self, arc: Arc) -> int:
        """How far the old times are within it, if they are for this line."""
        return (
            self.phases[arc.head] - self.phases[arc.tail] + arc.laps * self.period - arc.weight * self.scale
        )

    def rule_out(self) -> None:
        """No timing of this order can keep the rules."""
        self.arc(0, 0, 1, Reason.TANK_FREE)

    def wait(self, turn: Turn, frees: int, takes: int, reason: Reason) -> None:
        """The offsets are from the starts of the two moves. An end that is settled stays at its own time."""
        leaving, coming, laps = turn
        if leaving.exit == self.origin:
            frees = leaving.end - self.starts[leaving.exit]
        if coming.entry == self.origin:
            takes = coming.begin - self.starts[coming.entry]
        self.arc(leaving.exit, coming.entry, frees - takes, reason, laps)

    def spans_in_rooms(self) -> dict[int, list[Span]]:
        """By station."""
        spans: dict[int, list[Span]] = {}
        for taking, move in enumerate(self.moves):
            if move.run.source in self.rules.places and not self.is_first(taking):
                spans.setdefault(move.run.source, []).append(self.span_in_station(taking - 1, taking))
        return spans

    def spans_in_pool(self, leads: Sequence[int]) -> list[Span]:
        """One for each job."""
        lasts = list(filter(self.is_last, range(len(self.moves))))
        firsts = [0, *(last + 1 for last in lasts[:-1])]
        return [
            Span(
                entry=first,
                begin=self.old_time(first, -leads[self.moves[first].product]),
                exit=last,
                end=self.old_time(last, self.moves[last].run.duration),
            )
            for first, last in zip(firsts, lasts, strict=True)
        ]

    def laps_to_next(self, move: int, following: int, wraps: bool) -> int:
        """For two moves that are neighbours by phase; the last `wraps` round to the first."""
        return wraps + self.laps[move] - self.laps[following]

    def laps_between(self, one: int, other: int, after: int, before: int) -> int:
        """With so many laps, `other` is the first to start on the far side of a stretch that it must avoid.

        The stretch runs from `before` ahead of `one` to `after` behind it, and its middle tells the sides
        apart.
        """
        twice_past = 2 * (self.starts[other] - self.starts[one]) - (after - before) * self.scale
        return -(twice_past // (2 * self.period))

    def span_in_station(self, entry: int, exit_: int, laps: int = 0) -> Span:
        begin = self.old_time(entry, self.moves[entry].run.arrives)
        end = self.old_time(exit_, self.moves[exit_].run.lifted) + laps * self.period
        return Span(entry, begin, exit_, end, laps)

    def turns(self, spans: Sequence[Span], places: int) -> Iterator[Turn]:
        """With room for so many at once, each exit and the entry that must wait for it."""
        period = self.period
        entries = sorted(spans, key=lambda span: span.begin % period)
        # The places that are free as the cycle begins.
        free = places + sum(span.begin // period - span.end // period for span in spans)
        for rank, leaving in enumerate(sorted(spans, key=lambda span: span.end % period)):
            laps, heir = divmod(rank + free, len(spans))
            coming = entries[heir]
            laps += leaving.end // period - coming.begin // period - leaving.laps
            yield Turn(leaving, coming, laps)

    def arcs_in_settling_order(self) -> list[Arc]:
        """Forward arcs in time order, then backward ones in reverse, settle in few passes."""
        phases, twice = self.phases, 2 * self.period
        return sorted(
            self.arcs, key=lambda arc: twice - phases[arc.tail] if arc.weight < 0 else phases[arc.tail]
        )

    def timetable(self, cycle_time: Fraction, phases: Sequence[int]) -> Timetable:
        """The moves at new times, which are multiplied by the cycle time's denominator. The first is at 0."""
        period, scale = cycle_time.as_integer_ratio()
        moves = [
            Placed(phase - phases[0] + lap * period, move.product, move.step, move.hoist, run, move.hold)
            for move, run, phase, lap in zip(self.moves, self.runs, phases, self.laps, strict=True)
        ]
        return Timetable(self.rules.shop.travel, period, scale, moves)
