"""Exact values as people and other programs want them: text, HTML, JSON and DataFrames."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

from hoistsim.model.clock import Clock
from hoistsim.model.quantities import json_number, plain

if TYPE_CHECKING:
    import pandas as pd


class Listing(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[object]]


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def cell_text(value: object) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return plain(value) if isinstance(value, Fraction | float) else str(value)


def clock_text(seconds: Fraction | float) -> str:
    """Hours, minutes and whole seconds."""
    whole = int(seconds)
    return f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"


def time_text(seconds: Fraction | float, clock: Clock | None) -> str:
    """The time of day, or without a clock, the time since time 0."""
    return clock_text(seconds) if clock is None else clock.text(seconds)


def percent(share: Fraction | float | None) -> float | None:
    return None if share is None else round(100 * float(share), 1)


def html_table(caption: str, header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    def row(tag: str, cells: Iterable[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell_text(cell))}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(row("td", cells) for cells in rows)
    # The classes keep a notebook from reading dollar signs in names as mathematics.
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><caption>{escape(caption)}</caption>'
        f"<thead>{row('th', header)}</thead><tbody>{body}</tbody></table>"
    )


def json_ready(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: json_ready(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_ready(item) for item in value]
    return json_number(value) if isinstance(value, Fraction) else value


def data_frame(rows: Iterable[Mapping[str, Any]], columns: Sequence[str]) -> "pd.DataFrame":
    import pandas as pd  # Only those who ask for a table wait for it to load.

    cells = [
        [float(cell) if isinstance(cell, Fraction) else cell for cell in map(row.get, columns)]
        for row in rows
    ]
    return pd.DataFrame(cells, columns=list(columns))
