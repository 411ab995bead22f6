"""A part soaks within its window, and best for its nominal time. Its wet time on the hoist counts too."""

from collections.abc import Iterator

from hoistsim.planning.rules.facts import Fact, Nominal, Window
from hoistsim.planning.workshop import Workshop


def facts(shop: Workshop) -> Iterator[Fact]:
    for product, part in enumerate(shop.line.parts):
        for step in range(1, len(part.route) - 1):
            least, most = shop.travel.window(part.route[step])
            nominal = part.route[step].nominal
            for station in shop.stations[product][step]:
                wet = shop.travel.wet[station]
                yield Window(
                    product, step, station, max(0, least - wet), None if most is None else most - wet
                )
                if nominal is not None:
                    yield Nominal(product, step, station, shop.travel.ticks(nominal) - wet)
