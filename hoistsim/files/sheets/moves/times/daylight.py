"""Local times to UTC, through both changes of daylight saving time."""

from collections.abc import Iterator
from datetime import datetime, timedelta, tzinfo
from itertools import pairwise
from zoneinfo import ZoneInfo

from hoistsim.files.sheets.moves.times.marks import Mark, refusal
from hoistsim.files.sheets.moves.times.midnight import Moments
from hoistsim.files.sheets.moves.times.sequence import SLIGHT_DISORDER, MarksInTurn
from hoistsim.files.sheets.moves.times.stamps import HOUR
from hoistsim.files.sheets.tables.table import Table
from hoistsim.model.clock import DAY
from hoistsim.model.errors import InputError
from hoistsim.model.options import option

# Between them, these have the hours at which most of the world's clocks change.
_COMMON_ZONES = ("Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York", "Australia/Sydney")
_LAST_HOUR_OF_A_CHANGE = 3
# A load's own stamps go back by no more than their rounding.
_ROUNDING = timedelta(minutes=1)


def in_utc(table: Table, turn: MarksInTurn, local: Moments, zone: tzinfo) -> Moments:
    """Without their zone, so that they can be subtracted."""
    moments, repeated = {}, []
    for mark, moment in local.items():
        if mark.stamp.offset is not None:
            moments[mark] = moment - mark.stamp.offset
            continue
        before, after = _offset(zone, moment), _offset(zone, moment.replace(fold=1))
        if before < after:
            raise _does_not_fit(
                table, mark, f"in {zone}, the clocks skip {moment:%H:%M} on {moment:%Y-%m-%d}"
            )
        if before > after:
            repeated.append(mark)
        moments[mark] = moment - before
    if repeated:
        _settle_repeated_hour(table, turn, moments, repeated, _repeat_at(zone, local[repeated[0]]))
    _refuse_a_clock_set_back(table, turn, local, moments)
    return moments


def _offset(zone: tzinfo, moment: datetime) -> timedelta:
    return zone.utcoffset(moment) or timedelta()


def _repeat_at(zone: tzinfo, moment: datetime) -> timedelta:
    return _offset(zone, moment) - _offset(zone, moment.replace(fold=1))


def _does_not_fit(table: Table, mark: Mark, problem: str) -> InputError:
    remedy = f"give the log's {option('timezone')}, which is UTC for a clock that never changes"
    return refusal(table, mark.at, f"{problem}; {remedy}")


def _settle_repeated_hour(
    table: Table, turn: MarksInTurn, moments: Moments, repeated: list[Mark], repeat: timedelta
) -> None:
    """A stamp is in the hour's second round if in the first it would come before those that it follows."""
    problem = "this time comes twice as the clocks go back, and the rows' order does not say which it is"
    if turn.is_shuffled:
        raise refusal(table, repeated[0].at, f"{problem}; add the offset, such as +02:00, to each time")
    in_first_round = set(repeated)
    slack = _usual_disorder(moments, in_first_round)
    for mark in repeated:
        if any(step < -allowed for step, allowed in _steps_to(mark, moments, slack)):
            moments[mark] += repeat
            in_first_round.remove(mark)
    if len(in_first_round) == len(repeated) and min(moments, key=moments.__getitem__) in in_first_round:
        _begin_in_second_round(moments, repeated, repeat)
    else:
        for mark in moments:
            if (
                mark.earlier in in_first_round
                and mark not in in_first_round
                and _skips(mark, moments, repeat)
            ):
                raise _does_not_fit(table, mark.earlier or mark, problem)
    table.note(f"the clocks go back near row {repeated[0].at.row}; the rows' order says which hour is meant")


def _skips(mark: Mark, moments: Moments, repeat: timedelta) -> bool:
    """Whether its load's last mark would fit in the hour's second round as well."""
    return mark.earlier is not None and moments[mark] - moments[mark.earlier] > repeat


def _begin_in_second_round(moments: Moments, repeated: list[Mark], repeat: timedelta) -> None:
    """A log that begins in that hour and runs on past it, without going back, began the second time."""
    if len(repeated) < len(moments):
        for mark in repeated:
            moments[mark] += repeat


def _usual_disorder(moments: Moments, repeated: set[Mark]) -> timedelta:
    """How far a row may start before the one above it, going by the rest of the log."""
    steps_back = (
        moments[mark.follows] - moment
        for mark, moment in moments.items()
        if mark.follows and mark not in repeated and mark.follows not in repeated
    )
    return min(2 * max([_ROUNDING, *steps_back]), SLIGHT_DISORDER)


def _steps_to(mark: Mark, moments: Moments, slack: timedelta) -> Iterator[tuple[timedelta, timedelta]]:
    """From each mark that it comes after, with how far that may go back."""
    if mark.follows:
        yield moments[mark] - moments[mark.follows], timedelta() if mark.is_an_end else slack
    if mark.earlier:
        yield moments[mark] - moments[mark.earlier], _ROUNDING


def _refuse_a_clock_set_back(table: Table, turn: MarksInTurn, local: Moments, moments: Moments) -> None:
    """At night, a load that goes back by up to an hour shows a change that the zone does not have."""
    for mark in turn.marks:
        if mark.earlier is None or mark.stamp.offset is not None or local[mark].hour > _LAST_HOUR_OF_A_CHANGE:
            continue
        if _ROUNDING < moments[mark.earlier] - moments[mark] <= HOUR:
            problem = f"this is before its load's time in row {mark.earlier.at.row}"
            remedy = f"if the clocks went back, give {option('timezone')} and the date, or else sort the rows"
            raise refusal(table, mark.at, f"{problem}; {remedy}")


def refuse_a_missing_hour(table: Table, local: Moments, zone: tzinfo) -> None:
    """If it is just the one that the clocks skip in another zone, or a day later, it would count as soak."""
    foreign_zones = () if table.reading.timezone else _COMMON_ZONES
    unzoned = sorted((mark for mark in local if mark.stamp.offset is None), key=local.__getitem__)
    for one, other in pairwise(unzoned):
        before, after = local[one], local[other]
        if not HOUR <= after - before < 2 * HOUR or _go_forward(zone, before, after):
            continue
        problem = "an hour is missing before this, as if the clocks went forward"
        for name in foreign_zones:
            if _go_forward(ZoneInfo(name), before, after):
                raise _does_not_fit(table, other, f"{problem} as in {name}")
        if other.has_date_beside and _go_forward(zone, before + DAY, after + DAY):
            raise refusal(
                table, other.at, f"{problem} a day later; write the calendar's date, not the shift's"
            )


def _go_forward(zone: tzinfo, before: datetime, after: datetime) -> bool:
    """Whether the clocks do, between these two times that they both show."""
    both_exist = not (_repeat_at(zone, before) or _repeat_at(zone, after))
    return both_exist and _offset(zone, before) < _offset(zone, after)
