"""Names as people type them: in any letter case, with stray spaces."""

import unicodedata
from collections.abc import Iterable

from hoistsim.model.errors import InputError, shown, suggestion


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Names:
    """Finds a name by its exact spelling, else by a looser one that fits no other name."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._exact: set[str] = set()
        self._loose: dict[str, set[str]] = {}
        self._by_alias: dict[str, set[str]] = {}
        for name in names:
            self.add(name)

    def add(self, name: str) -> None:
        self._exact.add(name)
        self._loose.setdefault(folded(name), set()).add(name)
        # A numbered station, "103 Nickel", also answers to "103" and to "Nickel".
        number, _, label = folded(name).partition(" ")
        if number.isdecimal() and label:
            for alias in (number, label):
                self._by_alias.setdefault(alias, set()).add(name)

    def matches(self, text: str) -> list[str]:
        if text in self._exact:
            return [text]
        return sorted(self._loose.get(folded(text)) or self._by_alias.get(folded(text)) or ())

    def find(self, text: str) -> str | None:
        found = self.matches(text)
        return found[0] if len(found) == 1 else None


def spelt(kind: str, text: str, names: Names, known: Iterable[str]) -> str:
    if (name := names.find(text)) is None:
        raise InputError(f"unknown {kind} {shown(text)}; {suggestion(text, known)}")
    return name
