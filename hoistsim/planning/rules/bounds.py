"""Lower bounds on the cycle time that need no search."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from heapq import heapify, heapreplace

from hoistsim.planning.rules.separation import Table
from hoistsim.planning.work.cycle import Bank, Cycle

Turns = Mapping[Bank, int]


def hoist_work(cycle: Cycle, trips: Table) -> Fraction:
    """Every move, and the shortest trip from it to any pick-up, shared evenly among the hoists."""
    sources = sorted({run[0] for way in cycle.ways for run in way.runs})
    nearest = trips[:, sources].min(axis=1).tolist()
    work = sum(
        min(time + nearest[target] for way in ways for _, target, time in cycle.ways[way].runs) + cycle.margin
        for ways in cycle.ways_of
    )
    return Fraction(work, cycle.line.hoist.count)


def busiest_tanks(turns: Mapping[int, Turns], repeats: int) -> Fraction:
    """Each group of tanks must fit the turns of all soaks that can go nowhere else."""
    groups: dict[frozenset[Bank], list[Turns]] = defaultdict(list)
    for turn in turns.values():
        groups[frozenset(turn)].append(turn)
    longest, bound = 0, Fraction(0)
    for places, own in groups.items():
        tanks = sum(map(len, places))
        if tanks == 1:
            longest = max(longest, repeats * sum(sum(turn.values()) for turn in own))
            continue
        confined = [turn for group, more in groups.items() if group <= places for turn in more]
        bound = max(bound, Fraction(repeats * sum(min(turn.values()) for turn in confined), tanks))
        if tanks == len(places):
            quickest = [min(turn[place] for turn in confined if place in turn) for place in places]
            longest = max(longest, _time_for_whole_turns(quickest, repeats * len(confined)))
    return max(bound, Fraction(longest))


def _time_for_whole_turns(turn_of_tank: list[int], soaks: int) -> int:
    """A soak cannot be split between tanks, so a far tank with a slow turn may set the cycle."""
    ends = [(turn, turn) for turn in turn_of_tank]
    heapify(ends)
    for _ in range(soaks - 1):
        end, turn = ends[0]
        heapreplace(ends, (end + turn, turn))
    return ends[0][0]
