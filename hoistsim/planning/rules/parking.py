"""A hoist that is out of service makes no move, and blocks its place on the rail."""

from collections.abc import Iterable, Iterator

from hoistsim.model.shift import HoistOutage
from hoistsim.planning.rules.facts import Fact, Parked
from hoistsim.planning.workshop import Workshop


def facts(shop: Workshop, outages: Iterable[HoistOutage]) -> Iterator[Fact]:
    ticks = shop.travel.ticks
    for hoist, begin, end, station, blocks in outages:
        yield Parked(hoist, ticks(begin), None if end is None else ticks(end), station, blocks)
