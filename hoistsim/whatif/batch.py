"""Runs cases through a `concurrent.futures` executor, and holds the rows that come of them."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from hoistsim.model import limits
from hoistsim.model.display import data_frame, html_table, json_ready
from hoistsim.model.errors import HoistsimError, InputError
from hoistsim.model.line import Line
from hoistsim.model.quantities import Number
from hoistsim.planning.result import Result
from hoistsim.planning.solve import solve

if TYPE_CHECKING:
    import pandas as pd

Case = TypeVar("Case")
Row = dict[str, Any]
OnProgress = Callable[[int, int], None]
_CONNECT_SECONDS = 10


@dataclass(frozen=True, kw_only=True)
class Batch:
    """One row per finished case. A case that failed has its message under `error`."""

    rows: list[Row] = field(repr=False)
    columns: tuple[str, ...] = field(repr=False)
    interrupted: bool = False
    notes: tuple[str, ...] = ()

    @property
    def table(self) -> "pd.DataFrame":
        return data_frame(self.rows, self.columns)

    def _summary(self) -> Row:
        return {}

    def to_dict(self) -> Row:
        rows = [{column: row.get(column) for column in self.columns} for row in self.rows]
        return dict(
            json_ready(
                {**self._summary(), "interrupted": self.interrupted, "notes": self.notes, "rows": rows}
            )
        )

    def _repr_html_(self) -> str:
        return html_table(
            " ".join(self.notes), self.columns, [map(row.get, self.columns) for row in self.rows]
        )


@dataclass(frozen=True)
class Done(Generic[Case]):
    rows: list[tuple[Case, Row]]
    interrupted: bool


def run_cases(
    work: Callable[[Case], Row],
    cases: Sequence[Case],
    executor: Executor | None,
    on_progress: OnProgress | None,
    chunk: int = 1,
) -> Done[Case]:
    """The finished cases in their given order, however the work was split.

    Without an executor, it runs here.
    """
    limits.check_limit(len(cases), limits.BATCH_CASES, "cases in one batch")
    rows: dict[int, Row] = {}
    futures: dict[Future[list[Row]], int] = {}
    report = on_progress or (lambda done, total: None)
    interrupted = False
    try:
        report(0, len(cases))
        if executor is None:
            for index, case in enumerate(cases):
                (rows[index],) = _run_chunk(work, [case])
                report(len(rows), len(cases))
        else:
            for first in range(0, len(cases), chunk):
                futures[executor.submit(_run_chunk, work, cases[first : first + chunk])] = first
            for future in as_completed(futures):
                first = futures[future]
                try:
                    rows.update(enumerate(future.result(), first))
                except Exception as error:  # The worker itself was lost.
                    rows.update(
                        (index, _failed(error)) for index in range(first, min(first + chunk, len(cases)))
                    )
                report(len(rows), len(cases))
    except KeyboardInterrupt:
        interrupted = True
        # The local pool is ended by force instead, which Python 3.11 cannot combine with cancelled futures.
        for future in () if isinstance(executor, _LocalPool) else futures:
            future.cancel()
    return Done([(cases[index], rows[index]) for index in sorted(rows)], interrupted)


def _run_chunk(work: Callable[[Case], Row], cases: Sequence[Case]) -> list[Row]:
    rows = []
    for case in cases:
        try:
            rows.append(work(case))
        except Exception as error:  # One failing case must not lose the others.
            rows.append(_failed(error))
    return rows


def _failed(error: Exception) -> Row:
    return {"error": str(error) if isinstance(error, HoistsimError) else f"{type(error).__name__}: {error}"}


def solve_case(line: Line, time_limit: Number | None, margin: Number = 0, method: str = "auto") -> Result:
    """One worker keeps the answer the same from run to run; Ctrl-C ends the whole batch."""
    result = solve(line, time_limit, workers=1, margin=margin, method=method)
    if result.interrupted:
        raise KeyboardInterrupt
    return result


class _LocalPool(ProcessPoolExecutor):
    """The pool of `open_executor`, whose processes are ended as soon as it closes."""


@contextmanager
def open_executor(workers: int, scheduler: str | None = None) -> Iterator[Executor | None]:
    """A Dask cluster's executor, local processes, or None for a single worker."""
    if scheduler is not None:
        with _dask_client(scheduler) as client:
            yield client.get_executor(pure=False)
    elif workers == 1:
        yield None
    else:
        others = set(multiprocessing.active_children())
        # Workers ignore Ctrl-C, so that the batch alone decides what becomes of it.
        pool = _LocalPool(
            workers, multiprocessing.get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN)
        )
        try:
            yield pool
        finally:
            for process in set(multiprocessing.active_children()) - others:
                process.terminate()
            pool.shutdown()


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask; in the hoistsim folder, run: pip install '.[dask]'"
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: cannot connect ({error}); check the address") from None
