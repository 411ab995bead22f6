"""Nominal soaks, kept hoists, wet times, two rows and ring lines, in sheets."""

from dataclasses import replace
from fractions import Fraction

import openpyxl
import pytest

from hoistsim import InputError, Rail, load_line, save_line, solve
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.files.understanding import understanding
from tests.support.samples import DATA

RULES = DATA / "rules"
HOIST = {"loaded_pace": 5, "empty_pace": 5, "lift": 10, "lower": 10}


@pytest.fixture
def read(tmp_path):
    def load(text, **options):
        (path := tmp_path / "Bar.csv").write_text(text, encoding="utf-8")
        load.notes = []
        return load_line(path, on_note=load.notes.append, **HOIST | options)

    return load


def one_tank(header, cells):
    return f"Station,{header}\nLoad\nT1,{cells}\nUnload\n"


def test_two_rows_take_148_s():
    speeds = dict.fromkeys(("loaded_speed", "empty_speed", "cross_speed"), 0.5)
    line = load_line(
        RULES / "two-rows-recipe.csv", stations=RULES / "two-rows-tanks.csv", lift=5, lower=5, **speeds
    )
    assert solve(line).cycle_time == 148
    with pytest.raises(InputError, match=r"differ in y.*cross_speed"):
        load_line(RULES / "two-rows-recipe.csv", stations=RULES / "two-rows-tanks.csv", **HOIST)


@pytest.mark.parametrize(
    "header",
    [
        "Station,X (cm),Y (cm),Min",
        "Station,Position X in cm,Position Y in cm,Min",
        "Station,X axis [cm],Y-axis [cm],Min",
        "Station,X,Y,Min\n,cm,cm,s",
        "X and Y in cm\nStation,X,Y,Min",
        "Station,Position (cm),,Min\n,X,Y,",
        ",Position (cm),,\nStation,X,Y,Min",
    ],
)
def test_ways_to_head_y(read, header):
    line = read(f"{header}\nT1,100,-50,30\nT2|T3,200|200,0|250,30\nUnload,300,,\n", cross_pace=1)
    assert [(s.position, s.y) for s in line.stations] == [(0, -0.5), (1, -0.5), (2, 0), (2, 2.5), (3, None)]
    assert any("no y for Unload" in note for note in read.notes)


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Time", "120±10", (110, 120, 130)),
        ("Time", "2 min -5s/+20s", (115, 120, 140)),
        ("Time,±", "120,10%", (108, 120, 132)),
        ("Time,Minus,Plus", "120,5,20", (115, 120, 140)),
        ("Min,Time,Max", "100,120,140", (100, 120, 140)),
        ("Nominal (min),Min (s),Max (s)", "2,100,140", (100, 120, 140)),
        ("Min,Target", "100,120", (100, 120, None)),
        ("Min,Nominal,Max", "100,,140", (100, None, 140)),
        ("Nominal,Plus", "120,20", (120, 120, 140)),
        ("Time,Overstay", "120,20", (120, None, 140)),
        ("Time", "120 +20", (120, None, 140)),
        ("Nominal", "120", (120, None, None)),
    ],
)
def test_ways_to_write_a_nominal_time(read, header, cells, expected):
    step = read(one_tank(header, cells)).parts[0].route[1]
    assert (step.min, step.nominal, step.max) == expected


@pytest.mark.parametrize(
    "header",
    [
        "Station,X min,X nominal,X max,X keep hoist,Y min,Y nominal,Y max,Y keep hoist",
        "Station,X,,,,Y,,,\n,Min,Nominal,Max,Keep hoist,Min,Nominal,Max,Keep hoist",
        "Station,X min,X nominal,X max,Hoist stays (Y/N),Y min,Y nominal,Y max,Y keep_hoist",
    ],
)
def test_each_product_has_its_own_in_the_wide_layout(read, header):
    line = read(f"{header}\nLoad\nT1,10,15,20,x,30,35,40,no\nUnload\n")
    found = [(part.name, part.route[1].nominal, part.route[1].keep_hoist) for part in line.parts]
    assert found == [("X", 15, True), ("Y", 35, False)]


def test_products_may_be_called_wet_or_y(read, tmp_path):
    line = read(one_tank("Dry min,Dry max,Wet min,Wet max", "1,2,3,4"))
    assert [(part.name, part.route[1].min) for part in line.parts] == [("Dry", 1), ("Wet", 3)]
    book = openpyxl.Workbook()
    for row in (["Station", "Time (s)"], [None, "Y", "Z"], ["Load"], ["T1", 5, 6], ["Unload"]):
        book.active.append(row)
    book.active.merge_cells("B1:C1")
    book.save(path := tmp_path / "wide.xlsx")
    assert [(part.name, part.route[1].min) for part in load_line(path, **HOIST).parts] == [("Y", 5), ("Z", 6)]


def test_the_user_can_say_which_column_is_which(read):
    columns = {"min": "B", "nominal": "C", "keep_hoist": "D", "wet": "E", "y (mm)": "F"}
    line = read(one_tank("a,b,c,d,e", "10,15,ja,4,500"), columns=columns, cross_pace=1)
    step, tank = line.parts[0].route[1], line.stations[1]
    assert (step.min, step.nominal, step.keep_hoist, tank.wet, tank.y) == (10, 15, True, 4, 0.5)


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("Min,Nominal,Max", "100,150,140", "cell C3.*outside the window"),
        ("Min,Nominal,Max", ",150,", "cell C3.*no minimum or maximum"),
        ("Min (min),Nominal,Max (min)", "1,90,2", "cell C1.*states no unit"),
        ("Min,Keep hoist", "5,perhaps", "cell C3.*write yes or no"),
        ("Min,B keep hoist", "5,yes", "cell C1.*which steps"),
        ("Min,Y offset", "5,3", "cell C1.*across the rail"),
        ("Min,Position X/Y", "5,2/6", "cell C1.*across the rail"),
        ("Min,X (mm),Y", "5,2000,600", "cell D1.*states no unit"),
    ],
)
def test_what_is_unclear_is_refused(read, header, cells, message):
    with pytest.raises(InputError, match=message):
        read(one_tank(header, cells))


def test_the_settings_give_the_trolley_and_the_wet_time(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Station", "Min"], ["Load"], ["T1", 5], ["Unload"]):
        book.active.append(row)
    settings = book.create_sheet("Hoist")
    for row in (["Speed (m/min)", 30], ["Trolley speed (m/min)", 12], ["Wet time", "6 s"]):
        settings.append(row)
    book.save(path := tmp_path / "line.xlsx")
    hoist = load_line(path).hoist
    assert (hoist.loaded_speed, hoist.cross_speed, hoist.wet) == (0.5, Fraction(1, 5), 6)


@pytest.mark.parametrize("header", ["Min,Max", "Bar min,Bar max"])
@pytest.mark.parametrize("last", ["Near car", "Near car,Out|Back,0|0,16"])
def test_a_ring_starts_and_ends_on_its_shuttle(read, header, last):
    line = read(
        f"Station,Rail,Position,Crossing,{header}\nNear car,Out|Back,0|0,16,60,\nClean,Out,1,,30,60\n"
        f"Far car,Out|Back,2,16,0,\nRinse,Back,1,,20,60\n{last}\n"
    )
    assert replace(line, name="Ring") == load_line(RULES / "ring.toml")


def test_a_timed_shuttle_at_either_end_gets_no_station_beyond_it(read):
    line = read("Station,Rail,Position,Crossing,Min\nCar 1,A|B,0,16,60\nClean,A,1,,30\nCar 2,A|B,2,16,20\n")
    assert line.shuttles_at_ends == {"Car 1": "start", "Car 2": "end"} and len(line.stations) == 3


def with_every_key():
    ring = load_line(RULES / "ring.toml")
    (near, clean, far, rinse), (part,) = ring.stations, ring.parts
    route = list(part.route)
    route[1] = replace(route[1], nominal="100/3", keep_hoist=True)
    route[2] = replace(route[2], nominal=20)
    route[3] = replace(route[3], min=0, nominal=0)
    return replace(
        ring,
        stations=[
            replace(near, y=(-1, 2.5)),
            replace(clean, y=3, wet=0),
            replace(far, y=1),
            replace(rinse, wet=4),
        ],
        hoist=replace(ring.hoist, wet=6, cross_speed=0.25),
        rails=[Rail("Out"), Rail("Back", cross_pace=3, wet=2)],
        parts=[replace(part, route=route)],
    )


@pytest.mark.parametrize("name", [None, "keep-hoist", "nominal", "ring", "wet"])
def test_a_workbook_reads_back_the_same(name, tmp_path):
    line = load_line(RULES / f"{name}.toml") if name else with_every_key()
    save_line(line, path := tmp_path / "line.xlsx")
    assert load_line(path) == line


def test_show_has_every_key():
    route, stations, hoists = understanding(with_every_key(), Reading(print))
    assert {"nominal (s)", "keep hoist"} <= set(route.header) and {"y", "wet (s)"} <= set(stations.header)
    assert ["wet", 6, 2, "s"] in hoists.rows and ["cross pace", "", 3, "s per distance"] in hoists.rows
