"""What the user has said about a file's sheets, and the record of how they were read."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from hoistsim.files.remedies import column_option
from hoistsim.files.sheets.cells.grid import Problems, Sheet
from hoistsim.files.sheets.headings.heading import BRACKETED, Heading, heading_of
from hoistsim.files.sheets.headings.words import clean_unit, is_time_unit
from hoistsim.files.text import Note
from hoistsim.model.clock import Clock, Start, clock_from
from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.options import option

Columns = Mapping[str, str] | Iterable[str]
MEANINGS = {
    "part": "product",
    "step": "step",
    "station": "station",
    "station_number": "station number",
    "name": "name",
    "first": "first station",
    "last": "last station",
    "group": "group",
    "min": "min",
    "max": "max",
    "time": "time",
    "aim": "nominal",
    "overstay": "overstay",
    "plusminus": "plusminus",
    "plus": "plus",
    "minus": "minus",
    "unit": "unit",
    "position": "position",
    "spacing": "spacing",
    **{role: role for role in ("drip", "move", "lift", "lower", "capacity", "rail", "crossing", "count")},
    **{role: role for role in ("keep_hoist", "wet", "y", "per_load")},
    "other": "ignore",
}
"""The roles of a line's columns, each with the word by which the user can say so."""


class Choice(NamedTuple):
    """What the user has said of one column. `sheet` is a worksheet's title or a file's name, or empty."""

    text: str
    heading: Heading
    sheet: str
    column: str


class ColumnRead(NamedTuple):
    """`role` is None for a column that is not used. `source` says where its unit came from."""

    number: int
    heading: str
    role: str | None
    product: str | None
    unit: str | None
    source: str | None


class TableRead(NamedTuple):
    sheet: Sheet
    header: int
    rows: list[int]
    columns: list[ColumnRead]


@dataclass
class Reading:
    """What all tables of one file share.

    `exact` marks a workbook that hoistsim wrote, where nothing is skipped.
    """

    note: Note
    decimal: str | None = None
    time_unit: str | None = None
    choices: list[Choice] = field(default_factory=list)
    # What time 0 is, and the time zone by name, where the user has said so.
    clock: Clock | None = None
    timezone: str | None = None
    # The roles that columns have in this kind of file, each with its word.
    meanings: Mapping[str, str] = field(default_factory=lambda: MEANINGS)
    exact: bool = False
    problems: Problems = field(default_factory=Problems)
    sheets: list[Sheet] = field(default_factory=list)
    tables: list[TableRead] = field(default_factory=list)
    followed: set[Choice] = field(default_factory=set)
    # Whether some length or speed has stated its unit.
    in_metres: bool = False
    # Whether some column of times has had no unit but the user's.
    has_used_time_unit: bool = False

    def note_on_file(self, text: str) -> None:
        """For what concerns no one worksheet."""
        self.note(f"{self.sheets[0].file}: {text}")


def reading_for(
    note: Note,
    decimal: str | None,
    time_unit: str | None,
    columns: Columns | None,
    start: Start | None = None,
    timezone: str | None = None,
    meanings: Mapping[str, str] = MEANINGS,
) -> Reading:
    """A new reading, with the user's options checked. The `meanings` are a line's unless given."""
    unit = None if time_unit is None else clean_unit(time_unit)
    if unit is not None and not is_time_unit(unit):
        raise InputError(f"{option('time_unit')} is {shown(time_unit)}; write s, min, h, mm:ss or hh:mm")
    if isinstance(columns, Mapping):
        columns = [f"{meaning}={column}" for meaning, column in columns.items()]
    elif isinstance(columns, str):
        columns = [columns]
    choices = [choice_from(text, meanings) for text in columns or ()]
    return Reading(note, decimal, unit, choices, clock_from(start, timezone), timezone, meanings)


def choice_from(text: str, meanings: Mapping[str, str]) -> Choice:
    """From such as `min=C`, `min:Bracket (s)=C` or `position=Tanks!B`."""
    meaning, equals, target = (piece.strip().strip("\"'") for piece in text.partition("="))
    if not (equals and meaning and target):
        raise InputError(
            f"{column_option()} is {shown(text)}; "
            'write a meaning and a letter or heading: min=C, or station="Cuve"'
        )
    heading = _heading_meant(meaning, meanings)
    if heading.role is None:
        raise InputError(
            f"{column_option()} {text}: unknown meaning {shown(meaning)}; "
            f"{suggestion(meaning, meanings.values())}"
        )
    sheet, _, column = target.rpartition("!") if re.search(r".![^!]+$", target) else ("", "", target)
    return Choice(text, heading._replace(may_be_minutes=False, is_given=True), sheet, column)


def _heading_meant(meaning: str, meanings: Mapping[str, str]) -> Heading:
    """Any heading of a line will do for a meaning. Other kinds of file look at their own words first."""
    if for_product := re.fullmatch(r"(\w+)\s*:(.+?)(\([^()]*\))?", meaning):
        return heading_of(f"{for_product[1]} {for_product[3] or ''}")._replace(product=for_product[2].strip())
    if meanings is not MEANINGS:
        word, unit = "_".join(BRACKETED.sub("", meaning).lower().split()), BRACKETED.search(meaning)
        if role := next((role for role, own in meanings.items() if own == word), None):
            return Heading(meaning, role, clean_unit(unit[1]) if unit else None)
    heading = heading_of(meaning)
    return heading._replace(role=None) if heading.product else heading
