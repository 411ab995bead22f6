"""Names an option as its user knows it: a flag on the command line, a keyword in Python, words on a page."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

Style = Literal["keywords", "flags", "words"]
_style: Style = "keywords"


@contextmanager
def options_as(style: Style) -> Iterator[None]:
    """For the whole process, as a command's threads write messages too."""
    global _style
    before, _style = _style, style
    try:
        yield
    finally:
        _style = before


def option(keyword: str, value: object = None, flag: str | None = None) -> str:
    """Such as `parts_per_cycle='best'`, `--parts-per-cycle best`, or `parts per cycle: best`.

    `flag` is for an option whose flag is not spelt like its keyword.
    """
    if _style == "keywords":
        return keyword if value is None else f"{keyword}={value!r}"
    if _style == "words":
        words = keyword.replace("_", " ")
        return words if value is None else f"{words}: {value}"
    flag = flag or "--" + keyword.replace("_", "-")
    return flag if value is None else f"{flag} {value}"
