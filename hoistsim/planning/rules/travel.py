"""A hoist makes one move at a time, and travels empty between them."""

from collections.abc import Iterator

from hoistsim.planning.rules.clearance import exact_array
from hoistsim.planning.rules.facts import Fact, Trips
from hoistsim.planning.workshop import Workshop


def facts(shop: Workshop) -> Iterator[Fact]:
    for rail in shop.travel.rails:
        yield Trips(rail, exact_array(rail.empty, largest=max(map(max, rail.empty))))
