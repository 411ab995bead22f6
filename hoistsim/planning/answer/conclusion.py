"""Makes a search's finding into a result: replayed, and claiming only what was proved."""

from collections.abc import Callable, Collection
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import gcd
from time import monotonic

from hoistsim.model.errors import InputError
from hoistsim.model.layout import has_measured_times, shares_a_rail
from hoistsim.model.line import Line
from hoistsim.model.schedule import Schedule
from hoistsim.model.travel import Travel
from hoistsim.planning.answer.bottleneck import Limits, bottleneck_of
from hoistsim.planning.answer.conflict import conflicting_steps
from hoistsim.planning.answer.faults import note_on_fault
from hoistsim.planning.answer.same_order import timetable_of
from hoistsim.planning.result import Link, Progress, Result, SizeTried, Status
from hoistsim.planning.search.batch import LONG_SHARE
from hoistsim.planning.search.board import Board, Found, Size
from hoistsim.planning.search.planner import find
from hoistsim.planning.search.serial import begin_serially
from hoistsim.planning.work.request import Request, impossible_moves, request_for, workshop_for
from hoistsim.planning.work.timetable import Timetable
from hoistsim.simulation.replay import verify
from solver.control import Control
from solver.problem import TooLarge

_TIE_BREAK = Fraction(1, 1000)


def solve_line(
    line: Line,
    control: Control,
    workers: int,
    margin: Fraction,
    method: str,
    parts_per_cycle: int | str | None,
    on_progress: Callable[[Progress], None] | None,
    start: Schedule | None = None,
    more_mixes: Collection[int] = (),
) -> Result:
    """`start` is a valid schedule to improve on; `more_mixes` are sizes to try beside the suggested ones."""
    began = monotonic()
    given = (
        None
        if start is None or any(move.hold for move in start.moves)
        else timetable_of(verify(line, start, 1))
    )

    def search(request: Request) -> Board:
        report = _progress_of(request, on_progress) if on_progress else None
        try:
            return find(replace(request, more_mixes=more_mixes, on_progress=report), given)
        except TooLarge as reason:
            raise InputError(
                f"this line is too large for the solver: {reason}. Round its times and speeds to fewer "
                "decimals, or leave out a max that means 'no limit'"
            ) from None

    if on_progress is not None:
        control.on_compile = lambda: on_progress(Progress("compiling"))
    request = request_for(line, margin, control, workers, parts_per_cycle, method)
    if impossible := impossible_moves(request.sample):
        return unsolvable(request, impossible, began)
    board = search(request)
    fault = _fault_of(board)
    may_touch = any(track.hoist.count > 1 and not track.hoist.gap for track in line.tracks)
    if fault and may_touch and not margin:
        spaced = search(replace(request, shop=workshop_for(line, _TIE_BREAK)))
        return _with_ties_broken(conclude(spaced, began), board)
    return _result(board, fault, began)


def _with_ties_broken(result: Result, first: Board) -> Result:
    """With no gap, two hoists can be at one station at one instant, and a schedule cannot say who was first.

    `result` keeps a moment between moves, so only the bounds of the `first` search hold for the line.
    """
    seconds, share = first.request.shop.travel.seconds, first.request.parts_in(1)
    bounds = {size.shares * share: seconds(size.bound) for size in first.sizes.values()}
    sizes = [
        replace(
            size,
            status="feasible" if size.time_per_part else "unknown",
            time_per_part_bound=bounds.get(size.parts_per_cycle, Fraction(0)) / size.parts_per_cycle,
        )
        for size in result.sizes
    ]
    return replace(
        result,
        status="feasible" if result.schedule else "unknown",
        lower_bound=bounds.get(result.parts_per_cycle, Fraction(0)),
        time_per_part_bound=seconds(first.per_share_bound) / share,
        sizes=tuple(sizes),
        notes=("The gap is 0, so a millisecond was kept between moves to put them in a clear order.",),
        margin=Fraction(0),
    )


def _violation_in(line: Line, found: Found) -> str | None:
    replay = verify(line, found.timetable.to_schedule(line), cycles=1, tolerance=0)
    return None if replay.valid else replay.violations[0].message


def _fault_of(board: Board) -> str | None:
    """Why the leader cannot stand, if it cannot. A cycle that repeats a shorter one is replayed as that."""
    leader = board.leader
    if leader is None or leader.found is None:
        return None
    return _violation_in(board.request.shop.line, leader.found) or _beaten_bound(board)


def _beaten_bound(board: Board) -> str | None:
    if any(size.cycle_ticks and size.cycle_ticks < size.bound for size in board.sizes.values()):
        return "A schedule beats a bound that was proved."
    return None


def _salvaged(failed: Board) -> Board:
    """The best earlier timetable that passes the replay, with only the bounds that need no search."""
    request = replace(failed.request, on_progress=None)
    serial = Board(request)
    begin_serially(serial)
    board = Board(request)
    for shares in failed.sizes:
        board.add_size(shares)
    for found in sorted([*failed.earlier, *serial.earlier], key=lambda found: found.per_share):
        if board.leader is None and _violation_in(request.shop.line, found) is None:
            board.keep(found)
    if _beaten_bound(board):
        board.forget_bounds()
    return board


def _progress_of(
    request: Request, on_progress: Callable[[Progress], None]
) -> Callable[[int, Fraction | None, Fraction, Timetable | None], None]:
    seconds, line = request.shop.travel.seconds, request.shop.line

    def report(size: int, best: Fraction | None, bound: Fraction, timetable: Timetable | None) -> None:
        schedule = None if timetable is None else partial(timetable.to_schedule, line)
        on_progress(
            Progress("searching", best and seconds(best), seconds(bound), request.parts_in(size), schedule)
        )

    return report


def unsolvable(request: Request, notes: tuple[str, ...], began: float) -> Result:
    parts = request.parts_in(request.usual)
    sizes = (SizeTried(parts, None, "infeasible", None),)
    return Result(
        "infeasible", None, None, parts, request.method, monotonic() - began, notes=notes, sizes=sizes
    )


def conclude(board: Board, began: float) -> Result:
    return _result(board, _fault_of(board), began)


def _result(board: Board, fault: str | None, began: float) -> Result:
    if fault is None:
        return _described(board, began)
    note = note_on_fault(fault)
    result = _described(_salvaged(board), began)
    return replace(result, notes=(note, *cautions(board.request.shop.line)))


def _described(board: Board, began: float) -> Result:
    request, leader = board.request, board.leader
    line, control, seconds = request.shop.line, request.control, request.shop.travel.seconds
    sizes = tuple(_tried(request, board.sizes[shares]) for shares in sorted(board.sizes))
    size = leader or next(
        (s for s in board.sizes.values() if not s.is_infeasible), board.sizes[request.usual]
    )
    status, notes = _status(size), list(dict.fromkeys(board.notes))
    schedule, circuit, method = None, tuple[Link, ...](), "tree" if request.method == "tree" else "learning"
    if size.found is not None:
        found, times = size.found, size.shares // size.found.size
        schedule = found.timetable.repeated(times).to_schedule(line)
        circuit = found.retimed.circuit if found.retimed else ()
        if times > 1:
            laps = sum(link.seconds for link in circuit) / seconds(found.timetable.cycle_ticks)
            circuit *= times // gcd(times, int(laps) or times)
        method = "tree" if found.method == "tree" else method
    if control.must_stop and (
        status in ("feasible", "unknown") or any(map(board.is_open, board.sizes.values()))
    ):
        notes = [why_stopped(control)]
    elif status == "infeasible":
        notes = notes or [*conflicting_steps(request, find), *_covered(sizes)]
    elif status == "optimal":
        notes = []
    elif not notes:
        notes = ["The line is too large for a proof."]
    if status == "feasible" and request.moves_in(1) > LONG_SHARE and max(request.counts) > 2:
        notes.append(
            f"The mix only repeats after {request.parts_in(1)} parts, which is too long to search well. A "
            "rounder mix may run much faster; for exact numbers, give them to 'hoistsim plan' as orders."
        )
    notes += cautions(line)
    parts = request.parts_in(size.shares)
    return Result(
        status,
        schedule,
        None if status == "infeasible" else seconds(size.bound),
        parts,
        method,
        monotonic() - began,
        circuit,
        tuple(notes),
        control.interrupted,
        seconds(board.per_share_bound) / request.parts_in(1),
        sizes,
        bottleneck_of(line, circuit, schedule.cycle_time / parts, _limits(board)) if schedule else None,
        seconds(request.shop.margin),
    )


def _limits(board: Board) -> Limits:
    request, seconds = board.request, board.request.shop.travel.seconds
    stations = request.shop.line.stations
    # The margin of the soak is no waiting either.
    changes = {
        stations[at].name: seconds(time + request.shop.margin) for at, time in board.change_times.items()
    }
    return Limits(seconds(board.by_carriers) / request.parts_in(1), changes)


def _status(size: Size) -> Status:
    """A schedule counts as optimal only once its cycle time meets the bound."""
    if size.cycle_ticks is None:
        return "infeasible" if size.is_infeasible else "unknown"
    return "optimal" if size.is_proved else "feasible"


def _tried(request: Request, size: Size) -> SizeTried:
    parts, seconds = request.parts_in(size.shares), request.shop.travel.seconds
    bound = None if size.is_infeasible else seconds(size.bound) / parts
    return SizeTried(parts, size.cycle_ticks and seconds(size.cycle_ticks) / parts, _status(size), bound)


def _covered(sizes: tuple[SizeTried, ...]) -> list[str]:
    *others, last = (str(size.parts_per_cycle) for size in sizes)
    listed = f"{', '.join(others)} or {last}" if others else last
    return [
        f"That is proved for cycles of {listed} part{'s' * (listed != '1')}; --parts-per-cycle tries others."
    ]


def why_stopped(control: Control) -> str:
    return "The search was interrupted." if control.interrupted else "The search reached its time limit."


def cautions(line: Line) -> list[str]:
    """Where the path of a hoist is not known exactly, and the rule that stands in may have cost time."""
    if not shares_a_rail(line):
        return []
    for track in (track for track in line.tracks if track.hoist.count > 1):
        if has_measured_times(line, track):
            return [
                "Measured times do not say where a hoist is on the way, "
                "so it counts as taking up all the rail "
                "between the two ends of such a move, and as stepping aside at its slowest empty pace. "
                "That is cautious and may have cost time."
            ]
    if any(t.hoist.acceleration or t.hoist.empty_acceleration for t in line.tracks) and any(
        rail.outruns_neighbours for rail in Travel(line).rails
    ):
        return [
            "An empty hoist gathers speed more slowly than a loaded one, so a move counts as taking up all "
            "the rail between its two ends. That is cautious and may have cost time."
        ]
    return []
