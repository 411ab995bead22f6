"""Routes and soak windows from a table, in the long or the wide layout."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from hoistsim.files.sheets.grid import Cell
from hoistsim.files.sheets.stations import StationList, identifying_columns
from hoistsim.files.sheets.table import Column, Table
from hoistsim.files.sheets.values import NO_LIMIT, TIME_UNITS, usable_text
from hoistsim.model import limits
from hoistsim.model.line import Step
from hoistsim.model.names import folded
from hoistsim.model.quantities import plain, to_amount, to_whole

WINDOW_ROLES = {"min", "max", "time", "tolerance"}


@dataclass
class Recipe:
    name: str
    place: str
    count: int | None = None
    rows: list[int] = field(default_factory=list)
    route: list[Step] = field(default_factory=list)


class _Window(NamedTuple):
    low: Column | None
    high: Column | None
    move: Column | None


def read_recipes(table: Table, stations: StationList, default_name: str) -> list[Recipe]:
    reader = _Reader(table, stations)
    products = _wide_products(table)
    recipes = reader.wide(products) if products else reader.long(default_name)
    table.note_unused()
    for row, cells in table.sheet.rows.items():
        if row < table.header and any(cell.text[:1].isdecimal() for cell in cells[1:]):
            table.note(
                f"row {row} is above the header and is not read; give hoist data as options or a worksheet"
            )
    return recipes


def _wide_products(table: Table) -> list[str]:
    """Headings such as "A min".

    Beside plain min and max columns, they are something else, such as a temperature.
    """
    if table.all_of("part", *WINDOW_ROLES):
        return []
    products: dict[str, str] = {}
    for _, heading in table.columns:
        if heading.product and heading.role in WINDOW_ROLES and heading.unit in (None, "%", *TIME_UNITS):
            products.setdefault(folded(heading.product), heading.product)
    return list(products.values())


class _Reader:
    def __init__(self, table: Table, stations: StationList) -> None:
        self._table, self._stations = table, stations
        self._key, self._label = identifying_columns(table, is_recipe=True)
        self._last = table.column("last")
        self._position, self._drip = table.column("position"), table.column("drip")
        self._at: dict[int, list[str]] = {}

    def long(self, default_name: str) -> list[Recipe]:
        table = self._table
        part, count, window = table.column("part"), table.column("count"), self._window(None)
        if window.low is None and window.high is None:
            table.problem(table.header, self._key, "there is no column of soak times; head them Min and Max")
        recipes: dict[str, Recipe] = {}
        name = None if part else default_name
        for row in self._data_rows([window], part):
            # A product's name often stands only in its first row, or in merged cells.
            if part is not None and (name is None or table.cell(row, part).text):
                name = table.name(row, part, "the product")
            self._read_stations(row)
            if name is None:
                continue
            key = name if table.reading.exact else folded(name)
            recipe = recipes.setdefault(key, Recipe(name, table.place(row, part or self._key)))
            recipe.rows.append(row)
            if count is not None and (share := table.whole(row, count, "the count")):
                if recipe.count not in (None, share):
                    table.problem(
                        row,
                        count,
                        f"the count of {name!r} is {share} here but {recipe.count} before; keep one",
                    )
                recipe.count = share
        for recipe in recipes.values():
            self._add_route(recipe, window)
        return list(recipes.values())

    def wide(self, products: list[str]) -> list[Recipe]:
        table = self._table
        windows = [self._window(product) for product in products]
        rows = self._data_rows(windows, None)
        limits.check_limit(len(rows) * len(products), limits.SHEET_CELLS, "cells")
        for row in rows:
            self._read_stations(row)
        table.note(f"one product per group of columns: {', '.join(products[:20])}")
        recipes = []
        for product, window in zip(products, windows, strict=True):
            recipe = Recipe(product, table.place(table.header, window.low or window.high or self._key))
            skipped = {row for row in rows[1:-1] if self._is_blank(row, window)}
            recipe.rows = [row for row in rows if row not in skipped]
            if skipped:
                names = ", ".join(table.cell(row, self._key).text for row in sorted(skipped)[:20])
                table.note(
                    f"{product} has no times for {names}, so it skips them; write a min of 0 to visit one"
                )
            self._add_route(recipe, window)
            recipes.append(recipe)
        return recipes

    def _window(self, product: str | None) -> _Window:
        table = self._table
        low, high = (
            table.column("min", "time", product=product),
            table.column("max", "tolerance", product=product),
        )
        if low is not None and low.heading.may_be_minutes and (high is None or high.heading.role != "max"):
            table.problem(
                table.header,
                low,
                "this could be the minimum or a time in minutes; head it 'Min (s)' or 'Time (min)'",
            )
        if low is not None and high is None:
            table.note(
                f"column {low.heading.text!r} has no maximum or tolerance "
                "beside it, so soaks have no upper limit"
            )
        if low and high and low.heading.unit in ("min", "minutes", "h") and high.heading.unit is None:
            table.note(f"column {high.heading.text!r} states no unit, so plain numbers in it are seconds")
        return _Window(low, high, table.column("move", product=product))

    def _is_blank(self, row: int, window: _Window) -> bool:
        table = self._table
        return (
            table.is_blank(row, window.low)
            and table.is_blank(row, window.high)
            and table.is_blank(row, window.move)
        )

    def _data_rows(self, windows: list[_Window], part: Column | None) -> list[int]:
        """Without remarks and totals."""
        table = self._table
        if table.reading.exact:
            return table.rows
        rows: list[int] = []
        for row in table.rows:
            filled = [cell.text for cell in table.sheet.rows[row] if cell.text]
            no_times = all(self._is_blank(row, window) for window in windows)
            after_unload = len(rows) > 1 and all(self._is_blank(rows[-1], window) for window in windows)
            # A lone text in the station column is a station, unless it stands apart below the unload row.
            footer = (
                len(filled) == 1
                and part is None
                and after_unload
                and (row > rows[-1] + 1 or filled[0].count(" ") > 2)
            )
            no_station = not table.cell(row, self._key).text and table.is_blank(row, self._position)
            if (
                folded(filled[0]).rstrip(":") in ("total", "totals", "sum")
                or footer
                or (no_station and no_times and len(filled) == 1 and not self._opens_product(row, part))
            ):
                table.note(f"row {row} is taken for a remark or a total, and skipped")
            elif not (no_station and no_times and len(filled) == 1):
                rows.append(row)
            else:
                table.problem(row, self._key, "the station is empty; fill it in, or remove the row")
        return rows

    def _opens_product(self, row: int, part: Column | None) -> bool:
        """A name alone in the product column, over rows that leave it blank, is no mere remark."""
        table = self._table
        return (
            bool(table.cell(row, part).text)
            and row + 1 in table.sheet.rows
            and not table.cell(row + 1, part).text
        )

    def _read_stations(self, row: int) -> None:
        table, stations = self._table, self._stations
        label, place = table.cell(row, self._label).text, table.place(row, self._position or self._key)
        last = table.whole(row, self._last, "the last station", least=0)

        def keys(cell: Cell) -> list[str]:
            if not last:
                return stations.keys_in(usable_text(cell, "the station"), label, place)
            first = to_whole(table.number(cell, "the first station"), "the first station", least=0)
            return stations.keys_between("", first, last, label, place)

        if (found := table.read(row, self._key, keys)) is not None:
            self._at[row] = [stations.name_of(key) for key in found]
            stations.describe(table, row, found, self._position, self._drip)

    def _in_step_order(self, rows: list[int]) -> list[int]:
        table = self._table
        counting = [
            c for c in table.all_of("step") if any(table.cell(row, c).text[:1].isdecimal() for row in rows)
        ]
        if not counting:
            return rows
        column = table.use(counting[0])
        numbers: dict[Fraction, int] = {}
        for row in rows:
            number = table.read(row, column, lambda cell: table.number(cell, "the step"))
            if number in numbers:
                table.problem(
                    row,
                    column,
                    f"step {plain(number)} is also in row {numbers[number]}; list "
                    "parallel tanks in one cell, as T2a|T2b",
                )
            elif number is not None:
                numbers[number] = row
        return [numbers[number] for number in sorted(numbers)] if len(numbers) == len(rows) else rows

    def _add_route(self, recipe: Recipe, window: _Window) -> None:
        table = self._table
        rows = self._in_step_order(recipe.rows)
        if len(rows) < 2:
            table.reading.problems.add(
                recipe.place, f"{recipe.name!r} has fewer than two steps; give where it starts and ends"
            )
        for row in rows:
            low = table.seconds(row, window.low, "the minimum") or Fraction(0)
            high, move = (
                self._maximum(row, window.high, low),
                table.seconds(row, window.move, "the move time"),
            )
            if (
                high
                and window.low is not None
                and table.is_blank(row, window.low)
                and not table.reading.exact
            ):
                table.reading.note(
                    f"{table.place(row, window.low)}: there is no minimum, so it is taken as 0"
                )
            if row in (rows[0], rows[-1]) and not table.reading.exact:
                high = high or None
                if low and row == rows[-1]:
                    table.note(
                        f"row {row} ends the route of {recipe.name}, so its times have no "
                        "effect; add an unload row if it is a tank"
                    )
                elif low:
                    table.note(
                        f"row {row} starts the route of {recipe.name}, so its minimum is a "
                        "loading time; add a load row if it is a tank"
                    )
            with table.at(row, (window.high if high is not None and low > high else None) or self._key):
                recipe.route.append(Step(self._at.get(row, "?"), low, high, move))

    def _maximum(self, row: int, column: Column | None, low: Fraction) -> Fraction | None:
        table = self._table
        if column is None or table.is_blank(row, column, NO_LIMIT):
            return None
        if column.heading.role == "max":
            return table.seconds(row, column, "the maximum")
        cell = table.cell(row, column)
        if cell.text.endswith("%") or column.heading.unit == "%":
            share = table.read(
                row,
                column,
                lambda _: to_amount(
                    table.number(Cell(cell.text.rstrip("% ")), "the tolerance"), "the tolerance"
                ),
            )
            return None if share is None else low * (1 + share / 100)
        extra = table.seconds(row, column, "the tolerance")
        return None if extra is None else low + extra
