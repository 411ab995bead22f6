"""What a search for a cycle is asked. Times are ticks, and sizes count shares of the mix."""

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from hoistsim.model import limits
from hoistsim.model.errors import InputError, shown
from hoistsim.model.line import Line
from hoistsim.model.quantities import to_whole
from hoistsim.planning.cycles.mix import mixes_per_cycle, moves_per_mix, shares_per_mix
from hoistsim.planning.rules.book import Rules, cycle_rules
from hoistsim.planning.work.tasks import Work, work_of
from hoistsim.planning.work.timetable import Timetable
from hoistsim.planning.workshop import Workshop, workshop_for
from solver.control import Control

Wanted = int | Literal["best"] | None
"""One size, the best of all, or None for those that the line suggests."""
OnProgress = Callable[[int, Fraction | None, Fraction, Timetable | None], None]
"""Gets a size, its cycle time and bound, and the timetable if that has been made."""


@dataclass(frozen=True)
class Request:
    rules: Rules
    control: Control
    workers: int = 1
    wanted: Wanted = None
    method: str = "auto"
    any_will_do: bool = False
    # Numbers of mixes to try beside the suggested ones.
    more_mixes: Collection[int] = ()
    on_progress: OnProgress | None = None

    @property
    def shop(self) -> Workshop:
        return self.rules.shop

    @property
    def line(self) -> Line:
        return self.rules.shop.line

    @cached_property
    def mix(self) -> int:
        """The size of the mix as it is written."""
        return shares_per_mix(self.line)

    @cached_property
    def usual(self) -> int:
        """The size that wins a tie."""
        if isinstance(self.wanted, int):
            return self.wanted
        size = mixes_per_cycle(self.line) * self.mix
        return size if self.moves_in(size) <= limits.MOVES else self.mix

    @cached_property
    def counts(self) -> list[int]:
        """Parts of each product in one share."""
        return [part.count // self.mix for part in self.line.parts]

    def parts_in(self, size: int) -> int:
        return size * sum(self.counts)

    def moves_in(self, size: int) -> int:
        return size * moves_per_mix(self.line) // self.mix

    @cached_property
    def sample(self) -> Work:
        """One part of each product, with every way to move it."""
        return work_of(self.rules, range(len(self.counts)))


def rules_for(line: Line, margin: Fraction = Fraction(0), *times: Fraction) -> Rules:
    """A cycle's rules, on a clock that also holds these times. All are in seconds."""
    shop = workshop_for(line, margin, *times)
    return cycle_rules(shop, shop.travel.ticks(margin))


def request_for(
    line: Line,
    margin: Fraction,
    control: Control,
    workers: int = 1,
    parts_per_cycle: int | str | None = None,
    method: str = "auto",
) -> Request:
    _check_loading_places(line)
    return Request(rules_for(line, margin), control, workers, size_wanted(line, parts_per_cycle), method)


def size_wanted(line: Line, parts_per_cycle: int | str | None) -> Wanted:
    if parts_per_cycle is None:
        return None
    if isinstance(parts_per_cycle, str) and not parts_per_cycle.strip().isdecimal():
        if parts_per_cycle.strip().lower() != "best":
            raise InputError(f"parts per cycle is {shown(parts_per_cycle)}; write a whole number, or best")
        return "best"
    parts, mix = to_whole(parts_per_cycle, "parts per cycle"), sum(part.count for part in line.parts)
    if parts % mix:
        below = max(mix, parts - parts % mix)
        raise InputError(
            f"{parts} parts per cycle cannot hold the mix of {mix} parts a whole number of times; "
            f"write {below} or {below + mix}"
        )
    limits.check_limit(parts // mix * moves_per_mix(line), limits.MOVES, "moves per cycle")
    return parts // mix * shares_per_mix(line)


def _check_loading_places(line: Line) -> None:
    """A loading place whose one carrier comes back must get as many as it gives."""
    for name in (name for name, takes_back in line.loading_places.items() if takes_back):
        must: Counter[str] = Counter()
        may: Counter[str] = Counter()
        for part in line.parts:
            for end, step in (("start", part.route[0]), ("end", part.route[-1])):
                if name in step.at:
                    may[end] += part.count
                if step.at == (name,):
                    must[end] += part.count
        if must["start"] > may["end"] or must["end"] > may["start"]:
            remedy = "" if name in line.shuttles_at_ends else ", or remove the min of the first step"
            raise InputError(
                f"{name!r} is a loading place for one carrier, where {may['start']} parts of the mix "
                f"start but {may['end']} end; let as many end there as start{remedy}"
            )
