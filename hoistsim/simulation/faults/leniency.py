"""A log says what did happen. Where that only shows the line to be quicker than its file, it is no fault."""

from collections.abc import Callable, Hashable
from fractions import Fraction

from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.faults.violations import Fault
from hoistsim.simulation.timetable.program import Slot, SoakWindow
from hoistsim.simulation.timetable.programs import PlanProgram
from hoistsim.simulation.timetable.records import Carry, Piece

# A trip or a crossing may take this much less than the file says. Beyond that, a row is wrong or missing.
_QUICKER = Fraction(1, 4)


class LogInspector(Inspector):
    """Overlooks what the stamps' resolution explains, and hands what a quicker line explains to `aside`."""

    def __init__(self, program: PlanProgram, keeps_faults: bool, keeps_waits: bool) -> None:
        super().__init__(program, keeps_faults, keeps_waits)
        self._plan = program
        self.aside = Inspector(program, keeps_faults=False, keeps_waits=False)
        # The three judges: what `aside` hears is a discrepancy, `_strict` a violation, and `_nobody` nothing.
        self._strict = Inspector(program, keeps_faults=False, keeps_waits=False)
        self._strict.log = self.log
        self._nobody = Inspector(program, keeps_faults=False, keeps_waits=False)

    def _judge_of(self, time: int | Fraction, by: int, excusable: Fraction | float = 0) -> Inspector:
        """Who hears of a fault of this size, of which so much could be put down to a quicker line."""
        if not self._plan.is_stamped(time):
            return self._strict
        if by < self._plan.resolution:
            return self._nobody
        is_excused = excusable > 0 and by <= self._plan.resolution + excusable
        return self.aside if is_excused else self._strict

    def soak(self, carry: Carry, soak: int, window: SoakWindow) -> None:
        by = window.least - soak if window.most is None or soak < window.least else soak - window.most
        if not carry.step:
            self._judge_of(carry.start, by, excusable=window.least).soak(carry, soak, window)
        elif by >= self._plan.doubt_of(carry.slot):
            self._strict.soak(carry, soak, window)

    def late(self, planned: int, slot: Slot, by: int, came_from: int, free_at: int) -> None:
        if self._plan.names_hoists or not self._plan.is_stamped(planned):
            reckoned = slot.rail.empty[came_from][slot.source] + self._plan.unmeasured_before(slot)
            self._judge_of(planned, by, _QUICKER * reckoned).late(planned, slot, by, came_from, free_at)

    def collision(self, fault: Fault, where: Hashable, sentence: Callable[[], str]) -> None:
        """A log does not say where the hoists were between its stamps."""
        if not self._plan.is_stamped(fault.time):
            self._strict.collision(fault, where, sentence)
        elif self._plan.names_hoists:
            self.aside.collision(fault, where, sentence)

    def out_of_reach(self, fault: Fault, where: Hashable, sentence: Callable[[], str]) -> None:
        if self._plan.names_hoists or not self._plan.is_stamped(fault.time):
            self._strict.out_of_reach(fault, where, sentence)

    def hoist_left(self, time: int, hoist: int, piece: Piece, instead: str) -> None:
        if self._plan.names_hoists or not self._plan.is_stamped(time):
            self._strict.hoist_left(time, hoist, piece, instead)

    def crowded(
        self, station: int, newcomer: Piece, bringing: Carry, occupant: Piece, overlap: int | None
    ) -> None:
        """How a move's time is shared among lifting, travel and lowering is only the file's word."""
        judge, run = self._strict, bringing.run
        if overlap is not None:
            handling = run.duration - run.arrives + run.lifted
            judge = self._judge_of(bringing.start, overlap, excusable=handling)
        judge.crowded(station, newcomer, bringing, occupant, overlap)

    def shuttle_late(self, time: int, slot: Slot, shuttle: int, by: int, lifts: bool, crossings: int) -> None:
        reckoned = crossings * self._plan.travel.crossing[shuttle] + slot.run.duration
        self._judge_of(time, by, _QUICKER * reckoned).shuttle_late(time, slot, shuttle, by, lifts, crossings)

    def no_carrier(self, carry: Carry, by: int | None) -> None:
        loading = self._plan.loading_time(carry.product) + _QUICKER * carry.run.duration
        judge = self._strict if by is None else self._judge_of(carry.start, by, loading)
        judge.no_carrier(carry, by)

    def still_carried(self, time: int, slot: Slot, by: int) -> None:
        if by >= self._plan.doubt_of(slot):
            self._strict.still_carried(time, slot, by)

    def before_release(self, carry: Carry, release: int) -> None:
        self._judge_of(carry.start, release - carry.start).before_release(carry, release)

    def unstaffed(self, carry: Carry, is_start: bool, by: int, time_of_day: str) -> None:
        self._judge_of(carry.start, by).unstaffed(carry, is_start, by, time_of_day)

    def station_down(self, time: int, piece: Piece, station: int, by: int) -> None:
        self._judge_of(time, by).station_down(time, piece, station, by)
