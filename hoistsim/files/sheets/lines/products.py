"""Gathers the recipes of all tables into the line's products."""

from collections import Counter
from dataclasses import replace

from hoistsim.files.disk import name_from_file
from hoistsim.files.sheets.headings.words import concepts_in, mentions
from hoistsim.files.sheets.lines.ends import complete_ends
from hoistsim.files.sheets.lines.recipes import Recipe, read_per_load, read_recipes
from hoistsim.files.sheets.lines.stations import StationList
from hoistsim.files.sheets.lines.worksheets import LineTables
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.sheets.tables.table import Table
from hoistsim.model.errors import shown, suggestion
from hoistsim.model.names import Names, folded


def read_products(tables: LineTables, stations: StationList, reading: Reading) -> list[Recipe]:
    """One recipe for each product, from loading to unloading, with its share of the mix."""
    recipes: list[Recipe] = []
    tables_on = Counter(table.sheet.place for table in tables.recipes)
    for before, table in zip([None, *tables.recipes], tables.recipes, strict=False):
        if tables_on[table.sheet.place] == 1:  # Then a title is the sheet's, not a product's.
            table.title = None
        on_same_sheet = before is not None and before.sheet.place == table.sheet.place
        _add_recipes(recipes, table, stations, before if on_same_sheet else None)
    if not reading.exact:
        complete_ends(recipes, stations, reading.note_on_file)
    by_name = _checked_by_name(recipes, reading)
    if tables.mix is not None:
        _read_mix(tables.mix, by_name)
    return recipes


def _add_recipes(recipes: list[Recipe], table: Table, stations: StationList, neighbour: Table | None) -> None:
    """`neighbour` is the table before this one on its sheet, above it or beside it."""
    title = table.sheet.title or ""
    is_below = neighbour is not None and neighbour.header != table.header
    for recipe in read_recipes(table, stations, title.strip() or name_from_file(table.sheet.file)):
        namesakes = [own for own in recipes if folded(own.name) == folded(recipe.name)]
        if is_below and (earlier := _route_continued(recipe, table, recipes, namesakes)):
            earlier.route += recipe.route
            earlier.names += recipe.names
        elif neighbour is not None and namesakes and not recipe.is_named:
            recipes.append(replace(recipe, name=f"{recipe.name} {len(recipes) + 1}"))
        else:
            recipes.append(recipe)
    if neighbour is None and mentions(title, "outdated"):
        table.note(
            "its name says that it may be out of date, but it is read as a product; hide it to leave it out"
        )


def _route_continued(
    recipe: Recipe, table: Table, above: list[Recipe], namesakes: list[Recipe]
) -> Recipe | None:
    """A header that is repeated for a new page goes on with the route above it, unless that has ended."""
    names_products = table.all_of("part") or any(column.heading.product for column in table.columns)
    candidates = namesakes or ([] if names_products else above)
    if not (candidates and candidates[-1].route and recipe.route):
        return None
    earlier = candidates[-1]
    if mentions(earlier.names[-1], "unloading") or recipe.route[0].at == earlier.route[0].at:
        return None
    if recipe.is_named and not namesakes:
        if "part" in concepts_in(recipe.name):
            return None
        table.note(
            f"the rows under {recipe.name!r} are taken to go on with the route above; "
            "if they are a product, call it 'Recipe ...'"
        )
    return earlier


def _checked_by_name(recipes: list[Recipe], reading: Reading) -> dict[str, Recipe]:
    by_name: dict[str, Recipe] = {}
    for recipe in recipes:
        if (first := by_name.setdefault(recipe.name, recipe)) is not recipe:
            reading.problems.add(
                recipe.place, f"{recipe.name!r} already has a route at {first.place}; rename one"
            )
        if len(recipe.route) < 2 and len(recipe.rows) < 2:
            reading.problems.add(
                recipe.place, f"{recipe.name!r} has fewer than two steps; give where it starts and ends"
            )
    return by_name


def _read_mix(mix: Table, by_name: dict[str, Recipe]) -> None:
    names, part, count = Names(by_name), mix.column("part"), mix.column("count")
    per_load = mix.column("per_load")
    for row in mix.rows:
        text = mix.cell(row, part).text
        if name := names.find(text):
            if count is not None:
                by_name[name].count = mix.whole(row, count, "the count")
            read_per_load(mix, by_name[name], row, per_load)
        elif part is not None:
            mix.problem(row, part, f"unknown product {shown(text)}; {suggestion(text, by_name)}")
    mix.close(mix.rows)
