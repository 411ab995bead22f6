"""Time 0 of a log: the start that the user gave, or else its first stamp."""

from datetime import UTC, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo

from hoistsim.files.sheets.moves.times.midnight import Moments
from hoistsim.files.sheets.moves.times.stamps import HOUR
from hoistsim.files.sheets.tables.reading import Reading
from hoistsim.model.clock import DAY, Clock, zone_named


def zone_of(reading: Reading) -> ZoneInfo:
    return zone_named(reading.clock.timezone if reading.clock else reading.timezone)


def zone_to_show(reading: Reading, first: datetime, offset: timedelta | None) -> ZoneInfo:
    """A log that states an offset is shown in its own times, wherever this computer is."""
    zone = zone_of(reading)
    is_foreign = offset and not offset % HOUR and first.astimezone(zone).utcoffset() != offset
    if offset and is_foreign and -12 <= offset // HOUR <= 14 and not (reading.clock or reading.timezone):
        return ZoneInfo(f"Etc/GMT{-offset // HOUR:+}")
    return zone


def moved_to_the_start(local: Moments, start: Clock) -> Moments:
    """A log without dates begins on the day of the start, or in the night after it."""
    first = min(local.values())
    days = start.zero.date() - _on_the_day_of(first, start, None).date()
    return {mark: moment + days for mark, moment in local.items()}


def clock_at(first: datetime, start: Clock | None, has_date: bool) -> Clock:
    """`first` is the log's first moment. A start without a date takes the log's."""
    if start is None:
        return Clock(first, has_date)
    if start.has_date:
        return start
    zero = _on_the_day_of(first, start, first.tzinfo)
    return Clock(zero.astimezone(UTC).astimezone(first.tzinfo), has_date)


def _on_the_day_of(first: datetime, start: Clock, zone: tzinfo | None) -> datetime:
    """The start's time of day; on the day before, if that is within twelve hours of the first moment."""
    zero = datetime.combine(first.date(), start.zero.time(), zone)
    return zero - DAY if zero - first > DAY / 2 else zero
