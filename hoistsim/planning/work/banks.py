"""Ways to share the banks' tanks among the soaks of a short cycle that is then repeated.

Soaks that pool some tanks use them in turn, so the whole cycle is as long as it takes all turns to come
round.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm
from random import Random

from hoistsim.planning.work.cycle import Bank, Task, Workshop


@dataclass(frozen=True)
class Sharing:
    places: dict[Task, list[Bank]]
    repeats: int
    # About the least cycle time that its tanks allow.
    pace: Fraction


@dataclass
class _Pool:
    soaks: list[Task]
    allowed: set[int]
    work: int
    tanks: list[int]


def share_banks(
    shop: Workshop, jobs: Sequence[int], pace: Fraction, random: Random | None = None
) -> Sharing | None:
    """Each pool gets tanks until it can keep the `pace`. Without `random`, all that can pool do."""
    line, places = shop.line, dict[Task, list[Bank]]()
    soaks: dict[Task, list[int]] = {}
    for job, product in enumerate(jobs):
        for step, stations in enumerate(shop.stations[product][1:-1], 1):
            singles = [s for s in stations if line.capacities[s] == 1 and s not in line.queues]
            if len(singles) == len(stations) and not any(s in shop.travel.crossing for s in stations):
                soaks[Task(job, step)] = stations
    banked = {tank for stations in soaks.values() if len(stations) > 1 for tank in stations}
    pools = _pools(shop, jobs, {task: own for task, own in soaks.items() if banked.intersection(own)}, random)
    if not _hand_out(shop, pools, pace, random):
        return None
    repeats = 1
    for pool in pools:
        # Soaks that would never share a tank each get a stretch of their own.
        tanks = sorted(pool.tanks, key=lambda tank: _place(shop, tank))
        stretches = gcd(len(tanks), len(pool.soaks))
        length = len(tanks) // stretches
        for index, task in enumerate(sorted(pool.soaks)):
            places[task] = [tuple(tanks[index % stretches * length :][:length])]
        repeats = lcm(repeats, length)
    if not _keep_others_out(shop, jobs, places):
        return None
    return Sharing(
        places, repeats, max((Fraction(pool.work, len(pool.tanks)) for pool in pools), default=Fraction(0))
    )


def _keep_others_out(shop: Workshop, jobs: Sequence[int], places: dict[Task, list[Bank]]) -> bool:
    """Tanks that are used in turn serve no soak outside their pool. False if that leaves one no place."""
    in_turn = {tank for (bank,) in places.values() if len(bank) > 1 for tank in bank}
    for job, product in enumerate(jobs):
        for step, stations in enumerate(shop.stations[product]):
            if Task(job, step) not in places and in_turn.intersection(stations):
                places[Task(job, step)] = [(station,) for station in stations if station not in in_turn]
    return all(places.values())


def _place(shop: Workshop, tank: int) -> tuple[int, int]:
    return next(rail.place[tank] for rail in shop.travel.rails if tank in rail.stations), tank


def _pools(
    shop: Workshop, jobs: Sequence[int], soaks: dict[Task, list[int]], random: Random | None
) -> list[_Pool]:
    """Soaks are grouped by their list of tanks, by product, or not at all; the same way throughout a bank."""
    styles: dict[int, float] = {}
    pools: dict[object, _Pool] = {}
    for task, stations in soaks.items():
        product = jobs[task.job]
        style = next((styles[tank] for tank in stations if tank in styles), random.random() if random else 0)
        styles |= dict.fromkeys(stations, style)
        key: object = frozenset(stations)
        if random and style > 0.5 and len(stations) > 1:
            key = (
                key,
                (product, task.step) if style < 0.75 else task if style < 0.85 else random.randrange(2),
            )
        elif style > 0.25 or not random:
            key = next(
                (key for key, pool in pools.items() if random and pool.allowed.intersection(stations)), key
            )
        pool = pools.setdefault(key, _Pool([], set(stations), 0, []))
        pool.soaks.append(task)
        pool.allowed &= set(stations)
        before, after = (shop.stations[product][task.step + side][0] for side in (-1, 1))
        handling = sum(
            shop.run(product, step, *ends, hoists[0]).duration
            for step, ends in ((task.step - 1, (before, stations[0])), (task.step, (stations[0], after)))
            if (hoists := shop.hoists_for(ends))
        )
        pool.work += shop.windows[product][task.step][0] + handling * 3 // 4 + 1
    return list(pools.values())


def _hand_out(shop: Workshop, pools: list[_Pool], pace: Fraction, random: Random | None) -> bool:
    """The pool that lags most takes the next tank: one that few others want, beside those that it has."""
    wanted: dict[int, int] = defaultdict(int)
    for pool in pools:
        for tank in pool.allowed:
            wanted[tank] += 1
    direction = random.choice((1, 1, -1)) if random else 1
    free, hungry = set(wanted), sorted(pools, key=lambda pool: len(pool.allowed))
    while hungry:
        pool = next((p for p in hungry if not p.tanks), None) or max(
            hungry, key=lambda p: Fraction(p.work, len(p.tanks))
        )
        choices = [tank for tank in pool.allowed & free if shop.hoists_for((tank,))]
        if choices and (not pool.tanks or pool.work > pace * len(pool.tanks)):
            pool.tanks.append(
                min(choices, key=lambda tank: (wanted[tank], direction * _place(shop, tank)[0], tank))
            )
            free.remove(pool.tanks[-1])
        elif pool.tanks:
            hungry.remove(pool)
        elif host := next(
            (other for other in pools if other.tanks and pool.allowed.issuperset(other.tanks)), None
        ):
            host.soaks += pool.soaks
            host.work += pool.work
            host.allowed &= pool.allowed
            hungry.remove(pool)
            pools.remove(pool)
        else:
            return False
    # Tanks that interleave lengthen every trip, so pools with the same choice take a stretch each.
    for allowed in {frozenset(pool.allowed) for pool in pools}:
        alike = [pool for pool in pools if pool.allowed == allowed]
        tanks = sorted((tank for pool in alike for tank in pool.tanks), key=lambda tank: _place(shop, tank))
        for pool in random.sample(alike, len(alike)) if random else alike:
            pool.tanks, tanks = tanks[: len(pool.tanks)], tanks[len(pool.tanks) :]
    return True
