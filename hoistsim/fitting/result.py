"""The answer of `fit`."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from hoistsim.model.display import data_frame, html_table, json_ready
from hoistsim.model.line import Line

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]
COLUMNS = ("key", "stated", "fitted", "samples", "evidence")


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The fitted `line`, with a row for each of its values that a log bears on.

    `moves` has the times of each kind of move, and `outliers` the moves that were left out. No other move is
    further than `margin` from its fitted time; that is None if the log times none.
    """

    line: Line = field(repr=False)
    rows: list[Row] = field(repr=False)
    moves: list[Row] = field(repr=False)
    outliers: list[Row] = field(repr=False)
    margin: Fraction | None
    resolution: Fraction
    notes: tuple[str, ...]

    @property
    def table(self) -> "pd.DataFrame":
        return data_frame(self.rows, COLUMNS)

    def to_dict(self) -> Row:
        fields = ("margin", "resolution", "notes", "rows", "moves", "outliers")
        return {name: json_ready(getattr(self, name)) for name in fields}

    def _repr_html_(self) -> str:
        return html_table(" ".join(self.notes), COLUMNS, [map(row.get, COLUMNS) for row in self.rows])
