"""How many parts a cycle holds. A share is the mix divided by its greatest common divisor."""

from collections import Counter
from collections.abc import Iterator
from math import gcd, lcm

from hoistsim.model.line import Line
from hoistsim.model.part import Step
from hoistsim.planning.cycles import tuning


def is_bank(line: Line, step: Step) -> bool:
    """Whether the step has a choice of stations that take only so many parts at a time."""
    is_loading = step.min > 0 and any(step is part.route[0] for part in line.parts)
    return len(step.at) > 1 and (is_loading or not line.platforms.issuperset(step.at))


def _bank_users(line: Line) -> dict[frozenset[str], Counter[int]]:
    """For each bank, how many parts of each product in the mix use it."""
    users: dict[frozenset[str], Counter[int]] = {}
    for product, part in enumerate(line.parts):
        for step in part.route:
            if is_bank(line, step):
                users.setdefault(frozenset(step.at), Counter())[product] = part.count
    return users


def mixes_per_cycle(line: Line) -> int:
    """The usual size: how often a cycle holds the mix, so that it can use all tanks of each bank in turn."""
    parts = {bank: users.total() for bank, users in _bank_users(line).items()}
    return lcm(*(len(bank) // gcd(len(bank), n) for bank, n in parts.items() if len(bank) > n))


def moves_per_mix(line: Line) -> int:
    return sum(part.count * (len(part.route) - 1) for part in line.parts)


def moves_per_cycle(line: Line) -> int:
    return mixes_per_cycle(line) * moves_per_mix(line)


def shares_per_mix(line: Line) -> int:
    return gcd(*(part.count for part in line.parts))


def suggested_mixes(line: Line) -> list[int]:
    """The usual size, and those that use some places of each bank in turn, pooled or product by product.

    One more tank in a bank only ever adds to them.
    """
    most = max(1, tuning.MOST_SUGGESTED_MOVES // moves_per_mix(line))
    sizes = {1}
    for bank, users in _bank_users(line).items():
        turns = _turns_in(line, bank)
        own = {used // gcd(used, users.total()) for used in range(1, turns + 1)}
        own.update(_shared_out(turns, list(users.values()), most))
        sizes = {both for size in sizes for turn in own if (both := lcm(size, turn)) <= most}
    return sorted({*sizes, mixes_per_cycle(line)})


def _turns_in(line: Line, bank: frozenset[str]) -> int:
    """The fewest parts that use all places of the bank evenly: 3 for a tank of two places beside a single."""
    places = [line.capacities[line.station_index[name]] or 1 for name in bank]
    return max(len(bank), min(sum(places) // gcd(*places), tuning.MOST_TURNS))


def _shared_out(tanks: int, counts: list[int], most: int) -> Iterator[int]:
    """The sizes at which each product uses tanks of its own in turn, at least one."""
    fewest_tanks = {1: len(counts)}
    for count in counts:
        for size, used in list(fewest_tanks.items()):
            for own in range(2, tanks - used + 2):
                if (both := lcm(size, own // gcd(own, count))) <= most:
                    fewest_tanks[both] = min(used + own - 1, fewest_tanks.get(both, tanks))
    yield from fewest_tanks


def products_in(line: Line, shares: int) -> list[int]:
    """The product of each job of a cycle, products alternating."""
    mixes, rest = divmod(shares, shares_per_mix(line))
    divisor, repeats = (shares_per_mix(line), shares) if rest else (1, mixes)
    counts = [part.count // divisor for part in line.parts]
    once = [product for turn in range(max(counts)) for product, count in enumerate(counts) if turn < count]
    return once * repeats
