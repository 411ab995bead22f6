"""Short cycles with few choices left, in which the exact search is quick. They prove nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from hoistsim.planning.rules.formulation import Formulation
from hoistsim.planning.search.board import Board
from hoistsim.planning.search.hints import first_guess
from hoistsim.planning.work.banks import share_banks
from hoistsim.planning.work.cycle import Bank, Task
from hoistsim.planning.work.mix import jobs_of
from solver.problem import Solution

_TRIES = 30
# A cycle of several shares is searched as such only up to this many moves.
_MOST_MOVES = 130


@dataclass(frozen=True)
class Outline:
    """These jobs enter in this order and soak in these places; `repeats` such cycles use all in turn."""

    jobs: Sequence[int]
    shares: int
    places: dict[Task, list[Bank]]
    repeats: int

    @property
    def key(self) -> tuple[object, ...]:
        return tuple(self.jobs), tuple((task, *places) for task, places in sorted(self.places.items()))


def plain_outline(board: Board) -> Outline | None:
    """One share, with all tanks of each bank in turn."""
    jobs = jobs_of(board.request.shop.line, 1)
    return outline_for(board, jobs, 1, Fraction(0), None)


def random_outline(board: Board, random: Random, jobs: Sequence[int] | None = None) -> Outline | None:
    """One whose tanks may beat the best schedule. Given `jobs`, it keeps their order."""
    request = board.request
    for _ in range(_TRIES):
        if jobs is None:
            shares = random.choice((1, 1, 1, 2, 2, 3, 4, 5, 6, request.usual))
            shares = shares if request.moves_in(shares) <= _MOST_MOVES else 1
            own = jobs_of(request.shop.line, shares)
            if random.random() < 0.7:
                random.shuffle(own)
        else:
            own, shares = list(jobs), len(jobs) // request.parts_in(1)
        best, bound = board.per_share or 2 * board.per_share_bound, board.per_share_bound
        pace = random.choice((Fraction(0), bound, (bound + best) / 2, best * Fraction(19, 20))) * shares
        if outline := outline_for(board, own, shares, pace, random):
            return outline
    return None


def outline_for(
    board: Board, jobs: Sequence[int], shares: int, pace: Fraction, random: Random | None
) -> Outline | None:
    sharing, best = share_banks(board.request.shop, jobs, pace, random), board.per_share
    if sharing is None or (best is not None and sharing.pace > best * shares * Fraction(21, 20)):
        return None
    size = board.size_for(shares * sharing.repeats)
    if size is None or not board.is_open(size):
        return None
    return Outline(jobs, shares, sharing.places, sharing.repeats)


def evenly_spaced(formulation: Formulation, period: int) -> Solution:
    """A hint: the jobs enter at equal intervals, and every soak is at its minimum."""
    cycle, starts, now = formulation.cycle, [], 0
    for (job, step), ways in zip(cycle.tasks, cycle.ways_of, strict=True):
        now = now + cycle.window(job, step)[0] if step else job * period // len(cycle.jobs)
        starts.append(now)
        now += cycle.ways[ways[0]].longest
    guess = first_guess(formulation)
    return Solution(period, 1, starts, guess.chosen if guess else frozenset([0]))
