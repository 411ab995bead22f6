"""Replays the best cycle, and falls back on an earlier one if it fails."""

from dataclasses import replace

from hoistsim.model.line import Line
from hoistsim.planning.cycles.board import Board, Found
from hoistsim.planning.cycles.search.serial import begin_serially
from hoistsim.simulation.replay import verify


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
