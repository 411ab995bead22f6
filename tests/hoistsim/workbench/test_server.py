"""What the workbench's server refuses, and its tables."""

import base64
import http.client
import json
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import pytest

import hoistsim
from hoistsim.files.scenarios import scenario_files
from hoistsim.workbench.tables import COLUMNS, EditedLine, tables_of
from tests.support.samples import DATA, ROOT, stored


def send(address, path, body=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=120)
    method, text = ("GET", None) if body is None else ("POST", json.dumps(body))
    connection.request(method, path, text, {"Content-Type": "application/json"} | headers)
    return connection.getresponse()


def test_only_its_own_page_is_answered(workbench):
    opening = {"scenario": "three-tanks"}
    assert workbench.address.startswith("http://127.0.0.1:")
    assert send(workbench.address, "/open", opening, Origin=workbench.address[:-1]).status == 200
    assert send(workbench.address, "/", Host="plant.example").status == 403
    for origin in ("http://plant.example", "null", "http://127.0.0.1:1"):
        assert send(workbench.address, "/open", opening, Origin=origin).status == 403
    assert send(workbench.address, "/open", opening, **{"Content-Type": "text/plain"}).status == 415
    assert send(workbench.address, "/open", [1]).status == 400


def test_no_path_in_a_request_is_read_or_written(workbench, tmp_path):
    path, tables = str(scenario_files()["three-tanks"]), tables_of(hoistsim.load_line("three-tanks"))
    for action, body in (
        ("/open", {"scenario": path}),
        ("/open", {"files": [{"name": path, "data": ""}]}),
        ("/save", {"tables": tables, "name": str(tmp_path / "line.toml")}),
    ):
        answer = json.load(send(workbench.address, action, body))
        assert answer["errors"] and "tables" not in answer
    assert not list(tmp_path.iterdir())
    assert send(workbench.address, "/../server.py").status == 404


def test_uploads_are_held_to_the_file_limit(workbench):
    data = base64.b64encode(b"a,b\n" * 1_300_000).decode()
    answer = json.load(send(workbench.address, "/open", {"files": [{"name": "big.csv", "data": data}]}))
    assert "big.csv" in answer["errors"][0]["text"] and "limit" in answer["errors"][0]["text"]


@pytest.mark.parametrize(
    "path",
    [*scenario_files().values(), *(DATA / "layouts").glob("*.toml"), *(DATA / "rules").glob("*.toml")],
    ids=lambda p: p.stem,
)
def test_the_tables_hold_the_whole_line(path):
    line = hoistsim.load_line(path)
    assert EditedLine(tables_of(line)).line({}, print) == line


@pytest.mark.parametrize(
    ("table", "row", "key", "text"),
    [
        ("stations", 2, "position", "far"),
        ("stations", 2, "capacity", "0"),
        ("stations", 2, "rail", "Side"),
        ("stations", 2, "name", "Degrease"),
        ("stations", 3, "position", ""),
        ("hoists", 0, "lift", "-1"),
        ("hoists", 2, "count", "many"),
        ("recipes", 3, "at", "Pikle"),
        ("recipes", 3, "min", "500"),
        ("recipes", 0, "count", "0"),
        ("recipes", 0, "per_load", "0"),
        ("recipes", 3, "nominal", "9000"),
        ("recipes", 3, "keep_hoist", "perhaps"),
        ("stations", 2, "y", "left"),
        ("stations", 2, "wet", "-1"),
        ("hoists", 0, "cross_speed", "0"),
        ("line", 0, "carriers", "0"),
    ],
)
def test_an_error_is_traced_to_its_cell(table, row, key, text):
    tables, column = tables_of(hoistsim.load_line("u-line")), COLUMNS[table].index(key)
    tables[table][row][column] = text
    edited = EditedLine(tables)
    with pytest.raises(hoistsim.InputError) as raised:
        edited.line({}, print)
    assert edited.cell_of(raised.value.problems[0]) == (table, row, column), raised.value


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_stops_it_in_the_middle_of_a_search():
    command = [sys.executable, "-m", "hoistsim", "app", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as app:
        try:
            address = app.stdout.readline().split()[4]
            answer = send(
                address, "/search", {"tables": tables_of(stored("plants/plant-121")), "time_limit": 3000}
            )
            assert any("view" in json.loads(message) for message in answer)
            app.send_signal(signal.SIGINT)
            assert app.wait(60) == 0
        finally:
            app.kill()


def test_a_request_that_was_overtaken_does_not_cancel_the_later_one(workbench):
    tables = tables_of(stored("plants/plant-121"))
    later = send(workbench.address, "/search", {"tables": tables, "page": "p", "turn": 2, "time_limit": 3000})
    later.readline()
    send(workbench.address, "/search", {"tables": tables, "page": "p", "turn": 1}).read()
    assert not workbench._searches._running["p"].is_set()
    send(workbench.address, "/stop", {"page": "p", "turn": 3}).read()
    assert b"The search was interrupted" in later.read()
