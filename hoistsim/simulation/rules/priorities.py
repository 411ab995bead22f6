"""A load does not start before a more urgent one that is released no later."""

from collections.abc import Mapping
from itertools import groupby
from math import inf

from hoistsim.model.orders import Order
from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.timetable.records import Carry


def check_priorities(first_moves: Mapping[Order, Carry], judged_from: int, inspector: Inspector) -> None:
    """Loads that start before `judged_from` had begun before the list was as it is."""
    if all(load.priority is None for load in first_moves):
        return
    # By priority: of the loads released so far, the first move that starts last.
    last_to_start: dict[int, Carry] = {}
    by_release = sorted(first_moves, key=lambda load: load.release)
    for _, group in groupby(by_release, key=lambda load: load.release):
        loads = list(group)
        for load in loads:
            if load.priority is not None:
                rivals = first_moves[load], last_to_start.get(load.priority, first_moves[load])
                last_to_start[load.priority] = max(rivals, key=_start)
        for load in loads:
            own = first_moves[load]
            more_urgent = [carry for rank, carry in last_to_start.items() if rank < (load.priority or inf)]
            last = max(more_urgent, key=_start, default=own)
            if own.start >= judged_from and last.start - own.start > inspector.tolerance:
                inspector.before_priority(own, last)


def _start(carry: Carry) -> int:
    return carry.start
