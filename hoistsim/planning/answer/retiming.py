"""The fastest exact times for a timetable's order of moves."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from hoistsim.planning.answer.circuit import links_of
from hoistsim.planning.result import Link
from hoistsim.planning.rules import capacity, hoists, loading, soaks, tanks
from hoistsim.planning.rules.kept import Kept
from hoistsim.planning.work.cycle import Workshop
from hoistsim.planning.work.timetable import Placed, Timetable
from solver.cycle_time import Timing, least_cycle_time

# With more arcs than this, timing is worth handing to compiled code.
_FEW_ARCS = 1_500


@dataclass(frozen=True)
class Retimed:
    timetable: Timetable
    _kept: Kept
    _timing: Timing

    @property
    def critical_moves(self) -> list[int]:
        return [arc.tail for arc in self._timing.circuit]

    @cached_property
    def circuit(self) -> tuple[Link, ...]:
        """What sets the cycle time."""
        return links_of(self._kept, self._timing.circuit)


def _kept(shop: Workshop, old: Timetable) -> Kept:
    kept = Kept(shop, old)
    for rule in (hoists.keep, soaks.keep, tanks.keep, loading.keep, capacity.keep_carriers):
        rule(kept)
    return kept


def keeps_its_times(shop: Workshop, old: Timetable, tolerance: Fraction) -> bool:
    """Whether the timetable fits this line as it is, with every two moves on the same side of each other."""
    kept, new, per_second = _kept(shop, old), shop.travel.per_second, old.travel.per_second * old.scale
    slack = int(tolerance * per_second * new)
    return all(
        (kept.phases[head] - kept.phases[tail] + laps * old.period) * new + slack >= weight * per_second
        for tail, head, weight, laps, _ in kept.arcs
    )


def retime(shop: Workshop, old: Timetable, may_compile: bool = True) -> Retimed | None:
    """Keep the order of `old`, which may have been timed for another speed, and start each move earliest.

    None if that order cannot be run.
    """
    kept = _kept(shop, old)
    retimed = _timed(kept, old, may_compile)
    if retimed is None or soaks.queues_keep_the_margin(shop, retimed.timetable):
        return retimed
    soaks.keep_clear_of_minimums(kept)
    return _timed(kept, old, may_compile)


def _timed(kept: Kept, old: Timetable, may_compile: bool) -> Retimed | None:
    # Forward arcs in time order, then backward ones in reverse, settle in few passes.
    phases = kept.phases
    arcs = sorted(
        kept.arcs, key=lambda arc: 2 * old.period - phases[arc.tail] if arc.weight < 0 else phases[arc.tail]
    )
    if len(arcs) > _FEW_ARCS and may_compile:
        from solver.learning.timing import relaxation

        timing = least_cycle_time(len(phases), arcs, Fraction(0), relaxation(len(phases), arcs))
    else:
        timing = least_cycle_time(len(phases), arcs)
    if not timing.cycle_time:
        return None
    (period, scale), starts = timing.cycle_time.as_integer_ratio(), timing.scaled_starts
    moves = [
        Placed(start - starts[0] + lap * period, *move[1:])
        for move, start, lap in zip(old.moves, starts, kept.laps, strict=True)
    ]
    return Retimed(Timetable(kept.shop.travel, period, scale, moves), kept, timing)
