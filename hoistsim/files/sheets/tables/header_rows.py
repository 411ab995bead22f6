"""Reads a header that takes several rows: groups above, and units below."""

import re
from itertools import pairwise

from hoistsim.files.sheets.cells.grid import Sheet
from hoistsim.files.sheets.headings.heading import (
    LENGTH_ROLES,
    STATION_ROLES,
    TIME_ROLES,
    WINDOW_ROLES,
    Heading,
    heading_of,
    is_unit,
    under,
)
from hoistsim.files.sheets.headings.words import clean_unit
from hoistsim.files.sheets.tables.values import NOTHING


def roles_of(headings: list[Heading]) -> set[str]:
    return {heading.role for heading in headings if heading.role}


def header_at(sheet: Sheet, row: int, after: int) -> tuple[int, int, list[Heading]]:
    top = last = row
    headings = [heading_of(cell.text) for cell in sheet.rows[row]]
    if row - 1 > after and _heads_groups(sheet, row - 1, headings):
        top, headings = row - 1, _joined(sheet, row - 1, headings)
    elif _is_lower_header(sheet, row + 1, headings):
        last, headings = row + 1, _joined(sheet, row, [heading_of(cell.text) for cell in sheet.rows[row + 1]])
    units = [clean_unit(sheet.cell(last + 1, column).text) for column in range(len(headings))]
    measured = [
        unit
        for unit, heading in zip(units, headings, strict=True)
        if heading.role in TIME_ROLES | LENGTH_ROLES
    ]
    is_bracketed = any(re.fullmatch(r"[(\[]\D+[)\]]", cell.text) for cell in sheet.rows.get(last + 1, ()))
    if (
        (is_bracketed or any(map(is_unit, measured)))
        and any(measured)
        and not any(map(str.isdecimal, "".join(measured)))
    ):
        last += 1
        headings = [
            heading
            if heading.unit or unit in NOTHING or heading.role in STATION_ROLES
            else heading._replace(unit=unit)
            if is_unit(unit)
            else heading_of(f"{heading.text} ({unit})")
            for unit, heading in zip(units, headings, strict=True)
        ]
        headings = [
            h._replace(says_time=h.says_time or (h.role in TIME_ROLES and h.unit is not None))
            for h in headings
        ]
    for number, (one, other) in enumerate(pairwise(headings)):
        # One heading merged over two columns of times: they are its two ends.
        if (
            one.role == other.role == "time"
            and one.text == other.text
            and sheet.cell(top, number + 1).runs_on
        ):
            headings[number : number + 2] = one._replace(role="min"), one._replace(role="max")
    return top, last, headings


def _is_lower_header(sheet: Sheet, row: int, above: list[Heading]) -> bool:
    cells = list(sheet.rows.get(row, ()))
    roles = [
        heading_of(cell.text).role
        for n, cell in enumerate(cells)
        if cell.text and cell.text != (above[n].text if n < len(above) else "")
    ]
    has_ends = bool({*roles} & (WINDOW_ROLES - {"min"})) or {"from", "to"} <= {*roles}
    is_under_window = any(role is None for role in roles) and any(
        h.role in WINDOW_ROLES and sheet.cell(row - 1, n + 1).runs_on for n, h in enumerate(above)
    )
    is_wordy = not any(cell.text[:1].isdecimal() for cell in cells)
    is_own_header = bool(
        roles_of(
            [
                heading_of(cell.text)
                for n, cell in enumerate(cells)
                if cell.text != (above[n].text if n < len(above) else "")
            ]
        )
        & STATION_ROLES - {"number", "name"}
    )
    has_station = bool(roles_of(above) & STATION_ROLES) and len(sheet.filled(row - 1)) > 1
    return (
        is_wordy and has_station and not is_own_header and (has_ends or (is_under_window and len(roles) > 1))
    )


def _heads_groups(sheet: Sheet, row: int, below: list[Heading]) -> bool:
    """Whether the row's texts stand over columns of times, and are not a title or a setting."""
    filled = sheet.filled(row)
    windows = [n for n, heading in enumerate(below) if heading.role in WINDOW_ROLES]
    if not (filled and windows):
        return False
    over_windows = [
        cell
        for n, cell in filled
        if n in windows
        or any(sheet.cell(row, m).runs_on and sheet.cell(row, m).text == cell.text for m in windows if n > 0)
    ]
    openers = sum(below[n].role in ("min", "time", "nominal") and not below[n].product for n in windows)
    if openers > 1:
        return len(over_windows) > 1 or (bool(over_windows) and filled[0][0] > 0)
    first = next(n for n, heading in enumerate(below) if heading.text)
    return any(
        n > first
        and not cell.text[0].isdecimal()
        and (heading_of(cell.text).role or heading_of(cell.text).unit or is_unit(clean_unit(cell.text)))
        for n, cell in filled
        if cell in over_windows or (below[n : n + 1] and below[n].role in LENGTH_ROLES)
    ) and not any(cell.text[0].isdecimal() for _, cell in filled)


def _joined(sheet: Sheet, row: int, below: list[Heading]) -> list[Heading]:
    """In a file without merged cells, a name also stands for the blank cells on its right."""
    width, headings, group, seen = max(len(below), len(sheet.rows[row])), [], "", set[str | None]()
    for number in range(width):
        own, over = below[number] if number < len(below) else Heading(""), sheet.cell(row, number).text
        if over or own.role in seen or own.role not in WINDOW_ROLES | {"move", "drip", "from", "to"}:
            group, seen = over, set()
        seen.add(own.role)
        headings.append(under(group, own) if group else own)
    return headings
