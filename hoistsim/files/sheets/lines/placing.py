"""The finished stations, with a position for those that the sheet gives none."""

from fractions import Fraction
from itertools import pairwise
from statistics import median_low

from hoistsim.files.sheets.lines.stations import AddedEnd, StationEntry, StationList
from hoistsim.files.text import Note
from hoistsim.model.errors import located
from hoistsim.model.remarks import listed
from hoistsim.model.station import Station


def unplaced(stations: StationList) -> list[StationEntry]:
    """Those that lack a position though others have one."""
    written = [entry for entry in stations.entries.values() if not entry.added]
    lacking = [entry for entry in written if not entry.has_position_cell]
    return lacking if len(lacking) < len(written) else []


def finished_stations(stations: StationList, needs_positions: bool, note: Note) -> list[Station]:
    """In order of appearance, with an added loading station first and an added unloading station last."""
    entries = sorted(stations.entries.values(), key=lambda entry: entry.added.side if entry.added else 0)
    by_name = {entry.name: entry for entry in entries}
    positions = sorted({at for entry in entries if isinstance(at := entry.values.get("position"), Fraction)})
    for entry in entries:
        if entry.added:
            _place_end(entry, entry.added, by_name.get(entry.added.tank, entry), positions)
    if needs_positions and not any("position" in entry.values for entry in entries):
        _put_one_unit_apart(entries, note)
    return [_station(entry) for entry in entries]


def _place_end(entry: StationEntry, end: AddedEnd, tank: StationEntry, positions: list[Fraction]) -> None:
    """On its tank's rail and in its row, one usual spacing beyond the nearer end of the line."""
    rail, at = tank.values.get("rail"), tank.values.get("position")
    entry.values["rail"] = rail if isinstance(rail, str) else None
    if isinstance(y := tank.values.get("y"), Fraction):
        entry.values["y"] = y
    if not positions:
        return
    lowest, highest = positions[0], positions[-1]
    spacing = median_low([high - low for low, high in pairwise(positions)] or [Fraction(1)])
    is_low = 2 * at < lowest + highest if isinstance(at, Fraction) and lowest < highest else end.side < 0
    entry.values["position"] = lowest - spacing if is_low else highest + spacing


def _put_one_unit_apart(entries: list[StationEntry], note: Note) -> None:
    order = listed((entry.name for entry in entries), 12)
    note(f"no positions are given, so the stations are put one unit apart in order of appearance: {order}")
    for index, entry in enumerate(entries):
        entry.values["position"] = (index, index) if "crossing" in entry.values else index


def _station(entry: StationEntry) -> Station:
    with located(entry.place):
        return Station(entry.name, **{key: value for key, value in entry.values.items() if key != "group"})
