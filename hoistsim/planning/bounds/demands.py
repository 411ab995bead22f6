"""What one mix demands of a line, whatever hoists, tanks and carriers are added to it. Times are seconds."""

from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction

from hoistsim.model.hoist import Rail
from hoistsim.model.line import Line
from hoistsim.planning.bounds.stations import Stations
from hoistsim.planning.rules.separation import direct_trips
from hoistsim.planning.work.request import Request, workshop_for
from solver.control import Control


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
    request = Request(workshop_for(_with_one_free_hoist_a_rail(line), Fraction(0)), Control())
    travel, cycle = request.shop.travel, request.sample
    stations = Stations(request, direct_trips(travel), any_hoists=True)
    stays: dict[frozenset[str], Fraction] = defaultdict(Fraction)
    loading: dict[frozenset[str], Fraction] = defaultdict(Fraction)
    for soak in stations.soaks:
        names = frozenset(line.stations[max(place, ~place)].name for place in soak.turns)
        is_loading = min(soak.turns) < 0
        time = travel.seconds(request.mix * soak.times * min(soak.turns.values()))
        (loading if is_loading else stays)[names] += time
    moves: dict[str, Fraction] = defaultdict(Fraction)
    for task, own in zip(cycle.tasks, cycle.ways_of, strict=True):
        ways = [cycle.ways[way] for way in own]
        if len(rails := {travel.rail_of[way.hoist].track.name for way in ways}) == 1:
            moves[rails.pop()] += line.parts[task.job].count * travel.seconds(min(w.shortest for w in ways))
    carriers = travel.seconds(stations.carriers) * request.mix * (line.carriers or 0)
    return Demands(stays, loading, moves, carriers)


def _with_one_free_hoist_a_rail(line: Line) -> Line:
    rails = tuple(Rail(rail.name, rail.hoist, count=1, reach=None) for rail in line.rails)
    return replace(line, hoist=replace(line.hoist, count=1, reach=None), rails=rails)
