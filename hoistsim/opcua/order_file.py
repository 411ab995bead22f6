"""Watches the order list, and hands each new load over once."""

import os
import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from hoistsim.files.disk import PathLike
from hoistsim.model.clock import Clock
from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.loads import loads_of
from hoistsim.model.options import option
from hoistsim.model.orders import Order
from hoistsim.opcua.follower import Follower
from hoistsim.opcua.snapshot import Snapshot

# Half a file can be a valid list, so it is read only once it has been left alone for so many seconds.
_SETTLING = 1.0


class OrderFile:
    """A load is known by its name. A bad file is one of the `alarms`."""

    def __init__(
        self, line: Line, path: PathLike, read: Callable[[], list[Order]], clock: Clock | None
    ) -> None:
        if clock is not None and not clock.has_date:
            raise InputError(f"{option('start')} has no date; write it as '2026-03-02 06:00' or now")
        self._clock = clock
        self._line, self._path, self._read = line, path, read
        self._stamp = self._read_stamp = self._stamp_now()
        self._changed = time.monotonic()
        self._unseen: list[Order] | None = None
        self.alarms: list[str] = []
        self._read_anew()

    def check(self) -> None:
        """Raises what is wrong with the file."""
        loads_of(self._line, self._read())

    def pass_on(self, follower: Follower, snapshot: Snapshot) -> None:
        self._look()
        if self._unseen is None:
            return
        loads, self._unseen = self._unseen, None
        listed = {load.load for load in loads}
        self.alarms = [
            f"{order.load} is gone from {self._path}, but was taken and will still be made"
            for order in follower.controller.waiting
            if order.load not in listed
        ]
        for load in loads:
            self._offer(self._on_the_journals_clock(load, follower), follower, snapshot)

    def _on_the_journals_clock(self, load: Order, follower: Follower) -> Order:
        if self._clock is None:
            return load
        shift = int(self._clock.zero.timestamp()) - follower.began_at
        due = None if load.due is None else max(Fraction(0), load.due + shift)
        return replace(load, release=load.release and max(Fraction(0), load.release + shift), due=due)

    def _offer(self, load: Order, follower: Follower, snapshot: Snapshot) -> None:
        taken = follower.orders.get(load.load or "")
        if taken is None:
            try:
                follower.add(load, snapshot)
            except InputError as error:
                self.alarms.append(f"{load.place}: {load.load} was not taken: {error}")
        elif replace(taken, soaked=load.soaked) != load:
            self.alarms.append(
                f"{load.place}: {load.load} was taken as it first stood, and the change is ignored; "
                "give a new load a new name"
            )

    def _look(self) -> None:
        stamp = self._stamp_now()
        if stamp != self._stamp:
            self._stamp, self._changed = stamp, time.monotonic()
        if stamp != self._read_stamp and time.monotonic() - self._changed >= _SETTLING:
            self._read_anew()

    def _read_anew(self) -> None:
        stamp = self._stamp
        try:
            loads = loads_of(self._line, self._read())
        except InputError as error:
            self.alarms = [f"no new orders are taken: {problem}" for problem in error.problems]
        else:
            self._unseen = loads if self._stamp_now() == stamp else self._unseen
        self._read_stamp = stamp

    def _stamp_now(self) -> tuple[int, int] | None:
        try:
            status = os.stat(self._path)
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size
