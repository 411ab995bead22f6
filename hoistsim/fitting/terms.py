"""The changes to a line that could explain its log, and the move times that they give."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from hoistsim.fitting.groups import Group
from hoistsim.fitting.motion import Array, bridge_seconds, distances
from hoistsim.fitting.values import DRIVES, HANDLING, Chain, Value, chain_of, stated
from hoistsim.model.line import Line

Kind = Literal["drive", "handling", "split", "station", "step", "outlier"]
# Of steps and of single moves, only the most suspect get a term, so that a long log costs no more.
_MOST_SUSPECTS = 150
# A pace stays above this share of the stated one.
_LEAST_SHARE = 1e-4


class Term(NamedTuple):
    """One unknown, which adds to each of its values by that value's share.

    `handling` is lift, drip and lower together, and `split` one of them alone. An `outlier` changes no value,
    and excuses the single move of its `group`. An exception is a place that differs from the rest, and costs
    more than a change to all. The `surcharge` decides between terms that fit about equally well.
    """

    kind: Kind
    shares: dict[Value, float]
    is_exception: bool = True
    surcharge: float = 0
    group: int | None = None

    @property
    def value(self) -> Value:
        return next(iter(self.shares))


class Design:
    """The time of each group as a function of `offsets`, which has one number for each term."""

    def __init__(self, line: Line, groups: Sequence[Group]) -> None:
        self.line, self.groups = line, groups
        self.means = np.array([group.mean for group in groups])
        self._counts = np.array([len(group.samples) for group in groups])
        ways = [distances(line.tracks[leg.rail], leg.source, leg.target) for leg, *_ in groups]
        self.along, self.across = np.array(ways).T
        # For each value, the groups that it bears on, and where it is looked up from there on.
        self.rows: dict[Value, list[int]] = defaultdict(list)
        self.chains: dict[Value, Chain] = {}
        self._on_two_rails: set[Value] = set()
        self._stated = {key: self._look_up(key) for key in (*HANDLING, *DRIVES)}
        self._handling = sum(self._stated[key] for key in HANDLING)
        self._excess = self.means - self._handling - self._travel(*(self._stated[key] for key in DRIVES))
        drives = list(self._drive_terms())
        self.drives = len(drives)
        self.terms = [
            *drives,
            *self._hoist_terms(),
            *self._station_terms(),
            *self._step_terms(),
            *self._outlier_terms(),
        ]
        self._linear = self._columns(self.terms[self.drives :], (*HANDLING, "move"))
        self._of_drive = {key: self._columns(drives, (key,)) for key in DRIVES}

    def times(self, offsets: Array) -> Array:
        return np.asarray(self._handling + self._linear @ offsets[self.drives :] + self.travel(offsets))

    def travel(self, offsets: Array) -> Array:
        own = offsets[: self.drives]
        amounts = (self._stated[key] + self._of_drive[key] @ own for key in DRIVES)
        floors = (_LEAST_SHARE * self._stated[key] for key in DRIVES)
        return self._travel(*map(np.maximum, amounts, floors))

    def slopes(self, offsets: Array) -> Array:
        """How each time grows with each term, at these offsets."""
        travel, slopes = self.travel(offsets), []
        for index, term in enumerate(self.terms[: self.drives]):
            nudge = np.zeros_like(offsets)
            nudge[index] = 1e-6 * self.before(term.value)
            slopes.append((self.travel(offsets + nudge) - travel) / nudge[index])
        return np.column_stack([*slopes, self._linear])

    def before(self, value: Value) -> float:
        """What held there in the stated line."""
        return float(stated(self.line, self.chains[value][-1]) or 0)

    def is_inherited(self, value: Value) -> bool:
        """Whether the stated line has nothing in that very place."""
        return len(self.chains[value]) > 1

    def amounts(self, offsets: Array) -> dict[Value, float]:
        """Of the values that the offsets change. A place's own value also moves with the hoist's."""
        changes: dict[Value, float] = defaultdict(float)
        for index in np.flatnonzero(offsets):
            for value, share in self.terms[index].shares.items():
                changes[value] += share * offsets[index]
        times = self.times(offsets)
        return {
            value: float(times[self.rows[value][0]])
            if value.key == "move"
            else self.before(value) + sum(changes.get(link, 0) for link in self.chains[value])
            for value in changes
        }

    def _travel(self, pace: Array, cross_pace: Array, inertia: Array) -> Array:
        return np.asarray(np.maximum(bridge_seconds(self.along, pace, inertia), self.across * cross_pace))

    def _look_up(self, key: str) -> Array:
        """The stated amount for each group. On the way, it notes which values bear on which."""
        amounts = np.zeros(len(self.groups))
        for row, group in enumerate(self.groups):
            chain = chain_of(self.line, group.leg, key)
            amounts[row] = stated(self.line, chain[-1]) or 0
            for index, value in enumerate(chain):
                self.rows[value].append(row)
                if self.chains.setdefault(value, chain[index:]) != chain[index:]:
                    self._on_two_rails.add(value)
        return amounts

    def _columns(self, terms: Sequence[Term], keys: Sequence[str]) -> Array:
        columns = np.zeros((len(self.groups), len(terms)))
        for index, term in enumerate(terms):
            if term.group is not None:
                columns[term.group, index] = 1
            for value, share in term.shares.items():
                columns[self.rows[value], index] += share * (value.key in keys)
        return columns

    def _is_repeated(self, value: Value) -> bool:
        """One move alone may be a stoppage."""
        return bool(self._counts[self.rows[value]].sum() > 1)

    def _drive_terms(self) -> Iterator[Term]:
        for value in self.chains:
            if value.key in DRIVES and self.before(value):
                is_exception = self.is_inherited(value) or value.key == "acceleration"
                yield Term("drive", {value: 1}, is_exception, -0.3 if is_exception else 0.1)

    def _hoist_terms(self) -> Iterator[Term]:
        """Lift, drip and lower change in proportion. A line that states none has them in its pace."""
        by_rail = defaultdict(list)
        for value in self.chains:
            if value.key in HANDLING and value.station is None and value.step is None:
                by_rail[value.rail].append(value)
        for values in by_rail.values():
            weights = {value: self.before(value) for value in values if self.before(value)}
            surcharge = 0 if weights else 0.5
            weights = weights or {value: 1 for value in values if value.key != "drip"} or {values[0]: 1}
            shares = {value: weight / sum(weights.values()) for value, weight in weights.items()}
            is_exception = all(map(self.is_inherited, values))
            yield Term("handling", shares, is_exception, surcharge - 0.4 * is_exception)
            yield from (Term("split", {value: 1}, surcharge=0.6) for value in values)

    def _station_terms(self) -> Iterator[Term]:
        """A value that the station has goes before a new one, and then lift, which is the most cautious."""
        for value in self.chains:
            if value.station is not None and value not in self._on_two_rails and self._is_repeated(value):
                surcharge = {"lift": 0.1, "lower": 0.12, "drip": 0.3}[value.key]
                yield Term("station", {value: 1}, surcharge=surcharge if self.is_inherited(value) else 0)

    def _step_terms(self) -> Iterator[Term]:
        """Its own drip; or, where no drip is short enough and it has only one leg, a measured move."""
        oddness = self._oddness([group.leg.source for group in self.groups])
        drips = [value for value in self.chains if value.step is not None and self._is_repeated(value)]
        drips.sort(key=lambda value: -oddness[self.rows[value]].max())
        for drip in drips[:_MOST_SUSPECTS]:
            if drip not in self._on_two_rails:
                yield Term("step", {drip: 1}, surcharge=0.4 if self.is_inherited(drip) else 0.05)
            if self._has_one_leg(drip):
                move = drip._replace(key="move")
                self.rows[move] = self.rows[drip]
                yield Term("step", {move: 1}, surcharge=0.8)

    def _has_one_leg(self, value: Value) -> bool:
        assert value.step is not None
        here, following = self.line.parts[value.step.part].route[value.step.number :][:2]
        return len(here.at) == len(following.at) == 1

    def _outlier_terms(self) -> Iterator[Term]:
        oddness = self._oddness([round(distance, 6) for distance in self.along])
        singles = sorted(np.flatnonzero(self._counts == 1), key=lambda row: -oddness[row])
        return (Term("outlier", {}, surcharge=-2.5, group=int(row)) for row in singles[:_MOST_SUSPECTS])

    def _oddness(self, families: Iterable[float]) -> Array:
        """How far each group's excess over its stated time is from the usual one, in its family or in all."""
        members = defaultdict(list)
        for row, family in enumerate(families):
            members[family].append(row)
        usual = np.full(len(self.groups), np.median(self._excess))
        for rows in members.values():
            if len(rows) > 2:
                usual[rows] = np.median(self._excess[rows])
        return np.asarray(abs(self._excess - usual) * np.sqrt(self._counts))
