"""The fastest exact times for a timetable's order of moves."""

from dataclasses import dataclass
from fractions import Fraction

from hoistsim.planning.cycles import tuning
from hoistsim.planning.encode.fixed_order.arcs import order_of
from hoistsim.planning.encode.fixed_order.order import FixedOrder
from hoistsim.planning.encode.fixed_order.queues import keep_clear_of_minimums, queues_keep_the_margin
from hoistsim.planning.rules.book import Rules
from hoistsim.planning.work.timetable import Timetable
from solver.cycle_time import Arc, least_cycle_time


@dataclass(frozen=True)
class Retimed:
    """`circuit` has the arcs of `order` that set the cycle time."""

    timetable: Timetable
    order: FixedOrder
    circuit: list[Arc]


def retime(
    rules: Rules, old: Timetable, old_rules: Rules | None = None, may_compile: bool = True
) -> Retimed | None:
    """Keep the order of `old`, and start each move as early as it can. None if that order cannot be run.

    With `old_rules`, it was timed for another line, such as one with another speed.
    """
    order = order_of(rules, old, old_rules)
    retimed = _fastest(order, may_compile)
    if retimed is None or queues_keep_the_margin(rules, retimed.timetable):
        return retimed
    keep_clear_of_minimums(order)
    return _fastest(order, may_compile)


def _fastest(order: FixedOrder, may_compile: bool) -> Retimed | None:
    arcs, size, relaxation = order.arcs_in_settling_order(), len(order.moves), None
    if len(arcs) > tuning.FEW_ARCS and may_compile:
        from solver.learning.timing import relaxation as compiled_relaxation

        relaxation = compiled_relaxation(size, arcs)
    timing = least_cycle_time(size, arcs, Fraction(0), relaxation)
    if not timing.cycle_time:
        return None
    return Retimed(order.timetable(timing.cycle_time, timing.scaled_starts), order, list(timing.circuit))


def keeps_its_times(rules: Rules, old: Timetable, old_rules: Rules, tolerance: Fraction) -> bool:
    """Whether the timetable fits this line as it is, with every two moves on the same side of each other."""
    order = order_of(rules, old, old_rules)
    # Both sides are put on a clock that holds the ticks of either line.
    new_ticks, old_ticks = rules.shop.travel.per_second, old.travel.per_second * old.scale
    allowance = int(tolerance * old_ticks * new_ticks)
    return all(
        (order.phases[head] - order.phases[tail] + laps * old.period) * new_ticks + allowance
        >= weight * old_ticks
        for tail, head, weight, laps, _ in order.arcs
    )
