from fractions import Fraction

import pytest

from hoistsim import InputError, load_line, solve, verify
from tests.support.samples import line_of, sample, with_hoist

OPTIMA = {
    "three-tanks": 648, "three-tanks-duplicated": 386, "phillips-unger": 521, "phillips-unger-x2": 1004,
    "phillips-unger-x4": 2008, "half-second-9x1": Fraction(863, 2), "half-second-10x2": Fraction(1991, 2),
    "anodising-1": 2287, "jiang-liu-1": 514, "jiang-liu-2": 242, "jiang-liu-3": 216, "made-20x1": 481,
    "made-30x1": 1214, "made-40x1": 2286, "made-20x1-wide": 446, "made-12x2": 621, "made-20x2": 1277,
    "made-24x2-tight": 2070, "made-12x3": 1082, "made-16x3-skips": 1013, "made-10x5": 1607,
    "pcb-panel-a": 8 * 328, "pcb-panel-b": 5396, "made-40x3": 6145,
}  # fmt: skip


@pytest.mark.parametrize(("name", "best"), OPTIMA.items())
def test_reference_optima_are_proved_and_replay_clean(name, best):
    line = sample(name)
    result = solve(line, time_limit=None)
    assert (result.status, result.cycle_time, result.lower_bound, result.gap) == ("optimal", best, best, 0)
    assert verify(line, result.schedule, tolerance=0).valid


@pytest.mark.parametrize(
    "name",
    [
        "three-tanks-duplicated",
        "phillips-unger",
        "half-second-9x1",
        "half-second-10x2",
        "anodising-1",
        "jiang-liu-1",
    ],
)
@pytest.mark.parametrize("method", ["tree", "learning"])
def test_either_method_can_be_asked_for(name, method):
    result = solve(sample(name), method=method)
    assert (result.method, result.cycle_time) == (method, OPTIMA[name])


def test_a_bank_is_written_out_tank_by_tank():
    result = solve(sample("pcb-panel-b"))
    assert (result.parts_per_cycle, len(result.schedule.moves)) == (15, 180)
    assert sorted(m.target for m in result.schedule.moves if m.step == 4) == sorted(
        f"Copper {n}" for n in range(1, 16)
    )


def test_three_hoists_share_35_stations():
    line = load_line("three-hoists")
    result = solve(line)
    assert (len(line.stations), result.status, result.parts_per_cycle) == (35, "optimal", 3)
    assert {move.hoist for move in result.schedule.moves} == {1, 2, 3} and verify(line, result.schedule).valid


def test_one_worker_always_gives_the_same_schedule():
    line = sample("made-20x2")
    assert solve(line, workers=1).schedule == solve(line, workers=1, time_limit=None).schedule


@pytest.mark.parametrize("name", ["made-40x3", "phillips-unger", "pcb-panel-a"])
def test_with_no_time_at_all_there_is_still_a_schedule_and_a_true_bound(name):
    result = solve(sample(name), time_limit=0)
    assert result.status == "feasible" and "time limit" in result.notes[0]
    assert result.lower_bound <= OPTIMA[name] < result.cycle_time
    assert verify(sample(name), result.schedule).valid


@pytest.mark.parametrize(("name", "method"), [("made-40x3", "learning"), ("phillips-unger", "tree")])
def test_ctrl_c_returns_the_best_so_far(name, method):
    seen = []

    def interrupt(progress):
        seen.append(progress)
        if len(seen) > 3:
            raise KeyboardInterrupt

    result = solve(sample(name), method=method, on_progress=interrupt)
    assert result.interrupted and result.status == "feasible"
    assert 0 < result.lower_bound <= OPTIMA[name] < result.cycle_time and 0 < result.gap < 1
    assert all(result.cycle_time <= progress.cycle_time for progress in seen if progress.cycle_time)


def test_an_infeasible_line_names_the_steps_in_conflict():
    line = line_of([("In", 10, 20), ("T1", 1, 500), ("T2", 100, 200), ("T3", 0, 900), "Out"])
    result = solve(line)
    assert (result.status, result.schedule, result.lower_bound) == ("infeasible", None, None)
    assert "A in In" in result.notes[0] and "A in T2" in result.notes[0] and "T1" not in result.notes[0]


def test_a_margin_wider_than_a_window_allows_is_infeasible():
    result = solve(sample("phillips-unger"), margin=6)
    assert result.status == "infeasible" and "Board in T5 (step 5, 30 to 40 s)" in result.notes[0]


def test_a_station_out_of_reach_is_named():
    result = solve(with_hoist(sample("jiang-liu-2"), reach=[[0, 20], [0, 28]]))
    assert result.status == "infeasible" and "from T8 to T9" in result.notes[0]


def test_a_detour_that_beats_the_empty_trip_is_used():
    """Going back from Out takes 100 s empty, but only 2 s with B on the hoist."""
    table = [[0, 1, 1], [100, 0, 1], [100, 100, 0]]
    line = line_of(["In", ("T", 5, 5), "Out"], ["Out", "In"], loaded_pace=1, empty_times=table)
    for method in ("tree", "learning"):
        result = solve(line, method=method)
        assert (result.status, result.cycle_time) == ("optimal", 9)


def test_a_wait_on_a_platform_may_span_many_cycles():
    result = solve(line_of(["In", ("T", 5, 5), ("In", 101, 102), "Out"], lift=1))
    assert (result.status, result.cycle_time < 25) == ("optimal", True)


def test_the_critical_circuit_is_in_plant_terms():
    links = solve(sample("three-tanks")).critical_circuit
    assert {(link.what, link.seconds) for link in links if link.kind == "min_soak"} == {
        ("minimum soak of A in T2", 250),
        ("minimum soak of B in T2", 350),
    }
    assert sum(link.seconds for link in links) == 648


def test_hoists_without_a_gap_may_swap_parts_in_an_instant():
    result = solve(with_hoist(sample("three-tanks"), count=2))
    assert (result.status, result.cycle_time) == ("optimal", 600)


@pytest.mark.parametrize(
    ("line", "options", "message"),
    [
        (sample("jiang-liu-2"), {"method": "tree"}, "does not cover several hoists"),
        (sample("three-tanks"), {"method": "lerning"}, "did you mean 'learning'"),
        (with_hoist(sample("made-12x2"), lift="6.0000000000000001"), {}, "64-bit integers could overflow"),
        (line_of(["In", "T", "Out"], positions={"In": 0, "T": 0, "Out": 1}), {}, "takes no time"),
        (line_of([("In", 5), "T", "In"], ["In", "Out"]), {}, "2 parts of the mix start but 1 end"),
    ],
)
def test_what_cannot_be_solved_is_refused_by_name(line, options, message):
    with pytest.raises(InputError, match=message):
        solve(line, **options)
