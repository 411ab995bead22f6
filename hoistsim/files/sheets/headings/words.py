"""What words mean in the languages of words.toml."""

import re
import tomllib
import unicodedata
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

_CJK = "\u3400-\u9fff"
# A kind of table may have a `book` of its own, with the same sections.
_BOOK = Path(__file__).with_name("words.toml")
# Shorter pieces of a compound would be found in almost any word.
_SHORTEST_STEM = 3
# The search for pieces branches, and no real compound has more or is longer.
_MOST_CUTS, _LONGEST_COMPOUND = 3, 40
MINUTES_FIRST = ("mm:ss", "m:ss", "min:sec", "min:s", "min:sek")
HOURS_FIRST = ("hh:mm", "h:mm", "h:min")
CLOCK_UNITS = (*MINUTES_FIRST, *HOURS_FIRST, "hh:mm:ss", "h:mm:ss", "h:min:s")


class Word(NamedTuple):
    """`concept` is None for a word that is not known; `start` and `end` are its place in the text."""

    concept: str | None
    start: int
    end: int

    @property
    def length(self) -> int:
        return self.end - self.start


def bare(text: str) -> str:
    """Without case and accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.replace("\u2032", "'").replace("\u2033", '"').casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@cache
def _section(name: str, book: Path = _BOOK) -> dict[str, str]:
    """Each word, with the first key that lists it."""
    section = _file(book)[name]
    return {bare(word): key for key, words in reversed(section.items()) for word in words.split()}


@cache
def _file(book: Path) -> dict[str, dict[str, str]]:
    return tomllib.loads(book.read_text(encoding="utf-8"))


@cache
def phrases(*kinds: str, book: Path = _BOOK) -> frozenset[str]:
    return frozenset(bare(word) for kind in kinds for word in _file(book)["phrases"][kind].split())


def mentions(text: str, *kinds: str) -> bool:
    """Whether the text holds a word from one of these lists of phrases."""
    known, own = phrases(*kinds), bare(text[:200])
    return not known.isdisjoint(
        (own, *re.findall(r"[^\W\d_]+(?:-[^\W\d_]+)?", own), *re.findall(r"[^\W\d_]+", own))
    ) or any(not word.isascii() and word in own for word in known)


def clean_unit(text: str) -> str:
    return re.sub(r"^(in|en) +", "", bare(text).strip(" ()[]{}.:*"))


def seconds_in(unit: str | None) -> Fraction | None:
    """None unless it is a unit of time."""
    factor = _section("time_units").get(unit or "")
    return None if factor is None else Fraction(factor)


def metres_in(unit: str | None) -> Fraction | None:
    """None unless it is a unit of length."""
    factor = _section("length_units").get(unit or "")
    return None if factor is None else Fraction(factor)


def is_time_unit(unit: str | None) -> bool:
    return unit in CLOCK_UNITS or unit in _section("time_units")


@lru_cache(maxsize=4096)
def words_in(text: str, book: Path = _BOOK) -> tuple[Word, ...]:
    """Split at spaces, at capitals and inside compounds."""
    words: list[Word] = []
    known = _section("concepts", book)
    for found in re.finditer(rf"[{_CJK}]+|#|n[°º]|[^\W_{_CJK}]+", text, re.IGNORECASE):
        piece, start = found[0], found.start()
        parts = [piece] if bare(piece) in known else re.split(r"(?<=[a-z])(?=[A-Z])", piece)
        for part in parts:
            concepts = _split(bare(part), known)
            if concepts is None and re.match(f"[{_CJK}]", part):
                words += _within(part, start, known)
            else:
                words += [Word(concept, start, start + len(part)) for concept in concepts or [None]]
            start += len(part)
    return tuple(words)


def concepts_in(text: str, book: Path = _BOOK) -> set[str | None]:
    return {word.concept for word in words_in(text[:260], book)} - {"filler"}


def _split(word: str, known: dict[str, str], depth: int = 0) -> list[str | None] | None:
    """A known word, or a compound of known ones, such as Mindesttauchzeit, MinStat or tmax."""
    if word in known:
        return [known[word]]
    if word in ("tmin", "tmax", "xpos"):
        return [known.get(word[0]), known.get(word[1:])]
    if depth >= _MOST_CUTS or len(word) >= _LONGEST_COMPOUND:
        return None
    shortest = _SHORTEST_STEM if word.isascii() else 1
    for cut in range(len(word) - 1, shortest - 1, -1):
        if word[:cut] in known and known[word[:cut]] != "filler":
            for rest in {word[cut:], word[cut:].removeprefix("s")}:
                if (
                    (len(rest) >= shortest or rest in ("no", "nr", "id"))
                    and (tail := _split(rest, known, depth + 1))
                    and "filler" not in tail[:-1]
                ):
                    return [known[word[:cut]], *tail]
    return None


def _within(text: str, offset: int, known: dict[str, str]) -> list[Word]:
    """Known Chinese words of two or more signs among unknown ones."""
    words, at = list[Word](), 0
    while at < len(text):
        length = next((n for n in (4, 3, 2) if len(text[at : at + n]) == n and text[at : at + n] in known), 1)
        words.append(
            Word(known[text[at : at + length]] if length > 1 else None, offset + at, offset + at + length)
        )
        at += length
    return words
