"""`show` on any file, options that reach the file that they are for, and outputs that cannot be written."""

import json
import os
from pathlib import Path

import pytest
from typer.testing import CliRunner

from hoistsim import load_schedule, save_schedule
from hoistsim.cli.main import app
from tests.support.samples import thesis_schedule

FILES = {
    "line.csv": "Product,Station,Min,Max / A,Load,, / A,Zinc,100,120 / A,Unload,,",
    "stated.csv": "Product,Per load,Station,Min (s),Max (s) / A,50,Load,, / A,,Zinc,100,120 / A,,Unload,,",
    "starts.csv": "Load,Part,Start time / first,A,0:00:00 / second,A,0:45:00",
    "dues.csv": "Load,Part,Due / first,A,45",
    "pieces.csv": "Order,Part,Qty,Min Zinc / 4711,A,120,110",
    "moves.csv": "Load,Part,From,To,Wann / x,A,Load,Zinc,0 / x,A,Zinc,Unload,110",
}
PACES = "--loaded-pace 1 --empty-pace 1"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text.replace(" / ", "\n"))


def run(command, *more, status=0):
    result = CliRunner().invoke(app, [*command.split(), *more], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def fields(command, *more, status=0):
    return json.loads(run(command, *more, "--json", status=status).stdout)


def test_show_tells_what_kind_a_file_is():
    save_schedule(thesis_schedule(), "cycle.csv")
    save_schedule(thesis_schedule(), "cycle.json")
    assert fields("show cycle.csv")["kind"] == fields("show three-tanks cycle.json")["kind"] == "schedule"
    assert fields("show pieces.csv")["kind"] == fields("show three-tanks-shift")["kind"] == "orders"
    assert fields("show moves.csv --column start=E")["kind"] in ("plan", "log")
    assert "stations" in fields(f"show line.csv {PACES}")
    assert "--column release=C" in run("show starts.csv", status=2).stderr
    assert "pace" in run("show line.csv", status=2).stderr


def test_show_counts_pieces_by_the_line_and_checks_the_orders_against_it():
    shown = fields(f"show stated.csv pieces.csv {PACES}")
    assert (shown["orders"][0]["count"], shown["orders"][0]["soaks"]) == (3, {"Zinc": {"min": 110}})
    assert [column["meaning"] for column in shown["columns"]] == ["order", "product", "pieces", "min"]
    assert "unknown station 'Zinc'" in run("show three-tanks pieces.csv", status=2).stderr
    text = run("show dues.csv --time-unit min --start 2026-03-02T06:00 --timezone UTC").stdout
    assert "dues.csv: 1 order for 1 load." in text and "2026-03-02 06:45:00" in text


def test_every_command_says_what_it_took_each_column_for():
    notes = run(f"verify line.csv moves.csv --column start=E {PACES}").stderr
    assert "moves.csv: read a " in notes and "start = 'Wann'" in notes
    notes = run(f"plan line.csv dues.csv {PACES}").stderr
    assert "dues.csv: read 1 order for 1 load, with load = 'Load'; product = 'Part'; due = 'Due'" in notes


@pytest.mark.parametrize(
    ("told", "release"),
    [
        ("release=C", 2700),
        ("release=Start time", 2700),
        ("ignore=Start time", None),
        ("ignore=C", None),
        ("ignore=starts.csv!C", None),
    ],
)
def test_a_column_reaches_the_orders_beside_a_line_sheet(told, release):
    result = run(f"plan line.csv starts.csv {PACES} --json --column", told)
    assert json.loads(result.stdout)["orders"][1].get("release") == release
    assert "min = 'Min'" in result.stderr


def test_among_several_sheets_a_remedy_names_its_file():
    assert "--column 'release=starts.csv!C'" in run(f"plan line.csv starts.csv {PACES}", status=2).stderr


def test_a_letter_that_either_file_can_do_without_is_for_the_line_and_a_note_says_so():
    notes = run(f"plan line.csv pieces.csv {PACES} --column ignore=D --column pieces=C", status=2).stderr
    assert "--column ignore=D is taken for line.csv; for pieces.csv alone, write" in notes
    assert fields(f"show stated.csv pieces.csv {PACES} --column count=C")["orders"][0]["count"] == 120


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("line.csv dues.csv --column due=Termin", "fits no column. In dues.csv"),
        ("three-tanks dues.csv --column due=Termin", "fits no column"),
        ("line.csv dues.csv --column dew=C", "did you mean 'due'"),
        ("line.csv dues.csv --column hoist=C", "has such a column"),
        ("line.csv dues.csv --time-unit other.csv!min", "the sheets are line.csv and dues.csv"),
    ],
)
def test_an_option_that_fits_no_file_is_refused(arguments, message):
    assert message in run(f"plan {arguments} {PACES}", status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "due", "note"),
    [
        ("stated.csv dues.csv --time-unit min", 2700, "due = 'Due' (min, from --time-unit)"),
        ("line.csv dues.csv --time-unit dues.csv!min", 2700, "min = 'Min' (seconds, assumed)"),
        ("line.csv dues.csv --time-unit min", 45, "is taken for line.csv; for dues.csv, write"),
        ("line.csv dues.csv --time-unit s --time-unit dues.csv!h", 162000, "(h, from --time-unit)"),
        ("stated.csv starts.csv --time-unit min --column ignore=starts.csv!C", None, "has no effect on it"),
    ],
)
def test_a_time_unit_is_for_the_file_whose_times_state_none(arguments, due, note):
    result = run(f"plan {arguments} {PACES} --json")
    assert json.loads(result.stdout)["orders"][0].get("due") == due and note in result.stderr


def refuse(method, name, monkeypatch):
    """As Windows does for a file that is open in Excel."""
    usual = getattr(Path, method)

    def locked(path, *arguments, **options):
        if name in map(os.path.basename, (path, *map(str, arguments))):
            raise PermissionError(13, "Permission denied")
        return usual(path, *arguments, **options)

    monkeypatch.setattr(Path, method, locked)


def test_an_output_that_is_open_is_refused_before_the_search(monkeypatch):
    Path("out.xlsx").write_text("old")
    refuse("open", "out.xlsx", monkeypatch)
    result = run("solve three-tanks -o out.xlsx", status=2)
    assert "if it is open in Excel, close it" in result.stderr and not result.stdout


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("solve three-tanks -o moves.csv", "moves.csv"),
        ("plan three-tanks dues.csv -o moves.csv", "moves.csv"),
        ("run three-tanks -o .", "moves.csv"),
    ],
)
def test_an_output_that_is_opened_during_the_search_does_not_cost_the_result(command, name, monkeypatch):
    refuse("replace", name, monkeypatch)
    result = run(command, status=2)
    assert "the best possible" in result.stdout and "It is kept as moves-2.csv" in result.stderr
    assert load_schedule("moves-2.csv").moves and Path(name).read_text().startswith("Load,Part")


def test_json_then_has_both_the_result_and_the_error(monkeypatch):
    refuse("replace", "out.json", monkeypatch)
    answer = fields("solve three-tanks -o out.json", status=2)
    assert (answer["cycle_time"], answer["files"]) == (648, ["out-2.json"]) and "out.json" in answer["error"]
