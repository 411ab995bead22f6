"""`solve`, and the check that `solver` is hoistsim's own before anything imports it."""

import os
import sys
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from importlib.util import find_spec
from math import inf
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

from hoistsim.model.errors import HoistsimError, InputError, shown, suggestion
from hoistsim.model.line import Line
from hoistsim.model.quantities import Number, to_seconds, to_whole
from hoistsim.model.schedule import Schedule
from hoistsim.planning.result import Progress, Result

if TYPE_CHECKING:
    from hoistsim.planning.bounds.demands import Demands

TIME_LIMIT = 60
METHODS = ("auto", "tree", "learning")
_MOST_WORKERS = 16


def solve(
    line: Line,
    time_limit: Number | None = TIME_LIMIT,
    workers: int | None = None,
    *,
    margin: Number = 0,
    method: str = "auto",
    parts_per_cycle: int | str | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The schedule with the least time per part, replayed before it is returned.

    After `time_limit` seconds (None for never) or on Ctrl-C, it returns the best so far. `workers`
    defaults to two where there are two cores. With a `margin`, the schedule stays valid when any of
    its moves start up to that many seconds late. `parts_per_cycle` is a number, or "best" to try ever more
    sizes of cycle; by default it tries those that the line's banks suggest.
    """
    return solve_from(None, line, time_limit, workers, margin, method, parts_per_cycle, on_progress)


def solve_from(
    start: Schedule | None,
    line: Line,
    time_limit: Number | None,
    workers: int | None,
    margin: Number = 0,
    method: str = "auto",
    parts_per_cycle: int | str | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    more_mixes: Collection[int] = (),
) -> Result:
    """`solve`, never worse than the valid schedule `start`, and trying further sizes."""
    check_line(line)
    if method not in METHODS:
        raise InputError(f"unknown method {shown(method)}; {suggestion(method, METHODS)}")
    deadline, count = monotonic() + seconds_allowed(time_limit), worker_count(workers)
    require_solver()
    from hoistsim.planning.answer.conclusion import solve_line
    from solver.control import Control

    margin = to_seconds(margin, "margin")
    return solve_line(
        line, Control(deadline), count, margin, method, parts_per_cycle, on_progress, start, more_mixes
    )


def check_line(line: object) -> None:
    if not isinstance(line, Line):
        raise InputError(f"the line is {type(line).__name__}; pass a Line, such as hoistsim.load_line(path)")


def check_size(line: Line, parts_per_cycle: int | str | None) -> None:
    """Before a batch, so that a bad size is an error and not a row."""
    require_solver()
    from hoistsim.planning.work.request import size_wanted

    size_wanted(line, parts_per_cycle)


def least_time_per_part(line: Line) -> Fraction | None:
    """A quick bound for cycles of every size; None if some move cannot be made."""
    require_solver()
    from hoistsim.planning.search.board import Board
    from hoistsim.planning.work.request import impossible_moves, request_for
    from solver.control import Control

    request = request_for(line, Fraction(0), Control())
    if impossible_moves(request.sample):
        return None
    return request.shop.travel.seconds(Board(request).per_share_bound) / request.parts_in(1)


def demands(line: Line) -> "Demands":
    require_solver()
    from hoistsim.planning.bounds.demands import demands_of

    return demands_of(line)


def worker_count(workers: int | None) -> int:
    return min(2, usable_cores()) if workers is None else min(to_whole(workers, "workers"), _MOST_WORKERS)


def seconds_allowed(time_limit: Number | None) -> float:
    return inf if time_limit in (None, inf) else float(to_seconds(time_limit, "the time limit"))


def compile_for(lines: Sequence[Line], on_compile: Callable[[], None]) -> None:
    """Compile once ahead of a batch that will need it, so that its workers find the result in the cache.

    Only small `lines` spare it; with none to go by, it compiles.
    """
    require_solver()
    from hoistsim.planning.search.planner import is_small
    from solver.control import Control

    if not (lines and all(map(is_small, lines))):
        from solver.learning.driver import prepare

        prepare(Control(on_compile=on_compile))


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def require_solver() -> None:
    """People who check their own solver often have a solver.py beside their script. It is not run here."""
    if "solver" in sys.modules:
        found = getattr(sys.modules["solver"], "__file__", None)
    else:
        found = spec.origin if (spec := find_spec("solver")) else None
    if found is None or not os.path.isfile(os.path.join(os.path.dirname(found), "learning", "kernel.py")):
        ours = Path(__file__).parents[2] / "solver"
        raise HoistsimError(
            f"cannot solve: the name 'solver' leads to {found or 'another module'}, "
            "which hides hoistsim's own "
            f"package {ours}. Rename that file or folder, or run from elsewhere. Loading, verifying and "
            "plotting work as it is."
        )
