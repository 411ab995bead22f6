"""How a file's sheets were read, in words."""

from collections.abc import Mapping

from hoistsim.files.sheets.cells.grid import column_letter
from hoistsim.files.sheets.tables.reading import MEANINGS, ColumnRead, Reading
from hoistsim.files.sheets.tables.table import ASSUMED
from hoistsim.model.line import Line
from hoistsim.model.remarks import listed

SEE_SHOW = "'hoistsim show' has all that was understood"
OTHER_WORDS = {
    "process": "name",
    "number": "station number",
    "nominal": "time",
    "tolerance": "overstay",
    "distance": "position",
}


def meaning_of(column: ColumnRead, meanings: Mapping[str, str] = MEANINGS) -> str:
    """The word by which the user can say that a column is this."""
    return meanings.get(column.role or "other") or OTHER_WORDS.get(column.role or "", column.role or "")


def unit_of(column: ColumnRead) -> str:
    """With its source, unless that is plain to see."""
    if column.source == ASSUMED:
        return "seconds, assumed"
    if column.source in (None, "heading", "cells"):
        return column.unit or ""
    return f"{column.unit}, from {column.source}"


def columns_taken(reading: Reading) -> str:
    """Such as "station = 'Tank'; min = 'Time' (min)"."""
    taken: dict[tuple[str, str], list[str]] = {}
    for column in (column for table in reading.tables for column in table.columns if column.role):
        name = repr(column.heading[:30]) if column.heading else f"column {column_letter(column.number)}"
        taken.setdefault((meaning_of(column, reading.meanings), unit_of(column)), []).append(name)
    return "; ".join(
        f"{meaning} = {listed(dict.fromkeys(names), 3)}" + (f" ({unit})" if unit else "")
        for (meaning, unit), names in taken.items()
    )


def summary(line: Line, reading: Reading) -> str:
    """The one line in which every command says how it read the sheet."""
    starts, ends = (
        listed(dict.fromkeys(n for part in line.parts for n in part.route[end].at), 3) for end in (0, -1)
    )
    return (
        f"read {listed(part.name for part in line.parts)} on {len(line.stations)} stations, "
        f"from {starts} to {ends}, "
        f"with {columns_taken(reading)}. {SEE_SHOW}"
    )
