"""A sheet's header row and the rows under it."""

from collections.abc import Callable, Collection
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from typing import NamedTuple, TypeVar

from hoistsim.files.sheets.grid import BLANK, Cell, Problems, Sheet, column_letter
from hoistsim.files.sheets.headings import Heading, heading_of
from hoistsim.files.sheets.values import NOTHING, TIME_UNITS, UNITS, Values, is_two_part_text, usable_text
from hoistsim.files.text import Note
from hoistsim.model.names import folded
from hoistsim.model.quantities import plain, to_name, to_whole

T = TypeVar("T")
_HEADER_WITHIN = 60
_TIME_ROLES = {"min", "max", "time", "tolerance", "move", "drip", "start", "hold", "cycle_time"}
_MEASURED_ROLES = {*_TIME_ROLES, "position"}


@dataclass
class Reading:
    """What all tables of one file share.

    `exact` marks a workbook that hoistsim wrote, where nothing is skipped.
    """

    note: Note
    decimal: str | None = None
    exact: bool = False
    problems: Problems = field(default_factory=Problems)


class Column(NamedTuple):
    number: int
    heading: Heading


class Table:
    def __init__(self, sheet: Sheet, header: int, headings: list[Heading], reading: Reading) -> None:
        self.sheet, self.header, self.reading = sheet, header, reading
        self.columns = [Column(number, heading) for number, heading in enumerate(headings) if heading.text]
        self._values = Values(sheet, reading.decimal)
        self._used: set[int] = set()
        self._noted_clocks: set[int] = set()
        repeat = [folded(cell.text) for cell in sheet.rows[header]]
        self.rows = [
            row
            for row, cells in sheet.rows.items()
            if row > header and (reading.exact or [folded(cell.text) for cell in cells] != repeat)
        ]
        if sheet.delimiter:
            self._check_widths(len(headings))

    def _check_widths(self, width: int) -> None:
        """An unquoted decimal comma shifts the rest of its row to the right."""
        for row in self.rows:
            extra = self.sheet.rows[row][width:]
            if any(cell.text[:1].isdecimal() for cell in extra):
                self.reading.problems.add(
                    self.sheet.place_of(row, width + len(extra) - 1),
                    f"{extra[-1].text[:40]!r} stands under no heading; if a value in this row holds a "
                    f"{self.sheet.delimiter!r}, put it in quotation marks, or else give the column a heading",
                )

    def all_of(self, *roles: str, product: str | None = None) -> list[Column]:
        return [
            column
            for column in self.columns
            if column.heading.role in roles and folded(column.heading.product or "") == folded(product or "")
        ]

    def column(self, *roles: str, product: str | None = None) -> Column | None:
        """The one column with one of these roles. Two are an error."""
        found = self.all_of(*roles, product=product)
        self._used.update(column.number for column in found)
        if len(found) > 1:
            both = " and ".join(
                f"{column_letter(number)} ({heading.text!r})" for number, heading in found[:4]
            )
            what = {"min": "minimum", "max": "maximum"}.get(roles[0], roles[0].replace("_", " "))
            self.problem(
                self.header, found[1], f"columns {both} could both be the {what}; rename or remove one"
            )
        if found and roles[0] in _TIME_ROLES:
            _, role, unit, *_ = found[0].heading
            if unit not in (None, *TIME_UNITS) and (role, unit) != ("tolerance", "%"):
                remedy = "write (s), (min), (h) or (hh:mm:ss)"
                self.problem(self.header, found[0], f"{unit!r} is not a unit of time; {remedy}")
                return None
        return found[0] if found else None

    def use(self, column: Column) -> Column:
        self._used.add(column.number)
        return column

    def note_unused(self) -> None:
        if unused := [
            repr(heading.text[:40]) for number, heading in self.columns if number not in self._used
        ]:
            self.note(f"these columns are not used: {', '.join(unused[:20])}")

    def note(self, text: str) -> None:
        self.reading.note(f"{self.sheet.place}: {text}")

    def place(self, row: int, column: Column) -> str:
        return self.sheet.place_of(row, column.number, column.heading.text[:40])

    def problem(self, row: int, column: Column, text: str) -> None:
        self.reading.problems.add(self.place(row, column), text)

    def at(self, row: int, column: Column) -> AbstractContextManager[None]:
        return self.reading.problems.at(self.place(row, column))

    def cell(self, row: int, column: Column | None) -> Cell:
        return BLANK if column is None else self.sheet.cell(row, column.number)

    def is_blank(self, row: int, column: Column | None, blanks: Collection[str] = NOTHING) -> bool:
        return self.cell(row, column).text.casefold() in blanks

    def read(self, row: int, column: Column | None, convert: Callable[[Cell], T]) -> T | None:
        """None for a missing column, and for a cell in error, which is then on the list of problems."""
        if column is not None:
            with self.at(row, column):
                return convert(self.cell(row, column))
        return None

    def name(self, row: int, column: Column | None, what: str) -> str | None:
        return self.read(row, column, lambda cell: to_name(usable_text(cell, what), what))

    def number(self, cell: Cell, what: str) -> Fraction:
        return self._values.number(cell, what)

    def whole(self, row: int, column: Column | None, what: str, least: int = 1) -> int | None:
        if self.is_blank(row, column):
            return None
        return self.read(row, column, lambda cell: to_whole(self.number(cell, what), what, least))

    def length(self, cell: Cell, column: Column) -> Fraction:
        return self._values.length(cell, column.heading.unit, "the position")

    def seconds(
        self, row: int, column: Column | None, what: str, blanks: Collection[str] = NOTHING
    ) -> Fraction | None:
        if column is None or self.is_blank(row, column, blanks):
            return None
        unit = column.heading.unit
        value = self.read(row, column, lambda cell: self._values.seconds(cell, unit, what))
        cell = self.cell(row, column)
        if value is not None and is_two_part_text(cell, unit) and column.number not in self._noted_clocks:
            self._noted_clocks.add(column.number)
            self.reading.note(
                f"{self.place(row, column)}: {cell.text} is read as {plain(value)} "
                "s, and so for its column; Excel "
                "would take it for hours and minutes. To settle it, put (mm:ss) or (hh:mm) in the heading"
            )
        return value


def find_table(sheet: Sheet, reading: Reading, is_header: Callable[[set[str]], bool]) -> Table | None:
    """The table under the first row whose headings' roles fit; title rows above it are passed over."""
    for row in islice(sheet.rows, _HEADER_WITHIN):
        headings = [heading_of(cell.text) for cell in sheet.rows[row]]
        if not reading.exact and (products := _products_under(sheet, row + 1, headings)):
            row, headings = row + 1, products
        if is_header({heading.role for heading in headings if heading.role}):
            if not reading.exact and (with_units := _units_under(sheet, row + 1, headings)):
                reading.note(f"{sheet.place}: row {row + 1} is taken for the columns' units")
                row, headings = row + 1, with_units
            return Table(sheet, row, headings, reading)
    return None


def _units_under(sheet: Sheet, row: int, above: list[Heading]) -> list[Heading] | None:
    """A second header row that holds only units."""
    units = [folded(sheet.cell(row, column).text).strip("()[] ") for column in range(len(above))]
    measured = [unit for unit, heading in zip(units, above, strict=True) if heading.role in _MEASURED_ROLES]
    known = UNITS | TIME_UNITS | {"%"}
    if known.isdisjoint(measured) or any(map(str.isdecimal, "".join(measured))):
        return None
    return [
        heading._replace(unit=unit) if heading.unit is None and unit not in NOTHING else heading
        for unit, heading in zip(units, above, strict=True)
    ]


def _products_under(sheet: Sheet, row: int, above: list[Heading]) -> list[Heading] | None:
    """A header of two rows: each product's name, often in merged cells, over its own min and max."""
    headings = [heading_of(cell.text) for cell in sheet.rows.get(row, ())]
    openers = [index for index, h in enumerate(headings) if h.role in ("min", "time") and h.product is None]
    names = [above[index] for index in openers if index < len(above)]
    if len(openers) < 2 or sum(bool(name.text) and name.role not in _TIME_ROLES for name in names) < len(
        openers
    ):
        return None
    product = None
    for index, heading in enumerate(headings):
        over = above[index] if index < len(above) else Heading("")
        if heading.role in ("min", "max", "time", "tolerance", "move") and index >= openers[0]:
            product = over.text or product
            headings[index] = heading._replace(product=product)
        elif not heading.text:
            headings[index] = over
    return headings
