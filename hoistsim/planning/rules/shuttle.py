"""A shuttle takes its time to cross: with a part, and back for the next."""

from collections.abc import Iterator

from hoistsim.planning.rules.facts import Changeover, Fact, Window
from hoistsim.planning.workshop import Workshop


def facts(shop: Workshop) -> Iterator[Fact]:
    for shuttle, crossing in shop.travel.crossing.items():
        yield Changeover(shuttle, crossing)
        for product, route in enumerate(shop.stations):
            for step in range(1, len(route) - 1):
                if shuttle in route[step]:
                    yield Window(product, step, shuttle, least=crossing, most=None, across_rails=True)
