"""What a search for a cycle is asked. Times are ticks, and sizes count shares of the mix."""

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from hoistsim.model import limits
from hoistsim.model.errors import InputError, shown
from hoistsim.model.line import Line
from hoistsim.model.quantities import to_whole
from hoistsim.model.travel import Travel
from hoistsim.planning.work.cycle import Cycle, Workshop, cycle_of
from hoistsim.planning.work.mix import mixes_per_cycle, moves_per_mix, shares_per_mix
from hoistsim.planning.work.timetable import Timetable
from solver.control import Control


@dataclass(frozen=True)
class Request:
    """`wanted` is one size, "best", or None for those that the line suggests."""

    shop: Workshop
    control: Control
    workers: int = 1
    wanted: int | str | None = None
    method: str = "auto"
    any_will_do: bool = False
    more_mixes: Collection[int] = ()
    # Gets the size, its cycle time and bound, and the timetable if that has been made.
    on_progress: Callable[[int, Fraction | None, Fraction, Timetable | None], None] | None = None

    @cached_property
    def mix(self) -> int:
        return shares_per_mix(self.shop.line)

    @cached_property
    def usual(self) -> int:
        """The size that wins a tie."""
        if isinstance(self.wanted, int):
            return self.wanted
        size = mixes_per_cycle(self.shop.line) * self.mix
        return size if self.moves_in(size) <= limits.MOVES else self.mix

    @cached_property
    def counts(self) -> list[int]:
        """Parts of each product in one share."""
        return [part.count // self.mix for part in self.shop.line.parts]

    def parts_in(self, size: int) -> int:
        return size * sum(self.counts)

    def moves_in(self, size: int) -> int:
        return size * moves_per_mix(self.shop.line) // self.mix

    @cached_property
    def sample(self) -> Cycle:
        """One part of each product, with every way to move it."""
        return cycle_of(self.shop, range(len(self.counts)))


def impossible_moves(cycle: Cycle) -> tuple[str, ...]:
    notes = {
        f"No hoist can take {cycle.shop.line.parts[cycle.jobs[job]].name} from "
        f"{' or '.join(cycle.step(job, step).at)} to {' or '.join(cycle.step(job, step + 1).at)} "
        "within its reach while the others keep the gap.": None
        for job, step in cycle.impossible_tasks
    }
    return tuple(notes)


def workshop_for(line: Line, margin: Fraction, *also: Fraction) -> Workshop:
    travel = Travel(line, [margin, *also])
    return Workshop(line, travel, travel.ticks(margin))


def request_for(
    line: Line,
    margin: Fraction,
    control: Control,
    workers: int = 1,
    parts_per_cycle: int | str | None = None,
    method: str = "auto",
) -> Request:
    _check_loading_places(line)
    return Request(workshop_for(line, margin), control, workers, size_wanted(line, parts_per_cycle), method)


def size_wanted(line: Line, parts_per_cycle: int | str | None) -> int | str | None:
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
        sure: Counter[int] = Counter()
        possible: Counter[int] = Counter()
        for part in line.parts:
            for end in (0, -1):
                possible[end] += part.count * (name in part.route[end].at)
                sure[end] += part.count * (part.route[end].at == (name,))
        if sure[0] > possible[-1] or sure[-1] > possible[0]:
            raise InputError(
                f"{name!r} is a loading place for one carrier, where "
                f"{possible[0]} parts of the mix start but "
                f"{possible[-1]} end; let as many end there as start, or remove the min of the first step"
            )
