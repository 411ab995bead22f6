"""The two searches of a running line: a better way out for the loads in it, and room for those that wait.

The brief's `later` moves are the running order, re-timed. They need no replay, and may harm loads.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from hoistsim.model.orders import Order
from hoistsim.model.records import set_fields
from hoistsim.model.schedule import Move
from hoistsim.model.shift import HoistOutage, Outage
from hoistsim.planning.encode.general.draft import OutOfTime
from hoistsim.planning.encode.spare_time import settled_plan
from hoistsim.planning.insertion.board import PlanBoard
from hoistsim.planning.insertion.inserter import Inserter
from hoistsim.planning.insertion.insertions import Insertions
from hoistsim.planning.notes import note_on_fault
from hoistsim.planning.plans import tuning
from hoistsim.planning.plans.answer.checking import faults_to_come, is_valid, loads_in_play, replay_of
from hoistsim.planning.plans.opening import Brief, situation_for
from hoistsim.planning.plans.search.carrying_on import timing_of_moves
from hoistsim.planning.plans.search.planner import find_plan
from hoistsim.planning.plans.search.rejoining import rejoin
from hoistsim.planning.plans.search.rescue import Rescue
from hoistsim.planning.plans.search.rethreading import loads_harmed, rethreaded
from hoistsim.planning.work.timing import Timing
from solver.control import Control

# A load that is in the line may come to such harm, and one without moves is left in its tank.
_KNOWN_HARM = ("soak_too_long", "station_down", "wrong_route")


class WayOut(NamedTuple):
    """Moves to come; how many loads in the line get none, how many it newly loses, and when it ends."""

    moves: list[Move]
    stuck: int
    lost: int
    end: Fraction


def ways_out(brief: Brief, control: Control, lost: Collection[str]) -> Iterator[WayOut]:
    """Rivals to the running order. Loads that are `lost` do not count.

    Those that the exact search finds leave out the waiting loads, so it is only asked where that costs
    little.
    """
    situation = situation_for(brief)
    jobs = [replace(job, is_lost=job.name in lost) for job in situation.jobs]
    if not situation.running:
        yield WayOut([], 0, 0, brief.now)
        return
    board = PlanBoard(replace(situation, jobs=jobs), control, partial(is_valid, brief))
    inserter, running = Inserter(board.tables, control), timing_of_moves(board.routes, brief.later)
    is_whole = board.is_placed(running)[situation.running].all() and not _has_a_stop_for_good(brief)
    if is_whole:
        yield _way_out(board, rethreaded(board, inserter, running))
    if not is_whole or len(situation.running) <= tuning.FEW_IN_LINE:
        given = board.without(running, situation.waiting) if is_whole else None
        yield _way_out(board, Rescue(board, inserter).run(given))


def _has_a_stop_for_good(brief: Brief) -> bool:
    stops: list[Outage | HoistOutage] = [*brief.shift.outages, *brief.shift.hoist_outages]
    return any(stop.end is None for stop in stops)


def _way_out(board: PlanBoard, timing: Timing) -> WayOut:
    stuck = int((~board.is_placed(timing)[board.situation.running]).sum())
    end = board.situation.shop.travel.seconds(board.score_of(timing).makespan)
    return WayOut(board.moves(timing), stuck, len(loads_harmed(board, timing).lost), end)


def with_waiting_loads(
    brief: Brief, control: Control, not_before: Fraction, pattern: Sequence[Move]
) -> list[Move] | None:
    """All moves to come. Loads that start before `not_before` keep theirs, and the others are fitted in.

    `pattern` is their last plan, as it was before any delay. None if the replay finds a fault in them.
    """
    situation = situation_for(brief)
    ticks = situation.shop.travel.ticks(not_before)
    near = {move.load for move in brief.later if move.start < not_before}
    jobs = [
        replace(job, is_pinned=True)
        if job.in_line or job.name in near
        else replace(job, release=max(job.release, ticks))
        for job in situation.jobs
    ]
    if not jobs:
        return []
    board = PlanBoard(replace(situation, jobs=jobs), control, partial(is_valid, brief))
    if any(job.is_pinned for job in jobs):
        _fit_in(board, timing_of_moves(board.routes, brief.later), timing_of_moves(board.routes, pattern))
    else:
        find_plan(board, 1, brief.later, report=lambda: None)
    if not board.is_placed(board.best).any():
        return []
    moves = board.moves(settled_plan(board.routes, board.best, board.score.makespan, running_until=ticks))
    return moves if _is_sound(brief, moves) else None


def _fit_in(board: PlanBoard, running: Timing, pattern: Timing) -> None:
    """The running order, with any new loads behind it, is the plan to beat."""
    waiting, insertions = board.situation.waiting, Insertions(board, seed=0)
    base, is_placed = board.without(running, waiting), board.is_placed(running)
    board.offer(base)
    order = board.by_start(running, waiting)
    insertions.inserter.take(running)
    insertions.inserter.insert(order, first=int(is_placed[waiting].sum()))
    board.offer(insertions.inserter.timing)
    insertions.begin(base)
    rejoin(board, insertions.inserter, base, pattern)
    in_vain = 0
    with suppress(OutOfTime):
        while waiting and not board.is_over and in_vain < tuning.RUNNING_ROUNDS_IN_VAIN:
            before = board.score
            insertions.round()
            in_vain = 0 if board.score < before else in_vain + 1


def _is_sound(brief: Brief, moves: list[Move]) -> bool:
    """A move that is overdue within its margin is replayed as starting now."""
    due = [move if move.start >= brief.now else replace(move, start=brief.now) for move in moves]
    loads = loads_in_play(brief, moves)
    begun = {move.load for move in brief.earlier} | {load.load for load in loads if load.step}
    # Priorities are not held against loads that were about to start when a more urgent one came.
    shift = replace(brief.shift, loads=[_without_priority(load) for load in loads])
    for found in faults_to_come(brief, replay_of(brief, due, shift)):
        if found.kind not in _KNOWN_HARM or found.load not in begun:
            note_on_fault(found.message)
            return False
    return True


def _without_priority(load: Order) -> Order:
    plain = copy(load)
    set_fields(plain, priority=None)
    return plain
