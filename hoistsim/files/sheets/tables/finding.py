"""Finds the tables on a sheet: under titles, stacked or side by side."""

from collections.abc import Callable, Iterator
from itertools import islice, pairwise

from hoistsim.files.sheets.cells.grid import Sheet, column_letter
from hoistsim.files.sheets.headings.captions import captions_in
from hoistsim.files.sheets.headings.heading import (
    TIME_ROLES,
    WINDOW_ROLES,
    Heading,
    heading_of,
)
from hoistsim.files.sheets.headings.words import bare, concepts_in
from hoistsim.files.sheets.tables.choices import (
    EVERY_COLUMN,
    HEADER_WITHIN,
    is_among,
    is_for,
    is_letter,
    with_choices,
)
from hoistsim.files.sheets.tables.header_rows import header_at, roles_of
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.sheets.tables.table import Table
from hoistsim.files.sheets.tables.values import NOTHING
from hoistsim.model import limits
from hoistsim.model.names import folded

IsHeader = Callable[[set[str]], bool]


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
        groups = _side_by_side(headings, is_header) if not reading.exact else [EVERY_COLUMN]
        if groups[1:]:
            cells = len(groups) * len(headings) * (end - begin)
            limits.check_limit(cells, 50 * limits.SHEET_CELLS, "tables and cells on one sheet")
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
    choices = [choice for choice in reading.choices if is_for(choice, sheet, reading)]
    after = 0
    for count, row in enumerate(sheet.rows):
        if not after and count >= HEADER_WITHIN:
            break
        cells = sheet.rows[row]
        if (
            row <= after
            or len(sheet.filled(row)) < (2 if after else 1)
            or (after and any(cell.text[:1].isdecimal() for cell in cells))
        ):
            continue
        top, last, headings = (
            (row, row, [heading_of(c.text) for c in cells]) if reading.exact else header_at(sheet, row, after)
        )
        by_heading = with_choices(
            headings, [c for c in choices if not is_letter(c) or is_among(c, headings)], None
        )
        given = with_choices(headings, choices, None)
        # A letter fits any row, so the row must look like a header in its own right.
        is_wordy = all(
            h.text and not h.text[0].isdecimal() and bare(h.text) not in NOTHING
            for h in given
            if h.is_given and h.role in TIME_ROLES
        )
        has_numbers = any(cell.text[:1].isdecimal() for cell in cells)
        heads_times = is_wordy and any(h.is_given and h.role in TIME_ROLES for h in given)
        has_headings = len(roles_of(headings)) > 1 or (heads_times and len(sheet.filled(row)) > 1)
        looks_right = is_header(roles_of(by_heading)) or (has_headings and not after and not has_numbers)
        if looks_right and is_header(roles_of(given)):
            after = last
            yield top, last, with_choices(headings, choices, reading)
    if not after and choices and is_header(roles_of(with_choices([], choices, None))):
        yield 0, 0, with_choices([], choices, reading)


def _side_by_side(headings: list[Heading], is_header: IsHeader) -> list[range]:
    """A new table begins where the first column's role comes again after a whole header."""
    known = [(number, heading.role) for number, heading in enumerate(headings) if heading.role]
    starts = [0]
    for number, role in known[1:]:
        if (
            role == known[0][1]
            and role not in TIME_ROLES
            and is_header(roles_of(headings[starts[-1] : number]))
            and is_header(roles_of(headings[number:]))
        ):
            starts.append(number)
    return [range(start, stop) for start, stop in pairwise([*starts, EVERY_COLUMN.stop])]


def headings_seen(sheet: Sheet) -> str:
    """For a refusal: the row that is most like a header."""
    rows = list(islice(sheet.rows, HEADER_WITHIN))
    row = max(
        rows, key=lambda row: (sum(not c.text[0].isdecimal() for _, c in sheet.filled(row)), -row), default=0
    )
    cells = ", ".join(f"{column_letter(n)} {cell.text[:30]!r}" for n, cell in sheet.filled(row)[:15])
    return f"row {row}{f' of {sheet.title!r}' if sheet.title else ''} has {cells}"
