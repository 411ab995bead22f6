"""`Spacing` facts: the visits to a station keep their order, and each its time from those just before."""

from collections import defaultdict
from typing import NamedTuple

from hoistsim.planning.encode.fixed_order.order import FixedOrder, Reason
from hoistsim.planning.rules.book import Visit

# With a gap of 0, the visit before the last may be the one that ends later.
_VISITS_LOOKED_BACK = 2


class _OldVisit(NamedTuple):
    """A visit in the old timetable. At one instant, a set-down comes first."""

    phase: int
    is_pick_up: bool
    lap: int
    move: int
    visit: Visit


def add_spacings(order: FixedOrder) -> None:
    if not order.rules.spacings:
        return
    calls: dict[int, list[_OldVisit]] = defaultdict(list)
    for index, (move, run) in enumerate(zip(order.moves, order.runs, strict=True)):
        for visit in order.rules.visits(move.product, move.step, move.hoist, run):
            lap, phase = divmod(
                order.old_time(index, 0 if visit.is_pick_up else move.run.duration), order.period
            )
            calls[visit.station].append(_OldVisit(phase, visit.is_pick_up, lap, index, visit))
    for own in map(sorted, calls.values()):
        for rank, later in enumerate(own):
            for back in range(1, _VISITS_LOOKED_BACK + 1):
                laps_back, earlier = divmod(rank - back, len(own))
                _keep_spacing(order, own[earlier], later, laps=own[earlier].lap - later.lap - laps_back)


def _keep_spacing(order: FixedOrder, earlier: _OldVisit, later: _OldVisit, laps: int) -> None:
    spacing = order.rules.spacing(earlier.visit, later.visit)
    if spacing is None:
        order.arc(earlier.move, later.move, earlier.visit.offset - later.visit.offset, Reason.TANK_FREE, laps)
    else:
        order.arc(earlier.move, later.move, spacing, Reason.SPACING, laps)
