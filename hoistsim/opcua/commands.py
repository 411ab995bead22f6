"""`emulate` and `control`."""

import asyncio
import logging
from collections.abc import Callable, Iterable
from contextlib import closing
from functools import partial
from importlib.util import find_spec
from threading import Event

from hoistsim.files.disk import PathLike
from hoistsim.files.load import load_orders
from hoistsim.files.text import Note
from hoistsim.model.clock import Start, clock_from
from hoistsim.model.errors import HoistsimError
from hoistsim.model.line import Line
from hoistsim.model.loads import loads_of
from hoistsim.model.orders import Order
from hoistsim.model.quantities import Number, to_positive, to_seconds
from hoistsim.model.schedule import Plan
from hoistsim.opcua.tags import CAUTION, node_ids
from hoistsim.planning.solve import check_line

PORT, JOURNAL = 4840, "hoistsim-journal.sqlite"
# Real seconds between two readings of the line.
_PAUSE, _PAUSE_WHILE_UNSOUND = 0.05, 0.25


def emulate(
    line: Line,
    port: int = PORT,
    speed: Number = 1,
    *,
    orders: Iterable[Order] = (),
    state: PathLike | None = None,
    certificate: PathLike | None = None,
    key: PathLike | None = None,
    trust: PathLike | None = None,
    on_note: Note = print,
    cancel: Event | None = None,
) -> None:
    """Serve the simulated line over OPC UA on 127.0.0.1, as its PLC would, until `cancel` is set.

    Its clock runs `speed` times as fast as a real one. With a `state` file, it carries on after a restart.
    Of the `orders`, those that are `at` a tank are there when it begins.
    """
    _require_asyncua()
    from hoistsim.opcua.plc import Plc
    from hoistsim.opcua.security import security_from
    from hoistsim.opcua.server import serve

    check_line(line)
    security = security_from(certificate, key, trust)
    plc = Plc(
        line,
        float(to_positive(speed, "speed")),
        state,
        [load for load in loads_of(line, orders) if load.step],
    )
    on_note(CAUTION)
    asyncio.run(serve(plc, port, security, on_note, cancel or Event()))


def control(
    line: Line,
    orders: PathLike,
    opcua: str,
    *,
    drive: bool = False,
    journal: PathLike = JOURNAL,
    tags: PathLike | None = None,
    port: int = 0,
    margin: Number = 3,
    think: Number = 1,
    start: Start | None = None,
    until_done: bool = False,
    certificate: PathLike | None = None,
    key: PathLike | None = None,
    trust: PathLike | None = None,
    read_orders: Callable[[], list[Order]] | None = None,
    on_note: Note = print,
    cancel: Event | None = None,
) -> Plan | None:
    """Follow the line at the URL `opcua`, and advise on a page at `port`. Only with `drive` does it write.

    It runs until `cancel` is set or, with `until_done`, no load is left. `read_orders` stands in for
    `load_orders` whenever the file `orders` has changed. Their times count from `start`, or else from when
    the journal began. This is no safety function.

    Returns:
        What has happened since the journal began, or None if the line was never reached.
    """
    _require_asyncua()
    from hoistsim.opcua.journal import Journal
    from hoistsim.opcua.link import Link, check_url
    from hoistsim.opcua.order_file import OrderFile
    from hoistsim.opcua.page import page_served
    from hoistsim.opcua.security import security_from
    from hoistsim.opcua.supervisor import Settings, Supervisor

    check_line(line)
    check_url(opcua)
    settings = Settings(drive, to_seconds(margin, "margin"), to_seconds(think, "think"))
    ids, security = node_ids(line, tags), security_from(certificate, key, trust)
    clock = clock_from(start, None)
    read = read_orders or partial(load_orders, orders, line=line, start=clock)
    order_file = OrderFile(line, orders, read, clock)
    cancel = cancel or Event()
    with closing(Journal(journal, line)) as book, closing(Link(line, opcua, ids, security)) as link:
        if book.fact("began") is None:
            order_file.check()  # Later on, loads in the line must not wait for the list to be corrected.
        supervisor = Supervisor(line, link, book, order_file, settings, on_note)
        with page_served(line, port, drive, lambda: supervisor.sight) as address:
            on_note(CAUTION)
            on_note(f"{'Driving' if drive else 'Only following'} {opcua}. The page is at {address}")
            while not ((until_done and supervisor.is_done) or cancel.is_set()):
                supervisor.round()
                cancel.wait(_PAUSE if supervisor.sight.is_sound else _PAUSE_WHILE_UNSOUND)
    return None if supervisor.follower is None else supervisor.follower.controller.log


def _require_asyncua() -> None:
    if find_spec("asyncua") is None:
        raise HoistsimError("OPC UA needs asyncua; install it with: pip install 'hoistsim[opcua]'")
    # Its failures come back as alarms, and at its lower levels it logs whole requests.
    logging.getLogger("asyncua").setLevel(logging.CRITICAL)
