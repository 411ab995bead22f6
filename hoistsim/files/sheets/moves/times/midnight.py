"""The day of each stamp that has no date, or only that of its shift."""

from datetime import date, datetime, time, timedelta

from hoistsim.files.remedies import column_option
from hoistsim.files.sheets.moves.times.marks import Mark, refusal
from hoistsim.files.sheets.moves.times.sequence import SLIGHT_DISORDER, MarksInTurn
from hoistsim.files.sheets.moves.times.stamps import HOUR
from hoistsim.files.sheets.tables.table import Table
from hoistsim.model.clock import DAY

Moments = dict[Mark, datetime]
# A stamp that is further behind the one that it follows is on the next day.
_FURTHEST_BACK = 3 * HOUR
_HALF_A_DAY = DAY / 2


def local_moments(table: Table, turn: MarksInTurn, first_day: date) -> Moments:
    """As the controller's clock showed them. A log without dates begins on `first_day`."""
    has_shift_dates = not turn.is_shuffled and not any(map(_date_changes_at_midnight, turn.marks))
    moments: Moments = {}
    for mark in turn.marks:
        day = mark.stamp.day if isinstance(mark.stamp.day, date) else first_day
        moment = datetime.combine(day, time()) + mark.stamp.time
        if mark.follows and mark.stamp.day is None:
            back = _HALF_A_DAY if turn.is_shuffled and not mark.is_an_end else _FURTHEST_BACK
            earliest = moments[mark.follows] - back
            moment = earliest + (moment - earliest) % DAY
        elif mark.follows and has_shift_dates and _shares_a_date(mark, mark.follows):
            back = _HALF_A_DAY if mark.opens_a_group else _FURTHEST_BACK
            moment += DAY * (moment < moments[mark.follows] - back)
        moments[mark] = moment
    _check_days(table, turn, moments)
    return moments


def _shares_a_date(mark: Mark, other: Mark) -> bool:
    return mark.has_date_beside and mark.stamp.day == other.stamp.day


def _date_changes_at_midnight(mark: Mark) -> bool:
    """Then the dates are the calendar's."""
    if mark.follows is None:
        return False
    one, other = mark.follows.stamp, mark.stamp
    is_next_day = isinstance(one.day, date) and other.day == one.day + DAY
    return is_next_day and one.time - other.time > DAY - _FURTHEST_BACK


def _check_days(table: Table, turn: MarksInTurn, moments: Moments) -> None:
    if any(mark.stamp.day for mark in turn.marks):
        _check_dates(table, moments)
    elif turn.is_shuffled:
        if max(moments.values()) - min(moments.values()) > _HALF_A_DAY:
            problem = "the rows are not in order of time, so the day of each is not known"
            raise refusal(table, turn.marks[0].at, f"{problem}; sort them, or add a date column")
    else:
        _check_times_of_day(table, moments)
    for mark in turn.marks:
        if (
            mark.follows
            and mark.is_an_end
            and _stands_for_no_end(mark, moments[mark] - moments[mark.follows])
        ):
            raise refusal(
                table, mark.at, "this could be midnight or no time at all; empty it, or add its date"
            )


def _stands_for_no_end(end: Mark, length: timedelta) -> bool:
    return end.stamp.day is None and not end.stamp.time and length > HOUR


def _check_times_of_day(table: Table, moments: Moments) -> None:
    """Say where a long pause was assumed, and refuse a step back that could also be one."""
    steps = {mark: moments[mark] - moments[mark.follows] for mark in moments if mark.follows}
    back = [mark for mark, step in steps.items() if step < timedelta() and not mark.opens_a_group]
    for mark in back if len(back) < 3 else ():
        if steps[mark] < -SLIGHT_DISORDER and not mark.is_an_end:
            problem = f"{mark.at.cell.text} is earlier than the row before, or else on the next day"
            raise refusal(table, mark.at, f"{problem}; sort the rows, or add a date column")
    if pause := next((mark for mark, step in steps.items() if step > _HALF_A_DAY), None):
        hours = round(steps[pause] / HOUR)
        table.note(f"row {pause.at.row} has no date, and is taken to come after a pause of about {hours} h")


def _is_a_day_from(other: Mark | None, moment: datetime, moments: Moments) -> bool:
    return other is not None and abs(abs(moment - moments[other]) - DAY) < SLIGHT_DISORDER


def _check_dates(table: Table, moments: Moments) -> None:
    """A load that seems to lose or gain a whole day has a date that is not the calendar's."""
    carried = None
    for mark, moment in moments.items():
        step = moment - moments[mark.earlier] if mark.earlier else timedelta()
        date_column = mark.at.of.date if mark.has_date_beside else None
        if date_column and all(_is_a_day_from(own, moment, moments) for own in (mark.earlier, mark.follows)):
            remedy = f"correct the date, or give {column_option(ignore=date_column.letter)}"
            raise refusal(
                table, mark.at, f"by its date, this is a whole day from its load's last time; {remedy}"
            )
        if DAY - _FURTHEST_BACK < -step < DAY:
            raise refusal(
                table, mark.at, "this is almost a day before its load's last time; correct its date"
            )
        if date_column and moment.date() != mark.stamp.day:
            carried = carried or mark
    if carried:
        table.note(
            f"the date does not change at midnight, so it is taken for the shift's: "
            f"row {carried.at.row} is on {moments[carried]:%Y-%m-%d}"
        )
