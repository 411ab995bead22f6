"""How many loads each row orders: so many loads, or so many pieces at so many to a load."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from hoistsim.files.remedies import column_option, either_meaning
from hoistsim.files.sheets.headings.words import bare, clean_unit, is_time_unit
from hoistsim.files.sheets.orders.headings import AMOUNT_ROLES
from hoistsim.files.sheets.orders.rows import rows_in_words
from hoistsim.files.sheets.orders.values import cells_of
from hoistsim.files.sheets.orders.vocabulary import concepts_of, words_of
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.sheets.tables.values import split_unit, without_unit
from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.names import Names
from hoistsim.model.quantities import plain, to_amount, to_whole

# What a quantity is in. Anything else is a measure, known by its unit, such as "kg".
_LOADS, _PIECES, _PLAIN = "loads", "pieces", ""
# One order seldom fills a line for longer, and a quantity of pieces is seldom smaller.
_MANY_LOADS = 30


class Quantity(NamedTuple):
    """By the keys of an `Order`. A count of 0 orders nothing."""

    loads: int = 1
    pieces: Fraction | None = None
    per_load: Fraction | None = None


def _kind_named(text: str) -> str:
    """Of a heading or a unit."""
    concepts = concepts_of(text)
    if concepts & {"pieces", "parts"} or "piece" in bare(text):
        return _PIECES
    measures = [word for word in words_of(text) if word.concept in ("weight", "area", "packages")]
    if measures:
        return bare(text[measures[-1].start : measures[-1].end]).replace("\u00b2", "2")
    return _PLAIN


def _kind_of_unit(unit: str) -> str:
    is_a_carrier = concepts_of(unit) <= {"loads", "load", "rack", "carrier", "batch"} and concepts_of(unit)
    return _LOADS if is_a_carrier else _kind_named(unit) or unit


def _kind_of_column(column: Column) -> str:
    heading = column.heading
    if heading.is_given:
        return _PIECES
    return (heading.unit and _kind_of_unit(heading.unit.partition("/")[0])) or _kind_named(heading.text)


def _is_called_count(column: Column) -> bool:
    """The list's own word for a number of loads."""
    return bare(column.heading.text) == "count"


class Quantities:
    """A column of loads goes before any other quantity, which then only serves where it is blank."""

    def __init__(self, table: Table, rows: Sequence[int], part: Column, line: Line | None) -> None:
        self._table, self._rows, self._part, self._line = table, rows, part, line
        self._per_load_of = {own.name: own.per_load for own in line.parts} if line else {}
        self._products = Names(self._per_load_of)
        self._per_load = self._find_per_load()
        self._loads = self._find_loads()
        self._amount = self._find_amount()
        self._unit = next((own for own in table.all_of("unit") if self._holds_quantity_units(own)), None)
        self._plain_kind = self._settle_plain_quantity()
        self._kinds_read: set[str] = set()
        self._blank: list[int] = []
        self._large: list[int] = []
        self._check_what_is_done()

    def _filled(self, *roles: str) -> list[Column]:
        return [own for own in self._table.all_of(*roles) if cells_of(self._table, own, self._rows)]

    def _find_per_load(self) -> Column | None:
        """One in pieces goes before one in kg."""
        found = self._filled("per_load")
        in_pieces = [own for own in found if _kind_of_column(own) in (_PIECES, _PLAIN, _LOADS)]
        return self._only(in_pieces or found, "per_load")

    def _only(self, columns: list[Column], role: str) -> Column | None:
        """The one that the user has named, or else the only one. It is not yet counted as read."""
        columns = [column for column in columns if column.heading.is_given] or columns
        if len(columns) > 1:
            self._table.refuse_rivals(columns, role)
        return columns[0] if columns else None

    def _find_loads(self) -> Column | None:
        found = self._filled("count")
        if (
            not found
            and (pieces := self._filled("pieces"))
            and not any(own.heading.is_given for own in pieces)
        ):
            found = [own for own in self._filled("quantity") if self._counts_loads_of(pieces[0], own)]
        loads = self._only(self._still_open(found), "count")
        return loads and self._table.use(self._table.recast(loads, "count"))

    def _counts_loads_of(self, pieces: Column, column: Column) -> bool:
        """Beside pieces, "count" is the loads. So is a plain quantity that is smaller than they are."""
        if _is_called_count(column):
            return True
        if (
            _kind_of_column(column)
            or "open" in concepts_of(column.heading.text)
            or self._table.all_of("unit")
        ):
            return False
        pairs = [(self._leniently(row, column), self._leniently(row, pieces)) for row in self._rows]
        are_few = all(own <= _MANY_LOADS and own <= (many or own) for own, many in pairs)
        return are_few and any(own < many for own, many in pairs)

    def _still_open(self, columns: list[Column]) -> list[Column]:
        """What is left to make goes before what was ordered."""
        given = [column for column in columns if column.heading.is_given]
        return given or [own for own in columns if "open" in concepts_of(own.heading.text)] or columns

    def _find_amount(self) -> Column | None:
        found = self._filled("quantity", "pieces") or self._filled("amount")
        if self._per_load and (unit := _kind_of_column(self._per_load)) not in (_PIECES, _PLAIN, _LOADS):
            found = [own for own in self._filled(*AMOUNT_ROLES) if _kind_of_column(own) == unit] or found
        found = self._still_open(found)
        if self._loads:
            return found[0] if len(found) == 1 else None
        if len(found) > 1:
            one, other = found[:2]
            remedy = f"{column_option(count=one.letter)} for loads, or {column_option(pieces=one.letter)}"
            self._table.problem(
                self._table.header,
                other,
                f"this and {one.heading.text!r} could both be the quantity; give {remedy}",
            )
        return self._table.use(found[0]) if found else None

    def _holds_quantity_units(self, column: Column) -> bool:
        units = {clean_unit(cell.text) for cell in cells_of(self._table, column, self._rows)}
        return bool(units) and not all(map(is_time_unit, units))

    def _settle_plain_quantity(self) -> str:
        """A plain "Qty" is loads, unless it is known how many pieces make one."""
        table, amount = self._table, self._amount
        if self._loads or amount is None:
            return _PIECES
        if self._unit or _kind_of_column(amount) or (_is_called_count(amount) and not self._per_load):
            return _LOADS
        sized = [(self._leniently(row, amount), size) for row in self._rows if (size := self._size(row))]
        if not sized:
            return _LOADS
        are_many = any(number >= size or number > _MANY_LOADS for number, size in sized)
        if are_many == _is_called_count(amount) and any(number > 1 for number, _ in sized):
            remedy = either_meaning("count", "pieces", amount.letter)
            table.problem(table.header, amount, f"these may be loads or pieces; give {remedy}")
        return _LOADS if _is_called_count(amount) else _PIECES

    def _leniently(self, row: int, column: Column | None) -> Fraction:
        """0 for a cell in error, which is reported when its row is read."""
        try:
            return self._number(row, column) or Fraction(0)
        except InputError:
            return Fraction(0)

    def _size(self, row: int) -> Fraction | None:
        """The pieces in a load, by the list or else by the line."""
        return self._leniently(row, self._per_load) or self._size_by_the_line(row)

    def _size_by_the_line(self, row: int) -> Fraction | None:
        return self._per_load_of.get(self._products.find(self._table.cell(row, self._part).text) or "")

    def _check_what_is_done(self) -> None:
        table, ordered = self._table, self._loads or self._amount
        if ordered and (ordered.heading.is_given or "open" in concepts_of(ordered.heading.text)):
            return
        for done in self._filled("done"):
            if any(self._leniently(row, done) for row in self._rows):
                remedy = (
                    f"add a column 'Open qty', or give {column_option(ignore=done.letter)} to plan it all"
                )
                table.problem(table.header, done, f"some of what is ordered is done already; {remedy}")

    def _number(self, row: int, column: Column | None) -> Fraction | None:
        if self._table.is_blank(row, column):
            return None
        cell = without_unit(self._table.cell(row, column))
        return to_amount(self._table.number(cell, "the quantity"), "the quantity")

    def of(self, row: int) -> Quantity | None:
        """None for a row in error."""
        table, amount = self._table, self._amount
        if self._loads and not table.is_blank(row, self._loads):
            return table.read(row, self._loads, lambda _: self._from_loads(row))
        if amount and not table.is_blank(row, amount):
            return table.read(row, table.use(amount), lambda _: self._from_amount(row, amount))
        if self._loads and any(not table.is_blank(row, own) for own in table.all_of(*AMOUNT_ROLES)):
            table.problem(row, self._loads, "the number of loads is empty; fill it in")
        elif (column := self._loads or amount) and not _is_called_count(column):
            self._blank.append(row)
        return Quantity()

    def _from_loads(self, row: int) -> Quantity:
        assert self._loads is not None
        unit = split_unit(self._table.cell(row, self._loads).text, None)[1]
        if unit and unit != "x" and _kind_of_unit(unit) != _LOADS and not self._loads.heading.is_given:
            raise InputError(f"the number of loads is in {unit!r}; write a plain number")
        loads = self._number(row, self._loads)
        if not loads and self._leniently(row, self._amount) and not _is_called_count(self._loads):
            raise InputError("it is 0 loads, though the row has a quantity; fill it in, or remove the row")
        return self._so_many_loads(row, loads)

    def _so_many_loads(self, row: int, number: Fraction | None) -> Quantity:
        loads = to_whole(number, "the count", least=0)
        if loads > _MANY_LOADS:
            self._large.append(row)
        return Quantity(loads)

    def _from_amount(self, row: int, amount: Column) -> Quantity:
        number, kind = self._number(row, amount), self._kind_in(row, amount)
        self._kinds_read.add(kind)
        if kind == _LOADS or not number:
            return self._so_many_loads(row, number)
        per_load = self._per_load_in(row, kind)
        if per_load is None and (kind != _PIECES or self._lacks_size(row)):
            where = "a column 'per load'" + " or per_load to the product" * (kind == _PIECES)
            raise InputError(
                f"it orders {plain(number)} {kind}, but not how many make a load; add {where}, "
                f"or give {column_option(count=amount.letter)} if these are loads"
            )
        return Quantity(pieces=number, per_load=per_load)

    def _lacks_size(self, row: int) -> bool:
        """Without the line, or for a product that it lacks, planning will tell."""
        is_known = self._products.find(self._table.cell(row, self._part).text) is not None
        return is_known and self._size_by_the_line(row) is None

    def _kind_in(self, row: int, amount: Column) -> str:
        """By the user's word, the cell, a Unit column or the heading, in that order."""
        table = self._table
        if amount.heading.is_given:
            return _PIECES
        unit = split_unit(table.cell(row, amount).text, None)[1]
        unit = None if unit == "x" else unit
        if unit is None and self._unit:
            unit = clean_unit(table.cell(row, table.use(self._unit)).text)
            if not unit and not _kind_of_column(amount):
                raise InputError(f"its unit in column {self._unit.letter} is empty; fill it in")
        return _kind_of_unit(unit) if unit else _kind_of_column(amount) or self._plain_kind

    def _per_load_in(self, row: int, kind: str) -> Fraction | None:
        """A plain "per load" is in whatever the row's quantity is in. 0 fills a blank."""
        table, column = self._table, self._per_load
        if column is None or not (per_load := table.read(row, column, lambda _: self._number(row, column))):
            return None
        unit = split_unit(table.cell(row, table.use(column)).text, None)[1]
        own_kind = _kind_of_unit(unit.partition("/")[0]) if unit else _kind_of_column(column)
        if own_kind not in (kind, _PLAIN, _LOADS) and not column.heading.is_given:
            raise InputError(f"this is in {kind}, but {column.heading.text!r} is in {own_kind}; use one unit")
        return per_load

    @property
    def is_stated(self) -> bool:
        """Whether the list or the user has said in so many words how many loads it is."""
        is_given = self._amount is not None and (
            self._amount.heading.is_given or _is_called_count(self._amount)
        )
        return bool(self._loads or self._per_load) or is_given

    @property
    def is_large(self) -> bool:
        return bool(self._large)

    def close(self) -> None:
        """Give the quantity the role that it has had, and say what was assumed."""
        table, column = self._table, self._loads or self._amount
        if self._amount:
            table.recast(self._amount, "count" if self._kinds_read == {_LOADS} else "pieces")
        if self._blank:
            table.note(f"{rows_in_words(self._blank)} without a quantity, and taken for one load")
        if self._large and column and not column.heading.is_given:
            table.note(
                f"warning: {column.heading.text!r} is taken for loads, so {rows_in_words(self._large)} "
                f"over {_MANY_LOADS} loads; if it is pieces, give {column_option(pieces=column.letter)}"
            )
