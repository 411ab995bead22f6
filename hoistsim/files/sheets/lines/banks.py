"""Neighbouring rows of a recipe that are one step, in any of several tanks."""

import re
from dataclasses import replace
from fractions import Fraction

from hoistsim.files.remedies import column_option
from hoistsim.files.sheets.headings.words import mentions
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model.errors import InputError
from hoistsim.model.names import folded
from hoistsim.model.part import Step
from hoistsim.model.quantities import plain


def is_bank_by_group(table: Table, group: Column, rows: tuple[int, int], one: Step, other: Step) -> bool:
    """Rows with one group and one window are a bank, once the user has said so."""
    before, row = rows
    is_one_group = table.cell(row, group).text == table.cell(before, group).text
    if table.is_blank(row, group) or not is_one_group or not _have_one_window(one, other):
        return False
    if not group.heading.is_given:  # The group might as well be a section of the line.
        either_or_both = _either_or_both(column_option(group=group.letter), group)
        table.problem(
            row, group, f"rows {before} and {row} have one group and the same times; {either_or_both}"
        )
    return True


def is_bank_by_step(
    table: Table, column: Column, rows: tuple[int, int], number: Fraction, one: Step, other: Step
) -> bool:
    """Rows with one step number are a bank or an error. The number might also be that of a section."""
    before, row = rows
    repeated = f"step {plain(number)} is also in row {before}"
    if not _have_one_window(one, other) or set(one.at) & set(other.at):
        table.problem(row, column, f"{repeated}; number each step, or give parallel tanks the same times")
        return False
    if column.heading.is_given or _look_parallel(one.at[0], other.at[0]):
        table.note(f"rows {before} and {row} are both step {plain(number)}, so a part goes into either")
    else:
        table.problem(
            row, column, f"{repeated}; {_either_or_both(column_option(step=column.letter), column)}"
        )
    return True


def _have_one_window(one: Step, other: Step) -> bool:
    return (one.min, one.max) == (other.min, other.max)


def _look_parallel(one: str, other: str) -> bool:
    """As "Ni 1" and "Ni 2" do. Rinses are named so too, but are mostly passed in turn."""
    stems = {re.sub(r"(?<=[\d\s_-])[a-z]$|[\W\d_]", "", folded(name)) for name in (one, other)}
    return len(stems) == 1 and not mentions(one, "rinsing")


def _either_or_both(as_a_bank: str, column: Column) -> str:
    ignore = column_option(ignore=column.letter)
    return f"give {as_a_bank} if a part goes into either, or {ignore} if it goes into both"


def as_one_bank(one: Step, other: Step) -> Step:
    """A nominal time or a kept hoist need only stand in one of a bank's rows."""
    nominal = one.nominal if other.nominal is None else other.nominal
    if one.nominal not in (None, nominal):
        raise InputError("the tanks of one bank have different nominal times; keep one")
    return replace(
        other, at=one.at + other.at, nominal=nominal, keep_hoist=one.keep_hoist or other.keep_hoist
    )
