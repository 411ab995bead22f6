"""A hoist serves only the stations on its own rail that it can reach, and its neighbours can clear."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from hoistsim.model.quantities import plain
from hoistsim.simulation.faults.inspector import Inspector
from hoistsim.simulation.faults.violations import Fault
from hoistsim.simulation.timetable.program import Program, Slot
from hoistsim.simulation.timetable.records import Carry


class _Overreach(NamedTuple):
    fault: Fault
    sentence: str


class Reach:
    def __init__(self, program: Program, inspector: Inspector) -> None:
        self._inspector = inspector
        found = ((slot, _off_the_rail(slot) or _beyond_reach(slot)) for slot in program.slots)
        # The slots that are at fault whenever they are made.
        self.faulty = {slot: overreach for slot, overreach in found if overreach}

    def report(self, carry: Carry) -> None:
        fault, sentence = self.faulty[carry.slot]
        self._inspector.out_of_reach(
            replace(fault, time=carry.start, load=carry.slot.move.load), carry.slot, lambda: sentence
        )


def _ends(slot: Slot) -> tuple[tuple[int, str], ...]:
    return (slot.source, slot.move.source), (slot.target, slot.move.target)


def _off_the_rail(slot: Slot) -> _Overreach | None:
    hoist, track = slot.move.hoist, slot.rail.track
    for station, name in _ends(slot):
        if station not in track.positions:
            return _Overreach(
                Fault("out_of_reach", 0, slot.move.part, name, Fraction(0), (hoist,)),
                f"hoist {hoist} runs on rail {track.name}, and must serve {name}, which is not on it.",
            )
    return None


def _beyond_reach(slot: Slot) -> _Overreach | None:
    """The hoist's own reach comes first, and then that of each hoist that it pushes ahead of it."""
    track = slot.rail.track
    if track.hoist.reach is None:
        return None
    reaches = dict(enumerate(track.hoist.reach, track.hoists.start + 1))
    for hoist in sorted(reaches, key=lambda hoist: hoist != slot.move.hoist):
        for station, name in _ends(slot):
            if found := _pushed_out(slot, station, name, hoist, *reaches[hoist]):
                return found
    return None


def _pushed_out(
    slot: Slot, station: int, name: str, hoist: int, low: Fraction, high: Fraction
) -> _Overreach | None:
    """If `hoist` must leave its reach, `low` to `high`, while the slot's hoist is over the station."""
    own, part, track = slot.move.hoist, slot.move.part, slot.rail.track
    position = track.at(station)
    pushed_to = position + (hoist - own) * track.hoist.gap
    if hoist <= own and pushed_to < low:
        by = low - pushed_to
    elif hoist >= own and pushed_to > high:
        by = pushed_to - high
    else:
        return None
    fault, blocked = Fault("out_of_reach", 0, part, name, by, (own,), position), ""
    if hoist != own:
        fault = replace(fault, kind="hoist_collision", hoists=tuple(sorted((own, hoist))))
        blocked = f", and hoist {hoist} cannot make room"
    return _Overreach(
        fault,
        f"hoist {own} must serve {name} at position {plain(position)} for {part}{blocked}: "
        f"{plain(by)} beyond the reach of hoist {hoist}, {plain(low)} to {plain(high)}.",
    )
