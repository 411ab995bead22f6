"""The best cycle time by trying everything. It shares only the travel times with the product."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, permutations, product
from math import prod
from types import SimpleNamespace

from hoistsim import Move, Plan, Schedule, verify
from hoistsim.model.travel import Travel
from hoistsim.planning.cycles.mix import mixes_per_cycle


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
        travel.rails[0].run(jobs[job][step], index[a], index[b]).duration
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
                durations[place] + travel.rails[0].empty[index[target]][index[ends[following][0]]],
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


def runs_in_whole_seconds(line, cycle_time, parts=1):
    """One product: does the replay pass any choice of whole-second entries, soaks, tanks and hoists?"""
    travel, (part,) = Travel(line), line.parts
    journeys = list(_journeys(line, travel, part, cycle_time))

    def extend(moves, left):
        if not left:
            timetable = [Move(start % cycle_time, part.name, *rest) for start, _, *rest in moves]
            return verify(line, Schedule(cycle_time, timetable), cycles=1).valid
        for journey, entry in product(journeys, range(cycle_time) if moves else [0]):
            more = moves + [(start + entry, *rest) for start, *rest in journey]
            if _hoists_have_time(line, travel, more, cycle_time) and extend(more, left - 1):
                return True
        return False

    return extend([], parts)


def _journeys(line, travel, part, cycle_time):
    """Rows of start, duration, source, target, hoist and step."""
    windows = [range(int(step.min), int(step.max) + 1) for step in part.route[1:-1]]
    for names in product(*(step.at for step in part.route)):
        ends = list(pairwise(line.station_index[name] for name in names))
        able = [
            [h for h, rail in enumerate(travel.rail_of) if {*both} <= rail.stations.keys()] for both in ends
        ]
        for hoists, soaks in product(product(*able), product(*windows)):
            # A tank's part must be gone in time, or the schedule would mean a shorter soak.
            if any(
                soak > cycle_time * (line.capacities[at] or soak)
                for soak, (at, _) in zip(soaks, ends[1:], strict=True)
            ):
                continue
            times = [
                travel.rail_of[h].run(step, *both).duration // travel.per_second
                for h, step, both in zip(hoists, part.route, ends, strict=False)
            ]
            starts = [sum(times[:step]) + sum(soaks[:step]) for step in range(len(times))]
            journey = [
                (starts[n], times[n], names[n], names[n + 1], hoists[n] + 1, n) for n in range(len(times))
            ]
            if _hoists_have_time(line, travel, journey, cycle_time):
                yield journey


def _hoists_have_time(line, travel, moves, cycle_time):
    return all(
        one[4] != other[4] or (other[0] - one[0]) % cycle_time >= one[1]
        for one, other in permutations(moves, 2)
    )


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


def better_plan(line, orders, lateness, makespan, most_journeys=12, **shift):
    """A whole-second plan that the replay passes, no later than `lateness` and ending before `makespan`.

    None if there is none, and NotImplemented if there is too much to try.
    """
    travel, parts = Travel(line), {part.name: part for part in line.parts}
    options = []
    for order in orders:
        part, first = parts[order.part], order.step or 0
        route = [replace(part.route[first], at=order.at), *part.route[first + 1 :]] if first else part.route
        journeys = list(_journeys(line, travel, SimpleNamespace(route=route), 10**6))
        if len(journeys) > most_journeys:
            return NotImplemented
        end = makespan - 1 if order.due is None else min(makespan - 1, order.due + lateness)
        options.append(
            [
                [
                    Move(start + entry, part.name, a, b, hoist, first + step, load=order.load)
                    for start, _, a, b, hoist, step in own
                ]
                for own in journeys
                for entry in range(int(order.release), int(end) - sum(own[-1][:2]) + 1)
            ]
        )

    def passes(moves, own):
        return verify(line, Plan(moves), orders=own, **shift).valid

    options = [
        [own for own in listed if passes(own, [order])] for order, listed in zip(orders, options, strict=True)
    ]
    if prod(map(len, options)) > 20_000:
        return NotImplemented

    def extend(moves, count):
        for own in options[count]:
            if _hoists_have_time(line, travel, _rows(line, travel, parts, moves + own), 10**6) and passes(
                moves + own, orders[: count + 1]
            ):
                if count + 1 == len(orders):
                    return Plan(moves + own)
                if found := extend(moves + own, count + 1):
                    return found
        return None

    return extend([], 0)


def _rows(line, travel, parts, moves):
    index = line.station_index
    runs = [
        travel.rail_of[m.hoist - 1].run(parts[m.part].route[m.step], index[m.source], index[m.target])
        for m in moves
    ]
    return [
        (int(m.start), run.duration // travel.per_second, None, None, m.hoist)
        for m, run in zip(moves, runs, strict=True)
    ]
