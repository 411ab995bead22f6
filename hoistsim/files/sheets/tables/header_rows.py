"""Reads a header that takes several rows: groups above, and units below."""

import re
from itertools import pairwise
from typing import NamedTuple

from hoistsim.files.sheets.cells.grid import Sheet
from hoistsim.files.sheets.headings.heading import Heading, could_name_a_product, heading_of, is_unit
from hoistsim.files.sheets.headings.roles import (
    LENGTH_ROLES,
    MEASURED_ROLES,
    OPENING_ROLES,
    PRODUCT_ROLES,
    STATION_ROLES,
    TIME_ROLES,
    WINDOW_ROLES,
)
from hoistsim.files.sheets.headings.stacked import under
from hoistsim.files.sheets.headings.words import clean_unit
from hoistsim.files.sheets.tables.values import NOTHING


class Header(NamedTuple):
    """Its first and last row, which are 0 in a table without one, and a heading for each column."""

    top: int
    last: int
    headings: list[Heading]


def roles_of(headings: list[Heading]) -> set[str]:
    return {heading.role for heading in headings if heading.role}


def headings_in(sheet: Sheet, row: int) -> list[Heading]:
    return [heading_of(cell.text) for cell in sheet.rows[row]]


def header_at(sheet: Sheet, row: int, after: int) -> Header:
    """The header that this row would be part of. Rows up to `after` belong to an earlier one."""
    top = last = row
    headings = headings_in(sheet, row)
    if row - 1 > after and _heads_groups(sheet, row - 1, headings):
        top, headings = row - 1, _joined(sheet, row - 1, headings)
    elif _is_lower_header(sheet, row + 1, headings):
        last, headings = row + 1, _joined(sheet, row, headings_in(sheet, row + 1))
    units = [clean_unit(sheet.cell(last + 1, column).text) for column in range(len(headings))]
    if _is_row_of_units(sheet, last + 1, units, headings):
        last += 1
        headings = list(map(_with_unit, headings, units))
    _split_merged_times(sheet, top, headings)
    return Header(top, last, headings)


def _is_row_of_units(sheet: Sheet, row: int, units: list[str], headings: list[Heading]) -> bool:
    measured = [unit for unit, heading in zip(units, headings, strict=True) if heading.role in MEASURED_ROLES]
    if not any(measured) or any(map(str.isdecimal, "".join(measured))):
        return False
    is_bracketed = any(re.fullmatch(r"[(\[]\D+[)\]]", cell.text) for cell in sheet.rows[row])
    return is_bracketed or any(map(is_unit, measured))


def _with_unit(heading: Heading, unit: str) -> Heading:
    if not (heading.unit or unit in NOTHING or heading.role in STATION_ROLES):
        heading = heading._replace(unit=unit) if is_unit(unit) else heading_of(f"{heading.text} ({unit})")
    if heading.role in TIME_ROLES and heading.unit is not None:
        return heading._replace(says_time=True)
    return heading


def _split_merged_times(sheet: Sheet, top: int, headings: list[Heading]) -> None:
    """Two columns of times under one merged heading are the two ends of a window."""
    for number, (one, other) in enumerate(pairwise(headings)):
        if (
            one.role == other.role == "time"
            and one.text == other.text
            and sheet.cell(top, number + 1).runs_on
        ):
            headings[number : number + 2] = one._replace(role="min"), one._replace(role="max")


def _is_lower_header(sheet: Sheet, row: int, above: list[Heading]) -> bool:
    """Whether the row divides the headings above it, into the ends of a window, products, or X and Y."""
    if sheet.has_numbers(row) or not roles_of(above) & STATION_ROLES or len(sheet.filled(row - 1)) < 2:
        return False
    headings = _new_headings(sheet, row, above)
    roles = roles_of(headings)
    is_own_header = not (STATION_ROLES - {"number", "name"}).isdisjoint(roles)
    has_ends = not (WINDOW_ROLES - {"min"}).isdisjoint(roles) or {"from", "to"} <= roles
    is_under_merged_time = any(
        heading.role in WINDOW_ROLES and sheet.cell(row - 1, number + 1).runs_on
        for number, heading in enumerate(above)
    )
    has_products = is_under_merged_time and any(map(could_name_a_product, headings)) and len(headings) > 1
    return not is_own_header and (has_ends or has_products or {"position", "y"} <= roles)


def _new_headings(sheet: Sheet, row: int, above: list[Heading]) -> list[Heading]:
    """Those of the row's cells that do not just continue a merged one from above."""
    texts_above = {number: heading.text for number, heading in enumerate(above)}
    cells = enumerate(sheet.rows.get(row, ()))
    return [heading_of(cell.text) for number, cell in cells if cell.text not in ("", texts_above.get(number))]


def _heads_groups(sheet: Sheet, row: int, below: list[Heading]) -> bool:
    """Whether the row's texts stand over columns of times, and are not a title or a setting."""
    texts = {number: cell.text for number, cell in sheet.filled(row)}
    windows = [number for number, heading in enumerate(below) if heading.role in WINDOW_ROLES]
    if not (texts and windows):
        return False
    over_windows = [number for number in texts if _covers_any(sheet, row, number, windows)]
    openers = sum(heading.role in OPENING_ROLES and not heading.product for heading in below)
    if openers > 1:  # Then the texts are products, unless there is only a title in the first column.
        return len(over_windows) > 1 or (bool(over_windows) and 0 not in texts)
    return not sheet.has_numbers(row) and _describes_a_measure(texts, over_windows, below)


def _covers_any(sheet: Sheet, row: int, number: int, columns: list[int]) -> bool:
    """Whether the cell stands in one of these columns, or is merged into one."""
    text, cells = sheet.cell(row, number).text, (sheet.cell(row, column) for column in columns)
    return number in columns or (number > 0 and any(cell.runs_on and cell.text == text for cell in cells))


def _describes_a_measure(texts: dict[int, str], over_windows: list[int], below: list[Heading]) -> bool:
    """Whether a known word or a unit stands over a time or a length, other than in the first column."""
    first = next(number for number, heading in enumerate(below) if heading.text)
    lengths = [number for number, heading in enumerate(below) if heading.role in LENGTH_ROLES]
    over_measures = [
        texts[number] for number in (*over_windows, *lengths) if number > first and number in texts
    ]
    return any(
        heading_of(text).role or heading_of(text).unit or is_unit(clean_unit(text)) for text in over_measures
    )


def _joined(sheet: Sheet, row: int, below: list[Heading]) -> list[Heading]:
    """In a file without merged cells, a name also stands for the blank cells on its right."""
    headings, group, seen = [], "", set[str | None]()
    for number in range(max(len(below), len(sheet.rows[row]))):
        own = below[number] if number < len(below) else Heading("")
        over = sheet.cell(row, number).text
        if over or own.role in seen or not _may_share_a_group(own, group):
            group, seen = over, set()
        seen.add(own.role)
        headings.append(under(group, own) if group else own)
    return headings


def _may_share_a_group(heading: Heading, group: str) -> bool:
    above = heading_of(group)
    if above.role in LENGTH_ROLES and not could_name_a_product(above):
        return heading.role == "y"
    return heading.role in PRODUCT_ROLES | {"from", "to"}
