"""What a column's heading says: its role, its unit and, in the wide layout, its product."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from hoistsim.files.sheets.headings.words import Word, clean_unit, is_time_unit, metres_in, words_in

WINDOW_ROLES = frozenset(
    {"min", "max", "time", "nominal", "tolerance", "overstay", "plusminus", "plus", "minus"}
)
HANDLING_ROLES = frozenset({"move", "drip", "lift", "lower", "crossing"})
TIME_ROLES = (
    WINDOW_ROLES | HANDLING_ROLES | {"start", "end", "hold", "cycle_time", "release", "due", "soaked"}
)
LENGTH_ROLES = frozenset({"position", "distance", "spacing"})
STATION_ROLES = frozenset({"station", "name", "station_number", "number", "first", "process"})

# A heading has a role if it has all of the first concepts, and beyond them only some of the second.
_ROLES = [
    ("first", "min station", "number"),
    ("first", "first station", "number"),
    ("last", "max station", "number"),
    ("last", "last station", "number"),
    ("station_number", "station number", ""),
    ("name", "station name", "process"),
    ("station", "station", "process"),
    ("part", "part", "name number"),
    ("process", "step name", ""),
    ("process", "process", "name step"),
    ("step", "step", "number"),
    ("name", "name", ""),
    ("number", "number", ""),
    ("spacing", "spacing", "distance from to station"),
    ("position", "position", "station rail"),
    ("position", "distance from", "start load"),
    ("distance", "distance", "station"),
    ("capacity", "capacity", "station number max"),
    ("group", "group", "station number name"),
    ("unit", "unit", "time"),
    ("rail", "rail", "name number"),
    ("count", "count", "part load"),
    ("count", "number load", "count"),
    ("cycle_time", "cycle", "time"),
    ("load", "load", "name number"),
    *((role, role, "time min") for role in ("drip", "move", "lift", "lower", "crossing")),
    *((role, role, "time date") for role in ("start", "end", "hold", "release", "due", "soaked")),
    ("release", "min start", "time"),
    ("from", "from", "station"),
    ("to", "to", "station"),
    ("hoist", "hoist", "number"),
    ("date", "date", ""),
    ("format", "format", ""),
]
_ROLE_SETS = [
    (role, frozenset(needs.split()), frozenset(f"{needs} {may}".split())) for role, needs, may in _ROLES
]
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WINDOW_WORDS = {*WINDOW_ROLES, "process", "move", "drip"}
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
    if len(text) > 260:
        return Heading(text[:40])
    name, unit = _signs_in_words(unicodedata.normalize("NFKC", text.replace("\u00ba", "\u00b0"))), None
    for found in reversed(list(_BRACKETED.finditer(name))):
        inside = found[1].strip()
        is_words = not is_unit(clean_unit(inside)) and {w.concept for w in words_in(inside)} <= {
            *WINDOW_ROLES,
            "spacing",
            "from",
            "station",
        }
        if is_words or unit is None:
            unit = unit if is_words else clean_unit(inside) or None
            name = f"{name[: found.start()]} {inside * is_words} {name[found.end() :]}"
    if unit is not None:
        return _named(text, name, unit)
    plain = _named(text, name, None)
    suffixed = re.fullmatch(
        r"(.+?)(?:[\s_]+(?:in|en))?[\s_/,]*((?<=[\s_/,])[^\W\d_]+(?::\w+)*|%)\.?[\s:*]*", name, re.DOTALL
    )
    if suffixed and is_unit(unit := clean_unit(suffixed[2])):
        with_unit = _named(text, suffixed[1], unit)
        if (
            with_unit.role in ("time", "nominal")
            and unit == "min"
            and not re.search(r"[/,]|\b(in|en)\b", name)
        ):
            return plain._replace(may_be_minutes=True)
        if with_unit.role in (LENGTH_ROLES if metres_in(unit) else TIME_ROLES) or (
            with_unit.role and not plain.role
        ):
            return with_unit
    return plain


def is_unit(unit: str) -> bool:
    return is_time_unit(unit) or unit == "%" or metres_in(unit) is not None


def _signs_in_words(text: str) -> str:
    text = re.sub(r"\u00b1|\+\s*/?\s*[-\u2212]", " plusminus ", text)
    text = re.sub(r"(?<![^\s(\[])\+|\+(?![^\s)\]])", " plus ", text)
    return (
        re.sub(r"^\s*[-\u2212](?=\s*[^\W\d])|[-\u2212]\s*(?=$|[(\[)\]])", " minus ", text)
        if re.search(r"\w", text)
        else text
    )


def _named(text: str, name: str, unit: str | None) -> Heading:
    words = [word for word in words_in(name) if word.concept != "filler"]
    concepts = {word.concept for word in words}
    says_time = is_time_unit(unit) or any(w.concept == "time" and w.end - w.start > 1 for w in words)
    is_physical = "physical" in concepts or (unit is not None and _PHYSICAL_UNIT.search(unit))
    if (is_physical and not says_time) or concepts & {"total", "remark"}:
        return Heading(text, "other", unit)
    if not (concepts == {"process"} and says_time) and concepts != {"lower", "min"}:
        for role, needs, may in _ROLE_SETS:
            if needs <= concepts <= may:
                return Heading(text, role, unit, says_time=says_time)
    return _window(Heading(text, None, unit, says_time=says_time), name, words)


def _window(heading: Heading, name: str, words: list[Word]) -> Heading:
    """Words that say nothing of a window name the product."""
    concepts = {word.concept for word in words}
    if concepts & {"tolerance", "nominal"} and "lower" in concepts:
        words = [word._replace(concept="minus") if word.concept == "lower" else word for word in words]
    # In "T min" the letter is the time, unless the heading has a better word for that.
    has_time = any(w.concept == "time" and w.end - w.start > 1 for w in words)
    own = [
        index
        for index, word in enumerate(words)
        if word.concept not in _WINDOW_WORDS
        or (word.end - word.start == 1 and has_time and word.concept == "time")
    ]
    found = {word.concept for index, word in enumerate(words) if index not in own}
    if {words[index].concept for index in own} == {"station"} and words[own[0]].end - words[own[0]].start > 2:
        own = []  # "Time in tank"
    if not found - {"process"} and not (found and heading.says_time):
        return heading
    if own and own[-1] - own[0] != len(own) - 1:
        return heading
    if "tolerance" in found:
        found = {{"min": "minus", "max": "plus"}.get(concept or "", concept) for concept in found}
    roles = found - {"time", "process"}
    for general in ("nominal", "tolerance"):
        roles = roles - {general} or roles
    if len(roles) > 1 or (roles & {"plus", "minus"} and own and "tolerance" not in found):
        return heading
    product = name[words[own[0]].start : words[own[-1]].end] if own else None
    return heading._replace(role=roles.pop() if roles else "time", product=product)


def under(group: str, heading: Heading) -> Heading:
    """A heading with another over it: "Min" under "Bracket (min)", or "(s)" under "Drip"."""
    if not heading.text or heading.text == group:
        return heading_of(group)
    above, text, own_unit = heading_of(group), f"{group} {heading.text}", clean_unit(heading.text)
    if above.role == "other":
        return Heading(text, "other", above.unit)
    if heading.role is None and (is_unit(own_unit) or heading.text[0] in "(["):
        return above._replace(
            text=text, unit=above.unit or own_unit, says_time=above.says_time or is_time_unit(own_unit)
        )
    name = _BRACKETED.sub(" ", group).strip() if above.unit is None or is_unit(above.unit) else group
    if above.unit and is_unit(above.unit) and name == group:
        name = re.sub(r"(?:[\s_]+(?:in|en))?[\s_/,]*[^\s_/,]+$", "", group)
    if is_unit(clean_unit(group)) and not (
        above.role
        and above.unit is None
        and clean_unit(group) == group.lower() == "min"
        and heading.role == "time"
    ):
        above, name = Heading(group, None, clean_unit(group)), ""
    elif (
        above.role is None
        and above.unit is None
        and (found := re.fullmatch(r"(.+?)\s+(?:in|en)\s+(\S+)", group))
        and is_unit(clean_unit(found[2]))
    ):
        above, name = above._replace(unit=clean_unit(found[2])), found[1]
    unit = heading.unit or above.unit
    if heading.role in ("from", "to") and (above.role in ("time", "nominal") or is_time_unit(unit)):
        heading = heading_of("min" if heading.role == "from" else "max")
    joined = heading_of(
        f"{name} {_BRACKETED.sub(' ', heading.text)}".strip() + (f" ({unit})" if unit else "")
    )
    if heading.role in WINDOW_ROLES | {"move", "drip"} and heading.product is None:
        if above.role in (None, "part", "number") or above.product:
            product = above.product or name or None
            says_time = heading.says_time or joined.says_time
            return heading._replace(
                text=text,
                unit=unit if unit is None or is_unit(unit) or heading.unit else None,
                product=product,
                says_time=says_time,
            )
        return joined._replace(text=text, may_be_minutes=False)
    if heading.role is None and above.role in WINDOW_ROLES:
        return above._replace(text=text, unit=unit, product=_BRACKETED.sub("", heading.text).strip())
    if (
        joined.role
        and joined.product is None
        and (heading.role not in LENGTH_ROLES or joined.role in LENGTH_ROLES)
    ):
        return joined._replace(text=text, unit=unit if joined.role in TIME_ROLES | LENGTH_ROLES else None)
    return heading
