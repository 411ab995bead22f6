"""What a column's heading says: its role, its unit and, in the wide layout, its product."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from hoistsim.files.sheets.headings.roles import (
    LENGTH_ROLES,
    PRODUCT_ROLES,
    TIME_ROLES,
    WINDOW_ROLES,
    role_of,
)
from hoistsim.files.sheets.headings.words import (
    Word,
    bare,
    clean_unit,
    is_time_unit,
    metres_in,
    phrases,
    words_in,
)

BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WINDOW_WORDS = {*PRODUCT_ROLES, "process"}
# In brackets, these say what the column is, as in "Time (max)", and are not its unit.
_BRACKETED_WORDS = {*WINDOW_ROLES, "spacing", "from", "station"}
_LAST_WORD = re.compile(
    r"(?P<name>.+?)(?:[\s_]+(?:in|en))?[\s_/,]*(?P<unit>(?<=[\s_/,])[^\W\d_]+(?::\w+)*|%)\.?[\s:*]*",
    re.DOTALL,
)
# A product's name at its limit, and some words; anything longer is a sentence.
_LONGEST_HEADING = 260
_PHYSICAL_UNIT = re.compile(r"°|℃|\b(deg|[cfavk]|bar|ph|rpm|[µu]m|[µm]s/cm)$|^(m?g|ml|a|l)/")


class Heading(NamedTuple):
    """The role "other" is for columns that are known to be of no concern, such as a temperature."""

    text: str
    role: str | None = None
    unit: str | None = None
    product: str | None = None
    # "Time min" could be the minimum, or a time in minutes.
    may_be_minutes: bool = False
    # Whether the words or the unit say that it is a time, and whether the user has said what it is.
    says_time: bool = False
    is_given: bool = False


@lru_cache(maxsize=4096)
def heading_of(text: str) -> Heading:
    """Takes off the unit, which is in brackets or the last word, and reads the rest."""
    if len(text) > _LONGEST_HEADING:
        return Heading(text[:40])
    tidy = _signs_in_words(unicodedata.normalize("NFKC", text.replace("\u00ba", "\u00b0")))
    name, unit = _split_bracketed_unit(tidy)
    return _with_unit_at_the_end(text, name) if unit is None else _named(text, name, unit)


def is_known_heading(text: str) -> bool:
    return heading_of(text).role is not None


def could_name_a_product(heading: Heading) -> bool:
    """Over or under a heading of times, X and Y are products like any other letter."""
    return heading.role is None or BRACKETED.sub("", heading.text).strip().upper() in ("X", "Y")


def _split_bracketed_unit(name: str) -> tuple[str, str | None]:
    """The name without its unit, which is in the last brackets that do not hold known words."""
    unit = None
    for found in reversed(list(BRACKETED.finditer(name))):
        inside = found[1].strip()
        before, after = name[: found.start()], name[found.end() :]
        if (
            not is_unit(clean_unit(inside))
            and {word.concept for word in words_in(inside)} <= _BRACKETED_WORDS
        ):
            name = f"{before} {inside} {after}"
        elif unit is None:
            name, unit = f"{before}  {after}", clean_unit(inside) or None
    return name, unit


def _with_unit_at_the_end(text: str, name: str) -> Heading:
    """As in "max_s" or "Time in min", if the last word is a unit that suits the rest."""
    plain = _named(text, name, None)
    found = _LAST_WORD.fullmatch(name)
    if not (found and is_unit(unit := clean_unit(found["unit"]))):
        return plain
    with_unit = _named(text, found["name"], unit)
    may_be_minimum = unit == "min" and not re.search(r"[/,]|\b(in|en)\b", name)
    if may_be_minimum and with_unit.role == "wet":  # "Wet min" is the minimum of a product called Wet.
        return plain
    if may_be_minimum and with_unit.role in ("time", "nominal"):
        return plain._replace(may_be_minutes=True)
    suits = with_unit.role in (LENGTH_ROLES if metres_in(unit) else TIME_ROLES)
    return with_unit if suits or (with_unit.role and not plain.role) else plain


def is_unit(unit: str) -> bool:
    return is_time_unit(unit) or unit == "%" or metres_in(unit) is not None


def _signs_in_words(text: str) -> str:
    """Spells out plus and minus signs, which would be lost between words."""
    text = re.sub(r"\u00b1|\+\s*/?\s*[-\u2212]", " plusminus ", text)
    text = re.sub(r"(?<![^\s(\[])\+|\+(?![^\s)\]])", " plus ", text)
    return (
        re.sub(r"^\s*[-\u2212](?=\s*[^\W\d])|[-\u2212]\s*(?=$|[(\[)\]])", " minus ", text)
        if re.search(r"\w", text)
        else text
    )


def _named(text: str, name: str, unit: str | None) -> Heading:
    """The heading that `text` is, once it is split into this name and unit."""
    words = [word for word in words_in(name) if word.concept != "filler"]
    concepts = {word.concept for word in words}
    if _says_per_load(name):
        return Heading(text, "per_load", unit)
    says_time = is_time_unit(unit) or _spells_out_time(words)
    is_physical = "physical" in concepts or _PHYSICAL_UNIT.search(unit or "")
    if (is_physical and not says_time) or concepts & {"total", "remark"}:
        return Heading(text, "other", unit)
    if _names_both_axes(name, words):
        return Heading(text, None, unit)
    if not says_time and (kept := _as_keep_hoist(text, name, words)):
        return kept
    heading = Heading(text, _plain_role(concepts, says_time), unit, says_time=says_time)
    return heading if heading.role else _as_window(heading, name, words)


def _says_per_load(name: str) -> bool:
    """Such as "per_load", "Pcs/rack" or "Stück je Gestell"."""
    words = re.findall(r"[^\W_]+", bare(name).replace("/", " per "))
    if bare(name).strip() in phrases("per_load"):
        return True
    if len(words) not in (2, 3) or words[-2] not in phrases("per") or words[-1] not in phrases("carriers"):
        return False
    return len(words) == 2 or words[0] in phrases("pieces")


def _plain_role(concepts: set[str | None], says_time: bool) -> str | None:
    """None for what may be part of a window: "Process (s)" is a soak, and "Lower min" its lower end."""
    is_window = (concepts == {"process"} and says_time) or concepts == {"lower", "min"}
    return None if is_window else role_of(concepts)


def _names_both_axes(name: str, words: list[Word]) -> bool:
    """As in "X/Y", whose concepts are those of "Position Y"."""
    has_x = any(name[word.start : word.end] in ("x", "X") for word in words)
    return has_x and role_of({word.concept for word in words}) == "y"


def _as_keep_hoist(text: str, name: str, words: list[Word]) -> Heading | None:
    """Such as "Hoist stays", or for one product, "A keep hoist"."""
    concepts = {word.concept for word in words}
    if "hoist" not in concepts or concepts.isdisjoint(("stay", "hold")):
        return None
    name = re.sub(r"(?i)\b(y/n|j/n|o/n|s/n|yes/no)\b", lambda found: " " * len(found[0]), name)
    own = ("hoist", "stay", "hold")
    others = [word for word in words if word.concept not in own and name[word.start : word.end].strip()]
    product = name[others[0].start : others[-1].end] if others else None
    return Heading(text, "keep_hoist", product=product)


def _spells_out_time(words: list[Word]) -> bool:
    """A lone "T" may be a temperature or a product."""
    return any(word.concept == "time" and word.length > 1 for word in words)


def _as_window(heading: Heading, name: str, words: list[Word]) -> Heading:
    """The heading as a column of a window, if it is one. Words that say nothing of that name the product."""
    if any(word.concept in ("tolerance", "nominal") for word in words):
        words = [word._replace(concept="minus") if word.concept == "lower" else word for word in words]
    others = _other_words(words)
    concepts = {word.concept for index, word in enumerate(words) if index not in others}
    if _only_say_tank([words[index] for index in others]):
        others = []
    is_scattered = bool(others) and others[-1] - others[0] != len(others) - 1
    role = _window_role(concepts, heading.says_time, has_product=bool(others))
    if role is None or is_scattered:
        return heading
    product = name[words[others[0]].start : words[others[-1]].end] if others else None
    return heading._replace(role=role, product=product)


def _other_words(words: list[Word]) -> list[int]:
    """The indices of those that say nothing of a window.

    In "T min" the letter is the time, unless the heading has a better word for that.
    """
    has_better = _spells_out_time(words)
    return [
        index
        for index, word in enumerate(words)
        if word.concept not in _WINDOW_WORDS or (has_better and word.concept == "time" and word.length == 1)
    ]


def _only_say_tank(words: list[Word]) -> bool:
    """As in "Time in tank". Two letters are more likely a product."""
    return {word.concept for word in words} == {"station"} and words[0].length > 2


def _window_role(concepts: set[str | None], says_time: bool, has_product: bool) -> str | None:
    if not concepts or (concepts == {"process"} and not says_time):
        return None
    is_tolerance = "tolerance" in concepts
    roles = concepts - {"time", "process"}
    if is_tolerance:
        roles = {{"min": "minus", "max": "plus"}.get(role or "", role) for role in roles}
    for general in ("nominal", "tolerance"):  # These give way to a word that says more.
        roles = roles - {general} or roles
    # In "A plus", the sign belongs to the name.
    if len(roles) > 1 or (roles & {"plus", "minus"} and has_product and not is_tolerance):
        return None
    return roles.pop() if roles else "time"
