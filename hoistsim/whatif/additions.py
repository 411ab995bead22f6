"""What a line builder can add to a line, and how much of each a throughput needs at the least."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import Literal, NamedTuple

from hoistsim.model.errors import InputError
from hoistsim.model.hoist import Rail, override
from hoistsim.model.line import Line
from hoistsim.model.quantities import Number, plain
from hoistsim.planning.solve import demands
from hoistsim.whatif.duplicate import tanks_of, with_duplicate


class Addition(NamedTuple):
    """`where` is a rail or a tank."""

    kind: Literal["hoist", "tank", "carrier"]
    where: str = ""

    def __str__(self) -> str:
        if self.kind == "tank":
            return f"a copy of {self.where}"
        return f"a {self.kind}" + (f" on rail {self.where}" if self.where else "")


Family = tuple[Addition, ...]
"""Additions that do the same job, such as copies of the tanks of one bank. The likeliest comes first."""


def families_of(line: Line, spacing: Number | None) -> list[Family]:
    """All possible additions. Where copying one tank or another gives the same line, only one is listed."""
    banks: dict[tuple[bool, ...], dict[object, str]] = defaultdict(dict)
    for tank in tanks_of(line):
        banks[_steps_served(line, tank)][_layout_with_copy(line, tank, spacing)] = tank
    families: list[Family] = [(Addition("hoist", track.name),) for track in line.tracks]
    for tanks in banks.values():
        largest_first = sorted(tanks.values(), key=lambda tank: _places(line, [tank]) or 1)[::-1]
        families.append(tuple(Addition("tank", tank) for tank in largest_first))
    if line.carriers is not None:
        families.append((Addition("carrier"),))
    return families


def _steps_served(line: Line, station: str) -> tuple[bool, ...]:
    return tuple(station in step.at for part in line.parts for step in part.route)


def _layout_with_copy(line: Line, tank: str, spacing: Number | None) -> object:
    """All but the stations' names."""
    try:
        line = with_duplicate(line, tank, spacing)
    except InputError:
        return tank
    stations = ((_steps_served(line, own.name), replace(own, name="any")) for own in line.stations)
    return line.hoist, line.rails, *stations


def _places(line: Line, names: Iterable[str]) -> int | None:
    places = [line.capacities[line.station_index[name]] for name in names]
    return None if None in places else sum(filter(None, places))


def with_additions(line: Line, additions: Sequence[Addition], spacing: Number | None) -> Line:
    for kind, where in sorted(additions):
        if kind == "tank":
            line = with_duplicate(line, where, spacing)
        elif kind == "carrier":
            line = replace(line, carriers=(line.carriers or 0) + 1)
        else:
            own = next(track.hoist for track in line.tracks if track.name == where)
            more = override(vars(own), {"hoists": own.count + 1}, lambda note: None)
            rails = [
                Rail(rail.name, rail.hoist, count=more.count, reach=more.reach)
                if rail.name == where
                else rail
                for rail in line.rails
            ]
            line = replace(line, rails=tuple(rails)) if rails else replace(line, hoist=more)
    return line


class Needs:
    """What holds whatever is added, if a mix may take so many `seconds`."""

    def __init__(self, line: Line, seconds: Fraction) -> None:
        self._line, self._seconds, self._demands = line, seconds, demands(line)

    def least(self, family: Family) -> int:
        """How many of the family's additions are needed. A bank counts if no other tank could help it."""
        line, (kind, where) = self._line, family[0]
        if kind == "carrier":
            return max(0, ceil(self._demands.carriers / self._seconds) - (line.carriers or 0))
        if kind == "hoist":
            present = next(track.hoist.count for track in line.tracks if track.name == where)
            return max(0, ceil(self._demands.moves[where] / self._seconds) - present)
        served = _steps_served(line, where)
        others = {tank for tank in tanks_of(line) if _steps_served(line, tank) != served}
        banks = [bank for bank in self._demands.stays if where in bank and others.isdisjoint(bank)]
        largest = _places(line, [where]) or 1
        return max([0, *(ceil(self._places_lacking(bank) / largest) for bank in banks)])

    def _places_lacking(self, bank: frozenset[str]) -> Fraction:
        work = sum(time for own, time in self._demands.stays.items() if own <= bank)
        return work / self._seconds - (_places(self._line, bank) or 0)

    def obstacle(self) -> str | None:
        """What no hoist, tank or carrier can speed up, if it is too slow."""
        tanks, parts = set(tanks_of(self._line)), sum(part.count for part in self._line.parts)
        paces = [self._pace_at_an_end(places, time) for places, time in self._demands.loading.items()]
        paces += [
            (time / places, " or ".join(sorted(bank)), "a quicker or a second shuttle, or more places there")
            for bank, time in self._demands.stays.items()
            if tanks.isdisjoint(bank) and (places := _places(self._line, bank))
        ]
        if not paces or max(paces)[0] <= self._seconds:
            return None
        time, what, remedy = max(paces)
        return (
            f"{what} takes at least {plain(time / parts, 1)} s for each part, which allows "
            f"{plain(3600 * parts / time, 2)} parts per hour at the most. It needs {remedy}."
        )

    def _pace_at_an_end(self, places: frozenset[str], time: Fraction) -> tuple[Fraction, str, str]:
        names = " or ".join(sorted(places))
        if places & self._line.shuttles_at_ends.keys():
            return time / len(places), names, "a quicker or a second shuttle, or less time to load it"
        return time / len(places), f"Loading at {names}", "another loading place or a shorter loading time"
