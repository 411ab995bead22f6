"""Lines and schedules from files of any supported kind."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hoistsim.files.disk import PathLike, name_from_file, read_bytes
from hoistsim.files.line_document import line_from_document
from hoistsim.files.scenarios import scenario_files
from hoistsim.files.sheets.delimited import read_delimited
from hoistsim.files.sheets.grid import Sheet
from hoistsim.files.sheets.line_sheets import line_from_sheets
from hoistsim.files.sheets.schedule_sheets import schedule_from_sheets
from hoistsim.files.sheets.table import Reading
from hoistsim.files.text import (
    Note,
    as_list,
    as_table,
    check_format,
    check_keys,
    decode,
    ignore,
    parse_document,
)
from hoistsim.model import limits
from hoistsim.model.errors import InputError, located, suggestion
from hoistsim.model.line import Line
from hoistsim.model.quantities import Number
from hoistsim.model.remarks import idle_values
from hoistsim.model.schedule import FORMAT, Move, Schedule


def load_line(
    path: PathLike,
    *,
    stations: PathLike | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    on_note: Note = ignore,
    **hoist: Number | None,
) -> Line:
    """Read a line from TOML, JSON, CSV, TSV or .xlsx, or take a bundled scenario by name.

    `hoist` takes the command line's hoist options (`loaded_speed=0.5`, `hoists=2`, ...), which supply
    or override the file's values. `on_note` is told whatever had to be assumed.
    """
    file = _line_file(path)
    content = _read(file, encoding, on_note)
    if isinstance(content, list):
        station_sheets = [] if stations is None else _read(Path(stations), encoding, on_note)
        if not isinstance(station_sheets, list):
            raise InputError(f"{stations}: the stations must be a sheet (CSV, TSV or .xlsx)")
        return line_from_sheets(content, station_sheets, hoist, Reading(on_note, decimal))
    with located(str(path)):
        if stations is not None:
            raise InputError("this file lists its own stations; --stations goes with a sheet of recipes")
        if "moves" in content and "stations" not in content:
            raise InputError("this is a schedule, not a line; give the line first")
        line = line_from_document(content, name_from_file(file), hoist, on_note)
    for remark in idle_values(line):
        on_note(f"{path}: {remark}")
    return line


def load_schedule(
    path: PathLike, *, encoding: str | None = None, decimal: str | None = None, on_note: Note = ignore
) -> Schedule:
    """Read a schedule from JSON, CSV, TSV or .xlsx. Keys and columns that it does not know are ignored."""
    content = _read(Path(path), encoding, on_note)
    if isinstance(content, list):
        return schedule_from_sheets(content, Reading(on_note, decimal))
    with located(str(path)):
        check_format(content.get("format", FORMAT))
        check_keys(content, ("cycle_time", "moves"), None)
        if content["cycle_time"] is None:
            raise InputError("cycle_time is null: the solve that wrote this file found no schedule")
        entries = as_list(content["moves"], "moves")
        limits.check_limit(len(entries), limits.MOVES, "moves per cycle")
        return Schedule(content["cycle_time"], [_move(index, entry) for index, entry in enumerate(entries)])


def _move(index: int, entry: object) -> Move:
    with located(f"moves[{index}]"):
        table = as_table(entry, "the move")
        check_keys(table, ("start", "part", "from", "to"), None)
        optional = {key: table[key] for key in ("hoist", "step", "hold") if table.get(key) is not None}
        return Move(table["start"], table["part"], table["from"], table["to"], **optional)


def _line_file(path: PathLike) -> Path:
    if os.path.exists(path) and not os.path.isdir(path):
        return Path(path)
    bundled = scenario_files()
    if str(path) in bundled:
        return bundled[str(path)]
    if Path(path).suffix or Path(path).name != str(path) or os.path.isdir(path):
        return Path(path)
    raise InputError(f"{path}: no such file or bundled scenario; {suggestion(str(path), bundled)}")


def _read(path: Path, encoding: str | None, note: Note) -> Mapping[str, Any] | list[Sheet]:
    def noted(text: str) -> None:
        note(f"{path}: {text}")

    with located(str(path)):
        data, ending = read_bytes(path), path.suffix.lower()
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("an old .xls or a password-protected workbook; save it as a plain .xlsx")
        if data.startswith(b"PK\x03\x04") or ending == ".xlsx":
            from hoistsim.files.sheets.workbook import read_workbook  # openpyxl is slow to import.

            if sheets := read_workbook(data, str(path), noted):
                return sheets
            raise InputError("the workbook has no visible worksheet")
        text = decode(data, encoding, noted)
        if ending not in (".toml", ".json", ".csv", ".tsv"):
            ending = ".json" if text.lstrip().startswith("{") else ".toml" if "[[parts]]" in text else ".csv"
        if ending in (".csv", ".tsv"):
            return [read_delimited(text, str(path))]
        return parse_document(text, is_json=ending == ".json")
