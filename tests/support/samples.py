"""Lines and schedules that many tests share."""

from dataclasses import replace
from pathlib import Path

from hoistsim import Hoist, Line, Move, Part, Schedule, Station, Step, load_line

DATA = Path(__file__).parents[1] / "data"
ROOT = Path(__file__).parents[2]
PACES = {"loaded_pace": 8, "empty_pace": 4}
SCHEDULE_1976 = DATA / "schedules" / "phillips-unger-1976.json"


def sample(name):
    return load_line(DATA / "lines" / f"{name}.toml")


def line_of(*routes, positions=None, **hoist):
    """Products A, B, ...; a step is a name or (at, min, max). Stations are one unit apart as they appear."""
    steps = [[Step(*step) if isinstance(step, tuple) else Step(step) for step in route] for route in routes]
    names = dict.fromkeys(name for route in steps for step in route for name in step.at)
    positions = positions or {name: index for index, name in enumerate(names)}
    return Line(
        stations=[Station(*item) for item in positions.items()],
        hoist=Hoist(**{"loaded_pace": 2, "empty_pace": 1} | hoist),
        parts=[Part(chr(65 + index), route) for index, route in enumerate(steps)],
    )


def schedule_of(cycle_time, *moves):
    return Schedule(cycle_time, [Move(*move) for move in moves])


def thesis_schedule():
    """The earliest times of 0,5,2,1,7,4,3,6 on three-tanks."""
    stops = ("Load", "T1", "T2", "T3", "Unload")
    starts = (0, 144, 128, 402, 386, 112, 454, 220)
    return schedule_of(
        648, *((t, "AB"[k % 2], stops[k // 2], stops[k // 2 + 1]) for k, t in enumerate(starts))
    )


def changed(schedule, at, **fields):
    """The schedule with the move that starts `at` changed, or without it if no field is given."""
    assert any(move.start == at for move in schedule.moves)
    moves = [replace(m, **fields) if m.start == at else m for m in schedule.moves if fields or m.start != at]
    return Schedule(schedule.cycle_time, moves)


def with_hoist(line, **fields):
    return replace(line, hoist=replace(line.hoist, **fields))


def stored(path):
    """A line from tests/data, such as "faults/gap0-swap"."""
    return load_line(DATA / f"{path}.toml")
