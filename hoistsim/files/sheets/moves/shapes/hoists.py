"""Hoists' names, such as H1, Kran 2 or B, as their numbers on the line."""

import re

from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model import limits

_ROMAN = ("I", "II", "III", "IV", "V", "VI")
# Later letters are more likely initials, as of left and right.
_LETTERS = "ABCD"
_NUMBERED = re.compile(
    r"(?P<word>\D*?)0*(?P<count>\d{1,3})(?:[.,]0+)?|(?P<name>(?:.*[\s_-])?)(?P<sign>[A-Z]+)"
)


def hoists_in(table: Table, rows: list[int], column: Column | None, is_a_log: bool) -> dict[int, int] | None:
    """By row. None if the table does not say, or if a log's names do not show which hoist is which."""
    names = {row: table.cell(row, column).text for row in rows if not table.is_blank(row, column)}
    if column is None or not names:
        return None
    numbers = _numbers(set(names.values()))
    if numbers is None and not is_a_log:
        return {row: table.whole(row, column, "hoist") or 1 for row in rows}
    if numbers is None or (is_a_log and len(names) < len(rows) and set(numbers.values()) != {1}):
        table.note(
            f"column {column.letter} does not give each row's hoist by its number on the line, "
            "so it is taken as not known; number the hoists from 1"
        )
        return None
    if renamed := [f"{name} is hoist {number}" for name, number in numbers.items() if not name.isdecimal()]:
        table.note(", ".join(renamed))
    return {row: numbers.get(names.get(row, ""), 1) for row in rows}


def _numbers(names: set[str]) -> dict[str, int] | None:
    """The names must differ in their count alone."""
    split = {name: _split(name) for name in sorted(names)}
    known = {name: own for name, own in split.items() if own}
    if len(known) < len(split) or len({word for word, _ in known.values()}) > 1:
        return None
    return {name: number for name, (_, number) in known.items()}


def _split(name: str) -> tuple[str, int] | None:
    """The word, and the count that follows it."""
    found = _NUMBERED.fullmatch(name.upper()[:40])
    if found is None:
        return None
    if found["count"]:
        word, number = found["word"].strip(" _#"), int(found["count"])
        return (word, number) if word != "-" and 1 <= number <= limits.HOISTS else None
    counts = next((counts for counts in (_ROMAN, tuple(_LETTERS)) if found["sign"] in counts), None)
    return (found["name"], counts.index(found["sign"]) + 1) if counts else None
