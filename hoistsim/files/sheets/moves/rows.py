"""Tells the rows that count from remarks, and says which were skipped."""

from collections.abc import Sequence

from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model import limits
from hoistsim.model.errors import located

_MOST_NAMED = 5


def filled_rows(table: Table, time: Column | None, names: Sequence[Column | None], limit: int) -> list[int]:
    """Those with a number for a time, or with more than one of the required cells."""
    with located(table.sheet.place):
        limits.check_limit(len(table.rows), limit, "moves")

    def counts(row: int) -> bool:
        cells = (table.cell(row, column) for column in (time, *names))
        return (
            table.cell(row, time).starts_with_digit or sum(bool(c.text) and not c.runs_on for c in cells) > 1
        )

    rows = list(filter(counts, table.rows))
    note_skipped(table, table.rows, rows, "no move")
    table.check_widths(rows)
    return rows


def note_skipped(table: Table, rows: Sequence[int], kept: Sequence[int], holding: str) -> None:
    """One note, however many of the rows were not kept."""
    skipped = sorted(set(rows) - set(kept))
    named = ", ".join(map(str, skipped[:_MOST_NAMED]))
    more = f" and {len(skipped) - _MOST_NAMED:,} more" if skipped[_MOST_NAMED:] else ""
    if len(skipped) == 1:
        table.note(f"row {named} holds {holding} and is skipped")
    elif skipped:
        table.note(f"rows {named}{more} hold {holding} and are skipped")
