"""What the timetable fixes for a hoist, and the spells in between, in which it is free."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from hoistsim.model.quantities import plain
from hoistsim.model.travel import Run
from hoistsim.simulation.timetable.program import Program
from hoistsim.simulation.timetable.records import Carry
from hoistsim.stepping.errors import NoTableError
from hoistsim.stepping.motion import Drive, Place, Trip, standing


class Job(NamedTuple):
    """A loaded move, in the table's time. The `bridge` may be there before the trolley `arrives`."""

    carry: Carry
    start: float
    lifted: float
    bridge: Trip
    arrives: float
    end: float
    is_measured: bool

    def footprint(self, side: int) -> list[Trip]:
        """As a neighbour above (1) or below (-1) must see it. An unknown path takes up its whole stretch."""
        bridge = self.bridge
        if self.carry.run.unknown:
            nearest = max(bridge.source, bridge.target, key=lambda place: side * place.position)
            return [standing(nearest, self.start, self.end)]
        lifting = standing(bridge.source, self.start, bridge.start)
        return [lifting, bridge, standing(bridge.target, bridge.end, self.end)]


class Spell(NamedTuple):
    """An end that is None may be anywhere. A hoist that `is_kept` stands over its part."""

    start: float
    end: float
    source: Place | None
    target: Place | None
    is_kept: bool = False


class Duty(NamedTuple):
    """Each job has a spell before it, and a plan has one more at its end. `hoist` counts from 0."""

    hoist: int
    jobs: list[Job]
    spells: list[Spell]


class Span(NamedTuple):
    """The time that the table covers."""

    seconds: float
    repeats: bool


def duty_of(hoist: int, jobs: Sequence[Job], span: Span, begins_over: Place | None) -> Duty:
    if not jobs:
        return Duty(hoist, [], [Spell(0.0, span.seconds, begins_over, None)])
    first, last = jobs[0], jobs[-1]
    between = [_spell_before(job, before.end, before.bridge.target) for before, job in pairwise(jobs)]
    if span.repeats:
        return Duty(
            hoist, [*jobs], [_spell_before(first, last.end - span.seconds, last.bridge.target), *between]
        )
    closing = Spell(last.end, span.seconds, last.bridge.target, None)
    return Duty(hoist, [*jobs], [_spell_before(first, 0.0, begins_over), *between, closing])


def _spell_before(job: Job, start: float, source: Place | None) -> Spell:
    is_kept = job.carry.stood_from is not None and source in (None, job.bridge.source)
    return Spell(start, job.start, source, job.bridge.source, is_kept)


def job_of(program: Program, drive: Drive, carry: Carry) -> Job:
    slot, step = carry.slot, program.line.parts[carry.product].route[carry.step]
    is_measured = step.move is not None
    if not is_measured:
        _refuse_haste(program, carry, slot.rail.run(step, slot.source, slot.target).held(slot.hold))
    run = _with_time_to_travel(carry) if is_measured else carry.run

    def at(ticks: int) -> float:
        return (slot.start + ticks) / program.travel.per_second

    # A path that is unknown to the replay only because it outruns a neighbour has its ramp all the same.
    ramp = 0 if is_measured else slot.rail.ramp(run._replace(unknown=False))
    ends = drive.stations[slot.source], drive.stations[slot.target]
    bridge = Trip(at(run.leaves), at(run.parks), *ends, float(ramp / program.travel.per_second))
    return Job(carry, at(0), at(run.lifted), bridge, at(run.arrives), at(run.duration), is_measured)


def _refuse_haste(program: Program, carry: Carry, stated: Run) -> None:
    if stated.duration - carry.run.duration > program.tolerance:
        move, seconds = carry.slot.move, program.travel.seconds
        raise NoTableError(
            f"the move from {move.source} at {plain(move.start)} s ends after "
            f"{plain(seconds(carry.run.duration))} s, but it needs {plain(seconds(stated.duration))} s; "
            "remove its end, or correct the line"
        )


def _with_time_to_travel(carry: Carry) -> Run:
    """Only a measured move's whole time is known. Handling gives way if too little is left to travel."""
    slot, run = carry.slot, carry.run
    loaded = slot.rail.run(None, slot.source, slot.target)
    needed = loaded.arrives - loaded.leaves or slot.rail.empty[slot.source][slot.target]
    spare = max(0, run.duration - slot.hold - needed)
    before, after = max(0, run.leaves - slot.hold), run.duration - run.arrives
    if before + after <= spare:
        return run
    leaves = before * spare // (before + after)
    return run._replace(
        lifted=min(run.lifted, leaves), leaves=leaves + slot.hold, arrives=run.duration - (spare - leaves)
    )
