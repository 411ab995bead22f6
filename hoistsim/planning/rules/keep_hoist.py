"""In some steps the hoist that brings a part stands over it, and takes it out with its next move."""

from collections.abc import Iterator

from hoistsim.planning.rules.facts import Attended, Fact
from hoistsim.planning.workshop import Workshop


def facts(shop: Workshop) -> Iterator[Fact]:
    for product, part in enumerate(shop.line.parts):
        for step in range(len(part.route)):
            if part.keeps_hoist_in(step):
                yield Attended(product, step)
