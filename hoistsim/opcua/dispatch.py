"""Keeps each hoist's waiting task equal to its next move. It remembers nothing that a kill could lose."""

from collections.abc import Callable

from hoistsim.model.schedule import Move
from hoistsim.opcua.follower import Follower
from hoistsim.opcua.snapshot import HoistState, Snapshot
from hoistsim.opcua.tags import Task, Values, task_tags

# Seconds by which a start may shift before its task is replaced.
_SHIFT = 0.05
# Seconds before a refused move is asked for again.
_PATIENCE = 30


def dispatch(follower: Follower, line: Snapshot, moves: list[Move], write: Callable[[Values], None]) -> None:
    if line.acknowledged != follower.events_read:
        write({"Events.Ack": follower.events_read})
    wanted = {hoist: _next_task(follower, line, moves, hoist.number) for hoist in line.hoists}
    changes = {hoist: task for hoist, task in wanted.items() if _is_due(follower, line, hoist, task)}
    if not changes:
        return
    follower.keep_course(moves)
    highest, fields, ids = max(hoist.written for hoist in line.hoists), Values(), Values()
    for hoist, task in changes.items():
        fields |= zip(task_tags(hoist.number), task, strict=True)
        ids[f"Hoist{hoist.number}.Task.Id"] = follower.journal.add_task(hoist.number, task, above=highest)
    # One Write has no order and may succeed in part (OPC 10000-4, 5.10.4), so the ids get their own.
    write(fields)
    write(ids)


def _next_task(follower: Follower, line: Snapshot, moves: list[Move], hoist: int) -> Task:
    index = follower.controller.line.station_index
    for before, move in enumerate(moves):
        if move.hoist == hoist:
            return Task(
                load=move.load or "",
                product=move.part,
                step=move.step or 0,
                source=index[move.source] + 1,
                target=index[move.target] + 1,
                start=follower.zero + float(move.start),
                turn=line.moves + before,
            )
    return Task()


def _is_due(follower: Follower, line: Snapshot, hoist: HoistState, task: Task) -> bool:
    if hoist.written not in (0, hoist.taken):
        return False  # The line has yet to read the last one.
    refusal = follower.refusals.get(hoist.number)
    if refusal and refusal.load == task.load and line.clock < refusal.time + _PATIENCE:
        return False
    waiting = follower.journal.task(hoist.waiting) if hoist.waiting else Task()
    if waiting is None or waiting._replace(start=0) != task._replace(start=0):
        return True
    return abs(max(waiting.start, line.clock) - max(task.start, line.clock)) > _SHIFT
