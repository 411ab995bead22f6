"""The rules that hold for a cycle and for a plan, and what their facts say of particular moves.

The margin has one meaning: where one move must come before another, the first counts as late. The answers
here include it, and `separation.py` adds it between the moves of hoists.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from itertools import chain
from typing import NamedTuple, TypeVar

from hoistsim.model.errors import InputError
from hoistsim.model.shift import Shift
from hoistsim.model.travel import Run
from hoistsim.planning.rules import (
    carriers,
    keep_hoist,
    loading,
    outage,
    parking,
    rail,
    shuttle,
    shuttle_ends,
    soak,
    staffing,
    tank,
    travel,
)
from hoistsim.planning.rules.facts import (
    Attended,
    Changeover,
    Clearance,
    Closed,
    Fact,
    Handover,
    Moment,
    Nominal,
    Pool,
    Room,
    Spacing,
    Trips,
    Unstaffed,
    Window,
)
from hoistsim.planning.workshop import Workshop

_ALWAYS = (
    soak.facts,
    tank.facts,
    carriers.facts,
    shuttle.facts,
    shuttle_ends.facts,
    travel.facts,
    rail.facts,
    keep_hoist.facts,
)
Kind = TypeVar("Kind", bound=Fact)


def cycle_rules(shop: Workshop, margin: int = 0) -> "Rules":
    return Rules(shop, margin, chain(*(rule(shop) for rule in _ALWAYS), loading.in_a_cycle(shop)))


def plan_rules(
    shop: Workshop, margin: int = 0, shift: Shift | None = None, now: Fraction = Fraction(0)
) -> "Rules":
    """The rule on priorities is between loads, so each job carries its own fact: see `priority.py`."""
    shift = shift or Shift()
    own = (
        loading.in_a_plan(shop),
        outage.facts(shop, shift.outages),
        staffing.facts(shop, shift, now),
        parking.facts(shop, shift.hoist_outages),
    )
    return Rules(shop, margin, chain(*(rule(shop) for rule in _ALWAYS), *own))


class Limits(NamedTuple):
    least: int
    most: int | None


class Interval(NamedTuple):
    """The times strictly between the two. Without a `high`, all after `low`."""

    low: int
    high: int | None


class Visit(NamedTuple):
    """A route's first or last move, at a station with a `Spacing`."""

    station: int
    is_pick_up: bool
    product: int
    hoist: int
    run: Run

    @property
    def offset(self) -> int:
        """From the start of its move to the instant by which visits are put in order."""
        return 0 if self.is_pick_up else self.run.duration

    def has(self, moment: Moment) -> bool:
        is_for_product = moment.products is None or self.product in moment.products
        return moment.is_pick_up == self.is_pick_up and is_for_product


class Rules:
    """Facts by kind. Those of a station go by its index, and those of a rail by the rail."""

    def __init__(self, shop: Workshop, margin: int, facts: Iterable[Fact], is_in_turn: bool = False) -> None:
        self.is_in_turn = is_in_turn
        self.shop = shop
        self.margin = margin
        self._facts: dict[type, list[Fact]] = defaultdict(list)
        for fact in facts:
            self._facts[type(fact)].append(fact)
        self.places = {room.station: room.places for room in self.of_kind(Room)}
        self.changeovers = {own.station: own.time for own in self.of_kind(Changeover)}
        self.takes_back = {own.station: own.takes_back for own in self.of_kind(Handover)}
        self.trips = {own.rail: own.times for own in self.of_kind(Trips)}
        self.clearances = {own.rail: own.offsets for own in self.of_kind(Clearance)}
        self.attended = {(own.product, own.step) for own in self.of_kind(Attended)}
        self.nominals = {(own.product, own.step, own.station): own.time for own in self.of_kind(Nominal)}
        self.pool = next(iter(self.of_kind(Pool)), None)
        self.spacings: dict[int, list[Spacing]] = {}
        for spacing in self.of_kind(Spacing):
            self.spacings.setdefault(spacing.station, []).append(spacing)
        self.closures: dict[int, list[Closed]] = {}
        for closed in self.of_kind(Closed):
            self.closures.setdefault(closed.station, []).append(closed)
        self._windows = self._merged_windows()

    def in_turn(self) -> "Rules":
        """The same, but no move starts before one that it must keep clear of, so any may be held up."""
        facts = [fact for own in self._facts.values() for fact in own]
        in_turn = [rail.in_turn(fact) if isinstance(fact, Clearance) else fact for fact in facts]
        return Rules(self.shop, self.margin, in_turn, is_in_turn=True)

    def of_kind(self, kind: type[Kind]) -> list[Kind]:
        return self._facts.get(kind, [])  # type: ignore[return-value]

    def beyond(self, known: Collection[type]) -> type | None:
        """A kind of fact that is here and not among the `known`."""
        return next((kind for kind in self._facts if kind not in known and kind is not Nominal), None)

    def require(self, reader: str, known: Collection[type]) -> None:
        """Whatever makes schedules must keep every rule, so it refuses facts that it does not know."""
        if kind := self.beyond(known):
            raise InputError(f"{reader} cannot keep this line's rule of the kind {kind.__name__}")

    def _merged_windows(self) -> dict[tuple[int, int, int, bool], Limits]:
        merged: dict[tuple[int, int, int, bool], Limits] = {}
        for product, step, station, least, most, across_rails in self.of_kind(Window):
            limits = Limits(least + self.margin, None if most is None else most - self.margin)
            for across in (True,) if across_rails else (False, True):
                key = product, step, station, across
                merged[key] = tightest([merged[key], limits]) if key in merged else limits
        return merged

    def stay(self, product: int, step: int, station: int, across_rails: bool = False) -> Limits:
        """From the end of the move that brings a part to the start of the one that takes it."""
        return self._windows.get((product, step, station, across_rails), _ANY_TIME)

    def least_stay(self, product: int, step: int) -> int:
        """Wherever the step is done."""
        return min(self.stay(product, step, station).least for station in self.shop.stations[product][step])

    def frees(self, run: Run) -> int:
        """How long after its start a move has surely made room in its source."""
        latest = run.lifted + self.margin
        # A part that is dipped again is not in its own way, however late the move.
        return min(latest, run.arrives) if run.source == run.target else latest

    def frees_for_other_rail(self, run: Run) -> int:
        """The same for a part that comes by the other rail."""
        if run.source not in self.changeovers:
            return self.frees(run)
        return run.leaves + self.changeovers[run.source] + self.margin

    def change(self, taking: Run, bringing: Run, across_rails: bool) -> int:
        """From the start of the move that empties a place to the start of the one that fills it again."""
        return (self.frees_for_other_rail(taking) if across_rails else self.frees(taking)) - bringing.arrives

    def returns_to_pool(self, last: Run) -> int:
        """How long after the start of a part's last move its place in the pool is surely free."""
        return last.duration + self.margin

    def visits(self, product: int, step: int, hoist: int, run: Run) -> Iterator[Visit]:
        if step == 0 and run.source in self.spacings:
            yield Visit(run.source, True, product, hoist, run)
        if step == self.shop.last_move(product) and run.target in self.spacings:
            yield Visit(run.target, False, product, hoist, run)

    def spacing(self, earlier: Visit, later: Visit, may_be_late: bool = True) -> int | None:
        """The least from the start of the earlier one's move to that of the later; None if they are free."""
        if earlier.station != later.station:
            return None
        across_rails = self.shop.across_rails(earlier.hoist, later.hoist)
        margin = self.margin if may_be_late else 0
        offsets = [
            fact.earlier.offset_in(earlier.run)
            + max(fact.time + margin, fact.is_strict)
            - fact.later.offset_in(later.run)
            for fact in self.spacings[earlier.station]
            if earlier.has(fact.earlier)
            and later.has(fact.later)
            and fact.across_rails in (None, across_rails)
        ]
        return max(offsets, default=None)

    def least_before_pick_up(self, product: int, station: int) -> int:
        """The time that a product's pick-up keeps from the start of any earlier one there."""
        pick_up = Moment(is_pick_up=True, event="start")
        times = (
            fact.time
            for fact in self.spacings.get(station, ())
            if fact.earlier == pick_up == fact.later._replace(products=None)
            and fact.across_rails is None
            and product in (fact.later.products or [product])
        )
        return max(times, default=0)

    def closed_starts(self, product: int, step: int, run: Run) -> Iterator[Interval]:
        """When a move may not start, as it would begin or end its route in a closed station, or unstaffed."""
        if step == 0:
            for closed in self.closures.get(run.source, ()):
                yield Interval(closed.begin - run.lifted - self.margin, closed.end)
            for begin, end in self.of_kind(Unstaffed):
                yield Interval(begin - self.margin, end)
        if step == self.shop.last_move(product):
            for closed in self.closures.get(run.target, ()):
                high = None if closed.end is None else closed.end - run.arrives
                yield Interval(closed.begin - run.duration - self.margin, high)
            for begin, end in self.of_kind(Unstaffed):
                yield Interval(
                    begin - run.duration - self.margin, None if end is None else end - run.duration
                )


_ANY_TIME = Limits(0, None)


def tightest(all_limits: Collection[Limits]) -> Limits:
    """What keeps them all."""
    mosts = [limits.most for limits in all_limits if limits.most is not None]
    return Limits(max(limits.least for limits in all_limits), min(mosts, default=None))
