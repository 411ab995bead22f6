"""What the reader of a log's verdict should know besides, in words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from hoistsim.model.display import counted
from hoistsim.model.options import option
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Stamps
from hoistsim.simulation.faults.violations import Violation, ViolationKind
from hoistsim.simulation.findings.record import RecordRow
from hoistsim.simulation.timetable.programs import PlanProgram

# A move is remarked on if its time differs from the line's by more than this share.
_ODD = Fraction(1, 2)
_QUICKER: dict[ViolationKind, str] = {
    "hoist_late": "empty trip",
    "soak_too_short": "loading",
    "shuttle_late": "crossing",
    "tank_occupied": "change of part",
    "no_carrier": "return of a carrier",
}


def on_the_stamps(stamps: Stamps, soaks: Sequence[RecordRow]) -> Iterator[str]:
    if stamps.resolution:
        yield (
            f"It is judged as a log with stamps of {plain(stamps.resolution)} s, so what is out by less "
            f"is no fault; {option('resolution')} says otherwise."
        )
    if not stamps.names_hoists:
        yield "It does not say which hoist made each move, so the hoists are not checked."
    if undecided := sum(row["passed"] is None for row in soaks):
        yield f"The stamps are too coarse to tell whether {counted(undecided, 'soak')} passed."
    if near := sum(row["doubtful"] and row["passed"] is True for row in soaks):
        yield (
            f"{counted(near, 'soak')} passed by the stamps, but so near a limit that they are "
            "too coarse to be sure. The record marks them as doubtful."
        )


def on_cut_loads(cut_off: int, unseen: int) -> Iterator[str]:
    if cut_off:
        yield f"The log's start or end cuts off {counted(cut_off, 'load')}, judged on the soaks it holds."
    if unseen:
        yield f"The log has no move for {counted(unseen, 'load')} of the orders."


def on_odd_moves(program: PlanProgram) -> Iterator[str]:
    """No rule limits a measured move, but a plater wants to know of a rack that hung in the air."""
    excess = {}
    for slot in program.slots:
        if slot.move.end is not None and slot.run.duration:
            route = program.line.parts[slot.product].route
            stated = slot.rail.run(route[slot.step or 0], slot.source, slot.target).duration + slot.hold
            if abs(slot.run.duration - stated) > program.resolution + _ODD * stated:
                excess[slot] = slot.run.duration - stated
    for word, sign in (("longer", 1), ("shorter", -1)):
        if odd := [slot for slot, by in excess.items() if sign * by > 0]:
            worst = max(odd, key=lambda slot: abs(excess[slot]))
            move, took = worst.move, plain(program.travel.seconds(worst.run.duration))
            yield (
                f"{counted(len(odd), 'move')} took far {word} than the line says: "
                f"{move.load} was {took} s on its way from {move.source} to {move.target}."
            )


def on_a_quicker_line(discrepancies: Sequence[Violation]) -> Iterator[str]:
    counts = Counter(found.kind for found in discrepancies)
    amounts = [
        f"{what} ({counts[kind]}\u00d7, by up to {plain(_worst(discrepancies, kind), 1)} s)"
        for kind, what in _QUICKER.items()
        if kind in counts
    ]
    if amounts:
        yield (
            f"The line is quicker than its file says: {', '.join(amounts)}. That fails no load; "
            "'hoistsim fit' corrects the file."
        )
    if near := counts["hoist_collision"]:
        yield (
            f"By the file's speeds, hoists would have come nearer than their gap ({near}\u00d7). "
            "A log does not say where they were between its stamps, so that is no fault."
        )


def _worst(discrepancies: Sequence[Violation], kind: str) -> float:
    return max(float(found.worst) for found in discrepancies if found.kind == kind)
