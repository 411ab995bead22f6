"""Names in scripts that matplotlib's own font lacks are drawn in an installed font that has them."""

import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.text import Text

from hoistsim.model.errors import HoistsimWarning


def with_fonts(ax: Axes) -> Axes:
    texts = [text for text in ax.figure.findobj(Text) if not text.get_text().isascii()]
    usual = _characters(font_manager.findfont(font_manager.FontProperties()))
    lacking = {ord(character) for text in texts for character in text.get_text() if character != "\n"} - usual
    families: list[str] = []
    for path in _installed() if lacking else ():
        if lacking & _characters(path) and (family := _family(path)):
            families.append(family)
            if not (lacking := lacking - _characters(path)):
                break
    for text in texts if families else ():
        text.set_fontfamily([*text.get_fontfamily(), *families])
    if lacking:
        example = chr(min(lacking))
        script = unicodedata.name(example, "unnamed").split()[0]
        warnings.warn(
            f"no installed font has {example!r} ({script}), so the picture shows a box for it; install one "
            f"that does, such as Noto Sans {script if script == 'CJK' else script.title()}",
            HoistsimWarning,
            stacklevel=3,
        )
    return ax


def _installed() -> Iterator[str]:
    """Plain sans fonts first. matplotlib's own list misses those installed since it was made."""
    odd = ("bold", "italic", "oblique", "serif", "mono", "light", "thin", "emoji")
    paths = font_manager.findSystemFonts()
    yield from sorted(paths, key=lambda path: (sum(word in path.lower() for word in odd), path))


@cache
def _characters(path: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()


def _family(path: str) -> str | None:
    with suppress(OSError, RuntimeError, NotImplementedError):
        if all(font.fname != path for font in font_manager.fontManager.ttflist):
            font_manager.fontManager.addfont(path)
        return font_manager.get_font(path).family_name
    return None
