"""Any line survives each format, and a damaged file gives an input error or a line, never anything else."""

import io
import zipfile
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hoistsim import InputError, Line, Schedule, load_line, load_schedule, save_line, verify
from tests.support.random_lines import random_line, seeds
from tests.support.samples import DATA, PACES

AWKWARD = [
    "=SUM(A1)",
    "4-6",
    "a|b",
    "a",
    "A",
    "b",
    "007",
    "7",
    "7 a",
    "Total",
    "Station",
    "-",
    "inf",
    "a\\",
    "x  y",
    "$x^$",
    "#N/A",
    "'q",
    "Min",
    "1,200",
    "value",
    "lift",
]
names = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=["C", "Z"]), min_size=1, max_size=8
)
FILES = sorted(
    [
        *(DATA / "sheets").glob("three*"),
        *(DATA / "format-1").iterdir(),
        DATA / "lines" / "phillips-unger.toml",
    ]
)
SCRAPS = [
    b"",
    b",",
    b";",
    b'"',
    b"\n",
    b"\0",
    b"\xff",
    b"-",
    b"9" * 30,
    b"1e9",
    b"[",
    b"{",
    b"|",
    b":",
    b"null",
    b"true",
    b"[]",
    b"Min",
    b"0",
    b"/",
    b"%",
    b"\xc2\xb2",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@pytest.mark.parametrize("ending", ["toml", "json", "xlsx"])
@given(
    seeds,
    st.integers(1, 2),
    st.lists(names, min_size=14, max_size=14, unique=True),
    st.fractions(0, 1000) | st.floats(0.001, 1000),
)
def test_any_line_reads_back_the_same(ending, folder, seed, hoists, new_names, lift):
    plain = random_line(seed, 8, hoists, platform_windows=True)
    renamed = dict(zip(plain.station_index, new_names, strict=False))
    line = Line(
        name=new_names[-1],
        stations=[replace(station, name=renamed[station.name]) for station in plain.stations],
        hoist=replace(
            plain.hoist, lift=lift.limit_denominator(10**9) if isinstance(lift, Fraction) else lift
        ),
        parts=[
            replace(
                part,
                name=name,
                route=[replace(step, at=[renamed[at] for at in step.at]) for step in part.route],
            )
            for part, name in zip(plain.parts, new_names, strict=False)
        ],
    )
    save_line(line, path := folder / f"line.{ending}")
    assert load_line(path) == line


def damaged(data, random):
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(data) + 1)
        scrap = random.choice([*SCRAPS, data[random.randrange(len(data) + 1) :][:20]])
        data = data[:at] + scrap + data[at + random.choice((0, 1, 1, 3, 10, 200)) :]
    return data


def damaged_inside(data, random):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(result, "w") as target:
        victim = random.choice([name for name in source.namelist() if name.startswith("xl/")])
        for name in source.namelist():
            target.writestr(name, damaged(source.read(name), random) if name == victim else source.read(name))
    return result.getvalue()


@pytest.mark.parametrize("source", FILES, ids=lambda path: path.name)
@given(seeds)
def test_a_damaged_file_raises_only_input_errors(source, folder, seed):
    random = Random(seed)
    damage = damaged_inside if source.suffix == ".xlsx" and seed % 4 else damaged
    (path := folder / source.name).write_bytes(damage(source.read_bytes(), random))
    try:
        if source.stem == "schedule":
            assert isinstance(
                verify(load_line(DATA / "format-1" / "line.toml"), load_schedule(path), 1).schedule, Schedule
            )
        else:
            assert isinstance(load_line(path, **(PACES if source.suffix == ".csv" else {})), Line)
    except InputError as error:
        assert source.name in str(error) or "the move that starts at" in str(error)
