"""Which columns hold a release or a due time, whose date and time of day may stand apart."""

from collections.abc import Sequence
from typing import NamedTuple

from hoistsim.files.sheets.orders.values import (
    are_clock_times,
    are_serial_days,
    cells_of,
    have_dates,
    have_digits,
)
from hoistsim.files.sheets.orders.vocabulary import concepts_of
from hoistsim.files.sheets.tables.table import Column, Table


class TimeColumns(NamedTuple):
    """With a `time_of_day`, `main` has the date."""

    main: Column
    time_of_day: Column | None = None


def find_time_columns(table: Table, rows: Sequence[int], key: str) -> TimeColumns | None:
    """For "release" or "due". A delivery date is the due time only where there is no other."""
    roles = ("due", "delivery") if key == "due" else (key,)
    columns = [column for column in table.all_of(*roles) if cells_of(table, column, rows)]
    if not columns:
        for column in table.all_of(key):
            table.use(column)
        return None
    dated = [column for column in columns if holds_dates(table, column, rows)]
    timed = [
        column
        for column in columns
        if dated and column not in dated and _is_for_the_hour(table, column, rows)
    ]
    main = _clearest(table, [column for column in columns if column not in timed], key)
    if main in dated:
        beside = _clearest(table, timed, key) if timed else _plain_time_beside(table, main, rows)
        return TimeColumns(main, beside)
    days = [column for column in table.all_of("date") if holds_dates(table, column, rows)]
    if days and are_clock_times(cells_of(table, main, rows)):
        return TimeColumns(_clearest(table, days, "date"), main)
    return TimeColumns(main)


def holds_dates(table: Table, column: Column, rows: Sequence[int]) -> bool:
    cells = cells_of(table, column, rows)
    return have_dates(cells) or are_serial_days(cells)


def _is_for_the_hour(table: Table, column: Column, rows: Sequence[int]) -> bool:
    """Beside a date. Plain digits such as 1430 need the heading or the user to say so."""
    cells, heading = cells_of(table, column, rows), column.heading
    concepts = concepts_of(heading.text)
    says_hour = heading.is_given or "clock" in concepts or ("time" in concepts and heading.role != "delivery")
    return are_clock_times(cells) or (says_hour and not heading.says_time and have_digits(cells))


def _clearest(table: Table, columns: list[Column], role: str) -> Column:
    """The one that the user has named, or else the one with this very role. Two alike are an error."""
    given = [column for column in columns if column.heading.is_given]
    best = given or [column for column in columns if column.heading.role == role] or columns
    if len(best) > 1:
        table.refuse_rivals(best, role)
    for column in columns:
        if column != best[0]:
            table.recast(column, "other")
    return table.use(best[0])


def _plain_time_beside(table: Table, dated: Column, rows: Sequence[int]) -> Column | None:
    """A column headed just "Time" belongs to the date on its left."""
    for column in table.all_of("time"):
        if column.number == dated.number + 1 and _is_for_the_hour(table, column, rows):
            return table.use(column)
    return None
