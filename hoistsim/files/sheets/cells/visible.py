"""A worksheet as the eye sees it: merged cells fill their range, and what is hidden or struck out is gone."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace

from hoistsim.files.sheets.cells.grid import BLANK, Cell, Sheet, check_growth, column_letter
from hoistsim.files.text import Note
from hoistsim.model import limits
from hoistsim.model.remarks import listed

Range = tuple[int, int, int, int]
"""First row and column, last row and column. Rows count from 1 and columns from 0."""
STRUCK = "\ue000"
"""Stands for a struck-out piece of a cell's text."""


@dataclass
class Worksheets:
    """Gathers one file's worksheets within the limits on size."""

    file: str
    note: Note
    sheets: list[Sheet] = field(default_factory=list)
    _rows: dict[int, list[Cell]] = field(default_factory=dict)
    _cells: int = 0

    def add_row(self, number: int, cells: list[Cell]) -> None:
        while cells and not cells[-1].text:
            cells.pop()
        if cells:
            self._cells += len(cells)
            check_growth(self._rows, number, len(cells), self._cells)
            self._rows[number] = cells

    def skip_hidden(self, title: str) -> None:
        self._rows = {}
        self.note(f"the hidden worksheet {title!r} is not read")

    def close(
        self,
        title: str,
        merges: Iterable[Range],
        hidden_rows: Collection[int],
        hidden_columns: Collection[int],
    ) -> None:
        rows, self._rows = self._rows, {}
        limits.check_limit(len(self.sheets) + 1, limits.WORKSHEETS, "worksheets")

        def note(what: str, names: list[str], rest: str) -> None:
            if names:
                self.note(f"worksheet {title!r}: {what}{'s' * (len(names) > 1)} {listed(names, 12)} {rest}")

        filled = {column for cells in rows.values() for column, cell in enumerate(cells) if cell.text}
        note("the merged cell", self._merge(rows, merges), "count for every row that they cover")
        note("the hidden row", [str(row) for row in rows if row in hidden_rows], "left out")
        note(
            "the hidden column",
            [column_letter(column) for column in sorted(filled) if column in hidden_columns],
            "left out",
        )
        gone = set(hidden_columns) & filled
        struck = {
            column for cells in rows.values() for column, cell in enumerate(cells) if cell.is_struck
        } - gone
        for cells in rows.values() if struck else ():
            struck -= {column for column, cell in enumerate(cells) if cell.text and not cell.is_struck}
        # One struck cell is a struck value, or part of a struck row.
        struck = {
            column
            for column in struck
            if sum(column < len(cells) and cells[column].is_struck for cells in rows.values()) > 1
        }
        note("the struck-out column", [column_letter(column) for column in sorted(struck)], "left out")
        seen, struck_rows, mended = {}, [], []
        for row, cells in sorted(rows.items()):
            if gone or struck:
                cells = [
                    BLANK if column in gone or column in struck else cell for column, cell in enumerate(cells)
                ]
            if row in hidden_rows or not any(cell.text for cell in cells):
                continue
            if _is_struck(cells):
                struck_rows.append(str(row))
                continue
            mended += [
                f"{column_letter(n)}{row}"
                for n, cell in enumerate(cells)
                if STRUCK in cell.text and not cell.is_struck
            ]
            seen[row] = [
                _without_struck(cell) if cell.is_struck or STRUCK in cell.text else cell for cell in cells
            ]
        note("the struck-out row", struck_rows, "left out")
        note("cell", mended, "read without the struck-out text")
        self.sheets.append(Sheet(self.file, title, seen))

    def _merge(self, rows: dict[int, list[Cell]], merges: Iterable[Range]) -> list[str]:
        """Returns the ranges that spread a number over several rows."""
        spread, width, last = [], max(map(len, rows.values()), default=0) + 1, max(rows, default=0) + 1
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
                    cells = rows[row]
                    cells += [BLANK] * (right + 1 - len(cells))
                    cells[left : right + 1] = [first] + [replace(first, runs_on=True)] * (right - left)
        return spread


def _is_struck(cells: list[Cell]) -> bool:
    struck = [cell for cell in cells if cell.is_struck]
    has_name = any(not cell.text[0].isdecimal() for cell in struck)
    filled = sum(bool(cell.text) for cell in cells) if struck else 1
    return len(struck) == filled or (has_name and len(struck) > 1 and 2 * len(struck) >= filled)


def _without_struck(cell: Cell) -> Cell:
    text = " ".join(cell.text.replace(STRUCK, " ").split())
    if cell.is_struck or not text:
        return Cell("(struck out)", fault="struck out, with no new value; write one, or clear the cell")
    return replace(cell, text=text)
