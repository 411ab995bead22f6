"""Makes the best plan found into a result: replayed, and claiming only what was proved."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from time import monotonic

from hoistsim.model import limits
from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.quantities import plain
from hoistsim.model.records import set_fields
from hoistsim.model.remarks import listed
from hoistsim.model.schedule import Move, Plan
from hoistsim.planning.answer.conclusion import cautions, why_stopped
from hoistsim.planning.answer.faults import note_on_fault
from hoistsim.planning.result import PlanResult, Progress, Status
from hoistsim.planning.search.plans.inserter import Timing, empty_timing
from hoistsim.planning.search.plans.planner import MarginHarms, find_plan
from hoistsim.planning.search.plans.routes import Routes
from hoistsim.planning.search.plans.standing import Standing
from hoistsim.planning.work.jobs import work_for
from hoistsim.planning.work.request import impossible_moves
from hoistsim.simulation.audit import Audit, audit
from hoistsim.simulation.finite import Shift
from hoistsim.simulation.verdict import TOLERANCE
from hoistsim.simulation.violations import Violation
from solver.control import Control
from solver.problem import TooLarge


def plan_shift(
    line: Line,
    shift: Shift,
    earlier: Sequence[Move],
    now: Fraction,
    margin: Fraction,
    in_order: bool,
    control: Control,
    workers: int,
    on_progress: Callable[[Progress], None] | None,
) -> PlanResult:
    """Of the `earlier` plan's moves, those that start before `now` are kept."""
    began, kept = monotonic(), [move for move in earlier if move.start < now]
    steps = {part.name: len(part.route) - 1 for part in line.parts}
    limits.check_limit(sum(steps[load.part] for load in shift.loads), limits.PLANNED_MOVES, "moves in a plan")
    work = work_for(line, shift.loads, shift.outages, shift.hoist_at, kept, now, margin, in_order)
    seconds = work.shop.travel.seconds

    def replay(moves: list[Move]) -> Audit:
        """Loads without moves are left out, unless they are in the way."""
        moved = {move.load for move in (*kept, *moves)}
        own = replace(shift, loads=[load for load in shift.loads if load.load in moved or load.step])
        return audit(line, Plan([*kept, *moves]), own, TOLERANCE if kept else Fraction(0))

    def report() -> None:
        if on_progress is not None:
            timing, score = standing.best, standing.score
            best = None if score.left_out else seconds(score.makespan)
            plan = lambda: Plan([*kept, *standing.moves(timing)], shift.loads)  # noqa: E731
            on_progress(Progress("searching", best, seconds(standing.punctual_bound), None, plan))

    try:
        standing = Standing(
            Routes(work), control, lambda moves: all(replay(own).valid for own in _late_starts(moves, margin))
        )
    except TooLarge as reason:
        raise InputError(
            f"this list is too large to plan: {reason}. Split it, or round the line's times"
        ) from None
    if on_progress is not None:
        control.on_compile = lambda: on_progress(Progress("compiling"))
    try:
        find_plan(standing, workers, earlier[len(kept) :], report)
    except MarginHarms:
        result = plan_shift(line, shift, earlier, now, Fraction(0), in_order, control, workers, on_progress)
        note = "This plan has no margin: with one, a load in the line would soak too long."
        set_fields(result, notes=(note, *result.notes), runtime=monotonic() - began)
        return result

    def replay_whole(timing: Timing) -> Audit:
        return audit(line, Plan([*kept, *standing.moves(timing)]), shift, TOLERANCE if kept else Fraction(0))

    verdict, fault_notes = replay_whole(standing.best), []
    if fault := _fault_of(standing, standing.best, verdict, replay_whole):
        fault_notes = [note_on_fault(fault)]
    elif standing.beats_a_bound:
        fault_notes = [note_on_fault("A plan beats a bound that was proved.")]
    if fault_notes:
        earlier_bests = reversed(standing.earlier)
        sound = (t for t in earlier_bests if not _fault_of(standing, t, replay_whole(t), replay_whole))
        standing.fall_back_to(next(sound, empty_timing(standing.routes)))
        verdict = replay_whole(standing.best)
    moves = [*kept, *standing.moves(standing.best)]
    is_whole = not standing.score.left_out
    status: Status = "optimal" if standing.is_proved and not standing.overrun.any() else "feasible"
    blocked = _blocked(standing)
    if kept and not verdict.valid and verdict.violations[0].time < now:
        blocked.append("The moves that are kept already break a rule.")
    if not verdict.valid:
        status = "infeasible" if blocked or standing.is_infeasible else "unknown"
    has_plan = bool(moves) or not shift.loads
    return PlanResult(
        moves,
        shift.loads,
        status=status,
        valid=verdict.valid,
        makespan=verdict.makespan if has_plan else None,
        lower_bound=seconds(min(standing.punctual_bound, standing.score.makespan)) if is_whole else None,
        max_lateness=verdict.max_lateness if has_plan else None,
        lateness_bound=seconds(min(standing.lateness_bound, standing.score.lateness)),
        loads=verdict.loads,
        violations=verdict.violations,
        runtime=monotonic() - began,
        notes=(*fault_notes, *blocked, *_notes(standing, verdict, status)),
        interrupted=control.interrupted,
        margin=margin,
        in_order=in_order,
        kept_until=now if kept else None,
    )


def _late_starts(moves: list[Move], margin: Fraction) -> Iterator[list[Move]]:
    """As they are, and with halves of them late, so that of any two moves each is once the only late one."""
    yield moves
    for bit, side in product(range(len(moves).bit_length() if margin else 0), (0, 1)):
        yield [
            replace(move, start=move.start + margin) if index >> bit & 1 == side else move
            for index, move in enumerate(moves)
        ]


def _fault_of(
    standing: Standing, timing: Timing, verdict: Audit, replay: Callable[[Timing], Audit]
) -> str | None:
    """The first violation that is neither the kept moves' own, nor harm that the search knew of."""
    if verdict.valid:
        return None
    work, placed = standing.work, standing.placed(timing)
    left_out = {job.name for job, is_placed in zip(work.jobs, placed, strict=True) if not is_placed}
    overran = _overran(standing)
    in_the_way = {work.jobs[job].name for job in work.running} & (left_out | overran)
    inherited = {_identity(found) for found in replay(empty_timing(standing.routes)).violations}

    def is_known(found: Violation) -> bool:
        if found.time < work.shop.travel.seconds(work.now):
            return True
        if found.kind in ("tank_occupied", "shuttle_late") and work.is_crowded:
            return bool(in_the_way)
        if found.kind in ("soak_too_long", "station_down") and found.load in overran:
            return True
        if found.kind == "wrong_route":
            return found.load in left_out
        return _identity(found) in inherited

    return next((found.message for found in verdict.violations if not is_known(found)), None)


def _identity(found: Violation) -> tuple[object, ...]:
    return found.kind, found.load, found.station, found.time


def _overran(standing: Standing) -> set[str]:
    """The loads in the line that were allowed to soak too long."""
    jobs = enumerate(standing.work.jobs)
    return {job.name for index, job in jobs if standing.overrun[standing.routes.moves_of(index)].any()}


def _blocked(standing: Standing) -> list[str]:
    """Why some loads can have no plan at all."""
    work, cycle = standing.work, standing.routes.cycle
    closed = {
        station for station, own in work.outages.items() if any(b <= work.now and e is None for b, e in own)
    }
    notes = {
        f"{work.shop.line.parts[cycle.jobs[route]].name} needs "
        f"{' or '.join(cycle.step(route, step + end).at)}, "
        "which is down for good.": None
        for route, step in cycle.tasks
        for end in (0, 1)[bool(step) :]
        if closed and closed >= set(work.shop.stations[cycle.jobs[route]][step + end])
    }
    for route, step in (task for index, task in enumerate(cycle.tasks) if not cycle.is_first(index)):
        low, high = cycle.window(route, step)
        if high is not None and high - low < 2 * work.shop.margin:
            part, own = work.shop.line.parts[cycle.jobs[route]].name, cycle.step(route, step)
            width = plain(work.shop.travel.seconds(high - low))
            text = f"The window of {part} in {' or '.join(own.at)} is only {width} s wide"
            notes[f"{text}, less than twice the margin."] = None
    return [*impossible_moves(cycle), *notes]


def _notes(standing: Standing, verdict: Audit, status: Status) -> list[str]:
    work, control, notes = standing.work, standing.control, []
    placed = standing.placed(standing.best)
    if left_out := [job.name for job, is_placed in zip(work.jobs, placed, strict=True) if not is_placed]:
        for_good = [
            work.shop.line.stations[at].name for at, own in work.outages.items() if own[-1][1] is None
        ]
        cause = f", with {listed(for_good)} down for good" if for_good else ""
        notes.append(f"No moves were found for {listed(left_out)}{cause}; the plan is for the other loads.")
    overran = _overran(standing)
    harmed = {load.load for load in verdict.loads if not load.passed}
    if lost := sorted(overran & harmed):
        cannot = (
            "Not every load in the line can be saved"
            if status == "infeasible"
            else "No plan was found that saves every load in the line"
        )
        notes.append(f"{cannot}. This plan harms {listed(lost)}, and as little as could be found.")
    if tight := sorted(overran - harmed):
        notes.append(f"The margin cannot be kept for {listed(tight)}, already in the line.")
    if status != "optimal" and control.must_stop:
        notes.append(why_stopped(control))
    elif status == "feasible" and not overran:
        notes.append("No proof is in reach for this list, and the search had stopped gaining.")
    return notes + cautions(work.shop.line)
