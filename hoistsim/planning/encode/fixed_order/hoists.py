"""`Trips`, `Clearance` and `Attended` facts: moves stay on the side of each other that they were on."""

from functools import cache
from itertools import pairwise

import numpy as np

from hoistsim.planning.encode.fixed_order.order import FixedOrder, Reason
from hoistsim.planning.rules.facts import NEVER_MEET, Array
from hoistsim.planning.rules.separation import Separations

# In an order longer than the first, a move is held against so many of each neighbour's next that could hit
# it.
_ALL_PAIRS_UP_TO, _NEAREST = 150, 3


def add_trips(order: FixedOrder) -> None:
    rules, runs = order.rules, order.runs
    by_hoist: list[list[int]] = [[] for _ in rules.shop.travel.rail_of]
    for move in order.by_phase:
        by_hoist[order.moves[move].hoist].append(move)
    for rail, own in zip(rules.shop.travel.rail_of, by_hoist, strict=True):
        trips = rules.trips[rail]
        for move, following in pairwise(own + own[:1]):
            trip = trips.item(runs[move].target, runs[following].source)
            laps = order.laps_to_next(move, following, wraps=following == own[0])
            order.arc(move, following, runs[move].duration + trip + rules.margin, Reason.EMPTY_TRIP, laps)
            if _stays_with_the_part(order, move) and (following, laps) != (move + 1, 0):
                order.rule_out()


def _stays_with_the_part(order: FixedOrder, move: int) -> bool:
    return (order.moves[move].product, order.moves[move].step + 1) in order.rules.attended


def add_clearances(order: FixedOrder) -> None:
    if not order.rules.clearances:
        return
    hoists = [move.hoist for move in order.moves]
    new = old = Separations(order.rules, zip(order.runs, hoists, strict=True))
    table = old_table = new.table()
    if order.old_rules is not order.rules:
        old = Separations(order.old_rules, ((move.run, move.hoist) for move in order.moves))
        old_table = old.table()
    meets = (table != NEVER_MEET) & (new.hoist[:, None] != new.hoist)
    if len(hoists) <= _ALL_PAIRS_UP_TO:
        ones, others = np.nonzero(meets[new.kind_of[:, None], new.kind_of])
    else:
        ones, others = _nearest_pairs(order, new, meets)
    weights = table[new.kind_of[ones], new.kind_of[others]]
    afters = old_table[old.kind_of[ones], old.kind_of[others]]
    befores = old_table[old.kind_of[others], old.kind_of[ones]]
    columns = (column.tolist() for column in (ones, others, weights, afters, befores))
    meets_standing = cache(new.meets_standing)
    for one, other, weight, after, before in zip(*columns, strict=True):
        laps = order.laps_between(one, other, after, before)
        order.arc(one, other, weight, Reason.CLEARANCE, laps)
        if _stays_with_the_part(order, one) and meets_standing(
            order.runs[one].target, hoists[one], new.kind_of[other]
        ):
            # A move that comes after the hoist has arrived also waits until it has left.
            order.arc(
                one + 1, other, table.item(new.kind_of[one + 1], new.kind_of[other]), Reason.CLEARANCE, laps
            )


def _nearest_pairs(order: FixedOrder, moves: Separations, meets: Array) -> tuple[Array, Array]:
    """Each move with the last one before it and the next few after it, of each hoist that could hit it."""
    by_phase = np.array(order.by_phase)
    kind_at, around = moves.kind_of[by_phase], np.arange(-1, _NEAREST)
    ones, others = [np.zeros(0, dtype=np.intp)], [np.zeros(0, dtype=np.intp)]
    for kind in np.flatnonzero(meets.any(axis=1)):
        own, rivals = np.flatnonzero(kind_at == kind), np.flatnonzero(meets[kind][kind_at])
        for hoist in np.unique(moves.hoist[meets[kind]]):
            theirs = rivals[moves.hoist[kind_at[rivals]] == hoist]
            near = (np.searchsorted(theirs, own)[:, None] + around) % len(theirs)
            ones.append(np.repeat(by_phase[own], len(around)))
            others.append(by_phase[theirs[near.ravel()]])
    return np.concatenate(ones), np.concatenate(others)
