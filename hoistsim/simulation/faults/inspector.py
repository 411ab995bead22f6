"""Puts each fault that the plant meets into words."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from fractions import Fraction

from hoistsim.model.options import option
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Move
from hoistsim.simulation.faults.violations import Fault, FaultLog, ViolationKind
from hoistsim.simulation.faults.waits import Wait
from hoistsim.simulation.timetable.program import Program, Slot, SoakWindow
from hoistsim.simulation.timetable.records import Carry, Piece


def name_on(move: Move) -> str:
    return move.part if move.load is None else f"{move.load} ({move.part})"


class Inspector:
    def __init__(self, program: Program, keeps_faults: bool, keeps_waits: bool) -> None:
        self._program, self._line, self._travel = program, program.line, program.travel
        self.tolerance = program.tolerance
        self.log = FaultLog(program.travel.per_second, keeps_faults)
        self.keeps_waits, self.waits = keeps_waits, list[Wait]()

    def note(self, wait: Wait) -> None:
        """A rule asks `keeps_waits` first, since most replays need not pay for this."""
        self.waits.append(wait)

    def _seconds(self, ticks: int) -> str:
        return f"{plain(self._travel.seconds(ticks))} s"

    def _name(self, piece: Piece) -> str:
        product = self._line.parts[piece.product].name
        return product if piece.load is None else f"{piece.load} ({product})"

    def _about(self, kind: ViolationKind, time: int, piece: Piece, station: int, by: int) -> Fault:
        names = self._line.parts[piece.product].name, self._line.stations[station].name
        return Fault(kind, time, *names, self._travel.seconds(by), load=piece.load)

    def _add(self, kind: ViolationKind, time: int, slot: Slot, by: int, sentence: Callable[[], str]) -> None:
        move = slot.move
        fault = Fault(
            kind, time, move.part, move.source, self._travel.seconds(by), (move.hoist,), load=move.load
        )
        self.log.add(fault, slot.index, sentence)

    def soak(self, carry: Carry, soak: int, window: SoakWindow) -> None:
        move, (least, most) = carry.slot.move, window
        kind: ViolationKind
        if most is None or soak < least:
            kind, by, when = "soak_too_short", least - soak, "soon"
        else:
            kind, by, when = "soak_too_long", soak - most, "late"

        def sentence() -> str:
            allowed = f"at least {self._seconds(least)}"
            if most is not None:
                allowed = f"{plain(self._travel.seconds(least))} to {self._seconds(most)}"
            return (
                f"{name_on(move)} leaves {move.source} after {self._seconds(soak)}, "
                f"{self._seconds(by)} too {when}; allowed: {allowed}."
            )

        self._add(kind, carry.start, carry.slot, by, sentence)

    def late(self, planned: int, slot: Slot, by: int, came_from: int, free_at: int) -> None:
        trip = slot.rail.empty[came_from][slot.source]
        self._add(
            "hoist_late",
            planned,
            slot,
            by,
            lambda: (
                f"hoist {slot.move.hoist} should lift {name_on(slot.move)} "
                f"from {slot.move.source} but is "
                f"{self._seconds(by)} late: it is busy at {self._line.stations[came_from].name} until "
                f"{self._seconds(free_at)} and needs {self._seconds(trip)} to come from there."
            ),
        )

    def collision(self, fault: Fault, where: Hashable, sentence: Callable[[], str]) -> None:
        self.log.add(fault, where, sentence)

    def out_of_reach(self, fault: Fault, where: Hashable, sentence: Callable[[], str]) -> None:
        self.log.add(fault, where, sentence)

    def held(self, carry: Carry) -> None:
        time, slot, allowed = carry.start, carry.slot, self._program.max_hold
        self._add(
            "held_too_long",
            time,
            slot,
            slot.hold - allowed,
            lambda: (
                f"{name_on(slot.move)} hangs over {slot.move.source} for an "
                f"extra {self._seconds(slot.hold)}; "
                f"allowed: {self._seconds(allowed)} ({option('max_hold')})."
            ),
        )

    def no_part(self, time: int, slot: Slot) -> None:
        wanted = f"a carrier for {slot.move.part}" if slot.starts_part else slot.move.part
        self._add(
            "no_part",
            time,
            slot,
            0,
            lambda: (
                f"hoist {slot.move.hoist} comes for {wanted} at "
                f"{slot.move.source} and finds none, though "
                "the line has filled; no earlier move brings one there."
            ),
        )

    def wrong_route(self, carry: Carry, piece: Piece) -> None:
        slot, move, part = carry.slot, carry.slot.move, self._line.parts[piece.product]
        following = part.route[min(piece.step + 1, len(part.route) - 1)].at
        if piece.station != slot.source:
            there = self._line.stations[piece.station].name
            sentence = f"{self._name(piece)} is to be taken from {move.source}, but it is in {there}."
        elif piece.product != slot.product:
            sentence = f"the move is for {move.part}, but {move.source} holds {part.name}."
        elif move.target in following and not piece.astray:
            sentence = (
                f"the move says step {move.step}, but {part.name} in {move.source} is at step {piece.step}."
            )
        else:
            sentence = (
                f"{self._name(piece)} is taken from {move.source} to {move.target}; its route goes from "
                f"{' or '.join(part.route[piece.step].at)} to {' or '.join(following)}."
            )
        self._add("wrong_route", carry.start, slot, 0, lambda: sentence)

    def crowded(
        self, station: int, newcomer: Piece, bringing: Carry, occupant: Piece, overlap: int | None
    ) -> None:
        """`overlap` is None if the occupant never leaves."""
        name, places = self._line.stations[station].name, self._line.capacities[station] or 1
        if places > 1 and name not in self._line.loading_places:
            holds, allowed = f"{places} parts", f"{places}"
        else:
            holds, allowed = self._name(occupant), "one part"
        if overlap is None:
            stays = "which no move takes out in time"
        elif overlap:
            stays = f"for another {self._seconds(overlap)}"
        else:
            stays = "which the hoist must lift first"
        self.log.add(
            self._about(
                "tank_occupied", bringing.start + bringing.run.arrives, newcomer, station, overlap or 0
            ),
            (station, newcomer.product, occupant.product, occupant.load),
            lambda: (
                f"{self._name(newcomer)} is lowered into {name} while it holds {holds}, "
                f"{stays}; allowed: {allowed}."
            ),
        )

    def stranded(self, piece: Piece) -> None:
        part, station = self._line.parts[piece.product], self._line.stations[piece.station].name
        self.log.add(
            self._about("wrong_route", max(piece.arrived, 0), piece, piece.station, 0),
            (part.name, station),
            lambda: (
                f"{self._name(piece)} is set down in {station} and stays there: the "
                f"{self._program.noun} lacks a move that takes it on to "
                f"{' or '.join(part.route[min(piece.step + 1, len(part.route) - 1)].at)}."
            ),
        )

    def shuttle_late(self, time: int, slot: Slot, shuttle: int, by: int, lifts: bool, crossings: int) -> None:
        move, name = slot.move, self._line.stations[shuttle].name
        errand = "lift" if lifts else "lower"
        way = "" if lifts or name in self._line.shuttles_at_ends else " back empty"
        if crossings > 1:
            way = " and come back"
        fault = Fault(
            "shuttle_late", time, move.part, name, self._travel.seconds(by), (move.hoist,), load=move.load
        )
        self.log.add(
            fault,
            (slot.index, lifts),
            lambda: (
                f"hoist {move.hoist} should {errand} {name_on(move)} at {name} on rail "
                f"{slot.rail.track.name}, but the shuttle is {self._seconds(by)} late: it needs "
                f"{self._seconds(crossings * self._travel.crossing[shuttle])} to "
                f"cross{way}."
            ),
        )

    def hoist_left(self, time: int, hoist: int, piece: Piece, instead: str) -> None:
        station = self._line.stations[piece.station].name
        fault = replace(self._about("hoist_left", time, piece, piece.station, 0), hoists=(hoist,))
        self.log.add(
            fault,
            (piece.brought_by and piece.brought_by.slot, station),
            lambda: (
                f"hoist {hoist} must stay over {self._name(piece)} in {station} (keep_hoist), but {instead}."
            ),
        )

    def no_carrier(self, carry: Carry, by: int | None) -> None:
        time, slot = carry.start, carry.slot
        free = "none comes back" if by is None else f"the next is free {self._seconds(by)} too late"
        self._add(
            "no_carrier",
            time,
            slot,
            by or 0,
            lambda: (
                f"{name_on(slot.move)} should start from {slot.move.source}, but all "
                f"{self._line.carriers} carriers are in use, and {free}."
            ),
        )

    def before_release(self, carry: Carry, release: int) -> None:
        time, slot = carry.start, carry.slot
        self._add(
            "before_release",
            time,
            slot,
            release - time,
            lambda: (
                f"{name_on(slot.move)} starts {self._seconds(release - time)} before its release at "
                f"{self._seconds(release)}."
            ),
        )

    def before_priority(self, carry: Carry, urgent: Carry) -> None:
        by = urgent.start - carry.start
        self._add(
            "before_priority",
            carry.start,
            carry.slot,
            by,
            lambda: (
                f"{name_on(carry.slot.move)} starts {self._seconds(by)} before {name_on(urgent.slot.move)}, "
                "which is more urgent and released no later."
            ),
        )

    def unstaffed(self, carry: Carry, is_start: bool, by: int, time_of_day: str) -> None:
        time, does = (carry.start, "starts") if is_start else (carry.end, "ends")
        self._add(
            "unstaffed",
            time,
            carry.slot,
            by,
            lambda: f"{name_on(carry.slot.move)} {does} at {time_of_day}, outside the staffed hours.",
        )

    def hoist_down(self, carry: Carry, hoist: int, by: int) -> None:
        move = carry.slot.move
        obstacle = (
            "it is out of service" if hoist == move.hoist else f"hoist {hoist} is out of service in its way"
        )
        self._add(
            "hoist_down",
            carry.start,
            carry.slot,
            by,
            lambda: (
                f"hoist {move.hoist} takes {name_on(move)} from {move.source} to {move.target}, "
                f"but {obstacle}."
            ),
        )

    def station_down(self, time: int, piece: Piece, station: int, by: int) -> None:
        self.log.add(
            self._about("station_down", time, piece, station, by),
            (station, time),
            lambda: (
                f"{self._name(piece)} is in {self._line.stations[station].name} for "
                f"{self._seconds(by)} while that is out of service."
            ),
        )

    def still_carried(self, time: int, slot: Slot, by: int) -> None:
        self._add(
            "no_part",
            time,
            slot,
            by,
            lambda: (
                f"hoist {slot.move.hoist} comes for {name_on(slot.move)} at {slot.move.source}, "
                f"{self._seconds(by)} before it is set down there."
            ),
        )

    def misfit(self, time: int, piece: Piece, problem: str) -> None:
        """A load that the plan and the orders disagree on."""
        fault = self._about("wrong_route", time, piece, piece.station, 0)
        self.log.add(fault, problem, lambda: f"{self._name(piece)} {problem}.")

    def wrong_mix(self, loaded: list[int]) -> None:
        parts = self._line.parts
        scarcest = min(range(len(parts)), key=lambda index: Fraction(loaded[index], parts[index].count))
        found = ", ".join(f"{count} {part.name}" for count, part in zip(loaded, parts, strict=True))
        wanted = ", ".join(f"{part.count} {part.name}" for part in parts)
        part = parts[scarcest]
        self.log.add(
            Fault("wrong_route", 0, part.name, part.route[0].at[0], Fraction(0)),
            "mix",
            lambda: f"the cycle loads {found}; the line's mix is {wanted}, or a multiple of that.",
        )
