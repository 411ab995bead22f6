"""What a heading leaves open, and the values under it settle."""

import re
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from hoistsim.files.remedies import column_option
from hoistsim.files.sheets.headings.roles import OPENING_ROLES, WINDOW_ROLES
from hoistsim.files.sheets.headings.words import bare, is_time_unit, mentions, words_in
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.sheets.tables.values import is_unlimited
from hoistsim.model.errors import InputError
from hoistsim.model.names import folded

_LIKE_A_TIME = re.compile(r"[\W]*(min|max)?\W*\d[\d\W]*((s|sec|secs|min|mins|h|to)\b[\d\W]*)*")

# Item numbers on a drawing go 1, 2, 3 or 10, 20, 30.
_ITEM_STEPS = (1, 5, 10, 100)


class StationColumns(NamedTuple):
    """The column that tells stations apart, and one that gives them a readable name."""

    key: Column
    label: Column | None


def _texts(table: Table, column: Column) -> list[str]:
    """The column's values, without blanks and the rows of titles."""
    rows = (row for row in table.rows if len(table.sheet.filled(row)) > 1)
    return [text for row in rows if not is_unlimited(text := table.cell(row, column).text)]


def _is_numeric(table: Table, column: Column) -> bool:
    """Whether most of its values look like numbers or times."""
    texts = _texts(table, column)
    return 2 * sum(bool(_LIKE_A_TIME.fullmatch(bare(text[:60]))) for text in texts) > len(texts)


def settle_roles(table: Table) -> None:
    """Process may hold names or times, Step names or numbers, and Pos. positions or item numbers."""
    if table.reading.exact:
        return
    for column in [column for column in table.columns if not column.heading.is_given]:
        role = column.heading.role
        if role == "process" and _is_numeric(table, column) and not table.all_of(*OPENING_ROLES):
            table.recast(column, role="time")
        elif role == "step" and _texts(table, column) and not _is_numeric(table, column):
            table.recast(column, role="process")
        elif role in ("time", "nominal") and column.heading.product and _has_only_words(table, column):
            table.recast(column, role=None)
        elif _is_item_number(table, column):
            table.recast(column, role="step")
            table.note(
                f"column {column.heading.text!r} goes up evenly, so it is taken to number the steps; "
                f"if these are positions on the rail, give {column_option(position=column.letter)}"
            )


def _has_only_words(table: Table, column: Column) -> bool:
    texts = _texts(table, column)
    return bool(texts) and not any(re.search(r"\d", text) for text in texts)


def _is_item_number(table: Table, column: Column) -> bool:
    """A recipe's first column "Pos.", if it counts up."""
    is_first_pos = bare(column.heading.text).strip(". ") == "pos" and column is table.columns[0]
    return is_first_pos and _counts_items(table, column) and bool(table.all_of(*WINDOW_ROLES))


def _counts_items(table: Table, column: Column) -> bool:
    texts = _texts(table, column)
    if len(texts) < 3 or not all(text.isdecimal() and len(text) < 6 for text in texts):
        return False
    return int(texts[0]) in _ITEM_STEPS and all(
        int(b) - int(a) == int(texts[0]) or b == texts[0] for a, b in pairwise(texts)
    )


def wide_products(table: Table) -> list[str]:
    """From headings such as "A min". Beside plain columns of times, they are something else."""
    if table.all_of("part", *WINDOW_ROLES):
        return []
    products: dict[str, list[Column]] = defaultdict(list)
    for column in table.columns:
        if column.heading.product and column.heading.role in WINDOW_ROLES:
            products[folded(column.heading.product)].append(column)
    some_say_time = any(map(_say_time, products.values()))
    names = []
    for columns in products.values():
        first, has_other_unit = columns[0], any(map(_has_other_unit, columns))
        if some_say_time and not _say_time(columns) and not has_other_unit:
            table.problem(
                table.header,
                first,
                "other columns say that they are times, and this one does not; "
                f"if {first.heading.product} is a product, put a unit such as (s) in the heading, "
                f"or else give {column_option(ignore=first.letter)}",
            )
        elif not has_other_unit or len(products) == 1:
            names.append(first.heading.product or "")
    return names


def _say_time(columns: list[Column]) -> bool:
    return any(column.heading.says_time or column.heading.is_given for column in columns)


def _has_other_unit(column: Column) -> bool:
    return column.heading.unit not in (None, "%") and not is_time_unit(column.heading.unit)


def station_columns(table: Table, is_recipe: bool) -> StationColumns:
    """Numbers tell stations apart if there are any, and a name is then their label."""
    _leave_out_kinds(table)
    given = [column for column in table.all_of("station") if column.heading.is_given]
    named = given + table.all_of("name") if given else table.all_of("station", "name")
    numbers = _headed_as_numbers(table, only_given=bool(given))
    if not (named and numbers):
        named += _process_as_name(table, named)
    if not numbers and len(named) > 1:
        numbers = _most_like_numbers(table, given, named)
    if not numbers and not given:
        numbers = _plain_numbers(table, named, is_recipe)
    return _by_number(table, numbers, named) if numbers else _by_name(table, named)


def _leave_out_kinds(table: Table) -> None:
    """A "Station type" names the stations only where no other column does."""
    for column in table.all_of("station"):
        if column.heading.is_given or not _is_of_kinds(column):
            continue
        others = [own for own in table.all_of("station", "name") if not _is_of_kinds(own)]
        is_code = _is_numeric(table, column) and bool(others or table.all_of("station_number", "number"))
        if is_code or not all(_is_numeric(table, own) for own in others):
            table.recast(column, role="other")


def _is_of_kinds(column: Column) -> bool:
    text = column.heading.text
    return any(mentions(text[word.start : word.end], "kinds") for word in words_in(text)) or "typ" in bare(
        text
    )


def _headed_as_numbers(table: Table, only_given: bool) -> list[Column]:
    numbers = [
        column for column in table.all_of("station_number") if column.heading.is_given or not only_given
    ]
    return table.all_of("first") or numbers


def _process_as_name(table: Table, named: list[Column]) -> list[Column]:
    """A Process column of words, where no other column has names."""
    if len(named) > 1 or not all(_is_numeric(table, column) for column in named):
        return []
    return [column for column in table.all_of("process") if not _is_numeric(table, column)][:1]


def _most_like_numbers(table: Table, given: list[Column], named: list[Column]) -> list[Column]:
    """Which of several columns of names is the key: the user's, one of digits, or the one headed Station."""
    of_digits = [
        column
        for column in named
        if all(re.fullmatch(r"[\d\s|~,;.-]*", text) for text in _texts(table, column))
    ]
    return (given or of_digits or table.all_of("station"))[:1]


def _plain_numbers(table: Table, named: list[Column], is_recipe: bool) -> list[Column]:
    """The columns headed just "No", unless they count a recipe's steps."""
    plain = table.all_of("number")
    if plain and is_recipe and named and not _numbers_stations(table, plain[0], named[0]):
        return []
    return plain


def _by_name(table: Table, named: list[Column]) -> StationColumns:
    named = named or table.all_of("group") or table.all_of("process")
    if not named:
        raise InputError(
            f"{table.sheet.place}: no column names the stations; head it Station, "
            f"or give {column_option(station='A')}"
        )
    key = table.column("station", "name") if len(named) > 1 else None
    return StationColumns(key or table.use(named[0]), None)


def _by_number(table: Table, numbers: list[Column], named: list[Column]) -> StationColumns:
    key = numbers[0]
    label = next((column for column in named if column not in numbers), None)
    # Asking for the one column of a role is what refuses two.
    if len(numbers) > 1:
        table.column(str(key.heading.role))
    if label and label.heading.role == key.heading.role and not _is_numeric(table, key):
        table.column("station")
    return StationColumns(table.use(key), table.use(label) if label else None)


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


def refuse_unread_rules(table: Table, rows: list[int]) -> None:
    """A y or a kept hoist changes the cycle, so a column that may give one is read or refused."""
    for column in table.unused():
        heading, cells = column.heading, [table.cell(row, column) for row in rows]
        ignore = column_option(ignore=column.letter)
        if heading.role == "keep_hoist" and any(cell.text for cell in cells):
            remedy = "head it 'Keep hoist' beside the soak times, or 'A keep hoist' for a product A"
            table.problem(
                table.header, column, f"it is not clear which steps this is for; {remedy}, or give {ignore}"
            )
        elif (
            heading.role is None
            and _hints_at_y(heading.text)
            and any(cell.starts_with_digit for cell in cells)
        ):
            table.problem(
                table.header,
                column,
                "this may be a place across the rail; if it holds only that, "
                f"give {column_option(y=column.letter)}, or else {ignore}",
            )


def _hints_at_y(text: str) -> bool:
    """As in "Y offset" or "X/Y". Between two words, y is Spanish for "and", and Y/N asks a question."""
    words = words_in(re.sub(r"(?i)[(\[].*|\by/n\b", "", text))
    return any(word.concept == "y" for word in (*words[:1], *words[-1:]))
