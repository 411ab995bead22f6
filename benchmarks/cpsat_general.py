"""Any line or plan for CP-SAT: hoistsim's own arcs, disjunctions and choices, on a grid of whole ticks."""

from fractions import Fraction
from math import ceil

from cpsat_models import Answer, answer_of, board_for
from ortools.sat.python import cp_model

from hoistsim.model.line import Line
from hoistsim.planning.cycles.mix import products_in
from hoistsim.planning.cycles.search.outline import plain_outline
from hoistsim.planning.encode.general.cycle_form import CycleForm
from hoistsim.planning.work.tasks import work_of
from hoistsim.planning.work.zones import zones_for
from solver.control import Control
from solver.problem import Problem


class General:
    """A start is a phase plus whole cycles.

    In a plan there is one cycle, and each disjunction is a switch.
    """

    def __init__(self, problem: Problem, longest: int, is_plan: bool = False) -> None:
        model = self.model = cp_model.CpModel()
        least, self._is_plan, self._longest = ceil(problem.lower_bound), is_plan, longest
        self._laps = 0 if is_plan else longest // least + 1
        self.period = model.new_int_var(least, longest, "T")
        self.options = [model.new_constant(1), *(model.new_bool_var("") for _ in range(1, problem.options))]
        self.phase = [model.new_int_var(0, longest, "") for _ in range(problem.size)]
        self.start = [phase + self._cycles() for phase in self.phase]
        for phase in () if is_plan else self.phase:
            model.add(phase < self.period)
        if not is_plan:
            model.add(self.start[0] == 0)
        for choice in problem.choices:
            model.add_exactly_one(self.options[option] for option in choice)
        for clause in problem.clauses:
            model.add_bool_or(self.options[o] if o >= 0 else ~self.options[-o] for o in clause)
        for u, v, weight, laps, *guards in problem.arcs.tolist():
            self._when(self.start[v] - self.start[u] + laps * self.period >= weight, guards)
        for row in problem.pairs.tolist():
            self._pair(*row)
        for row in problem.spans.tolist():
            self._span(row)
        model.minimize(self.period)

    def _cycles(self) -> cp_model.LinearExprT:
        if self._is_plan:
            return 0
        laps = self.model.new_int_var(-self._laps, self._laps, "")
        product = self.model.new_int_var(-3 * self._longest, 3 * self._longest, "")
        self.model.add_multiplication_equality(product, laps, self.period)
        return product

    def _when(
        self, holds: cp_model.BoundedLinearExpression, guards: list[int], *more: cp_model.LiteralT
    ) -> None:
        self.model.add(holds).only_enforce_if([*(self.options[guard] for guard in guards if guard), *more])

    def _pair(self, u: int, v: int, after: int, before: int, *guards: int) -> None:
        offset = self.phase[v] - self.phase[u]
        if self._is_plan or min(after, before) > 0:
            first = self.model.new_bool_var("")
            chosen = {0: first, 1: ~first}
        else:
            chosen = {lap: self.model.new_bool_var("") for lap in (-1, 0, 1, 2)}
            self.model.add_exactly_one(chosen.values())
        for lap, switch in chosen.items():
            if not (self._is_plan and lap):
                self._when(offset + lap * self.period >= after, list(guards), switch)
            if not self._is_plan or lap:
                self._when((1 - lap) * self.period - offset >= before, list(guards), switch)

    def _span(self, row: list[int]) -> None:
        u1, v1, w1, k1, u2, v2, w2, k2, stride, *guards = row
        one, other = self.start[v1] - self.start[u1], self.start[v2] - self.start[u2]
        if self._is_plan:
            first = self.model.new_bool_var("")
            self._when(one >= w1, guards, first)
            self._when(other >= w2, guards, ~first)
        else:
            turns = stride * self._cycles()
            self._when(one + k1 * self.period + turns >= w1, guards)
            self._when(other + k2 * self.period - turns >= w2, guards)


def solve(line: Line, time_limit: float, zoned: bool = False) -> Answer:
    """The mix once, with the banks in turn; `zoned` also keeps each hoist to a stretch of the rail."""
    board = board_for(line)
    rules, outline = board.request.rules, plain_outline(board)
    jobs, places = products_in(line, 1), outline.places if outline else {}
    work = work_of(rules, jobs, places, zones_for(rules, jobs, places, 2) if zoned else None)
    problem = CycleForm(work, Control(), exact=not zoned).problem(Fraction(ceil(board.per_share_bound)))
    serial = sum(
        work.least_stay(task) + 2 * work.ways_for(task)[0].longest for task in range(len(work.tasks))
    )
    return answer_of(General(problem, serial).model, rules.shop.travel.per_second * len(jobs), time_limit)
