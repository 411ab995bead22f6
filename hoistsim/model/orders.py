"""A day's work: the loads to run, those already in the line, and stations out of service."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count as counting
from itertools import pairwise
from typing import Any, NamedTuple

from hoistsim.model import limits
from hoistsim.model.errors import InputError, located, shown, suggestion
from hoistsim.model.line import Line
from hoistsim.model.names import Names
from hoistsim.model.options import option
from hoistsim.model.part import Part
from hoistsim.model.quantities import Number, to_name, to_seconds, to_whole
from hoistsim.model.records import optional, set_fields
from hoistsim.model.track import Track

_MOST_PROBLEMS = 50
# Stations out of service, as `outages_of` reads them.
Down = str | Iterable[str | tuple[Any, ...]]


@dataclass(frozen=True, init=False)
class Order:
    """`count` loads of a product. A load that is `at` a station at time 0 has `soaked` there so long."""

    part: str
    load: str | None
    count: int
    release: Fraction
    due: Fraction | None
    at: str | None
    soaked: Fraction
    step: int | None
    # Where it was read, for messages.
    place: str = field(compare=False, repr=False)

    def __init__(
        self,
        part: str,
        load: str | None = None,
        count: int = 1,
        *,
        release: Number = 0,
        due: Number | None = None,
        at: str | None = None,
        soaked: Number = 0,
        step: int | None = None,
        place: str = "",
    ) -> None:
        set_fields(
            self,
            part=to_name(part, "part"),
            load=optional(to_name, load, "load"),
            count=to_whole(count, "count"),
            release=to_seconds(release, "release"),
            due=optional(to_seconds, due, "due"),
            at=optional(to_name, at, "at"),
            soaked=to_seconds(soaked, "soaked"),
            step=None if step is None else to_whole(step, "step", least=0),
            place=place,
        )
        if self.at is None and (self.soaked or self.step):
            raise InputError("soaked and step are for a load in the line; say where it is under 'at'")


class Outage(NamedTuple):
    """No part may be in the station from `begin` to `end`, which is None for good."""

    station: str
    begin: Fraction = Fraction(0)
    end: Fraction | None = None


@dataclass(frozen=True)
class Shift:
    """What a plan must respect beyond the line. Without `loads`, any load may come.

    `hoist_at` is the station over which a hoist stands at time 0, both by index from 0.
    """

    loads: Sequence[Order] = ()
    outages: Sequence[Outage] = ()
    hoist_at: Mapping[int, int] = field(default_factory=dict)

    @property
    def times(self) -> list[Fraction]:
        """All the seconds that it names, for a clock that must hold them."""
        times = [time for load in self.loads for time in (load.release, load.due, load.soaked)]
        times += [time for outage in self.outages for time in (outage.begin, outage.end)]
        return [time for time in times if time]


def shift_of(line: Line, orders: Iterable[Order], down: Down, hoist_at: Mapping[int, str] | None) -> Shift:
    return Shift(loads_of(line, orders), outages_of(line, down), hoist_places(line, hoist_at or {}))


def loads_of(line: Line, orders: Iterable[Order]) -> list[Order]:
    """One order for each load, named, and spelt as the line spells. A load in the line has its step."""
    listed = list(orders)
    for order in listed:
        if not isinstance(order, Order):
            raise InputError(f"an order is {type(order).__name__}; pass Orders, such as load_orders(path)")
    limits.check_limit(sum(order.count for order in listed), limits.LOADS, "loads")
    book, problems = _LoadBook(line, listed), list[str]()
    for index, order in enumerate(listed):
        place = order.place or f"orders[{index}]"
        try:
            with located(place):
                book.add(replace(order, place=place))
        except InputError as error:
            problems += error.problems
            if len(problems) >= _MOST_PROBLEMS:
                break
    if problems:
        raise InputError(*problems)
    return list(book.loads.values())


class _LoadBook:
    """Takes orders one by one, checks each against the line and those before it, and names its loads."""

    def __init__(self, line: Line, orders: Iterable[Order]) -> None:
        self._line, self._products = line, {part.name: part for part in line.parts}
        self._product_names, self._station_names = Names(self._products), Names(line.station_index)
        self._given_names = {order.load for order in orders}
        self._numbers: dict[str, Iterator[int]] = {}
        self._held: dict[str, list[Order]] = {}
        self.loads: dict[str, Order] = {}

    def add(self, order: Order) -> None:
        order = replace(order, part=_spelt("product", order.part, self._product_names, self._products))
        if order.at is not None:
            at = _spelt("station", order.at, self._station_names, self._line.station_index)
            order = replace(order, at=at, step=_step_at(self._products[order.part], at, order.step))
            _check_room(self._line, order, self._held.setdefault(at, []))
        for _ in range(order.count):
            name = self._next_name(order)
            if name in self.loads:
                raise InputError(f"the load name {name!r} is also at {self.loads[name].place}; rename one")
            self.loads[name] = replace(order, load=name, count=1)

    def _next_name(self, order: Order) -> str:
        if order.load and order.count == 1:
            return order.load
        stem = order.load or order.part
        made_up = (f"{stem}-{number}" for number in self._numbers.setdefault(stem, counting(1)))
        return next(name for name in made_up if name not in self._given_names)


def _spelt(kind: str, text: str, names: Names, known: Iterable[str]) -> str:
    if (name := names.find(text)) is None:
        raise InputError(f"unknown {kind} {shown(text)}; {suggestion(text, known)}")
    return name


def _step_at(part: Part, station: str, step: int | None) -> int:
    visits = [index for index, own in enumerate(part.route[:-1]) if station in own.at]
    if not visits:
        ends = station in part.route[-1].at
        raise InputError(
            f"{part.name} is finished in {station}; leave the load out"
            if ends
            else f"{station} is not on the route of {part.name}; correct 'at' or the product"
        )
    steps = " or ".join(map(str, visits))
    if step is None and len(visits) > 1:
        raise InputError(f"{part.name} comes to {station} more than once; give 'step', {steps}")
    if step is not None and step not in visits:
        raise InputError(f"step {step} of {part.name} is not in {station}; write {steps}")
    return visits[0] if step is None else step


def _check_room(line: Line, order: Order, there: list[Order]) -> None:
    capacity = line.capacities[line.station_index[order.at or ""]]
    if order.step:
        there += [order] * order.count
    if capacity is not None and len(there) > capacity:
        other = "" if there[0] is order else f", and {there[0].place} has a load there too"
        raise InputError(f"{order.at} holds {capacity} part{'s' * (capacity > 1)}{other}; correct 'at'")


def rail_onto_shuttle(line: Line, part: Part, step: int, shuttle: int) -> Track | None:
    """The rail from which a load came onto the shuttle that it is on at time 0.

    None if its route allows either. It must then have had the time to cross, whichever end it leaves by.
    """
    before = [line.station_index[name] for name in part.route[step - 1].at]
    rails = [
        track
        for track in line.tracks
        if shuttle in track.positions and any(station in track.positions for station in before)
    ]
    return rails[0] if len(rails) == 1 else None


def outages_of(line: Line, down: Down) -> list[Outage]:
    """From "T2", "T2@600..1800" or (station, begin, end). Times that overlap are joined."""
    names, entries = Names(line.station_index), [down] if isinstance(down, str) else down
    return _joined([_outage(line, entry, names) for entry in entries])


def _outage(line: Line, entry: str | tuple[object, ...], names: Names) -> Outage:
    with located(f"{option('down')} {shown(entry)}"):
        name, begin, end, *_ = (*(_fields(entry, names) if isinstance(entry, str) else entry), None, None)
        station = _spelt("station", str(name), names, line.station_index)
        outage = Outage(station, to_seconds(begin or 0, "FROM"), optional(to_seconds, end, "TO"))
        if outage.end is not None and outage.end <= outage.begin:
            raise InputError("it must end after it begins; write STATION@FROM..TO")
    return outage


def _joined(outages: Iterable[Outage]) -> list[Outage]:
    joined: list[Outage] = []
    for outage in sorted(outages, key=lambda outage: (outage.station, outage.begin)):
        last = joined[-1] if joined else None
        if (
            last is None
            or last.station != outage.station
            or (last.end is not None and last.end < outage.begin)
        ):
            joined.append(outage)
        elif last.end is not None:
            joined[-1] = last._replace(end=None if outage.end is None else max(last.end, outage.end))
    return joined


def _fields(text: str, names: Names) -> tuple[object, ...]:
    name, at, span = text.rpartition("@")
    if not at or names.find(text):
        return (text,)
    begin, dots, end = span.partition("..")
    if not dots:
        raise InputError("write STATION, or STATION@FROM..TO in seconds; either end may be left out")
    return name, begin.strip(), end.strip() or None


def hoist_places(line: Line, hoist_at: Mapping[int, str]) -> dict[int, int]:
    """The station over which each given hoist stands at time 0, both by index from 0."""
    names, places = Names(line.station_index), {}
    for hoist, text in hoist_at.items():
        with located(f"{option('hoist_at')} {hoist}={text}"):
            number = to_whole(hoist, "the hoist") - 1
            if number >= line.hoist_count:
                raise InputError(f"the line has {line.hoist_count} hoist{'s' * (line.hoist_count > 1)}")
            places[number] = line.station_index[_spelt("station", text, names, line.station_index)]
            _check_can_stand(line, number, places[number])
    for track in line.tracks:
        _check_gaps(track, places)
    return places


def _check_can_stand(line: Line, hoist: int, station: int) -> None:
    track = next(track for track in line.tracks if hoist in track.hoists)
    if station not in track.positions:
        raise InputError(f"that station is not on rail {track.name!r}, where this hoist runs")
    if track.hoist.reach:
        low, high = track.hoist.reach[hoist - track.hoists.start]
        if not low <= track.at(station) <= high:
            raise InputError("that station is beyond this hoist's reach")


def _check_gaps(track: Track, places: Mapping[int, int]) -> None:
    for below, above in pairwise(hoist for hoist in track.hoists if hoist in places):
        if track.at(places[above]) - track.at(places[below]) < (above - below) * track.hoist.gap:
            raise InputError(
                f"{option('hoist_at')}: hoists {below + 1} and {above + 1} would be out of order or "
                "nearer than the gap; hoists are numbered from the low end"
            )
