import json

import pytest
from typer.testing import CliRunner

from hoistsim import load_line, save_schedule
from hoistsim.cli.main import app
from tests.support.samples import DATA, SCHEDULE_1976, changed, thesis_schedule


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_schedule(thesis_schedule(), "good.json")
    save_schedule(changed(thesis_schedule(), 454, start=450), "bad.csv")
    return tmp_path


def run(command, *more, status=0):
    result = CliRunner().invoke(app, [*command.split(), *map(str, more)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def fields(command, *more, status=0):
    return json.loads(run(command, *more, "--json", status=status).stdout)


@pytest.mark.parametrize(("name", "cycle_time"), [("three-tanks", 648), ("phillips-unger", 521)])
def test_run_solves_replays_and_draws(name, cycle_time, folder):
    assert f"Cycle time {cycle_time} s for" in run(f"run {name} --out out").stdout
    assert {file.name for file in (folder / "out").iterdir()} == {
        "schedule.json",
        "moves.csv",
        "occupancy.png",
        "time-way.png",
        "report.html",
    }
    assert (
        fields(f"verify {name} out/schedule.json")["valid"]
        and fields(f"verify {name} out/moves.csv")["valid"]
    )


def test_solve_gives_the_promised_fields():
    found = fields("solve --workers 1 --time-limit 30 -o s.json", DATA / "lines" / "half-second-9x1.toml")
    promised = {
        "format": 1,
        "status": "optimal",
        "cycle_time": 431.5,
        "cycle_time_exact": "863/2",
        "lower_bound": 431.5,
        "parts_per_cycle": 1,
        "time_per_part": 431.5,
    }
    assert promised.items() <= found.items() and set(found["moves"][0]) == {
        "start",
        "part",
        "from",
        "to",
        "hoist",
        "step",
    }


def test_no_schedule_is_status_1_and_writes_nothing(folder):
    assert fields("solve three-tanks --margin 30 -o s.json", status=1)["status"] == "infeasible"
    assert "B in T3 (step 3, 100 to 150 s)" in run("run three-tanks --margin 30", status=1).stdout
    assert len(list(folder.iterdir())) == 2


def test_the_thesis_options(folder):
    text = run("solve three-tanks --explain --matrix --tree tree.svg").stdout
    assert "0,5,2,1,4,3" in text and "358-TC" in text and "pruned" in text and (folder / "tree.svg").exists()
    assert fields("solve three-tanks --explain")["tree"][0]["first_bound"] == 318
    assert fields("solve three-tanks --sequence 0,5,7,2,1,4,6,3")["cycle_time"] == 832
    assert fields("solve three-tanks --sequence 0,5,2,1,4,3")["first_bound"] == 548
    assert fields("solve three-tanks --sequence 0,6,5,7,2,1,4,3", status=1)["status"] == "infeasible"


def test_verify_gives_the_promised_fields(folder):
    found = fields("verify three-tanks bad.csv --cycles 50 --parts 2 --csv tables", status=1)
    promised = {"kind": "soak_too_short", "time": 450, "part": "A", "station": "T3", "by": 4, "count": 50}
    assert (found["valid"], found["cycles"], found["batch_time"]) == (
        False,
        50,
        876,
    ) and promised.items() <= found["violations"][0].items()
    assert len((folder / "tables" / "soaks.csv").read_text().splitlines()) == 301
    assert "4 s too soon" in run("verify three-tanks bad.csv", status=1).stdout
    assert run("verify three-tanks bad.csv --tolerance 4").stdout.startswith("Valid")
    assert fields("verify phillips-unger --max-hold 33", SCHEDULE_1976)["valid"]


@pytest.mark.parametrize(
    ("command", "file"),
    [
        ("plot three-tanks good.json --kind time-way --span 0,10:00 -o", "a.pdf"),
        ("report three-tanks --sweep --duplicate --workers 1 -o", "a.html"),
        ("stress three-tanks good.json --jitter 1 --runs 5 --workers 1 --plot", "a.png"),
        ("margins three-tanks --margin 0,30 --runs 2 --workers 1 --plot", "a.png"),
        ("study --tanks 3..4 --lines 2 --workers 1 --plot", "a.svg"),
        ("sweep three-tanks good.json --lift 0:4:2 --workers 1 --csv", "a.csv"),
        ("convert three-tanks good.json -o", "a.xlsx"),
    ],
)
def test_commands_write_their_files(command, file, folder):
    assert run(command, file).stdout and (folder / file).stat().st_size > 100


def test_what_ifs_give_the_promised_fields():
    row = fields("sweep three-tanks --speed 0.5,1,2")["rows"][2]
    assert {
        "speed": 2,
        "timetable_valid": True,
        "same_order_cycle_time": 624,
        "best_cycle_time": 624,
    }.items() <= row.items()
    assert [
        row["speed"] for row in fields("sweep three-tanks --speed 1:2:0.5 --only empty --workers 1")["rows"]
    ] == [1, 1.5, 2]
    found = fields("duplicate three-tanks --workers 1 -o more.toml")
    assert (found["cycle_time"], found["longest_soak_station"], found["rows"][0]["time_per_part"]) == (
        648,
        "T2",
        193,
    )
    assert fields("solve more.toml")["cycle_time"] == 386
    found = fields("stress three-tanks good.json --jitter 2 --runs 20 --seed 1 --workers 1")
    assert found["scrap_rate_interval"][0] < found["scrap_rate"] < found["scrap_rate_interval"][1]


def test_a_sheet_converts_to_toml_and_on_to_a_workbook():
    result = run(
        "convert --loaded-pace 8 --empty-pace 4 -o line.toml", DATA / "sheets" / "three-tanks-wide.csv"
    )
    run("convert line.toml -o line.xlsx")
    assert "one unit apart" in result.stderr and load_line("line.xlsx") == load_line("line.toml")


def test_scenarios_are_listed_and_copied_with_comments(folder):
    assert "pcb-panel-a" in run("scenarios").stdout
    run("scenarios three-tanks -o mine.toml")
    assert (
        load_line("mine.toml") == load_line("three-tanks")
        and "Moragues" in (folder / "mine.toml").read_text()
    )
    assert "not taken" in run("scenarios phillips-unger -o mine.toml", status=2).stderr


def test_names_are_not_markup(folder):
    (folder / "line.csv").write_text("Station,Min\nLoad\n[/bold]:smile:,5\nUnload\n")
    assert "[/bold]:smile:" in run("solve line.csv --loaded-pace 1 --empty-pace 1").stdout


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve nothing.toml", "nothing.toml: cannot be read"),
        ("solve good.json", "this is a schedule, not a line"),
        ("solve three-tanks --lift -1", "lift is -1"),
        ("solve three-tanks --time-limit soon", "the time limit is 'soon'"),
        ("verify phillips-unger good.json", "good.json: the move that starts at 0 s: unknown station 'Load'"),
        ("verify three-tanks good.json --speed 0", "the speed factor is 0"),
        ("verify three-tanks good.json --cycles 99999999", "too many cycles"),
        ("plot three-tanks good.json -o a.gif", "end the name in .png"),
        ("convert three-tanks good.json -o good.json", "is also an input"),
        ("run three-tanks --out good.json", "is not a writable folder"),
        ("sweep three-tanks --speed 1,2 --lift 1,2", "one thing at a time"),
        ("sweep three-tanks --speed 0:1000:0.0001", "too many values"),
        ("sweep phillips-unger --hoists 2", "need positions too"),
        ("solve three-tanks --parts-per-cycle 3", "write 2 or 4"),
    ],
)
def test_bad_input_is_status_2_with_a_message(command, message):
    assert message in run(command, status=2).stderr
    assert message in fields(command, status=2)["error"]


def test_a_shift_is_planned_audited_and_drawn(folder):
    planned = fields("plan three-tanks three-tanks-shift -o plan.json --down T3@1150..1400 --hoist-at 1=T3")
    assert {"status", "makespan", "lower_bound", "max_lateness", "moves"} <= planned.keys()
    assert {"load", "part", "start", "end", "due", "late"} <= planned["loads"][
        0
    ].keys() and "cycle_time" not in planned
    audit = fields("verify three-tanks plan.json --orders three-tanks-shift -o record.xlsx --csv tables")
    assert audit["valid"] and audit["makespan"] == planned["makespan"] and len(audit["loads"]) == 6
    found = fields("verify three-tanks plan.json --down T2", status=1)["violations"][0]
    assert (found["kind"], found["load"]) == ("station_down", "Hinges")
    run("plot three-tanks plan.json -o plan.png")
    run("report three-tanks plan.json -o plan.html")
    assert all((folder / name).stat().st_size for name in ("record.xlsx", "tables/record.csv", "plan.png"))
    assert "Loading list" in (folder / "plan.html").read_text(encoding="utf-8")
    run("plan three-tanks three-tanks-shift --margin 3 -o safe.json")
    assert fields("stress three-tanks safe.json --jitter 3 --runs 20 --workers 1")["scrap_rate"] == 0
    assert "is a plan" in run("sweep three-tanks plan.json", status=2).stderr


def test_show_says_what_each_column_was_taken_for(folder):
    (folder / "odd.csv").write_text("Load,0,,,\nAcid,1,2,3,60\nUnload,2,,,\n")
    hoist = "--loaded-pace 1 --empty-pace 1"
    assert "--column" in run(f"show odd.csv {hoist}", status=2).stderr
    told = f"show odd.csv {hoist} --column station=A --column position=B --column min=C --column max=D"
    shown = fields(f"{told} --column ignore=E --time-unit min")
    assert shown["parts"][0]["route"][1] == {"at": "Acid", "min": 120, "max": 180}
    assert [column["meaning"] for column in shown["columns"]] == [
        "station",
        "position",
        "min",
        "max",
        "ignore",
    ]
    assert "shuttle" in run("show u-line").stdout


def test_size_writes_the_line_that_reaches_the_target():
    sized = fields("size three-tanks --target 18 --workers 1 -o sized.toml --plot sized.png")
    assert (sized["reached"], sized["proved_fewest"]) == (True, True)
    assert fields("solve sized.toml")["time_per_part"] == sized["rows"][-1]["time_per_part"]
    assert "Shuttle" in run("size u-line --target 500 --workers 1", status=1).stdout


def test_a_range_is_never_silently_a_time():
    assert [row["lift"] for row in fields("sweep three-tanks --lift 0:10:10 --workers 1")["rows"]] == [0, 10]
    assert "one time of 10 s" in run("sweep three-tanks --lift 0:10 --speed 1 --workers 1").stderr


def test_a_value_without_effect_and_a_wrapped_start_get_a_note(folder):
    assert "has no effect" in run("solve", DATA / "faults" / "first-step-max-ignored.toml").stderr
    document = thesis_schedule().to_dict()
    document["moves"][1]["start"] += 2 * 648
    (folder / "late.json").write_text(json.dumps(document))
    assert "1408 s is read as 112 s" in run("verify three-tanks late.json").stderr


def test_the_columns_of_orders_can_be_told_too(folder):
    (folder / "bare.csv").write_text("first,A,20\nsecond,B,11\n")
    planned = fields(
        "plan three-tanks bare.csv --column load=A --column part=B --column due=C --time-unit min"
    )
    assert [(load["load"], load["due"]) for load in planned["loads"]] == [("first", 1200), ("second", 660)]
