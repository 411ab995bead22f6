"""Shifts with stops of the whole line: the controller beside two plain rules and a plan with foresight.

All run on the same simulated line, with the same delays and stops. A small run:
python benchmarks/running.py --plants plant-113 --seeds 1 --stops 0 60 --think 0.2
"""

import argparse
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import cycle, islice
from math import inf
from pathlib import Path
from random import Random
from statistics import fmean

import hoistsim
from hoistsim import Line, Move, Order, Plan
from hoistsim.whatif.shift.judging import ShiftRun

PLANTS = Path(__file__).parents[1] / "tests" / "data" / "plants"
RIVALS = ("ours", "carry on", "most urgent first", "foresight")


class CarryOn:
    """One plan, in its order. Each move starts once it is due and its minimum soak has passed."""

    def __init__(self, plan: Plan, line: Line, margin: Fraction, think: Fraction) -> None:
        self.line, self.to_come = line, list(plan.moves)
        self.routes = {part.name: part.route for part in line.parts}
        self.landed: dict[str | None, Fraction] = {}
        self.under_way: dict[int, Move] = {}

    def soak_ends(self, move: Move, soak: Fraction) -> Fraction:
        return self.landed[move.load] + soak - self.line.wet_times[self.line.station_index[move.source]]

    def soaked(self, move: Move) -> Fraction:
        if move.load not in self.landed:
            return Fraction(0)
        return self.soak_ends(move, self.routes[move.part][move.step].min)

    def moves(self, now: Fraction) -> list[Move]:
        return [replace(move, start=max(move.start, self.soaked(move))) for move in self.to_come[:40]]

    def started(self, move: Move, now: Fraction) -> None:
        self.to_come.remove(next(own for own in self.to_come if own.load == move.load))
        self.landed.pop(move.load, None)
        self.under_way[move.hoist] = move

    def ended(self, move: Move, now: Fraction) -> None:
        self.landed[move.load] = now
        del self.under_way[move.hoist]

    def add(self, order: Order, now: Fraction) -> None:
        """The plan has them all."""

    def stop(self, what: str | int, now: Fraction) -> None:
        """The line's interlocks make it wait."""

    resume = stop


class MostUrgent(CarryOn):
    """Of the loads that have soaked enough and have room, the one nearest to its maximum goes first.

    It takes from the plan each move's hoist and tanks, when each load enters, and in which order the loads
    use a tank. Without that order, it would deadlock.
    """

    def moves(self, now: Fraction) -> list[Move]:
        def turn(move: Move) -> tuple[Fraction, Fraction | float]:
            most = self.routes[move.part][move.step].max if move.step else None
            return max(now, move.start), inf if most is None else self.soak_ends(move, most)

        ready = [replace(own, start=self.soaked(own) if own.step else own.start) for own in self.possible()]
        return sorted(ready, key=turn)

    def possible(self) -> list[Move]:
        """Each load's next move, if its hoist is free and its target has room."""
        busy, firsts, claimed, possible = self.under_way, {}, set(), []
        for move in self.to_come:
            firsts.setdefault(move.load, move)
        held = [move.source for move in firsts.values() if move.step]
        carried = {move.load for move in busy.values()}
        for move in self.to_come:
            places = self.line.capacities[self.line.station_index[move.target]] or inf
            has_room = held.count(move.target) < places and (places == inf or move.target not in claimed)
            if firsts[move.load] is move and has_room and move.hoist not in busy and move.load not in carried:
                possible.append(move)
            claimed.add(move.target)
        return possible


def orders_for(line: Line, loads: int) -> list[Order]:
    mix = [part.name for part in line.parts for _ in range(part.count)]
    return [Order(name, f"L{number}") for number, name in enumerate(islice(cycle(mix), loads), 1)]


def stops_of(line: Line, day: Fraction, length: int, seed: int) -> list[tuple[int, int, int]]:
    """Two, one in each half of the middle of the day."""
    random = Random(seed)
    begins = [int(day * random.uniform(low, low + 0.3)) for low in (0.15, 0.5)] if length else []
    return [(hoist, at, at + length) for at in begins for hoist in range(1, line.hoist_count + 1)]


def shifts(name: str, arguments: argparse.Namespace) -> None:
    line = hoistsim.load_line(PLANTS / f"{name}.toml")
    orders = orders_for(line, arguments.loads)
    planned: Callable[..., Plan] = partial(
        hoistsim.plan, line, orders, arguments.plan_time, 1, margin=arguments.margin
    )
    plan = planned()
    day = hoistsim.verify(line, plan).makespan
    for length in arguments.stops:
        runs: dict[str, list[ShiftRun]] = {rival: [] for rival in RIVALS}
        for seed in range(arguments.seeds):
            down = stops_of(line, day, length, seed)
            controllers = (
                hoistsim.Controller,
                partial(CarryOn, plan),
                partial(MostUrgent, plan),
                partial(CarryOn, planned(down=down) if down else plan),
            )
            shift = {"jitter": arguments.margin, "margin": arguments.margin, "think": arguments.think}
            for rival, controller in zip(RIVALS, controllers, strict=True):
                runs[rival] += hoistsim.simulate(
                    line, orders, down=down, seed=seed, controller=controller, **shift
                ).runs
        cells = [cell(runs[rival], runs["carry on"]) for rival in RIVALS]
        print(f"| {name} | {length or 'none'} | {' | '.join(cells)} |", flush=True)


def cell(runs: list[ShiftRun], carrying_on: list[ShiftRun]) -> str:
    if unfinished := [run for run in (*runs, *carrying_on) if run.status != "finished"]:
        return f"{unfinished[0].status}: {unfinished[0].reason}"
    lost, overrun = fmean(len(run.lost) for run in runs), fmean(run.overrun for run in runs)
    end = fmean(run.makespan / other.makespan for run, other in zip(runs, carrying_on, strict=True))
    faults = sum(len(run.faults) for run in runs)
    return f"{lost:.1f}, {overrun:.0f} s, {end:.3f}" + (f", {faults} other faults" if faults else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", nargs="+", default=["plant-113", "plant-102", "plant-109"])
    parser.add_argument("--seeds", type=int, default=3, help="how many")
    parser.add_argument("--stops", nargs="+", type=int, default=[0, 30, 60, 90], help="seconds; 0 is none")
    parser.add_argument("--loads", type=int, default=20)
    parser.add_argument("--margin", type=int, default=3, help="also the jitter")
    parser.add_argument("--think", default="1")
    parser.add_argument("--plan-time", default="2", help="seconds for each plan of the rivals")
    arguments = parser.parse_args()
    print("Loads lost, seconds of overrun, and the day's end over that of carrying on; means over the seeds.")
    print(f"| plant | stops (s) | {' | '.join(RIVALS)} |\n| --- |" + " ---: |" * 5)
    for name in arguments.plants:
        shifts(name, arguments)


if __name__ == "__main__":
    main()
