"""What the values in a column look like."""

import re
from collections.abc import Sequence

from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.headings.words import bare, phrases
from hoistsim.files.sheets.orders.dates import has_date, is_clock_time
from hoistsim.files.sheets.tables.table import Column, Table

# The days from 2020 to 2039, as a spreadsheet numbers them.
SERIAL_DAYS = range(43_831, 51_136)


def cells_of(table: Table, column: Column, rows: Sequence[int]) -> list[Cell]:
    """Those that are not blank."""
    return [table.cell(row, column) for row in rows if not table.is_blank(row, column)]


def is_number(cell: Cell) -> bool:
    return bool(re.fullmatch(r"\d[\d.,' ]*", cell.text)) and not has_date(cell)


def are_numbers(cells: list[Cell]) -> bool:
    return bool(cells) and all(map(is_number, cells))


def have_digits(cells: list[Cell]) -> bool:
    return any(cell.starts_with_digit or has_date(cell) for cell in cells)


def are_serial_days(cells: list[Cell]) -> bool:
    """0 fills a blank."""
    days = [re.fullmatch(r"(\d{5})([.,]\d+)?", cell.text) for cell in cells if cell.text != "0"]
    return bool(days) and all(day and int(day[1]) in SERIAL_DAYS for day in days)


def have_dates(cells: list[Cell]) -> bool:
    return any(map(has_date, cells))


def are_clock_times(cells: list[Cell]) -> bool:
    return bool(cells) and all(map(is_clock_time, cells))


def is_yes(cell: Cell) -> bool:
    return bare(cell.text) in phrases("yes")


def are_yes_or_no(cells: list[Cell]) -> bool:
    return bool(cells) and all(bare(cell.text) in phrases("yes", "no") for cell in cells)


def whole_numbers(cells: list[Cell]) -> list[int]:
    """Empty unless all are."""
    are_whole = all(re.fullmatch(r"\d{1,18}", cell.text) for cell in cells)
    return [int(cell.text) for cell in cells] if are_whole else []
