"""A list that repeats a mix is also planned as that mix's best cycle, filled and drained."""

from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import count
from math import ceil, gcd

from hoistsim.model.errors import InputError
from hoistsim.planning.cycles.request import request_for
from hoistsim.planning.cycles.search.hints import in_job_order
from hoistsim.planning.cycles.search.planner import find
from hoistsim.planning.insertion.board import PlanBoard
from hoistsim.planning.insertion.inserter import Inserter
from hoistsim.planning.plans import tuning
from hoistsim.planning.plans.search.carrying_on import GivenMove, grant
from hoistsim.planning.plans.search.closing_up import closed_up
from hoistsim.planning.rules.facts import Parked, Unstaffed
from hoistsim.planning.work.timetable import Placed, Timetable
from hoistsim.planning.work.timing import Timing, empty_timing
from solver.problem import TooLarge


def fill_and_drain(board: PlanBoard, inserter: Inserter, workers: int) -> None:
    if not (mix := _mix_of(board)):
        return
    if cycle := _best_cycle(board, mix, workers):
        parts = [
            [move._replace(product=list(mix)[move.product]) for move in own] for own in in_job_order(cycle)
        ]
        fillings = [_filled(board, cycle, parts, first) for first in range(len(parts))]
        for timing in sorted(fillings, key=board.score_of)[: tuning.FILLINGS_REPLAYED]:
            # A line that fills and drains has waits that only the full line needs.
            board.offer(closed_up(board.routes, timing), is_trusted=False)
            board.offer(timing, is_trusted=False)
    # The last loads need not wait for moves that never come.
    best = board.best
    order = board.by_start(best, board.situation.waiting)
    for last in range(1, min(len(order), tuning.SHORT_LIST)):
        inserter.take(best)
        inserter.insert(order, first=len(order) - last)
        board.offer(inserter.timing)


def _mix_of(board: PlanBoard) -> dict[int, int] | None:
    """The parts of each product in the mix that the list repeats, if it does, from an empty line."""
    situation = board.situation
    is_fresh = not (situation.running or situation.rules.closures or situation.kept or situation.hoist_at)
    has_pauses = bool(situation.rules.of_kind(Unstaffed)) or bool(situation.rules.of_kind(Parked))
    if not is_fresh or has_pauses or board.routes.work.impossible_tasks:
        return None
    counts = Counter(job.product for job in situation.jobs)
    for mixes in (gcd(*counts.values()), min(counts.values())):
        mix = {product: round(loads / mixes) for product, loads in sorted(counts.items())}
        if mixes >= tuning.LEAST_MIXES and sum(mix.values()) <= tuning.MOST_IN_MIX:
            return mix
    return None


def _best_cycle(board: PlanBoard, mix: dict[int, int], workers: int) -> Timetable | None:
    """Within its share of the time. Its products are numbered as in the mix."""
    rules, whole = board.situation.rules, board.control
    parts = [replace(rules.shop.line.parts[product], count=share) for product, share in mix.items()]
    try:
        with whole.part(min(tuning.CYCLE_SECONDS, tuning.CYCLE_SHARE * whole.time_left)) as control:
            line = replace(rules.shop.line, parts=tuple(parts))
            request = request_for(line, rules.shop.travel.seconds(rules.margin), control, workers)
            leader = find(
                replace(request, rules=request.rules.in_turn()) if rules.is_in_turn else request
            ).leader
    except (InputError, TooLarge):
        return None
    return leader.found.timetable if leader and leader.found else None


def _filled(board: PlanBoard, cycle: Timetable, parts: list[list[Placed]], first: int) -> Timing:
    """The cycle from its `first` part on, with the urgent loads first, and none before its release."""
    situation = board.situation
    to_ticks = Fraction(situation.shop.travel.per_second, cycle.scale * cycle.travel.per_second)
    queues = defaultdict(list)
    for job in sorted(situation.waiting, key=lambda job: (board.due[job], situation.jobs[job].release, job))[
        ::-1
    ]:
        queues[situation.jobs[job].product].append(job)
    given: dict[int, list[GivenMove]] = {}
    for turn in count(first):
        if len(given) == len(situation.waiting):
            break
        laps, part = divmod(turn, len(parts))
        if queue := queues[parts[part][0].product]:
            given[queue.pop()] = [
                GivenMove(
                    ceil((move.start + laps * cycle.period) * to_ticks),
                    move.run.source,
                    move.run.target,
                    move.hoist,
                )
                for move in parts[part]
            ]
    delay = max(situation.jobs[job].release - own[0].start for job, own in given.items())
    timing = empty_timing(board.routes)
    for job, own in given.items():
        grant(board.routes, timing, job, [move._replace(start=move.start + delay) for move in own])
    return timing
