"""Runs workers side by side, passes schedules and clauses between them, and stops them in time."""

from concurrent.futures import Future, ThreadPoolExecutor
from fractions import Fraction
from math import inf
from threading import Lock
from time import monotonic

from solver.control import Control
from solver.learning.compiler import make_ready
from solver.learning.kernel import run_slice
from solver.learning.state import FINISHED, OUT_OF_ROOM
from solver.learning.worker import EXPLORER, STRATEGIES, Mail, Strategy, Worker
from solver.problem import Outcome, Problem, Solution

# A slice of so many steps takes about a millisecond.
_STEPS = 600
# Easy problems are over before another thread would have started.
_SLICES_ALONE = 2
# Clauses that span no more levels than this go to the other workers.
_SHARED_GLUE = 20
# Slices after which workers swap between exploring and proving.
_TURN = 50
# On a long search, one slice in so many goes to raising the lower bound.
_PROBE_FROM, _PROBE_EVERY = 1000, 8


def prepare(control: Control) -> None:
    """Compile or load the search. That happens once, so it is not held against the time limit."""
    if not run_slice.signatures:
        began = monotonic()
        make_ready(run_slice, control.on_compile)
        control.deadline += monotonic() - began


def search(
    problem: Problem,
    control: Control,
    workers: int = 1,
    ceiling: Fraction | None = None,
    hint: Solution | None = None,
    patience: float = inf,
    any_will_do: bool = False,
) -> Outcome:
    """Look for the least T below `ceiling`, starting from `hint`.

    With a schedule in hand, it gives up after `patience` conflicts that bring no better one.
    """
    prepare(control)
    team = _Team(problem, control, ceiling, hint, 0 if any_will_do else patience)
    helpers: list[Future[None]] = []
    with ThreadPoolExecutor(max(1, workers - 1)) as pool:
        try:
            leader = team.join(0)
            while team.step(leader, 0):
                team.lead()
                if team.slices == _SLICES_ALONE and workers > 1:
                    leader.start_sharing(_SHARED_GLUE)
                    helpers = [pool.submit(team.help, number) for number in range(1, workers)]
        except KeyboardInterrupt:
            control.interrupted = True
        finally:
            team.stopped = True
    for helper in helpers:
        helper.result()
    return team.outcome()


class _Team:
    def __init__(
        self,
        problem: Problem,
        control: Control,
        ceiling: Fraction | None,
        hint: Solution | None,
        patience: float,
    ) -> None:
        self._problem, self._control, self._hint, self._patience = problem, control, hint, patience
        self._ceiling, self._bound = ceiling, problem.lower_bound
        self._best: Solution | None = None
        self._lock = Lock()
        self._workers: dict[int, Worker] = {}
        self._mail: dict[int, list[Mail]] = {}
        self._prober: Worker | None = None
        self._improved_at = 0
        self._told: tuple[Fraction | None, Fraction] | None = None
        self.slices = 0
        self.stopped = self._finished = False

    def join(self, number: int) -> Worker:
        worker = Worker(self._problem, self._ceiling, self._best or self._hint)
        with self._lock:
            self._workers[number], self._mail[number] = worker, []
        return worker

    def help(self, number: int) -> None:
        worker = self.join(number)
        worker.start_sharing(_SHARED_GLUE)
        while self.step(worker, number):
            pass

    def step(self, worker: Worker, number: int) -> bool:
        """One slice of one worker. False once the search is over."""
        if self.stopped or self._control.must_stop:
            return False
        worker.follow(self._strategy(number))
        status = worker.run(_STEPS)
        with self._lock:
            self._take_best(worker)
            if status == FINISHED:
                self.stopped = self._finished = True
            if len(self._workers) > 1:
                mail = worker.collect_mail()
                for other, box in self._mail.items():
                    if other != number and len(mail):
                        box.append(mail)
            if self._best is not None:
                worker.adopt(self._best)
            while self._mail[number]:
                worker.deliver(self._mail[number].pop())
            if status == OUT_OF_ROOM:
                del self._mail[number]
        return status != OUT_OF_ROOM and not self.stopped

    def _strategy(self, number: int) -> Strategy:
        """Where there are choices, the workers take turns at exploring."""
        if self._problem.choices and (self.slices // _TURN + number) % 2:
            return EXPLORER
        usual = STRATEGIES[number % len(STRATEGIES)]
        return usual._replace(starts_high=True) if self._hint is not None and self._hint.starts else usual

    def _take_best(self, worker: Worker) -> None:
        found = worker.new_best()
        if found is not None and (self._ceiling is None or found.cycle_time < self._ceiling):
            self._best, self._ceiling = found, found.cycle_time
            self._improved_at = self._workers[0].conflicts

    def lead(self) -> None:
        """What the first worker does between its slices."""
        self.slices += 1
        leader = self._workers[0]
        if self._ceiling is not None:
            stalled = leader.conflicts - self._improved_at >= self._patience
            if stalled or self._bound >= self._ceiling:
                self.stopped = True
        if self.slices % _PROBE_EVERY == 0:
            self._bound = max(self._bound, leader.floor())
            if self.slices >= _PROBE_FROM and self._ceiling is not None:
                self._probe(self._ceiling)
        if self._told != (bounds := (self._ceiling, self._bound)):
            self._told = bounds
            self._control.on_bounds(*bounds)

    def _probe(self, ceiling: Fraction) -> None:
        """Proving that nothing lies below some lower ceiling is much easier than the whole proof."""
        if self._prober is None:
            target = Fraction(int(self._bound + (ceiling - self._bound) / 5))
            if target <= self._bound:
                return
            self._prober = Worker(self._problem, target, None)
        status = self._prober.run(_STEPS)
        with self._lock:
            self._take_best(self._prober)
        if status == FINISHED:
            self._bound = max(self._bound, self._prober.ceiling or self._bound)
        if status in (FINISHED, OUT_OF_ROOM):
            self._prober = None

    def outcome(self) -> Outcome:
        bound = max([self._bound, *(worker.floor() for worker in self._workers.values())])
        if self._ceiling is not None and (self._finished or bound >= self._ceiling):
            return Outcome(self._best, self._ceiling, True)
        return Outcome(self._best, bound, self._finished)
