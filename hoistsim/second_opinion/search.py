"""Put the question to z3, and read its answer."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import chain, islice
from time import monotonic
from typing import Any, Literal

import z3

from hoistsim.model.clock import Clock, Hours
from hoistsim.model.line import Line
from hoistsim.model.orders import Order
from hoistsim.model.schedule import Move, Plan, Schedule
from hoistsim.model.shift import HoistOutage, Outage
from hoistsim.second_opinion.conditions import Conditions
from hoistsim.second_opinion.cycles import CYCLE_RULES, cycle_work
from hoistsim.second_opinion.given import the_cycle_is, the_plan_is
from hoistsim.second_opinion.interrupts import holding_ctrl_c, stop_if_interrupted
from hoistsim.second_opinion.plans import PLAN_RULES, is_better, like_loads_start_as_listed, plan_work
from hoistsim.second_opinion.rules import SHARED_RULES, Work
from hoistsim.second_opinion.scope import Undecided, refuse_the_unknown
from hoistsim.second_opinion.staffed_hours import loads_start_and_end_in_the_calendar
from hoistsim.second_opinion.terms import Formula, Formulas, Term, assertion, declaration, unknowns_in
from hoistsim.second_opinion.timeline import Cycle, Once, Timeline
from hoistsim.second_opinion.work import move_of

OnQuestion = Callable[[str], None]
# z3's older simplex, which is exact too, and up to three times as fast on these questions.
_SETTINGS = {"auto_config": False, "arith.solver": 2, "relevancy": 0}
_TIME_RAN_OUT = "time ran out"
_CALENDAR_RAN_OUT = "the second model cannot rule out a plan that runs past its calendar of staffed hours"
# In milliseconds. z3 stops just after the deadline, which tells its timeout from Ctrl-C.
_GRACE, _NO_TIMEOUT = 50, 2**32 - 1
# z3 is given this many formulas at a time, so that no reading runs far past the deadline or a Ctrl-C.
_BATCH = 500


@dataclass(frozen=True)
class Answer:
    """What is `found` has not been replayed. Only `undecided` has a `reason`."""

    outcome: Literal["none", "found", "undecided"]
    found: Schedule | Plan | None = None
    reason: str = ""


def shorter_cycle(
    line: Line,
    parts_per_cycle: int,
    below: Fraction | None,
    *,
    margin: Fraction = Fraction(0),
    seconds: float,
    on_question: OnQuestion | None = None,
) -> Answer:
    """A cycle of that many parts with a cycle time under `below`; for None, any at all.

    `seconds` may be infinite. `on_question` gets the question as SMT-LIB, before it is asked.
    """

    def is_shorter(work: Work[Cycle]) -> Formulas:
        yield below is None or work.timeline.period < below

    return _cycle(line, parts_per_cycle, margin, is_shorter, monotonic() + seconds, on_question)


def better_plan(
    line: Line,
    loads: Sequence[Order],
    lateness: Fraction | None,
    makespan: Fraction | None,
    *,
    margin: Fraction = Fraction(0),
    outages: Sequence[Outage] = (),
    hoist_outages: Sequence[HoistOutage] = (),
    hoist_places: Mapping[int, int] | None = None,
    in_order: bool = False,
    kept: Sequence[Move] = (),
    now: Fraction | None = None,
    clock: Clock | None = None,
    staffed: Sequence[Hours] = (),
    seconds: float,
    on_question: OnQuestion | None = None,
) -> Answer:
    """A plan that is less late than `lateness`, or no later and done before `makespan`.

    Without a lateness, only the makespan counts; with neither, any plan will do. `loads` come from
    `loads_of`, and include those of the `kept` moves. The rest is as in `shorter_cycle`.
    """
    conditions = Conditions(
        loads=loads,
        margin=margin,
        outages=outages,
        hoist_outages=hoist_outages,
        hoist_places=hoist_places or {},
        in_order=in_order,
        kept=kept,
        now=now or Fraction(0),
        clock=clock,
        staffed=staffed,
    )
    deadline = monotonic() + seconds

    def beats_it(work: Work[Once]) -> Formulas:
        yield from like_loads_start_as_listed(work, conditions)
        yield is_better(work, conditions, lateness, makespan)

    def beats_it_in_the_calendar(work: Work[Once]) -> Formulas:
        yield from beats_it(work)
        yield from loads_start_and_end_in_the_calendar(work, conditions)

    answer = _plan(line, conditions, beats_it, deadline, on_question)
    if answer.outcome != "found" or not staffed:
        return answer
    answer = _plan(line, conditions, beats_it_in_the_calendar, deadline)
    return Answer("undecided", reason=_CALENDAR_RAN_OUT) if answer.outcome == "none" else answer


def admits_cycle(
    line: Line, parts_per_cycle: int, schedule: Schedule, margin: Fraction, seconds: float
) -> Answer:
    """`found` if the schedule meets the model's rules, and `none` if it breaks one."""
    return _cycle(
        line, parts_per_cycle, margin, partial(the_cycle_is, schedule=schedule), monotonic() + seconds
    )


def admits_plan(line: Line, conditions: Conditions, plan: Plan, seconds: float) -> Answer:
    """`found` if the plan meets the model's rules, and `none` if it breaks one."""
    return _plan(line, conditions, partial(the_plan_is, plan=plan), monotonic() + seconds)


@holding_ctrl_c()
def _cycle(
    line: Line,
    parts_per_cycle: int,
    margin: Fraction,
    goal: Callable[[Work[Cycle]], Formulas],
    deadline: float,
    on_question: OnQuestion | None = None,
) -> Answer:
    try:
        refuse_the_unknown(line)
        work = cycle_work(line, parts_per_cycle, margin)
        rules = [rule(work) for rule in (*SHARED_RULES, *CYCLE_RULES)]
        solution = _solution(work, chain(*rules, goal(work)), deadline, on_question)
    except Undecided as reason:
        return Answer("undecided", reason=str(reason))
    if solution is None:
        return Answer("none")
    return Answer("found", Schedule(_value(solution, work.timeline.period), _moves(work, solution)))


@holding_ctrl_c()
def _plan(
    line: Line,
    conditions: Conditions,
    goal: Callable[[Work[Once]], Formulas],
    deadline: float,
    on_question: OnQuestion | None = None,
) -> Answer:
    try:
        refuse_the_unknown(line, also=[*conditions.loads, *conditions.kept])
        work = plan_work(line, conditions)
        rules = [rule(work) for rule in SHARED_RULES] + [rule(work, conditions) for rule in PLAN_RULES]
        solution = _solution(work, chain(*rules, goal(work)), deadline, on_question)
    except Undecided as reason:
        return Answer("undecided", reason=str(reason))
    if solution is None:
        return Answer("none")
    return Answer("found", conditions.plan_of(_moves(work, solution)))


def _solution(
    work: Work[Timeline], formulas: Iterable[Formula], deadline: float, on_question: OnQuestion | None
) -> Any:
    """z3's values for the unknowns, or None if it proves that there are none."""
    if not all(task.ways for task in work.tasks):
        formulas = [False]  # There is a move that no hoist can make.
    solver = z3.SimpleSolver()
    solver.set(**_SETTINGS)
    _state(solver, _assertions(formulas, deadline))
    if on_question is not None:
        on_question(f"(set-logic QF_LRA)\n{solver.sexpr()}(check-sat)\n")
    solver.set(timeout=int(min(max(0, deadline - monotonic()) * 1000 + _GRACE, _NO_TIMEOUT)))
    stop_if_interrupted()
    outcome = solver.check()
    if outcome == z3.unknown:
        why = solver.reason_unknown()
        if monotonic() > deadline:
            raise Undecided(_TIME_RAN_OUT)
        if why in ("canceled", "interrupted from keyboard"):  # While z3 runs, it takes Ctrl-C for itself.
            raise KeyboardInterrupt
        raise Undecided(f"z3 gave up ({why})")
    return solver.model() if outcome == z3.sat else None


def _assertions(formulas: Iterable[Formula], deadline: float) -> Iterator[str]:
    for formula in formulas:
        stop_if_interrupted()
        if monotonic() > deadline:
            raise Undecided(_TIME_RAN_OUT)
        if formula is not True:
            yield assertion(formula)


def _state(solver: Any, assertions: Iterator[str]) -> None:
    declared: set[str] = set()
    while text := "".join(islice(assertions, _BATCH)):
        new = [unknown for unknown in unknowns_in(text) if unknown not in declared]
        declared.update(new)
        solver.from_string("".join(map(declaration, new)) + text)


def _value(solution: Any, unknown: Term) -> Fraction:
    return Fraction(solution.eval(z3.Real(unknown.text), model_completion=True).as_fraction())


def _holds(solution: Any, choice: Formula) -> bool:
    return choice is True or bool(z3.is_true(solution.eval(z3.Bool(choice.text), model_completion=True)))


def _moves(work: Work[Timeline], solution: Any) -> list[Move]:
    return [
        move_of(work.line, job, task, _value(solution, task.start), way)
        for job in work.jobs
        for task in job.tasks
        for way, chosen in task.chosen.items()
        if _holds(solution, chosen)
    ]
