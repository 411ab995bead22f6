"""`convert` and `scenarios`."""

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
from hoistsim.files.scenarios import GUIDE, scenario_files
from hoistsim.model.errors import InputError, shown, suggestion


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
    schedule = None if schedule_file is None else inputs.schedule(schedule_file, line)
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
            (key, line.name, len(line.stations), len(line.parts), line.hoist.count)
            for key, line in lines.items()
        ]
        if as_json:
            output.document({"rows": [dict(zip(header, row, strict=True)) for row in rows]})
        else:
            output.table("Bundled scenarios, usable wherever a LINE is", header, rows)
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
