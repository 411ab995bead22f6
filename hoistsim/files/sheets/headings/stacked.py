"""A heading with another over it: "Min" under "Bracket (min)", or "(s)" under "Drip"."""

import re

from hoistsim.files.sheets.headings.heading import (
    BRACKETED,
    Heading,
    could_name_a_product,
    heading_of,
    is_unit,
)
from hoistsim.files.sheets.headings.roles import (
    LENGTH_ROLES,
    MEASURED_ROLES,
    POSITION_ROLES,
    PRODUCT_ROLES,
    WINDOW_ROLES,
)
from hoistsim.files.sheets.headings.words import clean_unit, is_time_unit


def under(group: str, heading: Heading) -> Heading:
    """What the two say together."""
    if not heading.text or heading.text == group:
        return heading_of(group)
    above, text, own_unit = heading_of(group), f"{group} {heading.text}", clean_unit(heading.text)
    if above.role == "other":
        return Heading(text, "other", above.unit)
    if heading.role is None and (is_unit(own_unit) or heading.text[0] in "(["):
        says_time = above.says_time or is_time_unit(own_unit)
        return above._replace(text=text, unit=above.unit or own_unit, says_time=says_time)
    above, name = _split_group(group, heading)
    unit = heading.unit or above.unit
    is_of_times = above.role in ("time", "nominal") or is_time_unit(unit)
    if is_of_times and heading.role in ("from", "to"):
        heading = heading_of({"from": "min", "to": "max"}[heading.role])
    return _combined(text, above, name, heading, unit)


def _split_group(group: str, below: Heading) -> tuple[Heading, str]:
    """The upper heading with any unit that it gives, and its words without that unit."""
    above = heading_of(group)
    is_minimum = group.lower() == "min" and below.role == "time"
    if is_unit(clean_unit(group)) and not is_minimum:
        return Heading(group, None, clean_unit(group)), ""
    name = BRACKETED.sub(" ", group).strip()
    if above.unit is None:
        found = re.fullmatch(r"(?P<name>.+?)\s+(?:in|en)\s+(?P<unit>\S+)", group)
        if above.role is None and found and is_unit(unit := clean_unit(found["unit"])):
            return above._replace(unit=unit), found["name"]
        return above, name
    if not is_unit(above.unit):
        return above, group
    if name == group:  # The unit is not in brackets, but the last word.
        name = re.sub(r"(?:[\s_]+(?:in|en))?[\s_/,]*[^\s_/,]+$", "", group)
    return above, name


def _combined(text: str, above: Heading, name: str, below: Heading, unit: str | None) -> Heading:
    """A product over a time, a time over a product, or two halves of one heading."""
    words = f"{name} {BRACKETED.sub(' ', below.text)}".strip()
    joined = heading_of(f"{words} ({unit})" if unit else words)
    if below.role in PRODUCT_ROLES and below.product is None:
        if could_name_a_product(above) or above.role in ("part", "number") or above.product:
            return _for_product(below, above, name, joined)._replace(text=text)
        return joined._replace(text=text, may_be_minutes=False)
    if could_name_a_product(below) and above.role in (*WINDOW_ROLES, "keep_hoist"):
        return above._replace(text=text, unit=unit, product=BRACKETED.sub("", below.text).strip())
    if above.role in POSITION_ROLES and below.role == "y":  # Also where "Position" is merged over X and Y.
        return below._replace(text=text, unit=unit)
    return _as_one_heading(text, below, joined, unit)


def _as_one_heading(text: str, below: Heading, joined: Heading, unit: str | None) -> Heading:
    """The two `joined`, if that makes sense; else the lower one alone."""
    keeps_its_kind = below.role not in LENGTH_ROLES or joined.role in LENGTH_ROLES
    if joined.role and joined.product is None and keeps_its_kind:
        return joined._replace(text=text, unit=unit if joined.role in MEASURED_ROLES else None)
    return below


def _for_product(below: Heading, above: Heading, name: str, joined: Heading) -> Heading:
    """Brackets after a product's name need not hold a unit."""
    unit_above = above.unit if is_unit(above.unit or "") else None
    if below.role == "keep_hoist":
        return below._replace(product=above.product or name or None)
    return below._replace(
        unit=below.unit or unit_above,
        product=above.product or name or None,
        says_time=below.says_time or joined.says_time,
    )
