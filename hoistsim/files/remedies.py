"""Names the option that says what a column is, as its user would write it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from hoistsim.model.options import option

_FLAG = "--column"
_file = ContextVar("file", default="")


class _Meanings(dict[str, str]):
    """A dictionary in Python, and `min=C` in words."""

    def __str__(self) -> str:
        return ", ".join(f"{meaning}={column}" for meaning, column in self.items())


@contextmanager
def columns_of(file: str | None) -> Iterator[None]:
    """Inside, a column is named with its file, as in `orders.csv!C`."""
    token = _file.set(f"{Path(file).name}!" if file else "")
    try:
        yield
    finally:
        _file.reset(token)


def column_option(**columns: str) -> str:
    """Such as `--column min=C` or `columns={'min': 'C'}`; without arguments, the option's name alone."""
    name = option("columns", flag=_FLAG)
    if not columns:
        return name
    if name == _FLAG:  # A flag is repeated for each column.
        told = (f"{meaning}={_file.get()}{column}" for meaning, column in columns.items())
        return " ".join(f"{_FLAG} {_for_a_shell(text)}" for text in told)
    return option("columns", _Meanings(columns))


def _for_a_shell(text: str) -> str:
    """Only single quotes keep an exclamation mark from bash."""
    if "!" in text:
        return f"'{text}'"
    return f'"{text}"' if re.search(r"[ ()]", text) else text


def either_meaning(one: str, other: str, column: str) -> str:
    """Such as `--column max=C or ignore=C`."""
    second = column_option(**{other: column}).removeprefix(f"{_FLAG} ")
    return f"{column_option(**{one: column})} or {second}"
