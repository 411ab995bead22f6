"""Sheets with the habits of real plants: read right, or refused with the remedy."""

import json

import pytest

from hoistsim import InputError, load_line, load_schedule, solve, verify
from hoistsim.model.options import options_as
from tests.support.samples import DATA

PLANT = DATA / "sheets" / "plant"
EXPECTED = json.loads((PLANT / "expected.json").read_text(encoding="utf-8"))
HOIST = {"loaded_pace": 1, "empty_pace": 1, "lift": 5, "lower": 5}
# These are ambiguous, and the option that the refusal names settles each.
REFUSED = {
    "unit-on-max-only.csv": ("time_unit='min'", {"time_unit": "min"}),
    "distance-from-previous.csv": ("columns={'spacing': 'B'}", {"columns": {"spacing": "B"}}),
}


def windows(line):
    return [[[step.min, step.max] for step in part.route[1:-1]] for part in line.parts]


@pytest.mark.parametrize("name", EXPECTED)
def test_each_is_read_as_the_eye_reads_it(name):
    expected, notes = EXPECTED[name], []
    options = {} if "loaded_speed" in expected else HOIST
    if name in REFUSED:
        with pytest.raises(InputError, match=REFUSED[name][0]):
            load_line(PLANT / name, **options)
        options = options | REFUSED[name][1]
    line = load_line(PLANT / name, on_note=notes.append, **options)
    found = {
        "windows": windows(line),
        "positions": [float(station.position) for station in line.stations],
        "loaded_speed": line.hoist.loaded_speed,
        "time_per_part": "time_per_part" in expected and solve(line).time_per_part,
        "note": expected.get("note")
        if any(expected.get("note", "?") in note for note in notes[:-1])
        else notes,
        "may_refuse": True,
    }
    assert {key: found[key] for key in expected} == expected and "hoistsim show" in notes[-1]


def test_a_sheet_without_a_header_is_refused_with_the_option_and_then_read():
    with pytest.raises(InputError, match=r"row 1 has A 'R1', B '1'.*columns={'station': 'A', 'min'"):
        load_line(PLANT / "no-header.csv", **HOIST)
    line = load_line(
        PLANT / "no-header.csv", columns=["recipe=A", "step=B", "station=C", "time=D", "overstay=E"], **HOIST
    )
    assert (line.parts[0].name, windows(line)) == ("R1", [[[45, 60]]])


def test_a_range_keeps_to_the_group_of_its_ends():
    line = load_line(PLANT / "group-recipe.csv", stations=PLANT / "group-stations.csv", **HOIST)
    assert line.parts[0].route[2].at == ("13 Rinse", "15 Rinse")


def test_a_template_with_a_total_and_a_schedule_with_decimal_commas():
    line = load_line(PLANT / "template-with-total.xlsx")
    assert verify(line, load_schedule(PLANT / "schedule-decimal-comma.csv")).valid


@pytest.mark.parametrize(
    ("style", "remedy"),
    [
        ("flags", "--column station=A --column min=B --column max=C"),
        ("keywords", "columns={'station': 'A', 'min': 'B', 'max': 'C'}"),
        ("words", "columns: station=A, min=B, max=C"),
    ],
)
def test_a_refusal_names_the_option_as_its_user_knows_it(style, remedy):
    with options_as(style), pytest.raises(InputError) as refusal:
        load_line(PLANT / "no-header.csv", **HOIST)
    assert str(refusal.value).endswith(remedy)
