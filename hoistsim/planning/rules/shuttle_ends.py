"""A shuttle on which routes start or end crosses between the hoists' visits."""

from collections.abc import Iterator
from itertools import product

from hoistsim.planning.rules.facts import Fact, Moment, Spacing
from hoistsim.planning.workshop import Workshop

# When it is free to cross after a visit, and when it must be there for one.
_FREE = Moment(is_pick_up=True, event="leaves"), Moment(is_pick_up=False, event="duration")
_WANTED = Moment(is_pick_up=True, event="start"), Moment(is_pick_up=False, event="arrives")


def facts(shop: Workshop) -> Iterator[Fact]:
    for name, use in shop.line.shuttles_at_ends.items():
        shuttle = shop.line.station_index[name]
        crossing = shop.travel.crossing[shuttle]
        for free, wanted in product(_FREE, _WANTED):
            yield Spacing(shuttle, free, wanted, crossing, across_rails=True)
            if use != "both":  # Each part is hung or taken off at the far end.
                yield Spacing(shuttle, free, wanted, 2 * crossing, across_rails=False)
