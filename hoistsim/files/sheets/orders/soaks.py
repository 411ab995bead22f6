"""An order's own soak windows, from columns such as "Min Nickel" and "Max Nickel"."""

from collections.abc import Sequence
from typing import NamedTuple

from hoistsim.files.remedies import column_option
from hoistsim.files.sheets.headings.words import bare, seconds_in
from hoistsim.files.sheets.orders.values import cells_of
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.sheets.tables.values import is_bare_number
from hoistsim.model.names import folded
from hoistsim.model.options import option
from hoistsim.model.orders import OwnSoak


class SoakColumns(NamedTuple):
    station: str
    low: Column | None
    high: Column | None


def find_soak_columns(table: Table, rows: Sequence[int]) -> list[SoakColumns]:
    ends = (column.heading for column in table.columns if column.heading.role in ("min", "max"))
    stations = {folded(heading.product): heading.product for heading in ends if heading.product}
    found = [
        SoakColumns(station, table.column("min", product=station), table.column("max", product=station))
        for station in stations.values()
    ]
    for columns in found:
        _check_minutes(table, columns)
        _check_units(table, columns, rows)
    return found


def _check_minutes(table: Table, columns: SoakColumns) -> None:
    """Alone, "Nickel min" may be a time in minutes."""
    station, low, high = columns
    if (
        low
        and not (high or low.heading.unit or low.heading.is_given)
        and bare(low.heading.text).endswith("min")
    ):
        remedy = f"head it 'Min {station} (s)' or 'Min {station} (min)'"
        table.problem(table.header, low, f"this could be the minimum or a time in minutes; {remedy}")


def _check_units(table: Table, columns: SoakColumns, rows: Sequence[int]) -> None:
    """A bare number beside one in minutes could be in either."""
    station, low, high = columns
    for column, other in ((low, high), (high, low)):
        if column is None or other is None or table.unit(table.header, column, is_needed=False):
            continue
        unit = other.heading.unit
        if seconds_in(unit) not in (None, 1) and any(map(is_bare_number, cells_of(table, column, rows))):
            told = column_option(**{f"{column.heading.role}:{station} ({unit})": column.letter})
            problem = f"this column states no unit, and the one beside it is in {unit}"
            table.problem(table.header, column, f"{problem}; give {told}, or {option('time_unit', 's')}")


def read_soaks(table: Table, row: int, columns: list[SoakColumns]) -> list[OwnSoak]:
    """An export writes 0 where there is no time, so a window of 0 to 0 is the product's, as is a max of 0."""
    soaks = []
    for station, low, high in columns:
        least, most = table.seconds(row, low, "the minimum"), table.seconds(row, high, "the maximum")
        if low and least == 0 and most is None:
            remedy = "clear the cell to keep the product's, or give a maximum too"
            table.problem(row, low, f"0 may mean no minimum, or none of the order's own; {remedy}")
        elif least or most:
            soaks.append(OwnSoak(station, least, most or None))
    return soaks
