"""What is in each station, and the rules on putting parts in and taking them out."""

from hoistsim.simulation.inspector import Inspector
from hoistsim.simulation.program import Program, Slot
from hoistsim.simulation.state import Piece, Place

# A faulty schedule can pile parts up in a tank for ever; the oldest are then written off.
_PILE_IN_TANK = 8


class Stations:
    def __init__(self, program: Program, inspector: Inspector, tolerance: int) -> None:
        line = self._line = program.line
        self._windows, self._inspector, self._tolerance = program.windows, inspector, tolerance
        self._slots = program.slots
        self._last_step = [len(part.route) - 1 for part in line.parts]
        longest_wait = max(low for windows in program.windows for low, _ in windows)
        self._pile_on_platform = len(program.slots) * (3 + longest_wait // program.period)
        self.places = [
            Place(
                name not in line.platforms, name in line.loading_places, line.loading_places.get(name, False)
            )
            for name in line.station_index
        ]

    def find(self, slot: Slot, planned: int) -> Piece | None:
        """The part that this move takes. A tank gives whatever it holds; a platform, the oldest ready one."""
        place = self.places[slot.source]
        other = None
        for piece in place.pieces:
            if piece.claimed:
                continue
            if piece.product == slot.product and (piece.step in slot.durations or not slot.durations):
                # On a platform the timetable alone does not say how many cycles a part waits.
                low = self._windows[piece.product][piece.step][0]
                is_ready = planned - piece.due >= low - self._tolerance
                if is_ready or (place.is_tank and not self._lands_with(slot, piece, planned)):
                    piece.claimed = True
                    return piece
            elif place.is_tank and other is None and not self._lands_with(slot, piece, planned):
                other = piece
        if other is not None:
            other.claimed = True
        return other

    def _lands_with(self, slot: Slot, piece: Piece, planned: int) -> bool:
        """Without a gap, one hoist may set a part down just as another lifts the one before it."""
        brought = self._slots[piece.brought_by].move.hoist
        return (
            not self._line.hoist.gap and brought != slot.move.hoist and planned - piece.due <= self._tolerance
        )

    def waiting_since(self, slot: Slot, piece: Piece) -> int | None:
        """When the soak or loading window that this move ends began."""
        if not slot.loads:
            return piece.arrived
        place = self.places[slot.source]
        return place.carriers[0].arrived if place.carriers else place.last_loaded

    def take(self, slot: Slot, piece: Piece, now: int) -> None:
        pieces = self.places[slot.source].pieces
        if piece in pieces:
            pieces.remove(piece)
        piece.claimed = False
        if piece.crowded_by:
            self._judge_overlaps(piece, slot, now)

    def take_carrier(self, slot: Slot, now: int, must_be_there: bool) -> int | None:
        """Start a new part, and say since when its loading window has run."""
        place = self.places[slot.source]
        if not place.is_loading:
            return None
        if not place.takes_carriers_back:
            since, place.last_loaded = place.last_loaded, now
            return since
        needs_time = self._windows[slot.product][0][0] > self._tolerance
        if not place.carriers or (needs_time and self._lands_with(slot, place.carriers[0], now)):
            if must_be_there:
                self._inspector.no_part(now, slot)
            return None
        carrier = place.carriers.pop(0)
        self._judge_overlaps(carrier, slot, now)
        return carrier.arrived

    def set_down(self, slot: Slot, piece: Piece, now: int, still_loading: bool) -> bool:
        """Put the part in the move's target; True if that takes it off the line."""
        place = self.places[slot.target]
        piece.station, piece.arrived, piece.brought_by = slot.target, now, slot.index
        if piece.step == self._last_step[piece.product] or (piece.astray and not place.is_tank):
            if place.takes_carriers_back and still_loading:
                self._crowd(place.carriers, piece, slot, now)
                place.carriers.append(piece)
                if len(place.carriers) > _PILE_IN_TANK:
                    self._judge_overlaps(place.carriers.pop(0), None, now)
            return True
        if place.pieces:
            if place.is_tank:
                self._crowd(place.pieces, piece, slot, now)
            if len(place.pieces) >= (_PILE_IN_TANK if place.is_tank else self._pile_on_platform):
                self._write_off(place.pieces.pop(0))
        place.pieces.append(piece)
        return False

    def reroute(self, slot: Slot, piece: Piece, now: int) -> None:
        """Report a move that is off the part's route, and pick the route up again where that is possible."""
        route = self._line.parts[piece.product].route
        rejoins = [step for step in range(piece.step + 1, len(route)) if slot.move.target in route[step].at]
        self._inspector.wrong_route(now, slot, piece)
        piece.astray = not rejoins
        if rejoins:
            piece.step = rejoins[0]

    def report_leftovers(self) -> None:
        for place in self.places:
            for piece in place.pieces:
                self._write_off(piece)
            for carrier in place.carriers:
                self._judge_overlaps(carrier, None, 0)

    def _write_off(self, piece: Piece) -> None:
        self._inspector.stranded(piece)
        self._judge_overlaps(piece, None, 0)

    @staticmethod
    def _crowd(occupants: list[Piece], newcomer: Piece, slot: Slot, now: int) -> None:
        # The overlap is known only when the occupant leaves, so the verdict waits until then.
        if occupants:
            occupants[-1].crowded_by = [*(occupants[-1].crowded_by or ()), (newcomer, now, slot.move.hoist)]

    def _judge_overlaps(self, occupant: Piece, taken_by: Slot | None, now: int) -> None:
        for newcomer, since, hoist in occupant.crowded_by or ():
            if taken_by is None:
                self._inspector.crowded(newcomer, occupant, since, None)
            elif now - since > self._tolerance or hoist == taken_by.move.hoist:
                self._inspector.crowded(newcomer, occupant, since, now - since)
        occupant.crowded_by = None
