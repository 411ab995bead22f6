"""Priorities as numbers, letters, words or a tick for a rush order."""

import re
from collections.abc import Sequence

from hoistsim.files.remedies import column_option
from hoistsim.files.sheets.orders.values import are_numbers, are_yes_or_no, cells_of, is_yes
from hoistsim.files.sheets.orders.vocabulary import phrase_kind
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model.remarks import listed

_LEVELS = ("critical", "urgent", "high", "normal", "low", "lowest")
_NUMBERED = re.compile(r"(?i)(?:p|prio)?[ .]*(\d{1,9})(?:[.,]0+)?(?:\W+\D*)?")


def read_priorities(table: Table, rows: Sequence[int]) -> dict[int, int]:
    """By row; 1 is the most urgent."""
    for rush in table.all_of("rush"):
        if not table.all_of("priority"):
            table.recast(rush, "priority")
    column = table.column("priority")
    if column is None:
        return {}
    cells = cells_of(table, column, rows)
    if are_yes_or_no(cells) and not are_numbers(cells):
        return {row: 1 for row in rows if is_yes(table.cell(row, column))}
    texts = {row: table.cell(row, column).text for row in rows if not table.is_blank(row, column)}
    ranks = _ranks_of_words(set(texts.values()))
    if not ranks:
        return _numbers(table, column, texts)
    in_order = sorted(ranks, key=lambda text: (ranks[text], text))
    table.note(f"the priorities are taken in this order, the most urgent first: {listed(in_order)}")
    return {row: ranks[text] for row, text in texts.items()}


def _ranks_of_words(texts: set[str]) -> dict[str, int]:
    """Empty unless all are known words, or all are the letters from A on."""
    levels = {text: _LEVELS.index(kind) for text in texts if (kind := phrase_kind(text, *_LEVELS))}
    if all(re.fullmatch("[A-Ea-e]", text) for text in texts):
        levels = {text: ord(text.upper()) for text in texts}
    in_use = sorted(set(levels.values()))
    return {text: in_use.index(level) + 1 for text, level in levels.items()} if set(levels) == texts else {}


def _numbers(table: Table, column: Column, texts: dict[int, str]) -> dict[int, int]:
    numbers = {row: int(found[1]) for row, text in texts.items() if (found := _NUMBERED.fullmatch(text))}
    if odd := [row for row in texts if row not in numbers]:
        row = next((row for row in odd if not phrase_kind(texts[row], *_LEVELS)), odd[0])
        remedy = f"write 1 for the most urgent, 2 for the next, or give {column_option(ignore=column.letter)}"
        table.problem(row, column, f"it is not clear how urgent {texts[row][:40]!r} is; {remedy}")
    if 0 in numbers.values() and any(numbers.values()):
        table.note(f"warning: 0 under {column.heading.text!r} is taken for no priority; 1 is the most urgent")
    return {row: number for row, number in numbers.items() if number}
