"""What the words of a log mean, by words.toml."""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path

from hoistsim.files.sheets.headings.words import bare, words_in

_WORD = re.compile(r"#|n[°º]|[^\W_]+", re.IGNORECASE)
_LONGEST_TEXT, _LONGEST_COMPOUND = 100, 30
# Shorter pieces of a compound would be found in almost any word, unless they are Chinese.
_SHORTEST_STEM = 3
_SHORT_STEMS = ("no", "nr", "id", "in", "to")


@cache
def vocabulary(section: str) -> dict[str, str]:
    """Each word, without case and accents, with the key that lists it."""
    keys = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))[section]
    return {bare(word): key for key, words in keys.items() for word in words.split()}


def meaning_of(text: str, section: str) -> str | None:
    return vocabulary(section).get(bare(text))


@lru_cache(maxsize=4096)
def concepts_of(text: str, section: str) -> frozenset[str | None]:
    """Those of all its words, with None for any that is not known."""
    words = _WORD.findall(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:_LONGEST_TEXT]))
    concepts = (concept for word in words for concept in _compound(bare(word), section) or [None])
    return frozenset(concepts) - {"filler"}


@lru_cache(maxsize=4096)
def _compound(word: str, section: str) -> tuple[str, ...]:
    """A known word, or several run together, as in Einfahrzeit or TIMEOUT. Empty if it is neither."""
    if concept := _concept(word, section):
        return (concept,)
    if len(word) > _LONGEST_COMPOUND:
        return ()
    for cut in range(len(word) - 1, 0, -1):
        head = _concept(word[:cut], section) if _is_stem(word[:cut]) else None
        for rest in (word[cut:], word[cut:].removeprefix("s")) if head else ():
            if head and _is_stem(rest) and (tail := _compound(rest, section)):
                return (head, *tail)
    return ()


def _is_stem(piece: str) -> bool:
    return len(piece) >= _SHORTEST_STEM or piece in _SHORT_STEMS or not piece.isascii()


def _concept(word: str, section: str) -> str | None:
    """In a heading, the words of all other sheets count too."""
    if (own := vocabulary(section).get(word)) or section != "concepts":
        return own
    general = words_in(word)
    return general[0].concept if len(general) == 1 else None
