"""The thesis's method laid open: its tree, and the timing of one move order. Times are seconds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf
from time import monotonic

from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.line import Line
from hoistsim.model.options import option
from hoistsim.model.quantities import plain
from hoistsim.planning.cycles.answer.checking import fault_of
from hoistsim.planning.cycles.answer.conclusion import conclude, unsolvable
from hoistsim.planning.cycles.board import Board
from hoistsim.planning.cycles.mix import products_in
from hoistsim.planning.cycles.request import Request, request_for
from hoistsim.planning.cycles.search.hints import tanks_in_turn
from hoistsim.planning.cycles.search.serial import begin_serially
from hoistsim.planning.cycles.search.tree import record, shop_for
from hoistsim.planning.encode.tree import timetable_of
from hoistsim.planning.result import Result, TreeNode
from hoistsim.planning.work.tasks import Task, impossible_moves
from solver.control import Control
from solver.cycle_time import least_cycle_time
from solver.tree.branching import holds_one_part
from solver.tree.graph import graph_of
from solver.tree.search import Node, evaluate, search
from solver.tree.shop import MoveOrder, Shop

_MOST_NODES = 50_000
_LAPS = {0: "", 1: "-TC", -1: "+TC"}
_FATES = {
    "open": "still open",
    "branched": "branched",
    "best": "best",
    "bound": "pruned: cannot beat the best",
    "first test": "infeasible: first test, L > U",
    "second test": "infeasible: second test",
    "loading place": "infeasible: two carriers on the loading place",
    "crowded": "infeasible: two parts in one tank",
}


@dataclass(frozen=True)
class TimedSequence:
    """`starts` and `matrix` go by move number. Only a sequence of all moves has a `result`."""

    node: TreeNode
    starts: dict[int, Fraction]
    matrix: dict[tuple[int, int], list[str]]
    result: Result | None


def explain(
    line: Line, time_limit: float = inf, margin: Fraction = Fraction(0), parts: int | str | None = None
) -> tuple[Result, list[TreeNode]]:
    """Solve tank by tank, and return the tree's first level with all below it."""
    began = monotonic()
    request = _request(line, margin, Control(deadline=began + time_limit), parts)
    if impossible := impossible_moves(request.sample):
        return unsolvable(request, impossible, began), []
    shop, board = shop_for(request, request.usual), Board(request)
    outcome = search(shop, request.control, keep_tree=True, most_nodes=_MOST_NODES)
    record(board, board.sizes[request.usual], shop, outcome)
    if board.leader is None and not outcome.finished:
        begin_serially(board)
    result = conclude(board, fault_of(board), began)
    return result, [_described(request, shop, node, _FATES[node.fate]) for node in outcome.root.children]


def time_sequence(
    line: Line,
    sequence: Sequence[int],
    tanks: Sequence[str] = (),
    margin: Fraction = Fraction(0),
    parts: int | str | None = None,
) -> TimedSequence:
    """Time a node of the tree.

    Duplicated tanks are used in turn unless `tanks` names them as the tree does.
    """
    began = monotonic()
    request = _request(line, margin, Control(), parts)
    if impossible := impossible_moves(request.sample):
        raise InputError(*impossible)
    shop = shop_for(request, request.usual)
    first = list(sequence).index(0) if 0 in sequence else 0
    node = Node(
        _level_of(shop, sequence), _order(request, shop, (*sequence[first:], *sequence[:first]), tanks)
    )
    fate = _fate_of(shop, node)
    graph, moves = graph_of(shop, node.order, node.level == shop.depth), node.order.sequence
    arcs, seconds = graph.arcs if graph else [], request.shop.travel.seconds
    matrix: dict[tuple[int, int], list[str]] = {}
    for arc in arcs:
        entry = plain(seconds(arc.weight)) + _LAPS[arc.laps]
        matrix.setdefault((moves[arc.tail], moves[arc.head]), []).append(entry)
    starts = {}
    if node.cycle_time is not None:
        times = least_cycle_time(len(moves), arcs, node.cycle_time).starts
        starts = {move: seconds(time) for move, time in sorted(zip(moves, times, strict=True))}
    result = _result_of(request, shop, node, fate, began) if node.level == shop.depth else None
    return TimedSequence(_described(request, shop, node, fate), starts, matrix, result)


def _fate_of(shop: Shop, node: Node) -> str:
    """Runs the tests on the node."""
    if not all(holds_one_part(shop, node.order, station) for station in shop.tanks):
        return _FATES["crowded"]
    evaluate(shop, node)
    return _FATES[node.fate] if node.cycle_time is None else "feasible"


def _result_of(request: Request, shop: Shop, node: Node, fate: str, began: float) -> Result:
    if node.cycle_time is None:
        return unsolvable(request, (f"The given sequence is {fate}.",), began)
    board = Board(request)
    board.offer(timetable_of(request.rules, shop, node.order), "tree")
    board.notes.append("Only the given sequence was timed.")
    return conclude(board, fault_of(board), began)


def _request(line: Line, margin: Fraction, control: Control, parts: int | str | None) -> Request:
    """The thesis's tree is that of one size."""
    request = request_for(line, margin, control, 1, parts, "tree")
    if request.wanted == "best":
        raise InputError(f"the search tree is that of one size; give {option('parts_per_cycle')} a number")
    return replace(request, wanted=request.usual)


def _level_of(shop: Shop, sequence: Sequence[int]) -> int:
    expected: list[int] = []
    for level in range(1, shop.depth + 1):
        expected += shop.moves_added_at(level)
        if len(expected) >= len(sequence):
            break
    if sorted(sequence) != sorted(expected):
        raise InputError(
            f"the sequence {shown(','.join(map(str, sequence)))} is not "
            "an order of the moves up to one tank; "
            f"list each of {shown(','.join(map(str, sorted(expected))))} once"
        )
    return level


def _choices(shop: Shop, sequence: Sequence[int]) -> list[int]:
    """The stages, numbered like the moves that leave them, at which the sequence has a choice of station."""
    stages = {move + later for move in sequence for later in (0, shop.jobs)}
    return [stage for stage in sorted(stages) if len(shop.stage(stage).stations) > 1]


def _order(request: Request, shop: Shop, sequence: tuple[int, ...], tanks: Sequence[str]) -> MoveOrder:
    line, choices = request.shop.line, _choices(shop, sequence)
    in_turn = tanks_in_turn(line, products_in(line, request.usual))
    stations = {}
    for stage in (move + later for move in sequence for later in (0, shop.jobs)):
        step, job = divmod(stage, shop.jobs)
        stations[stage] = in_turn.get(Task(job, step), shop.stage(stage).stations[0])
    if tanks and len(tanks) != len(choices):
        raise InputError(
            f"{option('tanks')} names {len(tanks)} tanks, but the sequence has {len(choices)} to choose"
        )
    for stage, name in zip(choices, tanks, strict=False):
        allowed = [line.stations[station].name for station in shop.stage(stage).stations]
        if name not in allowed:
            raise InputError(
                f"{option('tanks')}: {shown(name)} is not a choice there; {suggestion(name, allowed)}"
            )
        stations[stage] = line.station_index[name]
    if any((move, stations[move], stations[move + shop.jobs]) not in shop.durations for move in sequence):
        raise InputError(
            f"one of these tanks is out of the hoist's reach; name others with {option('tanks')}"
        )
    return MoveOrder(sequence, stations)


def _described(request: Request, shop: Shop, node: Node, fate: str) -> TreeNode:
    def seconds(ticks: Fraction | None) -> Fraction | None:
        return None if ticks is None else request.shop.travel.seconds(ticks)

    sequence, stations = node.order
    lower, upper = node.bounds or (None, None)
    return TreeNode(
        node.level,
        sequence,
        tuple(request.shop.line.stations[stations[stage]].name for stage in _choices(shop, sequence)),
        seconds(lower),
        seconds(upper),
        seconds(node.cycle_time),
        fate,
        tuple(_described(request, shop, child, _FATES[child.fate]) for child in node.children),
    )
