"""Seeded random lines that use every feature of the format."""

from fractions import Fraction
from random import Random

from hypothesis import strategies

from hoistsim import Hoist, Line, Part, Rail, Station, Step, solve
from hoistsim.planning.cycles.mix import mixes_per_cycle, moves_per_cycle

seeds = strategies.integers(0, 10**9)


def random_line(seed, most_moves, hoists=1, platform_windows=False):
    """Skips, revisits, duplicated tanks and loading places; with one hoist, also tables and quick detours."""
    random = Random(seed)
    while True:
        line = _attempt(random, most_moves, hoists, platform_windows)
        if most_moves // 2 <= moves_per_cycle(line) <= most_moves:
            return line


def _attempt(random, most_moves, hoists, platform_windows):
    tanks = [[f"T{i}"] for i in range(random.randint(2, max(3, most_moves // 2)))]
    for bank in random.sample(tanks, random.choice((0, 0, 1, 1, 2))):
        bank += [f"{bank[0]}{letter}" for letter in "bc"[: random.choice((1, 1, 2))]]
    names = ["In", *(name for bank in tanks for name in bank), "Out", "Side"]
    positions = random.sample(range(2 * len(names)), len(names))
    if random.random() < 0.7:
        positions.sort()
    start = ["In", "Side"] if random.random() < 0.1 else ["In"]
    end = start if random.random() < 0.3 else ["Out"]
    is_timed, has_table = random.random() < 0.3, hoists == 1 and random.random() < 0.25

    def step(at, has_window=True):
        low = random.randint(0, 60) if has_window else 0
        high = low + random.randint(0, 50) if has_window and random.random() < 0.8 else None
        return Step(at, low, high, random.randint(1, 15) if has_table and random.random() < 0.5 else None)

    def route():
        banks = [bank for bank in tanks if random.random() < 0.7]
        if random.random() < 0.3:
            banks.insert(random.randint(0, len(banks)), random.choice(tanks))
        steps = [step(bank if random.random() < 0.9 else bank[:1]) for bank in banks]
        if random.random() < 0.2:
            steps.insert(random.randint(0, len(steps)), step(random.choice(("In", end[0])), platform_windows))
        low = random.randint(1, 40) if is_timed and random.random() < 0.85 else 0
        first = Step(start, low, low + random.randint(20, 150) if low and random.random() < 0.4 else None)
        return [first, *steps, Step(end)]

    empty = Fraction(random.randint(1, 6), random.choice((1, 2)))
    hoist = {
        "empty_pace": empty,
        "loaded_pace": empty * random.choice((1, 1, 2, Fraction(3, 2), Fraction(1, 4) if hoists == 1 else 1)),
        "acceleration": Fraction(1, random.randint(1, 8)) if random.random() < 0.15 else None,
        "lift": random.randint(1, 4),
        "lower": random.randint(0, 3),
        "drip": random.choice((0, 0, 2)),
        "count": hoists,
    }
    if has_table:
        hoist["empty_times"] = [[0 if a == b else random.randint(0, 25) for b in names] for a in names]
    if hoists > 1:
        hoist["gap"] = random.choice((0, 1, 1, 2, Fraction(1, 2)))
    if hoists > 1 and random.random() < 0.4:
        span = 2 * len(names)
        hoist["reach"] = [
            (-2 + n * span // (2 * hoists), span + 2 - (hoists - 1 - n) * span // (2 * hoists))
            for n in range(hoists)
        ]
    return Line(
        stations=[
            Station(name, at, random.choice((None, None, None, 3)))
            for name, at in zip(names, positions, strict=True)
        ],
        hoist=Hoist(**hoist),
        parts=[Part(name, route(), random.choice((1, 1, 1, 2))) for name in "ABC"[: random.randint(1, 3)]],
    )


def usual_size(line):
    return mixes_per_cycle(line) * sum(part.count for part in line.parts)


def random_layout(seed, most_moves=8, tiny=False):
    """Rails and shuttles, tanks with several places, carriers, handling by station, measured moves,
    gaps of 0.

    A `tiny` one has small whole numbers and narrow windows, so that every timetable can be tried.
    """
    random = Random(seed)
    while not 2 <= moves_per_cycle(line := _layout(random, tiny)) <= most_moves:
        pass
    return line


def _layout(random, tiny):
    two_rails, scale = random.random() < 0.5, 1 if tiny else 4
    rails = [
        Rail(name, count=random.choice((1, 1, 2)), gap=random.choice((0, 1, 1)))
        for name in "AB"[: 1 + two_rails]
    ]
    if two_rails and random.random() < 0.3:
        rails[1] = Rail("B", rails[1].hoist, loaded_pace=2, lift=random.randint(1, 2))
    places = {rail.name: random.sample(range(5 if tiny else 9), 5) for rail in rails}
    stations = {}

    def station(name, rail, **more):
        handling = {
            key: random.choice((None, None, None, random.randint(1, 3))) for key in ("lift", "lower", "drip")
        }
        if name not in stations:
            at = [places[own].pop() for own in rail] if rail[1:] else places[rail].pop()
            stations[name] = Station(name, at, rail=list(rail) if rail[1:] else rail, **handling, **more)
        return name

    def soak(at):
        low = random.randint(0, 9 * scale) * (at[0] != "S" or random.random() < 0.3)
        width = random.randint(0, 2 if tiny else 40) + (3 * scale if at[0] == "S" else 0)
        move = random.randint(6, 9) if random.random() < 0.08 else None
        return Step(
            at,
            low,
            low + width if tiny or random.random() < 0.8 else None,
            move,
            random.choice((None, None, 1)),
        )

    def tanks(rail):
        names = [
            rail + str(number) for number in random.sample(range(2), random.randint(0, 1 if tiny else 2))
        ]
        steps = [soak(station(name, rail, capacity=random.choice((None, None, 2, 3)))) for name in names]
        if len(names) == 1 and not tiny and random.random() < 0.2:
            steps = [soak([station(rail + number, rail) for number in "01"])]
        return steps

    def shuttle(name):
        return soak(station(name, "AB", crossing=random.randint(0, 3 * scale)))

    shape, loading = (
        random.choice(("out", "back", "loop")),
        random.choice((0, 0, random.randint(1, 5 * scale))),
    )

    def route():
        steps = [Step(station("In", "A"), loading), *tanks("A")]
        if two_rails:
            steps += [shuttle("S1"), *tanks("B")] + [shuttle("S1" if shape == "back" else "S2")] * (
                shape != "out"
            )
        return [*steps, Step(station("Out", "AB"[two_rails]) if shape == "out" else "In")]

    parts = [
        Part(name, route(), 1 if tiny else random.choice((1, 1, 2)))
        for name in "PQ"[: 1 if tiny else random.randint(1, 2)]
    ]
    accelerations = (
        {}
        if tiny or random.random() < 0.8
        else {"acceleration": 0.5, "empty_acceleration": random.choice((None, 1, 0.25))}
    )
    return Line(
        stations=stations.values(),
        hoist=Hoist(
            loaded_pace=1,
            empty_pace=1,
            lift=random.randint(1, 2),
            lower=random.randint(0, 1),
            **accelerations,
        ),
        parts=parts,
        rails=rails,
        carriers=random.choice((None, None, 1, 2, 3)),
    )


def solved(line, **options):
    """In the usual size of cycle, which is quick to prove. It has a schedule unless none exists."""
    result = solve(line, **{"workers": 1, "parts_per_cycle": usual_size(line)} | options)
    assert result.status != "unknown"
    return result
