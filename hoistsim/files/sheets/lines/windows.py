"""A soak window from a row's cells, however it is written: 2-3 min, 120±10, ≥60, a time with tolerances."""

import re
import unicodedata
from fractions import Fraction
from functools import cache

from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.headings.words import bare, phrases, seconds_in
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.sheets.tables.values import NOTHING, is_bare_number, is_unlimited, split_unit, usable_text
from hoistsim.model.errors import InputError, shown
from hoistsim.model.quantities import plain, to_amount

Window = tuple[Fraction, Fraction | None]
_AT_LEAST = re.compile(
    r"(?:≥|>=?|min(?:imum|i|d)?\.?:?|at least|mindestens|至少)\s*(\d.*)"
    r"|(\d.*?)\s*(?:\+|or more|minimum|mini|以上)"
)
_AT_MOST = re.compile(
    r"(?:≤|<=?|max(?:imum|i)?\.?:?|at most|up to|hochstens|最多)\s*(\d.*)"
    r"|(\d.*?)\s*(?:or less|max(?:imum|i)?\.?|以下|以内)"
)
_SIGNED = re.compile(r"\s*/?\s*([-+±])\s*([^-+±/()]+)")


@cache
def _range() -> re.Pattern[str]:
    words = "|".join(rf"\s{word}\s" if word.isascii() else word for word in phrases("between"))
    return re.compile(rf"(\d.*?)\s*(?:(?<!e)-|~|\.{{2,3}}|{words})\s*(\d.*|inf|∞)")


def _tidy(text: str) -> str:
    text = bare(
        re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", text[:120].replace("\u2033", '"')))
    )
    return re.sub(r"\+\s*/?\s*-(?=\s*\d)", "±", text).replace("\u2267", "≥").replace("\u2266", "≤").strip()


class Windows:
    """The columns that give one product's windows."""

    def __init__(self, table: Table, product: str | None, rows: list[int]) -> None:
        self._table, self._product = table, product
        self._drop_nominal(rows)
        self.low = table.column("min", "time", "nominal", product=product)
        self.high = table.column("max", "tolerance", "overstay", "plusminus", "plus", product=product)
        self._minus = table.column("minus", product=product)
        self.move = table.column("move", product=product)
        self.columns = [column for column in (self.low, self.high, self._minus, self.move) if column]
        self.has_open_end = False
        low, high = self.low, self.high
        if low and low.heading.may_be_minutes and (high is None or high.heading.role != "max"):
            remedy = "head it 'Min (s)' or 'Time (min)'"
            table.problem(table.header, low, f"this could be the minimum or a time in minutes; {remedy}")

    def _drop_nominal(self, rows: list[int]) -> None:
        """A nominal time between a minimum and a maximum adds nothing."""
        table = self._table
        columns = [
            table.all_of(*roles, product=self._product) for roles in (("min",), ("time", "nominal"), ("max",))
        ]
        if all(len(own) == 1 for own in columns) and not columns[1][0].heading.is_given:
            for row in rows:
                try:
                    times = [
                        table.time(table.cell(row, own), row, own, "")
                        for (own,) in columns
                        if not is_unlimited(table.cell(row, own).text)
                    ]
                except InputError:
                    return
                only_nominal = len(times) == 1 and not table.is_blank(row, columns[1][0])
                if times != sorted(times) or (only_nominal and times[0]):
                    return
            table.recast(columns[1][0], role="other")

    def is_blank(self, row: int) -> bool:
        return all(self._table.is_blank(row, column) or self.is_skipped(row) for column in self.columns)

    def is_timed(self, row: int) -> bool:
        """Whether the row asks for any time at all."""
        return self.low is not None and bool(re.search("[1-9]", self._table.cell(row, self.low).text))

    def is_skipped(self, row: int) -> bool:
        texts = [bare(self._table.cell(row, column).text) for column in self.columns]
        return (
            bool(texts)
            and texts[0] in phrases("skipped")
            and all(t in NOTHING or t in phrases("skipped") for t in texts)
        )

    def read(self, row: int) -> Window:
        table, low, high = self._table, self.low, self.high
        window: Window = (Fraction(0), None)
        if self.is_skipped(row):
            return window
        is_whole = False
        if low is not None and not table.is_blank(row, low):
            window, is_whole = table.read(row, low, lambda cell: self._written(cell, row, low)) or (
                window,
                False,
            )
        if (
            high is None
            or is_unlimited(table.cell(row, high).text)
            or (is_whole and table.cell(row, high).runs_on)
        ):
            self.has_open_end |= high is None and not is_whole and bool(window[0])
        elif window[1] is not None:
            table.problem(
                row,
                high,
                f"column {(low or high).letter} gives the whole window already; clear one of the two",
            )
        else:
            window = table.read(row, high, lambda cell: self._closed(cell, row, high, window[0])) or window
        if (minus := self._minus) is not None and not table.is_blank(row, minus):
            less = table.read(
                row,
                minus,
                lambda cell: self._amount(
                    _tidy(usable_text(cell, "the tolerance")).lstrip("-"), row, minus, window[0]
                ),
            )
            window = window[0] - (less or 0), window[1]
        if window[0] < 0:
            table.problem(
                row,
                self.columns[0],
                f"the tolerance takes the minimum to {plain(window[0])} s; check its unit",
            )
            return Fraction(0), None
        self._check_units(row)
        return window

    def _check_units(self, row: int) -> None:
        """A bare number beside one in minutes could be in either."""
        table, units = self._table, []
        for column in (self.low, self.high, self._minus):
            if (
                column is not None
                and re.search(r"[1-9]", text := table.cell(row, column).text)
                and "%" not in text
            ):
                cell = table.cell(row, column)
                own = (
                    cell
                    if cell.number is not None
                    else Cell(_tidy(text).lstrip("±+-≥≤<>= "), seconds=cell.seconds)
                )
                with table.at(row, column):
                    unit = table.unit(row, column, is_needed=False)
                    units.append(
                        (
                            column,
                            is_bare_number(own) and unit is None,
                            None if ":" in text else split_unit(own.text, unit)[1],
                        )
                    )
        other = next((unit for _, _, unit in units if seconds_in(unit) not in (None, 1)), None)
        for column, is_bare, _ in units if other else ():
            if is_bare:
                table.problem(
                    table.header,
                    column,
                    f"this column states no unit, and the one beside it is in {other}; put the unit in its "
                    f"heading, or give --time-unit {other} or --time-unit s",
                )

    def _time(self, text: str, row: int, column: Column, unit: str | None = None) -> Fraction:
        return self._table.time(Cell(text.strip()), row, column, "the time", unit)

    def _written(self, cell: Cell, row: int, column: Column) -> tuple[Window, bool]:
        """The window in the first column, and whether the cell says all of it."""
        table, text = self._table, _tidy(usable_text(cell, "the minimum"))
        if (
            cell.number is not None
            or cell.seconds is not None
            or table.reading.exact
            or not re.search(r"\d", text)
        ):
            return (table.time(cell, row, column, "the minimum"), None), False
        if found := _AT_LEAST.fullmatch(text):
            return (self._time(found[1] or found[2], row, column), None), True
        if found := _AT_MOST.fullmatch(text):
            return (Fraction(0), self._time(found[1] or found[2], row, column)), True
        found = re.fullmatch(r"(\d[^-+±(]*)\(?\s*((?:[±+]|-[^+]*\+).*?)\)?\s*([^\W\d]*)", text)
        if found and not re.search(r"\de$", found[1]):
            tolerances, unit = (
                found[2] + found[3],
                split_unit((found[2] + found[3]).replace("%", ""), None)[1],
            )
            own_unit = split_unit(found[1].strip(), None)[1]
            if own_unit and seconds_in(own_unit) != 1 and not unit and "%" not in tolerances:
                raise InputError(f"the time is {shown(cell.text)}; give the tolerance its own unit")
            nominal = self._time(found[1], row, column, None if own_unit else unit)
            return self._with_tolerances(tolerances, row, column, nominal, unit or own_unit), True
        found = _range().fullmatch(text)
        if slash := re.fullmatch(r"(\d[^/]*?)\s*/\s*(\d[^/]*)", text):
            ends = [int(end) for end in re.findall(r"\d+", text)]
            is_ratio = self.high is not None and ends[0] > ends[-1]
            if not is_ratio and (
                self.high is not None or ends[-1] <= 4 or (len(ends) == 2 and ends[0] > ends[1])
            ):
                raise InputError(
                    f"the time is {shown(cell.text)}, which could be a range or a fraction; "
                    "write 120-200 or 0.5"
                )
            found = None if is_ratio else slash
        if found is None:
            return (table.time(cell, row, column, "the minimum"), None), False
        first_unit, unit = split_unit(found[1], None)[1], split_unit(found[2], None)[1]
        high = (
            None
            if is_unlimited(found[2])
            else self._time(found[2], row, column, None if unit else first_unit)
        )
        return (self._time(found[1], row, column, None if first_unit else unit), high), True

    def _closed(self, cell: Cell, row: int, column: Column, low: Fraction) -> Window:
        """With the second column, which has a maximum or a tolerance."""
        table, role, text = self._table, column.heading.role, _tidy(usable_text(cell, "the maximum"))
        if role == "max" and not text.startswith(("+", "±")):
            found = None if cell.number is not None else _AT_MOST.fullmatch(text)
            return low, self._time(found[1] or found[2], row, column) if found else table.time(
                cell, row, column, "the maximum"
            )
        if text[0] in "±+" or (text[0] == "-" and "+" in text):
            return self._with_tolerances(text, row, column, low, split_unit(text.replace("%", ""), None)[1])
        more = self._amount(text, row, column, low, cell)
        if (
            role == "tolerance"
            and more
            and self.low
            and self.low.heading.role == "nominal"
            and self._minus is None
        ):
            raise InputError(
                f"a tolerance on a nominal time could go both ways or only up; write ±{cell.text}, or give "
                f"--column plusminus={column.letter} or --column overstay={column.letter}"
            )
        return low - more * (role == "plusminus"), low + more

    def _with_tolerances(
        self, text: str, row: int, column: Column, nominal: Fraction, unit: str | None
    ) -> Window:
        pieces = _SIGNED.findall(text)
        if _SIGNED.sub("", text).strip(" )") or sorted(sign for sign, _ in pieces) not in (
            ["±"],
            ["+"],
            ["+", "-"],
        ):
            raise InputError(f"the tolerance is {shown(text)}; write ±10, ±10 %, +20 or -5/+20")
        low = high = nominal
        for sign, amount in pieces:
            amount = amount.strip() + "%" * (
                text.rstrip(" )").endswith("%") and amount.strip()[-1].isdecimal()
            )
            change = self._amount(
                amount, row, column, nominal, unit=None if split_unit(amount, None)[1] else unit
            )
            low, high = low - change * (sign != "+"), high + change * (sign != "-")
        return low, high

    def _amount(
        self,
        text: str,
        row: int,
        column: Column,
        nominal: Fraction,
        cell: Cell | None = None,
        unit: str | None = None,
    ) -> Fraction:
        if text.endswith("%") or (column.heading.unit == "%" and text[-1:].isdecimal()):
            return (
                nominal
                * to_amount(self._table.number(Cell(text.rstrip("% ")), "the tolerance"), "the tolerance")
                / 100
            )
        return self._table.time(cell or Cell(text.strip()), row, column, "the tolerance", unit)
