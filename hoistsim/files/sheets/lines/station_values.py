"""What a table's columns say of its stations: positions, rails, capacities and handling times."""

import re
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from hoistsim.files.remedies import column_option
from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.headings.roles import POSITION_ROLES
from hoistsim.files.sheets.headings.words import metres_in
from hoistsim.files.sheets.lines.columns import refuse_unread_rules, station_columns
from hoistsim.files.sheets.lines.stations import StationEntry, StationList, listed_in, without_point_zero
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.sheets.tables.values import split_unit, usable_text
from hoistsim.model.errors import InputError, shown
from hoistsim.model.names import folded
from hoistsim.model.quantities import plain
from hoistsim.model.remarks import listed

# The roles of the columns that go straight into the `Station` key of that name.
_KEYS = ("rail", "lift", "lower", "crossing", "capacity", "drip", "wet")


class StationRow(NamedTuple):
    """A row, and the station or the bank that it names."""

    row: int
    entries: list[StationEntry]


def position_column(table: Table) -> Column | None:
    return next(iter(table.all_of(*POSITION_ROLES)), None)


def read_station_table(table: Table, stations: StationList) -> None:
    """A table with a row for each station, which is then the whole list."""
    key, label = station_columns(table, is_recipe=False)
    position, exact = position_column(table), table.reading.exact
    rows = []
    for row in table.rows:
        if not exact and (table.is_total(row) or (position and _is_remark(table, row))):
            table.note(f"row {row} is taken for a remark and skipped")
            continue
        if (name := table.name(row, key, "the station")) is None:
            continue
        name = name if exact else without_point_zero(name)
        is_duplicate = name in stations.entries if exact else stations.is_taken(name)
        if is_duplicate:
            table.problem(
                row, key, f"duplicate name {name!r}; give each tank its own name, or add a Number column"
            )
            continue
        with table.at(row, key):
            stations.add(name, table.cell(row, label).text, table.place(row, position or key))
            rows.append(StationRow(row, [stations.entries[name]]))
    numbers = [own.row for own in rows]
    table.check_widths(numbers)
    _read_values(table, rows, _columns_of(table, (*_KEYS, "group")))
    refuse_unread_rules(table, numbers)
    table.close(numbers)
    stations.is_listed = True


def _is_remark(table: Table, row: int) -> bool:
    """Several words, or one in capitals, alone in their row."""
    text, *others = table.sheet.texts(row)
    return not others and len(table.columns) > 1 and (" " in text or (text.isalpha() and text.isupper()))


def read_beside_recipe(table: Table, rows: list[StationRow], is_listed: bool) -> bool:
    """Take what a recipe's rows say of their stations. Returns whether its drips are for the steps."""
    columns = _columns_of(table, _KEYS)
    drips_by_step = "drip" in columns and _drips_by_step(table, rows, columns["drip"], is_listed)
    if drips_by_step:
        del columns["drip"]
    _read_values(table, rows, columns)
    return drips_by_step


def _drips_by_step(table: Table, rows: list[StationRow], drip: Column, is_listed: bool) -> bool:
    """They belong to the steps if they differ for one tank, or if the list of stations has its own."""
    texts: dict[str, set[str]] = {}
    has_own = False
    for row, entries in rows:
        for entry in entries:
            texts.setdefault(entry.name, set()).add(table.cell(row, drip).text)
            has_own |= is_listed and "drip" in entry.values
    return table.reading.exact or has_own or any(len(own - {""}) > 1 for own in texts.values())


def _columns_of(table: Table, roles: tuple[str, ...]) -> dict[str, Column]:
    return {role: column for role in roles if (column := table.column(role))}


def _read_values(table: Table, rows: list[StationRow], columns: dict[str, Column]) -> None:
    """Positions come last, as a shuttle has two."""
    for row, entries in rows:
        for key, column in columns.items():
            with table.at(row, column):
                if (value := _value(table, row, column, key)) is not None:
                    for entry in entries:
                        _agree(entry, key, value)
    if position := table.column(*POSITION_ROLES):
        _read_positions(table, rows, position)
    if y := table.column("y"):
        _read_ys(table, rows, y)
        _check_same_measure(table, rows, y, position)


def _value(table: Table, row: int, column: Column, key: str) -> object:
    """None for a blank cell. In a workbook that hoistsim wrote, a rail may even be called "-"."""
    cell = table.cell(row, column)
    if table.is_blank(row, column) and not (key == "rail" and cell.text and table.reading.exact):
        return None
    if key == "rail":
        rails = tuple(listed_in(usable_text(cell, "the rail")))
        return rails if len(rails) > 1 else rails[0]
    if key == "group":
        return folded(without_point_zero(cell.text))
    if key == "capacity":
        return table.whole(row, column, "the capacity")
    return table.seconds(row, column, f"the {key} time")


def _read_positions(table: Table, rows: list[StationRow], column: Column) -> None:
    """A spacing counts from the station before, so the first may be blank."""
    is_spacing, last = column.heading.role == "spacing", Fraction(0)
    in_order_of_appearance = []
    for row, entries in rows:
        if table.is_blank(row, column) and not (is_spacing and row == rows[0].row):
            continue
        is_new = not entries[0].has_position_cell
        for entry in entries:
            entry.has_position_cell = True
        with table.at(row, column):
            lengths = _lengths(table, row, column, entries)
            if entries[0].is_shuttle:
                _agree(entries[0], "position", tuple(lengths * 2 if len(lengths) == 1 else lengths))
            elif is_spacing:
                last = _space_out(entries, lengths, last)
            else:
                _place(table, row, entries, lengths)
                if is_new:
                    in_order_of_appearance.append(lengths[0])
    if column.heading.role == "distance" and not column.heading.is_given:
        _check_distances(table, column, in_order_of_appearance)


def _read_ys(table: Table, rows: list[StationRow], column: Column) -> None:
    """A shuttle has one for both ends, or one for each."""
    for row, entries in rows:
        if table.is_blank(row, column):
            continue
        with table.at(row, column):
            lengths = _lengths(table, row, column, entries)
            if entries[0].is_shuttle and len(lengths) > 1:
                _agree(entries[0], "y", tuple(lengths))
            else:
                for entry, y in _one_each(entries, lengths):
                    _agree(entry, "y", y)
    lacking = dict.fromkeys(entry.name for _, entries in rows for entry in entries if "y" not in entry.values)
    if lacking and not table.reading.exact:
        table.note(f"there is no y for {listed(lacking)}, so 0 is taken")


def _check_same_measure(table: Table, rows: list[StationRow], y: Column, position: Column | None) -> None:
    """Positions in millimetres become metres. Bare numbers beside them could be either."""
    if position is None:
        return
    along, across = _metres_per_unit(table, rows, position), _metres_per_unit(table, rows, y)
    for bare, own, other in ((y, across, along), (position, along, across)):
        if None in own and other - {None, 1}:
            problem = "this column states no unit, though the other axis does; put the unit in its heading"
            table.problem(table.header, bare, problem)


def _metres_per_unit(table: Table, rows: list[StationRow], column: Column) -> set[Fraction | None]:
    """For each unit in the column; None stands for numbers without one."""
    factors = set()
    for row, _ in rows:
        if re.search("[1-9]", text := table.cell(row, column).text):
            _, unit = split_unit(text, table.unit(row, column, is_needed=False))
            factors.add(metres_in(unit))
    return factors


def _lengths(table: Table, row: int, column: Column, entries: list[StationEntry]) -> list[Fraction]:
    """The cell of a bank or a shuttle may list several, as in 2|3."""
    cells = [cell := table.cell(row, column)]
    if cell.number is None and (len(entries) > 1 or entries[0].is_shuttle):
        cells = [Cell(text.strip()) for text in re.split(r"[|~]|(?<=\d)-", cell.text)]
    return [table.length(own, row, column) if own.text.strip("-") else Fraction(0) for own in cells]


def _one_each(entries: list[StationEntry], lengths: list[Fraction]) -> list[tuple[StationEntry, Fraction]]:
    if len(lengths) == 1:
        return [(entry, lengths[0]) for entry in entries]
    if len(lengths) != len(entries):
        raise InputError(f"{len(lengths)} positions for {len(entries)} tanks; write one each, as in 2|3")
    return list(zip(entries, lengths, strict=True))


def _space_out(entries: list[StationEntry], spacings: list[Fraction], last: Fraction) -> Fraction:
    """Put each new station its spacing beyond the `last` position. Returns where the row ends."""
    for entry, spacing in _one_each(entries, spacings):
        last = entry.values.setdefault("position", last + spacing)
    return last


def _place(table: Table, row: int, entries: list[StationEntry], positions: list[Fraction]) -> None:
    if len(positions) == 1 < len(entries):
        table.note(f"row {row} gives one position for {len(entries)} tanks, so they share it")
    for entry, position in _one_each(entries, positions):
        _agree(entry, "position", position)


def _check_distances(table: Table, column: Column, distances: list[Fraction]) -> None:
    """Only distances that grow can be taken to count from the start of the line."""
    remedy = f"{column_option(spacing=column.letter)} if each is from the previous tank"
    if any(after <= before for before, after in pairwise(distances)):
        table.problem(
            table.header,
            column,
            f"these distances do not grow along the line; give {remedy}, "
            f"or {column_option(position=column.letter)} if from its start",
        )
    else:
        table.note(
            f"column {column.heading.text!r} is taken for distances from the start of the line; give {remedy}"
        )


def _agree(entry: StationEntry, what: str, value: object) -> None:
    """Set a value, which must be the same wherever the station comes again."""
    if (known := entry.values.setdefault(what, value)) != value:
        here, before = (plain(own) if isinstance(own, Fraction) else shown(own) for own in (value, known))
        raise InputError(
            f"the {what} of {entry.name!r} is {here} here but {before} before; correct one, "
            "or tell two tanks apart by name or in a 'Station number' column"
        )
