"""Finds the tables on a sheet: under titles, stacked or side by side."""

from collections.abc import Callable, Iterator
from itertools import islice, pairwise

from hoistsim.files.remedies import column_option
from hoistsim.files.sheets.cells.grid import Sheet, column_letter
from hoistsim.files.sheets.headings.captions import Caption, captions_in
from hoistsim.files.sheets.headings.heading import Heading
from hoistsim.files.sheets.headings.roles import TIME_ROLES, WINDOW_ROLES
from hoistsim.files.sheets.headings.words import bare, concepts_in
from hoistsim.files.sheets.tables.choices import (
    EVERY_COLUMN,
    HEADER_WITHIN,
    is_among,
    is_for,
    is_letter,
    with_choices,
)
from hoistsim.files.sheets.tables.header_rows import Header, header_at, headings_in, roles_of
from hoistsim.files.sheets.tables.reading import Choice, Reading
from hoistsim.files.sheets.tables.table import Table
from hoistsim.files.sheets.tables.values import NOTHING
from hoistsim.model import limits
from hoistsim.model.errors import InputError
from hoistsim.model.names import folded

IsHeader = Callable[[set[str]], bool]
"""Whether columns with these roles are the kind of table that is wanted."""
ReadHeader = Callable[[Sheet, int, int], Header]
"""As `header_at`, for a kind of table that has words of its own."""
# Each table is cut out of the whole sheet, so the work grows with their product.
_MOST_CUTTING = 50 * limits.SHEET_CELLS
# Among stacked tables, a text this close to the sheet's end is a footnote to them all.
_FOOTNOTE_ROWS = 3
_FIGURE_ROLES = TIME_ROLES | {"count", "pieces"}


class NoHeader(InputError):
    """The file is not of the kind that was looked for."""


def only_table(
    sheets: list[Sheet],
    reading: Reading,
    is_header: IsHeader,
    *,
    rows_are: str,
    it_is: str,
    remedy: str,
    read_header: ReadHeader = header_at,
) -> Table:
    """The one such table in a file. The texts are words for the refusal, if there are none or several."""
    reading.sheets = sheets
    tables = [table for sheet in sheets if (table := find_table(sheet, reading, is_header, read_header))]
    if not tables:
        first = sheets[0]
        raise NoHeader(f"{first.file}: has no header row for {rows_are}; {headings_seen(first)}. {remedy}")
    refuse_rivals(tables, it_is)
    return tables[0]


def refuse_unfit_choices(reading: Reading, sheet: Sheet) -> None:
    """Once the tables are found, all that the user has said of columns must have been followed."""
    for choice in reading.choices:
        if choice not in reading.followed:
            raise InputError(
                f"{sheet.file}: {column_option()} {choice.text} fits no column; {headings_seen(sheet)}"
            )


def refuse_rivals(tables: list[Table], what: str) -> None:
    if len(tables) > 1:
        raise InputError(
            f"{tables[0].sheet.place} and {tables[1].sheet.place} could both be {what}; keep one"
        )


def find_table(
    sheet: Sheet, reading: Reading, is_header: IsHeader, read_header: ReadHeader = header_at
) -> Table | None:
    """The one table under the first header; a header that is repeated further down is passed over."""
    header = next(_headers(sheet, reading, is_header, read_header), None)
    if header is None:
        return None
    table = _table(sheet, header, reading, shared=_captions_for_all(sheet, [header], reading))
    if not reading.exact:
        repeats = [_folded_row(sheet, row) for row in range(header.top, header.last + 1)]
        table.rows = [row for row in table.rows if _folded_row(sheet, row) not in repeats]
    return table


def _folded_row(sheet: Sheet, row: int) -> list[str]:
    return [folded(cell.text) for cell in sheet.rows.get(row, ())]


def find_tables(sheet: Sheet, reading: Reading, is_header: IsHeader) -> list[Table]:
    """Each header opens a table, and so does each further group of columns that could stand alone."""
    headers = list(islice(_headers(sheet, reading, is_header), 1 if reading.exact else limits.SHEET_ROWS))
    limits.check_limit(len(headers) * len(sheet.rows), _MOST_CUTTING, "tables and rows on one sheet")
    shared = _captions_for_all(sheet, headers, reading)
    begins = [_title_row(sheet, header.top) or header.top for header in headers[1:]]
    spans = pairwise([0, *begins, max(sheet.rows, default=0) + 1])
    tables = []
    for header, (begin, end) in zip(headers, spans, strict=False):
        rows = range(begin, end)
        groups = [EVERY_COLUMN] if reading.exact else _side_by_side(header.headings, is_header)
        if len(groups) > 1:
            cells = len(groups) * len(header.headings) * len(rows)
            limits.check_limit(cells, _MOST_CUTTING, "tables and cells on one sheet")
            tables += [_one_of_several(sheet.cut(rows, own), header, own, reading, shared) for own in groups]
        else:
            block = sheet.cut(rows, EVERY_COLUMN) if len(headers) > 1 else sheet
            tables.append(_table(block, header, reading, shared))
    return tables


def _one_of_several(
    block: Sheet, header: Header, columns: range, reading: Reading, shared: list[Caption]
) -> Table:
    """A table beside others. A name over its columns names its recipe, not a product within it."""
    own = [heading if number in columns else Heading("") for number, heading in enumerate(header.headings)]
    name = next((heading.product for heading in own if heading.product), None)
    if len({heading.product for heading in own if heading.role in WINDOW_ROLES}) == 1:
        own = [heading._replace(product=None) for heading in own]
    table = _table(block, header._replace(headings=own), reading, shared)
    table.title = table.title or name
    return table


def _table(block: Sheet, header: Header, reading: Reading, shared: list[Caption]) -> Table:
    """The `shared` captions hold for a table that has none of its own."""
    own = [] if reading.exact else _captions(block, _loose_rows(block, header.top, header.last))
    title_row = _title_row(block, header.top)
    title = None if title_row is None else " ".join(block.texts(title_row))
    return Table(block, header.last, header.headings, reading, own or shared, title)


def _captions_for_all(sheet: Sheet, headers: list[Header], reading: Reading) -> list[Caption]:
    """From the top and the foot of a sheet with stacked tables, and from the worksheet's name."""
    if reading.exact:
        return []
    captions = []
    if len(headers) > 1:
        top, foot = headers[0].top, max(sheet.rows) - _FOOTNOTE_ROWS
        captions = _captions(
            sheet, [row for row in _loose_rows(sheet, top, top) if row < top - 1 or row >= foot]
        )
    if sheet.title:
        captions += captions_in([(f"the name of worksheet {sheet.title!r}", sheet.title)])
    return captions


def _captions(sheet: Sheet, rows: list[int]) -> list[Caption]:
    return captions_in((f"row {row}", " ".join(sheet.texts(row))) for row in rows)


def _loose_rows(sheet: Sheet, top: int, last: int) -> list[int]:
    """The rows above a header, and those below it where a text or two stand alone."""
    return [row for row in sheet.rows if row < top or (row > last and _stands_alone(sheet.texts(row)))]


def _stands_alone(texts: list[str]) -> bool:
    return len(texts) == 1 or (len(texts) == 2 and not texts[1][0].isdecimal())


def _title_row(sheet: Sheet, top: int) -> int | None:
    """One just above a header with a single text, or with such as "Recipe:" and a name."""
    for row in (top - 1, top - 2):
        if row in sheet.rows:
            texts = sheet.texts(row)
            is_title = len(texts) == 1 or (len(texts) == 2 and "part" in concepts_in(texts[0]))
            return row if is_title else None
    return None


def _headers(
    sheet: Sheet, reading: Reading, is_header: IsHeader, read_header: ReadHeader = header_at
) -> Iterator[Header]:
    """From the top down. If there is none, the user's choices alone may make one."""
    choices = [choice for choice in reading.choices if is_for(choice, sheet, reading)]
    after = 0
    for count, row in enumerate(sheet.rows):
        if not after and count >= HEADER_WITHIN:
            break
        if not _is_candidate(sheet, row, after):
            continue
        header = (
            Header(row, row, headings_in(sheet, row)) if reading.exact else read_header(sheet, row, after)
        )
        given = with_choices(header.headings, choices, None)
        # A letter fits any row, so the row must look like a header in its own right.
        looks_right = is_header(_roles_without_letters(header.headings, choices)) or (
            not after and _looks_like_headings(sheet, row, header.headings, given)
        )
        if looks_right and is_header(roles_of(given)):
            after = header.last
            yield header._replace(headings=with_choices(header.headings, choices, reading))
    if not after and choices and is_header(roles_of(with_choices([], choices, None))):
        yield Header(0, 0, with_choices([], choices, reading))


def _is_candidate(sheet: Sheet, row: int, after: int) -> bool:
    """Below the first header, which ends in row `after`, only a row of several words can be another."""
    if not after:
        return bool(sheet.filled(row))
    return row > after and not sheet.has_numbers(row) and len(sheet.filled(row)) > 1


def _roles_without_letters(headings: list[Heading], choices: list[Choice]) -> set[str]:
    by_heading = [choice for choice in choices if not is_letter(choice) or is_among(choice, headings)]
    return roles_of(with_choices(headings, by_heading, None))


def _looks_like_headings(sheet: Sheet, row: int, headings: list[Heading], given: list[Heading]) -> bool:
    """It has no numbers, and either known words or some words over the figures that the user has named."""
    if sheet.has_numbers(row):
        return False
    over_figures = [heading.text for heading in given if heading.is_given and heading.role in _FIGURE_ROLES]
    are_words = all(bare(text) not in NOTHING and not text[0].isdecimal() for text in over_figures)
    return len(roles_of(headings)) > 1 or (bool(over_figures) and are_words and len(sheet.filled(row)) > 1)


def _side_by_side(headings: list[Heading], is_header: IsHeader) -> list[range]:
    """A new table begins where the first column's role comes again after a whole header."""
    first = next((heading.role for heading in headings if heading.role), None)
    repeats = [number for number, heading in enumerate(headings) if first and heading.role == first][1:]
    starts = [0]
    if first not in TIME_ROLES:
        for number in repeats:
            if is_header(roles_of(headings[starts[-1] : number])) and is_header(roles_of(headings[number:])):
                starts.append(number)
    return [range(start, stop) for start, stop in pairwise([*starts, EVERY_COLUMN.stop])]


def headings_seen(sheet: Sheet) -> str:
    """For a refusal: the row that is most like a header."""

    def words_in_row(row: int) -> int:
        return sum(not cell.starts_with_digit for _, cell in sheet.filled(row))

    row = max(islice(sheet.rows, HEADER_WITHIN), key=words_in_row, default=0)
    cells = ", ".join(f"{column_letter(n)} {cell.text[:30]!r}" for n, cell in sheet.filled(row)[:15])
    return f"row {row}{f' of {sheet.title!r}' if sheet.title else ''} has {cells}"
