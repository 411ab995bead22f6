"""Soak windows, and one part at a time in each tank and loading place."""

from collections import defaultdict
from itertools import combinations, product
from math import gcd
from typing import NamedTuple

from hoistsim.planning.rules.draft import Draft
from hoistsim.planning.rules.separation import Table
from hoistsim.planning.work.cycle import Bank, Cycle, Task
from solver.problem import ALWAYS


class Door(NamedTuple):
    """A way into or out of a station, and the option that picks it. No way means a mere pick-up."""

    option: int
    way: int | None


class Stay(NamedTuple):
    """A part's time in one place: from the move that starts at node `entry` to the one at `exit`."""

    entry: int
    exit: int
    option: int
    entries: list[Door]
    exits: list[Door]


class Stays:
    def __init__(self, cycle: Cycle, apart: Table, draft: Draft) -> None:
        self._cycle, self._apart, self._draft = cycle, apart, draft
        self._has_gap, self._shares_rail = cycle.travel.gap > 0, cycle.line.hoist.count > 1
        self.place_options = {
            task: dict(zip(places, draft.choose_one_of(len(places)), strict=True))
            for task, places in cycle.places.items()
        }
        self.way_options = [option for ways in cycle.ways_of for option in draft.choose_one_of(len(ways))]
        self._in: dict[Bank, list[Stay]] = defaultdict(list)
        self._shortest_stay: dict[int, int] = {}
        for task, (job, step) in enumerate(cycle.tasks):
            self._tie_ways_to_places(task)
            if step:
                self._add_soak(task, job, step)
        self._add_loading()

    def _doors(self, task: int, source: Bank | None = None, target: Bank | None = None) -> list[Door]:
        ways = self._cycle.ways
        return [
            Door(self.way_options[way], way)
            for way in self._cycle.ways_of[task]
            if source in (None, ways[way].source) and target in (None, ways[way].target)
        ]

    def _tie_ways_to_places(self, task: int) -> None:
        job, step = self._cycle.tasks[task]
        for end, options in enumerate(self.place_options[Task(job, step + later)] for later in (0, 1)):
            if len(options) > 1:
                for place, option in options.items():
                    doors = self._doors(task, target=place) if end else self._doors(task, source=place)
                    self._draft.implies(option, [door.option for door in doors])
                    for door in doors:
                        self._draft.implies(door.option, [option])

    def _add_soak(self, task: int, job: int, step: int) -> None:
        cycle, draft, margin = self._cycle, self._draft, self._cycle.margin
        low, high = cycle.window(job, step)
        ways = [(self.way_options[way], cycle.ways[way]) for way in cycle.ways_of[task - 1]]
        # A late start does no harm on a platform without a window: the part takes the next move.
        slack = [margin * bool(low or high is not None or cycle.is_tank(way.target)) for _, way in ways]
        shortest = [
            (option, way.longest + low + extra) for (option, way), extra in zip(ways, slack, strict=True)
        ]
        draft.arc_by_option(task - 1, task, shortest)
        self._shortest_stay[task - 1] = min(weight for _, weight in shortest)
        if high is not None:
            draft.arc_by_option(
                task, task - 1, [(option, margin - way.shortest - high) for option, way in ways]
            )
        for place, option in self.place_options[Task(job, step)].items():
            if not cycle.is_tank(place):
                # Waiting a further cycle on a platform changes nothing.
                draft.arc(task, task - 1, -max(weight for _, weight in shortest), 1, (option, ALWAYS))
            elif (entries := self._doors(task - 1, target=place)) and (
                exits := self._doors(task, source=place)
            ):
                self._in[place].append(Stay(task - 1, task, option, entries, exits))

    def _add_loading(self) -> None:
        """A loading window opens with some other move, so it gets a node that is tied to the one chosen."""
        cycle, draft, line = self._cycle, self._draft, self._cycle.line
        firsts = [task for task, (_, step) in enumerate(cycle.tasks) if step == 0]
        lasts = [task for task in range(len(cycle.tasks)) if cycle.is_last(task)]
        openers: dict[Bank, list[tuple[int, Door]]] = {}
        for name, takes_back in line.loading_places.items():
            place = (line.station_index[name],)
            if takes_back:
                openers[place] = [(task, door) for task in lasts for door in self._doors(task, target=place)]
            else:
                starters = [(task, self.place_options[cycle.tasks[task]].get(place)) for task in firsts]
                openers[place] = [
                    (task, Door(option, None)) for task, option in starters if option is not None
                ]
        takers: dict[tuple[Bank, int, Door], list[int]] = {
            (place, *opener): [] for place, listed in openers.items() for opener in listed
        }
        for task in firsts:
            if any(place in openers for place in cycle.places[cycle.tasks[task]]):
                self._add_loading_window(task, takers)
        for (_, _, door), options in takers.items():
            draft.implies(door.option, options)
            for one, other in combinations(options, 2):
                draft.implies(one, [-other] if other != ALWAYS else [])

    def _add_loading_window(self, task: int, takers: dict[tuple[Bank, int, Door], list[int]]) -> None:
        cycle, draft, margin = self._cycle, self._draft, self._cycle.margin
        places = self.place_options[cycle.tasks[task]]
        candidates = [key for key in takers if key[0] in places]
        elsewhere = [
            o
            for place, o in places.items()
            if cycle.line.stations[place[0]].name not in cycle.line.loading_places
        ]
        options = draft.choose_one_of(len(candidates) + bool(elsewhere))
        if elsewhere:
            draft.implies(options[-1], elsewhere)
        node, (low, high) = draft.new_node(), cycle.window(*cycle.tasks[task])
        draft.arc(node, task, 0)
        draft.arc(task, node, -max(way.longest for way in cycle.ways), 1)
        entries: dict[Bank, list[Door]] = defaultdict(list)
        for option, (place, opener, door) in zip(options, candidates, strict=False):
            takers[place, opener, door].append(option)
            entries[place].append(Door(option, door.way))
            draft.implies(option, [door.option])
            draft.implies(option, [places[place]])
            draft.same_phase(opener, node, option)
            shortest, longest = (0, 0) if door.way is None else cycle.ways[door.way][-2:]
            draft.arc(node, task, longest + low + margin, 0, (option, ALWAYS))
            if high is not None:
                draft.arc(task, node, margin - shortest - high, 0, (option, ALWAYS))
        for place, doors in entries.items():
            if exits := self._doors(task, source=place):
                self._in[place].append(Stay(node, task, places[place], doors, exits))

    def keep_apart(self) -> None:
        """One part at a time. In a bank, stay s of the r-th mix takes tank (s + r * stays) mod tanks."""
        for place, stays in self._in.items():
            tanks, count = len(place), len(stays)
            stride = tanks // gcd(tanks, count)
            for stay in stays:
                weight = self._least(stay.exits, stay.entries)
                self._draft.arc(stay.exit, stay.entry, weight, stride, (stay.option, ALWAYS))
                for out, into in product(stay.exits, stay.entries):
                    if not self._orders(weight, [out], into):
                        need = self._need(out, into)[0]
                        self._draft.arc(stay.exit, stay.entry, need, stride, (out.option, into.option))
            for (first, a), (second, b) in combinations(enumerate(stays), 2):
                shared = [mix for mix in range(stride) if (second + mix * count - first) % tanks == 0]
                if shared:
                    self._either_first(a, b, shared[0], stride)

    def _either_first(self, a: Stay, b: Stay, laps: int, stride: int) -> None:
        a_first, b_first = self._least(a.exits, b.entries), self._least(b.exits, a.entries)
        rows = [(a_first, b_first, (a.option, b.option))]
        # With several hoists, the next part may be on its way before this one leaves. Which of the two is
        # first in the tank then depends on how long each takes to get there.
        for a_in, b_in in product(a.entries, b.entries):
            if not (self._orders(a_first, a.exits, b_in) and self._orders(b_first, b.exits, a_in)):
                guards = (a_in.option, b_in.option)
                rows.append((self._least(a.exits, [b_in]), self._least(b.exits, [a_in]), guards))
        # Without a gap, two hoists may swap parts in an instant, but one hoist may not.
        for leaving, coming in () if self._has_gap or not self._shares_rail else ((a, b), (b, a)):
            for out, into in product(leaving.exits, coming.entries):
                if not self._orders(self._least(leaving.exits, [into]), [out], into):
                    need, guards = self._need(out, into)[0], (out.option, into.option)
                    rows.append((need, b_first, guards) if leaving is a else (a_first, need, guards))
        for forward, backward, guards in rows:
            arcs = (a.exit, b.entry, forward, laps, b.exit, a.entry, backward, stride - laps)
            self._draft.spans.append((*arcs, stride, *guards))
        if a.entry in self._shortest_stay and stride == 1 and a.option == b.option == ALWAYS:
            for first, second, change in ((a, b, a_first), (b, a, b_first)):
                before, after = self._shortest_stay[first.entry], self._shortest_stay[second.entry]
                self._draft.implied += [
                    (first.entry, second.entry, before + change),
                    (first.exit, second.exit, change + after),
                    (first.entry, second.exit, before + change + after),
                ]

    def _least(self, exits: list[Door], entries: list[Door]) -> int:
        return min(self._need(out, into)[0] for out in exits for into in entries)

    def _orders(self, offset: int, exits: list[Door], into: Door) -> bool:
        """Whether this offset from exit to entry is enough to keep the two parts apart."""
        return all(offset >= min(self._need(out, into)) for out in exits)

    def _need(self, out: Door, into: Door) -> tuple[int, int]:
        """The least offset from exit to entry, and an offset from which the two moves' pair enforces it."""
        if out.way is None or into.way is None:
            return 0, 0
        taking, bringing = self._cycle.ways[out.way], self._cycle.ways[into.way]
        if taking.task == bringing.task:
            return 0, 0
        if taking.hoist == bringing.hoist or self._has_gap:
            return int(self._apart[out.way, into.way]), 1 - bringing.shortest
        return (self._cycle.margin - bringing.shortest,) * 2

    def shortest_turns(self) -> dict[int, dict[Bank, int]]:
        """For each task that ends a soak, and each tank: the least time from the tank's last emptying
        to this one.
        """
        cycle = self._cycle
        turns: dict[int, dict[Bank, int]] = defaultdict(dict)
        for place, stays in self._in.items():
            exits = [door for stay in stays for door in stay.exits]
            for stay in stays if cycle.is_tank(place) else ():
                change = min(
                    self._need(out, into)[0] + cycle.ways[into.way or 0].shortest
                    for into in stay.entries
                    for out in exits
                )
                turns[stay.exit][place] = change + cycle.window(*cycle.tasks[stay.exit])[0] + cycle.margin
        return {
            task: turn
            for task, turn in turns.items()
            if all(map(cycle.is_tank, cycle.places[cycle.tasks[task]]))
        }
