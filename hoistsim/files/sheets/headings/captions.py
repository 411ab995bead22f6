"""Units that a title or a footnote gives, such as "All times in minutes"."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from hoistsim.files.sheets.headings.roles import HANDLING_ROLES, LENGTH_ROLES
from hoistsim.files.sheets.headings.words import (
    bare,
    concepts_in,
    is_time_unit,
    mentions,
    metres_in,
    seconds_in,
)

_WORD = r"(?:[^\W\d_]+(?::[a-z]+)*)"
_CHINESE_UNITS = "\u5206\u949f|\u5206\u9418|\u79d2|\u5c0f\u6642|\u5c0f\u65f6|\u6beb\u7c73|\u5398\u7c73"
_LONGEST_SHORT_FORM = 4


class Caption(NamedTuple):
    """`about` is a handling role, "length", "soaks", or "times" for all of them."""

    place: str
    about: str
    unit: str


def captions_in(texts: Iterable[tuple[str, str]]) -> list[Caption]:
    """From (place, text)."""
    found = []
    for place, text in texts:
        for clause in re.split(r"[,;\uff0c\uff1b]|\.\s|\s(?:and|und|et|e|y|-|\u2013)\s", text[:400]):
            found += [Caption(place, about, unit) for about, unit in _statements(clause)]
    return found


def _statements(clause: str) -> list[tuple[str, str]]:
    """What the clause gives a unit for, and that unit."""
    concepts = concepts_in(clause)
    if concepts & {"speed", "physical", "cycle", "total"}:
        return []
    # A unit straight after a number belongs to that number.
    text = re.sub(rf"(?<![\w.])\d[\d.]*\s*(?!in\b|en\b){_WORD}", " ", bare(clause).strip(" .*"))
    announced = _announced_in(text, concepts)
    units = _known_units(announced, text)
    times = sorted(HANDLING_ROLES.intersection(concepts)) or [
        "times" if mentions(clause, "every") else "soaks"
    ]
    if not units and announced and _is_only_about_a_unit(text, concepts):
        return [(about, announced[0]) for about in times]  # An unknown one, which will be refused.
    return [(about, unit) for unit in units for about in (times if is_time_unit(unit) else ["length"])]


def _announced_in(text: str, concepts: set[str | None]) -> list[str]:
    """The words that stand where a unit would: in brackets, or after "in" or a colon."""
    words = re.findall(rf"(?:\b(?:in|en)\s+|[(\[:=]\s*)({_WORD})\.?\s*(?=$|[)\]])", text)
    if concepts & {"time", *LENGTH_ROLES}:
        words += re.findall(rf"\b(?:in|en)\s+({_WORD})", text)
    return words


def _known_units(announced: list[str], text: str) -> list[str]:
    """A short form such as "min" counts only if it is announced; "minutes" counts anywhere."""
    spelt_out = [word for word in re.findall(_WORD, text) if len(word) > _LONGEST_SHORT_FORM]
    words = dict.fromkeys([*announced, *spelt_out, *re.findall(_CHINESE_UNITS, text)])
    return [word for word in words if is_time_unit(word) or (metres_in(word) and word != "in")]


def _is_only_about_a_unit(text: str, concepts: set[str | None]) -> bool:
    """As in "Unit: weeks"."""
    known = concepts - {None}
    has_the_form = re.match(r"\W*(all |alle )?\w+\s*(:|=|are in |in )\s*\w+$", text)
    return bool(has_the_form and known) and known <= {"unit", "time"}


def unit_from(captions: list[Caption], role: str) -> tuple[Caption | None, str | None]:
    """The caption that gives a column's unit, or else what is in doubt."""
    if role in HANDLING_ROLES:
        best_first = [{role}, {"times"}, {"soaks"}]
    else:
        best_first = [{"length"} if role in LENGTH_ROLES else {"soaks", "times"}]
    for subjects in best_first:
        if fitting := [caption for caption in captions if caption.about in subjects]:
            first = fitting[0]
            if other := next((own for own in fitting if _size(own.unit) != _size(first.unit)), None):
                return None, f"{first.place} says {first.unit} but {other.place} says {other.unit}"
            if subjects == {"soaks"} and seconds_in(first.unit) != 1:
                return None, f"{first.place} says {first.unit}, which may or may not hold for this column"
            return first, None
    return None, None


def _size(unit: str) -> object:
    return seconds_in(unit) or metres_in(unit) or unit
