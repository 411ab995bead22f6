"""Puts each fault that the plant meets into words."""

from collections.abc import Callable
from fractions import Fraction

from hoistsim.model.quantities import plain
from hoistsim.simulation.program import Program, Slot
from hoistsim.simulation.state import Piece
from hoistsim.simulation.violations import Fault, FaultLog, Kind


class Inspector:
    def __init__(self, program: Program, keep_all: bool) -> None:
        self._line, self._travel = program.line, program.travel
        self.log = FaultLog(program.travel.per_second, keep_all)

    def _seconds(self, ticks: int) -> str:
        return f"{plain(self._travel.seconds(ticks))} s"

    def _add(self, kind: Kind, time: int, slot: Slot, by: int, sentence: Callable[[], str]) -> None:
        move = slot.move
        fault = Fault(kind, time, move.part, move.source, self._travel.seconds(by), (move.hoist,))
        self.log.add(fault, slot.index, sentence)

    def soak(self, time: int, slot: Slot, soak: int, low: int, high: int | None) -> None:
        short = soak < low
        by = low - soak if high is None or short else soak - high
        allowed = f"at least {self._seconds(low)}"
        if high is not None:
            allowed = f"{plain(self._travel.seconds(low))} to {self._seconds(high)}"
        self._add(
            "soak_too_short" if short else "soak_too_long", time, slot, by,
            lambda: f"{slot.move.part} leaves {slot.move.source} after {self._seconds(soak)}, "
            f"{self._seconds(by)} too {'soon' if short else 'late'}; allowed: {allowed}.",
        )  # fmt: skip

    def late(self, planned: int, slot: Slot, by: int, came_from: int, free_at: int) -> None:
        trip = self._travel.empty[came_from][slot.source]
        self._add(
            "hoist_late", planned, slot, by,
            lambda: f"hoist {slot.move.hoist} should lift {slot.move.part} from {slot.move.source} but is "
            f"{self._seconds(by)} late: it is busy at {self._line.stations[came_from].name} until "
            f"{self._seconds(free_at)} and needs {self._seconds(trip)} to come from there.",
        )  # fmt: skip

    def held(self, time: int, slot: Slot, allowed: int) -> None:
        self._add(
            "held_too_long", time, slot, slot.hold - allowed,
            lambda: f"{slot.move.part} hangs over {slot.move.source} for an "
            f"extra {self._seconds(slot.hold)}; "
            f"allowed: {self._seconds(allowed)} (--max-hold).",
        )  # fmt: skip

    def no_part(self, time: int, slot: Slot) -> None:
        wanted = f"a carrier for {slot.move.part}" if slot.loads else slot.move.part
        self._add(
            "no_part", time, slot, 0,
            lambda: f"hoist {slot.move.hoist} comes for {wanted} at "
            f"{slot.move.source} and finds none, though "
            "the line has filled; no earlier move brings one there.",
        )  # fmt: skip

    def wrong_route(self, time: int, slot: Slot, piece: Piece) -> None:
        move, part = slot.move, self._line.parts[piece.product]
        following = part.route[piece.step + 1].at
        if piece.product != slot.product:
            sentence = f"the move is for {move.part}, but {move.source} holds {part.name}."
        elif move.target in following and not piece.astray:
            sentence = (
                f"the move says step {move.step}, but {part.name} in {move.source} is at step {piece.step}."
            )
        else:
            sentence = (
                f"{part.name} is taken from {move.source} to {move.target}; its route goes from "
                f"{' or '.join(part.route[piece.step].at)} to {' or '.join(following)}."
            )
        self._add("wrong_route", time, slot, 0, lambda: sentence)

    def crowded(self, newcomer: Piece, occupant: Piece, time: int, overlap: int | None) -> None:
        station = self._line.stations[occupant.station].name
        names = [self._line.parts[piece.product].name for piece in (newcomer, occupant)]
        stays = "which no move takes out in time"
        if overlap is not None:
            stays = f"for another {self._seconds(overlap)}" if overlap else "which the hoist must lift first"
        fault = Fault("tank_occupied", time, names[0], station, self._travel.seconds(overlap or 0))
        self.log.add(
            fault, (occupant.station, newcomer.product, occupant.brought_by),
            lambda: f"{names[0]} is lowered into {station} while it holds "
            f"{names[1]}, {stays}; allowed: one part.",
        )  # fmt: skip

    def stranded(self, piece: Piece) -> None:
        part, station = self._line.parts[piece.product], self._line.stations[piece.station].name
        self.log.add(
            Fault("wrong_route", piece.arrived, part.name, station, Fraction(0)), (part.name, station),
            lambda: f"{part.name} is set down in {station} and stays there: the "
            f"cycle lacks a move that takes it on to {' or '.join(part.route[piece.step + 1].at)}.",
        )  # fmt: skip

    def wrong_mix(self, loaded: list[int]) -> None:
        parts = self._line.parts
        scarcest = min(range(len(parts)), key=lambda index: Fraction(loaded[index], parts[index].count))
        found = ", ".join(f"{count} {part.name}" for count, part in zip(loaded, parts, strict=True))
        wanted = ", ".join(f"{part.count} {part.name}" for part in parts)
        part = parts[scarcest]
        self.log.add(
            Fault("wrong_route", 0, part.name, part.route[0].at[0], Fraction(0)), "mix",
            lambda: f"the cycle loads {found}; the line's mix is {wanted}, or a multiple of that.",
        )  # fmt: skip
