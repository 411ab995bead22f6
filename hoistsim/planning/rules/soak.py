"""A part soaks within its window."""

from collections.abc import Iterator

from hoistsim.planning.rules.facts import Fact, Window
from hoistsim.planning.workshop import Workshop


def facts(shop: Workshop) -> Iterator[Fact]:
    for product, part in enumerate(shop.line.parts):
        for step in range(1, len(part.route) - 1):
            least, most = shop.travel.window(part.route[step])
            for station in shop.stations[product][step]:
                yield Window(product, step, station, least, most)
