"""The best cycle time by trying everything. It shares only the travel times with the product."""

from fractions import Fraction
from itertools import pairwise, permutations, product

from hoistsim import Move, Schedule, verify
from hoistsim.model.travel import Travel
from hoistsim.planning.work.cycle import mixes_per_cycle


def best_cycle_time(line):
    """One hoist: every choice of tanks and every order of moves. None if none can be run."""
    travel = Travel(line)
    jobs = [part.route for part in line.parts for _ in range(part.count * mixes_per_cycle(line))]
    moves = [(job, step) for job, route in enumerate(jobs) for step in range(len(route) - 1)]
    times = []
    for stops in product(*(product(*(step.at for step in route)) for route in jobs)):
        for rest in permutations(moves[1:]):
            arcs = _arcs(line, travel, jobs, stops, (moves[0], *rest))
            if arcs is not None and (time := _least_time(len(moves), arcs)) is not None:
                times.append(travel.seconds(time))
    return min(times, default=None)


def _arcs(line, travel, jobs, stops, order):
    index, size = line.station_index, len(order)
    ends = [(stops[job][step], stops[job][step + 1]) for job, step in order]
    durations = [
        travel.move(jobs[job][step], index[a], index[b])
        for (job, step), (a, b) in zip(order, ends, strict=True)
    ]
    arcs = []

    def wait(opened, closed, delay):
        job, step = order[closed]
        window, laps = jobs[job][step], int(closed <= opened)
        arcs.append((opened, closed, delay + travel.ticks(window.min), laps))
        if window.max is not None:
            arcs.append((closed, opened, -delay - travel.ticks(window.max), -laps))

    for place, (job, step) in enumerate(order):
        following, (source, target) = (place + 1) % size, ends[place]
        arcs.append(
            (
                place,
                following,
                durations[place] + travel.empty[index[target]][index[ends[following][0]]],
                int(not following),
            )
        )
        later = [(place + ahead) % size for ahead in range(1, size + 1)]
        if target not in line.platforms:
            taker = next(other for other in later if target in ends[other])
            if order[taker] != (job, step + 1):
                return None
            wait(place, taker, durations[place])
        if step == 0 and source in line.loading_places:
            loads = [other for other in later if order[other][1] == 0 and ends[other][0] == source]
            returns = [
                other
                for other in later
                if order[other][1] == len(jobs[order[other][0]]) - 2 and ends[other][1] == source
            ]
            if not line.loading_places[source]:
                wait(place, loads[0], 0)
                continue
            between = [other for other in [place, *later[: later.index(loads[0])]] if other in returns]
            if len(between) != 1:
                return None
            wait(between[0], loads[0], durations[between[0]])
    for name in (name for name, takes_back in line.loading_places.items() if takes_back):
        if sum(route[0] == name for route in stops) != sum(route[-1] == name for route in stops):
            return None
    return arcs


def _least_time(size, arcs):
    """The heaviest closed walk for each number of laps bounds T from one side."""
    low, high = Fraction(0), None
    for origin in range(size):
        walks = {(origin, 0): 0}
        for _ in range(size):
            longer = {}
            for (node, laps), weight in walks.items():
                for tail, head, more, more_laps in arcs:
                    if tail == node and head >= origin:
                        key = (head, laps + more_laps)
                        longer[key] = max(weight + more, longer.get(key, weight + more))
            walks = longer
            for laps, weight in ((laps, weight) for (node, laps), weight in walks.items() if node == origin):
                if laps == 0 and weight > 0:
                    return None
                if laps > 0:
                    low = max(low, Fraction(weight, laps))
                elif laps < 0:
                    high = Fraction(weight, laps) if high is None else min(high, Fraction(weight, laps))
    return low if high is None or low <= high else None


def runs_in_whole_seconds(line, cycle_time):
    """One product on several hoists: does the replay pass any choice of whole-second soaks and hoists?"""
    travel, (part,) = Travel(line), line.parts
    names = [step.at[0] for step in part.route]
    index = [line.station_index[name] for name in names]
    durations = [travel.seconds(travel.move(None, a, b)) for a, b in pairwise(index)]
    for soaks in product(*(range(int(step.min), int(step.max) + 1) for step in part.route[1:-1])):
        starts = [sum(durations[:step]) + sum(soaks[:step]) for step in range(len(durations))]
        for hoists in product(range(1, line.hoist.count + 1), repeat=len(starts)):
            overlap = any(
                hoists[a] == hoists[b] and (starts[b] - starts[a]) % cycle_time < durations[a]
                for a, b in permutations(range(len(starts)), 2)
            )
            # A tank's part must be gone within a cycle, or the schedule would mean a shorter soak.
            if overlap or max(soaks) > cycle_time:
                continue
            moves = [
                Move(t % cycle_time, part.name, names[n], names[n + 1], hoists[n], n)
                for n, t in enumerate(starts)
            ]
            if verify(line, Schedule(cycle_time, moves), cycles=1).valid:
                return True
    return False


def obeys_the_rules(line, schedule):
    """One hoist and one part of each product: every rule as an inequality, with no replay."""
    travel, names = Travel(line), [part.name for part in line.parts]
    order = [(names.index(move.part), move.step) for move in schedule.moves]
    by_step = sorted(zip(order, schedule.moves, strict=True), key=lambda entry: entry[0])
    own = [[move for (job, _), move in by_step if job == index] for index in range(len(names))]
    stops = [[moves[0].source, *(move.target for move in moves)] for moves in own]
    arcs = _arcs(line, travel, [part.route for part in line.parts], stops, order)
    starts = [move.start for move in schedule.moves]
    return arcs is not None and all(
        starts[head] - starts[tail] >= travel.seconds(weight) - laps * schedule.cycle_time
        for tail, head, weight, laps in arcs
    )
