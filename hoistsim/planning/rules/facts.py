"""The kinds of fact in which every rule is stated. Times are ticks, and have no margin in them."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

from numpy.typing import NDArray

from hoistsim.model.travel import RailTravel, Run

Array = NDArray[Any]
NEVER_MEET = -(2**61)
"""In a table of offsets: the two moves may start at any times."""


class Window(NamedTuple):
    """A part stays from `least` to `most`: from the end of one move to the start of the one that takes it.

    At step 0, a `Handover` says which move opens the window.
    """

    product: int
    step: int
    station: int
    least: int
    most: int | None
    # It only binds where the two moves are made on different rails.
    across_rails: bool = False


class Room(NamedTuple):
    """A station holds so many parts, each from the start of its lowering to the end of its lifting."""

    station: int
    places: int


class Changeover(NamedTuple):
    """Once a hoist has set off with a part, the station needs `time` before the other rail can lower."""

    station: int
    time: int


class Pool(NamedTuple):
    """So many parts are in the line at once, each from its product's lead before its first move."""

    places: int
    leads: Sequence[int]


class Handover(NamedTuple):
    """In a cycle, each pick-up here follows a set-down if it `takes_back`, and else a pick-up."""

    station: int
    takes_back: bool


class Moment(NamedTuple):
    """An instant of a route's first move (a pick-up) or last move, for some products or for all."""

    is_pick_up: bool
    event: Literal["start", "leaves", "arrives", "duration"]
    products: frozenset[int] | None = None

    def offset_in(self, run: Run) -> int:
        return 0 if self.event == "start" else int(getattr(run, self.event))


class Spacing(NamedTuple):
    """Of any two first or last moves at a station, the `later` keeps `time` from the `earlier`."""

    station: int
    earlier: Moment
    later: Moment
    time: int
    # If given, it only binds for visits from different rails, or only for those from one.
    across_rails: bool | None = None
    # The two may not coincide even if the time is 0.
    is_strict: bool = False


class Trips(NamedTuple):
    """Between two of its moves, a hoist of this rail needs the time from target to source."""

    rail: RailTravel
    times: Array


class Clearance(NamedTuple):
    """Two moves by different hoists of this rail keep apart.

    `offsets(runs, i, j, above)` is how long after run i a run j may start, on the hoist `above` places
    higher.
    """

    rail: RailTravel
    offsets: Callable[[Sequence[Run], Array, Array, Array], Array]


class Closed(NamedTuple):
    """No part is in the station from `begin` to `end`, which is None for good."""

    station: int
    begin: int
    end: int | None


class Parked(NamedTuple):
    """A hoist makes no move from `begin` to `end`, which is None for good.

    If a `station` is known, the hoist is over it all that time, and if it `blocks`, cannot step aside.
    """

    hoist: int
    begin: int
    end: int | None
    station: int | None
    blocks: bool


class Unstaffed(NamedTuple):
    """No load starts or ends strictly between `begin` and `end`, which is None for good."""

    begin: int
    end: int | None


class Urgency(NamedTuple):
    """Of a load that has yet to start. The lower its `rank`, the more urgent it is."""

    rank: int
    released: int

    def goes_before(self, other: "Urgency") -> bool:
        """Whether the other's first move may not start before this one's."""
        return self.rank < other.rank and self.released <= other.released


class Attended(NamedTuple):
    """The hoist that brings a part to this step stands over it, and takes it on with its next move."""

    product: int
    step: int


class Nominal(NamedTuple):
    """The stay to aim for, as a `Window` counts it. It rules nothing out, so no search need know of it."""

    product: int
    step: int
    station: int
    time: int


Fact = (
    Window
    | Room
    | Changeover
    | Pool
    | Handover
    | Spacing
    | Trips
    | Clearance
    | Closed
    | Unstaffed
    | Parked
    | Attended
    | Nominal
)
