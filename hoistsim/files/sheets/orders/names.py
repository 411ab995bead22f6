"""A name for each row's loads, from its load, batch or order number."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

from hoistsim.files.sheets.lines.stations import without_point_zero
from hoistsim.files.sheets.orders.values import cells_of, whole_numbers
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model.remarks import listed

# The best first. A carrier comes round again, and a row's number changes with the list.
_NAMING_ROLES = ("load", "batch", "order", "name", "rack", "carrier", "number")


def read_names(table: Table, rows: Sequence[int], part: Column, numbered: Collection[int]) -> dict[int, str]:
    """By row. The rows that are `numbered` have several loads, which will be numbered through.

    Only a column of loads must not repeat a name. An order's lines are told apart by their place or product.
    """
    column = _naming_column(table, rows)
    if column is None:
        return {}
    named = (row for row in rows if not table.is_blank(row, column))
    names = {row: without_point_zero(name) for row in named if (name := table.name(row, column, "the name"))}
    if column.heading.role == "load":
        return names
    table.recast(column, "load" if column.heading.role in ("batch", "rack", "carrier") else "order")
    repeats = Counter(name for row, name in names.items() if row not in numbered)
    place = _place_in_the_order(table, rows, is_needed=max(repeats.values(), default=0) > 1)
    if place is not None:
        names = {row: _joined(name, table.cell(row, place).text) for row, name in names.items()}
    return names | _told_apart(table, {row: name for row, name in names.items() if row not in numbered}, part)


def _naming_column(table: Table, rows: Sequence[int]) -> Column | None:
    columns = [column for role in _NAMING_ROLES for column in table.all_of(role)]
    given = [column for column in columns if column.heading.is_given]
    best = given or [column for column in columns if cells_of(table, column, rows)] or columns
    return table.use(best[0]) if best else None


def _place_in_the_order(table: Table, rows: Sequence[int], is_needed: bool) -> Column | None:
    """A plain "Line" or "Item" may be something else, so it only serves where it `is_needed`."""
    found = table.all_of("order_line") + table.all_of("position")
    if is_needed:
        found += [column for column in table.all_of("line") if whole_numbers(cells_of(table, column, rows))]
    return table.use(table.recast(found[0], "order_line")) if found else None


def _joined(name: str, more: str) -> str:
    return f"{name}/{without_point_zero(more)}" if more else name


def _told_apart(table: Table, names: dict[int, str], part: Column) -> dict[int, str]:
    """New names for those that repeat. A product's name, unlike a count, stays when other rows go."""
    rows_by_name = defaultdict(list)
    for row, name in names.items():
        rows_by_name[name].append(row)
    changed, taken = {}, set(rows_by_name)
    for name, rows in rows_by_name.items():
        seen = Counter[str]()
        for row in rows if len(rows) > 1 else ():
            stem = new = _joined(name, table.cell(row, part).text)
            while new in taken:
                seen[stem] += 1
                new = _joined(stem, str(seen[stem] + 1))
            taken.add(new)
            changed[row] = new
    if changed:
        table.note(f"rows that share a name are separate loads, called {listed(changed.values(), 4)}")
    return changed
