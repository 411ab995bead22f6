"""A worksheet as the eye sees it: merged cells fill their range, and what is hidden or struck out is gone."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hoistsim.files.sheets.cells.grid import BLANK, Cell, Sheet, check_growth, column_letter
from hoistsim.files.text import Note
from hoistsim.model import limits
from hoistsim.model.remarks import listed

STRUCK = "\ue000"
"""Stands for a struck-out piece of a cell's text."""


class Merge(NamedTuple):
    """A merged range, both ends included. Rows count from 1 and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Worksheets:
    """Gathers one file's worksheets within the limits on size."""

    file: str
    note: Note
    sheets: list[Sheet] = field(default_factory=list)
    _rows: dict[int, list[Cell]] = field(default_factory=dict)
    _cells: int = 0
    _characters: int = 0

    def add_row(self, number: int, cells: list[Cell]) -> None:
        while cells and not cells[-1].text:
            cells.pop()
        if cells:
            self._cells += len(cells)
            check_growth(self._rows, number, len(cells), self._cells)
            self._count_characters(sum(len(cell.text) for cell in cells))
            self._rows[number] = cells

    def _count_characters(self, more: int) -> None:
        """A workbook stores a text once, however many cells show it."""
        self._characters += more
        limits.check_limit(self._characters, limits.UNPACKED_BYTES, "characters in the cells")

    def skip_hidden(self, title: str) -> None:
        self._rows = {}
        self.note(f"the hidden worksheet {title!r} is not read")

    def close(
        self,
        title: str,
        merges: Iterable[Merge],
        hidden_rows: Collection[int],
        hidden_columns: Collection[int],
    ) -> None:
        """Make a sheet of the rows added so far, and note what is merged or left out."""
        rows, self._rows = self._rows, {}
        limits.check_limit(len(self.sheets) + 1, limits.WORKSHEETS, "worksheets")

        def note(what: str, names: list[str], rest: str) -> None:
            if names:
                plural = "s" if len(names) > 1 else ""
                self.note(f"worksheet {title!r}: {what}{plural} {listed(names, 12)} {rest}")

        hidden = _filled_columns(rows).intersection(hidden_columns)
        note("the merged cell", self._merge(rows, merges), "count for every row that they cover")
        note("the hidden row", [str(row) for row in rows if row in hidden_rows], "left out")
        note("the hidden column", _letters(hidden), "left out")
        struck = _struck_columns(rows) - hidden
        note("the struck-out column", _letters(struck), "left out")
        rows = _without(rows, hidden_rows, hidden | struck)
        struck_rows = [row for row, cells in rows.items() if _is_struck(cells)]
        note("the struck-out row", list(map(str, struck_rows)), "left out")
        for row in struck_rows:
            del rows[row]
        note("cell", _remove_struck_text(rows), "read without the struck-out text")
        self.sheets.append(Sheet(self.file, title, rows))

    def _merge(self, rows: dict[int, list[Cell]], merges: Iterable[Merge]) -> list[str]:
        """Fills each range with its first cell. Returns the ranges that spread a number over several rows."""
        spread = []
        width, last = max(map(len, rows.values()), default=0) + 1, max(rows, default=0) + 1
        for top, left, bottom, right in merges:
            first = rows[top][left] if left < len(rows.get(top, ())) else BLANK
            if not first.text:
                continue
            if bottom > top and first.text[0].isdecimal():
                spread.append(f"{column_letter(left)}{top}:{column_letter(right)}{bottom}")
            right = min(right, width)
            for row in range(top, min(bottom, last) + 1):
                self._cells += right + 1 - left
                limits.check_limit(self._cells, limits.SHEET_CELLS, "cells, merged ones included")
                if row in rows:
                    self._count_characters(len(first.text) * (right + 1 - left))
                    cells = rows[row]
                    cells += [BLANK] * (right + 1 - len(cells))
                    cells[left : right + 1] = [first] + [replace(first, runs_on=True)] * (right - left)
        return spread


def _letters(columns: set[int]) -> list[str]:
    return [column_letter(column) for column in sorted(columns)]


def _filled_columns(rows: dict[int, list[Cell]]) -> set[int]:
    return {column for cells in rows.values() for column, cell in enumerate(cells) if cell.text}


def _struck_columns(rows: dict[int, list[Cell]]) -> set[int]:
    """Those struck out from top to bottom. One struck cell is a struck value, or part of a struck row."""
    counts = Counter(column for cells in rows.values() for column, cell in enumerate(cells) if cell.is_struck)
    struck = {column for column, count in counts.items() if count > 1}
    if struck:
        for cells in rows.values():
            struck -= {column for column, cell in enumerate(cells) if cell.text and not cell.is_struck}
    return struck


def _without(
    rows: dict[int, list[Cell]], gone_rows: Collection[int], gone_columns: set[int]
) -> dict[int, list[Cell]]:
    """The rows that still hold something, in order."""
    kept = {}
    for row, cells in sorted(rows.items()):
        if gone_columns:
            cells = [BLANK if column in gone_columns else cell for column, cell in enumerate(cells)]
        if row not in gone_rows and any(cell.text for cell in cells):
            kept[row] = cells
    return kept


def _remove_struck_text(rows: dict[int, list[Cell]]) -> list[str]:
    """Returns the names of the cells of which only a piece was struck out."""
    names = []
    for row, cells in rows.items():
        for column, cell in enumerate(cells):
            if cell.is_struck or STRUCK in cell.text:
                cells[column] = _without_struck(cell)
                if not cell.is_struck:
                    names.append(f"{column_letter(column)}{row}")
    return names


def _is_struck(cells: list[Cell]) -> bool:
    """A row is struck out if all of it is, or its name and at least half of its cells."""
    struck = [cell for cell in cells if cell.is_struck]
    has_name = any(not cell.text[0].isdecimal() for cell in struck)
    filled = sum(bool(cell.text) for cell in cells) if struck else 1
    return len(struck) == filled or (has_name and len(struck) > 1 and 2 * len(struck) >= filled)


def _without_struck(cell: Cell) -> Cell:
    text = " ".join(cell.text.replace(STRUCK, " ").split())
    if cell.is_struck or not text:
        return Cell("(struck out)", fault="struck out, with no new value; write one, or clear the cell")
    return replace(cell, text=text)
