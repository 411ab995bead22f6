"""A line or a list written in a random mix of habits reads back the same or is refused, never otherwise."""

import zipfile
from random import Random

import pytest
from hypothesis import settings

from hoistsim import InputError, load_line, load_orders
from hoistsim.model.loads import loads_of
from tests.support.habits import Page, random_page, write
from tests.support.order_habits import START, random_list

SHEETS = settings.default.max_examples * 3 // 2


@pytest.mark.parametrize("ending", ["csv", "xlsx", "xls", "ods"])
def test_it_reads_back_the_same_or_is_refused(ending, tmp_path):
    path, refusals = tmp_path / f"line.{ending}", []
    for seed in range(SHEETS):
        page, tanks = random_page(Random(f"{ending} {seed}"), ending != "csv")
        write(page, path)
        try:
            line = load_line(path, loaded_pace=1, empty_pace=1, cross_pace=1)
        except InputError as error:
            refusals.append((error.problems[0], page.rows[:4]))
            continue
        (part,), found = line.parts, []
        for step in part.route[1:-1]:
            tank = line.stations[line.station_index[step.at[0]]]
            found.append(
                (*step.at, tank.position, step.min, step.max, step.nominal, tank.y, tank.wet, step.keep_hoist)
            )
        assert found == tanks, page
        assert not part.route[0].min
    assert len(refusals) <= SHEETS // 20, "\n".join(map(str, refusals))


@pytest.mark.parametrize("ending", ["csv", "xlsx", "xls", "ods", "html"])
def test_orders_read_back_the_same_or_are_refused(ending, tmp_path):
    path, line, refusals = tmp_path / f"orders.{ending}", load_line("three-tanks"), []
    for seed in range(SHEETS):
        page, wanted = random_list(Random(f"{ending} {seed}"), ending != "csv")
        write(page, path)
        try:
            orders = load_orders(path, start=START, timezone="UTC", line=line if seed % 2 else None)
        except InputError as error:
            refusals.append((error.problems[0], page.rows[:6]))
            continue
        assert [(own.part, own.count, own.release, own.due, own.priority) for own in orders] == wanted, page
        assert len(loads_of(line, orders)) == sum(order.loads for order in wanted)
    # A date such as 03/04/2026 is the one thing on these pages that can be read in two ways.
    assert [refusal for refusal in refusals if "(mm/dd/yyyy)" not in refusal[0]] == []
    assert len(refusals) <= SHEETS // 10


@pytest.mark.parametrize("repeats", ["rows", "columns"])
def test_an_ods_cannot_unfold_beyond_the_limits(repeats, tmp_path):
    write(Page([["Tank", "Min"], ["T1", 5]]), tmp_path / "small.ods")
    tag = "<table:table-row " if repeats == "rows" else "<table:table-cell "
    with zipfile.ZipFile(tmp_path / "small.ods") as small, zipfile.ZipFile(tmp_path / "big.ods", "w") as big:
        for name in small.namelist():
            big.writestr(
                name,
                small.read(name).decode().replace(tag, f'{tag}table:number-{repeats}-repeated="900000000" '),
            )
    with pytest.raises(InputError, match="limit"):
        load_line(tmp_path / "big.ods")
