"""Tries many outlines, and spends the most on improving those that pay. Effort is counted, not timed."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil
from random import Random
from threading import Lock

from hoistsim.planning.rules.draft import OutOfTime
from hoistsim.planning.rules.formulation import Formulation
from hoistsim.planning.search.attempt import Attempt
from hoistsim.planning.search.board import Board, Found
from hoistsim.planning.search.hints import guess_from, in_job_order
from hoistsim.planning.search.neighbourhood import around, free_moves
from hoistsim.planning.search.outline import Outline, evenly_spaced, plain_outline, random_outline
from hoistsim.planning.work.cycle import cycle_of
from hoistsim.planning.work.timetable import Placed, unroll
from hoistsim.planning.work.zones import zones_for
from solver.problem import Solution, TooLarge

_KEPT = 2
_MOST_UNFOLDED_MOVES = 500
# Shares of the effort: new outlines, running on with one, and freeing some of a schedule's moves.
_SHARES = (0.12, 0.33, 0.55)
# A schedule may get this much worse on its way to a better one.
_DETOUR = 0.002
_REPAIR_SLICES = 12


@dataclass(eq=False)
class _Trial:
    """An outline, and the schedule that its search has reached, task by task."""

    outline: Outline
    moves: list[Placed] = field(default_factory=list)
    period: int = 0
    scale: int = 1
    # Its shortest cycle as searched, and its best time per share once written out and re-timed.
    shortest: Fraction | None = None
    score: Fraction | None = None
    critical: list[int] = field(default_factory=list)
    attempt: Attempt | None = None
    freed: float = 45
    is_busy: bool = False


class Heuristics:
    def __init__(self, board: Board) -> None:
        self._board, self._request, self._lock = board, board.request, Lock()
        self._trials: list[_Trial] = []
        self._randoms = [Random(number) for number in range(board.request.workers)]
        self._spent = [0.0, 0.0, 0.0]
        self._seen: set[object] = set()
        self._unfolded: Found | None = None
        self._failures = 0
        self._stopped = False

    @property
    def is_spent(self) -> bool:
        """Nothing that it has tried would fit the search."""
        return not self._trials and self._failures > 200

    def begin(self) -> None:
        """The plain outline, which is all that many lines need."""
        if outline := plain_outline(self._board):
            self._guarded(self._open, outline, 2, 0, self._randoms[0])

    def run(self, effort: float) -> None:
        """Each worker spends `effort`, which counts about milliseconds."""
        self._stopped = False
        with ThreadPoolExecutor(max(1, len(self._randoms) - 1)) as pool:
            helpers = [pool.submit(self._work, random, effort) for random in self._randoms[1:]]
            try:
                self._work(self._randoms[0], effort)
            except KeyboardInterrupt:
                self._request.control.interrupted = True
            finally:
                self._stopped = True
        for helper in helpers:
            helper.result()

    def _work(self, random: Random, effort: float) -> None:
        is_helper = random is not self._randoms[0]
        while (effort > 0 or is_helper) and not (self._stopped or self._board.is_over or self.is_spent):
            with self._lock:
                action, trial = self._choose(random)
            try:
                cost = self._guarded((self._start, self._run_on, self._improve)[action], trial, random)
            finally:
                if trial is not None:
                    trial.is_busy = False
            self._spent[action] += cost
            effort -= cost

    def _guarded(self, action, *arguments) -> float:  # type: ignore[no-untyped-def]
        try:
            return float(action(*arguments))
        except TooLarge:
            self._failures += 10
        except OutOfTime:
            pass
        return 20

    def _choose(self, random: Random) -> tuple[int, _Trial | None]:
        self._adopt_leader()
        self._trials.sort(key=lambda trial: (trial.score is None, trial.score or 0))
        self._trials = [trial for rank, trial in enumerate(self._trials) if rank < _KEPT or trial.is_busy]
        idle = [trial for trial in self._trials if not trial.is_busy]
        able = [idle, [trial for trial in idle if trial.attempt], [trial for trial in idle if trial.moves]]
        action = min((n for n in range(3) if not n or able[n]), key=lambda n: self._spent[n] / _SHARES[n])
        if not able[action]:
            return action, None
        trial = able[action][min(int(random.expovariate(1.2)), len(able[action]) - 1)]
        trial.is_busy = True
        return action, trial

    def _adopt_leader(self) -> None:
        """The best schedule written out, where each move may change on its own."""
        leader = self._board.leader
        found = leader and leader.found
        if not found or found.method == "serial" or len(found.timetable.moves) > _MOST_UNFOLDED_MOVES:
            return
        if any(trial.score == found.per_share and trial.outline.repeats == 1 for trial in self._trials):
            return
        if found is not self._unfolded and sum(self._spent) > 1000:
            self._unfolded, timetable = found, found.timetable
            parts = in_job_order(timetable)
            trial = _Trial(Outline([own[0].product for own in parts], found.size, {}, 1))
            trial.moves, trial.period, trial.scale = (
                [m for own in parts for m in own],
                timetable.period,
                timetable.scale,
            )
            trial.shortest, trial.score = timetable.cycle_ticks, found.per_share
            # One such trial is enough; it must not crowd the outlines out.
            self._trials = [
                other
                for other in self._trials
                if other.outline.places or other.outline.shares == 1 or other.is_busy
            ]
            self._trials.append(trial)

    def _start(self, parent: _Trial | None, random: Random) -> float:
        """A new outline; or a good one with other zones, or with its order of jobs and other tanks."""
        kind = random.random()
        if parent is not None and parent.outline.places and kind < 0.25:
            outline: Outline | None = parent.outline
        elif parent is not None and parent.outline.places and kind < 0.45:
            outline = random_outline(self._board, random, parent.outline.jobs)
        else:
            outline = random_outline(self._board, random)
        if outline is None:
            self._failures += 1
            return 10
        few = len(outline.jobs) * self._request.shop.line.hoist_count <= 10
        return self._open(
            outline,
            random.choice((2, 3, 4, 6, 9) if few else (1, 1, 2, 3)),
            random.choice((0, 0.5, 1)),
            random,
        )

    def _open(self, outline: Outline, overlap: float, unevenness: float, random: Random) -> float:
        shop, board = self._request.shop, self._board
        zones = zones_for(shop, outline.jobs, outline.places, overlap, unevenness, random)
        key = outline.key, tuple(zones.values())
        if key in self._seen:
            return 2
        self._seen.add(key)
        cycle = cycle_of(shop, outline.jobs, outline.places, zones)
        if cycle.impossible_tasks:
            return 2
        formulation, bound = (
            Formulation(cycle, self._request.control, exact=False),
            board.per_share_bound * outline.shares,
        )
        # It comes down from a long cycle more quickly than it finds its way up from a short one.
        ceiling = None if board.per_share is None else board.per_share * outline.shares * Fraction(6, 5)
        if not any(trial.moves for trial in self._trials) and len(self._seen) < 4:
            ceiling = min(ceiling or 3 * bound, Fraction(3 + len(self._seen), 2) * bound)
        hint = evenly_spaced(formulation, ceil(ceiling or 2 * bound))
        trial = _Trial(
            outline,
            attempt=Attempt(
                formulation, self._request.control, bound, ceiling and Fraction(ceil(ceiling)), hint
            ),
        )
        cost = self._run_on(trial, random) + len(cycle.ways) / 10
        if trial.moves or trial.attempt:
            with self._lock:
                self._trials.append(trial)
        return cost

    def _run_on(self, trial: _Trial | None, random: Random) -> float:
        assert trial is not None and trial.attempt is not None
        attempt = trial.attempt
        finished, cost = self._search(trial, attempt, 40 + attempt.search.slices // 4, trial.shortest)
        if finished or attempt.search.is_out_of_room:
            trial.attempt = None
        return cost

    def _improve(self, trial: _Trial | None, random: Random) -> float:
        assert trial is not None and trial.shortest is not None
        request, outline, moves = self._request, trial.outline, trial.moves
        centre = random.choice(
            trial.critical if trial.critical and random.random() < 0.7 else range(len(moves))
        )
        free = free_moves(request.shop, moves, trial.period, centre, round(trial.freed), random)
        banks = {
            task: places
            for task, places in outline.places.items()
            if outline.repeats > 1 and len(places[0]) > 1
        }
        formulation = around(request.shop, request.control, outline.jobs, banks, moves, trial.period, free)
        ceiling = Fraction(trial.period, trial.scale)
        if random.random() < 0.5:
            ceiling = Fraction(ceil(trial.shortest * (1 + _DETOUR * random.random())))
            shake = 2 * trial.period * request.shop.line.hoist_count // len(moves)
            moves = [
                m._replace(start=m.start + random.randint(-shake, shake)) if i in free else m
                for i, m in enumerate(moves)
            ]
        hint = guess_from(formulation, moves, trial.period, trial.scale)
        attempt = Attempt(
            formulation, request.control, self._board.per_share_bound * outline.shares, ceiling, hint
        )
        finished, cost = self._search(trial, attempt, _REPAIR_SLICES, None)
        trial.freed = min(len(moves), max(15, trial.freed * (1.03 if finished else 0.96)))
        return cost + len(formulation.cycle.ways) / 15

    def _search(
        self, trial: _Trial, attempt: Attempt, slices: int, ceiling: Fraction | None
    ) -> tuple[bool, float]:
        """Whether the attempt is finished, and the effort."""
        before, formulation = attempt.search.slices, attempt.formulation
        outcome = attempt.run(1, slices, 0 if self._request.any_will_do else slices, ceiling)
        if outcome.best is not None and (ceiling is None or outcome.best.cycle_time < ceiling):
            self._keep(trial, formulation, outcome.best)
        return outcome.finished, (1 + attempt.search.slices - before) * (
            0.6 + len(formulation.cycle.tasks) / 70
        )

    def _keep(self, trial: _Trial, formulation: Formulation, solution: Solution) -> None:
        board, outline, cycle = self._board, trial.outline, formulation.cycle
        ways = formulation.ways_chosen(solution)
        trial.moves = [
            Placed(
                start,
                cycle.jobs[job],
                step,
                cycle.ways[way].source[0],
                cycle.ways[way].target[0],
                cycle.ways[way].hoist,
            )
            for (job, step), way, start in zip(cycle.tasks, ways, solution.starts, strict=False)
        ]
        trial.period, trial.scale = solution.period, solution.scale
        if trial.shortest is not None and solution.cycle_time >= trial.shortest:
            return
        trial.shortest, score = solution.cycle_time, solution.cycle_time / outline.shares
        # Written out, each tank has its own travel in place of the worst, which may save a little.
        if board.per_share is None or score < board.per_share * Fraction(103, 100):
            found = board.offer(unroll(cycle, ways, solution, outline.repeats))
            score = found.per_share if found else score
            trial.critical = (
                [move % len(ways) for move in found.retimed.critical_moves] if found and found.retimed else []
            )
        trial.score = min(score, trial.score or score)
