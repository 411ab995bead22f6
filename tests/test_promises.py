"""Programs and files from a release keep working. The stored files are in tests/hoistsim/files."""

import json

import pytest

import hoistsim
from tests.support.samples import DATA
from tests.support.surface import surface


@pytest.mark.parametrize("release", sorted(DATA.glob("surface-*.json")), ids=lambda path: path.stem)
def test_every_released_name_argument_flag_and_field_is_still_there(release):
    assert not set(json.loads(release.read_text())) - set(surface())


def test_a_program_for_the_first_release_runs(tmp_path):
    step = hoistsim.Step
    line = hoistsim.Line(
        stations=[hoistsim.Station("In", 0), hoistsim.Station("T", 1, 2), hoistsim.Station("Out", 2)],
        hoist=hoistsim.Hoist(loaded_pace=4, empty_pace=2),
        parts=[hoistsim.Part("A", [step("In"), step("T", 30, 40, None), step("Out")], 1)],
    )
    result = hoistsim.solve(line, 10, 1, margin=0, method="auto")
    assert (result.status, result.cycle_time, result.lower_bound, result.gap) == ("optimal", 44, 44, 0)
    hoistsim.save_schedule(result.schedule, tmp_path / "moves.csv", line)
    replay = hoistsim.verify(line, hoistsim.load_schedule(tmp_path / "moves.csv"), 5, parts=2)
    assert replay.valid and replay.batch_time == 84 and replay.figures.cycle_time == 44
