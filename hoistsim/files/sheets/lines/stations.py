"""The stations of a sheet, and which of them a recipe's cell means."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from statistics import median_low
from typing import Any

from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.headings.words import mentions
from hoistsim.files.sheets.lines.columns import identifying_columns
from hoistsim.files.sheets.lines.rows import is_total
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.files.sheets.tables.values import NOTHING, usable_text
from hoistsim.files.text import Note
from hoistsim.model import limits
from hoistsim.model.errors import InputError, located, shown, suggestion
from hoistsim.model.names import Names, folded
from hoistsim.model.quantities import plain, to_name
from hoistsim.model.remarks import listed
from hoistsim.model.station import Station

_RANGE = re.compile(r"(\D{0,30}?)(\d{1,9})\s*(?:-|~|\u2013|\u2014|\.\.)\s*(?:\1)?(\d{1,9})")


@dataclass
class _Entry:
    name: str
    place: str
    # By the keys of a `Station`, and "group".
    values: dict[str, Any] = field(default_factory=dict)
    has_position_cell: bool = False
    # For a station that was added at an end of the line: -1 or 1, and the tanks beside it.
    beside: tuple[int, tuple[str, ...]] | None = None


class StationList:
    """Filled from a table of stations if there is one, and else from the recipes as they are read."""

    def __init__(self) -> None:
        self._entries: dict[str, _Entry] = {}
        self._names = Names()
        self.is_listed = False
        self._drips_by_step: set[int] = set()

    def read_table(self, table: Table) -> None:
        key, label = identifying_columns(table, is_recipe=False)
        position, exact, described = (
            next(iter(table.all_of("position", "distance", "spacing")), None),
            table.reading.exact,
            [],
        )
        for row in table.rows:
            text, is_alone = (
                table.sheet.filled(row)[0][1].text,
                len(table.sheet.filled(row)) == 1 < len(table.columns),
            )
            if not exact and (
                is_total(table, row)
                or (is_alone and position and (" " in text or (text.isalpha() and text.isupper())))
            ):
                table.note(f"row {row} is taken for a remark and skipped")
                continue
            if (name := table.name(row, key, "the station")) is None:
                continue
            name = name if exact else _whole(name)
            if name in self._entries or (
                not exact and self._names.find(name) in self._entries and not name.isdecimal()
            ):
                table.problem(
                    row, key, f"duplicate name {name!r}; give each tank its own name, or add a Number column"
                )
                continue
            with table.at(row, key):
                described.append(
                    (row, [self._add(name, table.cell(row, label).text, table.place(row, position or key))])
                )
        table.check_widths([row for row, _ in described])
        self.describe(table, described, is_list=True)
        table.close([row for row, _ in described])
        self.is_listed = True

    def _add(self, key: str, label: str, place: str) -> str:
        limits.check_limit(len(self._entries) + 1, limits.STATIONS, "stations")
        name = f"{key} {label}" if label and folded(label) != folded(key) else key
        self._entries[key] = _Entry(to_name(name, "the station"), place)
        self._names.add(key)
        return key

    def keys_in(self, text: str, label: str, place: str) -> list[str]:
        """The stations that a cell lists, as one name or number, a range or a list."""
        pieces = _listed_in(text)
        if self.is_listed and not self._known(text) and (group := self._group(text)):
            return group
        if self.is_listed and not all(map(self._known, pieces)):
            others = [piece.strip() for piece in re.split(r"[,;/+&]| or ", text)]
            pieces = [text] if self._known(text) else others if all(map(self._known, others)) else pieces
        elif not self.is_listed and re.fullmatch(r"\d+(\s*[,;/+]\s*\d+)+", text):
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
        return self.is_listed or not span[1] or "~" in span[0] or span[0].count(span[1]) > 1

    def keys_between(self, prefix: str, first: int, last: int, label: str, place: str) -> list[str]:
        if first > last:
            raise InputError(f"the range {first} to {last} runs backwards; write the lower number first")
        if not self.is_listed:
            limits.check_limit(last - first + 1, limits.STATIONS, "stations in one range")
            return [self._key(f"{prefix}{number}", label, place) for number in range(first, last + 1)]
        pattern = re.compile(re.escape(folded(prefix)) + r" ?(\d{1,9})")
        numbered = {int(found[1]): key for key in self._entries if (found := pattern.fullmatch(folded(key)))}
        for end in (first, last):
            if end not in numbered:
                raise InputError(
                    f"unknown station {prefix}{end}; {suggestion(f'{prefix}{end}', self._entries)}"
                )
        return self._alike([numbered[number] for number in sorted(numbered) if first <= number <= last])

    def _alike(self, keys: list[str]) -> list[str]:
        """Of a range, the stations that are in the group of its two ends."""
        groups = [self._entries[key].values.get("group") for key in keys]
        labels = [folded(re.sub(r"[\W\d_]+", "", self._entries[key].name[len(key) :])) for key in keys]
        if groups[0] != groups[-1]:
            raise InputError(
                f"{keys[0]} and {keys[-1]} are in different groups; list the stations, "
                f"as in {keys[0]}|{keys[-1]}"
            )
        if groups[0] is None and labels[0] == labels[-1] and len(set(labels)) > 1:
            odd = next(
                self._entries[key].name for key, label in zip(keys, labels, strict=True) if label != labels[0]
            )
            raise InputError(
                f"the range takes in {odd!r}, which is unlike its ends; list the stations, "
                "or give them a Group column"
            )
        return [key for key, group in zip(keys, groups, strict=True) if group == groups[0]]

    def _group(self, text: str) -> list[str]:
        return [key for key, entry in self._entries.items() if entry.values.get("group") == folded(text)]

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
        if not self.is_listed:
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

    def describe(self, table: Table, rows: list[tuple[int, list[str]]], is_list: bool = False) -> None:
        """Take what the rows say of the stations that they name."""
        columns = {
            key: table.column(key) for key in ("rail", "lift", "lower", "crossing", "capacity", "drip")
        }
        columns["group"] = table.column("group") if is_list else None
        drips: dict[str, set[str]] = {}
        for row, keys in rows if columns["drip"] and not is_list else ():
            for key in keys:
                drips.setdefault(key, set()).add(table.cell(row, columns["drip"]).text)
        has_own = any("drip" in self._entries[key].values for key in drips) and self.is_listed
        if drips and (table.reading.exact or has_own or any(len(own - {""}) > 1 for own in drips.values())):
            self._drips_by_step.add(id(table))
            del columns["drip"]
        for row, keys in rows:
            for what, column in columns.items():
                if column is not None and not table.is_blank(
                    row,
                    column,
                    ()
                    if what == "rail" and table.cell(row, column).text and table.reading.exact
                    else NOTHING,
                ):
                    with table.at(row, column):
                        value = self._value(table, row, column, what)
                        for key in keys if value is not None else ():
                            _agree(self._entries[key], what, value)
        if position := table.column("position", "distance", "spacing"):
            self._place(table, rows, position)

    def drips_by_step(self, table: Table) -> bool:
        """Whether its drip times differ for one tank, and so belong to the steps."""
        return id(table) in self._drips_by_step

    @staticmethod
    def _value(table: Table, row: int, column: Column, what: str) -> object:
        if what == "rail":
            rails = tuple(_listed_in(usable_text(table.cell(row, column), "the rail")))
            return rails if rails[1:] else rails[0]
        if what == "group":
            return folded(_whole(table.cell(row, column).text))
        return (
            table.whole(row, column, "the capacity")
            if what == "capacity"
            else table.seconds(row, column, f"the {what} time")
        )

    def _place(self, table: Table, rows: list[tuple[int, list[str]]], column: Column) -> None:
        is_step, last, order = column.heading.role == "spacing", Fraction(0), []
        for row, keys in rows:
            entries, cell = [self._entries[key] for key in keys], table.cell(row, column)
            if table.is_blank(row, column) and not (is_step and row == rows[0][0]):
                continue
            is_new = not entries[0].has_position_cell
            for entry in entries:
                entry.has_position_cell = True
            with table.at(row, column):
                is_shuttle = "crossing" in entries[0].values or isinstance(
                    entries[0].values.get("rail"), tuple
                )
                pieces = (
                    re.split(r"[|~]|(?<=\d)-", cell.text)
                    if (keys[1:] or is_shuttle) and cell.number is None
                    else []
                )
                cells = [Cell(text.strip()) for text in pieces] or [cell]
                lengths = [
                    table.length(own, row, column) if own.text.strip("-") else Fraction(0) for own in cells
                ]
                if is_shuttle:
                    _agree(entries[0], "position", tuple(lengths * (2 if len(lengths) == 1 else 1)))
                    continue
                if len(lengths) == 1 < len(keys) and not is_step:
                    table.note(f"row {row} gives one position for {len(keys)} tanks, so they share it")
                if len(lengths) not in (1, len(keys)):
                    raise InputError(
                        f"{len(cells)} positions for {len(keys)} tanks; write one each, as in 2|3"
                    )
                for entry, length in zip(entries, lengths * len(keys), strict=False):
                    if is_step:
                        last = entry.values.setdefault("position", last + length)
                    else:
                        _agree(entry, "position", length)
                order += lengths[:1] * is_new
        if column.heading.role == "distance" and not column.heading.is_given:
            remedy = f"--column spacing={column.letter} if each is from the previous tank"
            if any(after <= before for before, after in pairwise(order)):
                table.problem(
                    table.header,
                    column,
                    f"these distances do not grow along the line; give {remedy}, "
                    f"or --column position={column.letter} if from its start",
                )
            else:
                table.note(
                    f"column {column.heading.text!r} is taken for distances from the "
                    f"start of the line; give {remedy}"
                )

    def name_of(self, key: str) -> str:
        return self._entries[key].name

    def is_known_by_name_alone(self, name: str) -> bool:
        entry = self._entries.get(name)
        return entry is not None and not (self.is_listed or entry.has_position_cell or re.search(r"\d", name))

    def end_of_line(self, kind: str, tanks: tuple[str, ...]) -> tuple[str, str]:
        """The station for "loading" or "unloading", which is added if there is none; and words for it."""
        side, name = (-1, "Load") if kind == "loading" else (1, "Unload")
        for wanted in (kind, "either_end"):
            if (
                len(found := [e for e in self._entries.values() if mentions(e.name, wanted) and not e.beside])
                == 1
            ):
                return found[0].name, found[0].name
        if name not in self._entries:
            self._add(name, "", "")
            self._entries[name].beside = side, tanks
        return (
            name,
            f"a station {name!r} that is put one spacing "
            f"{'before the first' if side < 0 else 'beyond the last'} tank",
        )

    def unplaced(self) -> list[tuple[str, str]]:
        """Where a position is lacking though other stations have one, and for which station."""
        entries = [entry for entry in self._entries.values() if not entry.beside]
        lacking = [(entry.place, entry.name) for entry in entries if not entry.has_position_cell]
        return lacking if len(lacking) < len(entries) else []

    def stations(self, needs_positions: bool, note: Note) -> list[Station]:
        entries = sorted(self._entries.values(), key=lambda entry: entry.beside[0] if entry.beside else 0)
        by_name = {entry.name: entry for entry in entries}
        places = sorted({at for entry in entries if isinstance(at := entry.values.get("position"), Fraction)})
        for entry in (entry for entry in entries if entry.beside):
            side, (tank, *_) = entry.beside or (0, ("",))
            rail = by_name[tank].values.get("rail") if tank in by_name else None
            entry.values["rail"] = rail if isinstance(rail, str) else None
            if places:
                spacing = median_low([high - low for low, high in pairwise(places)] or [Fraction(1)])
                at = by_name[tank].values.get("position") if tank in by_name else None
                is_low = (
                    2 * at < places[0] + places[-1] if isinstance(at, Fraction) and places[1:] else side < 0
                )
                entry.values["position"] = places[0] - spacing if is_low else places[-1] + spacing
        if needs_positions and not any("position" in entry.values for entry in entries):
            order = listed((entry.name for entry in entries), 12)
            note(
                "no positions are given, so the stations are put one unit apart "
                f"in order of appearance: {order}"
            )
            for index, entry in enumerate(entries):
                entry.values["position"] = (index, index) if "crossing" in entry.values else index
        stations = []
        for entry in entries:
            with located(entry.place):
                stations.append(
                    Station(
                        entry.name, **{key: value for key, value in entry.values.items() if key != "group"}
                    )
                )
        return stations


def _listed_in(text: str) -> list[str]:
    return [
        re.sub(r"\\([\\|])", r"\1", piece).strip() for piece in re.findall(r"(?:\\.|\\$|[^|\\])+", text)
    ] or [text]


def _whole(text: str) -> str:
    """Some exports write station 101 as 101.0."""
    return re.sub(r"^(\d+)\.0+$", r"\1", text)


def _agree(entry: _Entry, what: str, value: object) -> None:
    if (known := entry.values.setdefault(what, value)) != value:
        here, before = (plain(own) if isinstance(own, Fraction) else shown(own) for own in (value, known))
        raise InputError(
            f"the {what} of {entry.name!r} is {here} here but {before} before; correct one, "
            "or tell two tanks apart by name or in a 'Station number' column"
        )
