"""A log's dates and times."""

from fractions import Fraction

import pytest

from hoistsim import InputError
from hoistsim.model.clock import zone_named
from tests.support.log_habits import read


def log_of(*times, heading="Start", **options):
    """One load's moves, at these times."""
    rows = [f"{time};a;A;T{number};T{number + 1}" for number, time in enumerate(times)]
    return read("\n".join([f"{heading};Load;Part;From;To", *rows]), **options)


def starts(plan):
    return [move.start for move in sorted(plan.moves, key=lambda move: move.source)]


@pytest.fixture
def computer_in_utc(monkeypatch):
    monkeypatch.setattr("tzlocal.get_localzone_name", lambda: "UTC")
    assert str(zone_named(None)) == "UTC"


@pytest.mark.parametrize(
    "form",
    [
        "2026-03-13T18:{}:{}",
        "2026-03-13 17:{}:{} UTC",
        "2026-03-13T12:{}:{}.0000000-05:00",
        "2026-03-13T18:{}:{}+0100",
        "13.03.2026 18:{}:{} MEZ",
        "13.03.26, 18:{}:{}:000",
        "13. 3. 2026 18:{}:{}",
        "13/03/2026 18.{}.{}",
        "3/13/2026 6:{}:{} PM",
        "13/03/2026 6:{}:{} p. m.",
        "18:{}:{} 13.03.2026",
        "Fr, 13. März 2026 18:{}:{} Uhr",
        "Fri Mar 13 18:{}:{} 2026",
        "13-MAR-26 06.{}.{}.000000 PM",
        "13/Mar/2026 18:{}:{}",
        "2026年3月13日 下午6:{}:{}",
        "DT#2026-03-13-18:{}:{}",
        "2026031318{}{}",
        "20260313T18{}{}",
    ],
)
def test_a_stamp_in_any_form(form):
    plan = log_of(form.format("00", "00"), form.format("02", "18"))
    assert (plan.clock, starts(plan)) == ("2026-03-13 18:00:00", [0, 138])


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("Start", ("1773421200000", "1773421338000")),
        ("Start (epoch)", ("1773421200,0", "1773421338,0")),
        ("Start", ("46094,75000", "46094,75160")),
        ("Time (UTC)", ("2026-03-13 17:00:00", "2026-03-13 17:02:18")),
        ("Date", ("2026-03-13 18:00:00", "2026-03-13 18:02:18")),
        ("Date;Time", ("20260313;180000", "20260313;180218")),
        ("Date;Time", ("46094;0,75", "46094;0,751597222")),
        ("Date;Time", ("13.03.2026 00:00:00;18:00:00", ";18:02:18")),
    ],
)
def test_numbers_and_columns_that_make_a_stamp(heading, times):
    plan = log_of(*times, heading=heading)
    assert (plan.clock, starts(plan)) == ("2026-03-13 18:00:00", [0, 138])


@pytest.mark.parametrize(
    ("times", "seconds"),
    [
        (("0:02:10", "0:06:40"), [130, 400]),
        (("00:00:00", "01:02:10"), [0, 3730]),
        (("2:10", "6:40", "1:00:00"), [130, 400, 3600]),
        (("2:10", "6:40"), [130, 400]),
        (("23:00:00", "25:00:00"), [82800, 90000]),
        (("46083.5", "46221.25"), [46083.5, 46221.25]),
        (("2 min", "400"), [120, 400]),
    ],
)
def test_durations_count_from_time_0(times, seconds):
    plan = log_of(*times)
    assert (starts(plan), plan.clock, plan.stamps) == (seconds, None, None)


@pytest.mark.parametrize(
    ("times", "start", "clock", "seconds"),
    [
        (("00:30:00", "00:31:08"), None, "00:30:00", [0, 68]),
        (("060000", "060218"), None, "06:00:00", [0, 138]),
        (("06:02:10", "06:03:18"), "06:00", "06:00:00", [130, 198]),
        (("0:02:10", "0:03:18"), "06:00", "06:00:00", [130, 198]),
        (("0:02:10", "0:03:18"), "23:59", "23:59:00", [190, 258]),
        (("2026-03-02 19:00:00",), "06:00", "2026-03-02 06:00:00", [46800]),
        (("2026-03-03 00:30:00",), "22:00", "2026-03-02 22:00:00", [9000]),
        (("01:59:00", "03:01:00"), "2026-03-28 23:00", "2026-03-28 23:00:00", [10740, 10860]),
        (("02/03/2026 06:01:00",), "2026-02-03 06:00", "2026-02-03 06:00:00", [60]),
        (("02/03/2026 23:59:00", "02/04/2026 00:01:00"), None, "2026-02-03 23:59:00", [0, 120]),
        (("26.03.02 23:59:00", "26.03.03 00:01:00"), None, "2026-03-02 23:59:00", [0, 120]),
        (("02/03/2026 06:00:00", "02/03/2026 06:02:18"), None, "06:00:00", [0, 138]),
    ],
)
def test_time_0(times, start, clock, seconds):
    plan = log_of(*times, start=start)
    assert (plan.clock, starts(plan)) == (clock, seconds)


def test_the_cells_may_show_a_coarse_resolution():
    assert log_of("2026-03-02 06:00", "2026-03-02 06:02").stamps.resolution == 60
    assert log_of("46083.2500", "46083.2516").stamps.resolution == Fraction("8.64")
    assert log_of("06:00:00", "06:02:00").stamps.resolution is None


@pytest.mark.parametrize(
    ("times", "seconds"),
    [
        (("01:59", "02:30", "02:58", "02:01", "02:59", "03:01"), [0, 31, 59, 62, 120, 122]),
        (("02:58", "02:01"), [0, 3]),
        (("02:58", "03:01"), [0, 3]),
        (("01:58", "02:01"), [0, 3]),
    ],
)
def test_the_repeated_hour_goes_by_the_order_of_the_rows(times, seconds):
    plan = log_of(*(f"25.10.2026 {time}:00" for time in times))
    assert starts(plan) == [60 * minutes for minutes in seconds]


def test_a_shifts_date_runs_through_the_night_in_which_the_clocks_change():
    times = [f"28.03.2026;{time}:00" for time in ("23:59", "01:59", "03:01")]
    assert starts(log_of(*times, heading="Date;Time")) == [0, 7200, 7320]


def test_a_log_with_offsets_is_shown_in_its_own_times(computer_in_utc):
    assert log_of("2026-03-02T06:00:00+08:00", timezone=None).clock == "2026-03-02 06:00:00"


def test_a_change_of_the_clocks_is_not_taken_for_a_soak(computer_in_utc):
    spring = ("29.03.2026 01:59:00", "29.03.2026 03:01:00")
    with pytest.raises(InputError, match=r"A3.*an hour is missing.*timezone"):
        log_of(*spring, timezone=None)
    assert starts(log_of(*spring, timezone="UTC")) == [0, 3720]
    with pytest.raises(InputError, match=r"A4.*clocks went back.*timezone"):
        log_of(*(f"25.10.2026 02:{minute}:00" for minute in ("55", "58", "01", "04")), timezone=None)


@pytest.mark.parametrize(
    ("times", "options", "message"),
    [
        (("05:58:00", "06:02:00"), {"start": "06:00"}, "A2.*begins at 05:58:00.*give an earlier one"),
        (("2026-03-02 05:58:00",), {"start": "06:00"}, "begins at 2026-03-02 05:58:00"),
        (("29.03.2026 02:30:00",), {}, "skip 02:30"),
        ([f"25.10.2026 {time}:00" for time in ("01:59", "02:30", "02:59", "03:01")], {}, "comes twice"),
        (("01/02/2026 06:00:00", "02/01/2026 06:00:00"), {}, "could be 2026-02-01 or 2026-01-02"),
        (("13/02/2026 06:00:00", "02/14/2026 06:00:00"), {}, "A3.*write all dates as"),
        (("31.02.2026 06:00:00",), {}, "A2.*31.02.2026"),
        (("2026-03-02 06:00:00", "soon"), {}, "A3.*'soon'"),
        (("06:00:00", "0.2516"), {}, "A3.*'0.2516'"),
        (("06:00:00", "07:00:00", "08:00:00", "06:30:00"), {}, "A5.*or else on the next day"),
        (("59:58.5", "02:10.0"), {}, "lost its hours"),
        ([str(60000 + 105 * step) for step in range(8)], {}, "could be seconds or the time of day 06:00:00"),
        (("02.03.2026;05:59:00", "03.03.2026;06:01:00"), {"heading": "Date;Time"}, "a whole day"),
        (("28.03.2026;01:59:00", "28.03.2026;03:01:00"), {"heading": "Date;Time"}, "not the shift's"),
        (("18:00:00;00:00:00",), {"heading": "Start;End"}, "B2.*midnight or no time"),
        ([f"02.03.2026 {time}:00" for time in ("23:55", "23:58", "00:01")], {}, "almost a day before"),
    ],
)
def test_a_time_in_doubt_is_refused(times, options, message):
    with pytest.raises(InputError, match=message):
        log_of(*times, **options)
