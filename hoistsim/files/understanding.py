"""A line as it was understood, in tables for people."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from hoistsim.files.sheets.cells.grid import column_letter
from hoistsim.files.sheets.lines.account import meaning_of, unit_of
from hoistsim.files.sheets.tables.reading import Reading, TableRead
from hoistsim.model.display import Listing
from hoistsim.model.hoist import HOIST_KEYS, Hoist
from hoistsim.model.line import Line
from hoistsim.model.part import Part
from hoistsim.model.quantities import plain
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
        *map(_columns, reading.tables),
        *(_route(part, is_in_a_mix=len(line.parts) > 1) for part in line.parts),
        _stations(line),
        _hoists(line),
    ]
    return [_without_blank_columns(listing) for listing in listings]


def _columns(table: TableRead) -> Listing:
    title = f"Columns of {table.sheet.place}"
    if table.rows:
        title += f", rows {table.rows[0]} to {table.rows[-1]}"
    rows: list[list[object]] = []
    for column in table.columns:
        meaning = meaning_of(column) if column.role else "left out"
        rows.append(
            [column_letter(column.number), column.heading, meaning, column.product, unit_of(column) or None]
        )
    return Listing(title, ["column", "heading", "taken for", "product", "unit"], rows)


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
