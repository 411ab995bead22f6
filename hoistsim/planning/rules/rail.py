"""Hoists on one rail never pass each other, and keep the gap. `clearance.py` has the geometry."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from hoistsim.model.travel import Run
from hoistsim.planning.rules.clearance import clearances
from hoistsim.planning.rules.facts import NEVER_MEET, Array, Clearance, Fact
from hoistsim.planning.workshop import Workshop


def facts(shop: Workshop) -> Iterator[Fact]:
    for rail in shop.travel.rails:
        if len(rail.hoists) > 1:
            yield Clearance(rail, partial(clearances, rail, shop.travel.per_second))


def in_turn(fact: Clearance) -> Clearance:
    """Of two moves that could collide, the one that gives way also starts later."""

    def offsets(runs: Sequence[Run], i: Array, j: Array, above: Array) -> Array:
        own = fact.offsets(runs, i, j, above)
        return np.where(own == NEVER_MEET, own, np.maximum(own, 1))

    return fact._replace(offsets=offsets)
