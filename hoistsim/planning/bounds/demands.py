"""What one mix demands of a line, whatever hoists, tanks and carriers are added to it. Times are seconds."""

from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction

from hoistsim.model.hoist import Rail
from hoistsim.model.line import Line
from hoistsim.planning.bounds.stations import StationBounds
from hoistsim.planning.rules.book import cycle_rules
from hoistsim.planning.work.tasks import Work, work_of
from hoistsim.planning.workshop import workshop_for


@dataclass(frozen=True)
class Demands:
    # By set of interchangeable stations: soaks or loading times, each with the change of part.
    stays: dict[frozenset[str], Fraction]
    loading: dict[frozenset[str], Fraction]
    # By rail: the moves that no other rail can make.
    moves: dict[str, Fraction]
    # For how long the parts of the mix are on their carriers.
    carriers: Fraction


def demands_of(line: Line) -> Demands:
    rules = cycle_rules(workshop_for(_with_one_free_hoist_a_rail(line)))
    work, seconds = work_of(rules, range(len(line.parts))), rules.shop.travel.seconds
    bounds = StationBounds(work, [part.count for part in line.parts], rules.trips, any_hoists=True)
    stays: dict[frozenset[str], Fraction] = defaultdict(Fraction)
    loading: dict[frozenset[str], Fraction] = defaultdict(Fraction)
    for use in bounds.uses:
        names = frozenset(line.stations[berth.station].name for berth in use.turns)
        demands = loading if any(berth.is_for_ends for berth in use.turns) else stays
        demands[names] += seconds(use.times * min(use.turns.values()))
    return Demands(stays, loading, _moves_by_rail(work), seconds(bounds.by_pool) * (line.carriers or 0))


def _moves_by_rail(work: Work) -> dict[str, Fraction]:
    line, travel = work.shop.line, work.shop.travel
    moves: dict[str, Fraction] = defaultdict(Fraction)
    for number, task in enumerate(work.tasks):
        ways = work.ways_for(number)
        rails = {travel.rail_of[way.hoist].track.name for way in ways}
        if len(rails) == 1:
            busy = min(way.shortest for way in ways) + work.least_standing(number)
            moves[rails.pop()] += line.parts[task.job].count * travel.seconds(busy)
    return moves


def _with_one_free_hoist_a_rail(line: Line) -> Line:
    rails = tuple(Rail(rail.name, rail.hoist, count=1, reach=None) for rail in line.rails)
    return replace(line, hoist=replace(line.hoist, count=1, reach=None), rails=rails)
