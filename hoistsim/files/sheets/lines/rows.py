"""Which rows of a table of recipes are steps, and which are titles, remarks or totals."""

from hoistsim.files.sheets.headings.words import concepts_in, mentions
from hoistsim.files.sheets.lines.windows import Windows
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model.names import folded
from hoistsim.model.remarks import listed


def is_platform(name: str) -> bool:
    return mentions(name, "loading", "unloading", "either_end")


def is_total(table: Table, row: int) -> bool:
    concepts = concepts_in(table.sheet.filled(row)[0][1].text)
    return "total" in concepts and concepts <= {"total", "time", "process", "cycle"}


class Rows:
    """`titles` are those that open another recipe, by the row of its first step."""

    def __init__(
        self, table: Table, key: Column, part: Column | None, windows: list[Windows], is_listed: bool
    ) -> None:
        self._table, self._key, self._part, self._windows = table, key, part, windows
        self.steps: list[int] = []
        self.titles: dict[int, str] = {}
        skipped: dict[str, list[str]] = {}
        names = [table.cell(row, key).text for row in table.rows]
        self._mostly_capitals = 2 * sum(name.isupper() for name in names) > len(names) + 1
        self._mostly_bold = 2 * sum(table.cell(row, key).is_bold for row in table.rows) > len(names)
        self._is_listed = is_listed
        title = None
        for index, row in enumerate(table.rows):
            kind = self._kind(row, table.rows[index + 1 : index + 2])
            if kind == "step":
                self.steps.append(row)
                self.titles |= {row: title} if title else {}
                title = None
            elif kind == "title":
                title = " ".join(cell.text for _, cell in table.sheet.filled(row))
            elif kind:
                skipped.setdefault(kind, []).append(f"{row} ({table.sheet.filled(row)[0][1].text[:30]!r})")
        for kind, rows in skipped.items():
            table.note(f"row{'s' * (len(rows) > 1)} {listed(rows)} taken for {kind}, and skipped")

    def _has_no_times(self, row: int) -> bool:
        return all(window.is_blank(row) for window in self._windows)

    def _kind(self, row: int, following: list[int]) -> str | None:
        table, filled = self._table, self._table.sheet.filled(row)
        station = table.cell(row, self._key)
        if table.reading.exact:
            return "a total" if not station.text and is_total(table, row) else "step"
        if is_total(table, row):
            return "a total"
        if len(filled) > 1 or (
            filled[0][0] != self._key.number
            and not self._has_no_times(row)
            and not table.sheet.cell(row, filled[0][0] + 1).runs_on
        ):
            return "step"
        column, cell = filled[0]
        if (
            self._part is None
            and "part" in concepts_in(cell.text)
            and following
            and not is_platform(cell.text)
        ):
            return "title"
        if column != self._key.number:
            opens_product = (
                self._part
                and column == self._part.number
                and following
                and not table.cell(following[0], self._part).text
            )
            return "step" if opens_product else "a section title or a remark"
        return self._lone_name(row, following)

    def _lone_name(self, row: int, following: list[int]) -> str | None:
        """A text alone in the station column is a station without times, a section title, or a footnote."""
        table, cell, steps = self._table, self._table.cell(row, self._key), self.steps
        after_unload = (
            len(steps) > 1
            and self._has_no_times(steps[-1])
            and not (len(steps) == 2 and following and self._has_no_times(steps[0]))
        )
        words = cell.text.count(" ") + 1
        is_apart = bool(steps) and row > steps[-1] + 1
        is_last = (
            not any(len(table.sheet.filled(later)) > 1 for later in table.rows if later > row)
            if len(table.rows) < 2000
            else not following
        )
        first, last = (table.cell(steps[end], self._key).text if steps else None for end in (0, -1))
        follows_the_end = after_unload and (
            is_apart or (is_platform(last or "") and not is_platform(cell.text))
        )
        is_footnote = is_last and (words > 3 or follows_the_end)
        if is_footnote or table.sheet.cell(row, self._key.number + 1).runs_on:
            return "a section title or a remark"
        comes_back = first is not None and folded(cell.text) == folded(first)
        if is_platform(cell.text) or (is_last and not following) or comes_back:
            return "step"
        others_say_more = any(
            c.heading.role in ("position", "distance", "spacing", "step", "part") and not table.is_blank(r, c)
            for c in table.columns
            for r in following
        )
        if (
            (cell.text.isupper() and not self._mostly_capitals and not any(map(str.isdecimal, cell.text)))
            or (cell.is_bold and not self._mostly_bold)
            or cell.text.endswith(":")
            or cell.text[0] in "-=*#"
            or mentions(cell.text, "sections")
            or (others_say_more and not self._is_listed and self._part is None)
        ):
            return "a section title or a remark"
        if (
            steps
            and not is_last
            and len(self._windows) == 1
            and not self._is_listed
            and self._part is None
            and not cell.text.isdecimal()
        ):
            table.problem(
                row,
                self._key,
                f"{cell.text[:40]!r} has no times, so it could be a tank or the title of a section; write a "
                "minimum of 0 if parts go there, or n/a if not",
            )
        return "step"
