"""A way through a spell that is too narrow for trips at full speed, as between two loaded hoists.

Without acceleration the walls are straight between their corners, so a path that fits at every corner fits
throughout. This finds one whenever there is one.
"""

from itertools import pairwise

from hoistsim.stepping.corridor import Corridor
from hoistsim.stepping.duties import Spell
from hoistsim.stepping.motion import INSTANT, Drive, Place, Trip
from hoistsim.stepping.routing import Route


def creep(drive: Drive, corridor: Corridor, spell: Spell) -> Route | None:
    """The hoist moves only when it must, and no further."""
    corners = {time for _, trip in corridor.sides(spell.start, spell.end) for time in trip.corners}
    inner = sorted({round(time, 9) for time in corners if spell.start + INSTANT < time < spell.end - INSTANT})
    times = [spell.start, *inner, spell.end]
    gates = _gates(drive, corridor, spell, times)
    if any(low > high + 2 * drive.hair for low, high in gates):
        return None
    places = [spell.source or Place(gates[0][0])]
    for low, high in gates[1:]:
        position = places[-1].position
        fits = low - drive.hair <= position <= high + drive.hair
        places.append(places[-1] if fits else Place(min(max(position, low), high)))
    places[-1] = spell.target or places[-1]
    legs = (Trip(*when, *where) for when, where in zip(pairwise(times), pairwise(places), strict=True))
    return Route(places[0], _joined([leg for leg in legs if leg.distance > drive.hair]))


def _gates(drive: Drive, corridor: Corridor, spell: Spell, times: list[float]) -> list[tuple[float, float]]:
    """For each time, the lowest and highest position from which the rest of the spell can be made."""
    gates = []
    for time in times:
        # A wall may jump at a corner.
        lows, highs = zip(*(corridor.limits_at(time + nudge) for nudge in (-1e-9, 1e-9)), strict=True)
        gates.append((max(lows), min(highs)))
    for index, place in ((0, spell.source), (-1, spell.target)):
        if place:
            gates[index] = max(gates[index][0], place.position), min(gates[index][1], place.position)
    for index in reversed(range(len(times) - 1)):
        way = (times[index + 1] - times[index]) / drive.pace
        (low, high), (next_low, next_high) = gates[index : index + 2]
        gates[index] = max(low, next_low - way), min(high, next_high + way)
    return gates


def _joined(legs: list[Trip]) -> list[Trip]:
    """Legs that follow on at one speed are one trip."""
    trips: list[Trip] = []
    for leg in legs:
        if trips and trips[-1].end == leg.start:
            both = trips[-1]._replace(end=leg.end, target=leg.target)
            if abs(both.position_at(leg.start) - leg.source.position) < 1e-8:
                trips[-1] = both
                continue
        trips.append(leg)
    return trips
