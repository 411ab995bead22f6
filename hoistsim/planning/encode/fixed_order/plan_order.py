"""The order of a plan's new moves, with what ties them to time 0."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from hoistsim.planning.encode.fixed_order.arcs import add_facts
from hoistsim.planning.encode.fixed_order.order import FixedOrder, Reason, Span
from hoistsim.planning.rules.book import Interval
from hoistsim.planning.work.routes import Routes
from hoistsim.planning.work.situation import Held, Job
from hoistsim.planning.work.timetable import Placed, Timetable
from hoistsim.planning.work.timing import Timing
from solver.cycle_time import Arc

# Far longer than any plan that the insertion takes on.
_ONCE = 2**62


class PlanOrder(FixedOrder):
    """A plan is one cycle that never meets the next, so arcs into another are left out.

    `jobs` has the moves of each job that the timing places. There must be at least one.
    """

    origin: int

    def __init__(self, routes: Routes, timing: Timing) -> None:
        self.situation = situation = routes.situation
        self.jobs: list[tuple[Job, range]] = []
        self._ways: list[int] = []
        moves: list[Placed] = []
        for index, job in enumerate(situation.jobs):
            if own := timing.moves_of(routes, index):
                self.jobs.append((job, range(len(moves), len(moves) + len(own))))
                self._ways += timing.ways[routes.moves_of(index)].tolist()
                moves += own
        super().__init__(situation.rules, Timetable(situation.shop.travel, _ONCE, 1, moves), zero=-_ONCE // 2)
        self.origin = len(moves)
        self.starts.append(_ONCE // 2)
        self.phases.append(_ONCE // 2)
        self.laps.append(0)
        add_facts(self)
        self._begin_in_time(routes)
        self._avoid_closed_times(routes)

    def arc(self, tail: int, head: int, weight: int, reason: Reason, laps: int = 0) -> None:
        if not laps:
            self.arcs.append(Arc(tail, head, weight, 0, reason))

    def start_by(self, move: int, time: int, reason: Reason = Reason.FIXED_TIME) -> None:
        self.arc(move, self.origin, -time, reason)

    def start_from(self, move: int, time: int) -> None:
        self.arc(self.origin, move, time, Reason.FIXED_TIME)

    def spans_in_rooms(self) -> dict[int, list[Span]]:
        spans = defaultdict(list, super().spans_in_rooms())
        for job, moves in self.jobs:
            if job.in_line and job.in_line.station in self.rules.places:
                first = moves.start
                begin, end = (
                    self.old_time(self.origin, job.in_line.lowered),
                    self.old_time(first, self.runs[first].lifted),
                )
                spans[job.in_line.station].append(Span(self.origin, begin, first, end))
        for station, own in spans.items():
            own += map(self._span_of, self.situation.held_in(station))
        return spans

    def spans_in_pool(self, leads: Sequence[int]) -> list[Span]:
        spans = super().spans_in_pool(leads)
        for rank, (job, _) in enumerate(self.jobs):
            if job.in_line:
                spans[rank] = spans[rank]._replace(
                    entry=self.origin, begin=self.old_time(self.origin, job.in_line.pooled)
                )
        return spans + [self._span_of(held) for held in self.situation.pool_held]

    def _span_of(self, held: Held) -> Span:
        return Span(
            self.origin,
            self.old_time(self.origin, held.begin),
            self.origin,
            self.old_time(self.origin, held.end),
        )

    def _begin_in_time(self, routes: Routes) -> None:
        for job, moves in self.jobs:
            earliest, latest = self.situation.first_window(job, routes.work.ways[self._ways[moves.start]])
            self.start_from(moves.start, earliest)
            if latest is not None:
                self.start_by(moves.start, latest, Reason.MAX_SOAK)
        firsts = [moves.start for job, moves in self.jobs if job.in_line is None]
        if not self.situation.in_order:
            # Keeping all loads in their turn keeps the priorities too, with one arc for each.
            firsts = self._first_moves_in_turn() if self.situation.has_priorities else []
        for one, other in pairwise(firsts):
            self.arc(one, other, 0, Reason.FIXED_TIME)

    def _first_moves_in_turn(self) -> list[int]:
        """Of two that start together, the more urgent is first."""
        waiting = [
            (self.starts[moves.start], job.urgency, moves.start) for job, moves in self.jobs if job.urgency
        ]
        return [move for _, _, move in sorted(waiting)]

    def _avoid_closed_times(self, routes: Routes) -> None:
        closed_starts = self.situation.closed_starts(routes.models, routes.work)
        for index, move in enumerate(self.moves):
            for interval in closed_starts[self._ways[index]]:
                self._stay_on_its_side(index, index, interval)
            for closed in () if self.is_first(index) else self.rules.closures.get(move.run.source, ()):
                high = None if closed.end is None else closed.end - self.runs[index - 1].arrives
                self._stay_on_its_side(
                    index - 1, index, Interval(closed.begin - self.rules.frees(move.run), high)
                )

    def _stay_on_its_side(self, first: int, last: int, closed: Interval) -> None:
        """Either the `first` move starts after the interval, or the `last` before it."""
        if closed.high is not None and self.moves[last].start > closed.low:
            self.start_from(first, closed.high)
        else:
            self.start_by(last, closed.low)
