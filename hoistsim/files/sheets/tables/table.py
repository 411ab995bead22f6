"""A sheet's header and the rows under it, with each column's unit."""

from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from typing import NamedTuple, TypeVar

from hoistsim.files.remedies import column_option, either_meaning
from hoistsim.files.sheets.cells.grid import BLANK, Cell, Sheet, column_letter
from hoistsim.files.sheets.headings.captions import Caption, unit_from
from hoistsim.files.sheets.headings.heading import Heading, is_unit
from hoistsim.files.sheets.headings.roles import (
    LENGTH_ROLES,
    TIME_ROLES,
    TOLERANCE_ROLES,
    WINDOW_ROLES,
)
from hoistsim.files.sheets.headings.words import clean_unit, concepts_in, is_time_unit, metres_in, seconds_in
from hoistsim.files.sheets.tables.reading import ColumnRead, Reading, TableRead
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
from hoistsim.model.options import option
from hoistsim.model.quantities import plain, to_name, to_whole

T = TypeVar("T")
ASSUMED, _UNIT_COLUMN = "assumed", "Unit column"
# Numbers under these are never left out with a mere note.
_TELLING_ROLES = {"unit", "capacity", "count", "drip", *LENGTH_ROLES}


class _Unit(NamedTuple):
    """`source` says where it was found."""

    name: str | None
    source: str | None


_NO_UNIT = _Unit(None, None)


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
        self._captions = list(captions)
        self._values = Values(sheet, reading.decimal)
        self._width = len(headings)
        self._used: set[int] = set()
        self._units: dict[int, _Unit] = {}
        self._noted_clocks: set[int] = set()

    def check_widths(self, rows: Sequence[int]) -> None:
        """Refuse numbers under no heading, such as an unquoted decimal comma pushes out to the right."""
        if not self.header:
            return
        named = {column.number for column in self.columns}
        windows = {column.number for column in self.columns if column.heading.role in WINDOW_ROLES}
        for row in rows:
            strays = [n for n, cell in self.sheet.filled(row) if n not in named and cell.starts_with_digit]
            if not strays:
                continue
            first, last = strays[0], strays[-1]
            if last >= self._width and self.sheet.delimiter:
                self.reading.problems.add(
                    self.sheet.place_of(row, last),
                    f"{self.sheet.cell(row, last).text[:40]!r} stands under no heading; "
                    f"if a value in this row holds a {self.sheet.delimiter!r}, put it in quotation marks, "
                    "or else give the column a heading",
                )
            elif first - 1 in windows:
                self.reading.problems.add(
                    self.sheet.place_of(self.header, first),
                    "numbers stand beside the times under no heading; "
                    f"give {either_meaning('max', 'ignore', column_letter(first))}",
                )

    def is_total(self, row: int) -> bool:
        concepts = concepts_in(self.sheet.texts(row)[0])
        return "total" in concepts and concepts <= {"total", "time", "process", "cycle"}

    def all_of(self, *roles: str, product: str | None = None) -> list[Column]:
        """The columns with these roles. Unlike `column`, this does not count them as used."""
        return [
            column
            for column in self.columns
            if column.heading.role in roles and _is_same_product(column.heading.product, product)
        ]

    def column(self, *roles: str, product: str | None = None) -> Column | None:
        """The one column with one of these roles. Two are an error, unless the user has named one."""
        found = self.all_of(*roles, product=product)
        if given := [column for column in found if column.heading.is_given]:
            for column in set(found) - set(given):
                self.recast(column, role="other")
            found = given
        if not found:
            return None
        self._used.update(column.number for column in found)
        if len(found) > 1:
            self.refuse_rivals(found, roles[0])
        if roles[0] in TIME_ROLES and not _has_unit_of_time(heading := found[0].heading):
            remedy = "write (s), (min), (h) or (hh:mm:ss)"
            self.problem(self.header, found[0], f"{heading.unit!r} is not a unit of time; {remedy}")
            return None
        return found[0]

    def refuse_rivals(self, columns: list[Column], role: str) -> None:
        both = " and ".join(f"{column.letter} ({column.heading.text!r})" for column in columns[:4])
        what = {"min": "minimum", "max": "maximum"}.get(role, role.replace("_", " "))
        remedy = column_option(**{self.reading.meanings.get(role, role): columns[0].letter})
        self.problem(
            self.header, columns[1], f"columns {both} could both be the {what}; rename one, or give {remedy}"
        )

    def recast(self, column: Column, role: str | None) -> Column:
        """Give the column another role than its heading suggests."""
        changed = Column(column.number, column.heading._replace(role=role))
        self.columns = [changed if own.number == column.number else own for own in self.columns]
        return changed

    def use(self, column: Column) -> Column:
        """Count the column as read."""
        self._used.add(column.number)
        return column

    def record_form(self, column: Column, form: str) -> None:
        """Say how a column was written whose values have no unit, such as "dates"."""
        self._units.setdefault(column.number, _Unit(form, None))

    def close(self, rows: Sequence[int], refuses_times: bool = False) -> None:
        """Record the reading, and say what was not used."""
        unused = self.unused()
        if refuses_times:
            for column in unused:
                self._refuse_if_telling(column, rows)
        if names := [repr(column.heading.text[:40]) for column in unused if column.heading.text]:
            self.note(f"these columns are not used: {', '.join(names[:20])}")
        columns = [self._as_read(column) for column in self.columns]
        self.reading.tables.append(TableRead(self.sheet, self.header, list(rows), columns))

    def _refuse_if_telling(self, unused: Column, rows: Sequence[int]) -> None:
        heading = unused.heading
        is_telling = heading.role != "other" and (heading.says_time or heading.role in _TELLING_ROLES)
        if is_telling and any(self.cell(row, unused).starts_with_digit for row in rows):
            self.problem(
                self.header,
                unused,
                "this looks like a time, a distance or a count, but it is not clear what of; say so, "
                f"as in {column_option(drip=unused.letter)}, or give {column_option(ignore=unused.letter)}",
            )

    def unused(self) -> list[Column]:
        return [column for column in self.columns if column.number not in self._used]

    def _as_read(self, column: Column) -> ColumnRead:
        heading, unit = column.heading, self._units.get(column.number, _NO_UNIT)
        role = heading.role if column.number in self._used else None
        return ColumnRead(column.number, heading.text, role, heading.product, unit.name, unit.source)

    def note(self, text: str) -> None:
        self.reading.note(f"{self.sheet.place}: {text}")

    def place(self, row: int, column: Column) -> str:
        return self.sheet.place_of(max(1, row), column.number, column.heading.text[:40])

    def problem(self, row: int, column: Column, text: str) -> None:
        self.reading.problems.add(self.place(row, column), text)

    def at(self, row: int, column: Column) -> AbstractContextManager[None]:
        """Input errors raised inside join the list of problems, with this cell's place."""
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
        """For a bare number in this cell. If it `is_needed`, it is recorded, and a doubt is an error."""
        unit = self._find_unit(row, column, is_needed)
        is_plain_length = column.heading.role in LENGTH_ROLES and not unit.name
        was_assumed = self._units.get(column.number, _NO_UNIT).source == ASSUMED
        if is_needed and not is_plain_length and not was_assumed:
            name = "row by row" if unit.source == _UNIT_COLUMN else unit.name or "s"
            self._units[column.number] = _Unit(name, unit.source)
        return unit.name

    def _find_unit(self, row: int, column: Column, is_needed: bool) -> _Unit:
        """From a Unit column, the heading, the user's option or a caption, in that order."""
        heading = column.heading
        if not (heading.is_given and heading.unit) and (beside := self._unit_beside(row, column)):
            return _Unit(beside, _UNIT_COLUMN)
        if heading.unit is not None:
            return _Unit(heading.unit, "heading")
        if heading.role not in LENGTH_ROLES and self.reading.time_unit and not self.reading.exact:
            self.reading.has_used_time_unit = True
            return _Unit(self.reading.time_unit, option("time_unit"))
        caption, doubt = unit_from(self._captions, heading.role or "")
        if doubt and is_needed:
            remedy = f"put it in the heading, or give {option('time_unit')}"
            self.problem(self.header, column, f"the unit is in doubt: {doubt}; {remedy}")
        return _Unit(caption.unit, caption.place) if caption else _Unit(None, ASSUMED)

    def _unit_beside(self, row: int, column: Column) -> str | None:
        """From the nearest Unit column on the right that suits it, and failing that, on the left."""

        def remoteness(own: Column) -> tuple[bool, int]:
            return own.number < column.number, abs(own.number - column.number)

        for unit_column in sorted(self.all_of("unit"), key=remoteness):
            unit = clean_unit(self.cell(row, self.use(unit_column)).text)
            if unit in NOTHING:
                self._refuse_missing_unit(row, column, unit_column)
            elif self._is_meant_for(column, unit, unit_column):
                has_its_own = column.heading.role in LENGTH_ROLES and column.heading.unit is not None
                return None if has_its_own else unit
        return None

    def _is_meant_for(self, column: Column, unit: str, unit_column: Column) -> bool:
        """A unit of the column's kind is. So is an unknown one just to its right, which will be refused."""
        if not is_unit(unit):
            return unit_column.number > column.number and self._adjoins(column, unit_column)
        if column.heading.role in LENGTH_ROLES:
            return bool(metres_in(unit))
        return is_time_unit(unit) and column.heading.role in WINDOW_ROLES

    def _adjoins(self, column: Column, unit_column: Column) -> bool:
        """Whether only columns of its own kind, times or lengths, stand between the two."""
        low, high = sorted((column.number, unit_column.number))
        kind = LENGTH_ROLES if column.heading.role in LENGTH_ROLES else TIME_ROLES
        return all(own.heading.role in kind for own in self.columns if low < own.number < high)

    def _refuse_missing_unit(self, row: int, column: Column, unit_column: Column) -> None:
        needs_one = (
            column.heading.role in WINDOW_ROLES and column.heading.unit is None and not self.reading.time_unit
        )
        if needs_one and is_bare_number(self.cell(row, column)) and self._adjoins(column, unit_column):
            raise InputError(
                f"its unit in column {unit_column.letter} is empty; fill it in, or give {option('time_unit')}"
            )

    def length(self, cell: Cell, row: int, column: Column) -> Fraction:
        unit = self.unit(row, column)
        self.reading.in_metres |= split_unit(cell.text, unit)[1] is not None
        return self._values.length(cell, unit, "the position")

    def time(self, cell: Cell, row: int, column: Column, what: str, unit: str | None = None) -> Fraction:
        """`cell` is that at this place, or a piece of it. `unit` is one that the cell gives elsewhere."""
        is_bare = is_bare_number(cell)
        unit = unit or self.unit(row, column, is_needed=is_bare)
        if not is_bare and (cell.seconds is not None or not cell.text[-1:].isdecimal() or ":" in cell.text):
            self._units.setdefault(column.number, _Unit(unit or "as written", "heading" if unit else "cells"))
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
        """The time in this cell, or None if it is blank or in error."""
        if column is None or self.is_blank(row, column, blanks):
            return None
        return self.read(row, column, lambda cell: self.time(cell, row, column, what))


def _has_unit_of_time(heading: Heading) -> bool:
    """Or none at all. A tolerance may also be a percentage."""
    is_percentage = heading.role in TOLERANCE_ROLES and heading.unit == "%"
    return heading.unit is None or is_time_unit(heading.unit) or is_percentage


def _is_same_product(one: str | None, other: str | None) -> bool:
    return one == other or folded(one or "") == folded(other or "")
