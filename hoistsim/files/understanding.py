"""A line, orders or moves as they were understood, in tables for people."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from hoistsim.files.sheets.cells.grid import column_letter
from hoistsim.files.sheets.lines.account import meaning_of, unit_of
from hoistsim.files.sheets.tables.reading import MEANINGS, Reading, TableRead
from hoistsim.model.clock import Clock
from hoistsim.model.display import Listing, counted
from hoistsim.model.hoist import HOIST_KEYS, Hoist
from hoistsim.model.line import Line
from hoistsim.model.orders import Order, OwnSoak
from hoistsim.model.part import Part
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Plan, Schedule
from hoistsim.model.station import Station

# By the last word of a hoist's key.
_UNITS = {
    "speed": "distance per s",
    "pace": "s per distance",
    "acceleration": "distance per s\u00b2",
    **dict.fromkeys(("lift", "drip", "lower", "wet"), "s"),
}


def understanding(line: Line, reading: Reading) -> list[Listing]:
    """What `show` prints: the columns of each table, each route, the stations and the hoists."""
    listings = [
        *_all_columns(reading),
        *(_route(part, is_in_a_mix=len(line.parts) > 1) for part in line.parts),
        _stations(line),
        _hoists(line),
    ]
    return [_without_blank_columns(listing) for listing in listings]


def understanding_of_orders(orders: Sequence[Order], reading: Reading, clock: Clock | None) -> list[Listing]:
    rows = [
        {
            "load": order.load,
            "product": order.part,
            "loads": "by the line" if _is_uncounted(order) else order.count,
            "pieces": order.pieces,
            "per load": order.per_load,
            "release": _time(order.release or None, clock),
            "due": _time(order.due, clock),
            "priority": order.priority,
            "own soaks (s)": "; ".join(map(_own_soak, order.soaks)) or None,
            "at": order.at,
            "soaked (s)": order.soaked if order.at else None,
            "step": order.step,
        }
        for order in orders
    ]
    return list(map(_without_blank_columns, [*_all_columns(reading), _listing("Orders", rows)]))


def understanding_of_moves(
    timetable: Schedule | Plan, reading: Reading, clock: Clock | None
) -> list[Listing]:
    clock = clock if isinstance(timetable, Plan) else None
    rows = [
        {
            "start": _time(move.start, clock),
            "end": _time(move.end, clock),
            "load": move.load,
            "product": move.part,
            "from": move.source,
            "to": move.target,
            "hoist": move.hoist,
            "step": move.step,
            "hold (s)": move.hold or None,
        }
        for move in timetable.moves
    ]
    moves = [_listing("Moves", rows)] if rows else []
    return list(map(_without_blank_columns, [*_all_columns(reading), *moves]))


def orders_in_words(orders: Sequence[Order]) -> str:
    """Such as "2 orders for 5 loads"."""
    loads = (
        "" if any(map(_is_uncounted, orders)) else f" for {counted(sum(own.count for own in orders), 'load')}"
    )
    return counted(len(orders), "order") + loads


def moves_in_words(timetable: Schedule | Plan) -> str:
    """Such as "a log of 8 moves and 2 loads"."""
    moves = counted(len(timetable.moves), "move")
    if isinstance(timetable, Schedule):
        return f"a schedule of {moves} in {plain(timetable.cycle_time)} s"
    loads = counted(len({move.load for move in timetable.moves}), "load")
    return f"a {kind_of_moves(timetable)} of {moves} and {loads}"


def kind_of_moves(timetable: Schedule | Plan) -> str:
    if isinstance(timetable, Schedule):
        return "schedule"
    return "log" if timetable.stamps else "plan"


def _is_uncounted(order: Order) -> bool:
    """Its product's `per_load` will say how many loads it is."""
    return order.pieces is not None and order.per_load is None and order.count == 1


def _time(seconds: Fraction | None, clock: Clock | None) -> str | None:
    if seconds is None:
        return None
    return clock.stamp(seconds) if clock else f"{plain(seconds)} s"


def _own_soak(soak: OwnSoak) -> str:
    ends = (f"{key} {plain(end)}" for key, end in (("min", soak.min), ("max", soak.max)) if end is not None)
    return f"{soak.at} {', '.join(ends)}"


def _all_columns(reading: Reading) -> list[Listing]:
    return [_columns(table, reading) for table in reading.tables]


def _columns(table: TableRead, reading: Reading) -> Listing:
    title = f"Columns of {table.sheet.place}"
    if table.rows:
        title += f", rows {table.rows[0]} to {table.rows[-1]}"
    rows: list[list[object]] = []
    for column in table.columns:
        meaning = meaning_of(column, reading.meanings) if column.role else "left out"
        rows.append(
            [column_letter(column.number), column.heading, meaning, column.product, unit_of(column) or None]
        )
    whose = "product" if reading.meanings is MEANINGS else "station"
    return Listing(title, ["column", "heading", "taken for", whose, "unit"], rows)


def _route(part: Part, is_in_a_mix: bool) -> Listing:
    rows = []
    for index, step in enumerate(part.route):
        is_soak = 0 < index < len(part.route) - 1
        rows.append(
            {
                "step": index,
                "station": " or ".join(step.at),
                "min (s)": step.min if is_soak else step.min or None,
                "max (s)": "no limit" if is_soak and step.max is None else step.max,
                "nominal (s)": step.nominal,
                "keep hoist": step.keep_hoist or None,
                "drip (s)": step.drip,
                "move (s)": step.move,
            }
        )
    share = f", {part.count} in the mix" if is_in_a_mix else ""
    return _listing(f"Route of {part.name}{share}", rows)


def _listing(title: str, rows: Sequence[Mapping[str, object]]) -> Listing:
    return Listing(title, list(rows[0]), [list(row.values()) for row in rows])


def _stations(line: Line) -> Listing:
    used = {name for part in line.parts for step in part.route for name in step.at}
    rows = [
        {
            "station": station.name,
            "kind": _kind(line, station) if station.name in used else "not used",
            "rail": " and ".join(station.rail) if isinstance(station.rail, tuple) else station.rail,
            "position": _both_ends(station.position),
            "y": _both_ends(station.y),
            "holds": places or "any",
            "lift (s)": station.lift,
            "drip (s)": station.drip,
            "lower (s)": station.lower,
            "wet (s)": station.wet,
            "crossing (s)": station.crossing,
        }
        for station, places in zip(line.stations, line.capacities, strict=True)
    ]
    return _listing("Stations", rows)


def _kind(line: Line, station: Station) -> str:
    if station.name in line.loading_places:
        return "loading place"
    if station.crossing is not None:
        return "shuttle"
    return "platform" if station.name in line.platforms else "tank"


def _both_ends(place: Fraction | tuple[Fraction, ...] | None) -> object:
    return " and ".join(map(plain, place)) if isinstance(place, tuple) else place


def _hoists(line: Line) -> Listing:
    rows: list[list[object]] = []
    for key in dict.fromkeys(("count", *HOIST_KEYS)):
        values = [_setting(track.hoist, key) for track in line.tracks]
        if any(value is not None for value in values):
            rows.append([key.replace("_", " "), *values, _UNITS.get(key.split("_")[-1])])
    if line.carriers is not None:
        rows.append(["carriers", line.carriers, *[None] * len(line.tracks)])
    names = [f"rail {track.name}" if track.name else "value" for track in line.tracks]
    return Listing("Hoists", ["setting", *names, "unit"], rows)


def _setting(hoist: Hoist, key: str) -> object:
    if key == "empty_times" and hoist.empty_times:
        return "a measured table"
    if key == "reach" and hoist.reach:
        return ", ".join(f"{plain(low)} to {plain(high)}" for low, high in hoist.reach)
    if key == "wet":
        return hoist.wet or None
    return getattr(hoist, key)


def _without_blank_columns(listing: Listing) -> Listing:
    kept = [
        index for index in range(len(listing.header)) if any(row[index] is not None for row in listing.rows)
    ]
    rows = [["" if row[index] is None else row[index] for index in kept] for row in listing.rows]
    return Listing(listing.title, [listing.header[index] for index in kept], rows)
