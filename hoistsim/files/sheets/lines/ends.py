"""Where routes start and end. A recipe that lists only its tanks gets a place to load and to unload."""

from collections import Counter

from hoistsim.files.sheets.lines.recipes import Recipe
from hoistsim.files.sheets.lines.rows import is_platform
from hoistsim.files.sheets.lines.stations import StationList
from hoistsim.files.text import Note
from hoistsim.model.errors import located
from hoistsim.model.part import Step
from hoistsim.model.remarks import listed


def complete_ends(recipes: list[Recipe], stations: StationList, note: Note) -> None:
    """Add the missing first and last steps, and say what was assumed, once for all products alike."""
    recipes = [recipe for recipe in recipes if recipe.route]
    products_by_note: dict[str, list[str]] = {}
    for recipe in recipes:
        with located(recipe.place):
            assumed = _complete_start(recipe, stations), _complete_end(recipe, stations)
        for text in filter(None, assumed):
            products_by_note.setdefault(text, []).append(recipe.name)
    for text, products in products_by_note.items():
        note(f"{listed(products)}: {text}")
    platforms = {name for recipe in recipes for end in (0, -1) for name in recipe.route[end].at}
    visits = [Counter(name for step in recipe.route[1:-1] for name in step.at) for recipe in recipes]
    _note_platforms_mid_route(visits, platforms, note)
    _note_revisits(visits, platforms, stations, note)


def _complete_start(recipe: Recipe, stations: StationList) -> str | None:
    """A first row with a time is a tank, unless it is clearly a place to load. Returns what was assumed."""
    first, last, written = recipe.route[0], recipe.route[-1], recipe.names[0]
    if not first.min:
        return None
    comes_back = len(recipe.route) > 2 and first.at == last.at and not last.min
    if is_platform(written) or comes_back or stations.is_shuttle(first.at):
        return (
            f"its first row, {written}, has a minimum, which is taken for a loading time; "
            "add a load row if it is a tank"
        )
    name, where = stations.end_of_line("loading", recipe.route)
    recipe.route.insert(0, Step(name))
    return (
        f"its first row, {written}, is taken for a tank, so parts come from {where}; "
        "add a load row to change that"
    )


def _complete_end(recipe: Recipe, stations: StationList) -> str | None:
    """The same for the last row."""
    last, written = recipe.route[-1], recipe.names[-1]
    if not last.min or is_platform(written) or stations.is_shuttle(last.at):
        return None
    name, where = stations.end_of_line("unloading", recipe.route)
    recipe.route.append(Step(name))
    return (
        f"its last row, {written}, is taken for a tank, so parts go on to {where}; "
        "add an unload row to change that"
    )


def _note_platforms_mid_route(visits: list[Counter[str]], platforms: set[str], note: Note) -> None:
    if both := sorted(platforms.intersection(name for route in visits for name in route)):
        note(
            f"a route starts or ends in {listed(both)}, which makes it a platform with unlimited room, "
            "also where parts wait in it mid-route; if it is a tank, add a load or unload row"
        )


def _note_revisits(
    visits: list[Counter[str]], platforms: set[str], stations: StationList, note: Note
) -> None:
    repeated = dict.fromkeys(name for route in visits for name, times in route.items() if times > 1)
    if doubtful := [
        name for name in repeated if stations.is_known_by_name_alone(name) and name not in platforms
    ]:
        note(
            f"{listed(doubtful)} comes more than once in a route, "
            "and is taken for one tank that parts go back to; "
            "if these are several tanks, number them or give their positions"
        )
