import matplotlib.pyplot as plt
import numpy as np
import pytest

import hoistsim
from hoistsim.plots.style import picture_bytes
from tests.hoistsim.simulation.test_plant_rules import dipped_in_two_rows, ring_schedule
from tests.support.samples import changed, line_of, sample, schedule_of, stored, thesis_schedule

LINE = sample("three-tanks")


@pytest.fixture
def ax():
    yield plt.subplots()[1]
    plt.close("all")


def crosses(ax):
    return [x for drawn in ax.lines if drawn.get_marker() == "X" for x in drawn.get_xdata()]


def test_occupancy_has_a_row_per_tank_and_hoist_and_draws_each_soak_with_its_window(ax):
    assert hoistsim.plot_occupancy(hoistsim.verify(LINE, thesis_schedule()), ax, span=(0, 200)) is ax
    assert [label.get_text() for label in ax.get_yticklabels()] == ["T1", "T2", "T3", "Hoist"]
    spans = {
        (path.vertices[:, 0].min(), path.vertices[:, 0].max())
        for drawn in ax.collections
        for path in drawn.get_paths()
    }
    assert {(8, 128), (128, 208)} <= spans and not crosses(ax)


@pytest.mark.parametrize("draw", ["plot_occupancy", "plot_time_way"])
def test_violations_are_marked_in_view(draw, ax):
    getattr(hoistsim, draw)(hoistsim.verify(LINE, changed(thesis_schedule(), 454, start=450)), ax)
    assert [time % 648 for time in crosses(ax)] == [450, 450]


def test_the_time_way_diagram_shows_each_hoists_true_path_and_stays_short(ax):
    line = sample("pcb-panel-b")
    replay = hoistsim.verify(line, hoistsim.solve(line).schedule, cycles=1)
    hoistsim.plot_time_way(replay, ax)
    assert np.ptp(ax.get_xlim()) < replay.schedule.cycle_time / 2
    for drawn, (_, path) in zip(ax.lines, replay.hoist_paths.groupby("hoist"), strict=False):
        assert np.array_equal(drawn.get_xydata(), path[["time", "position"]])


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_names_are_not_read_as_mathematics(kind, start):
    line = line_of(["In", (r"$\nosuch{$", 1), "Out"])
    replay = hoistsim.verify(
        line, schedule_of(9, (0, "A", "In", r"$\nosuch{$"), (3, "A", r"$\nosuch{$", "Out"))
    )
    for draw in (hoistsim.plot_occupancy, hoistsim.plot_time_way):
        assert picture_bytes(draw(replay), kind).startswith(start)


def test_what_if_pictures_draw_their_rows(ax):
    assert hoistsim.plot_sweep(hoistsim.sweep(LINE, [2, 1]), ax).lines[0].get_xydata().tolist() == [
        [1, 648],
        [2, 624],
    ]
    assert [bar.get_width() for bar in hoistsim.plot_duplication(hoistsim.duplicate(LINE)).patches] == [
        193,
        324,
        324,
    ]
    assert hoistsim.plot_margins(hoistsim.margins(LINE, [0, 1], runs=2)).lines[0].get_ydata()[0] == 648


def bars(ax):
    return {
        (p.vertices[:, 0].min(), p.vertices[:, 0].max()) for own in ax.collections for p in own.get_paths()
    }


def test_occupancy_shows_a_standing_hoist_and_the_window_and_nominal_less_wet(ax):
    hoistsim.plot_occupancy(dipped_in_two_rows(), ax, span=(0, 59))
    (standing,) = (drawn.get_paths()[0].vertices for drawn in ax.collections if drawn.get_hatch())
    assert set(standing[:, 0]) == {26, 44} and (43, 53) in bars(ax)
    assert [list(drawn.get_xdata()) for drawn in ax.lines if drawn.get_marker() == "D"] == [[48]]


def test_stations_that_share_a_position_have_a_lane_each_and_a_hoist_stands_in_one(ax):
    hoistsim.plot_time_way(dipped_in_two_rows(), ax, span=(0, 59))
    levels = {label.get_text(): label.get_position()[1] for label in ax.get_yticklabels()}
    assert levels["In"] < 0 < levels["Out"] < levels["Front"] < 1 < levels["Back"]
    (standing,) = (drawn for drawn in ax.lines if drawn.get_path_effects())
    assert standing.get_xydata().tolist() == [[26, levels["Back"]], [44, levels["Back"]]]


@pytest.mark.parametrize("draw", ["plot_occupancy", "plot_time_way"])
def test_a_rings_loading_shuttle_is_drawn_crossing_both_ways(draw, ax):
    getattr(hoistsim, draw)(hoistsim.verify(stored("rules/ring"), ring_schedule(96, 26)), ax, span=(384, 480))
    assert {(394, 410), (420, 436), (420, 480)} <= bars(ax)
