"""CSV and TSV."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from hoistsim.files.sheets.cells.grid import BLANK, Cell, Sheet, check_growth, one_line
from hoistsim.model.errors import InputError
from hoistsim.model.quantities import json_number

# Spreadsheets run a cell that begins like this, so it is written behind an apostrophe.
_LIKE_A_FORMULA = re.compile(r"'*[=+\-@]")
# Each delimiter is tried on the file's top left corner alone, so a large file costs no more.
_SAMPLE_CHARACTERS, _SAMPLE_SIDE = 50_000, 100
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


def read_delimited(text: str, file: str, is_heading: Callable[[str], bool]) -> Sheet:
    """Unless the file declares its delimiter, `is_heading` helps to find it."""
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() - 1 :]
    delimiter = declared[1] if declared else max(",;\t|", key=lambda mark: _fit_of(mark, text, is_heading))
    rows: dict[int, list[Cell]] = {}
    cells = 0
    for number, fields in enumerate(_records(text, delimiter), 1):
        while fields and not fields[-1].strip():
            fields.pop()
        if fields and not fields[0].startswith("```"):  # The fence round a table pasted from a chat.
            cells += len(fields)
            check_growth(rows, number, len(fields), cells)
            rows[number] = [_cell(field) for field in fields]
    return Sheet(file, None, rows, delimiter)


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    row = 0
    try:
        # The end mark shows a quote that is never closed, which would swallow the rest of the file.
        reader = csv.reader(
            io.StringIO(text + "\n\x1e"), delimiter=delimiter, skipinitialspace=delimiter != " "
        )
        for row, fields in enumerate(reader, 1):
            if fields and fields[-1].endswith("\n\x1e"):
                raise InputError(f"row {row}: a quotation mark is never closed; close or remove it")
            yield fields
    except (csv.Error, ValueError, TypeError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"row {row + 1}: not valid CSV ({error}); check its quotation marks") from None


def _fit_of(delimiter: str, text: str, is_heading: Callable[[str], bool]) -> tuple[int, int, bool]:
    """A key to rank delimiters: the most known headings in a row, then the most rows of one width.

    A comma loses a tie, as it may be a decimal one, unless nothing splits any row.
    """
    headings, widths = 0, Counter[int]()
    with suppress(InputError):
        for fields in islice(_records(text[:_SAMPLE_CHARACTERS], delimiter), _SAMPLE_SIDE):
            if len(fields) > 1:
                headings = max(headings, sum(map(is_heading, fields[:_SAMPLE_SIDE])))
                widths[len(fields)] += 1
    rows = max(widths.values(), default=0)
    wins_ties = delimiter != "," if rows else delimiter == ","
    return headings if headings > 1 else 0, rows, wins_ties


def _cell(field: str) -> Cell:
    text = one_line(field.translate(_INVISIBLE))
    if text.startswith("'") and _LIKE_A_FORMULA.match(text):
        text = text[1:]
    elif quoted := re.fullmatch(r'="([^"]*)"', text):  # How some exports keep a number as text.
        text = quoted[1]
    return Cell(text) if text else BLANK


def csv_bytes(header: Sequence[str], rows: Iterable[Iterable[object]], delimiter: str = ",") -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerows([_field(value) for value in row] for row in (header, *rows))
    # Excel needs the byte-order mark to read accents, and other programs are better off without it.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _field(value: object) -> object:
    if isinstance(value, str):
        return "'" + value if _LIKE_A_FORMULA.match(value) else value
    if isinstance(value, Fraction):
        return json_number(value)
    is_nan = value != value
    return "" if is_nan else value
