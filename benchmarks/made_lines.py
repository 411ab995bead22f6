"""The benchmark's lines: the made-up ones in tests/data, and fresh ones of the same kinds."""

import math
from dataclasses import replace
from pathlib import Path
from random import Random

from hoistsim import Hoist, Line, Part, Station, Step, load_line

FOLDER = Path(__file__).parents[1] / "tests" / "data" / "lines"
# Tanks, products, the range of max / min, and the share of tanks that a product skips.
KINDS = {
    "20x1": (20, 1, (1.3, 2.0), 0.0),
    "30x1": (30, 1, (1.3, 2.0), 0.0),
    "40x1": (40, 1, (1.3, 2.0), 0.0),
    "20x1-wide": (20, 1, (2.2, 4.0), 0.0),
    "12x2": (12, 2, (1.3, 2.0), 0.0),
    "20x2": (20, 2, (1.3, 2.0), 0.0),
    "24x2-tight": (24, 2, (1.1, 1.4), 0.0),
    "12x3": (12, 3, (1.3, 2.0), 0.0),
    "16x3-skips": (16, 3, (1.3, 2.0), 0.25),
    "10x5": (10, 5, (1.3, 2.0), 0.0),
}


def stored(name: str) -> Line:
    return load_line(FOLDER / f"{name}.toml")


def fresh(kind: str, seed: int) -> Line:
    """Tanks 1 to 3 apart, and minimum soaks log-uniform from 30 to 400 s."""
    tanks, products, widths, skips = KINDS[kind]
    random = Random(f"{kind}/{seed}")
    names = ["Load", *(f"T{number + 1}" for number in range(tanks)), "Unload"]
    positions = [0]
    for _ in names[1:]:
        positions.append(positions[-1] + random.randint(1, 3))

    def soak(name: str) -> Step:
        low = round(math.exp(random.uniform(math.log(30), math.log(400))))
        return Step(name, low, round(low * random.uniform(*widths)))

    def route() -> list[Step]:
        return [
            Step("Load"),
            *(soak(name) for name in names[1:-1] if random.random() >= skips),
            Step("Unload"),
        ]

    return Line(
        stations=map(Station, names, positions),
        hoist=Hoist(loaded_pace=1, empty_pace=1, lift=6, lower=6),
        parts=[Part(name, route()) for name in "ABCDE"[:products]],
    )


def hoist_limited(seed: int) -> Line:
    """The three-hoists scenario with its long soaks cut to 60 % and new windows, so that no tank sets
    the pace.
    """
    line, random = load_line("three-hoists"), Random(seed)

    def soak(step: Step) -> Step:
        low = round(step.min * (0.6 if step.min > 150 else random.uniform(0.8, 2)))
        widths = (1.15, 1.3) if step.at[1:] else (1.4, 2.5)
        return Step(step.at, low, round(low * random.uniform(*widths))) if low else step

    return replace(line, parts=(Part("Rack", map(soak, line.parts[0].route)),))
