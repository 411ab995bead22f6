"""Outside the staffed hours, no load starts or ends."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from hoistsim.model.shift import Shift
from hoistsim.planning.rules.facts import Fact, Unstaffed
from hoistsim.planning.workshop import Workshop

_DAY = 86_400
# A load may wait for a day to start and for one to end. The rest is for its moves and for daylight saving.
_DAYS_PER_LOAD = 3
# No list that is short enough for a proof needs more.
_MOST_DAYS = 1_000


def facts(shop: Workshop, shift: Shift, now: Fraction) -> Iterator[Fact]:
    """The hours repeat for ever, so they are stated up to a day by which some best plan has ended."""
    if not shift.staffed:
        return
    ticks, spans = shop.travel.ticks, shift.staffed_spans(_horizon(shop, shift, now))
    if spans[0][0] > 0:
        yield Unstaffed(-1, ticks(spans[0][0]))
    for (_, closes), (opens, _) in pairwise(spans):
        if opens > now:
            yield Unstaffed(ticks(closes), ticks(opens))
    yield Unstaffed(ticks(spans[-1][1]), None)


def _horizon(shop: Workshop, shift: Shift, now: Fraction) -> Fraction:
    fixed = [now, *(load.release for load in shift.loads), *(own.end or own.begin for own in shift.outages)]
    soaking = max(sum(step.min for step in part.route) for part in shop.line.parts)
    waiting = len(shift.loads) * (_DAYS_PER_LOAD * _DAY + soaking)
    return max(fixed) + min(Fraction(waiting), Fraction(_MOST_DAYS * _DAY))
