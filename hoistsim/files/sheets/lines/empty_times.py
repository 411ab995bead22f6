"""A worksheet of measured empty travel times."""

import re
from fractions import Fraction

from hoistsim.files.sheets.cells.grid import Sheet
from hoistsim.files.sheets.headings.captions import captions_in
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.sheets.tables.values import Values
from hoistsim.model.errors import InputError
from hoistsim.model.names import Names, folded


def holds_empty_times(sheet: Sheet) -> bool:
    title = "_".join(re.findall(r"[^\W_]+", folded(sheet.title or "").partition("(")[0]))
    return title in ("empty", "empty_time", "empty_travel", "travel_times") or title.endswith("empty_times")


def read_empty_times(sheet: Sheet, stations: list[str], reading: Reading) -> list[list[Fraction]]:
    """A square table with the stations' names along the top and down the side; row = from."""
    values = Values(sheet, reading.decimal)
    header = next((row for row, cells in sheet.rows.items() if len(cells) > len(stations)), 0)
    side = len(sheet.rows.get(header, ())) - len(stations) - 1
    rows, columns = _rows_and_columns(sheet, header, side, stations, reading)
    unit = None if reading.exact else _unit(sheet, header, side)

    def time(origin: str, target: str) -> Fraction:
        row, column = rows[origin], columns[target]
        cell = sheet.cell(row, column)
        if cell.text or origin != target:
            try:
                return values.seconds(cell, unit, "the time")
            except InputError as error:
                reading.problems.add(sheet.place_of(row, column), str(error))
        return Fraction(0)

    return [[time(origin, target) for target in stations] for origin in stations]


def _rows_and_columns(
    sheet: Sheet, header: int, side: int, stations: list[str], reading: Reading
) -> tuple[dict[str | None, int], dict[str | None, int]]:
    """Each station's, by the names in row `header` and in column `side`."""
    names, top = Names(stations), sheet.rows.get(header, ())
    columns = {names.find(cell.text): column for column, cell in enumerate(top) if column > side}
    rows = {names.find(sheet.cell(row, side).text): row for row in sheet.rows if header and row > header}
    for name in stations:
        if name not in rows or name not in columns:
            remedy = "name every station along the top and down the side"
            reading.problems.add(sheet.place, f"{name!r} lacks a row or a column; {remedy}")
    reading.problems.raise_any()
    return rows, columns


def _unit(sheet: Sheet, header: int, side: int) -> str | None:
    """From a text above the table, in its corner, or in the worksheet's name."""
    above = [text for row in sheet.rows if row < header for text in sheet.texts(row)]
    corner = [cell.text for column, cell in sheet.filled(header) if column <= side]
    captions = captions_in((sheet.place, text) for text in (*above, *corner, sheet.title or ""))
    return next((caption.unit for caption in captions if caption.about != "length"), None)
