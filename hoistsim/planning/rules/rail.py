"""Hoists on one rail never pass each other, and keep the gap. `clearance.py` has the geometry."""

from collections.abc import Iterator
from functools import partial

from hoistsim.planning.rules.clearance import clearances
from hoistsim.planning.rules.facts import Clearance, Fact
from hoistsim.planning.workshop import Workshop


def facts(shop: Workshop) -> Iterator[Fact]:
    for rail in shop.travel.rails:
        if len(rail.hoists) > 1:
            yield Clearance(rail, partial(clearances, rail, shop.travel.per_second))
