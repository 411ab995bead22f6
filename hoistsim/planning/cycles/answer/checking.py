"""Gives the best cycle its final times and replays it, and falls back on an earlier one if it fails."""

from dataclasses import replace

from hoistsim.model.layout import hoists_may_touch
from hoistsim.model.line import Line
from hoistsim.planning.cycles.board import Board, Found
from hoistsim.planning.cycles.search.serial import begin_serially
from hoistsim.planning.encode.fixed_order.queues import queues_keep_the_margin
from hoistsim.planning.encode.spare_time import settled_cycle
from hoistsim.simulation.replay import verify


def settle_and_check(board: Board) -> str | None:
    """As `fault_of`, once the leader's soaks have got their nominal and spare times."""
    leader, rules = board.leader, board.request.rules
    if leader is not None and leader.found is not None:
        settled = replace(leader.found, timetable=settled_cycle(rules, leader.found.timetable))
        is_tied = hoists_may_touch(rules.shop.line) and _violation_in(rules.shop.line, settled)
        if not is_tied and queues_keep_the_margin(rules, settled.timetable):
            leader.found = settled
    return fault_of(board)


def fault_of(board: Board) -> str | None:
    """Why the leader cannot stand, if it cannot. A cycle that repeats a shorter one is replayed as that."""
    leader = board.leader
    if leader is None or leader.found is None:
        return None
    return _violation_in(board.request.line, leader.found) or _beaten_bound(board)


def salvaged(failed: Board) -> Board:
    """The best earlier timetable that passes the replay, with only the bounds that need no search."""
    request = replace(failed.request, on_progress=None)
    serial, board = Board(request), Board(request)
    begin_serially(serial)
    for shares in failed.sizes:
        board.add_size(shares)
    for found in sorted([*failed.earlier, *serial.earlier], key=lambda found: found.per_share):
        if board.leader is None and _violation_in(request.line, found) is None:
            board.keep(found)
    if _beaten_bound(board):
        board.forget_bounds()
    return board


def _violation_in(line: Line, found: Found) -> str | None:
    replay = verify(line, found.timetable.to_schedule(line), cycles=1, tolerance=0)
    return None if replay.valid else replay.violations[0].message


def _beaten_bound(board: Board) -> str | None:
    if any(size.cycle_ticks and size.cycle_ticks < size.bound for size in board.sizes.values()):
        return "A schedule beats a bound that was proved."
    return None
