"""The tables of a web page, which is what many ERP systems save under the name of a workbook."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from hoistsim.files.sheets.cells.grid import BLANK, Cell, Sheet
from hoistsim.files.sheets.cells.number_formats import text_cell
from hoistsim.files.sheets.cells.visible import STRUCK, Merge, Worksheets
from hoistsim.files.text import Note
from hoistsim.model import limits
from hoistsim.model.errors import InputError

_STRIKING_TAGS, _UNSEEN_TAGS = ("s", "strike", "del"), ("script", "style")


def is_markup(text: str) -> bool:
    """HTML, or the XML or MIME forms of Excel 2003."""
    return bool(
        re.match(r"(?i)\s*(<(\?xml|!doctype|!--|html|head|meta|body|style|table|div)|mime-version:)", text)
    )


def read_web_page(text: str, file: str, note: Note) -> list[Sheet]:
    """A sheet for each table."""
    if "urn:schemas-microsoft-com:office:spreadsheet" in text[:3000] or text.lower().startswith("mime"):
        raise InputError("this form of Excel 2003 is not read; open it and save it as .xlsx")
    limits.check_limit(text.count("<"), 3 * limits.SHEET_CELLS, "elements")
    worksheets = Worksheets(file, note)
    # Whatever follows the last tag is no part of a table, and the parser is slow on tags that never close.
    _TableParser(worksheets).feed(text[: text.rfind(">") + 1] + "</table>")
    if not worksheets.sheets:
        raise InputError("it is a web page without a table; open it and save it as .xlsx or CSV")
    return worksheets.sheets


@dataclass
class _Table:
    """`taken_until` gives, for a column, the last row that a cell from above reaches down to."""

    row: int = 0
    cells: list[Cell] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    taken_until: dict[int, int] = field(default_factory=dict)
    has_text: bool = False


class _TableParser(HTMLParser):
    """End tags may be missing. A table inside a cell ends the one around it, which is only a frame."""

    def __init__(self, worksheets: Worksheets) -> None:
        super().__init__()
        self._worksheets, self._table = worksheets, _Table()
        self._pieces: list[str] | None = None
        self._column = 0
        self._is_struck = self._is_unseen = self._is_row_struck = self._is_cell_struck = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        own = {key: value or "" for key, value in attrs}
        style = own.get("style", "").replace(" ", "").lower()
        self._is_struck |= tag in _STRIKING_TAGS
        self._is_unseen = tag in _UNSEEN_TAGS
        if tag == "table":
            self._end_table()
        elif tag == "tr":
            self._end_row()
            self._table.row += 1
            self._is_row_struck = "line-through" in style
            if "display:none" in style or "hidden" in own:
                self._table.hidden_rows.add(self._table.row)
        elif tag in ("td", "th"):
            self._begin_cell(_span(own, "rowspan"), _span(own, "colspan"))
            self._is_cell_struck = self._is_row_struck or "line-through" in style
        elif tag in ("br", "p", "div"):
            self.handle_data("\n")

    def handle_endtag(self, tag: str) -> None:
        self._is_struck &= tag not in _STRIKING_TAGS
        self._is_unseen = False
        if tag == "table":
            self._end_table()
        elif tag in ("td", "th"):
            self._end_cell()

    def handle_data(self, data: str) -> None:
        if self._pieces is not None and not self._is_unseen:
            self._pieces.append(data.replace("\xa0", " ") if not self._is_struck else STRUCK + data + STRUCK)

    def _begin_cell(self, down: int, across: int) -> None:
        self._end_cell()
        table = self._table
        table.row = max(table.row, 1)
        while table.taken_until.get(len(table.cells), 0) >= table.row:
            table.cells.append(BLANK)
        self._column, self._pieces = len(table.cells), []
        limits.check_limit(self._column + across, limits.SHEET_COLUMNS, f"columns in row {table.row}")
        table.cells += [BLANK] * across
        if down * across > 1:
            bottom, right = table.row + down - 1, self._column + across - 1
            table.merges.append(Merge(table.row, self._column, bottom, right))
            table.taken_until |= dict.fromkeys(range(self._column, right + 1), bottom)

    def _end_cell(self) -> None:
        if self._pieces is not None:
            self._table.cells[self._column] = _cell("".join(self._pieces), self._is_cell_struck)
        self._pieces, self._is_struck = None, False

    def _end_row(self) -> None:
        self._end_cell()
        table = self._table
        table.has_text |= any(cell.text for cell in table.cells)
        self._worksheets.add_row(table.row, table.cells)
        table.cells = []

    def _end_table(self) -> None:
        self._end_row()
        table, self._table = self._table, _Table()
        if table.has_text:
            title = f"Table {len(self._worksheets.sheets) + 1}"
            self._worksheets.close(title, table.merges, table.hidden_rows, ())


def _span(attributes: dict[str, str], key: str) -> int:
    digits = re.fullmatch(r"\d{1,6}", attributes.get(key, "").strip())
    return max(1, int(digits[0])) if digits else 1


def _cell(text: str, is_struck: bool) -> Cell:
    """In `text`, each struck-out piece stands between two marks."""
    kept = re.sub(f"{STRUCK}[^{STRUCK}]*{STRUCK}", STRUCK, text)
    if is_struck or (STRUCK in kept and not kept.replace(STRUCK, "").strip()):
        whole = text_cell(text.replace(STRUCK, "")).text
        return Cell(whole, is_struck=True) if whole else BLANK
    return text_cell(kept)
