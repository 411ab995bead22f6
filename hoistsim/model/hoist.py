"""The hoists of a line: all alike, on one rail."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from hoistsim.model import limits
from hoistsim.model.errors import InputError, shown, suggestion
from hoistsim.model.quantities import Number, plain, to_amount, to_number, to_positive, to_seconds, to_whole
from hoistsim.model.records import optional, set_fields

Table = tuple[tuple[Fraction, ...], ...]
OPTIONS = (
    *("loaded_speed", "empty_speed", "loaded_pace", "empty_pace"),
    *("lift", "drip", "lower", "hoists", "gap"),
)


@dataclass(frozen=True, init=False)
class Hoist:
    """Speeds, handling times and rail. The two factors are what `Line.at_speed` sets."""

    loaded_speed: Fraction | None
    empty_speed: Fraction | None
    loaded_pace: Fraction | None
    empty_pace: Fraction | None
    acceleration: Fraction | None
    lift: Fraction
    drip: Fraction
    lower: Fraction
    empty_times: Table | None
    count: int
    gap: Fraction
    reach: Table | None
    loaded_factor: Fraction
    empty_factor: Fraction

    def __init__(
        self,
        *,
        loaded_speed: Number | None = None,
        empty_speed: Number | None = None,
        loaded_pace: Number | None = None,
        empty_pace: Number | None = None,
        acceleration: Number | None = None,
        lift: Number = 0,
        drip: Number = 0,
        lower: Number = 0,
        empty_times: Sequence[Sequence[Number]] | None = None,
        count: int = 1,
        gap: Number = 0,
        reach: Sequence[Sequence[Number]] | None = None,
        loaded_factor: Number = 1,
        empty_factor: Number = 1,
    ) -> None:
        set_fields(
            self,
            loaded_speed=optional(to_positive, loaded_speed, "loaded_speed"),
            empty_speed=optional(to_positive, empty_speed, "empty_speed"),
            loaded_pace=optional(to_positive, loaded_pace, "loaded_pace"),
            empty_pace=optional(to_positive, empty_pace, "empty_pace"),
            acceleration=optional(to_positive, acceleration, "acceleration"),
            lift=to_seconds(lift, "lift"),
            drip=to_seconds(drip, "drip"),
            lower=to_seconds(lower, "lower"),
            empty_times=_table(empty_times, "empty_times", to_seconds),
            count=to_whole(count, "count"),
            gap=to_amount(gap, "gap"),
            reach=_table(reach, "reach", to_number, width=2),
            loaded_factor=to_positive(loaded_factor, "loaded_factor"),
            empty_factor=to_positive(empty_factor, "empty_factor"),
        )
        limits.check_limit(self.count, limits.HOISTS, "hoists")
        for kind in ("loaded", "empty"):
            if getattr(self, f"{kind}_speed") and getattr(self, f"{kind}_pace"):
                raise InputError(f"both {kind}_speed and {kind}_pace are given; keep one")
        for index, row in enumerate(self.empty_times or ()):
            if row[index]:
                raise InputError(
                    f"empty_times[{index}][{index}] is {plain(row[index])}; staying at a station takes 0"
                )
        self._check_reach()

    @property
    def loaded_seconds_per_unit(self) -> Fraction | None:
        return 1 / self.loaded_speed if self.loaded_speed else self.loaded_pace

    @property
    def empty_seconds_per_unit(self) -> Fraction | None:
        return 1 / self.empty_speed if self.empty_speed else self.empty_pace

    def _check_reach(self) -> None:
        if self.reach is None:
            return
        if len(self.reach) != self.count:
            raise InputError(f"reach has {len(self.reach)} entries for {self.count} hoists; give one each")
        lowest: Fraction | None = None
        for index, (low, high) in enumerate(self.reach):
            if low > high:
                raise InputError(f"reach[{index}] is [{plain(low)}, {plain(high)}]; write [low, high]")
            lowest = low if lowest is None else max(low, lowest + self.gap)
            if lowest > high:
                raise InputError(
                    f"reach[{index}] ends at {plain(high)}, but the hoists below and the gap keep hoist "
                    f"{index + 1} at {plain(lowest)} or above; number hoists from the low end, or widen it"
                )


def _table(
    rows: object, what: str, convert: Callable[[object, str], Fraction], width: int | None = None
) -> Table | None:
    if rows is None:
        return None
    if not isinstance(rows, list | tuple):
        raise InputError(f"{what} is {shown(rows)}; write a list of rows")
    limits.check_limit(len(rows), limits.STATIONS, f"rows in {what}")
    width = width or len(rows)
    for index, row in enumerate(rows):
        if not isinstance(row, list | tuple) or len(row) != width:
            raise InputError(f"{what}[{index}] is {shown(row)}; write a list of {width} numbers")
    return tuple(
        tuple(convert(value, f"{what}[{i}][{j}]") for j, value in enumerate(row))
        for i, row in enumerate(rows)
    )


def override(fields: Mapping[str, Any], options: Mapping[str, object], note: Callable[[str], None]) -> Hoist:
    """The hoist with these `fields`, where the command line's `options` do not say otherwise."""
    given = {name: value for name, value in options.items() if value is not None}
    for name in given:
        if name not in OPTIONS:
            raise InputError(f"unknown hoist option {name!r}; {suggestion(name, OPTIONS)}")
    merged = dict(fields)
    for kind in ("loaded", "empty"):
        if given.keys() & {f"{kind}_speed", f"{kind}_pace"}:
            merged[f"{kind}_speed"] = merged[f"{kind}_pace"] = None
            if kind == "empty" and merged.get("empty_times") is not None:
                note("the line's empty_times table decides empty travel, so the empty speed has no effect")
    if "hoists" in given:
        count = merged["count"] = to_whole(given.pop("hoists"), "hoists")
        limits.check_limit(count, limits.HOISTS, "hoists")
        reach = _table(merged.get("reach"), "reach", to_number, width=2)
        if reach and len(reach) != count:
            low, high = min(row[0] for row in reach), max(row[1] for row in reach)
            merged["reach"] = [(low, high)] * count
            note(f"every hoist is assumed to reach the whole rail, {plain(low)} to {plain(high)}")
    merged.update(given)
    return Hoist(**merged)
