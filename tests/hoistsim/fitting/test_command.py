import json
from dataclasses import replace

import pytest
from matplotlib import pyplot
from typer.testing import CliRunner

from hoistsim import Plan, fit, load_line, plot_fit, save_schedule
from hoistsim.cli.main import app
from tests.hoistsim.fitting.logs import log_of, with_stoppages, worst_error
from tests.support.samples import thesis_schedule, with_hoist

LINE = load_line("u-line")
TRUE = with_hoist(LINE, loaded_speed=0.4, lift=10)
LOG, STOPPED = with_stoppages(log_of(TRUE), 0.03)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [f"{m.start},{m.end},{m.load},{m.part},{m.source},{m.target},{m.hoist}" for m in LOG.moves]
    (tmp_path / "log.csv").write_text("\n".join(["start,end,load,part,from,to,hoist", *rows]))
    return tmp_path


def run(command, status=0):
    result = CliRunner().invoke(app, command.split(), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


@pytest.mark.parametrize("ending", ["toml", "json", "xlsx"])
def test_it_writes_the_fitted_line(ending):
    result = run(f"fit u-line log.csv -o fitted.{ending}")
    assert f"leaving out {len(STOPPED)};" in result.stdout and "as in a stoppage" in result.stderr
    assert worst_error(load_line(f"fitted.{ending}"), TRUE) < 0.5


def test_json_and_the_picture(folder):
    document = json.loads(run("fit u-line log.csv --plot fit.png --json").stdout)
    assert document == fit(LINE, LOG).to_dict() | {"files": ["fit.png"]}
    assert {"key", "stated", "fitted", "samples"} <= document["rows"][0].keys() and document["margin"] <= 1
    assert (folder / "fit.png").read_bytes().startswith(b"\x89PNG")


def test_refusals():
    save_schedule(thesis_schedule(), "cycle.json")
    assert "a fit needs a log" in run("fit three-tanks cycle.json", 2).stderr
    run("scenarios u-line -o u.toml")
    assert "also an input" in run("fit u.toml log.csv -o u.toml", 2).stderr


def test_the_table_holds_the_rows():
    result = fit(LINE, LOG)
    assert result.table["key"].tolist() == [row["key"] for row in result.rows]
    assert "loaded_speed" in result._repr_html_()


def test_the_picture_shows_each_move_and_each_stoppage():
    result = fit(LINE, LOG)
    ax = plot_fit(result)
    means, *others = ax.lines
    assert means.get_xydata().tolist() == [[row["stated"], row["measured"]] for row in result.moves]
    assert sum(len(own.get_xdata()) for own in others if own.get_marker() in ("x", "^")) == len(STOPPED)
    pyplot.close(ax.figure)


def test_starts_only(folder):
    save_schedule(Plan(replace(move, end=None) for move in LOG.moves), "starts.json")
    result = run("fit u-line starts.json -o same.toml --plot fit.svg")
    assert "times no move" in result.stdout and "starts only" in result.stderr
    assert load_line("same.toml") == LINE and (folder / "fit.svg").exists()
