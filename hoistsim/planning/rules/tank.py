"""A tank or shuttle holds one part, and a station with a capacity that many."""

from collections.abc import Iterator

from hoistsim.planning.rules.facts import Fact, Room
from hoistsim.planning.workshop import Workshop


def facts(shop: Workshop) -> Iterator[Fact]:
    for station, places in enumerate(shop.line.capacities):
        if places is not None:
            yield Room(station, places)
