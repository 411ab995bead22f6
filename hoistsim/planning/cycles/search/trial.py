"""One outline, and the schedule that searching it has reached. Each step returns the effort that it took."""

from dataclasses import replace
from fractions import Fraction
from math import ceil
from random import Random

from hoistsim.planning.cycles import tuning
from hoistsim.planning.cycles.board import Board, Found
from hoistsim.planning.cycles.search.hints import evenly_spaced, in_job_order
from hoistsim.planning.cycles.search.neighbourhood import form_around, moves_near
from hoistsim.planning.cycles.search.outline import Outline
from hoistsim.planning.encode.general.attempt import Attempt, hint_from
from hoistsim.planning.encode.general.cycle_form import CycleForm
from hoistsim.planning.encode.general.form import Form
from hoistsim.planning.work.tasks import Work
from hoistsim.planning.work.timetable import Timetable, placed, unroll
from solver.problem import Solution

# Effort, as measured: a slice takes a fixed time and some for each task, and writing a form some for each
# way.
_SLICE_EFFORT, _TASKS_PER_EFFORT = 0.6, 70
_WAYS_PER_OPENING_EFFORT, _WAYS_PER_REPAIR_EFFORT = 10, 15


class Trial:
    def __init__(self, board: Board, outline: Outline) -> None:
        self._board = board
        self.outline = outline
        # Its present schedule, task by task and still folded.
        self.timetable: Timetable | None = None
        # Its shortest cycle as searched, and its best time per share once written out and re-timed.
        self._shortest: Fraction | None = None
        self.score: Fraction | None = None
        # The search of the whole outline, while that can go on.
        self.attempt: Attempt | None = None
        self.is_busy = False
        self._critical_moves: list[int] = []
        self._freed: float = tuning.FIRST_FREED

    @classmethod
    def unfolded(cls, board: Board, found: Found) -> "Trial":
        """A schedule written out, so that each of its moves may change on its own."""
        parts = in_job_order(found.timetable)
        trial = cls(board, Outline([own[0].product for own in parts], found.shares, places={}, repeats=1))
        trial.timetable = replace(found.timetable, moves=[move for own in parts for move in own])
        trial._shortest, trial.score = found.timetable.cycle_ticks, found.per_share
        return trial

    @property
    def bound(self) -> Fraction:
        return self._board.per_share_bound * self.outline.shares

    def open(self, work: Work, ceiling: Fraction | None) -> float:
        control = self._board.request.control
        form = CycleForm(work, control, exact=False)
        hint = evenly_spaced(form, ceil(ceiling or 2 * self.bound))
        self.attempt = Attempt(form, control, self.bound, ceiling and Fraction(ceil(ceiling)), hint)
        return self.run_on() + len(work.ways) / _WAYS_PER_OPENING_EFFORT

    def run_on(self) -> float:
        attempt = self.attempt
        assert attempt is not None
        is_finished, effort = self._search(
            attempt, tuning.FIRST_SLICES + attempt.search.slices // 4, self._shortest
        )
        if is_finished or attempt.search.is_out_of_room:
            self.attempt = None
        return effort

    def repair(self, random: Random) -> float:
        """Large neighbourhood search: free some moves, and look for a better schedule with the rest kept."""
        request, timetable = self._board.request, self.timetable
        assert timetable is not None and self._shortest is not None
        is_critical = self._critical_moves and random.random() < tuning.CRITICAL_CHANCE
        centre = random.choice(self._critical_moves if is_critical else range(len(timetable.moves)))
        free = moves_near(request.shop, timetable, centre, round(self._freed), random)
        form = form_around(request, self.outline, timetable, free)
        ceiling = timetable.cycle_ticks
        if random.random() < tuning.SHAKE_CHANCE:
            ceiling = Fraction(ceil(self._shortest * (1 + tuning.DETOUR * random.random())))
            timetable = self._shaken(timetable, free, random)
        hint = hint_from(form, timetable.moves, timetable.period, timetable.scale)
        attempt = Attempt(form, request.control, self.bound, ceiling, hint)
        is_finished, effort = self._search(attempt, tuning.REPAIR_SLICES, ceiling=None)
        self._freed *= tuning.GROWTH if is_finished else tuning.SHRINKAGE
        self._freed = min(len(timetable.moves), max(tuning.FEWEST_FREED, self._freed))
        return effort + len(form.work.ways) / _WAYS_PER_REPAIR_EFFORT

    def _shaken(self, timetable: Timetable, free: set[int], random: Random) -> Timetable:
        """Each free move is shifted by up to two moves of its hoist."""
        most = 2 * timetable.period * self._board.request.line.hoist_count // len(timetable.moves)
        moves = [
            move.at(move.start + random.randint(-most, most)) if index in free else move
            for index, move in enumerate(timetable.moves)
        ]
        return replace(timetable, moves=moves)

    def _search(self, attempt: Attempt, slices: int, ceiling: Fraction | None) -> tuple[bool, float]:
        """Whether the attempt is finished, and the effort."""
        before = attempt.search.slices
        patience = 0 if self._board.request.any_will_do else slices
        outcome = attempt.run(1, slices, patience, ceiling)
        if outcome.best is not None and (ceiling is None or outcome.best.cycle_time < ceiling):
            self._take(attempt.form, outcome.best)
        per_slice = _SLICE_EFFORT + len(attempt.form.work.tasks) / _TASKS_PER_EFFORT
        return outcome.finished, (1 + attempt.search.slices - before) * per_slice

    def _take(self, form: Form, solution: Solution) -> None:
        """Go on from this solution, even if it is a little worse. A better one is offered to the board."""
        work, ways = form.work, form.ways_chosen(solution)
        moves = [
            placed(work, work.ways[way], start) for way, start in zip(ways, solution.starts, strict=False)
        ]
        self.timetable = Timetable(work.shop.travel, solution.period, solution.scale, moves)
        if self._shortest is None or solution.cycle_time < self._shortest:
            self._shortest = solution.cycle_time
            score = self._offered(work, ways, solution) or solution.cycle_time / self.outline.shares
            self.score = min(score, self.score or score)

    def _offered(self, work: Work, ways: list[int], solution: Solution) -> Fraction | None:
        """The time per share once written out, if it is near enough to the best to try that."""
        best = self._board.per_share
        if best is not None and solution.cycle_time / self.outline.shares >= best * tuning.WORTH_WRITING_OUT:
            return None
        found = self._board.offer(unroll(work, ways, solution, self.outline.repeats))
        circuit = found.retimed.circuit if found and found.retimed else []
        self._critical_moves = [arc.tail % len(ways) for arc in circuit]
        return found.per_share if found else None
