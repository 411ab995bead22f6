"""Applies what the user has said of columns to a sheet's headings."""

import re
from itertools import islice
from pathlib import Path

from hoistsim.files.sheets.cells.grid import Sheet, column_letter
from hoistsim.files.sheets.headings.heading import Heading
from hoistsim.files.sheets.headings.roles import WINDOW_ROLES
from hoistsim.files.sheets.headings.words import concepts_in
from hoistsim.files.sheets.tables.reading import Choice, Reading
from hoistsim.model import limits
from hoistsim.model.names import folded

# Filled rows. A letterhead is shorter, and a sheet without a header is given up on quickly.
HEADER_WITHIN = 60
EVERY_COLUMN = range(limits.SHEET_COLUMNS + 2)


def is_for(choice: Choice, sheet: Sheet, reading: Reading) -> bool:
    """A heading is for any sheet that has it. A letter is for the first file, but not its station list."""
    if choice.sheet:
        return folded(choice.sheet) in map(folded, (sheet.title or "", sheet.file, Path(sheet.file).name))
    if not is_letter(choice):
        top_rows = islice(sheet.rows.values(), HEADER_WITHIN)
        return any(folded(cell.text) == folded(choice.column) for cells in top_rows for cell in cells)
    concepts = concepts_in(sheet.title or "")
    is_list = (
        bool(concepts) and concepts <= {"station", "position", "hoist", "rail"} and len(reading.sheets) > 1
    )
    is_in_first_file = not reading.sheets or sheet.file == reading.sheets[0].file
    return is_in_first_file and not is_list


def is_letter(choice: Choice) -> bool:
    return bool(re.fullmatch("[A-Za-z]|[A-Z]{2}", choice.column))


def is_among(choice: Choice, headings: list[Heading]) -> bool:
    """A single letter is always a column's, even where a product is called that."""
    return len(choice.column) > 1 and any(folded(own.text) == folded(choice.column) for own in headings)


def with_choices(headings: list[Heading], choices: list[Choice], reading: Reading | None) -> list[Heading]:
    """With `reading`, the choices that fit are recorded as followed."""
    changed = list(headings)
    for choice in choices:
        for number in _columns_meant(choice, headings):
            changed += [Heading("")] * (number + 1 - len(changed))
            changed[number] = _overruled(changed[number], choice.heading, headings)
            if reading is not None:
                reading.followed.add(choice)
    return changed


def _columns_meant(choice: Choice, headings: list[Heading]) -> list[int]:
    wanted = folded(choice.column)
    if not is_letter(choice):
        return [number for number, own in enumerate(headings) if _answers_to(own, wanted)]
    if is_among(choice, headings):
        return [number for number, own in enumerate(headings) if folded(own.text) == wanted]
    return [number for number in EVERY_COLUMN if column_letter(number) == choice.column.upper()]


def _answers_to(heading: Heading, wanted: str) -> bool:
    """To its whole text, to that without the unit, or to its last words."""
    text = folded(heading.text)
    return wanted in (text, folded(re.sub(r"[(\[].*", "", heading.text))) or text.endswith(f" {wanted}")


def _is_wide(headings: list[Heading], column: Heading) -> bool:
    """Whether this column's product is really one: it has times, and so have others."""
    windows = [heading for heading in headings if heading.role in WINDOW_ROLES]
    has_times = any(folded(own.product or "") == folded(column.product or "") for own in windows)
    has_plain_minimum = any(own.role == "min" and not own.product for own in windows)
    return has_times and not has_plain_minimum and sum(bool(heading.product) for heading in headings) > 2


def _overruled(old: Heading, new: Heading, headings: list[Heading]) -> Heading:
    """The column keeps its own unit, and in the wide layout its product, unless the user gives one."""
    unit, product = new.unit, new.product
    if not unit and new.role != "other":
        unit = old.unit
    if not product and new.role == old.role and _is_wide(headings, old):
        product = old.product
    return new._replace(text=old.text, unit=unit, product=product)
