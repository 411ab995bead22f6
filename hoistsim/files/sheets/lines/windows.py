"""The columns that give one product's soak windows, and the window in each row."""

import re
from functools import partial

from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.headings.roles import OPENING_ROLES
from hoistsim.files.sheets.headings.words import bare, phrases, seconds_in
from hoistsim.files.sheets.lines.window_text import SoakTimes, WindowCell, tidy
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.sheets.tables.values import NOTHING, is_bare_number, is_unlimited, split_unit
from hoistsim.model.errors import InputError
from hoistsim.model.options import option
from hoistsim.model.quantities import plain


class WindowColumns:
    """`low` has a minimum or a whole window, and `high` a maximum or a tolerance."""

    def __init__(self, table: Table, product: str | None) -> None:
        self._table, self._product = table, product
        self._drop_nominal()
        self.low = table.column(*OPENING_ROLES, product=product)
        self.high = table.column("max", "tolerance", "overstay", "plusminus", "plus", product=product)
        self._minus = table.column("minus", product=product)
        self.move = table.column("move", product=product)
        self._columns = [column for column in (self.low, self.high, self._minus, self.move) if column]
        # Whether some row has had a plain time, with no column to close its window.
        self.has_open_end = False
        low, high = self.low, self.high
        if low and low.heading.may_be_minutes and (high is None or high.heading.role != "max"):
            remedy = "head it 'Min (s)' or 'Time (min)'"
            table.problem(table.header, low, f"this could be the minimum or a time in minutes; {remedy}")

    def _drop_nominal(self) -> None:
        """A nominal time between a minimum and a maximum adds nothing."""
        table = self._table
        found = [
            table.all_of(*roles, product=self._product) for roles in (["min"], ["time", "nominal"], ["max"])
        ]
        if all(len(columns) == 1 for columns in found):
            (low,), (middle,), (high,) = found
            if not middle.heading.is_given and all(
                self._lies_between(row, low, middle, high) for row in table.rows
            ):
                table.recast(middle, role="other")

    def _lies_between(self, row: int, low: Column, middle: Column, high: Column) -> bool:
        """Whether the row's times go up from left to right, and the middle one does not stand alone."""
        table = self._table
        filled = [column for column in (low, middle, high) if not is_unlimited(table.cell(row, column).text)]
        try:
            times = [table.time(table.cell(row, column), row, column, "") for column in filled]
        except InputError:
            return False
        stands_alone = len(times) == 1 and not table.is_blank(row, middle) and times[0] > 0
        return times == sorted(times) and not stands_alone

    def is_blank(self, row: int) -> bool:
        return all(self._table.is_blank(row, column) for column in self._columns) or self.is_skipped(row)

    def is_skipped(self, row: int) -> bool:
        """Whether the first cell says n/a, and no other has a time."""
        texts, skipped = (
            [bare(self._table.cell(row, column).text) for column in self._columns],
            phrases("skipped"),
        )
        return (
            bool(texts) and texts[0] in skipped and all(text in NOTHING or text in skipped for text in texts)
        )

    def read(self, row: int) -> SoakTimes:
        """A cell in error joins the list of problems, and counts as blank."""
        if self.is_skipped(row):
            return SoakTimes()
        times = self._widened_down(row, self._closed(row, self._opened(row)))
        if times.min < 0:
            problem = f"the tolerance takes the minimum to {plain(times.min)} s; check its unit"
            self._table.problem(row, self._columns[0], problem)
            return SoakTimes()
        self._check_units(row)
        return times

    def _opened(self, row: int) -> SoakTimes:
        table, low = self._table, self.low
        if low is None or table.is_blank(row, low):
            return SoakTimes()
        opening = partial(WindowCell(table, row, low).opening, has_closing_column=self.high is not None)
        return table.read(row, low, opening) or SoakTimes()

    def _closed(self, row: int, times: SoakTimes) -> SoakTimes:
        table, low, high = self._table, self.low, self.high
        if high is None:
            self.has_open_end |= times.min > 0 and not times.is_whole
            return times
        cell = table.cell(row, high)
        if is_unlimited(cell.text) or (times.is_whole and cell.runs_on):
            return times
        if times.max is not None:
            problem = f"column {(low or high).letter} gives the whole window already; clear one of the two"
            table.problem(row, high, problem)
            return times
        in_doubt = low is not None and low.heading.role == "nominal" and self._minus is None
        closing = partial(
            WindowCell(table, row, high).closing, time=times.min, is_two_sided_in_doubt=in_doubt
        )
        return table.read(row, high, closing) or times

    def _widened_down(self, row: int, times: SoakTimes) -> SoakTimes:
        table, minus = self._table, self._minus
        if minus is None or table.is_blank(row, minus):
            return times
        less = table.read(row, minus, partial(WindowCell(table, row, minus).shortfall, time=times.min))
        return times._replace(min=times.min - less) if less else times

    def _check_units(self, row: int) -> None:
        """A bare number beside one in minutes could be in either."""
        table, without_unit, units = self._table, [], []
        for column in filter(None, (self.low, self.high, self._minus)):
            cell = table.cell(row, column)
            if "%" in cell.text or not re.search("[1-9]", cell.text):
                continue
            try:
                column_unit = table.unit(row, column, is_needed=False)
            except InputError as error:
                table.problem(row, column, str(error))
                continue
            amount = _without_signs(cell)
            _, unit = split_unit(amount.text, column_unit)
            if unit is None and is_bare_number(amount):
                without_unit.append(column)
            elif ":" not in cell.text and seconds_in(unit) not in (None, 1):
                units.append(unit)
        if units:
            for column in without_unit:
                table.problem(
                    table.header,
                    column,
                    f"this column states no unit, and the one beside it is in {units[0]}; "
                    "put the unit in its heading, "
                    f"or give {option('time_unit', units[0])} or {option('time_unit', 's')}",
                )


def _without_signs(cell: Cell) -> Cell:
    if cell.number is not None or cell.text.isdecimal():
        return cell
    return Cell(tidy(cell.text).lstrip("±+-≥≤<>= "), seconds=cell.seconds)
