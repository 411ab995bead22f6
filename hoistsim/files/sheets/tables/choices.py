"""Applies --column to a sheet's headings."""

import re
from itertools import islice
from pathlib import Path

from hoistsim.files.sheets.cells.grid import Sheet, column_letter
from hoistsim.files.sheets.headings.heading import (
    LENGTH_ROLES,
    TIME_ROLES,
    Heading,
)
from hoistsim.files.sheets.headings.words import concepts_in
from hoistsim.files.sheets.tables.reading import Choice, Reading
from hoistsim.model import limits
from hoistsim.model.names import folded

HEADER_WITHIN = 60
EVERY_COLUMN = range(limits.SHEET_COLUMNS + 2)


def is_for(choice: Choice, sheet: Sheet, reading: Reading) -> bool:
    """A bare letter is for the line's own file, and there for a worksheet that is not its list of
    stations.
    """
    if choice.sheet:
        return folded(choice.sheet) in (folded(sheet.title or ""), folded(Path(sheet.file).name))
    if any(
        folded(cell.text) == folded(choice.column)
        for cells in islice(sheet.rows.values(), HEADER_WITHIN)
        for cell in cells
    ) and not is_letter(choice):
        return True
    is_list = (
        bool(concepts_in(sheet.title or ""))
        and concepts_in(sheet.title or "") <= {"station", "position", "hoist", "rail"}
        and len(reading.sheets) > 1
    )
    return is_letter(choice) and (not reading.sheets or sheet.file == reading.sheets[0].file) and not is_list


def is_letter(choice: Choice) -> bool:
    return bool(re.fullmatch("[A-Za-z]|[A-Z]{2}", choice.column))


def is_among(choice: Choice, headings: list[Heading]) -> bool:
    """A single letter is always a column's, even where a product is called that."""
    return len(choice.column) > 1 and any(folded(own.text) == folded(choice.column) for own in headings)


def with_choices(headings: list[Heading], choices: list[Choice], reading: Reading | None) -> list[Heading]:
    """With `reading`, the choices that fit are recorded as followed."""
    changed = list(headings)
    for choice in choices:
        wanted = folded(choice.column)
        numbers = [
            n
            for n, h in enumerate(headings)
            if wanted == folded(h.text)
            or (
                not is_letter(choice)
                and wanted
                in (
                    folded(re.sub(r"[(\[].*", "", h.text)),
                    folded(h.text)[-len(wanted) - 1 :].removeprefix(" "),
                )
            )
        ]
        if is_letter(choice) and not (numbers and len(wanted) > 1):
            numbers = [n for n in EVERY_COLUMN if column_letter(n) == choice.column.upper()]
        for number in numbers:
            changed += [Heading("")] * (number + 1 - len(changed))
            old, new = changed[number], choice.heading
            unit = new.unit or (old.unit if new.role in TIME_ROLES | LENGTH_ROLES else None)
            is_named = new.product or (
                old.product if new.role == old.role and sum(bool(h.product) for h in headings) > 2 else None
            )
            changed[number] = new._replace(text=old.text, unit=unit, product=is_named)
            if reading is not None:
                reading.followed.add(choice)
    return changed
