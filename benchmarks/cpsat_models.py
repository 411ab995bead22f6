"""CP-SAT models of the same problems, on a grid of whole ticks.

They share hoistsim's table of separations and its lower bound, which only helps them.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, permutations
from math import ceil

from ortools.sat.python import cp_model

from hoistsim.model.line import Line
from hoistsim.planning.cycles.board import Board
from hoistsim.planning.cycles.mix import products_in
from hoistsim.planning.cycles.request import request_for
from hoistsim.planning.cycles.search.outline import plain_outline
from hoistsim.planning.rules.facts import NEVER_MEET
from hoistsim.planning.work.tasks import Work, work_of
from hoistsim.planning.work.trips import quickest_trips, separations_of
from solver.control import Control

# The order-variable model alone, or with a redundant constraint that sees the hoist's whole load.
VARIANTS = ("order", "no-overlap", "circuit")


@dataclass
class Answer:
    time_per_part: float | None
    optimal: bool


class _Base:
    def __init__(self, work: Work, least: int) -> None:
        self.work, self.model = work, cp_model.CpModel()
        self.apart = separations_of(work, quickest_trips(work)).tolist()
        slowest = [max(work.ways[way].longest for way in ways) for ways in work.ways_of]
        # One part at a time.
        self.longest = sum(slowest) + sum(map(work.least_stay, range(len(work.tasks))))
        self.longest += len(work.products) * max(map(max, work.shop.travel.rails[0].empty))
        self.period = self.model.new_int_var(least, self.longest, "T")
        self.start = [
            self.model.new_int_var(0, self.longest if task else 0, "") for task in range(len(slowest))
        ]
        self.model.minimize(self.period)

    def window(self, wait: cp_model.LinearExpr, task: int, when: list[cp_model.IntVar]) -> None:
        low, high = self.work.stay(task, self.work.ways_for(task)[0].source)
        self.model.add_linear_constraint(wait, low, 10**12 if high is None else high).only_enforce_if(when)


class _OneHoist(_Base):
    """Single tanks and free loading, as on the made-up and Phillips-Unger lines."""

    def __init__(self, work: Work, least: int, variant: str) -> None:
        super().__init__(work, least)
        model, start, apart, size = self.model, self.start, self.apart, len(work.tasks)
        self.before = {}
        for i, j in combinations(range(size), 2):
            order = model.new_bool_var("") if i else model.new_constant(1)
            self.before[i, j], self.before[j, i] = order, ~order
            model.add(start[j] >= start[i] + apart[i][j]).only_enforce_if(order)
            model.add(start[i] >= start[j] + apart[j][i]).only_enforce_if(~order)
        for i in range(size):
            model.add(start[i] + apart[i][0] <= self.period)
        self._tanks()
        firsts = [task for task, (_, step) in enumerate(work.tasks) if step == 0]
        for i, j in combinations(firsts, 2):
            if work.products[work.tasks[i].job] == work.products[work.tasks[j].job]:
                model.add_bool_or(self.before[i, j])
        if variant == "no-overlap":
            sizes = [way.longest for way in work.ways]
            model.add_no_overlap(
                model.new_fixed_size_interval_var(*both, "") for both in zip(start, sizes, strict=True)
            )
        if variant == "circuit":
            self._circuit()

    def _tanks(self) -> None:
        work, before, start = self.work, self.before, self.start
        soaks = [task for task, (_, step) in enumerate(work.tasks) if step]
        for task in soaks:
            wait = start[task] - start[task - 1] - work.ways[task - 1].longest
            self.window(wait, task, [before[task - 1, task]])
            self.window(wait + self.period, task, [before[task, task - 1]])
        for a, b in combinations(soaks, 2):
            if work.ways[a].source == work.ways[b].source:
                # In, out, in, out round the cycle, which passes its end once.
                turns = [before[a - 1, a], before[a, b - 1], before[b - 1, b], before[b, a - 1]]
                self.model.add_exactly_one(~turn for turn in turns)

    def _circuit(self) -> None:
        arcs = [(i, j, self.model.new_bool_var("")) for i, j in permutations(range(len(self.start)), 2)]
        self.model.add_circuit(arcs)
        self.model.add(sum(self.apart[i][j] * used for i, j, used in arcs) <= self.period)
        for i, j, used in arcs:
            if j:
                self.model.add_implication(used, self.before[i, j])


class _SharedRail(_Base):
    """One product that uses each tank once; banks are used in turn, with worst-case travel."""

    def __init__(self, work: Work, least: int, variant: str) -> None:
        super().__init__(work, least)
        model, start = self.model, self.start
        self.uses = [model.new_bool_var("") for _ in work.ways]
        for task, ways in enumerate(work.ways_of):
            model.add_exactly_one(self.uses[way] for way in ways)
            model.add(start[task] < self.period)
        for i, j in combinations(range(len(start)), 2):
            self._keep_apart(i, j)
        for task in range(len(start)):
            if task or work.shop.line.loading_places:
                self._soak((task - 1) % len(start), task)
        if variant != "order":
            for hoist in range(work.shop.line.hoist.count):
                own = [
                    (way, used) for way, used in zip(work.ways, self.uses, strict=True) if way.hoist == hoist
                ]
                model.add(sum(way.longest * used for way, used in own) <= self.period)
                if variant == "no-overlap":
                    model.add_no_overlap(
                        model.new_optional_fixed_size_interval_var(start[way.task], way.longest, used, "")
                        for way, used in own
                    )

    def _keep_apart(self, i: int, j: int) -> None:
        model, offset, shared = self.model, self.start[j] - self.start[i], {}
        for a in self.work.ways_of[i]:
            for b in self.work.ways_of[j]:
                after, before = self.apart[a][b], self.apart[b][a]
                if after == NEVER_MEET:
                    continue
                both = [self.uses[a], self.uses[b]]
                # An interval round 0 only asks which move is first, and all such share that answer.
                key = None if min(after, before) > 0 else (after, before)
                if key not in shared:
                    shared[key] = [
                        (lap, model.new_bool_var("")) for lap in ((0, 1) if key is None else (-1, 0, 1, 2))
                    ]
                    model.add_exactly_one(chosen for _, chosen in shared[key])
                for lap, chosen in shared[key]:
                    model.add(offset + lap * self.period >= after).only_enforce_if([chosen, *both])
                    model.add(offset + (lap - 1) * self.period <= -before).only_enforce_if([chosen, *both])

    def _soak(self, bringing: int, taking: int) -> None:
        work, model = self.work, self.model
        way = work.ways[work.ways_of[bringing][0]]
        low, high = work.stay(taking, work.ways_for(taking)[0].source)
        laps = [model.new_bool_var("") for _ in range(len(way.target) + 1)]
        model.add_exactly_one(laps)
        for lap, chosen in enumerate(laps):
            span = self.start[taking] - self.start[bringing] + lap * self.period
            most = 10**12 if high is None else high + way.shortest
            model.add_linear_constraint(span, low + way.longest, most).only_enforce_if(chosen)
            if work.shop.line.capacities[way.target[0]] or not taking:
                change = min(self.apart[a][b] for a in work.ways_of[taking] for b in work.ways_of[bringing])
                model.add(span + change <= len(way.target) * self.period).only_enforce_if(chosen)


def board_for(line: Line) -> Board:
    return Board(request_for(line, Fraction(0), Control()))


def answer_of(model: cp_model.CpModel, ticks_per_part: float, time_limit: float) -> Answer:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, time_limit
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(None, False)
    return Answer(solver.objective_value / ticks_per_part, status == cp_model.OPTIMAL)


def solve(line: Line, variant: str, time_limit: float) -> Answer:
    board = board_for(line)
    shop, bound = board.request.shop, board.per_share_bound
    if line.hoist.count == 1 and not line.loading_places:
        work = work_of(board.request.rules, products_in(line, board.request.mix))
        built: _Base = _OneHoist(work, ceil(bound * board.request.mix), variant)
    else:
        outline = plain_outline(board)
        built = _SharedRail(
            work_of(board.request.rules, [0], outline.places if outline else None), ceil(bound), variant
        )
    return answer_of(built.model, shop.travel.per_second * len(built.work.products), time_limit)
