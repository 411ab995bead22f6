"""Every fact, for one order of moves."""

from hoistsim.planning.encode.fixed_order.handovers import add_handovers
from hoistsim.planning.encode.fixed_order.hoists import add_clearances, add_trips
from hoistsim.planning.encode.fixed_order.order import FixedOrder, Reason
from hoistsim.planning.encode.fixed_order.rooms import add_pool, add_rooms
from hoistsim.planning.encode.fixed_order.spacings import add_spacings
from hoistsim.planning.rules.book import Rules
from hoistsim.planning.rules.facts import (
    Attended,
    Changeover,
    Clearance,
    Closed,
    Handover,
    Parked,
    Pool,
    Room,
    Spacing,
    Trips,
    Unstaffed,
    Window,
)
from hoistsim.planning.work.timetable import Timetable

# A `PlanOrder` sees to what is closed.
_KNOWN = (
    Window,
    Room,
    Changeover,
    Pool,
    Handover,
    Spacing,
    Trips,
    Clearance,
    Attended,
    Closed,
    Unstaffed,
    Parked,
)


def order_of(rules: Rules, old: Timetable, old_rules: Rules | None = None) -> FixedOrder:
    """A cycle's `FixedOrder`, with its arcs written."""
    order = FixedOrder(rules, old, old_rules)
    add_facts(order)
    return order


def add_facts(order: FixedOrder) -> None:
    order.rules.require("re-timing", _KNOWN)
    for add in (add_trips, add_clearances, _add_windows, add_rooms, add_handovers, add_spacings, add_pool):
        add(order)


def _add_windows(order: FixedOrder) -> None:
    rules = order.rules
    for taking, move in enumerate(order.moves):
        if not order.is_first(taking):
            bringing, station = taking - 1, move.run.source
            stay = rules.stay(move.product, move.step, station)
            least, reason = stay.least, Reason.MIN_SOAK
            if order.across_rails(bringing, taking):
                least = rules.stay(move.product, move.step, station, across_rails=True).least
                reason = Reason.CROSSING if least > stay.least else reason
            lands = order.runs[bringing].duration
            order.arc(bringing, taking, lands + least, reason)
            if stay.most is not None:
                order.arc(taking, bringing, -lands - stay.most, Reason.MAX_SOAK)
