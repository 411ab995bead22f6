"""Which rows of a table of recipes are steps, and which are titles, remarks or totals."""

from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.headings.captions import captions_in
from hoistsim.files.sheets.headings.roles import POSITION_ROLES
from hoistsim.files.sheets.headings.words import concepts_in, mentions
from hoistsim.files.sheets.lines.windows import WindowColumns
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model.names import folded
from hoistsim.model.remarks import listed

# The kinds of row. The last two are worded for the note on what was skipped.
_STEP, _TITLE, _TOTAL, _REMARK = "step", "title", "a total", "a section title or a remark"
# A last line with more words is a footnote, not a station.
_MOST_WORDS_IN_A_NAME = 3
# Looking ahead from each row takes quadratic time, so a longer table does without.
_MOST_ROWS_TO_LOOK_AHEAD = 2000


def is_platform(name: str) -> bool:
    return mentions(name, "loading", "unloading", "either_end")


class RecipeRows:
    """Sorts the rows. `titles` are those that open another recipe, by the row of its first step."""

    def __init__(
        self, table: Table, key: Column, part: Column | None, windows: list[WindowColumns], is_listed: bool
    ) -> None:
        self._table, self._key, self._part, self._windows = table, key, part, windows
        # With a list of stations or a column of products, a lone name is less likely to be a title.
        self._may_have_sections = not is_listed and part is None
        cells = [table.cell(row, key) for row in table.rows]
        self._mostly_capitals = 2 * sum(cell.text.isupper() for cell in cells) > len(cells) + 1
        self._mostly_bold = 2 * sum(cell.is_bold for cell in cells) > len(cells)
        self.steps: list[int] = []
        self.titles: dict[int, str] = {}
        self._sort()

    def _sort(self) -> None:
        table, title = self._table, None
        skipped: dict[str, list[str]] = {}
        for row, following in zip(table.rows, [*table.rows[1:], None], strict=False):
            kind = self._kind(row, following)
            if kind == _STEP:
                self.steps.append(row)
                if title:
                    self.titles[row], title = title, None
            elif kind == _TITLE:
                title = " ".join(table.sheet.texts(row))
            else:
                skipped.setdefault(kind, []).append(f"{row} ({table.sheet.texts(row)[0][:30]!r})")
        for kind, rows in skipped.items():
            table.note(f"{'rows' if len(rows) > 1 else 'row'} {listed(rows)} taken for {kind}, and skipped")

    def _has_no_times(self, row: int) -> bool:
        return all(window.is_blank(row) for window in self._windows)

    def _kind(self, row: int, following: int | None) -> str:
        table = self._table
        if table.reading.exact:
            return _TOTAL if not table.cell(row, self._key).text and table.is_total(row) else _STEP
        if table.is_total(row):
            return _TOTAL
        (number, cell), *others = table.sheet.filled(row)
        return _STEP if others else self._lone_cell(row, number, cell, following)

    def _lone_cell(self, row: int, number: int, cell: Cell, following: int | None) -> str:
        """The kind of a row with only this cell, which is in column `number`."""
        is_name, is_merged = number == self._key.number, self._table.sheet.cell(row, number + 1).runs_on
        if not (is_name or is_merged or self._has_no_times(row)):
            return _STEP
        if (
            self._part is None
            and following
            and "part" in concepts_in(cell.text)
            and not is_platform(cell.text)
        ):
            return _TITLE
        if not is_name:
            return _STEP if self._opens_product(number, following) else _REMARK
        return _REMARK if is_merged else self._lone_name(row, cell, following)

    def _opens_product(self, number: int, following: int | None) -> bool:
        if self._part is None or following is None:
            return False
        return number == self._part.number and not self._table.cell(following, self._part).text

    def _lone_name(self, row: int, cell: Cell, following: int | None) -> str:
        """A text alone in the station column is a station without times, a section title, or a footnote."""
        is_last = self._is_past_the_full_rows(row, following)
        if is_last and self._is_footnote(row, cell.text, following):
            return _REMARK
        comes_back = bool(self.steps) and folded(cell.text) == folded(self._name(self.steps[0]))
        if is_platform(cell.text) or following is None or comes_back:
            return _STEP
        if self._looks_like_a_title(cell) or (self._may_have_sections and self._says_more(following)):
            return _REMARK
        is_mid_route = bool(self.steps) and not is_last
        if is_mid_route and self._may_have_sections and len(self._windows) == 1 and not cell.text.isdecimal():
            self._table.problem(
                row,
                self._key,
                f"{cell.text[:40]!r} has no times, so it could be a tank or the title of a section; write a "
                "minimum of 0 if parts go there, or n/a if not",
            )
        return _STEP

    def _name(self, row: int) -> str:
        return self._table.cell(row, self._key).text

    def _is_past_the_full_rows(self, row: int, following: int | None) -> bool:
        table = self._table
        if len(table.rows) >= _MOST_ROWS_TO_LOOK_AHEAD:
            return following is None
        return not any(len(table.sheet.filled(later)) > 1 for later in table.rows if later > row)

    def _is_footnote(self, row: int, text: str, following: int | None) -> bool:
        """A sentence, a unit for the table, or a text that comes after the route has ended."""
        steps = self.steps
        if text.count(" ") >= _MOST_WORDS_IN_A_NAME:
            return True
        is_apart = bool(steps) and row > steps[-1] + 1
        if is_apart and captions_in([("", text)]):
            return True
        if len(steps) < 2 or not self._has_no_times(steps[-1]):
            return False
        if len(steps) == 2 and following and self._has_no_times(steps[0]):  # The route has no times at all.
            return False
        return is_apart or (is_platform(self._name(steps[-1])) and not is_platform(text))

    def _looks_like_a_title(self, cell: Cell) -> bool:
        text = cell.text
        is_shouted = text.isupper() and not self._mostly_capitals and not any(map(str.isdecimal, text))
        stands_out = is_shouted or (cell.is_bold and not self._mostly_bold)
        return stands_out or text.endswith(":") or text[0] in "-=*#" or mentions(text, "sections")

    def _says_more(self, row: int) -> bool:
        """Whether the row has a position, a step or a product, as any real step then would."""
        table, roles = self._table, (*POSITION_ROLES, "step", "part")
        return any(
            column.heading.role in roles and not table.is_blank(row, column) for column in table.columns
        )
