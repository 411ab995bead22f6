""".xlsx files."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import islice, repeat
from math import isfinite
from typing import Any

import openpyxl
from openpyxl.styles import Font

from hoistsim.files.sheets.grid import BLANK, Cell, Sheet, check_growth, column_letter, one_line
from hoistsim.files.text import Note
from hoistsim.model import limits
from hoistsim.model.errors import InputError
from hoistsim.model.quantities import json_number

_LAST_ROW = 1_048_576
_MOST_STYLES = 70_000


def read_workbook(data: bytes, file: str, note: Note) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl remarks on features that reading does not need.
            return list(_sheets(data, file, note))
    except InputError:
        raise
    except Exception as error:
        # A damaged workbook fails in the zip, XML or openpyxl layer, each in many ways.
        reason = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(f"not a readable workbook ({reason}); open it and save it as .xlsx") from None


def _sheets(data: bytes, file: str, note: Note) -> Iterator[Sheet]:
    has_formulas = _check_size(data)
    values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True) if has_formulas else None
    limits.check_limit(len(values.worksheets), limits.WORKSHEETS, "worksheets")
    cells = scanned = 0
    for index, worksheet in enumerate(values.worksheets):
        if worksheet.sheet_state != "visible":
            note(f"the hidden worksheet {worksheet.title!r} is not read")
            continue
        rows: dict[int, list[Cell]] = {}
        sources = _rows(formulas.worksheets[index]) if formulas else repeat(())
        for number, (row, source) in enumerate(zip(_rows(worksheet), sources, strict=False), 1):
            scanned += len(row) + 1
            limits.check_limit(scanned, 8 * limits.SHEET_CELLS, "cells, empty ones included")
            read = [_cell(cell, source[column] if source else None) for column, cell in enumerate(row)]
            while read and read[-1] is BLANK:
                read.pop()
            if read:
                cells += len(read)
                check_growth(rows, number, len(read), cells)
                rows[number] = read
        yield Sheet(file, worksheet.title, rows)


def _check_size(data: bytes) -> bool:
    """Refuse what is too large before any of it is parsed. Returns whether there are formulas."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        limits.check_limit(len(members), 10 * limits.WORKSHEETS, "files inside the workbook")
        limits.check_limit(
            sum(member.file_size for member in members), limits.UNPACKED_BYTES, "bytes when unpacked"
        )
        parts = []
        for member in members:
            with archive.open(member) as part:
                # A size lets zipfile unpack no more than it, even where the archive lies about the member's.
                parts.append(part.read(member.file_size + 1))
    for tag, limit, what in (
        (b"row", limits.SHEET_ROWS * 2, "rows, empty ones included"),
        (b"c", limits.SHEET_CELLS, "cells"),
        (b"si", limits.SHEET_CELLS, "texts"),
        (b"xf", _MOST_STYLES, "styles"),
    ):
        limits.check_limit(
            sum(part.count(b"<" + tag + end) for part in parts for end in (b" ", b">", b"/")), limit, what
        )
    return any(re.search(rb"[<:]f[ >/]", part) for part in parts)


def _rows(worksheet: Any) -> Iterator[Any]:
    worksheet.reset_dimensions()  # The stated size is often wrong.
    return islice(worksheet.iter_rows(), _LAST_ROW)


def _cell(cell: Any, source: Any) -> Cell:
    value = cell.value
    if value is None:
        if source is not None and source.data_type == "f" and cell.data_type not in ("s", "str"):
            return Cell(
                "=...", fault="a formula without a stored result; open the workbook in Excel and save it"
            )
        return BLANK
    if isinstance(value, str | bool):
        text = one_line(str(value))
        fault = f"the error {text}; mend its formula" if cell.data_type == "e" else None
        return Cell(text, fault=fault) if text else BLANK
    shown_as = re.sub(r'"[^"]*"|\\.|\[[^hms\]][^\]]*\]', "", cell.number_format or "").lower()
    if isinstance(value, time | timedelta | date):
        return _time_cell(value, shown_as)
    if abs(value) > 10**30 or not isfinite(value):
        return Cell("a huge number", fault=f"above the limit of {limits.MAGNITUDE:,}")
    if "%" in shown_as:
        return Cell(f"{100 * value:.12g}%")
    text = f"{value:.15g}"  # What a spreadsheet shows; further digits are binary noise.
    return Cell(text, Fraction(text))


def _time_cell(value: time | timedelta | date, shown_as: str) -> Cell:
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    elif isinstance(value, datetime) and value.year == 1900 and not re.search("[dy]", shown_as):
        value -= datetime(1899, 12, 31)  # A time of 24 hours or more.
    if not isinstance(value, timedelta):
        return Cell(
            f"{value:%Y-%m-%d}",
            fault="a date, as Excel makes of 4-6; format the cell as text and type it again",
        )
    seconds = Fraction(round(value / timedelta(milliseconds=1)), 1000)
    hours, minutes = divmod(int(seconds) // 60, 60)
    if "s" not in shown_as:
        return Cell(f"{hours}:{minutes:02}", seconds=seconds, two_part_time=True)
    return Cell(f"{hours}:{minutes:02}:{int(seconds) % 60:02}", seconds=seconds)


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
