"""Releases and due times as seconds from time 0."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cached_property

from hoistsim.files.remedies import column_option, either_meaning
from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.cells.number_formats import DAY_ZERO
from hoistsim.files.sheets.headings.words import (
    HOURS_FIRST,
    MINUTES_FIRST,
    clean_unit,
    is_time_unit,
    seconds_in,
)
from hoistsim.files.sheets.orders.bare_numbers import are_days
from hoistsim.files.sheets.orders.dates import (
    EVERY_ORDER,
    OrderInDoubt,
    fitting_orders,
    has_date,
    is_clock_time,
    is_no_date,
    moment_in,
    order_named,
    since_midnight,
    split_date,
)
from hoistsim.files.sheets.orders.rows import rows_in_words
from hoistsim.files.sheets.orders.time_columns import TimeColumns
from hoistsim.files.sheets.orders.values import cells_of, have_dates
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.sheets.tables.values import is_bare_number, is_two_part_text
from hoistsim.model.clock import DAY, Clock, DateOrder, seconds_from
from hoistsim.model.errors import InputError, shown
from hoistsim.model.options import option
from hoistsim.model.orders import OVERDUE

# A date, a date with its time, a time since midnight, or seconds from time 0.
_Written = date | timedelta | Fraction
_YEARS = range(1970, 2200)
# It begins as a number does, but not as 03.03. does.
_LIKE_A_DURATION = re.compile(r"(?!\d+\.\d+\.$)[-+.,]?\d")


class _ColumnInDoubt(InputError):
    """Holds for every cell of a column, so it is said once."""


def read_times(table: Table, rows: Sequence[int], columns: TimeColumns, key: str) -> dict[int, Fraction]:
    """By row, for "release" or "due". What lies before time 0 counts as time 0."""
    times = _TimeReader(table, rows, columns, key).read()
    if key == "due" and (overdue := [row for row, seconds in times.items() if seconds < 0]):
        table.note(f"{rows_in_words(overdue)} overdue: {OVERDUE}")
    for column in filter(None, columns):
        table.recast(column, "date" if column.heading.role == "date" else key)
    return {row: max(seconds, Fraction(0)) for row, seconds in times.items()}


def day_orders(table: Table, column: Column, rows: Sequence[int], near: date) -> frozenset[DateOrder]:
    """How its dates may be read: by its heading, by its own dates, and then by all the list's."""
    if named := order_named(column.heading.unit or ""):
        return frozenset([named])
    own = fitting_orders(cells_of(table, column, rows), near)
    if len(own) < 2 or own == EVERY_ORDER:
        return own
    others = [cells for other in table.columns if have_dates(cells := cells_of(table, other, rows))]
    # Dates with points say nothing of those with slashes.
    alike = (cell for cells in others for cell in cells if "." not in cell.text[:6])
    return own & fitting_orders(alike, near) or own


class _TimeReader:
    def __init__(self, table: Table, rows: Sequence[int], columns: TimeColumns, key: str) -> None:
        self._table, self._rows, self._key = table, rows, key
        self._main, self._time_of_day = columns
        self._clock = table.reading.clock
        self._cells = [cell for cell in cells_of(table, self._main, rows) if not is_no_date(cell)]
        self._is_dated = have_dates(self._cells)
        self._units = next((own for own in table.all_of("unit") if self._holds_time_units(own)), None)
        self._orders = (
            day_orders(table, self._main, rows, self._clock.zero.date()) if self._clock else EVERY_ORDER
        )
        self._are_days = False
        self._forms: dict[str, None] = {}

    def _holds_time_units(self, column: Column) -> bool:
        cells = cells_of(self._table, column, self._rows)
        return bool(cells) and all(is_time_unit(clean_unit(cell.text)) for cell in cells)

    def read(self) -> dict[int, Fraction]:
        table, written = self._table, {}
        with table.at(table.header, self._main):
            self._settle_numbers()
            for row in self._rows:
                if (own := self._written_or_reported(row)) is not None:
                    written[row] = own
        self._record_forms()
        return {row: self._seconds(own) for row, own in self._midnights_as_dates(written).items()}

    def _settle_numbers(self) -> None:
        table, heading = self._table, self._main.heading
        if heading.unit and not (heading.says_time or is_time_unit(heading.unit) or self._is_dated):
            raise InputError(f"{heading.unit!r} is not a unit of time; write (s), (min), (h) or (hh:mm:ss)")
        if self._is_dated or not (self._units or table.unit(table.header, self._main, is_needed=False)):
            self._are_days = are_days(self._cells, self._main, self._clock)

    def _written_or_reported(self, row: int) -> _Written | None:
        try:
            written = self._written(row)
        except _ColumnInDoubt:
            raise
        except InputError as error:
            self._table.problem(row, self._main, str(error))
            return None
        if self._time_of_day is None or self._table.is_blank(row, self._time_of_day):
            return written if self._main.heading.role != "date" else None
        return self._table.read(row, self._time_of_day, lambda cell: self._with_time_of_day(written, cell))

    def _written(self, row: int) -> _Written | None:
        cell = self._table.cell(row, self._main)
        fills_a_blank = (self._is_dated or self._are_days) and (cell.text == "0" or cell.seconds == 0)
        if self._table.is_blank(row, self._main) or is_no_date(cell) or fills_a_blank:
            return None
        if has_date(cell) or (self._are_days and is_bare_number(cell)):
            self._forms["dates"] = None
            return self._date(cell)
        if self._is_time_of_day(cell, row):
            self._forms["times of day"] = None
            return since_midnight(cell)
        if not (cell.fault or _LIKE_A_DURATION.match(cell.text)):
            remedy = "write a date with its year, a time of day, a duration, or nothing"
            raise InputError(f"{self._key} is {shown(cell.text)}; {remedy}")
        unit = clean_unit(self._table.cell(row, self._table.use(self._units)).text) if self._units else None
        return self._table.time(cell, row, self._main, self._key, unit or None)

    def _needs_clock(self, cell: Cell, what: str, other_way: str = "") -> Clock:
        if self._clock is None:
            raise _ColumnInDoubt(
                f"{cell.text!r} {what}; say what time 0 is with {option('start')}{other_way}"
            )
        return self._clock

    def _date(self, cell: Cell) -> date:
        ignore = f", or give {column_option(ignore=self._main.letter)}"
        start = self._needs_clock(cell, "is a date", ignore).zero.date()
        if cell.moment is not None:
            if cell.moment.year not in _YEARS:
                raise InputError(f"{self._key} is a date in the year {cell.moment.year}; correct it")
            shows_all = ":" in cell.text or cell.moment.time() != time()
            return cell.moment if shows_all else cell.moment.date()
        if (parts := split_date(cell.text)) is None:
            days = float(cell.text.replace(",", "."))
            moment = DAY_ZERO + timedelta(seconds=round(days * DAY.total_seconds()))
            return moment.date() if days.is_integer() else moment
        try:
            return moment_in(parts, self._orders, start)
        except OrderInDoubt as doubt:
            day_first = column_option(**{f"{self._meaning} (dd/mm/yyyy)": self._main.letter})
            raise _ColumnInDoubt(f"{doubt}; give {day_first}, or the same with (mm/dd/yyyy)") from None

    @property
    def _meaning(self) -> str:
        return "date" if self._main.heading.role == "date" else self._key

    def _is_time_of_day(self, cell: Cell, row: int) -> bool:
        """Without a start, 0:15:00 is a duration. So is any time whose unit says so."""
        unit = self._table.unit(row, self._main, is_needed=False)
        if unit in MINUTES_FIRST or (seconds_in(unit) and self._main.heading.unit) or cell.fault:
            return False
        if self._clock:
            if re.fullmatch(r"\d\d?(h\d\d|:\d\d ?h)", cell.text):
                raise InputError(
                    f"{cell.text!r} could be a time of day or a duration; write 14:30 or '870 min'"
                )
            return is_clock_time(cell)
        has_words = is_clock_time(cell) and re.search("[a-z]", cell.text.lower())
        if has_words or is_two_part_text(cell, unit) or (cell.two_part_time and unit not in HOURS_FIRST):
            other_way = ", or write the time from then, as seconds, '90 min' or 1:30:00"
            self._needs_clock(cell, "could be a date or a time of day", other_way)
        return False

    def _with_time_of_day(self, day: _Written | None, cell: Cell) -> _Written | None:
        """A time of 0:00 without a date fills a blank."""
        assert self._time_of_day is not None
        since = since_midnight(cell, self._digits_of_the_hour)
        if day is None and (not since or self._clock is None):
            return None
        if not isinstance(day, date):
            raise InputError(f"this time has no date in column {self._main.letter}; fill it in")
        midnight = datetime.combine(day, time())
        if isinstance(day, datetime) and day not in (midnight, midnight + since):
            raise InputError(f"column {self._main.letter} gives another time of day; keep one")
        self._check_plain_date(midnight.date())
        return midnight + since

    @cached_property
    def _digits_of_the_hour(self) -> int:
        cells = cells_of(self._table, self._time_of_day, self._rows) if self._time_of_day else []
        return 6 if any(re.fullmatch(r"\d{5,6}", cell.text) for cell in cells) else 4

    def _check_plain_date(self, day: date) -> None:
        """A column headed just "Date" that lies in the past may say when the order came."""
        heading = self._main.heading
        if self._clock and heading.role == "date" and not heading.is_given and day < self._clock.zero.date():
            remedy = either_meaning("date", "ignore", self._main.letter)
            raise _ColumnInDoubt(
                f"{day} is before the start, so it may not be the day of this time; give {remedy}"
            )

    def _midnights_as_dates(self, written: dict[int, _Written]) -> dict[int, _Written]:
        """A database writes a date alone with 00:00, which would make it due a day too soon."""
        moments = {row: own for row, own in written.items() if isinstance(own, datetime)}
        are_all_at_midnight = len(moments) == len(written) and all(
            own.time() == time() for own in moments.values()
        )
        if self._key != "due" or not moments or not are_all_at_midnight:
            return written
        if any(
            re.search("24:?00", self._table.cell(row, self._time_of_day or self._main).text)
            for row in moments
        ):
            return written
        self._table.note(
            f"every time under {self._main.heading.text!r} is 00:00, so they are taken for dates alone, "
            "due by the end of the day"
        )
        return written | {row: own.date() for row, own in moments.items()}

    def _seconds(self, written: _Written) -> Fraction:
        if isinstance(written, Fraction):
            return written
        value = (datetime.min + written).time() if isinstance(written, timedelta) else written
        return seconds_from(self._clock, value, self._key, is_an_end=self._key == "due")

    def _record_forms(self) -> None:
        if self._forms:
            orders = {"dmy": ", day first", "mdy": ", month first", "ymd": ", year first"}
            order = "".join(orders[own] for own in self._orders) if len(self._orders) == 1 else ""
            self._table.record_form(self._main, " and ".join(self._forms) + order)
        if self._time_of_day:
            self._table.record_form(self._time_of_day, "times of day")
