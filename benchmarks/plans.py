"""Plans beside CP-SAT, whole and load by load, and how time and memory grow with the list. POSIX only."""

import argparse
import resource
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from random import Random
from time import perf_counter

from cpsat_general import General
from made_lines import plant
from ortools.sat.python import cp_model

import hoistsim
from hoistsim.model.loads import loads_of
from hoistsim.model.shift import Shift
from hoistsim.planning.insertion.board import PlanBoard
from hoistsim.planning.plans.opening import Brief, situation_for
from hoistsim.planning.plans.search.exact import PlanSearch, longest_plan
from hoistsim.planning.plans.search.proof import aim_at_makespan
from solver.control import Control
from solver.problem import Solution, TooLarge

LIMIT = 30
Moves = list[hoistsim.Move]


def by_cpsat(line: hoistsim.Line, loads: list[hoistsim.Order], kept: Moves, seconds: float) -> Moves | None:
    """The loads that `kept` has no moves for, round those that it has."""
    situation = situation_for(Brief(line, Shift(loads)))
    board = PlanBoard(situation, Control(), lambda moves: True)
    jobs, ticks = range(len(situation.jobs)), situation.shop.travel.ticks
    latest = ticks(max((move.start for move in kept), default=Fraction(0)))
    try:
        exact = PlanSearch(board, jobs, aim_at_makespan(board, None), longest_plan(board, jobs) + latest)
    except TooLarge:
        return None
    form = exact.form
    general = General(form.problem(Fraction(form.offset + board.punctual_bound)), 2 * form.offset, True)
    if kept:
        general.model.minimize(general.start[len(exact.moves) - 1])
    general.model.add(general.start[form.origin] == 0)
    fixed = {(move.load, move.step): move for move in kept}
    for way, option in zip(form.work.ways, form.draft.way_options, strict=True):
        job, step = form.work.tasks[way.task]
        if move := fixed.get((situation.jobs[job].name, step)):
            general.model.add(general.start[way.task] == ticks(move.start))
            if (line.stations[way.run.target].name, way.hoist + 1) != (move.target, move.hoist):
                general.model.add(general.options[option] == 0)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, seconds
    if solver.solve(general.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    chosen = frozenset(index for index, option in enumerate(general.options) if solver.value(option))
    return board.moves(exact.timing_of(Solution(1, 1, [*map(solver.value, general.start)], chosen)))


def load_by_load(line: hoistsim.Line, loads: list[hoistsim.Order]) -> Moves | None:
    """As listed, each after the earliest of the last four, and held against those still in the line."""
    moves: Moves = []
    starts = [Fraction(0)] * 4
    for load in loads:
        floor = min(starts[-4:])
        near = {move.load for move in moves if move.start > floor - 200}
        coming = replace(load, release=max(load.release, floor))
        # Distinct due times keep alike loads from being put in order.
        own = [replace(other, due=10**8 + n) for n, other in enumerate(loads) if other.load in near]
        found = by_cpsat(line, [*own, coming], moves, LIMIT)
        if found is None:
            return None
        new = [move for move in found if move.load == load.load]
        moves, starts = moves + new, [*starts, new[0].start]
    return moves


def compare(name: str, line: hoistsim.Line, orders: list[hoistsim.Order]) -> None:
    began, first = perf_counter(), hoistsim.plan(line, orders, 0, 2)
    quick, result = perf_counter() - began, hoistsim.plan(line, orders, LIMIT, 2)
    loads, rivals = loads_of(line, orders), []
    for moves in (by_cpsat(line, loads, [], LIMIT), load_by_load(line, loads)):
        audit = moves and hoistsim.verify(line, hoistsim.Plan(moves, loads))
        rivals.append(
            "none" if not audit else f"{float(audit.makespan):.0f}" + " (not valid)" * (not audit.valid)
        )
    proved = f" (proved in {result.runtime:.1f} s)" * (result.status == "optimal")
    print(
        f"| {name} | {len(result.moves)} | {float(first.makespan or 0):.0f} in {quick:.2f} s | "
        f"{float(result.makespan or 0):.0f}{proved} | {float(result.lower_bound or 0):.0f} "
        f"| {' | '.join(rivals)} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", help="a line and its lists; by default, a generated plant")
    files, random = parser.parse_args().files, Random(0)
    line = hoistsim.load_line(files[0]) if files else plant(0, "plain", 50, 4, 3)
    lists = {Path(path).stem: hoistsim.load_orders(path) for path in files[1:]}
    lists = lists or {
        f"{n} loads": [hoistsim.Order(random.choice(line.parts).name) for _ in range(n)] for n in (4, 40)
    }
    hoistsim.plan(
        hoistsim.load_line("three-tanks"), hoistsim.load_orders("three-tanks-shift")
    )  # Compile first.
    print(
        "| loads | first valid plan, replayed (s) | per load (ms) | peak memory (MB) |\n| ---: | ---: "
        "| ---: | ---: |"
    )
    for count in (125, 500, 1000):
        orders = [hoistsim.Order(random.choice([*lists.values()][-1]).part) for _ in range(count)]
        seconds = hoistsim.plan(line, orders, 0, 2).runtime
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        print(f"| {count} | {seconds:.2f} | {1000 * seconds / count:.1f} | {peak:.0f} |")
    print(
        f"\n| list | moves | first plan | after {LIMIT} s | lower bound | CP-SAT, whole | CP-SAT, "
        "load by load |"
    )
    print("| --- |" + " ---: |" * 6)
    for name, orders in lists.items():
        compare(name, line, orders)


if __name__ == "__main__":
    main()
