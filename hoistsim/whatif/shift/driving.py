"""One shift: the controller hears of orders, moves and stops as they happen, and the line does as it says."""

from collections import deque
from collections.abc import Iterable, Sequence
from fractions import Fraction
from inspect import signature
from traceback import extract_tb
from typing import Any, Literal, NamedTuple

from hoistsim.model.errors import shown
from hoistsim.model.orders import Order
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Move
from hoistsim.simulation.floor.line import SimulatedLine
from hoistsim.simulation.floor.records import Event, Refused
from hoistsim.whatif.shift.breakdowns import Breakdown
from hoistsim.whatif.shift.tasking import Tasking

Status = Literal["finished", "stuck", "refused", "failed"]
# With nothing due, the controller is asked again after so many seconds.
_ASKING_EVERY = 5
# And at least so often while its next move is far off.
_LONGEST_SILENCE = 600
# The line is stuck after so many askings in a row, with nothing else left to wait for.
_MOST_ASKINGS = 200


class Ending(NamedTuple):
    status: Status
    reason: str | None = None


class _ControllerFailed(Exception):
    pass


class Driver:
    def __init__(
        self, floor: SimulatedLine, control: Any, loads: Sequence[Order], breakdowns: Sequence[Breakdown]
    ) -> None:
        self._floor, self._control, self._breakdowns = floor, control, breakdowns
        self._tasking = Tasking(floor)
        self._unreleased = deque(sorted(loads, key=_known_from))
        self._changes = deque(
            sorted({time for own in breakdowns for time in (own.begin, own.end or own.begin)})
        )
        self._stopped: dict[str | int, Breakdown] = {}
        # The loads that the controller knows of, and how many moves each has still to end.
        self._moves_left: dict[str, int] = {}
        self._routes = {part.name: part.route for part in floor.line.parts}
        self._products = {load.load: load.part for load in loads}
        steps = (step for route in self._routes.values() for step in route)
        own_soaks = (soak.min or 0 for load in loads for soak in load.soaks)
        self._longest_soak = max([*(step.nominal or step.min for step in steps), *own_soaks])
        self._heard, self._last_news, self._askings = 0, Fraction(0), 0

    def run(self) -> Ending:
        try:
            return self._run()
        except Refused as refusal:
            return Ending("refused", f"at {plain(self._floor.now)} s the line refused a move: {refusal}")
        except _ControllerFailed as failure:
            return Ending("failed", f"at {plain(self._floor.now)} s {failure}")

    def _run(self) -> Ending:
        while True:
            self._release_orders()
            self._break_down()
            for event in self._floor.events_after(self._heard):
                self._report(event)
            if not (self._moves_left or self._unreleased):
                return Ending("finished")
            moves = self._moves()
            self._hand_over(moves)
            if self._is_stuck():
                return Ending("stuck", self._why_stuck(moves))
            if self._floor.last_event == self._heard:
                self._floor.advance(self._next_asking(moves), to_next_event=True)

    def _hand_over(self, moves: Sequence[Move]) -> None:
        """Only by trying the first move does the line find out whether another must make way for it."""
        self._tasking.follow(moves)
        self._floor.advance(self._floor.now)
        if self._floor.last_event == self._heard and any(hoist.is_blocked for hoist in self._floor.hoists):
            self._tasking.follow(moves)

    def _call(self, method: str, *arguments: object, **keywords: object) -> Any:
        try:
            return getattr(self._control, method)(*arguments, self._floor.now, **keywords)
        except Exception as error:
            place = extract_tb(error.__traceback__)[-1]
            raise _ControllerFailed(
                f"the controller's {method}() raised {type(error).__name__}: {error} "
                f"({place.filename}, line {place.lineno})"
            ) from error

    def _release_orders(self) -> None:
        while self._unreleased and _known_from(self._unreleased[0]) <= self._floor.now:
            load = self._unreleased.popleft()
            self._floor.put(load)
            self._moves_left[load.load or ""] = len(self._routes[load.part]) - 1 - (load.step or 0)
            self._call("add", load)
            self._note_news()

    def _break_down(self) -> None:
        """Breakdowns of one thing that overlap make one stop."""
        now = self._floor.now
        if not self._changes or self._changes[0] > now:
            return
        while self._changes and self._changes[0] <= now:
            self._changes.popleft()
        down = {
            own.what: own
            for own in self._breakdowns
            if own.begin <= now and (own.end is None or now < own.end)
        }
        for what in self._stopped:
            if what not in down:
                self._floor.resume(what)
        for what, breakdown in down.items():
            self._floor.stop(what, breakdown.over)
        self._stopped = down

    def _report(self, event: Event) -> None:
        self._heard = event.number
        self._note_news()
        if event.kind == "stopped":
            self._call("stop", event.what, **self._place_of(event.what))
        elif event.kind == "resumed":
            self._call("resume", event.what)
        else:
            move = self._tasking.given[int(event.what)]
            self._call(event.kind, move)
            if event.kind == "ended":
                self._count_off(move.load or "")

    def _place_of(self, what: str | int) -> dict[str, str]:
        """Where a stopped hoist stands, for a controller whose `stop` takes that."""
        stop = getattr(self._control, "stop", None)
        if isinstance(what, str) or stop is None or "at" not in signature(stop).parameters:
            return {}
        hoist = self._floor.hoists[what - 1]
        return {"at": hoist.task.target if hoist.task and hoist.is_committed else hoist.station}

    def _count_off(self, load: str) -> None:
        self._moves_left[load] -= 1
        if not self._moves_left[load]:
            del self._moves_left[load]

    def _note_news(self) -> None:
        self._last_news, self._askings = self._floor.now, 0

    def _moves(self) -> list[Move]:
        answer = self._call("moves")
        moves = list(answer) if isinstance(answer, Iterable) else [answer]
        for move in moves:
            if not isinstance(move, Move):
                raise _ControllerFailed(
                    f"the controller's moves() gave {shown(move)}; return a list of Moves"
                )
            if move.load not in self._moves_left:
                raise Refused(f"the load {shown(move.load)} has not been ordered yet, or has left the line")
            if move.part != self._products[move.load]:
                raise Refused(f"{move.load} is {self._products[move.load]}, not {move.part}")
            if move.hoist > self._floor.line.hoist_count:
                raise Refused(f"the line has no hoist {move.hoist}")
        return moves

    def _next_asking(self, moves: Sequence[Move]) -> Fraction:
        now = self._floor.now
        times = [self._changes[0]] if self._changes else []
        if self._unreleased:
            times.append(_known_from(self._unreleased[0]))
        if moves and moves[0].start > now:
            times.append(min(moves[0].start, now + _LONGEST_SILENCE))
        elif self._moves_left:
            times.append(now + _ASKING_EVERY)
        return min(times)

    def _is_stuck(self) -> bool:
        is_soaking = self._floor.now <= self._last_news + self._longest_soak
        if not (self._unreleased or self._changes or self._floor.is_busy or is_soaking):
            self._askings += 1
        return self._askings > _MOST_ASKINGS

    def _why_stuck(self, moves: Sequence[Move]) -> str:
        causes = [
            f"hoist {hoist.number} cannot take {hoist.task.load} to {hoist.task.target}, as {hoist.waits_for}"
            for hoist in self._floor.hoists
            if hoist.task and hoist.waits_for
        ]
        own = "the controller keeps putting off its next move" if moves else "the controller gives no move"
        down = [what if isinstance(what, str) else f"hoist {what}" for what in self._stopped]
        ending = f"; down for good: {', '.join(down)}" if down else ""
        return f"nothing moves after {plain(self._last_news)} s: {'; '.join(causes) or own}{ending}"


def _known_from(load: Order) -> Fraction:
    return Fraction(0) if load.step else load.release
