"""A carrier is in use from a part's loading time to the end of its last move, and there are only so many."""

from collections.abc import Iterator

from hoistsim.planning.rules.facts import Fact, Pool
from hoistsim.planning.workshop import Workshop


def facts(shop: Workshop) -> Iterator[Fact]:
    if shop.line.carriers is not None:
        yield Pool(shop.line.carriers, [shop.travel.ticks(part.route[0].min) for part in shop.line.parts])
