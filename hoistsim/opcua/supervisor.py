"""One round of `control`: read the line, follow it, take new orders, plan, and give tasks."""

from fractions import Fraction
from typing import NamedTuple

from hoistsim.files.text import Note
from hoistsim.live.controller import Controller
from hoistsim.model.line import Line
from hoistsim.model.schedule import Move
from hoistsim.opcua.dispatch import dispatch
from hoistsim.opcua.follower import Disagreement, Follower
from hoistsim.opcua.journal import Journal
from hoistsim.opcua.link import Link, LinkDown
from hoistsim.opcua.order_file import OrderFile
from hoistsim.opcua.sight import Sight
from hoistsim.opcua.snapshot import Snapshot


class Settings(NamedTuple):
    drive: bool
    margin: Fraction
    # In seconds of the line's clock.
    think: Fraction


class Supervisor:
    def __init__(
        self, line: Line, link: Link, journal: Journal, orders: OrderFile, settings: Settings, note: Note
    ) -> None:
        self._line, self._link, self._journal, self._orders = line, link, journal, orders
        self._settings, self._note = settings, note
        self._boot: int | None = None
        self._snapshot: Snapshot | None = None
        self.follower: Follower | None = None
        # Replaced as a whole, as the page reads it from another thread.
        self.sight = Sight(alarms=["not yet connected"])

    @property
    def is_done(self) -> bool:
        """Whether every load that was ordered has left the line."""
        if self.follower is None or self.sight.line is None or not self.sight.is_sound:
            return False
        return not (self.follower.controller.loads or self.follower.controller.waiting)

    def round(self) -> None:
        try:
            if (snapshot := self._link.read()) is None:
                return
            self._snapshot = snapshot
            sight = self._follow(snapshot)
        except LinkDown as error:
            sight = Sight(alarms=[str(error)])
        except Disagreement as error:
            sight = Sight(self._snapshot, alarms=[f"no tasks are given: {error}"])
        for alarm in sight.alarms:
            if alarm not in self.sight.alarms:
                self._note(f"alarm: {alarm}")
        if sight.is_sound and not self.sight.is_sound:
            self._note("the line agrees with the journal")
        self.sight = sight

    def _follow(self, snapshot: Snapshot) -> Sight:
        self._check_identity(snapshot)
        if self.follower is None:
            think = self._settings.think / Fraction(str(snapshot.speed))
            controller = Controller(self._line, self._settings.margin, think)
            self.follower = Follower(controller, self._journal, snapshot)
            return self.sight  # That took a while, so the snapshot is old.
        follower = self.follower
        follower.follow(snapshot)
        self._orders.pass_on(follower, snapshot)
        follower.check_places(snapshot)
        moves = follower.controller.moves(follower.now)
        if self._settings.drive:
            dispatch(follower, snapshot, moves, self._link.write)
        return self._sight_of(follower, snapshot, moves)

    def _check_identity(self, snapshot: Snapshot) -> None:
        if snapshot.station_names != list(self._line.station_index):
            raise Disagreement(f"the server is another line, with {', '.join(snapshot.station_names)}")
        if not snapshot.speed > 0:
            raise Disagreement(f"Line.Speed is {snapshot.speed}; a plant sets it to 1")
        if self._boot not in (None, snapshot.boot):
            self._note("the PLC has restarted")
        self._boot = snapshot.boot

    def _sight_of(self, follower: Follower, snapshot: Snapshot, moves: list[Move]) -> Sight:
        loads = follower.controller.loads
        return Sight(
            line=snapshot,
            is_sound=True,
            now=follower.now,
            loads=[(own, follower.orders[own.load]) for own in loads],
            moves=moves,
            alarms=[*_alarms_of(follower), *self._orders.alarms],
        )


def _alarms_of(follower: Follower) -> list[str]:
    controller = follower.controller
    stops = [
        f"hoist {own} is stopped" if isinstance(own, int) else f"{own} is closed" for own in follower.stopped
    ]
    return [
        *sorted(stops),
        *(
            f"hoist {own.hoist} refused to move {own.load}: {own.reason}"
            for own in follower.refusals.values()
        ),
        *(f"{load} has had a soak outside its window" for load in controller.lost),
        *(f"{risk.load} is set to stay too long in {risk.station}" for risk in controller.at_risk),
    ]
