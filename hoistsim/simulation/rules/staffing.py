"""Outside the staffed hours, no load starts or ends."""

from bisect import bisect_right
from fractions import Fraction

from hoistsim.model.shift import Shift
from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.timetable.program import Program
from hoistsim.simulation.timetable.records import Carry


class Staffing:
    def __init__(self, program: Program, inspector: Inspector, shift: Shift) -> None:
        self._inspector, self._shift, self._travel = inspector, shift, program.travel
        self._spans: list[tuple[Fraction, Fraction]] = []

    def check(self, carry: Carry, is_start: bool) -> None:
        """A load's first move as it starts, or its last as it ends."""
        shift, time = self._shift, self._travel.seconds(carry.start if is_start else carry.end)
        if not shift.staffed or self._travel.seconds(carry.start) < shift.kept_until:
            return
        if not self._spans or self._spans[-1][0] <= time:
            self._spans = shift.staffed_spans(2 * time)
        following = bisect_right(self._spans, time, key=lambda span: span[0])
        near = self._spans[max(0, following - 1) : following + 1]
        by = min(max(begin - time, time - end) for begin, end in near)
        if self._travel.ticks(by) > self._inspector.tolerance:
            assert shift.clock is not None
            self._inspector.unstaffed(carry, is_start, self._travel.ticks(by), shift.clock.text(time))
