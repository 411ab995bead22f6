"""Spreadsheets as people keep them."""

import zipfile
from datetime import date, time, timedelta

import openpyxl
import pytest

from hoistsim import InputError, load_line, load_schedule, save_schedule, solve, verify
from tests.support.samples import DATA, PACES, line_of, sample, schedule_of, thesis_schedule

SHEETS = DATA / "sheets"
LONG = (SHEETS / "three-tanks-long.csv").read_text()
CLEAN = sample("three-tanks")


@pytest.fixture
def read(tmp_path):
    def load(text, encoded="utf-8", **options):
        (path := tmp_path / "Recipe.csv").write_bytes(text.encode(encoded))
        load.notes = []
        return load_line(path, on_note=load.notes.append, **PACES | options)

    return load


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append([cell[0] if isinstance(cell, tuple) else cell for cell in row])
                for column, cell in enumerate(row, 1):
                    if isinstance(cell, tuple):
                        sheet.cell(sheet.max_row, column).number_format = cell[1]
        book.save(path := tmp_path / "book.xlsx")
        return path

    return save


def one_tank(header, cells):
    return f"Station,{header}\nLoad\nT1,{cells}\nUnload\n"


def window(line):
    return line.parts[0].route[1].min, line.parts[0].route[1].max


@pytest.mark.parametrize("name", ["long", "wide", "european"])
def test_the_samples_give_648(name):
    assert solve(load_line(SHEETS / f"three-tanks-{name}.csv", **PACES)).cycle_time == 648


def test_ranges_with_a_second_sheet_give_386():
    line = load_line(SHEETS / "ranges-recipes.csv", stations=SHEETS / "ranges-stations.csv", **PACES)
    assert [station.position for station in line.stations] == [0, 1, 2, 3, 4, 5]
    assert line.parts[0].route[2].at == ("103 Nickel", "104 Nickel") and solve(line).cycle_time == 386


@pytest.mark.parametrize(
    "text",
    [
        LONG.replace(",", ";"),
        LONG.replace(",", "\t").replace("\n", "\r"),
        "sep=;\n" + LONG.replace(",", ";").replace("\n", "\r\n"),
        "Line 2, as of May\n\n"
        + LONG.replace("B,Load", ",,,,\nPart,Station,Position,Min,Max\nB,Load")
        + "Checked by QA\n",
        "".join(f",{row.replace(',', ',,', 1)},remark\n" for row in LONG.splitlines()),
        LONG.replace("Part,Station", " PRODUCT , tank ").replace("B,T2", " b , t2\u00a0"),
        LONG.replace("A,T", ",T").replace("B,T", ",T"),
        LONG.replace(",,\n", ",0,0\n"),
        "Tank,A,,B,\n,Min,Max,Min,Max\nLoad\nT1,120,200,150,250\nT2,250,300,350,400\nT3,60,100,100,150\nUnload\n",
        "Tank,Min A (s),max_A,B MinTime,B max s\nLoad\nT1,120,200,150,250\n"
        "T2,250,300,350,400\nT3,60,100,100,150\nUnload\n\nsee note\n",
    ],
)
@pytest.mark.parametrize("encoded", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_ordinary_file_reads_like_a_clean_one(read, text, encoded):
    line = read(text, encoded)
    assert (line.stations, line.parts) == (CLEAN.stations, CLEAN.parts)


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Min (min),Max (min)", '1.5,"2,5"', (90, 150)),
        ("min_s,max_min", "90,3", (90, 180)),
        ("Min,Max", "00:01:30,2.5 min", (90, 150)),
        ("Min (hh:mm),Max (mm:ss)", "0:01,2:30", (60, 150)),
        ("Time,Tolerance", "90,60", (90, 150)),
        ("Duration [min],Tolerance", "2,10%", (120, 132)),
        ("Time min,Time max,Temp min,Temp max", "90,150,40,50", (90, 150)),
        ("Min,Max", '1 200,"1,500.5"', (1200, 1500.5)),
        *(("Min,Max", f"90,{none}", (90, None)) for none in ("", "inf", "-")),
        ("Min,Max", "90,9999", (90, 9999)),
    ],
)
def test_ways_to_write_a_window(read, header, cells, expected):
    assert window(read(one_tank(header, cells))) == expected


@pytest.mark.parametrize(
    ("cell", "tanks"),
    [("4-6", "456"), ("4~6", "456"), ("T2a|T2b", ("T2a", "T2b")), ("Rinse 1-2", ("Rinse 1-2",))],
)
def test_ways_to_write_parallel_tanks(read, cell, tanks):
    assert read(f"Station,Min,Max\nLoad\n{cell},1,2\nUnload\n").parts[0].route[1].at == tuple(tanks)


def test_numbered_stations_may_share_a_name_and_steps_may_be_out_of_order(read):
    line = read("Step,Station no,Name,Min,Max\n1,1,Load\n3,3,Rinse,5,9\n2,2,Rinse,1,2\n4,4,Unload\n")
    assert [step.at[0] for step in line.parts[0].route] == ["1 Load", "2 Rinse", "3 Rinse", "4 Unload"]


@pytest.mark.parametrize(
    ("name", "encoded"),
    [
        ("Обезжиривание электрохимическое", "cp1251"),
        ("Płukanie gorące, kąpiel źródłowa", "cp1250"),
        ("Entfettung heiß", "cp1252"),
    ],
)
def test_code_pages_are_named_and_can_be_given(read, name, encoded):
    text = LONG.replace("T1", f'"{name}"')
    assert window(read(text, encoded)) == (120, 200) and "give encoding" in read.notes[0]
    assert read(text, encoded, encoding=encoded).stations[1].name == name


def test_a_row_of_units_and_a_wrapped_cell(read):
    line = read(
        "Tank,Position,A min,A max,B min,B max\n-,mm,min,min,s,s\n"
        'Load,0\n"Hot\nrinse",500,1,2,1,2\nUnload,900\n'
    )
    assert (window(line), line.parts[1].route[1].max, line.stations[1].name, line.stations[1].position) == (
        (60, 120),
        2,
        "Hot rinse",
        0.5,
    )


def test_a_short_footnote_on_units_is_not_a_station(read):
    line = read("Cuve,Mini,Maxi\nT1,2,3\n\nTemps en minutes\n")
    assert ([station.name for station in line.stations], window(line)) == (
        ["Load", "T1", "Unload"],
        (120, 180),
    )


def test_a_stray_byte_in_utf_8_is_not_taken_for_a_code_page(tmp_path):
    (path := tmp_path / "line.csv").write_bytes(
        LONG.replace("T1", "Níquel à chaud").encode().replace(b"T3", b"T\xeb", 1)
    )
    with pytest.raises(InputError, match="line 5 is not utf-8"):
        load_line(path, **PACES)


def test_assumptions_are_told(read):
    line = read(one_tank("Min,Max,Colour", "1:30,2:00,red"))
    assert (line.parts[0].name, window(line)) == ("Recipe", (90, 120))
    for words in ("cell B3, 'Min'): 1:30 is read as 90 s", "not used: 'Colour'", "one unit apart"):
        assert any(words in note for note in read.notes)


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        (
            "Min,Max",
            '90,"1,200"',
            r"cell C3, 'Max'\): the maximum is '1,200', which could be 1200 or 1.2; .*decimal='comma'",
        ),
        ("Min,Minimum,Max", "1,2,3", r"columns B \('Min'\) and C \('Minimum'\) could both be the minimum"),
        ("Time,Min,Max", "1,2,3", "could both be the minimum"),
        ("Time min,Tolerance", "1,2", "minimum or a time in minutes"),
        ("Min (weeks),Max", "1,2", "'weeks' is not a unit of time"),
        ("Min,Max", "1,2,5", "'5' stands under no heading"),
        ("Min,Max", '1,"2', "row 3: a quotation mark is never closed"),
        ("Position,Min,Max", "1,1,2", "'Load' has no position, though others do"),
    ],
)
def test_nothing_ambiguous_is_guessed(read, header, cells, message):
    with pytest.raises(InputError, match=message):
        read(one_tank(header, cells))


def test_the_decimal_mark_can_be_settled(read):
    assert [
        window(read(one_tank("Min,Max", '1,"1,250"'), decimal=mark))[1] for mark in ("comma", "point")
    ] == [1.25, 1250]
    with pytest.raises(InputError, match=r"could be 1250 or 1\.25"):
        read(one_tank("Min,Max", "1,1.250").replace(",", ";"))


def test_all_errors_come_at_once_with_row_and_column(read):
    with pytest.raises(InputError) as caught:
        read(LONG.replace("120", "soon").replace("250,300", "350,300").replace("B,T3,3,100", "B,T3,7,-1"))
    assert sorted(problem.split("(cell ")[1].split(",")[0] for problem in caught.value.problems) == [
        "C10",
        "D10",
        "D3",
        "E4",
    ]


def test_a_workbook_with_a_recipe_per_worksheet_and_time_cells(workbook):
    def recipe(*cells):
        return [["Tank", "Min", "Max"], ["Load"], ["t1", *cells], ["Unload"]]

    path = workbook(
        Notes=[["Nothing here"]],
        Zinc=recipe((time(0, 2), "h:mm:ss"), (timedelta(hours=25), "[h]:mm:ss")),
        Tin=recipe((time(0, 4, 30), "mm:ss"), 300.00000000000006),
        Stations=[["Station", "Position (cm)"], ["Load", 0], ["T1", 150], ["Unload", 300]],
        Hoist=[["Loaded speed (m/min)", 30], ["Empty speed", 1], ["Lift (s)", 4]],
    )
    line = load_line(path, lift=5)
    assert [(part.name, part.route[1].min, part.route[1].max) for part in line.parts] == [
        ("Zinc", 120, 90000),
        ("Tin", 270, 300),
    ]
    assert (line.stations[1].position, line.hoist.loaded_speed, line.hoist.lift) == (1.5, 0.5, 5)


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ((time(4, 30), "h:mm"), "cell B3.*type 0:4:30 or 4:30:00"),
        (date(2024, 4, 6), "a date"),
        ("=1+1", "a formula without a stored result"),
        ("#N/A", "the error #N/A"),
    ],
)
def test_doubtful_workbook_cells_are_refused(workbook, cell, message):
    with pytest.raises(InputError, match=message):
        load_line(workbook(A=[["Tank", "Min"], ["Load"], ["T1", cell], ["Unload"]]), **PACES)


def test_settings_above_a_recipe_are_not_dropped_silently(workbook):
    notes = []
    path = workbook(A=[["Loaded speed", 2], ["Tank", "Min"], ["Load"], ["T1", 5], ["Unload"]])
    assert window(load_line(path, on_note=notes.append, **PACES)) == (5, None)
    assert any("row 1 is above the header and is not read" in note for note in notes)


def test_a_heading_settles_a_two_part_time(workbook):
    rows = [
        ["Tank", "Min (mm:ss)", "Max (hh:mm)"],
        ["Load"],
        ["T1", *[(time(4, 30), "h:mm")] * 2],
        ["Unload"],
    ]
    assert window(load_line(workbook(A=rows), **PACES)) == (270, 16200)


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx", "json"])
def test_an_exported_schedule_reads_back_and_holds_no_formula(ending, tmp_path):
    line = line_of(["=1+1", ("'@T", 1), "-Out"], loaded_pace="1/3", lift=1)
    schedule = schedule_of("29/3", (0, "A", "=1+1", "'@T"), ("7/3", "A", "'@T", "-Out"))
    save_schedule(schedule, path := tmp_path / f"moves.{ending}", line)
    again = load_schedule(path)
    assert [(move.source, move.target) for move in again.moves] == [("=1+1", "'@T"), ("'@T", "-Out")]
    assert verify(line, again).valid
    if ending == "xlsx":
        assert not any(cell.data_type == "f" for row in openpyxl.load_workbook(path).active for cell in row)
    elif ending == "csv":
        assert ",'=1+1,''@T," in path.read_text()


def test_a_european_schedule_with_its_cycle_time_above(tmp_path):
    rows = "".join(
        f"{move.start},0;{move.part.lower()};{move.source};{move.target}\n"
        for move in thesis_schedule().moves
    )
    (path := tmp_path / "moves.csv").write_text(f"Cycle time (min);10,8\n\nStart (s);Product;From;To\n{rows}")
    assert verify(CLEAN, load_schedule(path)).schedule == thesis_schedule()


def test_limits(read, tmp_path):
    for text, message in (
        ("x" * 5_000_001, "over the limit of 5,000,000 bytes"),
        (LONG + "A,T1\n" * 50_000, "too many rows"),
        ("Station,Min\nLoad\n1-999999999,1\nUnload", "too many stations"),
        ("Station,Min\n" + "".join(f"T{n},1\n" for n in range(600)), "too many stations"),
        (one_tank("Min,Max", "1,1e99"), "the limit for any number"),
    ):
        with pytest.raises(InputError, match=message):
            read(text)
    with zipfile.ZipFile(path := tmp_path / "large.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 21_000_000)
    with pytest.raises(InputError, match="too many bytes when unpacked"):
        load_line(path)
