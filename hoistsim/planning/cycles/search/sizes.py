"""Which size of cycle to open next, beyond those that the line suggests."""

from itertools import count

from hoistsim.planning.cycles import tuning
from hoistsim.planning.cycles.board import Board


def add_another_size(board: Board, is_idle: bool) -> bool:
    """True if one was added. `is_idle` says that the searches have nothing left to do."""
    request = board.request
    if request.control.must_stop or isinstance(request.wanted, int):
        return False
    if request.wanted == "best":
        return _add_the_next_size(board, is_idle)
    return board.leader is None and board.has_no_schedule and _add_a_multiple(board)


def _add_the_next_size(board: Board, is_idle: bool) -> bool:
    mix = board.request.mix
    mixes = next(mixes for mixes in count(1) if mixes * mix not in board.sizes)
    is_busy = not is_idle and len(board.open_sizes) > tuning.MOST_OPEN_SIZES
    is_hopeless = board.leader is None and mixes > tuning.MOST_MIXES_IN_VAIN
    return not (board.is_over or is_busy or is_hopeless) and board.add_size(mixes * mix)


def _add_a_multiple(board: Board) -> bool:
    request = board.request
    most_moves = request.moves_in(2 * request.usual) + tuning.MOST_ADDED_MOVES
    multiples = (times * request.usual for times in range(2, tuning.LARGER_SIZES + 1))
    return any(request.moves_in(size) <= most_moves and board.add_size(size) for size in multiples)
