"""What a line builder can add to a line, and how much of each a throughput needs at the least."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import ceil
from typing import Literal, NamedTuple

from hoistsim.model.hoist import Rail, override
from hoistsim.model.line import Line
from hoistsim.model.quantities import Number, plain
from hoistsim.model.travel import Run, Travel
from hoistsim.whatif.duplicate import tanks_of, with_duplicate


class Addition(NamedTuple):
    """`where` is a rail or a tank."""

    kind: Literal["hoist", "tank", "carrier"]
    where: str = ""

    def __str__(self) -> str:
        if self.kind == "tank":
            return f"a copy of {self.where}"
        return f"a {self.kind}" + (f" on rail {self.where}" if self.where else "")


def additions_to(line: Line) -> list[Addition]:
    """Of tanks that serve the same steps, the last is the one to copy."""
    steps = [step for part in line.parts for step in part.route]
    tanks = {tuple(tank in step.at for step in steps): tank for tank in tanks_of(line)}
    return [
        *(Addition("hoist", track.name) for track in line.tracks),
        *(Addition("tank", tank) for tank in tanks.values()),
        *[Addition("carrier")] * (line.carriers is not None),
    ]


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
    """What holds whatever is added: each soak and move takes its least time.

    `seconds` is allowed for a mix.
    """

    def __init__(self, line: Line, seconds: Fraction) -> None:
        self._line, self._seconds, travel = line, seconds, Travel(line)
        self._stays: dict[frozenset[str], Fraction] = defaultdict(Fraction)
        self._loading: dict[frozenset[str], Fraction] = defaultdict(Fraction)
        self._moving: dict[str, Fraction] = defaultdict(Fraction)
        self._round = Fraction(0)
        index = line.station_index
        for part in line.parts:
            coming: list[tuple[str, Run]] = []
            for step, following in zip(part.route, part.route[1:], strict=False):
                going = [
                    (rail.track.name, rail.run(step, index[a], index[b]))
                    for a, b, rail in product(step.at, following.at, travel.rails)
                    if index[a] in rail.stations and index[b] in rail.stations
                ]
                rails, move = (
                    {rail for rail, _ in going},
                    travel.seconds(min(run.duration for _, run in going)),
                )
                stay = step.min
                if coming and rails.isdisjoint(rail for rail, _ in coming):
                    stay = max(
                        stay, min(line.stations[index[name]].crossing or Fraction(0) for name in step.at)
                    )
                if coming:
                    handling = min(run.duration - run.arrives for _, run in coming) + min(
                        r.lifted for _, r in going
                    )
                    self._stays[frozenset(step.at)] += part.count * (stay + travel.seconds(handling))
                else:
                    self._loading[frozenset(step.at)] += part.count * stay
                if len(rails) == 1:
                    self._moving[rails.pop()] += part.count * move
                self._round += part.count * (stay + move)
                coming = going

    def least(self, addition: Addition, others: Sequence[Addition]) -> int:
        """A tank is only held to it where no copy of another could help."""
        line = self._line
        if addition.kind == "carrier":
            return max(0, ceil(self._round / self._seconds) - (line.carriers or 0))
        if addition.kind == "hoist":
            present = next(track.hoist.count for track in line.tracks if track.name == addition.where)
            return max(0, ceil(self._moving[addition.where] / self._seconds) - present)
        copied = {other.where for other in others if other.kind == "tank"}
        each = self._places([addition.where]) or 1
        lacks = [self._lack(bank) for bank in self._stays if bank & copied == {addition.where}]
        return max([0, *(ceil(lack / each) for lack in lacks)])

    def _places(self, names: Sequence[str] | frozenset[str]) -> int | None:
        places = [self._line.capacities[self._line.station_index[name]] for name in names]
        return None if None in places else sum(filter(None, places))

    def _lack(self, bank: frozenset[str]) -> Fraction:
        work, places = sum(time for own, time in self._stays.items() if own <= bank), self._places(bank)
        return Fraction(0) if places is None else work / self._seconds - places

    def obstacle(self) -> str | None:
        """What no hoist, tank or carrier can speed up, if it is too slow."""
        tanks, parts = set(tanks_of(self._line)), sum(part.count for part in self._line.parts)
        paces = [
            (
                time / len(places),
                f"Loading at {' or '.join(sorted(places))}",
                "another loading place or a shorter loading time",
            )
            for places, time in self._loading.items()
        ]
        paces += [
            (time / places, " or ".join(sorted(bank)), "a quicker or a second shuttle, or more places there")
            for bank, time in self._stays.items()
            if tanks.isdisjoint(bank) and (places := self._places(bank))
        ]
        time, what, remedy = max(paces)
        if time <= self._seconds:
            return None
        return (
            f"{what} takes at least {plain(time / parts, 1)} s for each part, which allows "
            f"{plain(3600 * parts / time, 2)} parts per hour at the most. It needs {remedy}."
        )
