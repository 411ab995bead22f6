"""Finds the tables on a sheet: under titles, with headers of several rows, stacked or side by side."""

import re
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from pathlib import Path

from hoistsim.files.sheets.captions import captions_in
from hoistsim.files.sheets.grid import Sheet, column_letter
from hoistsim.files.sheets.headings import (
    LENGTH_ROLES,
    STATION_ROLES,
    TIME_ROLES,
    WINDOW_ROLES,
    Heading,
    heading_of,
    is_unit,
    under,
)
from hoistsim.files.sheets.reading import Choice, Reading
from hoistsim.files.sheets.table import Table
from hoistsim.files.sheets.values import NOTHING
from hoistsim.files.sheets.words import bare, clean_unit, concepts_in
from hoistsim.model import limits
from hoistsim.model.names import folded

IsHeader = Callable[[set[str]], bool]
_HEADER_WITHIN = 60
_EVERY_COLUMN = range(limits.SHEET_COLUMNS + 2)


def find_table(sheet: Sheet, reading: Reading, is_header: IsHeader) -> Table | None:
    """The one table under the first header; a header that is repeated further down is passed over."""
    found = next(_headers(sheet, reading, is_header), None)
    if found is None:
        return None
    top, last, headings = found
    table = _table(sheet, sheet, reading, top, last, headings)
    repeats = [[folded(cell.text) for cell in sheet.rows.get(row, ())] for row in range(top, last + 1)]
    if not reading.exact:
        table.rows = [
            row for row in table.rows if [folded(cell.text) for cell in sheet.rows[row]] not in repeats
        ]
    return table


def find_tables(sheet: Sheet, reading: Reading, is_header: IsHeader) -> list[Table]:
    """Each header opens a table, and so does each further group of columns that could stand alone."""
    found = list(islice(_headers(sheet, reading, is_header), 1 if reading.exact else limits.SHEET_ROWS))
    limits.check_limit(len(found) * len(sheet.rows), 50 * limits.SHEET_CELLS, "tables and rows on one sheet")
    tables = []
    begins = [0, *(_title_row(sheet, top) or top for top, _, _ in found[1:]), max(sheet.rows, default=0) + 1]
    for (top, last, headings), (begin, end) in zip(found, pairwise(begins), strict=False):
        groups = _side_by_side(headings, is_header) if not reading.exact else [_EVERY_COLUMN]
        limits.check_limit(
            len(groups) * len(headings) * (end - begin),
            50 * limits.SHEET_CELLS,
            "tables and cells on one sheet",
        ) if groups[1:] else None
        for columns in groups:
            own = [heading if number in columns else Heading("") for number, heading in enumerate(headings)]
            block = sheet.cut(range(begin, end), columns) if found[1:] or groups[1:] else sheet
            if groups[1:]:  # A name over such a group names its recipe, not a product within it.
                own = [
                    heading._replace(product=None)
                    if len({h.product for h in own if h.role in WINDOW_ROLES}) == 1
                    else heading
                    for heading in own
                ]
            table = _table(block, sheet, reading, top, last, own, found[0][0] if found[1:] else None)
            names = (
                [h.product for h in headings[columns.start : columns.stop] if h.product] if groups[1:] else []
            )
            table.title = table.title or next(iter(names), None)
            tables.append(table)
    return tables


def _table(
    block: Sheet,
    whole: Sheet,
    reading: Reading,
    top: int,
    last: int,
    headings: list[Heading],
    first_top: int | None = None,
) -> Table:
    """Captions are the texts above the header, and those below that stand alone."""
    texts = [(f"the name of worksheet {whole.title!r}", whole.title)] if whole.title else []
    own = [] if reading.exact else _texts(block, top, last)
    shared = (
        [
            text
            for text in _texts(whole, first_top, first_top)
            if int(text[0].split()[1]) < first_top - 1 or int(text[0].split()[1]) >= max(whole.rows) - 3
        ]
        if first_top
        else []
    )
    captions = captions_in(own) or ([] if reading.exact else captions_in(shared + texts))
    row = _title_row(block, top)
    return Table(block, last, headings, reading, captions, None if row is None else _title(block, row))


def _texts(sheet: Sheet, top: int, last: int) -> list[tuple[str, str]]:
    return [
        (f"row {row}", " ".join(cell.text for _, cell in filled))
        for row in sheet.rows
        if (filled := sheet.filled(row))
        and (
            row < top
            or (row > last and len(filled) <= 2 and not any(c.text[0].isdecimal() for _, c in filled[1:]))
        )
    ]


def _title_row(sheet: Sheet, top: int) -> int | None:
    for row in (top - 1, top - 2):
        if row in sheet.rows:
            filled = sheet.filled(row)
            return (
                row
                if len(filled) == 1 or (len(filled) == 2 and "part" in concepts_in(filled[0][1].text))
                else None
            )
    return None


def _title(sheet: Sheet, row: int) -> str:
    return " ".join(cell.text for _, cell in sheet.filled(row))


def _headers(sheet: Sheet, reading: Reading, is_header: IsHeader) -> Iterator[tuple[int, int, list[Heading]]]:
    """The first and last row of each header, and its headings."""
    choices = [choice for choice in reading.choices if _is_for(choice, sheet, reading)]
    after = 0
    for count, row in enumerate(sheet.rows):
        if not after and count >= _HEADER_WITHIN:
            break
        cells = sheet.rows[row]
        if (
            row <= after
            or len(sheet.filled(row)) < (2 if after else 1)
            or (after and any(cell.text[:1].isdecimal() for cell in cells))
        ):
            continue
        top, last, headings = (
            (row, row, [heading_of(c.text) for c in cells])
            if reading.exact
            else _header_at(sheet, row, after)
        )
        by_heading = _with_choices(
            headings, [c for c in choices if not _is_letter(c) or _is_among(c, headings)], None
        )
        given = _with_choices(headings, choices, None)
        # A letter fits any row, so the row must look like a header in its own right.
        is_wordy = all(
            h.text and not h.text[0].isdecimal() and bare(h.text) not in NOTHING
            for h in given
            if h.is_given and h.role in TIME_ROLES
        )
        looks_right = (
            is_header(_roles(by_heading))
            or (
                not after
                and is_wordy
                and len(sheet.filled(row)) > 1
                and not any(c.text[:1].isdecimal() for c in cells)
                and any(h.is_given and h.role in TIME_ROLES for h in given)
            )
            or (not after and len(_roles(headings)) > 1)
        )
        if looks_right and is_header(_roles(given)):
            after = last
            yield top, last, _with_choices(headings, choices, reading)
    if not after and choices and is_header(_roles(_with_choices([], choices, None))):
        yield 0, 0, _with_choices([], choices, reading)


def _roles(headings: list[Heading]) -> set[str]:
    return {heading.role for heading in headings if heading.role}


def _header_at(sheet: Sheet, row: int, after: int) -> tuple[int, int, list[Heading]]:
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
    cells = [cell for cell in sheet.rows.get(row, ())]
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
        _roles(
            [
                heading_of(cell.text)
                for n, cell in enumerate(cells)
                if cell.text != (above[n].text if n < len(above) else "")
            ]
        )
        & STATION_ROLES - {"number", "name"}
    )
    has_station = bool(_roles(above) & STATION_ROLES) and len(sheet.filled(row - 1)) > 1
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
        if cell in over_windows or below[n : n + 1] and below[n].role in LENGTH_ROLES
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


def _side_by_side(headings: list[Heading], is_header: IsHeader) -> list[range]:
    """A new table begins where the first column's role comes again after a whole header."""
    known = [(number, heading.role) for number, heading in enumerate(headings) if heading.role]
    starts = [0]
    for number, role in known[1:]:
        if (
            role == known[0][1]
            and role not in TIME_ROLES
            and is_header(_roles(headings[starts[-1] : number]))
            and is_header(_roles(headings[number:]))
        ):
            starts.append(number)
    return [range(start, stop) for start, stop in pairwise([*starts, _EVERY_COLUMN.stop])]


def _is_for(choice: Choice, sheet: Sheet, reading: Reading) -> bool:
    """A bare letter is for the line's own file, and there for a worksheet that is not its list of stations."""
    if choice.sheet:
        return folded(choice.sheet) in (folded(sheet.title or ""), folded(Path(sheet.file).name))
    if any(
        folded(cell.text) == folded(choice.column)
        for cells in islice(sheet.rows.values(), _HEADER_WITHIN)
        for cell in cells
    ) and not _is_letter(choice):
        return True
    is_list = (
        bool(concepts_in(sheet.title or ""))
        and concepts_in(sheet.title or "") <= {"station", "position", "hoist", "rail"}
        and len(reading.sheets) > 1
    )
    return _is_letter(choice) and (not reading.sheets or sheet.file == reading.sheets[0].file) and not is_list


def _is_letter(choice: Choice) -> bool:
    return bool(re.fullmatch("[A-Za-z]|[A-Z]{2}", choice.column))


def _is_among(choice: Choice, headings: list[Heading]) -> bool:
    return any(folded(heading.text) == folded(choice.column) for heading in headings)


def _with_choices(headings: list[Heading], choices: list[Choice], reading: Reading | None) -> list[Heading]:
    """With `reading`, the choices that fit are recorded as followed."""
    changed = list(headings)
    for choice in choices:
        wanted = folded(choice.column)
        numbers = [
            n
            for n, h in enumerate(headings)
            if wanted == folded(h.text)
            or (
                not _is_letter(choice)
                and wanted
                in (
                    folded(re.sub(r"[(\[].*", "", h.text)),
                    folded(h.text)[-len(wanted) - 1 :].removeprefix(" "),
                )
            )
        ]
        if _is_letter(choice) and not (numbers and len(wanted) > 1):
            numbers = [n for n in _EVERY_COLUMN if column_letter(n) == choice.column.upper()]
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


def headings_seen(sheet: Sheet) -> str:
    """For a refusal: the row that is most like a header."""
    rows = list(islice(sheet.rows, _HEADER_WITHIN))
    row = max(
        rows, key=lambda row: (sum(not c.text[0].isdecimal() for _, c in sheet.filled(row)), -row), default=0
    )
    cells = ", ".join(f"{column_letter(n)} {cell.text[:30]!r}" for n, cell in sheet.filled(row)[:15])
    return f"row {row}{f' of {sheet.title!r}' if sheet.title else ''} has {cells}"
