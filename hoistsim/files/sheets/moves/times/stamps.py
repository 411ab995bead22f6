"""One cell's date and time of day. Dates are left as text, as it takes them all to tell day from month."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from hoistsim.files.sheets.cells.grid import Cell
from hoistsim.files.sheets.moves.words import meaning_of
from hoistsim.model.clock import DAY, has_a_date

HOUR = timedelta(hours=1)
_LONGEST_STAMP = 80
# Siemens writes the milliseconds after a third colon.
_TIME = re.compile(r"(?<![\d:+])(\d\d?):([0-5]\d)(?::([0-5]\d)(?:(?:[.,]|:(?=\d{3}))(\d{1,9}))?)?(?![\d:])")
_DOTTED_TIME = re.compile(r"(?<=\d[ -])(\d\d?)\.(\d\d)\.(\d\d)(?=([.,]\d+)?( [AP]M)?$)")
_COMPACT = re.compile(r"(20\d\d)(\d\d)(\d\d)[T_ -]?(\d\d)(\d\d)(\d\d)(?:[.,]?(\d{3,6}))?(Z|[-+][\d:]{2,5})?")
_OFFSET = re.compile(r"\s*(?:utc|gmt)?\s*([-+])([01]?\d):?([0-5]\d)?$")
_LETTERS = re.compile(r"[^\W\d_]+")
_ORNAMENTS = re.compile(r"^(l?dt|l?tod|d)#|\buhr\b|(?<=\d)t(?= )|[()]")
_NUMBER = re.compile(r"\d+([.,]\d+)?")
_LONG_NUMBER = re.compile(r"\d{10,19}([.,]\d+)?|\d{5}[.,]\d{4,}")


class Stamp(NamedTuple):
    """`time` counts from midnight, and `offset` from UTC."""

    day: date | str | None
    time: timedelta
    offset: timedelta | None = None
    shows_seconds: bool = True
    has_am_or_pm: bool = False


class _Surroundings(NamedTuple):
    """What a cell says besides its hours, minutes and seconds."""

    day: str | None
    half: str | None
    offset: timedelta | None


def stamp_at(moment: datetime, offset: timedelta | None = None) -> Stamp:
    return Stamp(moment.date(), moment - datetime.combine(moment, time()), offset)


def stamp_in(cell: Cell) -> Stamp | None:
    """None unless it is a date, a time of day or both. Bare numbers are left to `numbers.py`."""
    if cell.moment is not None:
        return stamp_at(cell.moment)
    if cell.seconds is not None:
        since_midnight = timedelta(seconds=float(cell.seconds))
        shows_seconds = not cell.two_part_time or bool(cell.seconds % 60)
        return Stamp(None, since_midnight, None, shows_seconds) if since_midnight < DAY else None
    if len(cell.text) > _LONGEST_STAMP or (_NUMBER.fullmatch(cell.text) and not _COMPACT.match(cell.text)):
        return None
    text = cell.text if ":" in cell.text[:17] else _with_colons(cell.text)
    if found := _TIME.search(text):
        around = _surroundings(text[: found.start()], text[found.end() :])
        return around and _stamp(found, around)
    day = _date_text(text.lower())
    return Stamp(day, timedelta()) if day else None


def is_a_date_alone(cell: Cell) -> bool:
    stamp = stamp_in(cell)
    return stamp is not None and stamp.day is not None and not stamp.time


def is_on_a_clock(cell: Cell) -> bool:
    """Whether it could be a stamp, judged by itself."""
    return stamp_in(cell) is not None or bool(_LONG_NUMBER.fullmatch(cell.text))


def _with_colons(text: str) -> str:
    """From 20260302060218 or 02.03.2026 06.02.18."""
    if found := _COMPACT.fullmatch(text):
        year, month, day, hours, minutes, seconds, fraction, offset = found.groups("")
        return f"{year}-{month}-{day} {hours}:{minutes}:{seconds}.{fraction or 0}{offset}"
    return _DOTTED_TIME.sub(r"\1:\2:\3", text)


def _stamp(found: re.Match[str], around: _Surroundings) -> Stamp | None:
    hours, minutes, seconds, fraction = found.groups("")
    hour = int(hours)
    if hour > (12 if around.half else 23):
        return None
    if around.half:
        hour = hour % 12 + (12 if around.half == "pm" else 0)
    whole = hour * 3600 + int(minutes) * 60 + int(seconds or 0)
    since_midnight = timedelta(0, whole, int(fraction[:6].ljust(6, "0")))
    return Stamp(around.day, since_midnight, around.offset, bool(seconds), around.half is not None)


@lru_cache(maxsize=1024)
def _surroundings(before: str, after: str) -> _Surroundings | None:
    """None if some of it is not understood. A log has few of these, so each row costs little."""
    half, offset, after = None, None, after.lower()
    if not has_a_date(after) and (found := _OFFSET.search(after)):
        offset = int(f"{found[1]}1") * timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        after = after[: found.start()]
    text = re.sub(r"\b([ap])\.? ?m\b\.?", r"\1m", _ORNAMENTS.sub("", f"{before.lower()} {after}"))
    for word in _LETTERS.findall(text):
        own_half, hours = meaning_of(word, "halves"), meaning_of(word, "zones")
        if own_half or hours:
            text = text.replace(word, " ")
            half = own_half or half
            offset = int(hours) * HOUR if hours and offset is None else offset
    text = " ".join(text.split()).strip(" ,-_.")
    day = _date_text(text)
    return None if text and not day else _Surroundings(day, half, offset)


@lru_cache(maxsize=1024)
def _date_text(text: str) -> str | None:
    """As `written_time` reads it: with months in English, and without the day of the week."""
    text = re.sub(r"(\d+) ?[年년] ?(\d+) ?[月월] ?(\d+) ?[日일]", r"\1-\2-\3", _ORNAMENTS.sub("", text))
    text = re.sub(r"(?<=\d\.) (?=\d+\.|\d{4})", "", text.replace(" de ", " ")).rstrip(".")
    text = _LETTERS.sub(lambda word: meaning_of(word[0], "months") or word[0], text)
    text = re.sub(r"(?<=\d)/([a-z]+)/", r" \1 ", text)
    without_weekday = re.sub(r"^[^\W\d_]+[., ]+", "", text)
    return next((own for own in (without_weekday, text) if has_a_date(own)), None)
