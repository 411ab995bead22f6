"""The tasks that a line can never make as it stands."""

from collections.abc import Sequence

from hoistsim.model.errors import shown
from hoistsim.model.line import Line
from hoistsim.simulation.floor.hoist import FloorHoist
from hoistsim.simulation.floor.records import Refused, Task
from hoistsim.simulation.floor.stock import Load, Stock


def station_for(line: Line, hoist: FloorHoist, name: str) -> int:
    """Its index, if the hoist can get there and its neighbours can make room."""
    station, track = line.station_index.get(name), hoist.rail.track
    if station is None:
        raise Refused(f"the line has no station {shown(name)}")
    if station not in track.positions:
        raise Refused(f"{name} is not on the rail of hoist {hoist.number}")
    for other, (low, high) in enumerate(track.hoist.reach or (), track.hoists.start + 1):
        pushed_to = track.at(station) + (other - hoist.number) * track.hoist.gap
        if (other <= hoist.number and pushed_to < low) or (other >= hoist.number and pushed_to > high):
            raise Refused(f"{name} is beyond the reach of hoist {hoist.number}")
    return station


def load_for(line: Line, stock: Stock, task: Task) -> Load:
    """The load that the task moves one step along its route."""
    load = stock.loads.get(task.load) or _new_load(line, task)
    if load.part.name != task.part:
        raise Refused(f"{task.load} is {load.part.name}, not {task.part}")
    if load.step == load.last_step:
        raise Refused(f"{task.load} is on its last move")
    if stock.names[load.station] != task.source:
        raise Refused(f"{task.load} is not in {task.source}, but in {stock.names[load.station]}")
    if task.target not in (targets := load.part.route[load.step + 1].at):
        raise Refused(f"{task.load} goes to {' or '.join(targets)} next, not to {task.target}")
    return load


def _new_load(line: Line, task: Task) -> Load:
    part = next((part for part in line.parts if part.name == task.part), None)
    if part is None:
        raise Refused(f"the line has no product {shown(task.part)}")
    if task.source not in part.route[0].at:
        raise Refused(f"{task.load} is not in {task.source}, nor anywhere in the line")
    return Load(task.load, part, 0, line.station_index[task.source], landed=0)


def check_free(hoist: FloorHoist, hoists: Sequence[FloorHoist], task: Task) -> None:
    if hoist.duty is not None:
        raise Refused(f"hoist {hoist.number} still has a task, for {hoist.duty.task.load}")
    if hoist.keeps not in (None, task.load):
        raise Refused(f"hoist {hoist.number} must stay with {hoist.keeps}")
    for other in (other for other in hoists if other is not hoist):
        if other.keeps == task.load:
            raise Refused(f"hoist {other.number} stays with {task.load}, and must take it out")
        duty = other.duty
        if duty and duty.task.load == task.load and duty.passage.load.landed is not None:
            raise Refused(f"hoist {other.number} already has a task for {task.load}")
