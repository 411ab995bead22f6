"""Routes from a table, in the long or the wide layout."""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.headings.words import mentions
from hoistsim.files.sheets.lines.columns import identifying_columns, wide_products
from hoistsim.files.sheets.lines.rows import Rows, is_platform
from hoistsim.files.sheets.lines.stations import StationList
from hoistsim.files.sheets.lines.windows import Windows
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.sheets.tables.values import usable_text
from hoistsim.model import limits
from hoistsim.model.names import folded
from hoistsim.model.part import Step
from hoistsim.model.quantities import plain, to_whole
from hoistsim.model.remarks import listed


@dataclass
class Recipe:
    """`names` are its steps' stations as written, labels included."""

    name: str
    place: str
    count: int | None = None
    rows: list[int] = field(default_factory=list)
    route: list[Step] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    # Whether the sheet itself names it.
    is_named: bool = True


def read_recipes(table: Table, stations: StationList, default_name: str) -> list[Recipe]:
    return _Reader(table, stations).read(default_name)


class _Reader:
    def __init__(self, table: Table, stations: StationList) -> None:
        self._table, self._stations = table, stations
        self._key, self._label = identifying_columns(table, is_recipe=True)
        self._last, self._at = table.column("last"), dict[int, list[str]]()

    def read(self, default_name: str) -> list[Recipe]:
        table, products = self._table, wide_products(self._table)
        windows = [Windows(table, product, table.rows) for product in products] or [
            Windows(table, None, table.rows)
        ]
        part = None if products else table.column("part")
        rows = Rows(table, self._key, part, windows, self._stations.is_listed)
        limits.check_limit(len(rows.steps) * len(windows), limits.SHEET_CELLS, "cells")
        table.check_widths(rows.steps)
        if not any(window.low or window.high for window in windows):
            table.problem(table.header, self._key, "there is no column of soak times; head them Min and Max")
        self._read_stations(
            [
                row
                for row in rows.steps
                if products or not windows[0].is_skipped(row) or table.all_of("position", "spacing")
            ]
        )
        if products:
            recipes = [
                self._wide(product, rows.steps, window)
                for product, window in zip(products, windows, strict=True)
            ]
        else:
            recipes = self._long(default_name, part, rows)
        drip = table.column("drip")
        for index, recipe in enumerate(recipes):
            own = table.column("drip", product=recipe.name) if products else None
            self._add_route(
                recipe,
                windows[index if products else 0],
                own or (drip if self._stations.drips_by_step(table) else None),
            )
        for window in (window for window in windows if window.has_open_end and window.low):
            table.note(
                f"column {(window.low and window.low.heading.text) or 'of times'!r} has "
                "no maximum or tolerance beside it, so "
                "plain times in it are minimums with no upper limit"
            )
        table.close(rows.steps, refuses_times=not table.reading.exact)
        for row, cells in table.sheet.rows.items():
            if row < table.header and any(cell.text[:1].isdecimal() for cell in cells[1:]):
                table.note(
                    f"row {row} is above the header and is not read; "
                    "give hoist data as options or a worksheet"
                )
        return recipes

    def _long(self, default_name: str, part: Column | None, rows: Rows) -> list[Recipe]:
        table, count = self._table, self._table.column("count")
        recipes: dict[str, Recipe] = {}
        name, is_named = None if part else table.title or default_name, bool(part or table.title)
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
            if name is None:
                continue
            key = name if table.reading.exact else folded(name)
            recipe = recipes.setdefault(
                key, Recipe(name, table.place(row, part or self._key), is_named=is_named)
            )
            recipe.rows.append(row)
            if count is not None and (share := table.whole(row, count, "the count")):
                if recipe.count not in (None, share):
                    table.problem(
                        row,
                        count,
                        f"the count of {name!r} is {share} here but {recipe.count} before; keep one, "
                        "or if it "
                        f"counts a tank's places, give --column capacity={count.letter}",
                    )
                recipe.count = share
        return list(recipes.values())

    def _starts_again(self, first: int, before: int, row: int) -> bool:
        ended = mentions(self._name(before), "unloading") or (
            before != first and self._name(before) == self._name(first)
        )
        return not self._table.reading.exact and ended and self._name(row) == self._name(first)

    def _name(self, row: int) -> str:
        written = [self._table.cell(row, column).text for column in (self._key, self._label)]
        return " ".join(dict.fromkeys(filter(None, [*written, *self._at.get(row, ())])))

    def _wide(self, product: str, rows: list[int], window: Windows) -> Recipe:
        """A product skips a row that it leaves blank, unless parts are loaded or unloaded there."""
        table = self._table
        recipe = Recipe(product, table.place(table.header, window.low or window.high or self._key))
        ends = [
            row
            for row in (*rows[:1], *rows[-1:])
            if is_platform(self._name(row)) or self._is_blank_for_all(row)
        ]
        recipe.rows = [row for row in rows if row in ends or not window.is_blank(row)]
        if skipped := [table.cell(row, self._key).text for row in rows if row not in recipe.rows]:
            table.note(
                f"{product} has no times for {listed(skipped, 20)}, so it skips them; "
                "write a min of 0 to visit one"
            )
        return recipe

    def _is_blank_for_all(self, row: int) -> bool:
        table = self._table
        return not any(
            table.cell(row, c).text.strip("0.:,- ")
            for c in table.columns
            if c.heading.product and c.heading.role in ("min", "time", "nominal")
        )

    def _read_stations(self, rows: list[int]) -> None:
        table, stations, described = self._table, self._stations, []
        position = next(iter(table.all_of("position", "distance", "spacing")), None)
        for row in rows:
            label, place = table.cell(row, self._label).text, table.place(row, position or self._key)
            last = table.whole(row, self._last, "the last station", least=0)

            def keys(
                cell: Cell, last: int | None = last, label: str = label, place: str = place
            ) -> list[str]:
                if not last:
                    return stations.keys_in(usable_text(cell, "the station"), label, place)
                first = to_whole(table.number(cell, "the first station"), "the first station", least=0)
                return stations.keys_between("", first, last, label, place)

            if (found := table.read(row, self._key, keys)) is not None:
                self._at[row] = [stations.name_of(key) for key in found]
                described.append((row, found))
        stations.describe(table, described)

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
            if not table.cell(row, column).text and is_platform(self._name(row)):
                continue
            number = table.read(row, column, lambda cell: table.number(cell, "the step"))
            if number in numbers:
                remedy = "list parallel tanks in one cell, as T2a|T2b"
                table.problem(row, column, f"step {plain(number)} is also in row {numbers[number]}; {remedy}")
            elif number is not None:
                numbers[number] = row
        in_order, numbered = iter(numbers[number] for number in sorted(numbers)), set(numbers.values())
        return [next(in_order) if row in numbered else row for row in rows]

    def _add_route(self, recipe: Recipe, window: Windows, drip: Column | None) -> None:
        table, rows = self._table, self._in_step_order(recipe.rows)
        if skipped := [
            row
            for row in rows
            if window.is_skipped(row) and (row not in (rows[0], rows[-1]) or not is_platform(self._name(row)))
        ]:
            table.note(
                f"{recipe.name} skips {listed(self._name(row) for row in skipped)}, where its time is n/a"
            )
            rows = [row for row in rows if row not in skipped]
        for before, row in pairwise([0, *rows]):
            low, high = window.read(row)
            is_end = row in (rows[0], rows[-1]) and not table.reading.exact
            if high and window.low and table.is_blank(row, window.low) and not table.reading.exact:
                table.reading.note(
                    f"{table.place(row, window.low)}: there is no minimum, so it is taken as 0"
                )
            elif window.is_blank(row) and not (
                is_end or table.reading.exact or table.all_of("crossing") or self._stations.is_listed
            ):
                table.note(
                    f"row {row} has no times, so {recipe.name} visits {self._name(row)} for any time; "
                    "write n/a to skip it"
                )
            move, own_drip = (
                table.seconds(row, window.move, "the move time"),
                table.seconds(row, drip, "the drip time"),
            )
            with table.at(row, (window.high if high is not None and low > high else None) or self._key):
                step = Step(self._at.get(row, "?"), low, (high or None) if is_end else high, move, own_drip)
                if before and recipe.route and self._is_parallel(before, row, recipe.route[-1], step):
                    recipe.route[-1] = Step(recipe.route[-1].at + step.at, low, step.max, move, own_drip)
                else:
                    recipe.route.append(step)
                    recipe.names.append(self._name(row))

    def _is_parallel(self, before: int, row: int, one: Step, other: Step) -> bool:
        """Rows that follow each other with one group and one window may be a bank, or a section of the
        line.
        """
        table, group = self._table, self._table.column("group")
        if (
            group is None
            or group == self._key
            or table.is_blank(row, group)
            or table.cell(row, group).text != table.cell(before, group).text
        ):
            return False
        if (one.min, one.max) == (other.min, other.max) and not group.heading.is_given:
            table.problem(
                row,
                group,
                f"rows {before} and {row} have one group and the same times; "
                f"give --column group={group.letter} if "
                f"a part goes into either, or --column ignore={group.letter} if it goes into both",
            )
        return (one.min, one.max) == (other.min, other.max)
