"""Units that a title or a footnote gives, such as "All times in minutes"."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from hoistsim.files.sheets.headings.heading import HANDLING_ROLES, LENGTH_ROLES
from hoistsim.files.sheets.headings.words import (
    bare,
    concepts_in,
    is_time_unit,
    mentions,
    metres_in,
    seconds_in,
)

_WORD = r"(?:[^\W\d_]+(?::[a-z]+)*)"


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
    text, concepts = bare(clause).strip(" .*"), concepts_in(clause)
    # A unit straight after a number belongs to that number.
    text = re.sub(rf"(?<![\w.])\d[\d.]*\s*(?!in\b|en\b){_WORD}", " ", text)
    announced = re.findall(rf"(?:\b(?:in|en)\s+|[(\[:=]\s*)({_WORD})\.?\s*(?=$|[)\]])", text)
    spelt_out = [word for word in re.findall(_WORD, text) if len(word) > 4] + re.findall(
        "\u5206\u949f|\u79d2|\u5c0f\u65f6|\u6beb\u7c73|\u5398\u7c73", text
    )
    announced += re.findall(rf"\b(?:in|en)\s+({_WORD})", text) * bool(concepts & {"time", *LENGTH_ROLES})
    units = dict.fromkeys(u for u in announced + spelt_out if is_time_unit(u) or (metres_in(u) and u != "in"))
    if concepts & {"speed", "physical", "cycle", "total"}:
        return []
    handling = sorted(role for role in HANDLING_ROLES if role in concepts)
    about = handling or ["times" if mentions(clause, "every") else "soaks"]
    is_only_a_unit = re.match(r"\W*(all |alle )?\w+\s*(:|=|are in |in )\s*\w+$", text)
    if (
        not units
        and announced
        and is_only_a_unit
        and concepts - {None}
        and concepts <= {"unit", "time", None}
    ):
        return [(own, announced[0]) for own in about]
    return [(own, unit) for unit in units for own in (about if is_time_unit(unit) else ["length"])]


def unit_from(captions: list[Caption], role: str) -> tuple[Caption | None, str | None]:
    """The caption that gives a column's unit, or else what is in doubt."""
    wanted = ["length"] if role in LENGTH_ROLES else ["soaks times"]
    if role in HANDLING_ROLES:
        wanted = [role, "times", "soaks"]
    for about in wanted:
        if own := [caption for caption in captions if caption.about in about.split()]:
            if other := next((c for c in own if _size(c.unit) != _size(own[0].unit)), None):
                return None, f"{own[0].place} says {own[0].unit} but {other.place} says {other.unit}"
            if about == "soaks" and seconds_in(own[0].unit) != 1:
                return None, f"{own[0].place} says {own[0].unit}, which may or may not hold for this column"
            return own[0], None
    return None, None


def _size(unit: str) -> object:
    return seconds_in(unit) or metres_in(unit) or unit
