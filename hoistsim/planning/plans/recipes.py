"""Loads with windows of their own are planned as further products."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

from hoistsim.model.line import Line
from hoistsim.model.loads import route_of
from hoistsim.model.orders import Order
from hoistsim.model.records import set_fields


def with_own_recipes(line: Line, loads: Sequence[Order]) -> tuple[Line, dict[str | None, int]]:
    """The line with those products added, and each load's product by its index there.

    They keep the names of the products that they come from, which the moves and messages need.
    """
    by_name = {part.name: part for part in line.parts}
    numbers = {part: product for product, part in enumerate(line.parts)}
    usual = {part.name: product for part, product in numbers.items()}
    products = {load.load: usual[load.part] for load in loads}
    for load in loads:
        if load.soaks:
            part = replace(by_name[load.part], route=route_of(by_name[load.part], load))
            products[load.load] = numbers.setdefault(part, len(numbers))
    extended = copy(line)
    set_fields(extended, parts=tuple(numbers))
    return extended, products
