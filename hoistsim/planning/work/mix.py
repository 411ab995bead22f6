"""How many parts a cycle holds. Sizes count shares: the mix divided by its greatest common divisor."""

from collections import Counter
from collections.abc import Iterator
from math import gcd, lcm

from hoistsim.model.line import Line, Step

# Longer cycles are not suggested: nobody could program them, and their replay would overrun a time limit.
MOST_SUGGESTED_MOVES = 3_000
# Beyond this, one more place of a bank gains under 2 %, and each further size takes time from the others.
_MOST_TURNS = 60


def holds_one(line: Line, step: Step) -> bool:
    """Whether the step's stations take a limited number of parts at a time."""
    return any(name not in line.platforms for name in step.at) or (
        step.min > 0 and any(step is part.route[0] for part in line.parts)
    )


def bank_users(line: Line) -> dict[frozenset[str], Counter[int]]:
    """For each list of interchangeable tanks, how many parts of each product in the mix use it."""
    users: dict[frozenset[str], Counter[int]] = {}
    for product, part in enumerate(line.parts):
        for step in part.route:
            if len(step.at) > 1 and holds_one(line, step):
                users.setdefault(frozenset(step.at), Counter())[product] = part.count
    return users


def mixes_per_cycle(line: Line) -> int:
    """The usual size: how often a cycle holds the mix, so that it can use all tanks of each bank in turn."""
    parts = {bank: users.total() for bank, users in bank_users(line).items()}
    return lcm(*(len(bank) // gcd(len(bank), n) for bank, n in parts.items() if len(bank) > n))


def moves_per_mix(line: Line) -> int:
    return sum(part.count * (len(part.route) - 1) for part in line.parts)


def moves_per_cycle(line: Line) -> int:
    return mixes_per_cycle(line) * moves_per_mix(line)


def shares_per_mix(line: Line) -> int:
    """Into how many equal shares the mix divides."""
    return gcd(*(part.count for part in line.parts))


def suggested_mixes(line: Line) -> list[int]:
    """The usual size, and those that use some tanks of each bank in turn, pooled or product by product.

    One more tank in a bank only ever adds to them.
    """
    most = max(1, MOST_SUGGESTED_MOVES // moves_per_mix(line))
    sizes = {1}
    for bank, users in bank_users(line).items():
        turns = _turns_in(line, bank)
        own = {used // gcd(used, users.total()) for used in range(1, turns + 1)}
        own.update(_shared_out(turns, list(users.values()), most))
        sizes = {both for size in sizes for turn in own if (both := lcm(size, turn)) <= most}
    return sorted({*sizes, mixes_per_cycle(line)})


def _turns_in(line: Line, bank: frozenset[str]) -> int:
    """The fewest parts that use all places of the bank evenly: 3 for a tank of two places beside a single."""
    places = [line.capacities[line.station_index[name]] or 1 for name in bank]
    return max(len(bank), min(sum(places) // gcd(*places), _MOST_TURNS))


def _shared_out(tanks: int, counts: list[int], most: int) -> Iterator[int]:
    """Each product has tanks of its own, at least one."""
    fewest_tanks = {1: len(counts)}
    for count in counts:
        for size, used in list(fewest_tanks.items()):
            for own in range(2, tanks - used + 2):
                if (both := lcm(size, own // gcd(own, count))) <= most:
                    fewest_tanks[both] = min(used + own - 1, fewest_tanks.get(both, tanks))
    yield from fewest_tanks


def jobs_of(line: Line, shares: int) -> list[int]:
    """The product of each job, products alternating."""
    divisor = shares_per_mix(line)
    mixes, rest = divmod(shares, divisor)
    counts = [part.count // (divisor if rest else 1) for part in line.parts]
    mix = [index for turn in range(max(counts)) for index, count in enumerate(counts) if turn < count]
    return mix * (shares if rest else mixes)
