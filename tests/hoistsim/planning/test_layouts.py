"""The stored layouts, measured times on a shared rail, and bad layouts."""

from dataclasses import replace
from fractions import Fraction

import pytest

from hoistsim import InputError, Rail, Station, load_line, load_schedule, save_line, solve, verify
from tests.support.samples import DATA, sample, schedule_of, stored, with_hoist

OPTIMA = {
    "two-rails": (80, "The shuttle Shuttle sets"),
    "there-and-back": (182, ""),
    "two-places": (162, "Plate, with its 2 places,"),
    "one-carrier": (234, "The one carrier sets"),
    "deep-tank": (91, "Deep sets"),
    "u-line-16": (230, ""),
    "u-line-24-carriers": (360, "The 8 carriers set"),
}


@pytest.mark.parametrize("name", OPTIMA)
def test_reference_values_are_proved(name):
    result, (best, opening) = solve(stored(f"layouts/{name}"), None), OPTIMA[name]
    assert (
        result.status == "optimal"
        and best - 1 < result.cycle_time <= best
        and result.bottleneck.startswith(opening)
    )


def test_the_long_u_line():
    result = solve(stored("layouts/u-line-24"), None)
    assert result.status == "optimal" and result.cycle_time <= 187


def test_another_solvers_schedule_and_its_figures():
    replay = verify(stored("layouts/u-line-16"), load_schedule(DATA / "layouts" / "u-line-16.json"))
    assert replay.valid and [use.loaded for use in replay.figures.shuttles] == [
        use.empty for use in replay.figures.shuttles
    ]
    assert (
        replay.figures.work_in_process <= replay.figures.carriers_in_use < replay.figures.work_in_process + 2
    )


def test_a_late_shuttle_and_a_missing_carrier_say_when_where_and_by_how_much():
    line = stored("layouts/two-rails")
    schedule = solve(line).schedule
    assert verify(line, schedule).figures.shuttles[0].use == 1
    slower = replace(
        line, stations=tuple(replace(s, crossing=37) if s.crossing else s for s in line.stations)
    )
    assert [(v.kind, v.station, v.by) for v in verify(slower, schedule).violations] == [
        ("shuttle_late", "Shuttle", 2)
    ] * 2
    moves = (0, "P", "Dock", "A"), (111, "P", "A", "B"), (222, "P", "B", "Dock")
    (found,) = verify(stored("layouts/one-carrier"), schedule_of(180, *moves)).violations
    assert (found.kind, found.time, found.station, found.by) == ("no_carrier", 180, "Dock", 54)


def test_a_hoist_on_the_wrong_rail_is_out_of_reach():
    line = stored("layouts/two-rails")
    schedule = solve(line).schedule
    swapped = replace(schedule, moves=tuple(replace(move, hoist=3 - move.hoist) for move in schedule.moves))
    assert "out_of_reach" in {found.kind for found in verify(line, swapped).violations}


def test_measured_moves_on_a_shared_rail_are_taken_cautiously():
    line = sample("jiang-liu-2")
    (part,), spots = line.parts, {station.name: station.position for station in line.stations}
    route = [
        replace(a, move=20 + abs(spots[a.at[0]] - spots[b.at[0]]))
        for a, b in zip(part.route, part.route[1:], strict=False)
    ]
    measured = replace(line, parts=(replace(part, route=(*route, part.route[-1])),))
    table = [[abs(a - b) for b in spots.values()] for a in spots.values()]
    for timed in (measured, with_hoist(measured, empty_times=table, empty_speed=None, empty_pace=None)):
        result = solve(timed)
        assert (
            242 <= result.cycle_time < 514
            and "cautious" in result.notes[0]
            and verify(line, result.schedule).valid
        )


def test_a_short_run_up_costs_next_to_nothing_where_the_windows_have_room_for_it():
    """Without acceleration, the 242 s schedule keeps a part in T6 for exactly its maximum, six trips long."""
    line = stored("faults/acceleration-1000")
    (part,) = line.parts
    route = [replace(step, max=step.max and step.max + Fraction(1, 100)) for step in part.route]
    assert 242 < solve(replace(line, parts=(replace(part, route=tuple(route)),))).cycle_time < 242.1
    assert (
        solve(line).cycle_time == Fraction("272.009")
        and solve(sample("jiang-liu-2"), margin=1e-6).cycle_time > 272
    )


@pytest.mark.parametrize("ending", ["toml", "json", "xlsx"])
@pytest.mark.parametrize("name", ["u-line-24-carriers", "deep-tank", "there-and-back"])
def test_layouts_are_saved_and_read_back(name, ending, tmp_path):
    line = with_hoist(stored(f"layouts/{name}"), acceleration=2, empty_acceleration=3)
    if line.rails:
        own = Rail(line.rails[0].name, line.rails[0].hoist, count=2, gap=0, reach=[[-2, 20], [0, 30]])
        line = replace(line, rails=(own, *line.rails[1:]))
    save_line(line, tmp_path / f"line.{ending}")
    assert load_line(tmp_path / f"line.{ending}") == line


def test_an_option_holds_on_every_rail():
    line = load_line(DATA / "layouts" / "u-line-24.toml", loaded_speed=0.25, hoists=3)
    assert [(track.hoist.loaded_seconds_per_unit, track.hoists) for track in line.tracks] == [
        (4, range(3)),
        (4, range(3, 6)),
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('  { at = "Shuttle" },\n', "", r"route\[1\]: 'Etch' and 'Rinse' share no rail.*put a shuttle"),
        ('rail = ["A", "B"]', 'rail = ["A"]', r"stations\[2\].*two ends on two rails"),
        ("position = [4, 4]", "position = 4", r"stations\[2\].*needs two positions"),
        (", crossing = 35", "", "add its crossing time"),
        ('"Rinse", rail = "B"', '"Rinse", rail = "b2"', "'Rinse': unknown rail 'b2'; did you mean 'B'"),
        (
            '"Rinse", rail = "B"',
            '"Rinse", capacity = 0, rail = "B"',
            r"stations\[3\].*capacity is 0; write a whole number from 1",
        ),
        ('{ name = "B" }', '{ name = "B", speed = 2 }', r"rails\[1\].*unknown key 'speed'"),
    ],
)
def test_bad_layouts_name_the_place_and_the_remedy(old, new, message, tmp_path):
    (path := tmp_path / "line.toml").write_text(
        (DATA / "layouts" / "two-rails.toml").read_text().replace(old, new)
    )
    with pytest.raises(InputError, match=message):
        load_line(path)


def test_a_shuttle_holds_one_part():
    with pytest.raises(InputError, match="holds one part"):
        Station("S", [0, 0], rail=["A", "B"], crossing=5, capacity=2)
