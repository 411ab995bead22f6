"""Line sheets and workbook cells that were once misread."""

import json
from dataclasses import replace
from datetime import datetime, time
from fractions import Fraction

import pytest

from hoistsim import InputError, load_line, save_line
from hoistsim.files.load import content_of
from hoistsim.files.sheets.cells.number_formats import number_cell, time_cell
from hoistsim.files.text import ignore
from tests.support.habits import Page, write
from tests.support.samples import DATA, PACES

SHOP = DATA / "sheets" / "shop"
EXPECTED = json.loads((SHOP / "expected.json").read_text(encoding="utf-8"))


@pytest.fixture
def read(tmp_path):
    """Rows are divided by " / "."""

    def written(name, text):
        (tmp_path / name).write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return tmp_path / name

    def line(text, tanks=None, **options):
        return load_line(
            written("line.csv", text), stations=tanks and written("tanks.csv", tanks), **PACES | options
        )

    return line


def route(line):
    return ["|".join(step.at) for step in line.parts[0].route]


@pytest.mark.parametrize(
    "name", [name for name in EXPECTED if name.startswith("line") and "result" not in name]
)
def test_the_shops_samples(name):
    expected, line = EXPECTED[name], load_line(SHOP / name, **PACES)
    assert [[step.min, step.max] for step in line.parts[0].route[1:-1]] == expected["windows"]
    assert set(expected.get("names", ())) <= set(line.station_index)
    if "positions" in expected:
        assert [station.position for station in line.stations] == expected["positions"]


def test_an_xls_formula_without_a_result_is_refused():
    with pytest.raises(InputError, match=r"C3.*a formula without a stored result"):
        load_line(SHOP / "line-formula-no-result.xls", **PACES)


@pytest.mark.parametrize("name", ["longtext-repeated.ods", "note-repeated.ods"])
def test_a_text_that_is_repeated_without_end_is_refused(name):
    with pytest.raises(InputError, match="too many characters"):
        content_of(SHOP / name, None, ignore)


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (2, '0" min";-0" min";"-"', "2 min"),
        (30, '[<10]0" min";0" s"', "30 s"),
        (3, '[<10]0" min";0" s"', "3 min"),
        (1500, '#,##0.0," m"', "1.5 m"),
        (1500, "#,##0", "1500"),
        (46083.25, "hh:mm:ss", "2026-03-02 06:00:00"),
        (46083.25, "dd.mm.yyyy", "2026-03-02"),
        (1.25, "[h]:mm:ss", "30:00:00"),
    ],
)
def test_a_number_is_read_as_its_format_shows_it(value, number_format, shown):
    assert number_cell(value, number_format).text == shown


def test_cells_keep_their_milliseconds_and_their_dates():
    moment = datetime(2026, 3, 2, 23, 55, 8, 900_000)
    for number_format in ("hh:mm:ss", "yyyy-mm-dd", "mm:ss.0"):
        assert time_cell(moment, number_format).moment == moment
    cell = time_cell(time(6, 6, 54, 900_000), "hh:mm:ss")
    assert (cell.text, cell.seconds) == ("6:06:54.900", Fraction("22014.9"))


def test_a_route_without_a_load_row_starts_at_one_of_the_lines_own_places(read):
    tanks = "Station,Name,Position (m) / 1,Load/Unload,20 / 2,Clean,2 / 3,Rinse,4 / 4,Load/Unload,30"
    line = read("Station,Min,Max / 2,100,120 / 3,30,60 / 1,0,0", tanks)
    assert route(line) == ["1 Load/Unload", "2 Clean", "3 Rinse", "1 Load/Unload"] and len(line.stations) == 4
    with pytest.raises(InputError, match="no row for loading, which could be at 1 Load/Unload or 4"):
        read("Station,Min,Max / 2,100,120 / 3,30,60", tanks)


@pytest.mark.parametrize("kinds", [(0, 1, 0), ("dock", "bath", "dock")])
def test_a_column_of_types_does_not_name_the_stations(read, kinds):
    tanks = "Number,Name,Position (m),Station_type / 1,Load,0,{} / 2,Pickle,2,{} / 3,Unload,6,{}".format(
        *kinds
    )
    assert route(read("Station,Min,Max / 1,, / 2,100,120 / 3,,", tanks)) == ["1 Load", "2 Pickle", "3 Unload"]


def test_a_column_of_types_names_them_where_no_other_does(read):
    assert route(read("Tank type,Min / Load, / Pickle,100 / Unload,")) == ["Load", "Pickle", "Unload"]


def test_like_tanks_with_one_step_number_are_a_bank(read):
    text = "Step,Tank,Min,Max / 1,Load,, / 2,{} 1,600,660 / 2,{} 2,600,{} / 3,Unload,,"
    assert route(read(text.format("Ni", "Ni", 660))) == ["Load", "Ni 1|Ni 2", "Unload"]
    with pytest.raises(InputError, match="step 2 is also in row 3; number each step"):
        read(text.format("Ni", "Ni", 700))
    rinses = text.format("Rinse", "Rinse", 660)
    for doubtful in (rinses, text.format("Ni", "Cu", 660)):
        with pytest.raises(InputError, match="if a part goes into either"):
            read(doubtful)
    assert route(read(rinses, columns={"step": "A"})) == ["Load", "Rinse 1|Rinse 2", "Unload"]
    assert route(read(rinses, columns={"ignore": "A"})) == ["Load", "Rinse 1", "Rinse 2", "Unload"]


def test_a_column_is_what_the_user_says_whatever_else_its_heading_holds(read):
    text = "Tank,Min,Time up limit,Drip water time,Pause time / Load,0,0 / Pickle,120,150,8,3 / Unload,0,0"
    line = read(text, columns={"max": "C", "drip": "D", "ignore": "E"})
    assert (line.parts[0].route[1].max, line.stations[1].drip) == (150, 8)


@pytest.mark.parametrize("heading", ["per_load", "Pcs/rack", "Stück je Gestell"])
def test_pieces_per_load_stand_beside_the_recipe(read, heading):
    text = f"Part,{heading},Tank,Min / A,120 pcs,Load, / A,{{}},T1,60 / A,,Unload,"
    assert read(text.format("")).parts[0].per_load == 120
    with pytest.raises(InputError, match="80 pieces here but 120 before"):
        read(text.format(80))


def test_pieces_per_load_are_saved_with_the_line(tmp_path):
    line = load_line("three-tanks")
    line = replace(line, parts=[line.parts[0], replace(line.parts[1], per_load=Fraction(100, 3))])
    save_line(line, tmp_path / "line.xlsx")
    assert load_line(tmp_path / "line.xlsx") == line


def test_a_line_may_be_a_web_page(tmp_path):
    write(Page([["Tank", "Min"], ["Load"], ["T1", 5], ["Unload"]]), tmp_path / "line.html")
    assert route(load_line(tmp_path / "line.html", **PACES)) == ["Load", "T1", "Unload"]
