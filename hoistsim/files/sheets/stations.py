"""The stations of a sheet, and which of them a recipe's cell means."""

import re
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from hoistsim.files.sheets.grid import Cell
from hoistsim.files.sheets.table import Column, Table
from hoistsim.files.text import Note
from hoistsim.model import limits
from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.names import Names, folded
from hoistsim.model.quantities import plain, to_name
from hoistsim.model.station import Station

STATION_ROLES = {"station", "name", "station_number", "number", "first"}
_RANGE = re.compile(r"(\D{0,30}?)(\d{1,9})\s*(?:-|~|\u2013|\u2014|\.\.)\s*(?:\1)?(\d{1,9})")


@dataclass
class _Entry:
    name: str
    place: str
    position: Fraction | None = None
    drip: Fraction | None = None
    has_position_cell: bool = False


class StationList:
    """Filled from a table of stations if there is one, and else from the recipes as they are read."""

    def __init__(self) -> None:
        self._entries: dict[str, _Entry] = {}
        self._names = Names()
        self._is_closed = False

    def read_table(self, table: Table) -> None:
        key, label = identifying_columns(table, is_recipe=False)
        position, drip = table.column("position"), table.column("drip")
        for row in table.rows:
            if (
                len(table.sheet.rows[row]) == 1 < len(table.columns)
                and " " in table.sheet.cell(row, 0).text
                and not table.reading.exact
                and position
            ):
                table.note(f"row {row} is taken for a remark and skipped")
                continue
            if (name := table.name(row, key, "the station")) is None:
                continue
            name = name if table.reading.exact else _whole(name)
            if name in self._entries or (
                not table.reading.exact and self._names.find(name) in self._entries and not name.isdecimal()
            ):
                table.problem(
                    row, key, f"duplicate name {name!r}; give each tank its own name, or add a Number column"
                )
                continue
            with table.at(row, key):
                self._add(name, table.cell(row, label).text, table.place(row, position or key))
            self.describe(table, row, [name], position, drip)
        table.note_unused()
        self._is_closed = True

    def _add(self, key: str, label: str, place: str) -> str:
        limits.check_limit(len(self._entries) + 1, limits.STATIONS, "stations")
        name = f"{key} {label}" if label and folded(label) != folded(key) else key
        self._entries[key] = _Entry(to_name(name, "the station"), place)
        self._names.add(key)
        return key

    def keys_in(self, text: str, label: str, place: str) -> list[str]:
        """The stations that a cell lists, as one name or number, a range or a list."""
        pieces = [
            re.sub(r"\\([\\|])", r"\1", piece).strip() for piece in re.findall(r"(?:\\.|\\$|[^|\\])+", text)
        ]
        if self._is_closed and not all(map(self._known, pieces)):
            others = [piece.strip() for piece in re.split(r"[,;/+&]| or ", text)]
            pieces = [text] if self._known(text) else others if all(map(self._known, others)) else pieces
        elif not self._is_closed and re.fullmatch(r"\d+(\s*[,;/+]\s*\d+)+", text):
            pieces = re.findall(r"\d+", text)
        keys = []
        for piece in filter(None, pieces):
            if not self._known(piece) and (span := _RANGE.fullmatch(piece)) and self._is_range(span):
                keys += self.keys_between(span[1], int(span[2]), int(span[3]), label, place)
            else:
                keys.append(self._key(to_name(piece, "the station"), label, place))
        return keys

    def _is_range(self, span: re.Match[str]) -> bool:
        """ "Rinse 1-2" may be a tank's name; "4-6", "T4-T6" and "T4~6" are ranges."""
        return self._is_closed or not span[1] or "~" in span[0] or span[0].count(span[1]) > 1

    def keys_between(self, prefix: str, first: int, last: int, label: str, place: str) -> list[str]:
        if first > last:
            raise InputError(f"the range {first} to {last} runs backwards; write the lower number first")
        if not self._is_closed:
            limits.check_limit(last - first + 1, limits.STATIONS, "stations in one range")
            return [self._key(f"{prefix}{number}", label, place) for number in range(first, last + 1)]
        pattern = re.compile(re.escape(folded(prefix)) + r" ?(\d{1,9})")
        numbered = {int(found[1]): key for key in self._entries if (found := pattern.fullmatch(folded(key)))}
        for end in (first, last):
            if end not in numbered:
                raise InputError(
                    f"unknown station {prefix}{end}; {suggestion(f'{prefix}{end}', self._entries)}"
                )
        return [numbered[number] for number in sorted(numbered) if first <= number <= last]

    def _known(self, text: str) -> list[str]:
        if found := self._names.matches(text):
            return found
        wanted = folded(text)
        labelled = (key for key, entry in self._entries.items() if entry.name != key)
        return [
            key
            for key in labelled
            if wanted in (folded(self._entries[key].name), folded(self._entries[key].name[len(key) :]))
        ]

    def _key(self, text: str, label: str, place: str) -> str:
        text = text if self._known(text) else _whole(text)
        found = self._known(text)
        if not self._is_closed:
            return next((key for key in found if folded(key) == folded(text)), None) or self._add(
                text, label, place
            )
        if not found:
            raise InputError(f"unknown station {shown(text)}; {suggestion(text, self._entries)}")
        if len(found) > 1:
            raise InputError(
                f"{shown(text)} could be station {' or '.join(found[:6])}; write the one meant, or a list"
            )
        return found[0]

    def describe(
        self, table: Table, row: int, keys: list[str], position: Column | None, drip: Column | None
    ) -> None:
        """Take a row's position and drip time for the stations that it names."""
        entries = [self._entries[key] for key in keys if key in self._entries]
        if position is not None and not table.is_blank(row, position):
            for entry in entries:
                entry.has_position_cell = True
            with table.at(row, position):
                cell = table.cell(row, position)
                cells = (
                    [Cell(text.strip()) for text in re.split(r"[|~]|(?<=\d)-", cell.text)]
                    if keys[1:]
                    else [cell]
                )
                if len(cells) == 1 < len(keys):
                    table.note(f"row {row} gives one position for {len(keys)} tanks, so they share it")
                    cells = [cell] * len(keys)
                if len(cells) != len(keys):
                    raise InputError(
                        f"{len(cells)} positions for {len(keys)} tanks; write one each, as in 2|3"
                    )
                for entry, each in zip(entries, cells, strict=False):
                    entry.position = _agreed(entry, "position", entry.position, table.length(each, position))
        if drip is not None and (seconds := table.seconds(row, drip, "the drip time")) is not None:
            with table.at(row, drip):
                for entry in entries:
                    entry.drip = _agreed(entry, "drip time", entry.drip, seconds)

    def name_of(self, key: str) -> str:
        return self._entries[key].name

    def unplaced(self) -> list[tuple[str, str]]:
        """Where a position is lacking though other stations have one, and for which station."""
        lacking = [
            (entry.place, entry.name) for entry in self._entries.values() if not entry.has_position_cell
        ]
        return lacking if len(lacking) < len(self._entries) else []

    def stations(self, needs_positions: bool, note: Note) -> list[Station]:
        entries = list(self._entries.values())
        if needs_positions and all(entry.position is None for entry in entries):
            order = ", ".join(entry.name for entry in entries[:12]) + (", ..." if entries[12:] else "")
            note(
                "no positions are given, so the stations are put one unit "
                f"apart in order of appearance: {order}"
            )
            return [Station(entry.name, index, entry.drip) for index, entry in enumerate(entries)]
        return [Station(entry.name, entry.position, entry.drip) for entry in entries]


def _whole(text: str) -> str:
    """Some exports write station 101 as 101.0."""
    return re.sub(r"^(\d+)\.0+$", r"\1", text)


def _agreed(entry: _Entry, what: str, known: Fraction | None, value: Fraction) -> Fraction:
    if known not in (None, value):
        raise InputError(
            f"the {what} of {entry.name!r} is {plain(value)} here but "
            f"{plain(known or 0)} before; correct one, "
            "or tell two tanks apart by name or in a 'Station number' column"
        )
    return value


def identifying_columns(table: Table, is_recipe: bool) -> tuple[Column, Column | None]:
    """The column that tells stations apart, and one that gives them a readable name."""
    named = table.all_of("station", "name")
    numbers = table.all_of("first") or table.all_of("station_number")
    if not numbers and len(named) > 1:
        numbers = [
            c
            for c in named
            if all(re.fullmatch(r"[\d\s|~,;-]*", table.cell(row, c).text) for row in table.rows)
        ]
        numbers = numbers[:1] or table.all_of("station")[:1]
    if (
        not numbers
        and (bare := table.all_of("number"))
        and (not (is_recipe and named) or _numbers_stations(table, bare[0], named[0]))
    ):
        numbers = bare
    if not numbers:
        return table.column("station", "name") or named[0], None
    labels = [column for column in named if column not in numbers]
    if len(numbers) > 1:
        table.column(str(numbers[0].heading.role))
    if (
        labels
        and numbers[0].heading.role == labels[0].heading.role
        and not table.cell(table.rows[0], numbers[0]).text[:1].isdecimal()
    ):
        table.column("station")
    return table.use(numbers[0]), table.use(labels[0]) if labels else None


def _numbers_stations(table: Table, number: Column, name: Column) -> bool:
    """A bare "No" counts steps or stations.

    It is taken for stations where only that tells like names apart.
    """
    position = next(iter(table.all_of("position")), None)
    names: dict[str, set[str]] = defaultdict(set)
    places: dict[str, set[str]] = defaultdict(set)
    for row in table.rows:
        text = folded(table.cell(row, name).text)
        names[table.cell(row, number).text].add(text)
        places[text].add(table.cell(row, position or number).text)
    one_name_each = all(len(found) == 1 for found in names.values())
    is_running_count = (
        len(names) == len(table.rows)
        and len({table.cell(r, c).text for c in table.all_of("part") for r in table.rows}) > 1
    )
    if one_name_each and not is_running_count and any(len(found - {""}) > 1 for found in places.values()):
        table.note(
            f"column {number.heading.text!r} is taken to number the stations, "
            "so like names are different tanks; "
            "if it counts the steps, call it 'Step'"
        )
        return True
    return False
