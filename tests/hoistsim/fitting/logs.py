"""Logs of lines whose true times are known, made without a search."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product
from math import floor
from random import Random

from hoistsim import Move, Plan
from hoistsim.model.travel import Travel


def log_of(line, loads=30, seed=0, *, waiting=0.5, pause=0, noise=0, step=1):
    """Each hoist makes the moves in its share of the rail, and waits before a share of them.

    Soak windows and the other hoists are not heeded, as a fit looks at neither.
    """
    random, travel, moves = Random(seed), Travel(line), []
    free, place, ready = [0.0] * line.hoist_count, {}, dict.fromkeys(range(loads), 0.0)
    to_do = {load: _legs(line, load) for load in range(loads)}
    while to_do:
        load = random.choice(list(to_do)[:6])
        part, number, source, target = to_do[load].pop(0)
        rail = next(own for own in travel.rails if {source, target} <= own.stations.keys())
        hoist = rail.hoists[sorted(rail.stations).index(source) * len(rail.hoists) // len(rail.stations)]
        trip = travel.seconds(rail.empty[place.get(hoist, source)][source])
        wait = random.uniform(0, 40) if random.random() < waiting else 0
        start = max(free[hoist] + float(trip) + pause + wait, ready[load])
        seconds = travel.seconds(rail.run(part.route[number], source, target).duration)
        free[hoist] = ready[load] = start + float(seconds) + random.gauss(0, noise)
        place[hoist] = target
        names = part.name, line.stations[source].name, line.stations[target].name
        moves.append(
            Move(stamp(start, step), *names, hoist + 1, load=f"L{load}", end=stamp(free[hoist], step))
        )
        if not to_do[load]:
            del to_do[load]
    return Plan(moves)


def _legs(line, load):
    """Products and the tanks of a bank take turns."""
    part, turn = line.parts[load % len(line.parts)], load // len(line.parts)
    stations = [line.station_index[step.at[turn % len(step.at)]] for step in part.route]
    return [(part, number, *ends) for number, ends in enumerate(pairwise(stations))]


def stamp(seconds, step=1):
    return floor(Fraction(seconds) / Fraction(step)) * Fraction(step)


def stamped(line, plan):
    """A plan as its controller would log it, in whole seconds."""
    times = move_times(line)
    ends = [move.start + times[move.part, move.step, move.source, move.target] for move in plan.moves]
    return Plan(
        replace(move, start=stamp(move.start), end=stamp(end), step=None)
        for move, end in zip(plan.moves, ends, strict=True)
    )


def with_stoppages(log, share, seed=0):
    """Some moves end late. Returns those too."""
    random = Random(seed)
    late = {
        index: random.choice((4, 9, 30, 600)) for index in range(len(log.moves)) if random.random() < share
    }
    moves = [replace(move, end=move.end + late.get(index, 0)) for index, move in enumerate(log.moves)]
    return Plan(moves), [moves[index] for index in late]


def move_times(line):
    """Of every move that the routes allow, whether a log holds it or not."""
    travel, index = Travel(line), line.station_index
    return {
        (part.name, number, source, target): travel.seconds(
            rail.run(step, index[source], index[target]).duration
        )
        for part in line.parts
        for number, (step, following) in enumerate(pairwise(part.route))
        for source, target, rail in product(step.at, following.at, travel.rails)
        if {index[source], index[target]} <= rail.stations.keys()
    }


def worst_error(fitted, true):
    times = move_times(fitted)
    return max(abs(times[key] - seconds) for key, seconds in move_times(true).items())


def with_stations(line, **keys_by_name):
    return replace(line, stations=[replace(own, **keys_by_name.get(own.name, {})) for own in line.stations])


def with_step(line, product, number, **keys):
    parts, route = list(line.parts), list(line.parts[product].route)
    route[number] = replace(route[number], **keys)
    parts[product] = replace(parts[product], route=route)
    return replace(line, parts=parts)


def row_of(result, key):
    return next(row for row in result.rows if row["key"] == key)


def says(result, words):
    return any(words in note for note in result.notes)
