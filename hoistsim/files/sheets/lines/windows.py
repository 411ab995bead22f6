"""The columns that give one product's soak windows, and the window in each row."""

import re
from functools import partial

from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.headings.roles import OPENING_ROLES, TOLERANCE_ROLES
from hoistsim.files.sheets.headings.words import bare, phrases, seconds_in
from hoistsim.files.sheets.lines.window_text import SoakTimes, WindowCell, tidy, window_around
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.sheets.tables.values import NOTHING, is_bare_number, is_unlimited, split_unit, yes_or_no
from hoistsim.model.errors import InputError
from hoistsim.model.options import option
from hoistsim.model.quantities import plain


class WindowColumns:
    """`low` has a minimum or a whole window, and `high` a maximum or a tolerance."""

    def __init__(self, table: Table, product: str | None) -> None:
        self._table, self._product = table, product
        self._recast_nominal()
        self._aim = table.column("aim", product=product)
        self.low = table.column(*OPENING_ROLES, product=product)
        self.high = table.column("max", "tolerance", "overstay", "plusminus", "plus", product=product)
        self._minus = table.column("minus", product=product)
        self.move = table.column("move", product=product)
        self._columns = [
            column for column in (self.low, self.high, self._minus, self._aim, self.move) if column
        ]
        self._keep_hoist = table.column("keep_hoist", product=product) or table.column("keep_hoist")
        # Whether some row has had a plain time, with no column to close its window.
        self.has_open_end = False
        low, high = self.low, self.high
        if low and low.heading.may_be_minutes and (high is None or high.heading.role != "max"):
            remedy = "head it 'Min (s)' or 'Time (min)'"
            table.problem(table.header, low, f"this could be the minimum or a time in minutes; {remedy}")

    def _recast_nominal(self) -> None:
        """Beside a minimum, a column headed Nominal is the time to aim for.

        So is any other time that lies between a minimum and a maximum in every row.
        """
        table, product = self._table, self._product
        lows, highs = table.all_of("min", product=product), table.all_of("max", product=product)
        middles = table.all_of("time", "nominal", product=product)
        if len(lows) != 1 or len(middles) != 1:
            return
        (low,), (middle,) = lows, middles
        is_overruled = low.heading.is_given and not middle.heading.is_given
        # A tolerance could be on either of the two.
        if middle.heading.role == "nominal" and not (
            is_overruled or table.all_of(*TOLERANCE_ROLES, product=product)
        ):
            table.recast(middle, role="aim")
            return
        could_be = len(highs) == 1 and not middle.heading.is_given
        if could_be and all(self._lies_between(row, low, middle, highs[0]) for row in table.rows):
            table.recast(middle, role="aim")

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
        return self._with_nominal(row, times)

    def keeps_hoist(self, row: int) -> bool:
        table, column = self._table, self._keep_hoist
        if table.is_blank(row, column):
            return False
        return bool(table.read(row, column, partial(yes_or_no, what="keep_hoist")))

    def _with_nominal(self, row: int, times: SoakTimes) -> SoakTimes:
        """From a column of its own, or from a time headed Nominal that has only an upward tolerance."""
        table, low, aim = self._table, self.low, self._aim
        if aim is None or is_unlimited(table.cell(row, aim).text):
            has_tolerance = (
                self.high is not None and self.high.heading.role != "max" and times.max is not None
            )
            if (
                has_tolerance
                and low
                and low.heading.role == "nominal"
                and times.min
                and times.nominal is None
            ):
                return times._replace(nominal=times.min)
            return times
        return self._aimed_at(row, aim, times)

    def _aimed_at(self, row: int, aim: Column, times: SoakTimes) -> SoakTimes:
        table = self._table
        nominal = table.seconds(row, aim, "the nominal time")
        if nominal is None or (nominal == 0 == times.min and not table.reading.exact):  # 0 fills a blank.
            return times
        if nominal < times.min or (times.max and nominal > times.max):
            problem = (
                f"the nominal time, {plain(nominal)} s, is outside the window; correct one, or check its unit"
            )
            table.problem(row, aim, problem)
        elif times.max is None and table.is_blank(row, self.low) and not table.reading.exact:
            table.problem(row, aim, "this time has no minimum or maximum beside it; fill in the minimum")
        else:
            return times._replace(nominal=nominal)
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
        return window_around(times.nominal or times.min, times.min - less, times.max) if less else times

    def _check_units(self, row: int) -> None:
        """A bare number beside one in minutes could be in either."""
        table, without_unit, units = self._table, [], []
        for column in filter(None, (self.low, self.high, self._minus, self._aim)):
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
