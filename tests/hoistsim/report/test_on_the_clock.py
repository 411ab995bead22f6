"""The report of plans and logs that have a clock, in a real browser."""

import pytest

import hoistsim
from hoistsim.model.clock import clock_from
from hoistsim.plots.daytime import round_times, tick_labels
from tests.hoistsim.report.test_report import LINE, scrub
from tests.hoistsim.simulation.test_logs import passage
from tests.support.samples import with_hoist
from tests.support.timed import (
    good,
    in_minutes,
    log_of,
    log_with_cut_loads,
    over_the_night_when_the_clocks_go_back,
)


def figures(page):
    return dict(
        zip(*(page.locator(f".figures {tag}").all_inner_texts() for tag in ("dt", "dd")), strict=True)
    )


def rows(table):
    return [text.split("\t") for text in table.locator("tbody tr").all_inner_texts()]


def tip(page, selector):
    return page.locator(selector).first.get_attribute("data-tip")


def test_a_plan_over_two_days_shows_times_of_day_throughout(show):
    page = show(over_the_night_when_the_clocks_go_back())
    assert figures(page)["End"] == "2026-10-25 06:11:08"
    first, own = rows(page.locator("#loading"))
    assert (first[0], own[0], own[6]) == ("13:30:00", "2026-10-25 06:00:00", "2026-10-25 02:00:00 CET")
    assert rows(page.locator("#tables table").first)[1][:4] == ["13:32:30", "13:32:30", "13:32:38", "150"]
    assert tip(page, "#loads .unstaffed") == "not staffed\n14:00:00 to 2026-10-25 06:00:00"
    assert "due at 2026-10-25 02:00:00 CET" in tip(page, "#loads .late")
    scrub(page, 46_800)
    assert page.inner_text("#clock") == "2026-10-25 02:30:00 CEST, not staffed"
    scrub(page, 63_300)
    assert page.inner_text("#clock") == "2026-10-25 06:05:00"
    assert "06:00" in page.locator("#time-way .tick").all_text_contents()
    soak = tip(page, "#occupancy [data-tip^='A (Own) in T2']")
    assert "from 2026-10-25 06:02:38" in soak and "allowed: 400 s to 440 s" in soak


@pytest.mark.parametrize(
    ("start", "zone"),
    [
        ("2026-03-29 00:50", "Europe/Berlin"),
        ("2026-10-31 23:10:00.25", "America/St_Johns"),
        ("2026-04-05 00:50", "Australia/Lord_Howe"),
        ("22:50", "UTC"),
    ],
)
def test_the_browser_tells_the_time_as_python_does(show, start, zone):
    clock, times = clock_from(start, zone), list(range(0, 90_000, 599))
    page = show(hoistsim.verify(LINE, hoistsim.Plan(good("One", 0) + good("Two", 90_000), clock=clock)))
    assert page.evaluate("times => times.map(timeOfDay)", times) == [clock.text(own) for own in times]
    for end in (40, 15_000, 90_000):
        ticks, expected = page.evaluate("end => daytimeTicks(0, end)", end), round_times(clock, 0, end)
        assert [tick["time"] for tick in ticks] == pytest.approx(expected)
        assert [f"{tick['text']}\n{tick['below']}".strip() for tick in ticks] == tick_labels(clock, expected)


def test_a_load_that_is_cut_off_has_neither_passed_nor_failed(show):
    replay = log_with_cut_loads()
    page = show(replay)
    assert page.inner_text(".verdict") == "No violation, but the log does not settle every load: 2 cut off."
    assert {"Loads": "3", "Passed": "1", "Failed": "0", "Cut off": "2"}.items() <= figures(page).items()
    assert replay.notes and all(note in page.inner_text("#summary") for note in replay.notes)
    assert [row[-1] for row in rows(page.locator("#log table").first)] == ["cut off", "passed", "cut off"]
    assert page.locator("#loads .open").count() == 2 and "(doubtful)" in tip(page, "#occupancy .doubtful")
    doubts, discrepancies = page.locator("#log details").all_text_contents()
    assert "yes, doubtful" in doubts and "At 06:11:47 (700 s)" in discrepancies


def test_a_cut_off_load_with_a_bad_soak_has_failed(show):
    page = show(log_of(passage("Bad", 0, 40, first=2)))
    assert "At 06:00:47 (40 s), Bad" in page.inner_text(".verdict.bad") and figures(page)["Failed"] == "1"


def test_a_log_in_minutes_without_hoists_claims_neither_soaks_nor_hoists(show):
    moves = in_minutes(good("One", 0) + good("Two", 600))
    page = show(log_of(moves, with_hoist(LINE, count=2), names_hoists=False))
    assert {"Passed": "0", "Failed": "0", "Cannot be told": "2"}.items() <= figures(page).items()
    assert "(cannot be told)" in tip(page, "#occupancy .untold") and "(guessed)" in tip(page, ".move")
    assert {row[4] for row in rows(page.locator("#tables table").first)} == {""}
    for time in range(0, 1100, 60):
        scrub(page, time)
        assert page.locator("#line .hoist").count() == 2
