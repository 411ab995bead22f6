"""What a heading leaves open, and the values under it settle."""

import re
from collections import defaultdict
from itertools import pairwise

from hoistsim.files.sheets.headings.heading import WINDOW_ROLES
from hoistsim.files.sheets.headings.words import bare, is_time_unit
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.sheets.tables.values import is_unlimited
from hoistsim.model.errors import InputError
from hoistsim.model.names import folded

_LIKE_A_TIME = re.compile(r"[\W]*(min|max)?\W*\d[\d\W]*((s|sec|secs|min|mins|h|to)\b[\d\W]*)*")


def _texts(table: Table, column: Column) -> list[str]:
    rows = (row for row in table.rows if len(table.sheet.filled(row)) > 1)
    return [text for row in rows if not is_unlimited(text := table.cell(row, column).text)]


def _is_numeric(table: Table, column: Column) -> bool:
    texts = _texts(table, column)
    return 2 * sum(bool(_LIKE_A_TIME.fullmatch(bare(text[:60]))) for text in texts) > len(texts)


def settle_roles(table: Table) -> None:
    """Process may hold names or times, Step names or numbers, and Pos. positions or item numbers."""
    if table.reading.exact:
        return
    for column in [column for column in table.columns if not column.heading.is_given]:
        role, text = column.heading.role, bare(column.heading.text).strip(". ")
        if role == "process" and _is_numeric(table, column) and not table.all_of("min", "time", "nominal"):
            table.recast(column, role="time")
        elif role == "step" and _texts(table, column) and not _is_numeric(table, column):
            table.recast(column, role="process")
        elif (
            role in ("time", "nominal")
            and column.heading.product
            and _texts(table, column)
            and not any(re.search(r"\d", text) for text in _texts(table, column))
        ):
            table.recast(column, role=None)
        elif (
            text == "pos"
            and column is table.columns[0]
            and _counts_items(table, column)
            and table.all_of(*WINDOW_ROLES)
        ):
            table.recast(column, role="step")
            table.note(
                f"column {column.heading.text!r} goes up evenly, so it is taken to number the steps; "
                "if these are "
                f"positions on the rail, give --column position={column.letter}"
            )


def _counts_items(table: Table, column: Column) -> bool:
    texts = _texts(table, column)
    if len(texts) < 3 or not all(text.isdecimal() and len(text) < 6 for text in texts):
        return False
    return int(texts[0]) in (1, 5, 10, 100) and all(
        int(b) - int(a) == int(texts[0]) or b == texts[0] for a, b in pairwise(texts)
    )


def wide_products(table: Table) -> list[str]:
    """From headings such as "A min". Beside plain columns of times, they are something else."""
    if table.all_of("part", *WINDOW_ROLES):
        return []
    products: dict[str, list[Column]] = defaultdict(list)
    for column in table.columns:
        heading = column.heading
        if heading.product and heading.role in WINDOW_ROLES:
            products[folded(heading.product)].append(column)
    timed = [own for own in products.values() if any(c.heading.says_time or c.heading.is_given for c in own)]
    names = []
    for own in products.values():
        has_other_unit = any(
            c.heading.unit not in (None, "%") and not is_time_unit(c.heading.unit) for c in own
        )
        if timed and own not in timed and not has_other_unit:
            table.problem(
                table.header,
                own[0],
                "other columns say that they are times, and this one does not; "
                f"if {own[0].heading.product} is a "
                "product, put a unit such as (s) in the heading, "
                f"or else give --column ignore={own[0].letter}",
            )
        elif not has_other_unit or len(products) == 1:
            names.append(own[0].heading.product or "")
    return names


def identifying_columns(table: Table, is_recipe: bool) -> tuple[Column, Column | None]:
    """The column that tells stations apart, and one that gives them a readable name."""
    given = [column for column in table.all_of("station") if column.heading.is_given]
    named = given + table.all_of("name") if given else table.all_of("station", "name")
    numbers = table.all_of("first") or [
        c for c in table.all_of("station_number") if c.heading.is_given or not given
    ]
    if not (named and numbers) and len(named) < 2 and all(_is_numeric(table, column) for column in named):
        named += [column for column in table.all_of("process") if not _is_numeric(table, column)][:1]
    if not numbers and len(named) > 1:
        numbers = given or [
            c for c in named if all(re.fullmatch(r"[\d\s|~,;.-]*", text) for text in _texts(table, c))
        ]
        numbers = numbers[:1] or table.all_of("station")[:1]
    plain = table.all_of("number")
    if (
        not numbers
        and plain
        and not given
        and (not (is_recipe and named) or _numbers_stations(table, plain[0], named[0]))
    ):
        numbers = plain
    if not numbers:
        if not (named := named or table.all_of("group") or table.all_of("process")):
            raise InputError(
                f"{table.sheet.place}: no column names the stations; head it Station, "
                "or give --column station=A"
            )
        return (table.column("station", "name") if named[1:] else None) or table.use(named[0]), None
    labels = [column for column in named if column not in numbers]
    if len(numbers) > 1:
        table.column(str(numbers[0].heading.role))
    if labels and numbers[0].heading.role == labels[0].heading.role and not _is_numeric(table, numbers[0]):
        table.column("station")
    return table.use(numbers[0]), table.use(labels[0]) if labels else None


def _numbers_stations(table: Table, number: Column, name: Column) -> bool:
    """A bare "No" counts steps or stations.

    It is taken for stations where only that tells like names apart.
    """
    position = next(iter(table.all_of("position")), None)
    names: dict[str, set[str]] = defaultdict(set)
    places: dict[str, set[str]] = defaultdict(set)
    for row in table.rows:
        text = folded(table.cell(row, name).text)
        names[table.cell(row, number).text].add(text)
        places[text].add(table.cell(row, position or number).text)
    one_name_each = all(len(found) == 1 for found in names.values())
    is_running_count = (
        len(names) == len(table.rows)
        and len({table.cell(r, c).text for c in table.all_of("part") for r in table.rows}) > 1
    )
    if one_name_each and not is_running_count and any(len(found - {""}) > 1 for found in places.values()):
        table.note(
            f"column {number.heading.text!r} is taken to number the stations, "
            "so like names are different tanks; "
            "if it counts the steps, call it 'Step'"
        )
        return True
    return False
