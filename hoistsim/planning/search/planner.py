"""Picks the method, then makes its answer exact, replays it and says what was proved."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from time import monotonic

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.planning.answer.conflict import conflicting_steps
from hoistsim.planning.answer.retiming import tighten
from hoistsim.planning.result import Link, Progress, Result, Status
from hoistsim.planning.search import stages, tree
from hoistsim.planning.search.serial import one_at_a_time
from hoistsim.planning.work.cycle import moves_per_cycle
from hoistsim.planning.work.request import Finding, Request, SolverFault, request_for
from hoistsim.simulation.replay import verify
from solver.control import Control
from solver.problem import TooLarge

# Up to here the tree is done before the compiled search has even been loaded.
_SMALL_CYCLE = 14
_SMALL_TREE = 15_000
_TIE_BREAK = Fraction(1, 1000)


def plan(
    line: Line,
    time_limit: float,
    workers: int,
    margin: Fraction,
    method: str,
    on_progress: Callable[[Progress], None] | None,
) -> Result:
    began = monotonic()
    control, bound = Control(deadline=began + time_limit), Fraction(0)

    def attempt(margin: Fraction) -> Result:
        nonlocal bound
        request = request_for(line, margin, control, workers)
        if on_progress is not None:
            seconds = request.travel.seconds
            control.on_compile = lambda: on_progress(Progress("compiling"))
            control.on_bounds = lambda best, proved: on_progress(
                Progress("searching", None if best is None else seconds(best), seconds(proved))
            )
        finding = find(request, method)
        bound = request.travel.seconds(finding.bound)
        if finding.proved and finding.best is None and not finding.notes:
            finding.notes = conflicting_steps(request, lambda relaxed: find(relaxed, method))
        return conclude(request, finding, began)

    try:
        return attempt(margin)
    except SolverFault:
        if margin or line.hoist.count == 1 or line.hoist.gap:
            raise
    # With no gap, two hoists can be at one station at one instant, and a schedule cannot say who was first.
    proved = bound
    result = attempt(_TIE_BREAK)
    note = "The gap is 0, so a millisecond was kept between moves to put them in a clear order."
    return replace(
        result, status="feasible" if result.schedule else "unknown", lower_bound=proved, notes=(note,)
    )


def find(request: Request, method: str) -> Finding:
    if impossible := request.impossible_moves():
        return Finding(method, proved=True, notes=impossible)
    if method == "tree":
        return tree.find(request)
    so_far = None
    if method == "auto" and is_small(request.line):
        so_far = tree.find(request, _SMALL_TREE)
        if so_far.proved or request.control.must_stop:
            return so_far
    try:
        return stages.find(request, so_far)
    except TooLarge as reason:
        raise InputError(
            f"this line is too large for the solver: {reason}. Round its times and speeds to fewer decimals, "
            "leave out a max that means 'no limit', or put fewer parts in the mix"
        ) from None


def is_small(line: Line) -> bool:
    return moves_per_cycle(line) <= _SMALL_CYCLE and not tree.obstacle(line)


def conclude(request: Request, finding: Finding, began: float) -> Result:
    line, control, seconds = request.line, request.control, request.travel.seconds
    best, bound, notes = finding.best, seconds(finding.bound), finding.notes
    if best is None and not finding.proved:
        best = one_at_a_time(request)
    # A schedule counts as optimal only once its replayed cycle time meets the bound.
    status: Status = "feasible" if best else "infeasible" if finding.proved else "unknown"
    schedule = None
    circuit: tuple[Link, ...] = ()
    if best is not None:
        best, circuit = (best, finding.circuit) if finding.circuit else tighten(request, best)
        schedule = best.to_schedule(line)
        replay = verify(line, schedule, cycles=1, tolerance=0)
        if not replay.valid or schedule.cycle_time < bound:
            problem = replay.violations[0].message if replay.violations else "it beats the proved bound."
            raise SolverFault(f"the solver's schedule fails its check. {problem}")
        if schedule.cycle_time == bound:
            status, notes = "optimal", ()
    if status in ("feasible", "unknown") and control.must_stop:
        notes = (
            "The search was interrupted." if control.interrupted else "The search reached its time limit.",
        )
    return Result(
        status,
        schedule,
        None if status == "infeasible" else bound,
        len(request.jobs),
        finding.method,
        monotonic() - began,
        circuit,
        notes,
        control.interrupted,
    )
