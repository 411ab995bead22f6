"""The controller's time per call and its memory: over a simulated week, and after late moves on a plant."""

import argparse
import gc
import sys
from collections import deque
from fractions import Fraction
from itertools import cycle, islice
from pathlib import Path
from statistics import fmean, median
from time import perf_counter

import hoistsim
from hoistsim import Controller, Order

PLANT = Path(__file__).parents[1] / "tests" / "data" / "plants" / "plant-109.toml"
DAY = 86_400
# Seconds between the orders of the week, which keeps the line a good half full.
BETWEEN_ORDERS = 600


def a_day(control: Controller, day: int) -> list[float]:
    """The time of each call of `moves`. Every move of this line takes 8 s."""
    now, calls = Fraction(day * DAY), []
    orders = deque(range(day * DAY, (day + 1) * DAY - 2 * BETWEEN_ORDERS, BETWEEN_ORDERS))
    while True:
        began = perf_counter()
        moves = control.moves(now)
        calls.append(perf_counter() - began)
        if orders and (not moves or orders[0] <= moves[0].start):
            now = max(now, Fraction(orders.popleft()))
            control.add(Order("AB"[len(orders) % 2]), now)
        elif moves:
            now = max(now, moves[0].start)
            control.started(moves[0], now)
            now += 8
            control.ended(moves[0], now)
        else:
            return calls


def week(days: int) -> None:
    control, first = Controller(hoistsim.load_line("three-tanks"), think=0.05), None
    print("| day | time per call, over day 1's | memory in blocks, over day 1's |\n| ---: | ---: | ---: |")
    for day in range(days):
        time = fmean(a_day(control, day))
        gc.collect()
        blocks = sys.getallocatedblocks()
        first = first or (time, blocks)
        print(f"| {day + 1} | {time / first[0]:.2f} | {blocks / first[1]:.3f} |", flush=True)


def late_moves() -> None:
    line = hoistsim.load_line(PLANT)
    control, times = Controller(line), []
    for part in islice(cycle(line.parts), 24):
        control.add(Order(part.name), 0)
    began = perf_counter()
    count = len(control.moves(0))
    search = perf_counter() - began
    for now in range(10, 210, 10):
        began = perf_counter()
        control.moves(now)
        times.append(perf_counter() - began)
    print(
        f"\n{count} moves on {len(line.stations)} stations: the search took {search:.2f} s of its 1 s, and "
        f"re-timing them all {1000 * median(times):.0f} ms, at most {1000 * max(times):.0f} ms."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=7)
    week(parser.parse_args().days)
    late_moves()
