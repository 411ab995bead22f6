"""Leaves out the orders that a list marks as finished, cancelled or held."""

import re
from collections import defaultdict
from collections.abc import Sequence

from hoistsim.files.remedies import column_option, either_meaning
from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.orders.dates import has_date, is_no_date
from hoistsim.files.sheets.orders.values import are_numbers, are_yes_or_no, cells_of, have_dates, is_yes
from hoistsim.files.sheets.orders.vocabulary import concepts_of, phrase_kind
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model.remarks import listed

NOT_TO_PLAN = ("finished", "cancelled", "held")
_KINDS = (*NOT_TO_PLAN, "begun", "waiting")


def are_statuses(cells: list[Cell]) -> bool:
    """Whether they tell orders apart in that way, whatever the heading says."""
    kinds = {phrase_kind(cell.text, *_KINDS) for cell in cells}
    return None not in kinds and not kinds.isdisjoint(NOT_TO_PLAN)


def rows_to_plan(table: Table, rows: Sequence[int]) -> list[int]:
    """The others are named in a note, with the reason."""
    reasons: dict[int, str] = {}
    for column in table.all_of("status"):
        reasons |= _by_status(table, column, rows)
    for column in table.all_of("done", "dropped", "active"):
        reasons |= _by_mark(table, column, rows)
    _check_remarks(table, [row for row in rows if row not in reasons])
    rows_by_reason = defaultdict(list)
    for row, reason in sorted(reasons.items()):
        rows_by_reason[reason].append(str(row))
    for reason, own in rows_by_reason.items():
        table.note(f"left out as {reason}: row{'s' * (len(own) > 1)} {listed(own)}")
    return [row for row in rows if row not in reasons]


def _by_status(table: Table, column: Column, rows: Sequence[int]) -> dict[int, str]:
    """A word that is not known does no harm if every order has it."""
    table.use(column)
    kinds = {row: phrase_kind(table.cell(row, column).text, *_KINDS) for row in rows}
    is_uniform = len({table.cell(row, column).text for row in rows}) == 1
    plan_all = f"give {column_option(ignore=column.letter)} to plan every row"
    said: set[str] = set()
    for row, kind in kinds.items():
        text = table.cell(row, column).text
        if kind is None and not (is_uniform or table.is_blank(row, column) or text in said):
            said.add(text)
            remedy = f"write open, done or cancelled, or {plan_all}"
            table.problem(row, column, f"it is not clear if {text[:40]!r} is still to be made; {remedy}")
        elif kind == "begun" and all(table.is_blank(row, own) for own in table.all_of("station")):
            remedy = f"say under 'at' where its load is, or write open or done, or {plan_all}"
            table.problem(row, column, f"{text[:40]!r} leaves open what is still to be made; {remedy}")
    return {row: kind for row, kind in kinds.items() if kind in NOT_TO_PLAN}


def _by_mark(table: Table, column: Column, rows: Sequence[int]) -> dict[int, str]:
    """For a column such as Done, with a tick or a date. One that counts what is done is left for later."""
    role, cells = column.heading.role, cells_of(table, column, rows)
    is_a_quantity = role == "done" and are_numbers(cells) and not _is_ticked_with_digits(column, cells)
    if is_a_quantity or not cells:
        return {}
    table.use(table.recast(column, "status"))
    reason = f"marked so under {column.heading.text!r}"
    if are_yes_or_no(cells) and role == "active":
        return {row: f"not {reason}" for row in rows if not is_yes(table.cell(row, column))}
    if are_yes_or_no(cells):
        return {row: reason for row in rows if is_yes(table.cell(row, column))}
    dated = [row for row in rows if has_date(cell := table.cell(row, column)) and not is_no_date(cell)]
    if not have_dates(cells):
        return _by_status(table, column, rows)
    if len(dated) == len(rows):
        remedy = f"if they say something else, give {either_meaning('due', 'ignore', column.letter)}"
        table.problem(table.header, column, f"by these dates, every order is done; {remedy}")
    return dict.fromkeys(dated, reason)


def _is_ticked_with_digits(column: Column, cells: list[Cell]) -> bool:
    """A plain "Closed?" with 0 and 1. "Done" with a 1 may also be one load of several."""
    return (
        are_yes_or_no(cells) and concepts_of(column.heading.text) == {"done"} and "?" in column.heading.text
    )


def _check_remarks(table: Table, rows: Sequence[int]) -> None:
    """A remark that says no more than "cancelled" is as good as a status."""
    for column in table.columns:
        if column.heading.is_given or column.heading.role not in (None, "other"):
            continue
        if concepts_of(column.heading.text) & {"customer", "process", "part", "item"}:
            continue
        texts = ((row, table.cell(row, column).text) for row in rows)
        for row, text in texts:
            if not re.search(r"\d", text) and (kind := phrase_kind(text, *NOT_TO_PLAN)):
                remedy = f"remove the row, or give {column_option(ignore=column.letter)} to plan it"
                table.problem(row, column, f"this order may be {kind}; {remedy}")
