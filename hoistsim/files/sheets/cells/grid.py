"""A sheet as rows of cells, whichever kind of file it came from."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from fractions import Fraction

from hoistsim.model import limits
from hoistsim.model.errors import InputError

# A sheet with more is wrong throughout, and nobody reads so long a list.
_MOST_PROBLEMS = 200


@dataclass(frozen=True, slots=True)
class Cell:
    """`text` is what the cell shows. A workbook also knows its `number`, or its `seconds` if it is a time."""

    text: str
    number: Fraction | None = None
    seconds: Fraction | None = None
    # A time shown as hours and minutes, which is also what Excel makes of minutes and seconds.
    two_part_time: bool = False
    # Why the cell cannot be used, should it be needed.
    fault: str | None = None
    # A date with its time, to the millisecond, also where the format shows only one of the two.
    moment: datetime | None = None
    is_struck: bool = False
    is_bold: bool = False
    # It only continues the merged cell to its left.
    runs_on: bool = False

    @property
    def starts_with_digit(self) -> bool:
        return self.text[:1].isdecimal()


BLANK = Cell("")
NO_RESULT = Cell("=...", fault="a formula without a stored result; open the workbook in Excel and save it")


def one_line(text: str) -> str:
    """A cell's text without the breaks that only make it fit its column."""
    text = re.sub("_x000[9AD]_", "\n", text).replace("\v", "\n")
    return re.sub(r"[ \t\r\n]+", lambda run: run[0] if not run[0].strip(" ") else " ", text).strip()


@dataclass(frozen=True)
class Sheet:
    """`rows` holds the rows that are not empty, by their number from 1."""

    file: str
    title: str | None
    rows: dict[int, list[Cell]]
    delimiter: str | None = None

    @property
    def place(self) -> str:
        return self.file if self.title is None else f"{self.file}, worksheet {self.title!r}"

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows.get(row, ())
        return cells[column] if column < len(cells) else BLANK

    def filled(self, row: int) -> list[tuple[int, Cell]]:
        """Each cell with a text, and its column. A merged cell counts once."""
        return [(n, cell) for n, cell in enumerate(self.rows.get(row, ())) if cell.text and not cell.runs_on]

    def texts(self, row: int) -> list[str]:
        """Those of the filled cells."""
        return [cell.text for _, cell in self.filled(row)]

    def has_numbers(self, row: int) -> bool:
        return any(cell.starts_with_digit for cell in self.rows.get(row, ()))

    def cut(self, rows: range, columns: range) -> "Sheet":
        """Only these, each still at its own place."""
        kept = {
            row: [BLANK] * columns.start + cells[columns.start : columns.stop]
            for row, cells in self.rows.items()
            if row in rows
        }
        return replace(
            self, rows={row: cells for row, cells in kept.items() if any(cell.text for cell in cells)}
        )

    def place_of(self, row: int, column: int, heading: str = "") -> str:
        letter = column_letter(column)
        return f"{self.place}, row {row}, column {letter} (cell {letter}{row}" + (
            f", {heading!r})" if heading else ")"
        )


def check_growth(rows: dict[int, list[Cell]], number: int, width: int, cells: int) -> None:
    """Before row `number` joins `rows`. `cells` counts the whole file's, that row's included."""
    limits.check_limit(width, limits.SHEET_COLUMNS, f"columns in row {number}")
    limits.check_limit(len(rows) + 1, limits.SHEET_ROWS, "rows")
    limits.check_limit(cells, limits.SHEET_CELLS, "cells")


def column_letter(column: int) -> str:
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


class Problems:
    """Gathers a sheet's errors, so that the user sees them all at once."""

    def __init__(self) -> None:
        self._found: dict[str, None] = {}

    def add(self, place: str, problem: str) -> None:
        self._found[f"{place}: {problem}"] = None
        if len(self._found) >= _MOST_PROBLEMS:
            raise TooManyProblems(*self._found, f"stopped after {_MOST_PROBLEMS} errors")

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        try:
            yield
        except TooManyProblems:
            raise
        except InputError as error:
            for problem in error.problems:
                self.add(place, problem)

    def raise_any(self) -> None:
        if self._found:
            raise InputError(*self._found)


class TooManyProblems(InputError):
    """Ends the reading of a sheet that is wrong throughout."""
