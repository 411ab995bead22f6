"""What the words over a column of an order list say. Many roles leave it to the values to settle them."""

import re
import unicodedata
from functools import lru_cache

from hoistsim.files.sheets.headings.heading import BRACKETED, Heading, heading_of
from hoistsim.files.sheets.headings.words import clean_unit, is_time_unit
from hoistsim.files.sheets.orders.vocabulary import concepts_of, words_of

UNCLEAR_TIME, UNCLEAR_QUANTITY = "unclear time", "unclear quantity"
PRODUCT_ROLES = ("part", "item", "job", "process")
AMOUNT_ROLES = ("quantity", "pieces", "amount", "measure")

_WHEN = "date time clock term"
_OF_WHAT = "order job load batch part item"
_HOW_MANY = "count quantity number total order job ordered open required"
_CALLED = "number name process"
# A heading has the first role whose first concepts it has, with only some of the second beyond them.
_ROLES = [
    ("due", "due", f"{_WHEN} {_OF_WHAT} by delivery end latest required"),
    ("due", "term", "date time clock end done latest"),
    *(("due", f"{end} {by}", _WHEN) for end in ("end", "done") for by in ("by", "latest")),
    ("delivery", "delivery", f"{_WHEN} order by latest required customer"),
    ("delivery", "required", f"{_WHEN} by end customer"),
    ("delivery", "customer due", _WHEN),
    ("delivery", "customer term", "date"),
    *(("delivery", concept, "date time clock") for concept in ("by", "latest")),
    ("release", "release", f"{_WHEN} {_OF_WHAT} start from earliest"),
    ("release", "earliest", f"{_WHEN} start"),
    *(("release", f"start {concept}", _WHEN) for concept in ("from", "min")),
    ("soaked", "soaked", "time"),
    ("received", "received", f"{_WHEN} order part item"),
    *(("other", f"order {when}", "date time clock customer") for when in ("date", "time", "clock")),
    ("other", "ordered date", "time clock"),
    ("date", "date", "time clock"),
    *(("time", concept, "") for concept in ("time", "clock")),
    ("end", "end", f"{_WHEN} order"),
    ("end", "week", "due delivery term required number"),
    ("done", "done", "date time clock count quantity pieces loads"),
    ("dropped", "dropped", "date"),
    ("active", "active", ""),
    ("count", "loads", _HOW_MANY),
    *(("count", f"count {carrier}", "total required") for carrier in ("load", "rack", "carrier", "batch")),
    ("pieces", "pieces", f"{_HOW_MANY} part batch"),
    *(("pieces", f"parts {concept}", _HOW_MANY) for concept in ("number", "quantity")),
    *(("measure", own, "count number total order open process") for own in ("weight", "area", "packages")),
    *(("quantity", f"quantity {own}", _HOW_MANY) for own in ("weight", "area", "packages")),
    *(("quantity", own, f"{_HOW_MANY} {_OF_WHAT} parts rack delivery due") for own in ("quantity", "count")),
    *(("quantity", concept, "") for concept in ("ordered", "open")),
    ("amount", "amount", "order ordered"),
    ("unit", "unit", "quantity order time"),
    ("priority", "priority", f"{_OF_WHAT} number"),
    ("rush", "rush", "order job"),
    ("status", "status", f"{_OF_WHAT} line number process"),
    ("part", "part", _CALLED),
    ("parts", "parts", ""),
    ("position", "position", "order number"),
    *(("position", f"order {concept}", "number") for concept in ("line", "item")),
    ("line", "line", "item number"),
    ("item", "item", _CALLED),
    ("job", "job", _CALLED),
    ("load", "load", "number name"),
    ("batch", "batch", "number name load order"),
    *((concept, concept, "number name") for concept in ("rack", "carrier")),
    ("order", "order", "number name job process"),
    ("process", "process", "number name end"),
    *(("process", f"customer {concept}", _CALLED) for concept in ("part", "item")),
    ("name", "name", ""),
    ("number", "number", ""),
    ("machine", "machine", "number name"),
]
_ROLE_SETS = [(role, set(needs.split()), set(f"{needs} {may}".split())) for role, needs, may in _ROLES]
_CARRIERS = {"load", "loads", "rack", "carrier", "batch"}
_AMOUNTS = {"count", "quantity", "pieces", "parts", "weight", "area", "amount"}
_OF_TIME = set(f"{_WHEN} due release start end earliest latest before week min max".split())
# With any of these, "min" and "max" are not the ends of a soak window.
_NO_STATION = _AMOUNTS | {"loads", "figure", "size", "capacity"} | _OF_TIME - {"time", "end", "min", "max"}
# What a line's headings say of a load that is in it, and the other words for its share of the mix.
_AS_IN_A_LINE = {"station": "station", "station_number": "station", "step": "step", "count": "quantity"}
_LAST_WORD = re.compile(r"(?P<name>.+?)(?P<gap>\s+(?:in|en)\s+|\s*[_/,]\s*|\s+)(?P<unit>[^\s_/,]+)")


@lru_cache(maxsize=4096)
def order_heading(text: str) -> Heading:
    """For the end of a soak window, the heading's `product` is the station."""
    name, unit = _split_unit(_spelt_plainly(text[:260]))
    says_time = is_time_unit(unit)
    heading = Heading(text[:260], unit=unit, says_time=says_time)
    if window := _as_end_of_window(heading, name):
        return window
    # Brackets may also hold words, as in "Qty (racks)". Days are a unit, though not one that is read.
    in_brackets = set() if says_time else concepts_of(unit or "")
    if in_brackets and in_brackets.isdisjoint((None, "week")):
        return Heading(heading.text, _role(f"{name} {unit}", says_time))
    return heading._replace(role=_role(name, says_time))


def _spelt_plainly(text: str) -> str:
    """German makes "Chargennummer" and "Teilenummer" of a plural, though each is the number of one."""
    text = unicodedata.normalize("NFKC", text)
    text = re.sub(r"(?i)\b(?:(charge)n|(teil)e)[ -]?(?=n[ru]|bez)", r"\1\2 ", text)
    return re.sub(r"(?i)\bq\.t", "qt", text)


def _split_unit(text: str) -> tuple[str, str | None]:
    """The unit is in the last brackets, or is a last word that is a unit of time."""
    if brackets := BRACKETED.findall(text):
        return BRACKETED.sub(" ", text).strip(), clean_unit(brackets[-1]) or None
    found = _LAST_WORD.fullmatch(text.strip(" .:*"))
    if found and is_time_unit(unit := clean_unit(found["unit"])) and concepts_of(unit) != {"clock"}:
        concepts = concepts_of(found["name"])
        # In "Min Rinse H", the letter is part of a name.
        is_apart = len(unit) > 1 or not found["gap"].isspace()
        if concepts & {"due", "term", "delivery", "release", "soaked", "earliest", "start"}:
            return found["name"], unit
        if is_apart and concepts & {"min", "max"}:
            return found["name"], unit
    return text, None


def _as_end_of_window(heading: Heading, name: str) -> Heading | None:
    """Such as "Min Nickel (s)" or "T2 max"."""
    words = words_of(name)
    ends = [word for word in words if word.concept in ("min", "max")]
    if len(ends) != 1 or _NO_STATION.intersection(word.concept for word in words):
        return None
    if heading.unit is not None and "figure" in concepts_of(heading.unit):
        return heading._replace(role="other")
    for word in (own for own in words if own.concept in ("min", "max", "time")):
        name = name[: word.start] + " " * word.length + name[word.end :]
    station = re.sub(r"^(in|im|at|en|dans)\s+", "", " ".join(name.split()).strip(" _-:.,/"))
    return heading._replace(role=ends[0].concept, product=station or None)


def _role(name: str, says_time: bool) -> str | None:
    concepts = concepts_of(name)
    if concepts & {"figure", "created"}:
        return _role_of_a_figure(concepts)
    if _numbers_a_plural(name):
        return UNCLEAR_QUANTITY
    if per := _role_with_per(name, concepts):
        return per
    if re.fullmatch(r"(?i)(not|nicht) (before|vor)", name.strip()):
        return "release"
    role = next((role for role, needs, may in _ROLE_SETS if needs <= concepts <= may), None)
    return role or _role_of_the_rest(name, concepts, says_time)


def _role_of_a_figure(concepts: set[str | None]) -> str:
    """A price is of no concern, but "Current due date" and "Net qty" may be."""
    if concepts & {"due", "term", "release"} or {"delivery", "date"} <= concepts:
        return UNCLEAR_TIME
    return UNCLEAR_QUANTITY if concepts & {"quantity", "count"} else "other"


def _numbers_a_plural(name: str) -> bool:
    """ "No. of racks" counts them, but "Racks no." may list them."""
    return [word.concept for word in words_of(name)] in (["loads", "number"], ["pieces", "number"])


def _role_with_per(name: str, concepts: set[str | None]) -> str | None:
    """So much to a load, as in "Pcs/rack" or "Rack capacity"; or so much to something else."""
    spelt_out = name.replace("/", " per ") if concepts & _AMOUNTS else name
    in_order = [word.concept for word in words_of(spelt_out)]
    if "per" not in in_order:
        is_capacity = "capacity" in concepts and concepts <= {"capacity", "max", *_CARRIERS, *_AMOUNTS}
        return "per_load" if is_capacity else None
    if concepts & _OF_TIME - {"max"}:
        return UNCLEAR_TIME
    before, after = in_order[: in_order.index("per")], in_order[in_order.index("per") + 1 :]
    if _CARRIERS.intersection(after):
        return (
            "per_load" if {*before, *after} <= {"max", "number", *_CARRIERS, *_AMOUNTS} else UNCLEAR_QUANTITY
        )
    is_of_no_concern = "packages" in after or (concepts & {"weight", "area"} and "quantity" not in before)
    return "other" if is_of_no_concern else UNCLEAR_QUANTITY


def _is_about_a_carriers_size(concepts: set[str | None]) -> bool:
    """As "Lot size" and "Rack load" may be."""
    return concepts == {"rack", "load"} or ("size" in concepts and not concepts.isdisjoint(_CARRIERS))


def _role_of_the_rest(name: str, concepts: set[str | None], says_time: bool) -> str | None:
    """For words that make none of the known headings."""
    as_in_a_line = heading_of(name).role or ""
    if as_in_a_line in ("from", "to"):
        return as_in_a_line
    if as_in_a_line in _AS_IN_A_LINE:
        return _AS_IN_A_LINE[as_in_a_line]
    if "pieces" in concepts and concepts & {"weight", "area"}:
        return "other"
    if concepts & {"count", "quantity", "pieces", "loads"} or _is_about_a_carriers_size(concepts):
        return UNCLEAR_QUANTITY
    if says_time or concepts & _OF_TIME:
        return UNCLEAR_TIME
    is_known = concepts & {"customer", "aside", "number", "weight", "area", "size", "delivery"}
    return "other" if is_known else None
