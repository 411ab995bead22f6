"""Puts each fault that the plant meets into words."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Move
from hoistsim.simulation.program import Program, Slot
from hoistsim.simulation.state import Piece
from hoistsim.simulation.violations import Fault, FaultLog, Kind


def name_on(move: Move) -> str:
    return move.part if move.load is None else f"{move.load} ({move.part})"


class Inspector:
    def __init__(self, program: Program, keep_all: bool) -> None:
        self._line, self._travel = program.line, program.travel
        self.log = FaultLog(program.travel.per_second, keep_all)

    def _seconds(self, ticks: int) -> str:
        return f"{plain(self._travel.seconds(ticks))} s"

    def _name(self, piece: Piece) -> str:
        product = self._line.parts[piece.product].name
        return product if piece.load is None else f"{piece.load} ({product})"

    def _about(self, kind: Kind, time: int, piece: Piece, station: int, by: int) -> Fault:
        names = self._line.parts[piece.product].name, self._line.stations[station].name
        return Fault(kind, time, *names, self._travel.seconds(by), load=piece.load)

    def _add(self, kind: Kind, time: int, slot: Slot, by: int, sentence: Callable[[], str]) -> None:
        move = slot.move
        fault = Fault(
            kind, time, move.part, move.source, self._travel.seconds(by), (move.hoist,), load=move.load
        )
        self.log.add(fault, slot.index, sentence)

    def soak(self, time: int, slot: Slot, soak: int, low: int, high: int | None) -> None:
        short = soak < low
        by = low - soak if high is None or short else soak - high
        allowed = f"at least {self._seconds(low)}"
        if high is not None:
            allowed = f"{plain(self._travel.seconds(low))} to {self._seconds(high)}"
        self._add(
            "soak_too_short" if short else "soak_too_long",
            time,
            slot,
            by,
            lambda: (
                f"{name_on(slot.move)} leaves {slot.move.source} after {self._seconds(soak)}, "
                f"{self._seconds(by)} too {'soon' if short else 'late'}; allowed: {allowed}."
            ),
        )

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

    def held(self, time: int, slot: Slot, allowed: int) -> None:
        self._add(
            "held_too_long",
            time,
            slot,
            slot.hold - allowed,
            lambda: (
                f"{name_on(slot.move)} hangs over {slot.move.source} for an "
                f"extra {self._seconds(slot.hold)}; "
                f"allowed: {self._seconds(allowed)} (--max-hold)."
            ),
        )

    def no_part(self, time: int, slot: Slot) -> None:
        wanted = f"a carrier for {slot.move.part}" if slot.loads else slot.move.part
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

    def wrong_route(self, time: int, slot: Slot, piece: Piece) -> None:
        move, part = slot.move, self._line.parts[piece.product]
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
        self._add("wrong_route", time, slot, 0, lambda: sentence)

    def crowded(self, station: int, newcomer: Piece, occupant: Piece, time: int, overlap: int | None) -> None:
        stays = "which no move takes out in time"
        if overlap is not None:
            stays = f"for another {self._seconds(overlap)}" if overlap else "which the hoist must lift first"
        places = (
            1
            if self._line.stations[station].name in self._line.loading_places
            else self._line.capacities[station] or 1
        )
        holds, allowed = (
            (f"{places} parts", f"{places}") if places > 1 else (self._name(occupant), "one part")
        )
        self.log.add(
            self._about("tank_occupied", time, newcomer, station, overlap or 0),
            (station, newcomer.product, occupant.product, occupant.load),
            lambda: (
                f"{self._name(newcomer)} is lowered into {self._line.stations[station].name} while it "
                f"holds {holds}, {stays}; allowed: {allowed}."
            ),
        )

    def stranded(self, piece: Piece) -> None:
        part, station = self._line.parts[piece.product], self._line.stations[piece.station].name
        self.log.add(
            self._about("wrong_route", max(piece.arrived, 0), piece, piece.station, 0),
            (part.name, station),
            lambda: (
                f"{self._name(piece)} is set down in {station} and stays there: the "
                f"{'plan' if piece.load else 'cycle'} lacks a move that takes it on to "
                f"{' or '.join(part.route[min(piece.step + 1, len(part.route) - 1)].at)}."
            ),
        )

    def shuttle_late(self, time: int, slot: Slot, shuttle: int, by: int, is_loaded: bool, trips: int) -> None:
        move, name = slot.move, self._line.stations[shuttle].name
        errand = "lift" if is_loaded else "lower"
        way = "" if is_loaded or name in self._line.shuttles_at_ends else " back empty"
        if trips > 1:
            way = " and come back"
        fault = Fault(
            "shuttle_late", time, move.part, name, self._travel.seconds(by), (move.hoist,), load=move.load
        )
        self.log.add(
            fault,
            (slot.index, is_loaded),
            lambda: (
                f"hoist {move.hoist} should {errand} {name_on(move)} at {name} on rail "
                f"{slot.rail.track.name}, but the shuttle is {self._seconds(by)} late: it needs "
                f"{self._seconds(trips * self._travel.crossing[shuttle])} to "
                f"cross{way}."
            ),
        )

    def hoist_left(self, time: int, hoist: int, piece: Piece, instead: str) -> None:
        station = self._line.stations[piece.station].name
        fault = replace(self._about("hoist_left", time, piece, piece.station, 0), hoists=(hoist,))
        self.log.add(
            fault,
            (piece.brought_by, station),
            lambda: (
                f"hoist {hoist} must stay over {self._name(piece)} in {station} (keep_hoist), but {instead}."
            ),
        )

    def no_carrier(self, time: int, slot: Slot, by: int | None) -> None:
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

    def before_release(self, time: int, slot: Slot, release: int) -> None:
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
