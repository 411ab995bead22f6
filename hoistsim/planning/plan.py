"""`plan`: a timetable for a list of orders."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from threading import Event

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.loads import loads_of
from hoistsim.model.options import option
from hoistsim.model.orders import Order
from hoistsim.model.quantities import Number, to_seconds
from hoistsim.model.schedule import Move, Plan
from hoistsim.model.shift import Down, Shift, shift_of
from hoistsim.planning.result import PlanResult, Progress
from hoistsim.planning.solve import TIME_LIMIT, check_line, control_for, worker_count
from hoistsim.simulation.timetable.spelling import in_the_names_of


def plan(
    line: Line,
    orders: Iterable[Order],
    time_limit: Number | None = TIME_LIMIT,
    workers: int | None = None,
    *,
    margin: Number = 0,
    in_order: bool = False,
    down: Down = (),
    keep: Plan | None = None,
    now: Number | None = None,
    hoist_at: Mapping[int, str] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cancel: Event | None = None,
) -> PlanResult:
    """The plan with the least lateness and then the least makespan, replayed before it is returned.

    `in_order` starts the loads as listed. `down` takes "T2", "T2@600..1800" or (station, from, to). The moves
    of `keep` that start before `now` stay, and no other starts before then. `hoist_at` says over which
    station a hoist stands at time 0. The rest is as in `solve`; a `Progress` has the makespan as its
    `cycle_time`. If a load in the line cannot be saved, the result is not `valid`.
    """
    check_line(line)
    if keep is not None and not isinstance(keep, Plan):
        raise InputError(f"{option('keep')} takes a plan, and this is not one; a plan has no cycle time")
    if keep is not None and now is None:
        raise InputError(f"{option('keep')} needs {option('now')}, the time up to which its moves are kept")
    control = control_for(time_limit, on_progress, cancel)
    from hoistsim.planning.plans.opening import Brief
    from hoistsim.planning.plans.planning import best_plan

    brief = Brief(
        line,
        shift_of(line, orders, down, hoist_at),
        earlier=() if keep is None else in_the_names_of(line, keep).moves,
        now=to_seconds(now or 0, option("now")),
        margin=to_seconds(margin, "margin"),
        in_order=in_order,
    )
    if keep is not None:
        brief = replace(brief, shift=_with_loads_begun(line, brief.shift, keep, brief.kept))
    return best_plan(brief, control, worker_count(workers), on_progress)


def _with_loads_begun(line: Line, shift: Shift, keep: Plan, kept: list[Move]) -> Shift:
    """A load that has begun is finished, even if the orders no longer list it."""
    listed, before = {load.load for load in shift.loads}, {order.load: order for order in keep.orders}
    missing = {
        move.load: before.get(move.load) or Order(move.part, move.load, place=option("keep"))
        for move in kept
        if move.load not in listed
    }
    return replace(shift, loads=[*loads_of(line, missing.values()), *shift.loads])
