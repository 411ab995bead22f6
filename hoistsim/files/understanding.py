"""A line as it was understood, in tables for people."""

from hoistsim.files.sheets.cells.grid import column_letter
from hoistsim.files.sheets.lines.account import meaning_of, unit_of
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.model.display import Listing
from hoistsim.model.hoist import HOIST_KEYS
from hoistsim.model.line import Line
from hoistsim.model.quantities import plain


def understanding(line: Line, reading: Reading) -> list[Listing]:
    listings = [
        Listing(
            f"Columns of {table.sheet.place}"
            + (f", rows {table.rows[0]} to {table.rows[-1]}" if table.rows else ""),
            ["column", "heading", "taken for", "product", "unit"],
            [
                [
                    column_letter(c.number),
                    c.heading,
                    meaning_of(c) if c.role else "left out",
                    c.product,
                    unit_of(c) or None,
                ]
                for c in table.columns
            ],
        )
        for table in reading.tables
    ]
    listings += [
        Listing(
            f"Route of {part.name}" + (f", {part.count} in the mix" if line.parts[1:] else ""),
            ["step", "station", "min (s)", "max (s)", "drip (s)", "move (s)"],
            [
                [
                    index,
                    " or ".join(step.at),
                    *_window(step.min, step.max, 0 < index < len(part.route) - 1),
                    step.drip,
                    step.move,
                ]
                for index, step in enumerate(part.route)
            ],
        )
        for part in line.parts
    ]
    return [_without_blank_columns(listing) for listing in (*listings, _stations(line), _hoists(line))]


def _window(low: object, high: object, is_soak: bool) -> list[object]:
    return [low, "no limit" if high is None else high] if is_soak else [low or None, high]


def _stations(line: Line) -> Listing:
    used, rows = {name for part in line.parts for step in part.route for name in step.at}, []
    for s, places in zip(line.stations, line.capacities, strict=True):
        kind = "shuttle" if s.crossing is not None else "platform" if s.name in line.platforms else "tank"
        kind = "loading place" if s.name in line.loading_places else kind if s.name in used else "not used"
        rail = " and ".join(s.rail) if isinstance(s.rail, tuple) else s.rail
        position = " and ".join(map(plain, s.position)) if isinstance(s.position, tuple) else s.position
        rows.append([s.name, kind, rail, position, places or "any", s.lift, s.drip, s.lower, s.crossing])
    header = [
        "station",
        "kind",
        "rail",
        "position",
        "holds",
        "lift (s)",
        "drip (s)",
        "lower (s)",
        "crossing (s)",
    ]
    return Listing("Stations", header, [[*row] for row in rows])


def _hoists(line: Line) -> Listing:
    units = {"speed": "distance per s", "pace": "s per distance", "acceleration": "distance per s\u00b2"}
    units |= dict.fromkeys(("lift", "drip", "lower"), "s")
    rows: list[list[object]] = []
    for key in ("count", *(key for key in HOIST_KEYS if key != "count")):
        values = [getattr(track.hoist, key) for track in line.tracks]
        if key == "empty_times":
            values = [table and "a measured table" for table in values]
        elif key == "reach":
            values = [
                own and ", ".join(f"{plain(low)} to {plain(high)}" for low, high in own) for own in values
            ]
        if any(value is not None for value in values):
            rows.append([key.replace("_", " "), *values, units.get(key.split("_")[-1])])
    rows += [["carriers", line.carriers, *[None] * len(line.tracks)]] * (line.carriers is not None)
    names = [f"rail {track.name}" if track.name else "value" for track in line.tracks]
    return Listing("Hoists", ["setting", *names, "unit"], rows)


def _without_blank_columns(listing: Listing) -> Listing:
    kept = [
        index for index in range(len(listing.header)) if any(row[index] is not None for row in listing.rows)
    ]
    rows = [["" if row[index] is None else row[index] for index in kept] for row in listing.rows]
    return Listing(listing.title, [listing.header[index] for index in kept], rows)
