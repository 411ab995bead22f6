"""`show`, `convert` and `scenarios`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from hoistsim.cli import output
from hoistsim.cli.options import Inputs, Json, LineArgument, OptionalSchedule, output_option
from hoistsim.export import save_schedule
from hoistsim.files.disk import write_atomically
from hoistsim.files.line_document import line_to_document, line_to_toml
from hoistsim.files.load import load_line
from hoistsim.files.save import save_line
from hoistsim.files.scenarios import GUIDE, order_files, scenario_files
from hoistsim.files.sheets.cells.grid import column_letter
from hoistsim.files.sheets.lines.account import SEE_SHOW, meaning_of, unit_of
from hoistsim.files.understanding import understanding
from hoistsim.model.display import counted
from hoistsim.model.errors import InputError, shown, suggestion


def show(inputs: Inputs, line_name: LineArgument, as_json: Json = False) -> int:
    """Print the line as it was understood: columns and units, routes, stations and hoists."""
    notes: list[str] = []
    line = inputs.line(line_name, on_note=notes.append)
    notes = [note for note in notes if not note.endswith(SEE_SHOW)]
    if as_json:
        columns = [
            {"sheet": table.sheet.place, "column": column_letter(c.number), "heading": c.heading}
            | {"meaning": meaning_of(c), "product": c.product, "unit": unit_of(c) or None}
            for table in inputs.reading.tables
            for c in table.columns
        ]
        output.document(line_to_document(line) | {"columns": columns, "notes": notes})
        return 0
    counts = (len(line.stations), "station"), (len(line.parts), "product"), (line.hoist_count, "hoist")
    output.say(f"{line.name}: {', '.join(counted(*count) for count in counts)}.", "bold")
    for listing in understanding(line, inputs.reading):
        output.table(*listing)
    if notes:
        output.say("\nAssumed, merged or left out", "bold")
    for note in notes:
        output.say(f"- {note}")
    return 0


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
