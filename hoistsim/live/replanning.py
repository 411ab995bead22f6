"""Puts what a controller knows to the planner, and keeps each search within its time."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import inf
from time import monotonic

from hoistsim.live.floor import Floor, Stop
from hoistsim.model.orders import Order
from hoistsim.model.schedule import Move, Stamps
from hoistsim.model.shift import HoistOutage, Outage, Shift
from hoistsim.planning.plans.course import Course
from hoistsim.planning.plans.onward import WayOut, ways_out, with_waiting_loads
from hoistsim.planning.plans.opening import Brief
from solver.control import Control

# So many of the waiting loads are planned ahead, which keeps the time per search flat.
LOADS_AHEAD = 24
# Of the time to think: the share by which the search for a way out ends, and the least that is kept for
# finishing, replaying and taking up a plan.
# That last grows to what it was seen to take, and half as much again.
_FOR_A_WAY_OUT, _FOR_FINISHING, _ROOM_TO_FINISH = 0.55, 0.3, 1.5


class Replanner:
    """Each method takes the moves to come as they now stand. `hopes` are ends for stops that have none."""

    def __init__(self, floor: Floor, margin: Fraction, think: Fraction) -> None:
        self._floor, self._margin, self._think = floor, margin, think
        self._tick = floor.travel.seconds(1)
        self._began = self._searched_until = monotonic()
        self._finishing = 0.0
        # The last plan, as it was before any delay.
        self._pattern: Sequence[Move] = ()

    def begin(self) -> None:
        self._began = self._searched_until = monotonic()

    def end(self) -> None:
        self._finishing = max(monotonic() - self._searched_until, self._finishing / 2)

    def course(self, to_come: Sequence[Move], now: Fraction, hopes: dict[str | int, Fraction]) -> Course:
        """Moves that are under way may yet end late, so they and all since then are part of it."""
        made = self._floor.recent_moves()
        settled = next((rank for rank, move in enumerate(made) if move.end is None), len(made))
        since = made[settled].start if made[settled:] else now
        waiting = self._waiting_among(to_come)
        brief = self._brief(made[:settled], [*made[settled:], *to_come], since, waiting, hopes)
        course = Course(replace(brief, margin=Fraction(0)), self._margin)
        for move in made[settled:]:
            course.start(move)
            if move.end is not None:
                course.end(move.load, move.end)
        return course

    def ways_out(self, to_come: Sequence[Move], now: Fraction, lost: set[str]) -> list[WayOut]:
        """Rivals to these moves, each with the same near ones."""
        not_before = now + max(self._think, self._tick)
        near = [replace(move, start=max(move.start, now)) for move in to_come if move.start < not_before]
        kept, later = [*self._floor.recent_moves(), *near], to_come[len(near) :]
        brief = self._brief(kept, later, not_before, self._waiting_among(to_come), {})
        brief = self._with_hoists_sent(brief, later, busy={move.hoist for move in near})
        control = Control(deadline=self._began + _FOR_A_WAY_OUT * float(self._think))
        return [own._replace(moves=[*near, *own.moves]) for own in ways_out(brief, control, lost)]

    def _waiting_among(self, moves: Sequence[Move]) -> list[Order]:
        planned = dict.fromkeys(move.load or "" for move in moves)
        return [self._floor.waiting[name] for name in planned if name in self._floor.waiting]

    def with_waiting_loads(
        self, to_come: Sequence[Move], announced: Sequence[Move], now: Fraction
    ) -> list[Move] | None:
        """The hoists may have set off for the moves that were `announced`."""
        floor = self._floor
        planned = {move.load: rank for rank, move in reversed(list(enumerate([*to_come, *announced])))}
        next_up = self._next_up(now, first={move.load for move in to_come})
        # The planner tries the loads as listed, so they are listed as they were planned.
        waiting = sorted(next_up, key=lambda load: planned.get(load.load, inf))
        made = self._floor.recent_moves()
        just_now = now + self._tick if made and made[-1].start == now else now
        brief = self._with_hoists_sent(self._brief(made, to_come, just_now, waiting, {}), announced, set())
        think = float(self._think)
        finishing = max(_FOR_FINISHING * think, _ROOM_TO_FINISH * self._finishing)
        deadline = self._began + think - finishing
        is_idle = not to_come and not floor.whereabouts()
        not_before = just_now if is_idle else now + self._think
        moves = with_waiting_loads(brief, Control(deadline), not_before, self._pattern)
        self._pattern = moves or self._pattern
        self._searched_until = min(deadline, monotonic())
        return moves

    def _next_up(self, now: Fraction, first: set[str | None]) -> list[Order]:
        """Those that are planned stay so. No other load is passed over for one that it must start before."""
        loads = list(self._floor.waiting.values())
        by_turn = sorted(
            loads,
            key=lambda load: (
                max(load.release, now),
                load.priority or inf,
                inf if load.due is None else load.due,
            ),
        )
        chosen = first | {load.load for load in by_turn[:LOADS_AHEAD]}
        return [load for load in loads if load.load in chosen]

    def _brief(
        self,
        kept: Sequence[Move],
        later: Sequence[Move],
        now: Fraction,
        waiting: Sequence[Order],
        hopes: dict[str | int, Fraction],
    ) -> Brief:
        floor = self._floor
        stops = {what: stop._replace(until=hopes.get(what, stop.until)) for what, stop in floor.stops.items()}
        shift = Shift(
            loads=[*floor.begun_orders(), *waiting],
            outages=[
                Outage(what, stop.begin, stop.until) for what, stop in stops.items() if isinstance(what, str)
            ],
            hoist_outages=[
                outage
                for what, stop in stops.items()
                if isinstance(what, int)
                for outage in self._parked(what, stop)
            ],
        )
        return Brief(
            floor.line,
            shift,
            earlier=[*kept, *later],
            kept_count=len(kept),
            now=now,
            margin=self._margin,
            stamps=Stamps(Fraction(0)),
            tick=self._tick,
            in_turn=True,
        )

    def _parked(self, hoist: int, stop: Stop) -> list[HoistOutage]:
        stations: list[int | None] = [self._floor.line.station_index[name] for name in stop.places]
        return [HoistOutage(hoist - 1, stop.begin, stop.until, station) for station in stations or [None]]

    def _with_hoists_sent(self, brief: Brief, announced: Sequence[Move], busy: set[int]) -> Brief:
        """An idle hoist heads for its next pick-up, and sets out from there for any other."""
        floor, sent = self._floor, []
        for hoist, move in {move.hoist: move for move in reversed(announced)}.items():
            last = floor.last_moves.get(hoist)
            if last is not None and last.end is not None and hoist not in busy and hoist not in floor.stops:
                left, bound_for = (floor.line.station_index[name] for name in (last.target, move.source))
                trip = floor.travel.seconds(floor.travel.rail_of[hoist - 1].empty[left][bound_for])
                there_from = min(move.start, max(last.end + trip, brief.now))
                sent.append(HoistOutage(hoist - 1, Fraction(0), there_from, bound_for, blocks=False))
        return replace(brief, sent=sent)
