"""Solving with the thesis's tank-by-tank search."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from hoistsim.model.errors import InputError
from hoistsim.model.options import option
from hoistsim.planning.cycles.board import Board, Size
from hoistsim.planning.cycles.mix import products_in
from hoistsim.planning.cycles.request import Request
from hoistsim.planning.cycles.search.exact import ceiling_for
from hoistsim.planning.encode.tree import obstacle, shop_of, timetable_of
from hoistsim.planning.work.tasks import work_of
from solver.tree.search import TreeOutcome, search
from solver.tree.shop import Shop


def shop_for(request: Request, shares: int) -> Shop:
    if reason := obstacle(request.rules, request.parts_in(shares)):
        raise InputError(
            f"the tank-by-tank search does not cover {reason}; use {option('method', 'learning')}"
        )
    return shop_of(work_of(request.rules, products_in(request.line, shares)))


def find(board: Board, size: Size, most_nodes: float) -> None:
    shop, ceiling = shop_for(board.request, size.shares), ceiling_for(board, size)
    control = replace(board.request.control, on_bounds=partial(board.report_search, size))
    outcome = search(shop, control, most_nodes=most_nodes, ceiling=ceiling)
    board.request.control.interrupted |= control.interrupted
    record(board, size, shop, outcome, ceiling)


def record(
    board: Board, size: Size, shop: Shop, outcome: TreeOutcome, ceiling: Fraction | None = None
) -> None:
    if outcome.best is not None:
        board.offer(timetable_of(board.request.rules, shop, outcome.best.order), "tree")
    size.bound = max(size.bound, outcome.lower_bound)
    size.is_infeasible = outcome.finished and outcome.best is None and ceiling is None
    if not outcome.finished and board.request.method == "tree":
        board.notes.append(f"The tree grew too large for this method; try {option('method', 'learning')}.")
