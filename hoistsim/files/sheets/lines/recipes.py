"""Routes from a table, in the long or the wide layout."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import pairwise

from hoistsim.files.remedies import column_option
from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.headings.roles import OPENING_ROLES
from hoistsim.files.sheets.headings.words import mentions
from hoistsim.files.sheets.lines.banks import as_one_bank, is_bank_by_group, is_bank_by_step
from hoistsim.files.sheets.lines.columns import refuse_unread_rules, station_columns, wide_products
from hoistsim.files.sheets.lines.rows import RecipeRows, is_platform
from hoistsim.files.sheets.lines.station_values import StationRow, position_column, read_beside_recipe
from hoistsim.files.sheets.lines.stations import StationList
from hoistsim.files.sheets.lines.window_text import SoakTimes
from hoistsim.files.sheets.lines.windows import WindowColumns
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.sheets.tables.values import usable_text, without_unit
from hoistsim.model import limits
from hoistsim.model.errors import InputError
from hoistsim.model.names import folded
from hoistsim.model.part import Step
from hoistsim.model.quantities import plain, to_positive, to_whole
from hoistsim.model.remarks import listed


@dataclass
class Recipe:
    """`names` are its steps' stations as written, labels included."""

    name: str
    place: str
    count: int | None = None
    per_load: Fraction | None = None
    rows: list[int] = field(default_factory=list)
    route: list[Step] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    # Whether the sheet itself names it.
    is_named: bool = True


def read_recipes(table: Table, stations: StationList, default_name: str) -> list[Recipe]:
    """A product that the table does not name gets `default_name`. `stations` learns of those it visits."""
    return _RecipeReader(table, stations).read(default_name)


def read_per_load(table: Table, recipe: Recipe, row: int, column: Column | None) -> None:
    """It need only stand in one of the product's rows."""
    if column is None or table.is_blank(row, column):
        return
    with table.at(row, column):
        pieces = to_positive(table.number(without_unit(table.cell(row, column)), "per_load"), "per_load")
        if recipe.per_load is not None and recipe.per_load != pieces:
            raise InputError(
                f"a load of {recipe.name!r} is {plain(pieces)} pieces here "
                f"but {plain(recipe.per_load)} before; keep one"
            )
        recipe.per_load = pieces


class _RecipeReader:
    def __init__(self, table: Table, stations: StationList) -> None:
        self._table, self._stations = table, stations
        self._key, self._label = station_columns(table, is_recipe=True)
        self._last_station = table.column("last")
        # The names of each row's stations.
        self._at: dict[int, list[str]] = {}
        self._step_column: Column | None = None
        self._step_numbers: dict[int, Fraction] = {}

    def read(self, default_name: str) -> list[Recipe]:
        """Sorts the rows, reads their stations, shares the rows out among products, and makes steps."""
        table, products = self._table, wide_products(self._table)
        windows = [WindowColumns(table, product) for product in products] or [WindowColumns(table, None)]
        part = None if products else table.column("part")
        rows = RecipeRows(table, self._key, part, windows, self._stations.is_listed)
        self._check_shape(rows.steps, windows)
        if products:
            recipes = self._read_wide(products, rows.steps, windows)
        else:
            recipes = self._read_long(default_name, part, rows, windows[0])
        self._note_open_ends(windows)
        refuse_unread_rules(table, rows.steps)
        table.close(rows.steps, refuses_times=not table.reading.exact)
        self._note_numbers_above_the_header()
        return recipes

    def _check_shape(self, rows: list[int], windows: list[WindowColumns]) -> None:
        table = self._table
        limits.check_limit(len(rows) * len(windows), limits.SHEET_CELLS, "cells")
        table.check_widths(rows)
        if not any(window.low or window.high for window in windows):
            table.problem(table.header, self._key, "there is no column of soak times; head them Min and Max")

    def _read_wide(self, products: list[str], rows: list[int], windows: list[WindowColumns]) -> list[Recipe]:
        """Each product has its own columns."""
        shared_drip = self._read_stations(rows)
        recipes = [
            self._wide_recipe(product, rows, own) for product, own in zip(products, windows, strict=True)
        ]
        for recipe, window in zip(recipes, windows, strict=True):
            self._add_route(recipe, window, self._table.column("drip", product=recipe.name) or shared_drip)
        return recipes

    def _read_long(
        self, default_name: str, part: Column | None, rows: RecipeRows, window: WindowColumns
    ) -> list[Recipe]:
        """Each product has its own rows. A skipped tank is on the line only if it has a position."""
        has_positions = bool(self._table.all_of("position", "spacing"))
        drip = self._read_stations([row for row in rows.steps if has_positions or not window.is_skipped(row)])
        recipes = self._long_recipes(default_name, part, rows)
        for recipe in recipes:
            self._add_route(recipe, window, drip)
        return recipes

    def _note_open_ends(self, windows: list[WindowColumns]) -> None:
        for window in windows:
            if window.has_open_end and window.low:
                self._table.note(
                    f"column {window.low.heading.text or 'of times'!r} has no maximum or tolerance "
                    "beside it, so plain times in it are minimums with no upper limit"
                )

    def _note_numbers_above_the_header(self) -> None:
        table = self._table
        for row, cells in table.sheet.rows.items():
            if row < table.header and any(cell.starts_with_digit for cell in cells[1:]):
                table.note(
                    f"row {row} is above the header and is not read; "
                    "give hoist data as options or a worksheet"
                )

    def _long_recipes(self, default_name: str, part: Column | None, rows: RecipeRows) -> list[Recipe]:
        """A product begins at a name in its column, under a title, or where the route starts again."""
        table, count, per_load = self._table, self._table.column("count"), self._table.column("per_load")
        recipes: dict[str, Recipe] = {}
        name = None if part else table.title or default_name
        is_named = any((part, table.title))
        for before, row in pairwise([0, *rows.steps]):
            # A product's name often stands only in its first row, or in merged cells.
            if part is not None and (name is None or table.cell(row, part).text):
                name = table.name(row, part, "the product")
            elif row in rows.titles:
                name, is_named = rows.titles[row], True
            elif part is None and before and self._starts_again(rows.steps[0], before, row):
                name = f"{default_name} {len(recipes) + 1}"
                table.note(
                    f"the route starts again in row {row}, so that is taken for another product, {name!r}"
                )
            if name is not None:
                recipe = self._recipe_called(name, recipes, table.place(row, part or self._key), is_named)
                recipe.rows.append(row)
                self._read_share(recipe, name, row, count)
                read_per_load(table, recipe, row, per_load)
        return list(recipes.values())

    def _recipe_called(self, name: str, recipes: dict[str, Recipe], place: str, is_named: bool) -> Recipe:
        """The one among `recipes`, which it joins if it is new."""
        key = name if self._table.reading.exact else folded(name)
        if key not in recipes:
            recipes[key] = Recipe(name, place, is_named=is_named)
        return recipes[key]

    def _read_share(self, recipe: Recipe, name: str, row: int, count: Column | None) -> None:
        if count is None or not (share := self._table.whole(row, count, "the count")):
            return
        if recipe.count not in (None, share):
            self._table.problem(
                row,
                count,
                f"the count of {name!r} is {share} here but {recipe.count} before; keep one, "
                f"or if it counts a tank's places, give {column_option(capacity=count.letter)}",
            )
        recipe.count = share

    def _starts_again(self, first: int, before: int, row: int) -> bool:
        """Whether `row` is at the `first` row's station, and the row `before` it has ended a route."""
        ended = mentions(self._name(before), "unloading") or (
            before != first and self._name(before) == self._name(first)
        )
        return not self._table.reading.exact and ended and self._name(row) == self._name(first)

    def _name(self, row: int) -> str:
        """Every name that the row's station goes by, for messages and for words such as Load."""
        written = [self._table.cell(row, column).text for column in (self._key, self._label)]
        return " ".join(dict.fromkeys(filter(None, [*written, *self._at.get(row, ())])))

    def _wide_recipe(self, product: str, rows: list[int], window: WindowColumns) -> Recipe:
        """A product skips a row that it leaves blank, unless parts are loaded or unloaded there."""
        table = self._table
        recipe = Recipe(product, table.place(table.header, window.low or window.high or self._key))
        ends = [
            row for row in (*rows[:1], *rows[-1:]) if self._is_for_loading(row) or self._is_blank_for_all(row)
        ]
        recipe.rows = [row for row in rows if row in ends or not window.is_blank(row)]
        if skipped := [table.cell(row, self._key).text for row in rows if row not in recipe.rows]:
            table.note(
                f"{product} has no times for {listed(skipped, 20)}, so it skips them; "
                "write a min of 0 to visit one"
            )
        return recipe

    def _is_for_loading(self, row: int) -> bool:
        """Of a first or last row: whether it is a platform by its name, or the shuttle of a ring."""
        return is_platform(self._name(row)) or self._stations.is_shuttle(self._at.get(row, ()))

    def _is_blank_for_all(self, row: int) -> bool:
        table = self._table
        return not any(
            table.cell(row, c).text.strip("0.:,- ")
            for c in table.columns
            if c.heading.product and c.heading.role in OPENING_ROLES
        )

    def _read_stations(self, rows: list[int]) -> Column | None:
        """Find each row's stations, and describe them. Returns the drip column, if that is for the steps."""
        table, stations, named = self._table, self._stations, []
        place_column = position_column(table) or self._key
        for row in rows:
            last = table.whole(row, self._last_station, "the last station", least=0)
            keys = table.read(
                row, self._key, partial(self._keys_in, row, last, table.place(row, place_column))
            )
            if keys is not None:
                entries = [stations.entries[key] for key in keys]
                self._at[row] = [entry.name for entry in entries]
                named.append(StationRow(row, entries))
        return table.column("drip") if read_beside_recipe(table, named, stations.is_listed) else None

    def _keys_in(self, row: int, last: int | None, place: str, cell: Cell) -> list[str]:
        """With a `last` station from another column, the cell has the first of a range."""
        label = self._table.cell(row, self._label).text
        if not last:
            return self._stations.keys_in(usable_text(cell, "the station"), label, place)
        first = to_whole(self._table.number(cell, "the first station"), "the first station", least=0)
        return self._stations.keys_between("", first, last, label, place)

    def _in_step_order(self, rows: list[int]) -> list[int]:
        """Sorted by their step numbers, if there are any. A row without one keeps its place."""
        table = self._table
        counting = [
            c for c in table.all_of("step") if any(table.cell(row, c).starts_with_digit for row in rows)
        ]
        if not counting:
            return rows
        self._step_column = column = table.use(counting[0])
        numbers = self._step_numbers
        for row in rows:
            if table.cell(row, column).text or not is_platform(self._name(row)):
                number = table.read(row, column, lambda cell: table.number(cell, "the step"))
                if number is not None:
                    numbers[row] = number
        in_order = iter(sorted((row for row in rows if row in numbers), key=numbers.__getitem__))
        return [next(in_order) if row in numbers else row for row in rows]

    def _add_route(self, recipe: Recipe, window: WindowColumns, drip: Column | None) -> None:
        """Make a step of each of its rows, or one step of the rows of a bank."""
        table = self._table
        rows = self._without_skipped(recipe, self._in_step_order(recipe.rows), window)
        for before, row in pairwise([0, *rows]):
            times, is_end = window.read(row), row in (rows[0], rows[-1])
            if not table.reading.exact:
                self._note_missing_times(recipe, row, window, times, is_end)
            move = table.seconds(row, window.move, "the move time")
            own_drip = table.seconds(row, drip, "the drip time")
            is_upside_down = times.max is not None and times.min > times.max
            # Where parts are loaded and unloaded, people write 0 for no limit.
            most = None if is_end and times.max == 0 and not table.reading.exact else times.max
            keep_hoist = window.keeps_hoist(row)
            with table.at(row, window.high if window.high and is_upside_down else self._key):
                at = self._at.get(row, "?")
                step = Step(at, times.min, most, move, own_drip, nominal=times.nominal, keep_hoist=keep_hoist)
                if recipe.route and self._is_parallel((before, row), recipe.route[-1], step):
                    recipe.route[-1] = as_one_bank(recipe.route[-1], step)
                else:
                    recipe.route.append(step)
                    recipe.names.append(self._name(row))

    def _without_skipped(self, recipe: Recipe, rows: list[int], window: WindowColumns) -> list[int]:
        """An n/a skips a tank, but not the place where parts are loaded or unloaded."""
        ends = {row for row in (*rows[:1], *rows[-1:]) if self._is_for_loading(row)}
        skipped = [row for row in rows if row not in ends and window.is_skipped(row)]
        if skipped:
            self._table.note(f"{recipe.name} skips {listed(map(self._name, skipped))}, where its time is n/a")
        return [row for row in rows if row not in skipped]

    def _note_missing_times(
        self, recipe: Recipe, row: int, window: WindowColumns, times: SoakTimes, is_end: bool
    ) -> None:
        table = self._table
        if times.max and window.low and table.is_blank(row, window.low):
            table.reading.note(f"{table.place(row, window.low)}: there is no minimum, so it is taken as 0")
        elif window.is_blank(row) and not (is_end or table.all_of("crossing") or self._stations.is_listed):
            table.note(
                f"row {row} has no times, so {recipe.name} visits {self._name(row)} for any time; "
                "write n/a to skip it"
            )

    def _is_parallel(self, rows: tuple[int, int], one: Step, other: Step) -> bool:
        table, group = self._table, self._table.column("group")
        before, number = map(self._step_numbers.get, rows)
        if self._step_column and number is not None and number == before:
            return is_bank_by_step(table, self._step_column, rows, number, one, other)
        return group is not None and group != self._key and is_bank_by_group(table, group, rows, one, other)
