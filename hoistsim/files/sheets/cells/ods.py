""".ods files, of LibreOffice. They are streamed, since a few bytes can repeat a row a million times."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from hoistsim.files.sheets.cells.grid import BLANK, NO_RESULT, Cell
from hoistsim.files.sheets.cells.number_formats import number_cell, text_cell, time_cell
from hoistsim.files.sheets.cells.visible import STRUCK, Merge, Worksheets
from hoistsim.model import limits

_CODES = {
    **dict.fromkeys(("number", "scientific-number", "fraction"), "0"),
    "hours": "h",
    "minutes": "mm",
    "seconds": "ss",
    "day": "d",
    "year": "y",
    "text-content": "@",
}
_FORMAT_STYLES = {f"{kind}-style" for kind in ("number", "time", "date", "percentage", "text")}
# Excel's own limit. Formats may name each other, and so could double at each step.
_LONGEST_FORMAT = 255
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    """LibreOffice repeats `value-type` in a namespace of its own, where it also marks errors."""
    return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}


@dataclass
class _Worksheet:
    rows: int = 0
    columns: list[str | None] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


def read_ods(parts: dict[str, bytes], worksheets: Worksheets) -> None:
    limits.check_limit(parts["content.xml"].count(b"<"), 6 * limits.SHEET_CELLS, "elements")
    limits.check_limit(parts.get("styles.xml", b"").count(b"<"), limits.SHEET_CELLS, "styles")
    reader = _OdsReader(worksheets)
    for name in ("styles.xml", "content.xml"):
        if name in parts:
            for _, element in iterparse(io.BytesIO(parts[name])):
                reader.take(element)


class _OdsReader:
    def __init__(self, worksheets: Worksheets) -> None:
        self._worksheets, self._sheet = worksheets, _Worksheet()
        self._styles: dict[str, dict[str, str]] = {}
        self._formats: dict[str, str] = {}
        self._cells: list[Cell] = []
        self._column = 0

    def take(self, element: Element) -> None:
        """Each element comes once it is complete."""
        name, own = _name(element), _attributes(element)
        if name == "style":
            properties = {key: value for child in element for key, value in _attributes(child).items()}
            self._styles[own.get("name", "")] = own | properties
        elif name in _FORMAT_STYLES:
            sections = [*self._sections_before(element), _as_excel_format(element, own)]
            self._formats[own.get("name", "")] = ";".join(sections)[:_LONGEST_FORMAT]
        elif name == "table-column":
            self._add_columns(own)
        elif name in ("table-cell", "covered-table-cell"):
            self._add_cell(element, own, is_covered=name != "table-cell")
            element.clear()
        elif name == "table-row":
            self._add_row(own)
            element.clear()
        elif name == "table":
            self._close_worksheet(own)
            element.clear()

    def _sections_before(self, style: Element) -> Iterator[str]:
        """A format with several sections is stored as its last, which names the others and their tests."""
        for own in (_attributes(child) for child in style if _name(child) == "map"):
            test = own.get("condition", "").removeprefix("value()").replace("!=", "<>")
            yield f"[{test}]{self._formats.get(own.get('apply-style-name', ''), '')}"

    def _add_columns(self, own: dict[str, str]) -> None:
        sheet, first = self._sheet, len(self._sheet.columns)
        count = min(int(own.get("number-columns-repeated", 1)), limits.SHEET_COLUMNS - first)
        if own.get("visibility", "visible") != "visible":
            sheet.hidden_columns.update(range(first, first + count))
        sheet.columns += [own.get("default-cell-style-name")] * count

    def _close_worksheet(self, own: dict[str, str]) -> None:
        sheet, title = self._sheet, own.get("name", "")
        if self._property(own.get("style-name"), "display") == "false":
            self._worksheets.skip_hidden(title)
        else:
            self._worksheets.close(title, sheet.merges, sheet.hidden_rows, sheet.hidden_columns)
        self._sheet = _Worksheet()

    def _property(self, style: str | None, key: str) -> str | None:
        """A style's own value, or the one that it inherits."""
        for _ in range(limits.NESTING):
            own = self._styles.get(style or "", {})
            if key in own or not own:
                return own.get(key)
            style = own.get("parent-style-name")
        return None

    def _is_struck(self, style: str | None) -> bool:
        return self._property(style, "text-line-through-style") not in (None, "none")

    def _add_cell(self, element: Element, own: dict[str, str], is_covered: bool) -> None:
        sheet, column, count = self._sheet, self._column, int(own.get("number-columns-repeated", 1))
        style = own.get("style-name") or (sheet.columns[column] if column < len(sheet.columns) else None)
        cell = BLANK if is_covered else self._cell(element, own, style)
        self._column += count
        if cell.text:
            limits.check_limit(self._column, limits.SHEET_COLUMNS, f"columns in row {sheet.rows + 1}")
            cell = replace(
                cell, is_struck=self._is_struck(style), is_bold=self._property(style, "font-weight") == "bold"
            )
            self._cells += [BLANK] * (column - len(self._cells)) + [cell] * count
            down, across = (int(own.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if down * across > 1:
                sheet.merges.append(Merge(sheet.rows + 1, column, sheet.rows + down, column + across - 1))

    def _add_row(self, own: dict[str, str]) -> None:
        sheet, count = self._sheet, int(own.get("number-rows-repeated", 1))
        if self._cells:
            for row in range(sheet.rows + 1, sheet.rows + count + 1):
                self._worksheets.add_row(row, list(self._cells))
                if own.get("visibility", "visible") != "visible":
                    sheet.hidden_rows.add(row)
        sheet.rows, self._cells, self._column = sheet.rows + count, [], 0

    def _cell(self, element: Element, own: dict[str, str], style: str | None) -> Cell:
        kind = own.get("value-type")
        text = "\n".join("".join(self._text(child, 0)) for child in element if _name(child) == "p")
        number_format = self._formats.get(self._property(style, "data-style-name") or "")
        if kind == "percentage":
            return number_cell(float(own["value"]), "0%")
        if kind in ("float", "currency"):
            return number_cell(float(own["value"]), number_format or _format_shown(text))
        if kind == "time" and (duration := _DURATION.fullmatch(own["time-value"])):
            return _duration_cell(duration, text, number_format)
        if kind == "date":
            shown = "yyyy-mm-dd h:mm" if ":" in text else "yyyy-mm-dd"
            return time_cell(datetime.fromisoformat(own["date-value"]), shown)
        if "formula" in own and kind is None and not len(element):
            return NO_RESULT
        return text_cell(text, is_error=kind == "error")

    def _text(self, element: Element, depth: int) -> Iterator[str]:
        limits.check_limit(depth, limits.NESTING, "levels in a cell's text")
        if _name(element) == "span" and self._is_struck(_attributes(element).get("style-name")):
            yield STRUCK
            return
        yield " " if _name(element) in ("s", "tab", "line-break") else element.text or ""
        for child in element:
            yield from self._text(child, depth + 1)
            yield child.tail or ""


def _as_excel_format(style: Element, own: dict[str, str]) -> str:
    text = re.sub(r'"([:%])"', r"\1", "".join(map(_as_excel_code, style)))
    return f"[h]{text}" if own.get("truncate-on-overflow") == "false" else text


def _as_excel_code(piece: Element) -> str:
    if _name(piece) == "text":
        return '"' + (piece.text or "").replace('"', '"\\""') + '"'
    thousands = _attributes(piece).get("display-factor", "").count("000")
    return _CODES.get(_name(piece), "") + "," * thousands


def _format_shown(text: str) -> str:
    """Without a format of its own, what a number shows after its digits is its unit."""
    if not re.search(r"\d", text):
        return ""
    unit = re.sub(r'^.*\d|"', "", text[:100])
    return f'0"{unit}"'


def _duration_cell(duration: re.Match[str], text: str, number_format: str | None) -> Cell:
    days, hours, minutes, seconds = (float(amount or 0) for amount in duration.groups())
    shown = "h:mm" if text.count(":") == 1 and not seconds and hours else "[h]:mm:ss"
    return time_cell(timedelta(days, seconds, minutes=minutes, hours=hours), number_format or shown)
