"""A tank, shuttle or loading place holds one part, from the start of its lowering to the end of its
lifting.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations
from math import gcd
from typing import NamedTuple

from hoistsim.planning.rules.draft import Draft, Instant, Side
from hoistsim.planning.rules.kept import Kept, Span
from hoistsim.planning.rules.rail import Table
from hoistsim.planning.work.cycle import Bank, Task, change_time
from solver.problem import ALWAYS


class Door(NamedTuple):
    """A way into or out of a station, and the option that picks it.

    `time` after its task starts, the lowering begins or the lifting ends. Without a `way` no hoist is
    involved.
    """

    option: int
    way: int | None
    time: int


@dataclass(eq=False)
class Stay:
    """A part's time in one place: from the move that starts at node `entry` to the one at `exit`."""

    entry: int
    exit: int
    option: int
    entries: list[Door]
    exits: list[Door]
    _begin: Instant | None = None
    _end: Instant | None = None

    def begin(self, draft: Draft) -> Instant:
        if self._begin is None:
            self._begin = draft.instant(
                self.entry, [(door.option, door.time) for door in self.entries], False
            )
        return self._begin

    def end(self, draft: Draft) -> Instant:
        if self._end is None:
            self._end = draft.instant(self.exit, [(door.option, door.time) for door in self.exits], True)
        return self._end


Stays = dict[Bank, list[Stay]]


def doors(draft: Draft, task: int, place: Bank, leading_in: bool) -> list[Door]:
    found = []
    for index in draft.cycle.ways_of[task]:
        way = draft.cycle.ways[index]
        if place == (way.target if leading_in else way.source):
            times = [
                s + (run.arrives if leading_in else run.lifted)
                for s, run in zip(way.shifts, way.runs, strict=True)
            ]
            time = min(times) if leading_in else max(times)
            if not leading_in and way.source == way.target and len(way.runs) == 1:
                # A part that is dipped again is not in its own way, however late the move.
                time = min(time, way.runs[0].arrives - draft.cycle.shop.margin)
            found.append(Door(draft.way_options[index], index, time))
    return found


def stays_of(draft: Draft) -> Stays:
    """In every place that has room for only so many."""
    cycle, stays = draft.cycle, defaultdict(list)
    for task, (job, step) in enumerate(cycle.tasks):
        for place, option in () if cycle.is_first(task) else draft.place_options[Task(job, step)].items():
            if cycle.shop.line.capacities[place[0]] is not None:
                entries, exits = doors(draft, task - 1, place, True), doors(draft, task, place, False)
                if entries and exits:
                    stays[place].append(Stay(task - 1, task, option, entries, exits))
    return stays


class _Change(NamedTuple):
    """One part leaves before another comes: whatever the doors, in the true order, and for particular
    doors.
    """

    least: Side
    ordered: Side
    further: list[tuple[Side, tuple[int, int]]]


class OneAtATime:
    def __init__(self, draft: Draft, apart: Table, shortest_stays: dict[int, int]) -> None:
        self._draft, self._apart, self._shortest_stays = draft, apart, shortest_stays

    def add(self, place: Bank, stays: list[Stay]) -> None:
        """In a bank, stay s of the r-th mix takes tank (s + r * stays) mod tanks."""
        draft, tanks, count = self._draft, len(place), len(stays)
        stride = tanks // gcd(tanks, count)
        draft.check_budget(count * count // 2)
        for stay in stays if draft.origin is None else ():
            least, ordered, further = self._change(place, stay, stay)
            for side in {least, ordered}:
                draft.arc(*side, stride, (stay.option, ALWAYS))
            for side, guards in further:
                draft.arc(*side, stride, guards)
        for (first, a), (second, b) in combinations(enumerate(stays), 2):
            laps = next((mix for mix in range(stride) if (second + mix * count - first) % tanks == 0), None)
            if laps is not None and (
                a.entries[0].way is not None or b.entries[0].way is not None or draft.origin is None
            ):
                self._either_first(place, a, b, laps, stride)

    def _either_first(self, place: Bank, a: Stay, b: Stay, laps: int, stride: int) -> None:
        draft, guards = self._draft, (a.option, b.option)
        a_first, b_first = self._change(place, a, b), self._change(place, b, a)
        draft.either(a_first.least, b_first.least, guards, laps, stride)
        if (a_first.ordered, b_first.ordered) != (a_first.least, b_first.least):
            draft.either(a_first.ordered, b_first.ordered, guards, laps, stride)
        for side, own in a_first.further:
            draft.either(side, b_first.ordered, own, laps, stride)
        for side, own in b_first.further:
            draft.either(a_first.ordered, side, own, laps, stride)
        shortest = self._shortest_stays
        if (
            a.entry in shortest
            and b.entry in shortest
            and stride == 1
            and guards == (ALWAYS, ALWAYS)
            and min(a_first.least[2], b_first.least[2]) >= 0
        ):
            for first, second, change in ((a, b, a_first.least[2]), (b, a, b_first.least[2])):
                before, after = shortest[first.entry], shortest[second.entry]
                draft.implied += [
                    (first.entry, second.entry, before + change),
                    (first.exit, second.exit, change + after),
                    (first.entry, second.exit, before + change + after),
                ]

    def _change(self, place: Bank, leaving: Stay, coming: Stay) -> _Change:
        if leaving.exit == coming.entry:
            return _Change((leaving.exit, coming.entry, 0), (leaving.exit, coming.entry, 0), [])
        needs = [
            (*self._need(place, out, into), out, into) for out in leaving.exits for into in coming.entries
        ]
        least = leaving.exit, coming.entry, min(need[0] for need in needs)
        if len(needs) == 1 or all(least[2] >= enough for _, enough, _, _ in needs):
            return _Change(least, least, [])
        # Which part is first then depends on how long each takes to get there.
        draft, margin = self._draft, self._draft.cycle.shop.margin
        draft.check_budget(len(needs))
        end, begin = leaving.end(draft), coming.begin(draft)
        further = [
            ((leaving.exit, coming.entry, need), (out.option, into.option))
            for need, enough, out, into in needs
            if out.time - into.time + margin < enough
        ]
        return _Change(least, (end.node, begin.node, end.offset - begin.offset + margin), further)

    def _need(self, place: Bank, out: Door, into: Door) -> tuple[int, int]:
        """The least offset from exit to entry, and one from which the two moves' own pair sees to the
        rest.
        """
        cycle = self._draft.cycle
        if out.way is None or into.way is None:
            need = out.time - into.time + cycle.shop.margin
            return (need, need) if self._draft.origin is not None else (0, 0)
        taking, bringing, rail_of = cycle.ways[out.way], cycle.ways[into.way], cycle.shop.travel.rail_of
        if taking.task == bringing.task:
            return 0, 0
        rail = rail_of[taking.hoist]
        if taking.hoist == bringing.hoist or (rail.gap and rail is rail_of[bringing.hoist]):
            need = self._apart.item(out.way, into.way)
            return need, min(need, 1 - self._apart.item(into.way, out.way))
        need = max(
            out_shift
            - in_shift
            + change_time(cycle.shop, place[0], lifting, taking.hoist, lowering, bringing.hoist)
            for out_shift, lifting in zip(taking.shifts, taking.runs, strict=True)
            for in_shift, lowering in zip(bringing.shifts, bringing.runs, strict=True)
            if lifting.source == lowering.target
        )
        return need, need


def span_of(kept: Kept, entry: int, exit_: int, laps: int = 0) -> Span:
    begin, end = kept.time(entry, kept.old_runs[entry].arrives), kept.time(exit_, kept.old_runs[exit_].lifted)
    return Span(entry, begin, exit_, end + laps * kept.period, laps)


def keep(kept: Kept) -> None:
    spans: dict[int, list[Span]] = defaultdict(list)
    capacities = kept.shop.line.capacities
    for index, move in enumerate(kept.moves):
        if move.step and capacities[move.source] is not None:
            spans[move.source].append(span_of(kept, index - 1, index))
    for station, own in spans.items():
        keep_room(kept, station, own, capacities[station] or 1)


def keep_room(kept: Kept, station: int, spans: list[Span], capacity: int) -> None:
    for out, into, laps in kept.turns(spans, capacity):
        taking, bringing = kept.moves[out].hoist, kept.moves[into].hoist
        if taking != bringing:  # Else the hoist's own order sees to it.
            change = change_time(kept.shop, station, kept.runs[out], taking, kept.runs[into], bringing)
            crosses = kept.shop.travel.rail_of[taking] is not kept.shop.travel.rail_of[bringing]
            kept.arc(out, into, change, laps, "shuttle" if crosses else "tank_free")
