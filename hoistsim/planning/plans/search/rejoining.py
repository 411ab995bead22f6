"""Keeps a good plan for the waiting loads when those in the line have gone another way.

The plan is put off as a whole until it fits behind them, and its last loads are tried in the gap that this
leaves.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from hoistsim.planning.encode.fixed_order.plan_order import PlanOrder
from hoistsim.planning.insertion.board import PlanBoard, Score
from hoistsim.planning.insertion.inserter import Inserter
from hoistsim.planning.plans import tuning
from hoistsim.planning.work.timing import Timing
from solver.insertion import tables as c
from solver.insertion.tables import STYLES


def rejoin(board: PlanBoard, inserter: Inserter, base: Timing, pattern: Timing) -> None:
    """`base` places the loads in the line, and `pattern` the waiting ones."""
    waiting, is_placed = board.situation.waiting, board.is_placed(pattern)
    block = board.by_start(pattern, [job for job in waiting if is_placed[job]])
    if not block or board.situation.has_priorities:
        return
    others = [job for job in waiting if not is_placed[job]]
    tried: list[tuple[Score, int, Timing]] = []
    for delay in _delays_that_fit(board, base, pattern, block):
        joined = _joined(board, base, pattern, block, delay)
        for moved in range(min(len(block), tuning.MOST_MOVED_UP) + 1):
            for style in range(STYLES if moved else 1):
                inserter.take(joined)
                inserter.styles[:] = style
                inserter.insert([*block[len(block) - moved :], *others])
                tried.append((board.score_of(inserter.timing), len(tried), inserter.timing.copy()))
        if board.control.must_stop:
            break
    for score, _, timing in sorted(tried)[: tuning.REJOININGS_CHECKED]:
        if score < board.score and _keeps_the_rules(board, timing):
            board.offer(timing)


def _moves_of(board: PlanBoard, jobs: Sequence[int]) -> list[int]:
    return [move for job in jobs for move in board.routes.moves_of(job)]


def _joined(board: PlanBoard, base: Timing, pattern: Timing, block: Sequence[int], delay: int) -> Timing:
    joined, moves = base.copy(), _moves_of(board, block)
    joined.starts[moves], joined.ways[moves] = pattern.starts[moves] + delay, pattern.ways[moves]
    return joined


def _delays_that_fit(board: PlanBoard, base: Timing, pattern: Timing, block: Sequence[int]) -> list[int]:
    """The first of each of the first few stretches in which hoists and tanks are free for it."""
    fixed = np.flatnonzero(board.is_placed(base)).tolist()
    clashes = [*_clashes_of_hoists(board, base, fixed, pattern, block)]
    theirs = _stays(board, base, fixed)
    for station, own in _stays(board, pattern, block).items():
        clashes += [(begin - leaves, end - comes) for begin, end in theirs[station] for comes, leaves in own]
    jobs, first_move = board.situation.jobs, board.routes.first_move
    delay = max(jobs[job].release - int(pattern.starts[first_move[job]]) for job in block)
    delays: list[int] = []
    for low, high in sorted(clashes):
        if low >= delay and delay not in delays[-1:]:
            delays.append(delay)
        delay = max(delay, high)
    return [*delays, delay][: tuning.DELAYS_TRIED]


def _clashes_of_hoists(
    board: PlanBoard, base: Timing, fixed: Sequence[int], pattern: Timing, block: Sequence[int]
) -> Iterator[tuple[int, int]]:
    ours, theirs, tables = _moves_of(board, block), _moves_of(board, fixed), board.tables
    own_kinds, their_kinds = tables.way[pattern.ways[ours], c.KIND], tables.way[base.ways[theirs], c.KIND]
    offsets = base.starts[theirs][:, None] - pattern.starts[ours]
    lows = offsets - tables.apart[own_kinds, their_kinds[:, None]]
    highs = offsets + tables.apart[their_kinds[:, None], own_kinds]
    meet = lows < highs
    return zip(lows[meet].tolist(), highs[meet].tolist(), strict=True)


def _stays(board: PlanBoard, timing: Timing, jobs: Sequence[int]) -> dict[int, list[tuple[int, int]]]:
    """By station with a single place."""
    stays, ways, places = defaultdict(list), board.tables.way, board.situation.rules.places
    for job in jobs:
        begin = 0
        for move in board.routes.moves_of(job):
            start, way = int(timing.starts[move]), ways[timing.ways[move]].tolist()
            if places.get(way[c.SOURCE]) == 1:
                stays[way[c.SOURCE]].append((begin, start + way[c.CROSSED]))
            begin = start + way[c.ARRIVES]
    return stays


def _keeps_the_rules(board: PlanBoard, timing: Timing) -> bool:
    """All that the waiting loads' moves must keep; the loads in the line may have given up their margins."""
    order = PlanOrder(board.routes, timing)
    waiting = {move for job, moves in order.jobs if not job.is_pinned for move in moves}
    # An arc from a move to itself rules the whole order out.
    arcs = (arc for arc in order.arcs if arc.tail in waiting or arc.head in waiting or arc.tail == arc.head)
    return all(order.slack_of(arc) >= 0 for arc in arcs)
