"""Gets the loads that are in the line out of it: unharmed if it can, and else with the least harm.

The least harm is the fewest loads that soak too long, and then the least that any of them does.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from math import ceil, inf
from time import monotonic

import numpy as np

from hoistsim.planning.encode.general.draft import Gap, OutOfTime
from hoistsim.planning.encode.general.plan_form import PlanForm
from hoistsim.planning.insertion.board import PlanBoard
from hoistsim.planning.insertion.inserter import Inserter
from hoistsim.planning.plans import tuning
from hoistsim.planning.plans.search.clearing import cleared_by_insertion
from hoistsim.planning.plans.search.exact import Aim, PlanSearch, Zoning, longest_plan, zonings_for
from hoistsim.planning.plans.search.harm import harm_of, overruns_of
from hoistsim.planning.plans.search.proof import aim_at_makespan
from hoistsim.planning.work.timing import Timing, empty_timing
from solver.problem import Integers, TooLarge

_Stage = Callable[[Timing, Zoning], Timing]


class Rescue:
    def __init__(self, board: PlanBoard, inserter: Inserter) -> None:
        self._board = board
        self._inserter = inserter
        self._jobs = board.situation.running
        self._harm = partial(harm_of, board)

    def run(self, given: Timing | None) -> Timing:
        """`given` is known to harm none.

        It sets the board's `overrun`, and `is_infeasible` if harm is proved.
        """
        board, control = self._board, self._board.control
        if not self._jobs:
            return empty_timing(board.routes)
        timing = cleared_by_insertion(board, self._inserter)
        if given is not None:
            timing = min(timing, given, key=self._harm)
        timing = self._improved(timing, self._save_all)
        left = control.deadline - monotonic()
        kept_back = tuning.WAITING_SHARE * left if board.situation.waiting and 0 < left < inf else 0
        control.deadline -= kept_back
        timing = self._improved(timing, self._save_most)
        timing = self._improved(timing, self._harm_least)
        control.deadline += kept_back
        board.overrun[:] = self._inserter.overrun[:] = overruns_of(board, timing)
        return timing

    def _improved(self, timing: Timing, stage: _Stage) -> Timing:
        """By one stage, in ever wider zones, while there is harm."""
        for zoning in zonings_for(self._board, self._jobs):
            if self._harm(timing).is_none:
                break
            try:
                with suppress(TooLarge, OutOfTime):
                    timing = min(stage(timing, zoning), timing, key=self._harm)
            except KeyboardInterrupt:
                self._board.control.interrupted = True
        return timing

    def _solve(
        self, aim: Aim, hint: Timing, zoning: Zoning, patience: int = tuning.RESCUE_SLICES
    ) -> tuple[PlanSearch, Timing]:
        """The search, and what it found, or else the hint."""
        horizon = longest_plan(self._board, self._jobs)
        exact = PlanSearch(self._board, self._jobs, aim, horizon, hint=hint, zoning=zoning)
        timing = exact.run(tuning.RESCUE_SLICES, patience=patience)
        return exact, timing if timing is not None and exact.is_trusted else hint

    def _save_all(self, hint: Timing, zoning: Zoning) -> Timing:
        exact, timing = self._solve(aim_at_makespan(self._board, None), hint, zoning, tuning.RESCUE_PATIENCE)
        self._board.is_infeasible = exact.is_finished and exact.figure is None
        return timing

    def _save_most(self, hint: Timing, zoning: Zoning) -> Timing:
        _, timing = self._solve(_aim_at_fewest_lost, hint, zoning)
        return timing

    def _harm_least(self, timing: Timing, zoning: Zoning) -> Timing:
        """The longest overrun first, and then each in turn with the others no longer."""
        harm = self._harm(timing)
        if harm.stuck:
            return timing
        exact, found = self._solve(partial(_aim_at_longest_overrun, harm.lost), timing, zoning)
        if exact.figure is None:
            return timing
        timing = min(found, timing, key=self._harm)
        overrunning = np.flatnonzero(overruns_of(self._board, timing)).tolist()
        for move in sorted(overrunning, key=lambda move: -timing.starts[move]):
            allowed = np.minimum(ceil(exact.figure), overruns_of(self._board, timing))
            _, found = self._solve(partial(_aim_at_one_overrun, move, allowed), timing, zoning)
            timing = min(found, timing, key=self._harm)
        return timing


def _count_lost(form: PlanForm) -> int:
    """A node that lies a tick after the origin for each load that is given up."""
    draft, node = form.draft, form.origin
    for job, tasks in zip(form.jobs, form.work.tasks_of, strict=True):
        if job.is_lost:
            continue
        is_saved, is_lost = draft.choose_one_of(2)
        before, node = node, draft.new_node()
        draft.arc_by_option(before, node, [(is_saved, 0), (is_lost, 1)])
        draft.arc(Gap(node, before, -1))
        for task in tasks:
            form.limit_soak(task, more=0, guard=is_saved)
    return node


def _aim_at_fewest_lost(form: PlanForm, moves: Sequence[int]) -> None:
    form.draft.arc(Gap(_count_lost(form), form.origin, form.offset), laps=1)


def _aim_at_longest_overrun(most_lost: int, form: PlanForm, moves: Sequence[int]) -> None:
    form.draft.arc(Gap(_count_lost(form), form.origin, -most_lost))
    for task in form.soaks_in_line:
        form.limit_soak(task, more=-form.offset, laps=1)


def _aim_at_one_overrun(move: int, allowed: Integers, form: PlanForm, moves: Sequence[int]) -> None:
    for task in form.soaks_in_line:
        form.limit_soak(task, more=int(allowed[moves[task]]))
        if moves[task] == move:
            form.limit_soak(task, more=-form.offset, laps=1)
