"""What all searches for a cycle have found and proved so far, size by size. Times are ticks."""

from collections import deque
from dataclasses import dataclass, replace
from fractions import Fraction
from threading import RLock

from hoistsim.model import limits
from hoistsim.planning.answer.retiming import Retimed, retime
from hoistsim.planning.bounds import hoists
from hoistsim.planning.bounds.stations import Stations
from hoistsim.planning.rules.separation import direct_trips, quickest_trips
from hoistsim.planning.work.mix import MOST_SUGGESTED_MOVES, suggested_mixes
from hoistsim.planning.work.request import Request
from hoistsim.planning.work.timetable import Timetable

_MOST_REMEMBERED = 100


@dataclass(frozen=True)
class Found:
    """A timetable of `size` shares. It is `retimed` unless that could not be done."""

    size: int
    timetable: Timetable
    retimed: Retimed | None
    method: str

    @property
    def per_share(self) -> Fraction:
        return self.timetable.cycle_ticks / self.size


@dataclass
class Size:
    """No cycle of this size is shorter than `bound`. `found` may be shorter, and is then repeated."""

    shares: int
    bound: Fraction
    found: Found | None = None
    is_infeasible: bool = False

    @property
    def cycle_ticks(self) -> Fraction | None:
        return self.found.per_share * self.shares if self.found else None

    @property
    def is_proved(self) -> bool:
        return self.cycle_ticks == self.bound


class Board:
    def __init__(self, request: Request) -> None:
        self.request, self._lock = request, RLock()
        self._trips = quickest_trips(request.sample, direct_trips(request.shop.travel))
        self._stations = Stations(request, self._trips)
        # No cycle of any size takes less for a share.
        self.per_share_bound = max(self._stations.per_share, hoists.by_travel(request, self._trips))
        self.by_carriers = (
            self._stations.carriers if self._stations.carriers == self.per_share_bound else Fraction(0)
        )
        self.sizes: dict[int, Size] = {}
        self.leader: Size | None = None
        self.notes: list[str] = []
        # The last timetables that led, both as offered and as re-timed, in case the leader fails its replay.
        self.earlier: deque[Found] = deque(maxlen=_MOST_REMEMBERED)
        # Sizes that have been searched to the end without a proof.
        self.exhausted: set[int] = set()
        self._is_strengthened = False
        self.add_size(request.usual)
        for mixes in (
            ()
            if isinstance(request.wanted, int)
            else sorted({*suggested_mixes(request.shop.line), *request.more_mixes})
        ):
            self.add_size(mixes * request.mix)

    def add_size(self, shares: int) -> bool:
        if shares in self.sizes or self.request.moves_in(shares) > limits.MOVES:
            return False
        with self._lock:
            bound = max(self.per_share_bound * shares, self._stations.for_size(shares))
            found = (
                size.found for size in self.sizes.values() if size.found and not shares % size.found.size
            )
            size = Size(shares, bound, min(found, key=lambda own: own.per_share, default=None))
            self.sizes = self.sizes | {shares: size}
        return True

    def strengthen_bound(self) -> None:
        """For searches that last; the quick ones are over sooner than this."""
        if not self._is_strengthened:
            self._is_strengthened = True
            self.per_share_bound = max(self.per_share_bound, hoists.by_successors(self.request, self._trips))
            for size in self.sizes.values():
                size.bound = max(size.bound, self.per_share_bound * size.shares)

    @property
    def per_share(self) -> Fraction | None:
        leader = self.leader
        return leader.found.per_share if leader and leader.found else None

    def size_for(self, shares: int) -> Size | None:
        """The smallest size that a cycle of so many shares fits into, and that may still beat the best."""
        if self.request.wanted == "best" and self.request.moves_in(shares) <= MOST_SUGGESTED_MOVES:
            self.add_size(shares if not shares % self.request.mix else shares * self.request.mix)
        fitting = (size for size in self.sizes.values() if not size.shares % shares)
        return min(fitting, key=lambda size: size.shares, default=None)

    def is_open(self, size: Size) -> bool:
        """Whether it may yet beat the best."""
        best = self.per_share
        return not size.is_infeasible and (best is None or size.bound < best * size.shares)

    @property
    def is_over(self) -> bool:
        request, best = self.request, self.per_share
        if request.control.must_stop or (
            best is not None and (request.any_will_do or best <= self.per_share_bound)
        ):
            return True
        return request.wanted != "best" and not any(map(self.is_open, self.sizes.values()))

    def offer(self, timetable: Timetable, method: str = "learning", is_valid: bool = True) -> Found | None:
        """Re-time it and keep it wherever it is the best. One that is not known to be valid must re-time."""
        request = self.request
        shares = sum(not move.step for move in timetable.moves) // request.parts_in(1)
        retimed = retime(request.shop, timetable, may_compile=method in ("learning", "given"))
        if is_valid and (retimed is None or retimed.timetable.cycle_ticks > timetable.cycle_ticks):
            retimed = None
        elif retimed is None:
            return None
        found = Found(shares, retimed.timetable if retimed else timetable, retimed, method)
        with self._lock:
            if self.per_share is None or found.per_share < self.per_share:
                self.earlier += [Found(shares, timetable, None, method), replace(found, retimed=None)]
            self.keep(found)
        return found

    def keep(self, found: Found) -> None:
        with self._lock:
            before = self.per_share
            for size in self.sizes.values():
                if not size.shares % found.size and (
                    size.found is None or found.per_share < size.found.per_share
                ):
                    size.found = found
            self.leader = min(
                (size for size in self.sizes.values() if size.found), key=self._rank, default=None
            )
            if self.per_share != before:
                self.report()

    def forget_bounds(self) -> None:
        self.per_share_bound = self.by_carriers = Fraction(0)
        for size in self.sizes.values():
            size.bound = Fraction(0)

    @property
    def change_times(self) -> dict[int, int]:
        return self._stations.change_times

    def _rank(self, size: Size) -> tuple[Fraction, bool, int]:
        """A tie goes to the usual size, unless that is only a long repetition of a shorter cycle."""
        assert size.found is not None
        is_usual = size.shares == self.request.usual and (
            size.found.size == size.shares or self.request.moves_in(size.shares) <= MOST_SUGGESTED_MOVES // 3
        )
        return size.found.per_share, not is_usual, size.shares

    def report(
        self, size: Size | None = None, best: Fraction | None = None, bound: Fraction = Fraction(0)
    ) -> None:
        """Tell the caller of the leader, or of a search of `size` that is ahead of it."""
        leader, on_progress = self.leader, self.request.on_progress
        if size is not None and size is leader:
            bound = max(bound, size.bound)
        if on_progress is None or self.request.control.interrupted:
            return
        if leader is None or (
            size is not None and best is not None and best < (self.per_share or 0) * size.shares
        ):
            if size is not None:
                on_progress(size.shares, best, max(bound, size.bound), None)
        else:
            bound = bound if size is leader else leader.bound
            on_progress(
                leader.shares, leader.cycle_ticks, bound, leader.found.timetable if leader.found else None
            )
