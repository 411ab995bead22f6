"""No part is in a station that is out of service."""

from collections.abc import Iterable, Iterator

from hoistsim.model.shift import Outage
from hoistsim.planning.rules.facts import Closed, Fact
from hoistsim.planning.workshop import Workshop


def facts(shop: Workshop, outages: Iterable[Outage]) -> Iterator[Fact]:
    ticks = shop.travel.ticks
    for outage in outages:
        end = None if outage.end is None else ticks(outage.end)
        yield Closed(shop.line.station_index[outage.station], ticks(outage.begin), end)
