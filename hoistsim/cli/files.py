"""`show`, `convert` and `scenarios`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from hoistsim.cli import output
from hoistsim.cli.options import Inputs, Json, LineArgument, OptionalSchedule, output_option
from hoistsim.export import save_schedule
from hoistsim.files.disk import write_atomically
from hoistsim.files.kinds import LINE, MOVES, ORDERS
from hoistsim.files.line_document import line_to_document, line_to_toml
from hoistsim.files.load import load_line
from hoistsim.files.save import save_line
from hoistsim.files.scenarios import GUIDE, order_files, scenario_files
from hoistsim.files.sheets.cells.grid import column_letter
from hoistsim.files.sheets.lines.account import SEE_SHOW, meaning_of, unit_of
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.text import Note
from hoistsim.files.understanding import (
    kind_of_moves,
    moves_in_words,
    orders_in_words,
    understanding,
    understanding_of_moves,
    understanding_of_orders,
)
from hoistsim.model.display import Listing, counted, json_ready
from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.line import Line
from hoistsim.model.loads import loads_of
from hoistsim.model.names import Names
from hoistsim.model.orders import Order
from hoistsim.model.schedule import FORMAT

# A longer list or log is cut short on the screen, but not in JSON.
_MOST_ROWS = 200


class _Understood(NamedTuple):
    """`fields` are for JSON, and the rest for people."""

    headline: str
    listings: list[Listing]
    fields: dict[str, Any]


def show(
    inputs: Inputs,
    line_name: Annotated[
        str,
        typer.Argument(metavar="LINE", help="A line; or orders, a schedule, a plan or a log, on its own."),
    ],
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="Orders, a schedule, a plan or a log for that line.")
    ] = None,
    as_json: Json = False,
) -> int:
    """Print a file as it was understood: its columns and units, and its routes, orders or moves."""
    notes: list[str] = []
    try:
        understood = _understood(inputs, line_name, file, notes.append)
    except InputError:
        for note in notes:
            output.note(note)
        raise
    notes = [note for note in notes if not note.endswith(SEE_SHOW)]
    if as_json:
        output.document(understood.fields | {"columns": _columns_read(inputs.reading), "notes": notes})
        return 0
    output.say(understood.headline, "bold")
    for listing in understood.listings:
        output.table(*listing, most=_MOST_ROWS if listing.title in ("Orders", "Moves") else None)
    if notes:
        output.say("\nAssumed, merged or left out", "bold")
    for note in notes:
        output.say(f"- {note}")
    return 0


def _understood(inputs: Inputs, first: str, second: Path | None, note: Note) -> _Understood:
    path = first if second is None else str(second)
    kind = inputs.kind_of(path, [LINE, ORDERS, MOVES] if second is None else [ORDERS, MOVES])
    if kind is LINE:
        return _line_understood(inputs, path, note)
    inputs.others = {path: kind}
    line = None if second is None else inputs.line(first)
    if kind is ORDERS:
        return _orders_understood(inputs, Path(path), line, note)
    timetable = inputs.timetable(Path(path), line, note)
    listings = understanding_of_moves(timetable, inputs.reading, inputs.clock)
    fields = {"kind": kind_of_moves(timetable)} | timetable.to_dict()
    return _Understood(f"{path}: {moves_in_words(timetable)}.", listings, fields)


def _line_understood(inputs: Inputs, name: str, note: Note) -> _Understood:
    line = inputs.line(name, on_note=note)
    counts = (len(line.stations), "station"), (len(line.parts), "product"), (line.hoist_count, "hoist")
    headline = f"{line.name}: {', '.join(counted(*count) for count in counts)}."
    return _Understood(headline, understanding(line, inputs.reading), line_to_document(line))


def _orders_understood(inputs: Inputs, path: Path, line: Line | None, note: Note) -> _Understood:
    """With the line, they are checked against it, and pieces are counted by its products' `per_load`."""
    orders = inputs.orders(path, note)
    if line is not None:
        loads_of(line, orders)
        orders = [_with_per_load(order, line) for order in orders]
    clock = {"start": str(inputs.clock), "timezone": inputs.clock.timezone} if inputs.clock else {}
    fields = {
        "kind": "orders",
        "format": FORMAT,
        **clock,
        "orders": [json_ready(own.to_dict()) for own in orders],
    }
    listings = understanding_of_orders(orders, inputs.reading, inputs.clock)
    return _Understood(f"{path}: {orders_in_words(orders)}.", listings, fields)


def _with_per_load(order: Order, line: Line) -> Order:
    if order.pieces is None or order.per_load is not None or order.count > 1:
        return order
    products = {part.name: part for part in line.parts}
    return replace(order, per_load=products[Names(products).matches(order.part)[0]].per_load)


def _columns_read(reading: Reading) -> list[dict[str, Any]]:
    return [
        {
            "sheet": table.sheet.place,
            "column": column_letter(column.number),
            "heading": column.heading,
            "meaning": meaning_of(column, reading.meanings),
            "product" if reading.meanings is LINE.meanings else "station": column.product,
            "unit": unit_of(column) or None,
        }
        for table in reading.tables
        for column in table.columns
    ]


def convert(
    inputs: Inputs,
    line_name: LineArgument,
    schedule_file: OptionalSchedule = None,
    out: Annotated[
        Path | None, output_option("A line: .toml, .json or .xlsx. A schedule: .csv, .tsv, .xlsx or .json.")
    ] = None,
    as_json: Json = False,
) -> int:
    """Write a line in another format or, given a SCHEDULE, write that as a move table.

    Without -o, the line is printed as TOML.
    """
    if schedule_file is not None and out is None:
        raise InputError(
            f"{schedule_file}: a second file is a schedule to convert; name the output with -o FILE"
        )
    line = inputs.line(line_name)
    schedule = None if schedule_file is None else inputs.timetable(schedule_file, line)
    inputs.check_output(out)
    if out is None:
        output.document(line_to_document(line)) if as_json else output.file_text(line_to_toml(line))
        return 0
    if schedule is None:
        save_line(line, out)
    else:
        save_schedule(schedule, out, line)
    return _written(out, as_json)


def scenarios(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="Print this one as a commented starting file.")
    ] = None,
    out: Annotated[Path | None, output_option("Write it to a new file instead.")] = None,
    as_json: Json = False,
) -> int:
    """List the bundled lines, or copy one out to start from."""
    files = scenario_files()
    if name is None:
        if out is not None:
            raise InputError("name the scenario to copy, as in: hoistsim scenarios three-tanks -o line.toml")
        lines = {key: load_line(path) for key, path in files.items()}
        header = ("name", "title", "stations", "products", "hoists")
        rows = [
            (key, line.name, len(line.stations), len(line.parts), line.hoist_count)
            for key, line in lines.items()
        ]
        if as_json:
            output.document({"rows": [dict(zip(header, row, strict=True)) for row in rows]})
        else:
            output.table("Bundled scenarios, usable wherever a LINE is", header, rows)
            output.say(f"\nBundled orders, usable as ORDERS: {', '.join(order_files())}")
        return 0
    if name not in files:
        raise InputError(f"unknown scenario {shown(name)}; {suggestion(name, files)}")
    text = GUIDE + files[name].read_text(encoding="utf-8")
    if out is None:
        output.document(line_to_document(load_line(files[name]))) if as_json else output.file_text(text)
        return 0
    if os.path.exists(out) or out.suffix.lower() != ".toml":
        raise InputError(f"{out}: give a name that ends in .toml and is not taken")
    write_atomically(out, text)
    return _written(out, as_json)


def _written(path: Path, as_json: bool) -> int:
    output.document({"files": [str(path)]}) if as_json else output.say(f"Wrote {path}")
    return 0
