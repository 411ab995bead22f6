"""Small seeded lines in which any key may meet any other. A new key of the line joins here."""

from fractions import Fraction
from random import Random

from hoistsim import Hoist, InputError, Line, Part, Rail, Station, Step


def mixed_line(random, most_moves):
    """A line with at most so many moves in its mix."""
    while True:
        try:
            line = _Sketch(random).line()
        except InputError:  # Such as a reach that leaves a hoist no room.
            continue
        if moves_in_mix(line) <= most_moves:
            return line


def moves_in_mix(line):
    return sum(part.count * (len(part.route) - 1) for part in line.parts)


class _Sketch:
    """Stations are made as the routes come to need them."""

    def __init__(self, random: Random):
        self.random = random
        self.rails = "AB" if self.chance(0.3) else "A"
        self.stations = {}
        self.is_timed = self.chance(0.3)
        self.comes_back = self.chance(0.35)
        self.has_two_entries = self.chance(0.12)
        self.is_measured = self.chance(0.12)
        self.has_two_rows = self.chance(0.15)
        self.has_nominal_soaks = self.chance(0.25)
        self.starts_on_a_shuttle = len(self.rails) > 1 and self.chance(0.3)
        self.ends_on_a_shuttle = len(self.rails) > 1 and self.chance(0.3)

    def chance(self, share):
        return self.random.random() < share

    def sometimes(self, share, low, high):
        return self.random.randint(low, high) if self.chance(share) else None

    def line(self):
        random = self.random
        names = "PQ"[: random.choice((1, 1, 2))]
        parts = [Part(name, self.route(), random.choice((1, 1, 1, 2))) for name in names]
        rails = [Rail(name, **self.rail_keys()) for name in self.rails]
        return Line(
            stations=self.stations.values(),
            hoist=self.hoist(),
            parts=parts,
            rails=rails,
            carriers=self.sometimes(0.25, 1, 4),
        )

    def hoist(self):
        random = self.random
        empty_pace = random.choice((1, 1, 2, Fraction(1, 2)))
        return Hoist(
            empty_pace=empty_pace,
            loaded_pace=empty_pace * random.choice((1, 1, 1, 2, 2, Fraction(3, 2), Fraction(1, 2))),
            acceleration=random.choice((1, Fraction(1, 2))) if self.chance(0.04) else None,
            lift=random.choice((0, 1, 1, 2, 4)),
            lower=random.randint(1, 3),
            drip=random.choice((0, 0, 2)),
            wet=self.sometimes(0.15, 1, 3) or 0,
            cross_pace=random.choice((1, 2, Fraction(5, 2))) if self.has_two_rows else None,
        )

    def rail_keys(self):
        random = self.random
        count = random.choice((1, 1, 1, 1, 2, 2, 2, 3) if len(self.rails) == 1 else (1, 1, 1, 2))
        keys = {"count": count, "lift": self.sometimes(0.1, 1, 3)}
        if count > 1:
            keys["gap"] = random.choice((0, 1, 1, 1, 2))
        if count > 1 and self.chance(0.3):
            keys["reach"] = [(random.randint(-2, 3 * n), random.randint(5 + 3 * n, 14)) for n in range(count)]
        if self.is_measured and self.chance(0.6):
            size = range(len(self.stations))
            keys["empty_times"] = [[0 if a == b else random.randint(0, 14) for b in size] for a in size]
        return keys

    def route(self):
        """Out on rail A, and over a shuttle to B if there is one. A route may come back to where it began."""
        has_ring = self.starts_on_a_shuttle and self.comes_back
        first_rail = self.random.choice(("A", "A", "B")) if self.starts_on_a_shuttle else "A"
        rails = [first_rail]
        entries = [self.station(name, "A") for name in ("In", "In2")[: 1 + self.has_two_entries]]
        if self.starts_on_a_shuttle:
            entries = [self.shuttle("Car"), *entries[1:]] if first_rail == "A" else [self.shuttle("Car")]
        steps = [self.first_step(entries), *self.soaks(first_rail)]
        if len(self.rails) > 1 and self.chance(0.7 if self.starts_on_a_shuttle else 1):
            rails.append("B" if first_rail == "A" else "A")
            steps += [self.crossing("S1"), *self.soaks(rails[-1])]
        if self.comes_back and rails[-1] != "A" and not has_ring:
            steps.append(self.crossing(self.random.choice(("S1", "S2"))))
        if self.comes_back:
            return [*steps, Step(entries if rails[-1] == "A" or not has_ring else ["Car"])]
        if self.ends_on_a_shuttle:
            return [*steps, Step(self.shuttle("End"))]
        return [*steps, Step(self.station(f"Out{rails[-1]}", rails[-1]))]

    def first_step(self, entries):
        low = self.random.randint(1, 25) if self.is_timed and self.chance(0.9) else 0
        high = low + self.random.randint(10, 80) if low and self.chance(0.25) else None
        return Step(entries, low, high, self.measured_move())

    def soaks(self, rail):
        """Tanks are drawn with replacement, so banks overlap, and routes come back or dip twice."""
        steps = []
        for _ in range(self.random.choice((0, 1, 1, 2, 2, 3) if len(self.rails) == 1 else (0, 1))):
            if steps and self.chance(0.12):
                at = steps[-1].at
            elif rail == "A" and self.chance(0.08):
                at = [self.station("In", "A")]
            else:
                numbers = self.random.sample(range(4), self.random.choice((1, 1, 1, 2, 2, 3)))
                at = [self.tank(f"{rail}{number}", rail) for number in numbers]
            steps.append(self.soak(at, self.random.choice((0, 8, 20, 20, 60, 150))))
        return steps

    def soak(self, at, longest):
        low = self.random.randint(0, longest)
        width = self.random.choice((0, 3, 10, 25, 60, None, None, None))
        high = None if width is None else low + self.random.randint(width // 2, width)
        return Step(
            at,
            low,
            high,
            self.measured_move(),
            drip=self.sometimes(0.1, 0, 3),
            nominal=self.sometimes(0.8 * self.has_nominal_soaks, low, low + 40 if high is None else high),
            keep_hoist=self.chance(0.2 if longest <= 20 else 0.04),
        )

    def shuttle(self, name):
        return self.station(name, "AB", crossing=self.random.randint(0, 15))

    def crossing(self, name):
        low = self.sometimes(0.3, 0, 20) or 0
        return Step(self.shuttle(name), low, self.sometimes(0.3, 20, 50))

    def measured_move(self):
        return self.sometimes(0.4 * self.is_measured, 4, 14)

    def tank(self, name, rail):
        return self.station(name, rail, capacity=self.sometimes(0.25, 2, 3), wet=self.sometimes(0.08, 0, 4))

    def station(self, name, rails, **keys):
        if name not in self.stations:
            positions = [self.random.randint(0, 8) for _ in rails]
            handling = {key: self.sometimes(0.15, 1, 5) for key in ("lift", "lower", "drip")}
            if name == "In":
                keys["capacity"] = self.sometimes(0.1, 1, 2)
            is_shuttle = len(rails) > 1
            self.stations[name] = Station(
                name,
                positions if is_shuttle else positions[0],
                y=self.random.choice((0, 0, 3, 4)) if self.has_two_rows else None,
                rail=list(rails) if is_shuttle else rails,
                **handling,
                **keys,
            )
        return name
