"""What the tank-by-tank search needs to know of a line with one hoist."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


class Stage(NamedTuple):
    stations: tuple[int, ...]
    low: int
    high: int | None


@dataclass(frozen=True)
class Shop:
    """With n jobs, move k takes job k mod n out of stage k div n."""

    routes: Sequence[Sequence[Stage]]
    # The job's product: jobs of one product are interchangeable.
    products: Sequence[int]
    # By move, source and target.
    durations: Mapping[tuple[int, int, int], int]
    empty: Sequence[Sequence[int]]
    # Like `empty`, but by way of loaded moves where that is quicker.
    quickest: Sequence[Sequence[int]]
    # By move: the least that it adds to the hoist's round, wherever it is put.
    services: Mapping[int, int]
    tanks: frozenset[int]
    # Whether finished parts come back to each.
    loading_places: Mapping[int, bool]

    @cached_property
    def jobs(self) -> int:
        return len(self.routes)

    @cached_property
    def depth(self) -> int:
        return max(1, max(map(len, self.routes)) - 2)

    @cached_property
    def service_beyond(self) -> list[int]:
        """By level: what the moves of the later levels will add to the hoist's round."""
        return [
            sum(time for move, time in self.services.items() if move // self.jobs > level)
            for level in range(self.depth + 1)
        ]

    @cached_property
    def shared_tanks(self) -> frozenset[int]:
        """Those that more than one soak may use; no order can crowd the others."""
        uses = Counter(station for route in self.routes for stage in route for station in stage.stations)
        return frozenset(tank for tank in self.tanks if uses[tank] > 1)

    def stage(self, move: int) -> Stage:
        stage, job = divmod(move, self.jobs)
        return self.routes[job][stage]

    def is_last(self, move: int) -> bool:
        stage, job = divmod(move, self.jobs)
        return stage == len(self.routes[job]) - 2

    def moves_added_at(self, level: int) -> list[int]:
        return self._moves_by_level[level]

    @cached_property
    def _moves_by_level(self) -> dict[int, list[int]]:
        """The first level has the moves out of the first two stages."""
        by_level: dict[int, list[int]] = {level: [] for level in range(1, self.depth + 1)}
        for stage in range(self.depth + 1):
            jobs = (job for job, route in enumerate(self.routes) if stage < len(route) - 1)
            by_level[max(1, stage)] += [stage * self.jobs + job for job in jobs]
        return by_level


class MoveOrder(NamedTuple):
    """A cyclic sequence of moves. `stations[k]` is where move k starts, and so where k - n ends."""

    sequence: tuple[int, ...]
    stations: Mapping[int, int]
