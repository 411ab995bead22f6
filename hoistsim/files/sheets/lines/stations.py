"""The stations of a sheet, and which of them a recipe's cell means."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hoistsim.files.sheets.headings.words import mentions
from hoistsim.model import limits
from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.names import Names, folded
from hoistsim.model.part import Step
from hoistsim.model.quantities import to_name

_RANGE = re.compile(
    r"(?P<prefix>\D{0,30}?)(?P<first>\d{1,9})\s*(?:-|~|\u2013|\u2014|\.\.)\s*(?P=prefix)?(?P<last>\d{1,9})"
)


class AddedEnd(NamedTuple):
    """Of a station that no row names: -1 for loading or 1 for unloading, and the tank next to it."""

    side: int
    tank: str


@dataclass
class StationEntry:
    """What is known of a station so far. `place` is the cell for an error about its position."""

    name: str
    place: str
    # By the keys of a `Station`, and "group".
    values: dict[str, Any] = field(default_factory=dict)
    has_position_cell: bool = False
    added: AddedEnd | None = None

    @property
    def is_shuttle(self) -> bool:
        return "crossing" in self.values or isinstance(self.values.get("rail"), tuple)


class StationList:
    """Filled from a table of stations if there is one, and else from the recipes as they are read.

    A station's key is what tells it apart, such as "103"; its name also has its label, "103 Nickel".
    """

    def __init__(self) -> None:
        self.entries: dict[str, StationEntry] = {}
        self._names = Names()
        # Once a table has listed the stations, a recipe cannot add any.
        self.is_listed = False

    def add(self, key: str, label: str, place: str) -> str:
        limits.check_limit(len(self.entries) + 1, limits.STATIONS, "stations")
        name = f"{key} {label}" if label and folded(label) != folded(key) else key
        self.entries[key] = StationEntry(to_name(name, "the station"), place)
        self._names.add(key)
        return key

    def is_taken(self, key: str) -> bool:
        """In any spelling. A number may also stand in another station's name."""
        return key in self.entries or (self._names.find(key) is not None and not key.isdecimal())

    def keys_in(self, text: str, label: str, place: str) -> list[str]:
        """The stations that a cell lists, as one name or number, a range or a list."""
        if self.is_listed and not self._known(text) and (group := self._group(text)):
            return group
        keys = []
        for piece in filter(None, self._pieces(text)):
            if not self._known(piece) and (span := _RANGE.fullmatch(piece)) and self._is_range(span):
                keys += self.keys_between(span["prefix"], int(span["first"]), int(span["last"]), label, place)
            else:
                keys.append(self._key(to_name(piece, "the station"), label, place))
        return keys

    def _pieces(self, text: str) -> list[str]:
        """Bars always divide a list; commas and the like only between numbers or known stations."""
        pieces = listed_in(text)
        if self.is_listed and not all(map(self._known, pieces)):
            others = [piece.strip() for piece in re.split(r"[,;/+&]| or ", text)]
            if self._known(text):
                pieces = [text]
            elif all(map(self._known, others)):
                pieces = others
        elif not self.is_listed and re.fullmatch(r"\d+(\s*[,;/+]\s*\d+)+", text):
            pieces = re.findall(r"\d+", text)
        return pieces

    def _is_range(self, span: re.Match[str]) -> bool:
        """ "Rinse 1-2" may be a tank's name; "4-6", "T4-T6" and "T4~6" are ranges."""
        text, prefix = span.group(), span["prefix"]
        return self.is_listed or not prefix or "~" in text or text.count(prefix) > 1

    def keys_between(self, prefix: str, first: int, last: int, label: str, place: str) -> list[str]:
        if first > last:
            raise InputError(f"the range {first} to {last} runs backwards; write the lower number first")
        if not self.is_listed:
            limits.check_limit(last - first + 1, limits.STATIONS, "stations in one range")
            return [self._key(f"{prefix}{number}", label, place) for number in range(first, last + 1)]
        pattern = re.compile(re.escape(folded(prefix)) + r" ?(\d{1,9})")
        numbered = {int(found[1]): key for key in self.entries if (found := pattern.fullmatch(folded(key)))}
        for end in (first, last):
            if end not in numbered:
                raise InputError(
                    f"unknown station {prefix}{end}; {suggestion(f'{prefix}{end}', self.entries)}"
                )
        return self._alike([numbered[number] for number in sorted(numbered) if first <= number <= last])

    def _alike(self, keys: list[str]) -> list[str]:
        """Of a range, the stations that are in the group of its two ends."""
        groups = [self.entries[key].values.get("group") for key in keys]
        labels = [folded(re.sub(r"[\W\d_]+", "", self.entries[key].name[len(key) :])) for key in keys]
        if groups[0] != groups[-1]:
            raise InputError(
                f"{keys[0]} and {keys[-1]} are in different groups; list the stations, "
                f"as in {keys[0]}|{keys[-1]}"
            )
        if groups[0] is None and labels[0] == labels[-1] and len(set(labels)) > 1:
            odd = next(
                self.entries[key].name for key, label in zip(keys, labels, strict=True) if label != labels[0]
            )
            raise InputError(
                f"the range takes in {odd!r}, which is unlike its ends; list the stations, "
                "or give them a Group column"
            )
        return [key for key, group in zip(keys, groups, strict=True) if group == groups[0]]

    def _group(self, text: str) -> list[str]:
        return [key for key, entry in self.entries.items() if entry.values.get("group") == folded(text)]

    def _known(self, text: str) -> list[str]:
        """The keys that the text could mean, as a key, a whole name or a label."""
        if found := self._names.matches(text):
            return found
        wanted = folded(text)
        labelled = (key for key, entry in self.entries.items() if entry.name != key)
        return [
            key
            for key in labelled
            if wanted in (folded(self.entries[key].name), folded(self.entries[key].name[len(key) :]))
        ]

    def _key(self, text: str, label: str, place: str) -> str:
        """The one station meant. Without a list, a new name adds one."""
        text = text if self._known(text) else without_point_zero(text)
        found = self._known(text)
        if not self.is_listed:
            return next((key for key in found if folded(key) == folded(text)), None) or self.add(
                text, label, place
            )
        if not found:
            raise InputError(f"unknown station {shown(text)}; {suggestion(text, self.entries)}")
        if len(found) > 1:
            raise InputError(
                f"{shown(text)} could be station {' or '.join(found[:6])}; write the one meant, or a list"
            )
        return found[0]

    def is_shuttle(self, names: Collection[str]) -> bool:
        return any(entry.is_shuttle and entry.name in names for entry in self.entries.values())

    def is_known_by_name_alone(self, name: str) -> bool:
        entry = self.entries.get(name)
        return entry is not None and not (self.is_listed or entry.has_position_cell or re.search(r"\d", name))

    def end_of_line(self, kind: str, route: Sequence[Step]) -> tuple[str, str]:
        """The station for "loading" or "unloading", which is added if there is none; and words for it."""
        tank, other_end = (route[0], route[-1]) if kind == "loading" else (route[-1], route[0])
        written = [entry.name for entry in self.entries.values() if not entry.added]
        by_wording = [[name for name in written if mentions(name, own)] for own in (kind, "either_end")]
        if only := next((found[0] for found in by_wording if len(found) == 1), None):
            return only, only
        soaked_in = {name for step in route if step.min for name in step.at}
        if several := [name for found in by_wording for name in found if name not in soaked_in]:
            return _one_of_several(several, kind, other_end)
        if kind == "loading":
            name, side, where = "Load", -1, "before the first"
        else:
            name, side, where = "Unload", 1, "beyond the last"
        if name not in self.entries:
            self.add(name, "", "")
            self.entries[name].added = AddedEnd(side, tank.at[0])
        return name, f"a station {name!r} that is put one spacing {where} tank"


def _one_of_several(names: list[str], kind: str, other_end: Step) -> tuple[str, str]:
    """Of the line's places for this `kind` of end, the one at the route's other end; and words for it."""
    own = [name for name in names if name in other_end.at] if len(names) > 1 else names
    if len(own) != 1:
        raise InputError(
            f"the route has no row for {kind}, which could be at {' or '.join(names[:6])}; add one"
        )
    return own[0], f"{own[0]}, the route's other end" if len(names) > 1 else own[0]


def listed_in(text: str) -> list[str]:
    """The pieces between bars. A backslash keeps a bar in a name."""
    return [
        re.sub(r"\\([\\|])", r"\1", piece).strip() for piece in re.findall(r"(?:\\.|\\$|[^|\\])+", text)
    ] or [text]


def without_point_zero(text: str) -> str:
    """Some exports write station 101 as 101.0."""
    return re.sub(r"^(\d+)\.0+$", r"\1", text)
