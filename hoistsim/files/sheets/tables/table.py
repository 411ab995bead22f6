"""A sheet's header and the rows under it, with each column's unit."""

from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from typing import NamedTuple, TypeVar

from hoistsim.files.sheets.cells.grid import BLANK, Cell, Sheet, column_letter
from hoistsim.files.sheets.headings.captions import Caption, unit_from
from hoistsim.files.sheets.headings.heading import LENGTH_ROLES, TIME_ROLES, WINDOW_ROLES, Heading, is_unit
from hoistsim.files.sheets.headings.words import clean_unit, is_time_unit, metres_in, seconds_in
from hoistsim.files.sheets.tables.reading import MEANINGS, ColumnRead, Reading, TableRead
from hoistsim.files.sheets.tables.values import (
    NOTHING,
    Values,
    is_bare_number,
    is_two_part_text,
    split_unit,
    usable_text,
)
from hoistsim.model.errors import InputError
from hoistsim.model.names import folded
from hoistsim.model.quantities import plain, to_name, to_whole

T = TypeVar("T")
_TOLERANCES = ("tolerance", "overstay", "plusminus", "plus", "minus")
ASSUMED = "assumed"


class Column(NamedTuple):
    number: int
    heading: Heading

    @property
    def letter(self) -> str:
        return column_letter(self.number)


class Table:
    """`title` is the text that stands alone just above the header. Without a header, `header` is 0."""

    def __init__(
        self,
        sheet: Sheet,
        header: int,
        headings: Sequence[Heading],
        reading: Reading,
        captions: Sequence[Caption] = (),
        title: str | None = None,
    ) -> None:
        self.sheet, self.header, self.reading, self.title = sheet, header, reading, title
        self.columns = [
            Column(n, heading) for n, heading in enumerate(headings) if heading.text or heading.role
        ]
        self.rows = [row for row in sheet.rows if row > header]
        self._captions, self._values, self._width = (
            list(captions),
            Values(sheet, reading.decimal),
            len(headings),
        )
        self._used: set[int] = set()
        self._units: dict[int, tuple[str, str]] = {}
        self._noted_clocks: set[int] = set()

    def check_widths(self, rows: Sequence[int]) -> None:
        """An unquoted decimal comma shifts the rest of its row to the right."""
        named = {column.number for column in self.columns}
        for row in rows if self.header else ():
            extra = [(n, c) for n, c in self.sheet.filled(row) if n not in named and c.text[:1].isdecimal()]
            if extra and extra[-1][0] >= self._width and self.sheet.delimiter:
                self.reading.problems.add(
                    self.sheet.place_of(row, extra[-1][0]),
                    f"{extra[-1][1].text[:40]!r} stands under no heading; if a value in this row holds a "
                    f"{self.sheet.delimiter!r}, put it in quotation marks, or else give the column a heading",
                )
            elif extra and any(
                c.number == extra[0][0] - 1 and c.heading.role in WINDOW_ROLES for c in self.columns
            ):
                letter = column_letter(extra[0][0])
                self.reading.problems.add(
                    self.sheet.place_of(self.header, extra[0][0]),
                    "numbers stand beside the times under no heading; "
                    f"give --column max={letter} or ignore={letter}",
                )

    def all_of(self, *roles: str, product: str | None = None) -> list[Column]:
        return [
            column
            for column in self.columns
            if column.heading.role in roles and folded(column.heading.product or "") == folded(product or "")
        ]

    def column(self, *roles: str, product: str | None = None) -> Column | None:
        """The one column with one of these roles. Two are an error, unless the user has named one."""
        found = self.all_of(*roles, product=product)
        if given := [column for column in found if column.heading.is_given]:
            for column in set(found) - set(given):
                self.recast(column, role="other")
            found = given
        self._used.update(column.number for column in found)
        if len(found) > 1:
            both = " and ".join(f"{column.letter} ({column.heading.text!r})" for column in found[:4])
            what = {"min": "minimum", "max": "maximum"}.get(roles[0], roles[0].replace("_", " "))
            option = f"--column {MEANINGS.get(roles[0], roles[0])}={found[0].letter}"
            self.problem(
                self.header,
                found[1],
                f"columns {both} could both be the {what}; rename one, or give {option}",
            )
        if found and roles[0] in TIME_ROLES:
            _, role, unit, *_ = found[0].heading
            if unit is not None and not is_time_unit(unit) and not (role in _TOLERANCES and unit == "%"):
                remedy = "write (s), (min), (h) or (hh:mm:ss)"
                self.problem(self.header, found[0], f"{unit!r} is not a unit of time; {remedy}")
                return None
        return found[0] if found else None

    def recast(self, column: Column, **changes: str | None) -> Column:
        changed = Column(column.number, column.heading._replace(**changes))  # type: ignore[arg-type]
        self.columns = [changed if own.number == column.number else own for own in self.columns]
        return changed

    def use(self, column: Column) -> Column:
        self._used.add(column.number)
        return column

    def close(self, rows: Sequence[int], refuses_times: bool = False) -> None:
        """Record the reading, and say what was not used."""
        unused = [column for column in self.columns if column.number not in self._used]
        for column in unused if refuses_times else ():
            heading = column.heading
            is_telling = heading.says_time or heading.role in (
                "unit",
                "capacity",
                "count",
                "drip",
                *LENGTH_ROLES,
            )
            if (
                is_telling
                and heading.role != "other"
                and any(self.cell(row, column).text[:1].isdecimal() for row in rows)
            ):
                self.problem(
                    self.header,
                    column,
                    "this looks like a time, a distance or a count, but it is not clear what of; "
                    "say so, as in "
                    f"--column drip={column.letter}, or give --column ignore={column.letter}",
                )
        if names := [repr(column.heading.text[:40]) for column in unused if column.heading.text]:
            self.note(f"these columns are not used: {', '.join(names[:20])}")
        read = [
            ColumnRead(
                n,
                heading.text,
                heading.role if n in self._used else None,
                heading.product,
                *self._units.get(n, (None, None)),
            )
            for n, heading in self.columns
        ]
        self.reading.tables.append(TableRead(self.sheet, self.header, list(rows), read))

    def note(self, text: str) -> None:
        self.reading.note(f"{self.sheet.place}: {text}")

    def place(self, row: int, column: Column) -> str:
        return self.sheet.place_of(max(1, row), column.number, column.heading.text[:40])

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
            try:
                return convert(self.cell(row, column))
            except InputError:
                with self.at(row, column):
                    raise
        return None

    def name(self, row: int, column: Column | None, what: str) -> str | None:
        return self.read(row, column, lambda cell: to_name(usable_text(cell, what), what))

    def number(self, cell: Cell, what: str) -> Fraction:
        return self._values.number(cell, what)

    def whole(self, row: int, column: Column | None, what: str, least: int = 1) -> int | None:
        if self.is_blank(row, column):
            return None
        return self.read(row, column, lambda cell: to_whole(self.number(cell, what), what, least))

    def unit(self, row: int, column: Column, is_needed: bool = True) -> str | None:
        """For a bare number in this cell: from a Unit column, the heading, the option or a caption."""
        role, unit, source = column.heading.role or "", column.heading.unit, "heading"
        if not (column.heading.is_given and unit) and (beside := self._unit_beside(row, column)):
            unit, source = beside, "Unit column"
        elif unit is None and role not in LENGTH_ROLES and self.reading.time_unit and not self.reading.exact:
            unit, source = self.reading.time_unit, "--time-unit"
        elif unit is None:
            caption, doubt = unit_from(self._captions, role)
            if doubt and is_needed:
                self.problem(
                    self.header,
                    column,
                    f"the unit is in doubt: {doubt}; put it in the heading, or give --time-unit",
                )
            unit, source = (caption.unit, caption.place) if caption else (None, ASSUMED)
        if (
            is_needed
            and (role not in LENGTH_ROLES or unit)
            and self._units.get(column.number, ("", ""))[1] != ASSUMED
        ):
            self._units[column.number] = "row by row" if source == "Unit column" else unit or "s", source
        return unit

    def _unit_beside(self, row: int, column: Column) -> str | None:
        """A Unit column serves those on its left, back to one of another kind; failing that, those on
        its right.
        """
        is_length = column.heading.role in LENGTH_ROLES
        for unit_column in sorted(
            self.all_of("unit"), key=lambda own: (own.number < column.number, abs(own.number - column.number))
        ):
            self.use(unit_column)
            low, high = sorted((column.number, unit_column.number))
            between = [own.heading.role for own in self.columns if low < own.number < high]
            unit = clean_unit(self.cell(row, unit_column).text)
            is_next_to_it = all(
                (role in LENGTH_ROLES) == is_length and role in TIME_ROLES | LENGTH_ROLES for role in between
            )
            fits = (
                bool(metres_in(unit))
                if is_length
                else is_time_unit(unit) and column.heading.role in WINDOW_ROLES
            )
            if unit not in NOTHING and (
                fits or (is_next_to_it and not is_unit(unit) and unit_column.number > column.number)
            ):
                return unit if column.heading.unit is None or not is_length else None
            if (
                is_next_to_it
                and column.heading.role in WINDOW_ROLES
                and column.heading.unit is None
                and unit in NOTHING
                and is_bare_number(self.cell(row, column))
                and not self.reading.time_unit
            ):
                raise InputError(
                    f"its unit in column {unit_column.letter} is empty; fill it in, or give --time-unit"
                )
        return None

    def length(self, cell: Cell, row: int, column: Column) -> Fraction:
        unit = self.unit(row, column)
        self.reading.in_metres |= split_unit(cell.text, unit)[1] is not None
        return self._values.length(cell, unit, "the position")

    def time(self, cell: Cell, row: int, column: Column, what: str, unit: str | None = None) -> Fraction:
        """`cell` is that at this place, or a piece of it. `unit` is one that the cell gives elsewhere."""
        is_bare = is_bare_number(cell)
        unit = unit or self.unit(row, column, is_needed=is_bare)
        if not is_bare and (cell.seconds is not None or not cell.text[-1:].isdecimal() or ":" in cell.text):
            self._units.setdefault(column.number, (unit or "as written", "heading" if unit else "cells"))
        value = self._values.seconds(cell, unit, what)
        if (
            is_two_part_text(cell, unit)
            and column.number not in self._noted_clocks
            and seconds_in(unit) != 3600
        ):
            self._noted_clocks.add(column.number)
            self.reading.note(
                f"{self.place(row, column)}: {cell.text} is read as {plain(value)} s, "
                "and so for its column; Excel "
                "would take it for hours and minutes. To settle it, put (mm:ss) or (hh:mm) in the heading"
            )
        return value

    def seconds(
        self, row: int, column: Column | None, what: str, blanks: Collection[str] = NOTHING
    ) -> Fraction | None:
        if column is None or self.is_blank(row, column, blanks):
            return None
        return self.read(row, column, lambda cell: self.time(cell, row, column, what))
