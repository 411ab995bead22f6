"""A plant that follows a log, whose start and end may cut loads off."""

from collections.abc import Hashable, Sequence

from hoistsim.model.orders import Order
from hoistsim.model.shift import Shift
from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.faults.leniency import LogInspector
from hoistsim.simulation.line.finite import Call, FinitePlant
from hoistsim.simulation.line.plant import Detail
from hoistsim.simulation.rules.travel import HoistState
from hoistsim.simulation.timetable.program import Slot
from hoistsim.simulation.timetable.programs import PlanProgram
from hoistsim.simulation.timetable.records import Carry, Piece


class LoggedPlant(FinitePlant):
    """A load counts as cut off only if it need not have been moved in the time that the log covers."""

    program: PlanProgram
    inspector: LogInspector

    def __init__(self, program: PlanProgram, detail: Detail, shift: Shift) -> None:
        super().__init__(program, detail, shift)
        self._first_stamp = min((slot.start for slot in program.slots), default=0)
        self._last_stamp = max(map(_last_stamp_of, program.slots), default=0)
        self._last_slots = {slot.move.load: slot for slot in program.slots}
        # After kept moves comes a plan, which must finish every load.
        self._may_end_early = not shift.kept_until
        self._is_all_stamped = program.resolution > 0 and self._may_end_early

    def _make_inspector(self, keeps_faults: bool, keeps_waits: bool) -> Inspector:
        return LogInspector(self.program, keeps_faults, keeps_waits)

    def _queue_for(self, call: Call) -> Hashable:
        is_named = self.program.names_hoists or not self.program.is_stamped(call.start)
        return super()._queue_for(call) if is_named else call.part

    def _meet(self, calls: Sequence[Call]) -> None:
        """A load that turns up from nowhere is not held against those that were in its tank before."""
        super()._meet(calls)
        call, piece = calls[0], self.pieces[calls[0].part]
        most = self.program.windows_of(piece.product, piece.load)[piece.step].most
        was_there_all_along = most is not None and self._may_wait(piece, call.start - self._first_stamp)
        if _is_half_a_move(call.slot) or not was_there_all_along:
            self._stations.contents[piece.station].forget(piece)

    def _misfit(self, piece: Piece, order: Order | None, call: Call) -> str | None:
        is_ordered = order.at is None if order else not self._orders
        waited = call.start - self._first_stamp
        if piece.step and is_ordered and self.program.is_logged(call.start) and self._may_wait(piece, waited):
            return None
        if piece.step and _is_half_a_move(call.slot):
            return f"has no stay in {self._stations_of(piece)} in the log, so that soak is unknown"
        return super()._misfit(piece, order, call)

    def _may_wait(self, piece: Piece, time: int) -> bool:
        """Allowing for a move at either end of the soak, which the log may hold only half of."""
        most = self.program.windows_of(piece.product, piece.load)[piece.step].most
        return most is None or time <= most + self.program.resolution + self.program.longest_move

    def _come_for(self, hoist: HoistState, call: Call) -> None:
        if not (_is_half_a_move(call.slot) or (hoist.last_carry and _is_half_a_move(hoist.last_carry.slot))):
            super()._come_for(hoist, call)

    def _set_down(self, hoist: HoistState, piece: Piece, carry: Carry, is_reloaded: bool) -> None:
        """A load that the log loses sight of is not held against those that come to its tank later."""
        is_last_seen = not carry.is_last and self._last_slots[piece.load] is carry.slot
        if is_last_seen and _is_half_a_move(carry.slot):
            piece.station, piece.arrived, hoist.last_carry = carry.slot.target, carry.end, carry
        else:
            super()._set_down(hoist, piece, carry, is_reloaded)
        if is_last_seen and self._may_end_early and not self._is_cut_off(piece):
            self._stations.contents[piece.station].forget(piece)
            self._report_lost(piece, carry)

    def _report_lost(self, piece: Piece, last: Carry) -> None:
        if _is_half_a_move(last.slot):
            self.inspector.misfit(last.end, piece, f"has no stay in {self._stations_of(piece)} in the log")
        else:
            self.inspector.stranded(piece)

    def _stations_of(self, piece: Piece) -> str:
        return " or ".join(self.program.line.parts[piece.product].route[piece.step].at)

    def _is_cut_off(self, piece: Piece) -> bool:
        is_on_its_way = self._may_end_early and not piece.astray
        return is_on_its_way and self._may_wait(piece, self._last_stamp - piece.arrived)

    def _report_left_out(self, load: Order) -> None:
        if not self._is_all_stamped:
            super()._report_left_out(load)

    def _check_priorities(self) -> None:
        """What was started when is the shop's own decision."""
        if not self._is_all_stamped:
            super()._check_priorities()


def _is_half_a_move(slot: Slot) -> bool:
    """Only a set-down or only a pick-up, to which `passages.py` gives no length."""
    return slot.move.end == slot.move.start


def _last_stamp_of(slot: Slot) -> int:
    return slot.start + (0 if slot.move.end is None else slot.run.duration)
