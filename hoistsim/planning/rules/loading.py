"""A loading place takes one carrier at a time, and needs its time before each pick-up."""

from collections import defaultdict
from collections.abc import Iterator

from hoistsim.planning.rules.facts import Fact, Handover, Moment, Spacing, Window
from hoistsim.planning.workshop import Workshop

_ANY_PICK_UP = Moment(is_pick_up=True, event="start")
_ANY_SET_DOWN = Moment(is_pick_up=False, event="duration")


def in_a_cycle(shop: Workshop) -> Iterator[Fact]:
    """The window runs from a finished part's set-down, or where none comes back, from the last pick-up."""
    for name, takes_back in shop.line.loading_places.items():
        station = shop.line.station_index[name]
        yield Handover(station, takes_back)
        for product in _starting_at(shop, station):
            yield Window(product, 0, station, *shop.travel.window(shop.line.parts[product].route[0]))


def in_a_plan(shop: Workshop) -> Iterator[Fact]:
    """A pick-up comes its minimum after the last visit of either kind.

    The place may stand idle for any time.
    """
    for name in shop.line.loading_places:
        station = shop.line.station_index[name]
        by_minimum: dict[int, set[int]] = defaultdict(set)
        for product in _starting_at(shop, station):
            if minimum := shop.travel.ticks(shop.line.parts[product].route[0].min):
                by_minimum[minimum].add(product)
        for minimum, products in by_minimum.items():
            pick_up = Moment(is_pick_up=True, event="start", products=frozenset(products))
            for other in (_ANY_PICK_UP, _ANY_SET_DOWN):
                yield Spacing(station, earlier=other, later=pick_up, time=minimum)
                # A visit at the very instant of the pick-up would count as coming before it.
                yield Spacing(station, earlier=pick_up, later=other, time=0, is_strict=True)


def _starting_at(shop: Workshop, station: int) -> list[int]:
    return [product for product, route in enumerate(shop.stations) if station in route[0]]
