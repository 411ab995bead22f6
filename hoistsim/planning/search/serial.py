"""The schedule that needs no search: one part in the line at a time."""

from hoistsim.planning.answer.retiming import retime
from hoistsim.planning.work.cycle import cycle_of
from hoistsim.planning.work.request import Request
from hoistsim.planning.work.timetable import Placed, Timetable
from hoistsim.simulation.replay import verify


def one_at_a_time(request: Request) -> Timetable | None:
    """None where even that fails, as when a soak is too short for one hoist to hand over to the next."""
    line, travel, unit = request.line, request.travel, request.unit
    firsts = {task: places[:1] for task, places in unit.places.items()}
    cycle = cycle_of(line, travel, request.margin, unit.jobs, firsts)
    if cycle.impossible_tasks:
        return None
    pause = (
        max(map(max, travel.empty))
        + request.margin
        + line.hoist.count * travel.gap * travel.empty_ticks_per_step
    )
    moves, now, hoist = [], 0, 0
    for (job, step), ways in zip(cycle.tasks, cycle.ways_of, strict=True):
        way = min((cycle.ways[index] for index in ways), key=lambda way: abs(way.hoist - hoist))
        now += cycle.window(job, step)[0] + pause
        moves.append(Placed(now, cycle.jobs[job], step, way.source[0], way.target[0], way.hoist))
        now, hoist = now + way.longest, way.hoist
    once = retime(line, travel, request.margin, Timetable(travel, now, 1, moves)).timetable
    if once is None or not verify(line, once.to_schedule(line), cycles=1, tolerance=0).valid:
        return None
    repeated = [
        move._replace(start=move.start % once.period + repeat * once.period)
        for repeat in range(request.repeats)
        for move in once.moves
    ]
    return Timetable(travel, request.repeats * once.period, once.scale, repeated)
