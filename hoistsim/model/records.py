"""Helpers for frozen records that accept loose values and store exact ones."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def set_fields(record: object, **values: object) -> None:
    record.__dict__.update(values)


def optional(convert: Callable[[object, str], T], value: object, what: str) -> T | None:
    return None if value is None else convert(value, what)
