"""Where routes start and end. A recipe that lists only its tanks gets a place to load and to unload."""

from hoistsim.files.sheets.lines.recipes import Recipe
from hoistsim.files.sheets.lines.rows import is_platform
from hoistsim.files.sheets.lines.stations import StationList
from hoistsim.files.text import Note
from hoistsim.model.part import Step
from hoistsim.model.remarks import listed


def complete(recipes: list[Recipe], stations: StationList, note: Note) -> None:
    said: dict[str, list[str]] = {}
    for recipe in (recipe for recipe in recipes if recipe.route):
        first, last, first_name, last_name = (
            recipe.route[0],
            recipe.route[-1],
            recipe.names[0],
            recipe.names[-1],
        )
        comes_back, texts = len(recipe.route) > 2 and first.at == last.at and not last.min, []
        if first.min and (is_platform(first_name) or comes_back):
            texts.append(
                f"its first row, {first_name}, has a minimum, which is taken for a loading time; "
                "add a load row if it is a tank"
            )
        elif first.min:
            name, where = stations.end_of_line("loading", first.at)
            recipe.route.insert(0, Step(name))
            texts.append(
                f"its first row, {first_name}, is taken for a tank, so parts come from {where}; "
                "add a load row to change that"
            )
        if last.min and not is_platform(last_name):
            name, where = stations.end_of_line("unloading", last.at)
            recipe.route.append(Step(name))
            texts.append(
                f"its last row, {last_name}, is taken for a tank, so parts go on to {where}; "
                "add an unload row to change that"
            )
        for text in texts:
            said.setdefault(text, []).append(recipe.name)
    for text, names in said.items():
        note(f"{listed(names)}: {text}")
    _note_revisits(recipes, stations, note)


def _note_revisits(recipes: list[Recipe], stations: StationList, note: Note) -> None:
    platforms = {
        name for recipe in recipes if recipe.route for end in (0, -1) for name in recipe.route[end].at
    }
    passed = [[name for step in recipe.route[1:-1] for name in step.at] for recipe in recipes]
    if both := sorted(platforms.intersection(name for names in passed for name in names)):
        note(
            f"a route starts or ends in {listed(both)}, which makes it a platform with unlimited room, "
            "also where "
            "parts wait in it mid-route; if it is a tank, add a load or unload row"
        )
    repeated = dict.fromkeys(
        name for names in passed for name in names if len(names) < 1000 and names.count(name) > 1
    )
    if doubtful := [
        name for name in repeated if stations.is_known_by_name_alone(name) and name not in platforms
    ]:
        note(
            f"{listed(doubtful)} comes more than once in a route, "
            "and is taken for one tank that parts go back to; "
            "if these are several tanks, number them or give their positions"
        )
