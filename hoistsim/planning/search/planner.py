"""Shares the time among the searches for a cycle, in rounds that double in length."""

from math import inf, lcm

from hoistsim.model.line import Line
from hoistsim.planning.rules.draft import OutOfTime
from hoistsim.planning.rules.formulation import LONGEST_TICKS, MOST_RUNS
from hoistsim.planning.search import tree
from hoistsim.planning.search.batch import Batches, batches_for
from hoistsim.planning.search.board import Board
from hoistsim.planning.search.exact import Exact, ceiling_for
from hoistsim.planning.search.heuristics import Heuristics
from hoistsim.planning.search.serial import begin_serially
from hoistsim.planning.work.mix import moves_per_cycle, suggested_mixes
from hoistsim.planning.work.request import Request
from hoistsim.planning.work.timetable import Timetable
from solver.problem import TooLarge

# Up to here the tree is done before the compiled search has even been loaded.
_SMALL_CYCLE, _SMALL_TREE = 14, 15_000
# Ways to make a cycle's moves: up to the first, the exact search goes first; up to the second, it may prove.
_FEW_WAYS, _PROVABLE_WAYS = 60, 330
_FIRST_EFFORT, _LONGEST_ROUND = 40, 2_500
# Once the best size is proved, the others get this much effort to beat it.
_PATIENCE = 1_000
# Without a schedule in the sizes that the line suggests, up to so many times the usual size are tried.
_LARGER_SIZES = 4


def is_small(line: Line) -> bool:
    """Whether it can be solved without the compiled search."""
    return moves_per_cycle(line) <= _SMALL_CYCLE and suggested_mixes(line) == [1] and not tree.obstacle(line)


def find(request: Request, start: Timetable | None = None) -> Board:
    """`start` is a valid timetable to improve on."""
    board = Board(request)
    if start is not None:
        if not isinstance(request.wanted, int):
            board.add_size(
                lcm(request.mix, sum(not move.step for move in start.moves) // request.parts_in(1))
            )
        board.offer(start, "given", is_valid=False)
    try:
        _Rounds(board).run()
    except KeyboardInterrupt:
        request.control.interrupted = True
    except OutOfTime:
        pass
    if board.leader is None and not all(size.is_infeasible for size in board.sizes.values()):
        begin_serially(board)
    return board


class _Rounds:
    def __init__(self, board: Board) -> None:
        self._board, self._request = board, board.request
        self._exact: dict[int, Exact] = {}
        self._heuristics: Heuristics | None = None
        self._batches: Batches | None = None
        self._tried_by_tree: set[int] = set()

    def run(self) -> None:
        board, request = self._board, self._request
        if request.on_progress is not None and request.method != "tree":
            begin_serially(board)
        effort, in_vain = _FIRST_EFFORT, 0
        while True:
            before = board.per_share
            self._by_tree()
            worked = request.method != "tree" and not board.is_over and self._by_learning(effort)
            if not self._add_size(idle=not worked) and (board.is_over or not worked):
                return
            in_vain = in_vain + effort if board.per_share == before else 0
            if in_vain > _PATIENCE and request.wanted is None and board.leader and board.leader.is_proved:
                return
            effort = min(2 * effort, _LONGEST_ROUND) if worked else effort

    def _add_size(self, idle: bool) -> bool:
        board, request = self._board, self._request
        if request.control.must_stop or isinstance(request.wanted, int):
            return False
        if request.wanted == "best":
            mixes = next(n for n in range(1, len(board.sizes) + 2) if n * request.mix not in board.sizes)
            if board.is_over or (not idle and sum(map(board.is_open, board.sizes.values())) > 2):
                return False
            return (board.leader is not None or mixes <= 4 * _LARGER_SIZES) and board.add_size(
                mixes * request.mix
            )
        if board.leader is None and all(size.is_infeasible for size in board.sizes.values()):
            larger = (times * request.usual for times in range(2, _LARGER_SIZES + 1))
            return any(
                request.moves_in(size) <= 2 * _FEW_WAYS + request.moves_in(2 * request.usual)
                and board.add_size(size)
                for size in larger
            )
        return False

    def _by_tree(self) -> None:
        board, request = self._board, self._request
        for size in list(board.sizes.values()):
            is_forced = request.method == "tree"
            suits = request.method == "auto" and request.moves_in(size.shares) <= _SMALL_CYCLE
            if size.shares in self._tried_by_tree or board.is_over or not board.is_open(size):
                continue
            self._tried_by_tree.add(size.shares)
            if is_forced and size.shares == request.usual:
                tree.find(board, size, ceiling_for(board, size), inf)
            elif (is_forced or suits) and not tree.obstacle(request.shop.line, request.parts_in(size.shares)):
                tree.find(
                    board,
                    size,
                    ceiling_for(board, size),
                    _SMALL_TREE if size.shares == request.usual or is_forced else _SMALL_TREE // 10,
                )

    def _by_learning(self, effort: int) -> bool:
        """One round. False if there was nothing left to do."""
        board, request = self._board, self._request
        _check_clock(request)
        for shares, size in board.sizes.items():
            if shares not in self._exact:
                self._exact[shares] = Exact(board, size)
        usual = self._exact[request.usual]
        has_choices = usual.ways > request.moves_in(request.usual)
        is_first = effort == _FIRST_EFFORT and self._heuristics is None
        if is_first:
            self._batches = batches_for(board)
        if is_first and usual.ways <= _FEW_WAYS and board.is_open(usual.size):
            usual.run(effort)
        if not board.is_over and (
            has_choices or usual.is_spent or (request.usual > 1 and usual.ways > _FEW_WAYS)
        ):
            if self._heuristics is None:
                self._heuristics = Heuristics(board)
                self._heuristics.begin()
            if effort > _FIRST_EFFORT and not board.is_over:
                board.strengthen_bound()
        before = board.per_share
        hopeful = [exact for exact in self._open_searches() if exact.ways <= _PROVABLE_WAYS]
        if not has_choices and self._heuristics is None:
            hopeful = self._open_searches()
        for rank, exact in enumerate(hopeful, 1):
            if not board.is_over and board.is_open(exact.size):
                exact.run(
                    max(2, effort // (rank * rank) * _FEW_WAYS // max(_FEW_WAYS, exact.ways * has_choices))
                )
        unproved = [
            size
            for size in board.sizes.values()
            if board.is_open(size) and size.shares not in board.exhausted
        ]
        if board.is_over or not unproved:
            return bool(hopeful)
        if self._heuristics is None and not self._open_searches():
            self._heuristics = Heuristics(board)
        if self._heuristics is not None and not self._heuristics.is_spent:
            self._heuristics.run(effort)
        elif not hopeful and not self._open_searches():
            return self._batches is not None and self._batches.improve()
        # Larger searches seldom prove anything, so they only get a turn when nothing else improves.
        if board.per_share == before and (
            effort == _LONGEST_ROUND
            or board.leader is None
            or not self._heuristics
            or self._heuristics.is_spent
        ):
            for exact in [exact for exact in self._open_searches() if exact not in hopeful][:1]:
                if not board.is_over:
                    exact.run(max(2, effort * _FEW_WAYS // exact.ways // 2))
        return True

    def _open_searches(self) -> list[Exact]:
        """The usual size first if it is small, then the leader's, then from small to large."""
        board = self._board
        able = [
            e
            for e in self._exact.values()
            if not e.is_spent and e.ways <= MOST_RUNS and board.is_open(e.size)
        ]
        return sorted(able, key=lambda exact: (exact.size is not board.leader, exact.ways))


def _check_clock(request: Request) -> None:
    shop = request.shop
    windows = (limit or 0 for windows in shop.windows for window in windows for limit in window)
    rails = (
        max(max(map(max, r.empty)), (max(map(abs, r.place)) + r.gap) * r.empty_ticks_per_step)
        for r in shop.travel.rails
    )
    if max(*windows, *rails, *(way.longest for way in request.sample.ways), shop.margin) > LONGEST_TICKS:
        raise TooLarge("its times are so long or so finely divided that 64-bit integers could overflow")
