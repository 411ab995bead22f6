"""Replays a plan's new moves after the kept ones, and tells the search's faults from harm that was known."""

from dataclasses import replace
from fractions import Fraction

from hoistsim.model.orders import Order
from hoistsim.model.schedule import Move
from hoistsim.model.shift import Shift
from hoistsim.planning.insertion.board import PlanBoard
from hoistsim.planning.plans.opening import Brief
from hoistsim.planning.work.timing import Timing, empty_timing
from hoistsim.simulation.audit import Audit, audit
from hoistsim.simulation.faults.violations import Violation
from hoistsim.simulation.timetable.program import TOLERANCE, Allowances


def replay_of(brief: Brief, moves: list[Move], shift: Shift | None = None) -> Audit:
    """Kept moves may come from a file with rounded numbers; ours get no tolerance."""
    allowances = Allowances(TOLERANCE if brief.kept else Fraction(0))
    resolution = None if brief.stamps and brief.kept else Fraction(0)
    return audit(brief.line, brief.plan_of(moves), shift or brief.shift, allowances, resolution)


def is_valid(brief: Brief, moves: list[Move]) -> bool:
    """Of the moves to come."""
    shift = replace(brief.shift, loads=loads_in_play(brief, moves))
    return not faults_to_come(brief, replay_of(brief, moves, shift))


def loads_in_play(brief: Brief, moves: list[Move]) -> list[Order]:
    """Loads without moves are left out, unless they are in the way."""
    moved = {move.load for move in (*brief.kept, *moves)}
    return [load for load in brief.shift.loads if load.load in moved or load.step]


def faults_to_come(brief: Brief, verdict: Audit) -> list[Violation]:
    """All but those that the kept moves had committed by now.

    A load that is left in a tank is one to come.
    """
    if verdict.valid or not brief.kept:
        return list(verdict.violations)
    past = {_identity(found) for found in replay_of(brief, []).violations if found.time < brief.now}
    unfinished = {load.load for load in verdict.loads if load.end is None}
    return [
        found
        for found in verdict.violations
        if _identity(found) not in past or (found.kind == "wrong_route" and found.load in unfinished)
    ]


def left_out(board: PlanBoard, timing: Timing) -> list[str]:
    jobs = zip(board.situation.jobs, board.is_placed(timing), strict=True)
    return [job.name for job, is_placed in jobs if not is_placed]


def overrunning(board: PlanBoard) -> set[str]:
    """The loads in the line that were allowed to soak too long."""
    jobs = enumerate(board.situation.jobs)
    return {job.name for index, job in jobs if board.overrun[board.routes.moves_of(index)].any()}


def fault_of(brief: Brief, board: PlanBoard, timing: Timing, verdict: Audit) -> str | None:
    """The first violation that is neither the kept moves' own, nor harm that the search knew of."""
    if verdict.valid:
        return None
    situation, unplaced, overran = board.situation, set(left_out(board, timing)), overrunning(board)
    is_in_the_way = any(situation.jobs[job].name in unplaced | overran for job in situation.running)
    is_a_hoist_stuck = any(job.name in unplaced and situation.is_attended(job) for job in situation.jobs)
    inherited = set(map(_identity, replay_of(brief, []).violations))

    def is_known(found: Violation) -> bool:
        if found.time < brief.now:
            return True
        if found.kind in ("tank_occupied", "shuttle_late") and situation.is_crowded:
            return is_in_the_way
        if found.kind in ("soak_too_long", "station_down") and found.load in overran:
            return True
        if found.kind in ("hoist_left", "hoist_collision") and is_a_hoist_stuck:
            return True
        if found.kind == "wrong_route":
            return found.load in unplaced
        return _identity(found) in inherited

    return next((found.message for found in verdict.violations if not is_known(found)), None)


def _identity(found: Violation) -> tuple[object, ...]:
    return found.kind, found.load, found.station, found.time


def last_sound_timing(brief: Brief, board: PlanBoard) -> Timing:
    """The best earlier plan without a fault, or one without moves."""
    for timing in reversed(board.earlier):
        if fault_of(brief, board, timing, replay_of(brief, board.moves(timing))) is None:
            return timing
    return empty_timing(board.routes)
