"""Plans and logs on the clock, on three-tanks, for the tests of the pictures and the report."""

from dataclasses import replace

from hoistsim import Order, Plan, verify
from hoistsim.model.schedule import Stamps
from tests.hoistsim.simulation.test_logs import LINE, passage


def good(load, start):
    return passage(load, start, start + 150, start + 430, start + 510)


def over_the_night_when_the_clocks_go_back():
    """Time 0 is Saturday 13:30. The second load starts at 06:00 on Sunday, 17.5 hours later."""
    own = passage("Own", 63_000, 63_150, 63_578, 63_660)
    orders = [Order("A", "First"), Order("A", "Own", due=48_600, soaks={"T2": (400, 440)})]
    plan = Plan(
        good("First", 0) + own, orders, "2026-10-24 13:30", timezone="Europe/Berlin", staffed=["06:00..14:00"]
    )
    return verify(LINE, plan)


def log_of(moves, line=LINE, **stamps):
    return verify(line, Plan(moves, clock="2026-03-02 06:00:07", timezone="UTC", stamps=Stamps(**stamps)))


def log_with_cut_loads():
    """Near has a soak on its limit, and the hoist comes for Last sooner than the line allows."""
    moves = passage("Cut", 0, 80, first=2) + passage("Near", 200, 328, 600, 680) + passage("Last", 700, 840)
    return log_of(moves)


def in_minutes(moves):
    return [replace(move, start=move.start // 60 * 60, end=move.end // 60 * 60) for move in moves]
