"""What a program can rely on: names, arguments, flags and JSON fields.

tests/data/surface-*.json were written by running this file with a released hoistsim, and never change.
"""

import dataclasses
import inspect
import json
import sys
from pathlib import Path

import typer
from typer.testing import CliRunner

import hoistsim
from hoistsim.cli.main import app

SCHEDULE = str(Path(__file__).parents[1] / "data" / "schedules" / "phillips-unger-1976.json")
COMMANDS = [
    ["solve", "three-tanks"],
    ["solve", "three-tanks", "--explain", "--matrix"],
    ["verify", "phillips-unger", SCHEDULE, "--parts", "3"],
    ["sweep", "three-tanks", "--speed", "1", "--workers", "1"],
    ["duplicate", "three-tanks", "--workers", "1"],
    ["stress", "phillips-unger", SCHEDULE, "--jitter", "9", "--runs", "2", "--workers", "1"],
    ["margins", "three-tanks", "--margin", "1", "--runs", "2", "--workers", "1"],
    ["study", "--tanks", "3", "--lines", "1", "--workers", "1"],
    ["convert", "three-tanks"],
    ["scenarios"],
]
# Users get these from hoistsim, and do not make them.
RETURNED = ("Replay", "Result", "Violation")


def _shown(default):
    return "a function" if callable(default) else repr(default)


def _python(name):
    thing = getattr(hoistsim, name)
    if inspect.isclass(thing):
        fields = (
            [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
        )
        yield from (f"{name}.{member}" for member in (*dir(thing), *fields) if not member.startswith("_"))
    if name not in RETURNED and not name.endswith("Error"):
        for index, own in enumerate(inspect.signature(thing).parameters.values()):
            place = f" at {index}" if own.kind == own.POSITIONAL_OR_KEYWORD else ""
            default = "" if own.default is own.empty else f" = {_shown(own.default)}"
            yield f"{name}({own.name}{place}{default})"


def _fields(path, value):
    yield path
    if isinstance(value, dict) and not path.endswith(("utilisation", "lead_time")):
        for key, item in value.items():
            yield from _fields(f"{path}.{key}", item)
    elif isinstance(value, list):
        for item in value:
            yield from _fields(f"{path}[]", item)


def surface(commands=COMMANDS):
    found = {entry for name in hoistsim.__all__ for entry in (name, *_python(name))}
    for name, command in typer.main.get_command(app).commands.items():
        found |= {f"hoistsim {name} {flag}" for own in command.params for flag in own.opts if flag[0] == "-"}
    for command in commands:
        found |= set(
            _fields(
                f"{command[0]} --json: ", json.loads(CliRunner().invoke(app, [*command, "--json"]).stdout)
            )
        )
    return sorted(found)


if __name__ == "__main__":
    json.dump(surface(), sys.stdout, indent=0)
