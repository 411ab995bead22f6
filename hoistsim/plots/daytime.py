"""Seconds from time 0 as a wall clock shows them, also across a change of daylight saving time.

report/daytime.js does the same in the browser, from the `zones_between` that it is sent.
"""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import pairwise
from math import ceil, floor, inf
from typing import NamedTuple

from hoistsim.model.clock import Clock, comes_twice

_DAY = 86_400
# Seconds between two ticks. Each divides a day, so that its ticks fall on round times of day.
ROUND_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, _DAY)
_MOST_TICKS = 10


class Zone(NamedTuple):
    """From the time `since` on, the wall clock shows `offset` plus the time, as seconds since 1970."""

    since: float
    offset: float
    name: str


def zones_between(clock: Clock, begin: float, end: float) -> list[Zone]:
    """One more for each change of the clocks."""
    zones = [_zone_from(clock, begin)]
    # Clocks change on a whole second, which time 0 need not be.
    spare = clock.zero.microsecond / 10**6
    for first in range(floor(begin), ceil(end) + 1, _DAY):
        before = clock.at(first - spare).utcoffset()
        if clock.at(first + _DAY - spare).utcoffset() != before:
            day = range(first, first + _DAY + 1)
            change = bisect_left(day, True, key=lambda own: clock.at(own - spare).utcoffset() != before)
            zones.append(_zone_from(clock, day[change] - spare))
    return zones


def _zone_from(clock: Clock, since: float) -> Zone:
    moment = clock.at(since)
    return Zone(since, round(moment.replace(tzinfo=UTC).timestamp() - since, 6), moment.tzname() or "")


def round_times(clock: Clock, begin: float, end: float) -> list[float]:
    """The ticks of a time axis."""
    least = (end - begin) / _MOST_TICKS
    step = next((step for step in ROUND_STEPS if step >= least), _DAY * ceil(least / _DAY))
    zones = zones_between(clock, begin, end)
    ticks = []
    for zone, until in zip(zones, [*(zone.since for zone in zones[1:]), inf], strict=True):
        steps = range(ceil((zone.since + zone.offset) / step), floor((end + zone.offset) / step) + 1)
        ticks += [time for number in steps if (time := round(number * step - zone.offset, 6)) < until]
    return ticks


def tick_labels(clock: Clock, ticks: Sequence[float]) -> list[str]:
    """Under the time of day come the day and the zone, where the tick before does not tell them."""
    moments = [clock.at(tick) for tick in ticks]
    form = "%H:%M:%S" if any(moment.second for moment in moments) else "%H:%M"
    labels = []
    for before, moment in pairwise([*moments[:1], *moments]):
        is_new_day = before is moment or before.date() != moment.date()
        is_new_zone = before.utcoffset() != moment.utcoffset() or comes_twice(moment)
        below = [_day_of(clock, moment) if is_new_day else "", moment.tzname() if is_new_zone else ""]
        labels.append(f"{moment:{form}}\n{' '.join(filter(None, below))}".strip())
    return labels


def _day_of(clock: Clock, moment: datetime) -> str:
    if clock.has_date:
        return f"{moment:%Y-%m-%d}"
    later = (moment.date() - clock.zero.date()).days
    return f"day {later + 1}" if later > 0 else ""
