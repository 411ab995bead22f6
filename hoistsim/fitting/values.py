"""The values of a line that a fit may change, and a draft that holds the changes.

Each grows with the time that it causes: a speed is held as its pace, and an acceleration as one over it.
"""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

from hoistsim.fitting.samples import Leg, StepAt
from hoistsim.model.hoist import Rail, merged
from hoistsim.model.line import Line
from hoistsim.model.travel import Travel

HANDLING = ("lift", "drip", "lower")
DRIVES = ("loaded_pace", "cross_pace", "acceleration")
_SPEED_OF = {f"{drive}_pace": f"{drive}_speed" for drive in ("loaded", "empty", "cross")}
_ACCELERATIONS = ("acceleration", "empty_acceleration")
# Each decimal speed multiplies the line's ticks per second, and the searches need room above those.
_MOST_TICKS = 10**8


class Value(NamedTuple):
    """A key of the hoist, or else of one rail, station or step. In `empty_times`, it is one `trip`."""

    key: str
    rail: int | None = None
    station: int | None = None
    step: StepAt | None = None
    trip: tuple[int, int] | None = None


Chain = tuple[Value, ...]
"""Where a value is looked up, from the most particular place to the one at which the line states it."""


def stated(line: Line, value: Value) -> Fraction | None:
    """What the line says in that very place."""
    fields = _fields_at(line, value)
    if value.trip is not None:
        table = fields.get(value.key)
        return None if table is None else table[value.trip[0]][value.trip[1]]
    if speed := fields.get(_SPEED_OF.get(value.key, "")):
        return 1 / Fraction(speed)
    amount = fields.get(value.key)
    return 1 / amount if amount and value.key in _ACCELERATIONS else amount


def _fields_at(line: Line, value: Value) -> Mapping[str, Any]:
    if value.step is not None:
        return vars(value.step.of(line))
    if value.station is not None:
        return vars(line.stations[value.station])
    return vars(line.hoist) if value.rail is None else dict(line.rails[value.rail].hoist)


def rail_chain(line: Line, rail: int, key: str, trip: tuple[int, int] | None = None) -> Chain:
    of_rail, of_hoist = Value(key, rail, trip=trip), Value(key, trip=trip)
    if line.rails and stated(line, of_rail) is not None:
        return (of_rail,)
    return (of_rail, of_hoist) if len(line.rails) > 1 else (of_hoist,)


def chain_of(line: Line, leg: Leg, key: str) -> Chain:
    places = [Value(key, step=leg.step)] if key == "drip" and leg.step is not None else []
    if key in HANDLING:
        places.append(Value(key, station=leg.target if key == "lower" else leg.source))
    for index, place in enumerate(places):
        if stated(line, place) is not None:
            return tuple(places[: index + 1])
    return (*places, *rail_chain(line, leg.rail, key))


def as_written(line: Line, value: Value, amount: Fraction) -> tuple[str, Fraction]:
    """The key and the number in the line's own form, which may be a speed."""
    hoist = line.hoist if value.rail is None else line.tracks[value.rail].hoist
    if value.key in _SPEED_OF and getattr(hoist, _SPEED_OF[value.key]):
        return _SPEED_OF[value.key], 1 / amount
    return value.key, 1 / amount if value.key in _ACCELERATIONS else amount


def name_of(line: Line, value: Value) -> str:
    """Such as `lift`, `stations[Nickel].lift` or `parts[A].route[2].move`."""
    key, _ = as_written(line, value, Fraction(1))
    key += "".join(f"[{line.stations[station].name}]" for station in value.trip or ())
    if value.step is not None:
        return f"parts[{line.parts[value.step.part].name}].route[{value.step.number}].{key}"
    if value.station is not None:
        return f"stations[{line.stations[value.station].name}].{key}"
    return key if value.rail is None else f"rails[{line.rails[value.rail].name}].{key}"


class Change(NamedTuple):
    """It may be rounded by up to the `tolerance`."""

    amount: float
    tolerance: float


class Draft:
    """A line, and the changes to it so far."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.changes: dict[Value, Change] = {}

    def amount(self, chain: Chain) -> float:
        """0 if it is given nowhere."""
        changed = next((self.changes[value] for value in chain if value in self.changes), None)
        return float(stated(self.line, chain[-1]) or 0) if changed is None else changed.amount

    def on_rail(self, rail: int, key: str) -> float:
        return self.amount(rail_chain(self.line, rail, key))

    def finished(self) -> Line:
        """With round numbers. If round speeds would make the clock too fine, it rounds their paces."""
        line = _with_amounts(self.line, self._rounded(keeps_form=True))
        if Travel(line).per_second > _MOST_TICKS:
            return _with_amounts(self.line, self._rounded(keeps_form=False))
        return line

    def _rounded(self, keeps_form: bool) -> dict[Value, Fraction]:
        amounts = {}
        for value, (amount, tolerance) in self.changes.items():
            key, _ = as_written(self.line, value, Fraction(1))
            if key in _ACCELERATIONS or (keeps_form and key != value.key):
                amounts[value] = 1 / _shortest(1 / amount, tolerance / amount**2)
            else:
                amounts[value] = _shortest(amount, tolerance)
        return amounts | self._empty_no_slower(amounts)

    def _empty_no_slower(self, amounts: Mapping[Value, Fraction]) -> dict[Value, Fraction]:
        """A line is refused if hoists that share a rail are faster loaded than empty."""
        line, limited = self.line, {}
        for rail, track in enumerate(line.tracks):
            chains = [rail_chain(line, rail, key) for key in ("loaded_pace", "empty_pace")]
            loaded, empty = (
                next((amounts[own] for own in chain if own in amounts), stated(line, chain[-1]))
                for chain in chains
            )
            if track.hoist.count > 1 and not track.hoist.empty_times and loaded and empty and loaded < empty:
                limited[chains[1][0]] = loaded
        return limited


def _shortest(number: float, tolerance: float) -> Fraction:
    """The decimal with the fewest digits that is near enough."""
    decimals = (round(Fraction(number), digits) for digits in count())
    return next(decimal for decimal in decimals if abs(decimal - number) <= tolerance)


def _with_amounts(line: Line, amounts: Mapping[Value, Fraction]) -> Line:
    stations, routes = list(line.stations), [list(part.route) for part in line.parts]
    by_rail: dict[int | None, dict[str, Any]] = {rail: {} for rail in (None, *range(len(line.rails)))}
    for value, amount in amounts.items():
        key, number = as_written(line, value, amount)
        keys: dict[str, Any] = {key: number}
        if value.step is not None:
            route = routes[value.step.part]
            route[value.step.number] = replace(route[value.step.number], **keys)
        elif value.station is not None:
            stations[value.station] = replace(stations[value.station], **keys)
        elif value.trip is not None:
            if key not in by_rail[value.rail]:
                table = line.tracks[value.rail or 0].hoist.empty_times or ()
                by_rail[value.rail][key] = [list(row) for row in table]
            by_rail[value.rail][key][value.trip[0]][value.trip[1]] = number
        else:
            by_rail[value.rail] |= keys
    return replace(
        line,
        stations=tuple(stations),
        hoist=replace(line.hoist, **by_rail[None]),
        rails=tuple(
            Rail(own.name, **merged(dict(own.hoist), by_rail[i])) for i, own in enumerate(line.rails)
        ),
        parts=tuple(replace(part, route=tuple(own)) for part, own in zip(line.parts, routes, strict=True)),
    )
