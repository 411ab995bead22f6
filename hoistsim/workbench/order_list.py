"""The list of orders: read from what the page sends, and written as text to edit or to save."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time
from fractions import Fraction
from pathlib import Path
from typing import Any

from hoistsim.files.load import Upload, load_orders
from hoistsim.files.save import json_text
from hoistsim.files.sheets.cells.delimited import csv_bytes
from hoistsim.files.sheets.cells.workbook import OLD_EXCEL, ZIP
from hoistsim.files.text import Note, decode, ignore
from hoistsim.model.clock import DAY, Clock, clock_from
from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.orders import Order
from hoistsim.model.quantities import exact_number

_NEEDS_A_START = (
    "This list has dates or times of day. Under Orders, fill in Start: the time at which the plan begins."
)
_TEXT_ENDINGS = (".csv", ".tsv", ".txt")
_COLUMNS = (
    *("load", "part", "count", "pieces", "per_load", "priority"),
    *("release", "due", "at", "soaked", "step"),
)


@dataclass(frozen=True)
class OrderLists:
    """Reads and writes lists for this line and start."""

    line: Line
    clock: Clock | None

    def read(self, source: Upload, note: Note = ignore) -> list[Order]:
        try:
            return load_orders(source, start=self.clock, line=self.line, on_note=note)
        except InputError as error:
            if self.clock is None and self._read_or_nothing(source, clock_from("now", "UTC")):
                raise InputError(_NEEDS_A_START, error.problems[0]) from None
            raise

    def _read_or_nothing(self, source: Upload, clock: Clock | None) -> list[Order]:
        try:
            return load_orders(source, start=clock, line=self.line)
        except InputError:
            return []

    def text_to_edit(self, source: Upload) -> str:
        """A dropped list for the text box. A table in text stays as it is; any other is written out."""
        if Path(source.name).suffix.lower() in _TEXT_ENDINGS and not source.data.startswith((OLD_EXCEL, ZIP)):
            return decode(source.data, None, ignore)
        orders = self.read(source)
        try:
            return self.as_csv(orders).decode("utf-8-sig")
        except InputError:
            return self.as_json(orders).decode()

    def as_json(self, orders: Sequence[Order]) -> bytes:
        return json_text({"orders": [_fields(order, self.clock) for order in orders]}).encode()

    def as_csv(self, orders: Sequence[Order]) -> bytes:
        """A sheet's reader has to guess, so the text is read back to see that it means the same."""
        rows = [_row(_fields(order, self.clock)) for order in orders]
        used = dict.fromkeys(key for row in rows for key in row)
        columns = [*(key for key in _COLUMNS if key in used), *(key for key in used if key not in _COLUMNS)]
        in_seconds = ("soaked",) if self.clock else ("release", "due", "soaked")
        header = [f"{key} (s)" if key in in_seconds else key for key in columns]
        data = csv_bytes(header, ([row.get(key) for key in columns] for row in rows))
        again = self._read_or_nothing(Upload("orders", data), self.clock)
        if [order.to_dict() for order in again] != [order.to_dict() for order in orders]:
            raise InputError("a table cannot hold this list exactly; save it as orders.json")
        return data


def _row(fields: dict[str, Any]) -> dict[str, Any]:
    """Each end of an order's own window has a column."""
    soaks = fields.pop("soaks", {})
    return fields | {f"{end} {at} (s)": soak for at, window in soaks.items() for end, soak in window.items()}


def _fields(order: Order, clock: Clock | None) -> dict[str, Any]:
    fields = order.to_dict()
    # It follows from them, and would be in the way of an edit.
    if order.pieces and order.per_load:
        fields.pop("count", None)
    if clock is not None:
        fields |= {
            key: _written(clock.at(fields[key]), key == "due") for key in ("release", "due") if key in fields
        }
    return dict(_exact(fields))


def _written(moment: datetime, is_an_end: bool) -> str:
    """Midnight is a date alone: the day that it ends, or else the day that it begins."""
    if moment.time() == time():
        return str(moment.date() - DAY if is_an_end else moment.date())
    return str(Clock(moment))


def _exact(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _exact(item) for key, item in value.items()}
    return exact_number(value) if isinstance(value, Fraction) else value
