"""Gives a controller's moves to the hoists of a simulated line, in the order in which they must start."""

from collections.abc import Sequence
from fractions import Fraction

from hoistsim.model.schedule import Move
from hoistsim.simulation.floor.line import SimulatedLine
from hoistsim.simulation.floor.records import HoistView, Task


def task_of(move: Move) -> Task:
    """Without its time, so that it stays the same when the move is re-timed."""
    return Task(move.load or "", move.part, move.source, move.target)


class Tasking:
    def __init__(self, floor: SimulatedLine) -> None:
        self._floor = floor
        # By hoist, the move that it was last given.
        self.given: dict[int, Move] = {}
        self._due: dict[Task, Fraction] = {}

    def follow(self, moves: Sequence[Move]) -> None:
        """Gives what is due, takes back what no longer is, and sends the other hoists ahead."""
        self._note_times(moves)
        hoists = {hoist.number: hoist for hoist in self._floor.hoists}
        wanted = self._wanted(moves, hoists)
        for number, hoist in hoists.items():
            if hoist.task is not None and (number not in wanted or self._timed(wanted[number]) != hoist.task):
                self._floor.withdraw(number)
        for number, move in wanted.items():
            if hoists[number].task != self._timed(move):
                self._floor.give(number, self._timed(move))
            self.given[number] = move
        for number, move in {move.hoist: move for move in reversed(moves)}.items():
            self._floor.send(number, move.source)

    def _note_times(self, moves: Sequence[Move]) -> None:
        """A move that is overdue keeps its time, so that its jitter does not begin anew at each asking."""
        now, earlier = self._floor.now, self._due
        self._due = {}
        for move in reversed(moves):
            before = earlier.get(task := task_of(move), move.start)
            self._due[task] = min(before, move.start) if move.start <= now else move.start

    def _timed(self, move: Move) -> Task:
        return task_of(move)._replace(start=self._due[task_of(move)])

    def _wanted(self, moves: Sequence[Move], hoists: dict[int, HoistView]) -> dict[int, Move]:
        """By hoist: the first move once it is due, and those that it may be waiting for."""
        if not moves or moves[0].start > self._floor.now:
            return {}
        first = moves[0]
        if not _is_at_hand(first, hoists):
            return {}
        wanted = {first.hoist: first}
        if hoists[first.hoist].is_blocked:
            wanted |= {move.hoist: move for move in _overtaking(moves) if _is_at_hand(move, hoists)}
        return wanted


def _is_at_hand(move: Move, hoists: dict[int, HoistView]) -> bool:
    """Neither its hoist nor its load is on another move."""
    return not any(
        hoist.is_committed and hoist.task and (hoist.number == move.hoist or hoist.task.load == move.load)
        for hoist in hoists.values()
    )


def _overtaking(moves: Sequence[Move]) -> list[Move]:
    """The moves before which there is none with the same hoist, load, source or target."""
    free, taken = [], set[tuple[str, object]]()
    for move in moves:
        needs = {("hoist", move.hoist), ("load", move.load), ("target", move.target), ("source", move.source)}
        if taken.isdisjoint(needs):
            free.append(move)
        taken |= needs
    return free
