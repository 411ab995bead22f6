"""The figures of three-tanks, worked by hand from the thesis's times."""

from fractions import Fraction

from hoistsim import Schedule, verify
from tests.support.samples import line_of, sample, schedule_of, thesis_schedule

LINE, SCHEDULE = sample("three-tanks"), thesis_schedule()


def test_key_figures():
    figures = verify(LINE, SCHEDULE).figures
    assert figures.parts_per_hour == Fraction(2 * 3600, 648)
    assert figures.lead_time == {"A": 462, "B": 648 + 228 - 144}
    assert figures.work_in_process == Fraction(462 + 732, 648)
    assert figures.fill_time == 648 + 220
    assert figures.utilisation == {
        "T1": Fraction(370, 648),
        "T2": Fraction(600, 648),
        "T3": Fraction(160, 648),
    }
    (hoist,) = figures.hoists
    assert (hoist.loaded, hoist.empty, hoist.idle, hoist.distance) == (64, 64, 520, 24)


def test_slack_to_both_limits():
    slack = verify(LINE, SCHEDULE).slack.set_index(["part", "station"])
    assert slack.loc["B", "T1"][["longest", "above_min", "below_max"]].tolist() == [250, 100, 0]
    assert slack.loc["A", "T2"][["longest", "above_min", "below_max"]].tolist() == [250, 0, 50]


def test_a_batch_ends_with_its_last_set_down():
    assert [verify(LINE, SCHEDULE, parts=n).batch_time for n in (1, 2, 3, 100)] == [
        462,
        876,
        648 + 462,
        49 * 648 + 876,
    ]


def test_tables_cover_every_part_from_filling_to_draining():
    replay = verify(LINE, SCHEDULE, cycles=10)
    assert (replay.cycles, len(replay.events), len(replay.soaks), len(replay.occupancy)) == (10, 160, 60, 60)
    assert replay.events["time"].is_monotonic_increasing and replay.soaks["ok"].all()
    assert replay.soaks.groupby(["part", "station"])["soak"].unique().map(list).tolist() == [
        [120],
        [250],
        [60],
        [250],
        [350],
        [100],
    ]
    assert replay.moves.iloc[1][["start", "set_down", "from", "soak", "max"]].tolist() == [
        112,
        120,
        "T2",
        350,
        400,
    ]


def test_a_hoist_that_cannot_keep_up_lowers_the_throughput():
    replay = verify(line_of(["In", "T", "Out"]), schedule_of(5, (0, "A", "In", "T"), (2, "A", "T", "Out")))
    assert replay.figures.parts_per_hour == 600 and replay.violations[0].worst > replay.violations[0].by == 1


def test_notebook_tables_keep_names_as_text():
    line = line_of(["In", ("<b>T</b>", 1), "Out"])
    good = schedule_of(9, (0, "A", "In", "<b>T</b>"), (3, "A", "<b>T</b>", "Out"))
    for shown in (line, good, verify(line, good), verify(line, Schedule(4, good.moves))):
        assert "<table" in shown._repr_html_() and "<b>" not in shown._repr_html_()
