"""Writing .xlsx files."""

import io
from collections.abc import Iterable, Mapping
from fractions import Fraction

import openpyxl
from openpyxl.styles import Font

from hoistsim.files.sheets.cells.grid import column_letter
from hoistsim.model.quantities import json_number


def workbook_bytes(sheets: Mapping[str, Iterable[Iterable[object]]]) -> bytes:
    """The first row of each sheet is its header. Text stays text, even if it begins with "="."""
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        widths: dict[int, int] = {}
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                if value is None:
                    continue
                cell = sheet.cell(
                    number, column + 1, json_number(value) if isinstance(value, Fraction) else value
                )
                if isinstance(value, str):
                    cell.data_type, cell.number_format = "s", "@"
                if number == 1:
                    cell.font = Font(bold=True)
                widths[column] = max(widths.get(column, 8), min(40, len(str(value))))
        for column, width in widths.items():
            sheet.column_dimensions[column_letter(column)].width = width + 2
        sheet.freeze_panes = "A2"
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
