"""The header of an order list, which may have groups above it, and units or finer words below."""

from hoistsim.files.sheets.cells.grid import Sheet
from hoistsim.files.sheets.headings.heading import Heading, is_unit
from hoistsim.files.sheets.headings.words import clean_unit
from hoistsim.files.sheets.orders.headings import (
    AMOUNT_ROLES,
    PRODUCT_ROLES,
    UNCLEAR_QUANTITY,
    UNCLEAR_TIME,
    order_heading,
)
from hoistsim.files.sheets.orders.vocabulary import concepts_of
from hoistsim.files.sheets.tables.header_rows import Header, roles_of
from hoistsim.files.sheets.tables.values import NOTHING

# A letterhead with a label such as "Article:" ends within so many rows.
_LETTERHEAD_ROWS = 12
# These say little without the group above them.
_PARTIAL_ROLES = ("date", "time", "min", "max", "quantity", "pieces", "number")
_FINER_WORDS = {
    *("date", "time", "clock", "min", "max", "number", "name", "count", "quantity", "pieces", "loads"),
    *("ordered", "open", "done", "weight", "area", "per", "rack", "carrier", "load", "unit"),
}


def heads_orders(roles: set[str]) -> bool:
    """Moves name products too. A description only names them beside an order or a quantity."""
    is_described = "process" in roles and bool(roles & {"order", "load", "batch", "count", *AMOUNT_ROLES})
    return (is_described or bool(roles & {"part", "parts", "item", "job"})) and not {"from", "to"} <= roles


def order_header_at(sheet: Sheet, row: int, after: int) -> Header:
    """The header that this row would be part of."""
    headings = _headings_in(sheet, row)
    if _is_of_a_recipe(headings) or (heads_orders(roles_of(headings)) and _is_outdone(sheet, row, headings)):
        return Header(row, row, [Heading(heading.text) for heading in headings])
    top = last = row
    if _is_lower_header(sheet, row + 1, headings):
        last, headings = row + 1, _with_words_below(sheet, row)
    elif row - 1 > after and _heads_groups(sheet, row - 1):
        top, headings = row - 1, _with_groups_above(sheet, row - 1, headings)
    return Header(top, last, headings)


def _headings_in(sheet: Sheet, row: int) -> list[Heading]:
    return [order_heading(cell.text) for cell in sheet.rows.get(row, ())]


def _is_of_a_recipe(headings: list[Heading]) -> bool:
    has_window = any(heading.role == "min" and not heading.product for heading in headings)
    return has_window and "station" in roles_of(headings)


def _is_outdone(sheet: Sheet, row: int, headings: list[Heading]) -> bool:
    """Whether the row is a title or a label, over a fuller header."""
    below = (own for own in range(row + 1, row + _LETTERHEAD_ROWS) if not sheet.has_numbers(own))
    fuller = (
        roles for own in below if len(roles := roles_of(_headings_in(sheet, own))) > len(roles_of(headings))
    )
    return any(map(heads_orders, fuller))


def _is_lower_header(sheet: Sheet, row: int, above: list[Heading]) -> bool:
    """It has only units and words such as Date or Max, and no product."""
    new = [
        (number, cell.text)
        for number, cell in sheet.filled(row)
        if cell.text != sheet.cell(row - 1, number).text
    ]
    products = {number for number, heading in enumerate(above) if heading.role in (*PRODUCT_ROLES, "parts")}
    has_product = any(number in products and text[0] not in "([" for number, text in new)
    if not new or sheet.has_numbers(row) or has_product:
        return False
    return all(_is_a_unit(text) or set() < concepts_of(text) <= _FINER_WORDS for _, text in new)


def _is_a_unit(text: str) -> bool:
    return text[0] in "([" or text in NOTHING or is_unit(clean_unit(text))


def _with_words_below(sheet: Sheet, row: int) -> list[Heading]:
    """A text also stands for the blank cells on its right that have a word below them."""
    headings, upper = [], ""
    width = max(len(sheet.rows[row]), len(sheet.rows[row + 1]))
    has_max = any(heading.role == "max" for heading in _headings_in(sheet, row + 1))
    for number in range(width):
        own, lower = sheet.cell(row, number).text, sheet.cell(row + 1, number).text
        upper = own or (upper if lower else "")
        if lower == upper or lower.strip("()[]") in NOTHING:
            lower = ""
        elif lower and is_unit(clean_unit(lower)) and not (has_max and order_heading(lower).role == "min"):
            lower = f"({clean_unit(lower)})"
        headings.append(order_heading(f"{upper} {lower}".strip()))
    return headings


def _heads_groups(sheet: Sheet, row: int) -> bool:
    """A title begins in the first column, and a label ends in a colon."""
    filled = sheet.filled(row)
    if not filled or sheet.has_numbers(row) or any(":" in cell.text for _, cell in filled):
        return False
    return len(filled) > 1 or filled[0][0] > 0


def _with_groups_above(sheet: Sheet, row: int, below: list[Heading]) -> list[Heading]:
    """Without merged cells, a group also stands for a time beside its date, and a max beside its min."""
    headings, group = [], ""
    for number, own in enumerate(below):
        group = sheet.cell(row, number).text or (group if own.role in ("time", "max") else "")
        joined = order_heading(f"{group} {own.text}")
        is_clearer = joined.role not in (None, UNCLEAR_TIME, UNCLEAR_QUANTITY)
        is_partial = own.role in _PARTIAL_ROLES and not own.product
        headings.append(joined if group and is_partial and is_clearer else own)
    return headings
