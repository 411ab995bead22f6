"""Exact numbers, durations and names from whatever users write, and back to text."""

import re
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Integral, Real

from hoistsim.model import limits
from hoistsim.model.errors import InputError, shown

Number = int | float | str | Decimal | Fraction

SECONDS_PER_UNIT = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), Fraction(1)),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), Fraction(60)),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Fraction(3600)),
    "ms": Fraction(1, 1000),
}
_CLOCK = re.compile(r"(?:([0-9]{1,9}):(?=[0-5]?[0-9]:))?([0-9]{1,9}):([0-5]?[0-9](?:\.[0-9]{1,20})?)")
_WITH_UNIT = re.compile(r"([-+]?[0-9./]+)\s*([a-z]+)")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_RATIO = re.compile(r"(-?[0-9]{1,60})/([1-9][0-9]{0,60})")


def to_number(value: object, what: str) -> Fraction:
    """The exact value; a float counts as the decimal that it prints as."""
    if isinstance(value, Fraction) and abs(value.numerator) <= limits.MAGNITUDE:
        return value
    number: Fraction | Decimal
    if isinstance(value, Fraction):
        number = value
    elif isinstance(value, bool) or not isinstance(value, str | Decimal | Real):
        raise InputError(f"{what} is {shown(value)}; write a number")
    elif isinstance(value, Integral):
        number = Fraction(int(value))
    elif ratio := _RATIO.fullmatch(str(value).strip()):
        number = Fraction(int(ratio[1]), int(ratio[2]))
    else:
        number = _finite_decimal(value, what)
    if not -limits.MAGNITUDE <= number <= limits.MAGNITUDE:
        raise InputError(f"{what} is {shown(value)}; the limit for any number is {limits.MAGNITUDE:,}")
    return Fraction(number)


def _finite_decimal(value: object, what: str) -> Decimal:
    try:
        number = Decimal(str(value).strip())
    except InvalidOperation:
        raise InputError(f"{what} is {shown(value)}; write a number") from None
    if not number.is_finite():
        unlimited = ", or leave it out for no limit" if what == "max" else ""
        raise InputError(f"{what} is {shown(value)}; write a finite number{unlimited}")
    if int(number.as_tuple().exponent) < -limits.DECIMALS:
        raise InputError(f"{what} is {shown(value)}; the limit is {limits.DECIMALS} decimals")
    return number


def to_seconds(value: object, what: str) -> Fraction:
    """A duration given as seconds, "4:30", "00:04:30" or "4.5 min"."""
    if isinstance(value, str):
        text = value.strip().lower()
        if clock := _CLOCK.fullmatch(text):
            exact = int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + Fraction(clock[3])
            return to_number(exact, what)
        if (measure := _WITH_UNIT.fullmatch(text)) and measure[2] in SECONDS_PER_UNIT:
            return to_amount(to_number(measure[1], what) * SECONDS_PER_UNIT[measure[2]], what)
        if ":" in text or (measure and measure[2] != "e"):
            raise InputError(f'{what} is {shown(value)}; write seconds, "4:30", "00:04:30" or "4.5 min"')
    return to_amount(value, what)


def to_amount(value: object, what: str) -> Fraction:
    number = to_number(value, what)
    if number.numerator < 0:
        raise InputError(f"{what} is {plain(number)}; it cannot be negative")
    return number


def to_positive(value: object, what: str) -> Fraction:
    number = to_number(value, what)
    if number <= 0:
        raise InputError(f"{what} is {plain(number)}; it must be above 0")
    return number


def to_whole(value: object, what: str, least: int = 1) -> int:
    if type(value) is int and least <= value <= limits.MAGNITUDE:
        return value
    number = to_number(value, what)
    if number.denominator != 1 or number < least:
        raise InputError(f"{what} is {shown(value)}; write a whole number from {least} up")
    return int(number)


def to_name(value: object, what: str) -> str:
    if not isinstance(value, str | bool) and isinstance(value, Integral):
        return str(to_number(value, what))
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{what} is {shown(value)}; write a name in quotes")
    name = value.strip()
    if len(name) > limits.NAME_LENGTH:
        raise InputError(f"{what} is {shown(value)}; the limit is {limits.NAME_LENGTH} characters")
    if _CONTROL.search(name):
        raise InputError(f"{what} is {shown(value)}; remove its control characters")
    return name


def plain(value: Fraction | float, decimals: int = 3) -> str:
    """A number for people: few decimals, but never a small amount shown as 0."""
    number = float(value)
    if 0 < abs(number) < 10**-decimals:
        return f"{number:.2g}"
    return f"{number:.{decimals}f}".rstrip("0").rstrip(".")


def json_number(value: Fraction) -> int | float:
    return int(value) if value.denominator == 1 else float(value)


def exact_number(value: Fraction) -> int | float | str:
    """What to store so that `to_number` gives `value` back: a number if one does, else a ratio."""
    number = json_number(value)
    return number if Fraction(str(number)) == value else str(value)
