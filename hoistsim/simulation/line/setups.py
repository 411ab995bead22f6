"""All that a replay needs, so that it can be run again in more detail, or in another process."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

from hoistsim.model.line import Line
from hoistsim.model.schedule import Plan, Schedule, Stamps
from hoistsim.model.shift import Shift
from hoistsim.simulation.line.cyclic import CyclicPlant
from hoistsim.simulation.line.finite import Call, FinitePlant
from hoistsim.simulation.line.logged import LoggedPlant
from hoistsim.simulation.line.plant import Detail
from hoistsim.simulation.timetable.program import Allowances
from hoistsim.simulation.timetable.programs import CycleProgram, PlanProgram


@dataclass(frozen=True)
class CycleSetup:
    """The schedule is spelt as the line spells. With `batch`, only that many parts are loaded."""

    line: Line
    schedule: Schedule
    allowances: Allowances
    cycles: int | None
    batch: int | None = None

    @property
    def shift(self) -> Shift:
        return Shift()

    def run(self, detail: Detail, also: Iterable[Fraction] = ()) -> CyclicPlant:
        """`also` lists further seconds that the clock must hold."""
        program = CycleProgram(self.line, self.schedule, self.allowances, also)
        plant = CyclicPlant(program, detail, self.cycles, self.batch)
        plant.run()
        return plant


@dataclass(frozen=True)
class PlanSetup:
    """The plan is spelt as the line spells. With `stamps`, it is judged as a log."""

    line: Line
    plan: Plan
    allowances: Allowances
    shift: Shift = field(hash=False)
    stamps: Stamps | None = None

    def run(self, detail: Detail, also: Iterable[Fraction] = ()) -> FinitePlant:
        program = PlanProgram(self.line, self.plan, self.allowances, self.shift, self.stamps, also)
        plant = (FinitePlant if self.stamps is None else LoggedPlant)(program, detail, self.shift)
        plant.run([Call(slot, slot.move.load, slot.start) for slot in program.slots])
        return plant


Setup = CycleSetup | PlanSetup
