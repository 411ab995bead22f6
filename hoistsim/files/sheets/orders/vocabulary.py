"""Looks texts up in this room's words.toml."""

import re
from functools import lru_cache
from pathlib import Path

from hoistsim.files.sheets.headings.words import Word, bare, phrases, words_in

_BOOK = Path(__file__).with_name("words.toml")
_LONGEST_TEXT = 260


def words_of(text: str) -> list[Word]:
    """Without those that change nothing."""
    return [
        word for word in words_in(text[:_LONGEST_TEXT], _BOOK) if word.concept not in ("filler", "qualifier")
    ]


def concepts_of(text: str) -> set[str | None]:
    return {word.concept for word in words_of(text)}


@lru_cache(maxsize=4096)
def phrase_kind(text: str, *kinds: str) -> str | None:
    """The first of these lists that has the whole text. A code before it, as in "30 - Closed", is no part."""
    phrase = "_".join(re.findall(r"[^\W\d_]+", bare(text[:_LONGEST_TEXT])))
    return next((kind for kind in kinds if phrase in phrases(kind, book=_BOOK)), None)


def has_word(text: str, kind: str) -> bool:
    return not phrases(kind, book=_BOOK).isdisjoint(re.findall(r"[^\W\d_]+", bare(text[:_LONGEST_TEXT])))
