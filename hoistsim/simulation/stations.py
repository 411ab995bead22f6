"""What is in each station, and the rules on putting parts in and taking them out."""

from hoistsim.simulation.inspector import Inspector
from hoistsim.simulation.program import Program, Slot
from hoistsim.simulation.state import Crowding, Piece, Place, Room

# A faulty schedule can pile parts up in a tank for ever; the oldest are then written off.
_PILE_IN_TANK = 8


class Stations:
    def __init__(self, program: Program, inspector: Inspector, tolerance: int) -> None:
        line = self._line = program.line
        self._windows, self._inspector, self._tolerance = program.windows, inspector, tolerance
        self._slots, self._least_stay = program.slots, program.least_stay
        self._last_step = [len(part.route) - 1 for part in line.parts]
        longest_wait = max(low for windows in program.windows for low, _ in windows)
        self._longest_queue = len(program.slots) * (3 + longest_wait // (program.period or 1))
        self._repeats = bool(program.period)
        self.places = [
            Place(
                Room(index, line.capacities[index]),
                name not in line.platforms,
                index in line.queues,
                name in line.loading_places,
                Room(index, 1) if self._repeats and line.loading_places.get(name) else None,
            )
            for name, index in line.station_index.items()
        ]

    def find(self, slot: Slot, planned: int) -> Piece | None:
        """The part that this move takes. A tank gives whatever it holds; a queue, the oldest ready one."""
        place = self.places[slot.source]
        other = None
        for piece in place.room.pieces:
            if piece.claimed:
                continue
            if piece.product == slot.product and (piece.step in slot.runs or not slot.runs):
                # In a queue the timetable alone does not say how many cycles a part waits.
                low = self._least_stay(piece.product, piece.step, slot.source)
                is_ready = planned - piece.due >= low - self._tolerance
                if is_ready or not (place.is_queue or self._lands_with(slot, piece, planned)):
                    piece.claimed = True
                    return piece
            elif not place.is_queue and other is None and not self._lands_with(slot, piece, planned):
                other = piece
        if other is not None:
            other.claimed = True
        return other

    def _lands_with(self, slot: Slot, piece: Piece, planned: int) -> bool:
        """Without a gap, one hoist may set a part down just as another lifts the one before it."""
        brought = self._slots[piece.brought_by]
        return (
            not slot.rail.gap
            and brought.rail is slot.rail
            and brought.move.hoist != slot.move.hoist
            and planned - piece.due <= self._tolerance
        )

    def take(self, slot: Slot, piece: Piece, clear_at: int) -> None:
        room, piece.claimed = self.places[piece.station].room, False
        if piece in room.pieces:
            self._leave(room, piece, slot.move.hoist, clear_at)

    def _leave(self, room: Room, piece: Piece, hoist: int, clear_at: int) -> None:
        room.pieces.remove(piece)
        if room.capacity is None:
            return
        room.left.append((clear_at, piece))
        if len(room.left) > room.capacity:
            del room.left[0]
        if room.crowdings:
            for crowding in room.crowdings:
                crowding.departures -= 1
                overlap = clear_at - crowding.since
                if not crowding.departures and (overlap > self._tolerance or crowding.hoist == hoist):
                    self._report(room, crowding, overlap)
            room.crowdings = [crowding for crowding in room.crowdings if crowding.departures]

    def take_carrier(self, slot: Slot, now: int, clear_at: int, must_be_there: bool) -> int | None:
        """Start a new part, and say since when its loading window has run."""
        place = self.places[slot.source]
        if not place.is_loading:
            return None
        if place.returns is None:
            since, place.last_loaded = place.last_loaded, now
            return since
        waiting, needs_time = place.returns.pieces, self._windows[slot.product][0][0] > self._tolerance
        if not waiting or (needs_time and self._lands_with(slot, waiting[0], now)):
            if must_be_there:
                self._inspector.no_part(now, slot)
            return None
        carrier = waiting[0]
        self._leave(place.returns, carrier, slot.move.hoist, clear_at)
        return carrier.arrived

    def set_down(self, slot: Slot, piece: Piece, lowered_from: int, now: int, still_loading: bool) -> bool:
        """Put the part in the move's target; True if that takes it off the line."""
        place = self.places[slot.target]
        piece.station, piece.arrived, piece.brought_by = slot.target, now, slot.index
        if self.is_done(piece, slot.target):
            if place.returns is not None and still_loading:
                self._enter(place.returns, piece, slot.move.hoist, lowered_from)
                if len(place.returns.pieces) > _PILE_IN_TANK:
                    self._give_up(place.returns)
            elif not self._repeats:
                place.last_loaded = now
            return True
        room = place.room
        self._enter(room, piece, slot.move.hoist, lowered_from)
        if self._repeats and len(room.pieces) > (self._longest_queue if place.is_queue else _PILE_IN_TANK):
            self._inspector.stranded(self._give_up(room))
        return False

    def is_done(self, piece: Piece, station: int) -> bool:
        """Whether being set down there ends the part's way through the line."""
        strays_out = piece.astray and self._repeats and not self.places[station].is_tank
        return piece.step == self._last_step[piece.product] or strays_out

    def _enter(self, room: Room, piece: Piece, hoist: int, lowered_from: int) -> None:
        """A part takes up its place from the start of its lowering to the end of its lifting."""
        if room.capacity is not None:
            free = room.capacity - len(room.pieces)
            if free <= 0:
                room.crowdings.append(Crowding(piece, room.pieces[-1], lowered_from, hoist, 1 - free))
            elif free <= len(room.left) and (overlap := room.left[-free][0] - lowered_from) > self._tolerance:
                self._inspector.crowded(room.station, piece, room.left[-free][1], lowered_from, overlap)
        room.pieces.append(piece)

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
            while place.room.pieces:
                self._inspector.stranded(self._give_up(place.room))
            while place.returns is not None and place.returns.pieces:
                self._give_up(place.returns)

    def _give_up(self, room: Room) -> Piece:
        """Write the oldest part off."""
        if room.crowdings:
            self._report(room, room.crowdings.pop(0), None)
        for crowding in room.crowdings:
            crowding.departures = max(1, crowding.departures - 1)
        return room.pieces.pop(0)

    def _report(self, room: Room, crowding: Crowding, overlap: int | None) -> None:
        self._inspector.crowded(room.station, crowding.newcomer, crowding.occupant, crowding.since, overlap)
