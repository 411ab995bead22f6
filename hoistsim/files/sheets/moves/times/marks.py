"""The cells that hold a log's times."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.moves.times.stamps import Stamp
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model.errors import InputError, located


class TimeColumn(NamedTuple):
    """A column of times, and those that complete it."""

    column: Column
    date: Column | None = None
    milliseconds: Column | None = None


class Timed(NamedTuple):
    """One filled cell of such a column."""

    row: int
    of: TimeColumn
    load: str
    cell: Cell


@dataclass(slots=True, eq=False)
class Mark:
    """A cell that holds a stamp. `sequence.py` says which marks it comes after.

    It `follows` the start of its row if it is an end, and else that of the row before. If it `opens_a_group`,
    such as the rows of one load, it follows the start of the group before. `earlier` is its load's last mark.
    """

    at: Timed
    stamp: Stamp
    # Its date is from a column of dates, which may be those of shifts.
    has_date_beside: bool = False
    follows: "Mark | None" = None
    opens_a_group: bool = False
    earlier: "Mark | None" = None

    @property
    def is_an_end(self) -> bool:
        return self.follows is not None and self.follows.at.row == self.at.row


def refusal(table: Table, at: Timed, text: str) -> InputError:
    return InputError(f"{table.place(at.row, at.of.column)}: {text}")


@contextmanager
def reading_the_date(table: Table, mark: Mark) -> Iterator[None]:
    column = mark.at.of.date if mark.has_date_beside else None
    with located(table.place(mark.at.row, column or mark.at.of.column)):
        yield
