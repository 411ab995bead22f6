"""Dates and times of day as seconds from time 0, and back."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.options import option
from hoistsim.model.quantities import to_seconds

DateOrder = Literal["ymd", "dmy", "mdy"]
DAY = timedelta(days=1)
_MICROSECOND = timedelta(microseconds=1)
_TIME_OF_DAY = re.compile(
    r"([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d([.,]\d+)?)?\s*([ap]\.?m\.?)?|\d\d?\s*[ap]m", re.I
)
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-./])(\d{1,2})\2(\d{1,4})(?![\d:])")
_DATE_IN_WORDS = re.compile(r"\d{1,2}[-. ]+[a-z]{3,9}[-. ,]+\d{2,4}|[a-z]{3,9}\.? \d{1,2},? \d{4}", re.I)
# Seconds from time 0 must stay within the limit on any number, which is some thirty years.
_YEARS = range(1970, 2200)


@dataclass(frozen=True)
class Clock:
    """`zero` is time 0, in its time zone. Without `has_date`, only its time of day was given."""

    zero: datetime
    has_date: bool = True

    @property
    def timezone(self) -> str:
        return str(self.zero.tzinfo)

    def __str__(self) -> str:
        """As `clock_from` reads it back. An hour that comes twice needs its offset."""
        if not self.has_date:
            return self.zero.time().isoformat()
        return (self.zero if self.zero.fold else self.zero.replace(tzinfo=None)).isoformat(" ")

    def at(self, seconds: Fraction | float) -> datetime:
        elapsed = timedelta(microseconds=round(seconds * 10**6))
        return (self.zero.astimezone(UTC) + elapsed).astimezone(self.zero.tzinfo)

    def seconds_to(self, moment: datetime) -> Fraction:
        """A moment without a zone is in the clock's. It is negative before time 0."""
        zoned = moment if moment.tzinfo else moment.replace(tzinfo=self.zero.tzinfo)
        return Fraction((zoned.astimezone(UTC) - self.zero.astimezone(UTC)) // _MICROSECOND, 10**6)

    def next_at(self, time_of_day: time, after: Fraction = Fraction(0)) -> Fraction:
        day = self.at(after).date()
        times = (self.seconds_to(datetime.combine(own, time_of_day)) for own in (day, day + DAY))
        return next(seconds for seconds in times if seconds >= after)

    def text(self, seconds: Fraction | float) -> str:
        """To the second, and with the date only on a later day."""
        moment = self.at(seconds)
        is_later_day = self.has_date and moment.date() != self.zero.date()
        text = f"{moment:%Y-%m-%d %H:%M:%S}" if is_later_day else f"{moment:%H:%M:%S}"
        return _with_zone(text, moment)

    def stamp(self, seconds: Fraction | float) -> str:
        """For a record: with the date if it is known, and any milliseconds."""
        moment = self.at(seconds).replace(tzinfo=None)
        text = moment.isoformat(" ", "milliseconds" if moment.microsecond else "seconds")
        return _with_zone(text if self.has_date else text.partition(" ")[2], self.at(seconds))


def comes_twice(moment: datetime) -> bool:
    """In the hour by which the clocks go back."""
    return moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()


def _with_zone(text: str, moment: datetime) -> str:
    return f"{text} {moment.tzname()}" if comes_twice(moment) else text


Start = Clock | datetime | date | time | str


def clock_from(start: Start | None, timezone: str | None = None) -> Clock | None:
    """From "2026-03-02 06:00", "06:00" (which is today) or "now"."""
    if start is None or isinstance(start, Clock):
        return start
    zone = zone_named(timezone)
    given = written_time(start, option("start"))
    if given is None:
        raise InputError(f'{option("start")} is {shown(start)}; write "2026-03-02 06:00", 06:00 or now')
    if isinstance(given, time):
        return Clock(datetime.combine(datetime.now(zone).date(), given, zone), has_date=False)
    moment = given if isinstance(given, datetime) else datetime.combine(given, time())
    zoned = moment if moment.tzinfo else moment.replace(tzinfo=zone)
    return Clock(zoned.astimezone(UTC).astimezone(zone))


def zone_named(name: str | None) -> ZoneInfo:
    """Without a name, this computer's."""
    if name is None:
        from tzlocal import get_localzone_name  # Only those who use a clock wait for it to load.

        try:
            return ZoneInfo(get_localzone_name() or "UTC")
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise InputError(f"this computer's time zone is not known; give {option('timezone')}") from None
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError, TypeError):
        remedy = suggestion(str(name), sorted(available_timezones()))
        raise InputError(f"{option('timezone')} is {shown(name)}; {remedy}") from None


def is_time_of_day(text: str) -> bool:
    return bool(_TIME_OF_DAY.fullmatch(text.strip()))


def has_a_date(text: str) -> bool:
    return bool(_NUMERIC_DATE.match(text.strip()) or _DATE_IN_WORDS.search(text[:60]))


def written_time(value: object, what: str, order: DateOrder | None = None) -> datetime | date | time | None:
    """None if it is neither a date nor a time of day. Without an `order`, 02/03/2026 is refused."""
    if isinstance(value, date | time):
        return value
    if not isinstance(value, str):
        return None
    text = value.strip()
    if text.lower() == "now":
        return datetime.now(UTC).replace(microsecond=0)
    if is_time_of_day(text):
        return _parsed(text, what, "ymd").time()
    if not has_a_date(text):
        return None
    moment = _parsed(text, what, order or _only_order(text, what))
    has_time = re.search(r"\d:\d\d|\d\s*[ap]\.?m|T\d", text, re.I)
    if not has_time and re.search(r"\d", _NUMERIC_DATE.sub("", _DATE_IN_WORDS.sub("", text), 1)):
        raise InputError(f"{what} is {shown(text)}; write its time with a colon, as in 2026-03-02 14:30")
    return moment if has_time else moment.date()


def orders_that_fit(text: str) -> list[DateOrder]:
    """The ways in which a text with a date can be read. One with points has its day first."""
    found = _NUMERIC_DATE.match(text.strip())
    if found is None:
        return ["dmy"]
    first, mark, second, third = found.groups()
    if len(first) > 2:
        return ["ymd"]
    days_and_months: dict[DateOrder, tuple[str, str]] = {"dmy": (first, second)}
    if mark != ".":
        days_and_months["mdy"] = second, first
    if mark != "." and len(third) <= 2:
        days_and_months["ymd"] = third, second
    return [order for order, (day, month) in days_and_months.items() if int(day) <= 31 and int(month) <= 12]


def _only_order(text: str, what: str) -> DateOrder:
    orders = orders_that_fit(text) or ["dmy"]
    days = sorted({f"{_parsed(text, what, order):%Y-%m-%d}" for order in orders})
    if len(days) > 1:
        raise InputError(f"{what} is {shown(text)}, which could be {' or '.join(days)}; write it so")
    return orders[0]


def _parsed(text: str, what: str, order: DateOrder) -> datetime:
    from dateutil.parser import parse  # As above.

    year_is_first = order == "ymd" or re.match(r"\d{4}", text) is not None
    try:
        moment = parse(text[:60], dayfirst=order == "dmy" and not year_is_first, yearfirst=year_is_first)
    except (ValueError, OverflowError):
        raise InputError(f"{what} is {shown(text)}; write a date or time such as 2026-03-02 14:30") from None
    # dateutil would take 2026-13-02 for the 13th of February.
    if (found := _NUMERIC_DATE.match(text)) and len(found[1]) == 4 and int(found[3]) != moment.month:
        raise InputError(f"{what} is {shown(text)}, but there is no month {found[3]}; correct it")
    if moment.year not in _YEARS:
        raise InputError(f"{what} is {shown(text)}, in the year {moment.year}; correct it")
    return moment


def seconds_from(
    clock: Clock | None,
    value: object,
    what: str,
    *,
    is_an_end: bool = False,
    after: Fraction = Fraction(0),
    order: DateOrder | None = None,
) -> Fraction:
    """A duration, or with a clock also a date or a time of day, which may give a negative time.

    A time of day is the next such from `after` on. A date alone is that day's end if it `is_an_end`.
    """
    if clock is None:
        if _needs_a_clock(value):
            raise InputError(f"{what} is {shown(str(value))}; say what time 0 is with {option('start')}")
        return to_seconds(value, what)
    given = written_time(value, what, order)
    if given is None:
        return to_seconds(value, what)
    if isinstance(given, time):
        return clock.next_at(given, after)
    if not isinstance(given, datetime):
        given = datetime.combine(given + DAY if is_an_end else given, time())
    return clock.seconds_to(given)


def _needs_a_clock(value: object) -> bool:
    if isinstance(value, str):
        return has_a_date(value) or value.strip().lower().endswith(("am", "pm", "now"))
    return isinstance(value, date | time)


class Hours(NamedTuple):
    """A part of each day. It runs through midnight unless it ends after it begins."""

    begin: time
    end: time

    def __str__(self) -> str:
        return "..".join(own.isoformat("seconds" if own.second else "minutes") for own in self)

    def on(self, day: date, clock: Clock) -> tuple[Fraction, Fraction]:
        last_day = day if self.end > self.begin else day + DAY
        begin, end = datetime.combine(day, self.begin), datetime.combine(last_day, self.end)
        return clock.seconds_to(begin), clock.seconds_to(end)


def hours_from(text: str) -> Hours:
    """From "06:00..14:00"."""
    ends = [re.sub("^24:00", "00:00", end.strip()) for end in str(text).split("..")]
    if len(ends) != 2 or not all(map(is_time_of_day, ends)):
        raise InputError(f"{option('staffed')} is {shown(text)}; write two times of day, as 06:00..14:00")
    return Hours(*(_parsed(end, option("staffed"), "ymd").time() for end in ends))
