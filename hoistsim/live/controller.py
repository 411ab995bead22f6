"""`Controller`: re-times the running order at every call, and searches only when that is not enough."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import takewhile
from typing import TYPE_CHECKING

from hoistsim.live.floor import Floor, Stop, Whereabouts
from hoistsim.model.errors import InputError, shown
from hoistsim.model.line import Line
from hoistsim.model.names import Names, spelt
from hoistsim.model.orders import Order
from hoistsim.model.quantities import Number, plain, to_seconds
from hoistsim.model.schedule import Move, Plan
from hoistsim.planning.solve import check_line, require_solver

if TYPE_CHECKING:
    from hoistsim.planning.plans.course import MoveKey, Risk

# A stop without an end is expected to last as long again as it has so far, and at least so many seconds.
_LEAST_PATIENCE = Fraction(60)
# Each time that moves go behind a stop, others may be pushed into another.
_MOST_RETIMINGS = 10
# While a load that is at risk could still be saved, so many more searches follow, each after a move has
# ended.
_FURTHER_TRIES = 2


class Controller:
    """Keeps a line going while orders arrive, moves run late, a tank closes or a hoist stops.

    It keeps no clock: every method takes `now`, in seconds, which never runs backwards. Only `moves`
    searches. This is no safety function; the line must keep its own interlocks.

    Args:
        line: The line.
        margin: Seconds by which any move may start late, with no load lost and nothing re-timed.
        think: The most seconds that one call may search. Moves that start within so long are not changed.

    Raises:
        InputError: Here and in any method, if what it is told cannot be so. It then knows what it knew
        before.
    """

    def __init__(self, line: Line, margin: Number = 3, think: Number = 1) -> None:
        check_line(line)
        require_solver()
        from hoistsim.live.replanning import Replanner
        from hoistsim.planning.plans.warming import compile_the_searches

        self.line, self.margin = line, to_seconds(margin, "margin")
        self._floor = Floor(line, self.margin)
        self.think = self._floor.on_the_clock(to_seconds(think, "think"))
        self._replanner = Replanner(self._floor, self.margin, self.think)
        self._now = Fraction(0)
        self._course = self._replanner.course([], self._now, {})
        # The ends that are expected of the stops without one, while the running order waits for them.
        self._hopes: dict[str | int, Fraction] = {}
        # The starts of the moves to come before the stops put them off, until a search changes the order.
        self._before_stops: dict[MoveKey, Fraction] = {}
        self._patience = max(_LEAST_PATIENCE, 2 * (self._floor.longest_move + self.margin))
        # At the last search: the loads at risk, those of them that start no other, and how many waiting loads
        # it planned.
        self._seen_at_risk: set[str] = set()
        self._despaired_of: set[str] = set()
        self._planned_waiting = 0
        self._tries_left = 0
        self._has_news = self._has_new_stops = False
        compile_the_searches()

    def add(self, order: Order, now: Number) -> list[str]:
        """Takes an order, and returns the names of its loads.

        One that is `at` a tank has `soaked` until `now`.
        """
        names = self._floor.add(order, self._advance(now))
        self._has_news = True
        return names

    def moves(self, now: Number) -> list[Move]:
        """The moves to come, in the order in which they must start. None may start before its `start`.

        Ask again after any other call. While a stop has no end, the moves that wait for it are left out.
        """
        time = self._advance(now)
        self._replanner.begin()
        self._bring_up_to_date(time)
        if self._needs_a_search(time):
            self._search(time)
        moves = self._course.moves()
        return list(takewhile(self._is_free_of_hopes, moves)) if self._hopes else moves

    def started(self, move: Move, now: Number) -> None:
        """The hoist has begun to lift. The move may be late, or not be one of those to come."""
        made = self._floor.start(move, self._advance(now))
        if not self._course.start(made):
            self._course = self._replanner.course([], self._now, self._hopes)
            self._has_news = True

    def ended(self, move: Move, now: Number) -> None:
        """The load has been set down."""
        self._floor.end(move, self._advance(now))
        self._course.end(move.load, self._now)
        if self._tries_left:
            self._despaired_of &= self._course.lost_before(self._now + self.think)

    def stop(
        self, what: str | int, now: Number, until: Number | None = None, *, at: str | None = None
    ) -> None:
        """Closes a station, by name, or stops a hoist, by number. A move under way is finished first.

        A stopped hoist blocks the rail over the station `at`. By default that is wherever it may be, from its
        last set-down to its next pick-up.
        """
        time, name = self._advance(now), self._known(what)
        end = None if until is None else self._floor.on_the_clock(to_seconds(until, "until"))
        if end is not None and end < time:
            raise InputError(f"until is {plain(end)} s, before now at {plain(time)} s; correct one")
        places = self._places_of(name, at) if isinstance(name, int) else ()
        before = self._floor.stops.get(name)
        if before is not None and at is None:
            places = before.places
        self._floor.stops[name] = Stop(before.begin if before else time, end, places)
        self._take_up_stops(has_ended_early=before is not None)

    def resume(self, what: str | int, now: Number) -> None:
        """Ends a stop, whether or not its time is up. Nothing happens if there is none."""
        time, name = self._advance(now), self._known(what)
        stop = self._floor.stops.get(name)
        if stop is not None and (stop.until is None or stop.until > time):
            self._floor.stops[name] = stop._replace(until=time)
            self._take_up_stops(has_ended_early=True)

    def carry_on(self, moves: Iterable[Move], now: Number) -> None:
        """Takes up the moves to come that an earlier controller gave, once it has been told all since."""
        self._course = self._replanner.course(list(moves), self._advance(now), self._hopes)
        self._has_news = True

    @property
    def log(self) -> Plan:
        """What has happened, with measured ends: the last 50,000 moves."""
        return self._floor.log()

    @property
    def loads(self) -> list[Whereabouts]:
        """Where each load in the line is."""
        return self._floor.whereabouts()

    @property
    def waiting(self) -> list[Order]:
        """The loads that have not begun."""
        return list(self._floor.waiting.values())

    @property
    def lost(self) -> list[str]:
        """The loads in the line, or just out of it, that have had a soak outside its window."""
        return sorted(self._floor.lost)

    @property
    def at_risk(self) -> list[Risk]:
        """The soaks that will run over unless things go better than planned, as of the last `moves`."""
        from hoistsim.planning.plans.course import Risk

        return [*self._course.risks(self._now), *(Risk(own.load, own.station, None) for own in self._stuck())]

    def _is_free_of_hopes(self, move: Move) -> bool:
        """A move that is put off until near the expected end of a stop would only be put off again."""
        is_put_off = move.start > self._before_stops.get((move.load, move.step), move.start)
        return not is_put_off or move.start < min(self._hopes.values()) - self._patience / 2

    def _advance(self, now: Number) -> Fraction:
        time = self._floor.on_the_clock(to_seconds(now, "now"))
        if time < self._now:
            raise InputError(
                f"now is {plain(time)} s, but it was {plain(self._now)} s before; time runs forwards"
            )
        self._now = time
        return time

    def _known(self, what: str | int) -> str | int:
        if isinstance(what, str):
            return spelt("station", what, Names(self.line.station_index), self.line.station_index)
        if isinstance(what, bool) or not isinstance(what, int) or not 1 <= what <= self.line.hoist_count:
            raise InputError(
                f"{shown(what)} is no station's name, nor a hoist from 1 to {self.line.hoist_count}"
            )
        return what

    def _places_of(self, hoist: int, at: str | None) -> tuple[str, ...]:
        if at is not None:
            return (str(self._known(at)),)
        last = self._floor.last_moves.get(hoist)
        if last is None or last.end is None:
            return () if last is None else (last.target,)
        following = [move.source for move in self._course.moves() if move.hoist == hoist]
        return tuple(dict.fromkeys([last.target, *following[:1]]))

    def _take_up_stops(self, has_ended_early: bool = False) -> None:
        """The running order stays, and waits for the stops."""
        now, stops = self._now, self._floor.stops
        self._course.retime(now, self._floor.lost)
        if not self._before_stops:
            self._before_stops = {(move.load, move.step): move.start for move in self._course.moves()}
        self._hopes = {
            what: now + max(self._patience, now - stop.begin)
            for what, stop in stops.items()
            if stop.until is None
        }
        self._rebuild(self._course.moves())
        if has_ended_early:
            self._course.take_back(self._before_stops, now)
        self._has_news = self._has_new_stops = True

    def _rebuild(self, moves: list[Move]) -> None:
        self._course = self._replanner.course(moves, self._now, self._hopes)

    def _bring_up_to_date(self, now: Fraction) -> None:
        floor = self._floor
        for what, stop in list(floor.stops.items()):
            if stop.until is not None and stop.until + self._patience < now:
                del floor.stops[what]
        if any(end - now < self._patience / 2 for end in self._hopes.values()):
            self._take_up_stops()
        for _ in range(_MOST_RETIMINGS):
            if not (self._course.retime(now, floor.lost) and self._course.runs_into_a_stop):
                break
            self._rebuild(self._course.moves())

    def _stuck(self) -> list[Whereabouts]:
        """Loads in the line that have moves to make, and none to come."""
        planned, begun = {move.load for move in self._course.moves()}, self._floor.begun
        unplanned = (own for own in self._floor.whereabouts() if own.load not in planned)
        return [own for own in unplanned if own.step < len(begun[own.load].route) - 1]

    def _newly_at_risk(self, now: Fraction) -> set[str]:
        return {risk.load for risk in self._course.risks(now)} - self._floor.lost - self._despaired_of

    def _needs_a_search(self, now: Fraction) -> bool:
        if self._has_news or self._newly_at_risk(now):
            return True
        waiting = self._floor.waiting
        planned = len({move.load for move in self._course.moves()} & waiting.keys())
        return planned < len(waiting) and planned < self._planned_waiting / 2

    def _search(self, now: Fraction) -> None:
        announced = self._course.moves()
        to_come = self._with_best_way_out(announced, now)
        if not self._hopes:
            moves = self._replanner.with_waiting_loads(to_come, announced, now)
            self._rebuild(announced if moves is None else moves)
            self._before_stops = {}
        elif any(move.load in self._floor.waiting for move in takewhile(self._is_free_of_hopes, announced)):
            # The line waits for a stop without an end, so no load is added to it.
            self._rebuild(self._without_waiting_loads(announced, now))
        self._bring_up_to_date(now)
        at_risk = {risk.load for risk in self._course.risks(now)}
        is_news = self._has_new_stops or not at_risk <= self._seen_at_risk
        self._tries_left = _FURTHER_TRIES if is_news else max(0, self._tries_left - 1)
        self._despaired_of, self._seen_at_risk = set(at_risk), at_risk
        self._planned_waiting = len({move.load for move in self._course.moves()} & self._floor.waiting.keys())
        self._has_news = self._has_new_stops = False
        self._replanner.end()

    def _with_best_way_out(self, announced: list[Move], now: Fraction) -> list[Move]:
        """The running order, unless a search loses no more loads."""
        at_risk = {risk.load for risk in self._course.risks(now)} - self._floor.lost
        if self._hopes.keys() >= set(range(1, self.line.hoist_count + 1)):
            return announced  # No hoist can do anything about it.
        is_in_doubt = self._newly_at_risk(now) or (at_risk and self._has_new_stops)
        if is_in_doubt or self._hopes or self._stuck():
            lost = self._floor.lost | self._course.lost_before(now + self.think)
            to_beat = len(self._stuck()), len(at_risk - lost)
            rivals = self._replanner.ways_out(self._course.moves_with_care(), now, lost)
            # A rival wins a tie, as it has its margins and waits for no stop.
            better = [own for own in rivals if (own.stuck, own.lost) <= to_beat]
            if better:
                self._hopes = {}
                return min(better, key=lambda own: (own.stuck, own.lost, own.end)).moves
        if at_risk.isdisjoint(self._floor.waiting):
            return announced
        return self._without_waiting_loads(announced, now)

    def _without_waiting_loads(self, moves: list[Move], now: Fraction) -> list[Move]:
        """But for those that are about to start."""
        near = {move.load for move in moves if move.start < now + self.think}
        return [move for move in moves if move.load in near or move.load not in self._floor.waiting]
