"""When moves really start under noise, with the interlocks that a line's controller has.

A hoist waits for its part, for room where it is going, for a shuttle, for a carrier and for a clear rail.
What each move waits for is read off a calm replay.
"""

from collections import defaultdict
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from hoistsim.model.travel import Run
from hoistsim.simulation.finite import Call
from hoistsim.simulation.noise import Noise
from hoistsim.simulation.program import Program
from hoistsim.simulation.rail import Rail
from hoistsim.simulation.state import Carry
from hoistsim.simulation.violations import FaultLog


class _Wait(NamedTuple):
    """A move starts, or with `to_lower` lowers, `delay` after another has started, or with `on_end` ended."""

    other: int
    on_end: bool
    delay: int
    to_lower: bool = False


class Dispatcher:
    """`stoppable` are the calm moves before which a stoppage may fall; `loading_until` is in ticks."""

    def __init__(
        self, program: Program, calm: Sequence[Carry], noise: Noise, stoppable: range, loading_until: float
    ) -> None:
        self._program, self._calm, self._noise = program, calm, noise
        self._stoppable, self._loading_until = stoppable, loading_until
        self._before: list[int | None] = []
        self._waits: list[list[_Wait]] = [[] for _ in calm]
        self._follow_parts()
        self._follow_rooms()
        self._order = self._emptying_first()

    def _follow_parts(self) -> None:
        program, by_hoist, by_part = self._program, dict[int, int](), dict[int, int]()
        for index, carry in enumerate(self._calm):
            self._before.append(by_hoist.get(carry.slot.move.hoist))
            if (brought := by_part.get(carry.serial)) is not None:
                delay = self._minimum(carry)
                if self._calm[brought].slot.rail is not carry.slot.rail:
                    delay = max(delay, program.travel.crossing.get(carry.slot.source, 0))
                self._waits[index].append(_Wait(brought, True, delay))
            by_hoist[carry.slot.move.hoist] = by_part[carry.serial] = index

    def _minimum(self, carry: Carry) -> int:
        return self._program.least_stay(carry.product, carry.step, carry.slot.source) * (
            self._noise.controller == "order"
        )

    def _follow_rooms(self) -> None:
        line, calm = self._program.line, self._calm
        arrivals, departures = defaultdict[int, list[int]](list), defaultdict[int, list[int]](list)
        firsts, lasts = list[int](), list[int]()
        for index, carry in enumerate(calm):
            (departures[carry.slot.source] if carry.step else firsts).append(index)
            is_last = carry.step + 2 == len(line.parts[carry.product].route)
            (lasts if is_last else arrivals[carry.slot.target]).append(index)
        for station, coming in arrivals.items():
            if (capacity := line.capacities[station]) is not None:
                free = capacity - max(0, len(departures[station]) - len(coming))
                coming.sort(key=lambda index: calm[index].end)
                for taking, bringing in zip(departures[station], coming[max(free, 0) :], strict=False):
                    self._await_room(taking, bringing)
        lasts.sort(key=lambda index: calm[index].end)
        if line.carriers is not None:
            free = line.carriers - max(0, len(lasts) - len(firsts))
            for last, first in zip(lasts, firsts[max(free, 0) :], strict=False):
                self._waits[first].append(_Wait(last, True, self._program.windows[calm[first].product][0][0]))
        self._follow_loading(firsts, lasts)

    def _await_room(self, taking: int, bringing: int) -> None:
        out, into = self._calm[taking], self._calm[bringing]
        crosses = out.slot.rail is not into.slot.rail
        delay = (
            out.run.leaves + self._program.travel.crossing.get(out.slot.source, 0)
            if crosses
            else out.run.lifted
        )
        self._waits[bringing].append(_Wait(taking, False, delay, to_lower=True))

    def _follow_loading(self, firsts: list[int], lasts: list[int]) -> None:
        calm = self._calm
        opened = {(calm[index].slot.source, calm[index].start): (index, False) for index in firsts}
        opened |= {(calm[index].slot.target, calm[index].end): (index, True) for index in lasts}
        taken: dict[int, int] = {}
        for index in firsts:
            carry, station = calm[index], calm[index].slot.source
            if carry.soaked_from is not None and (opener := opened.get((station, carry.soaked_from))):
                self._waits[index].append(_Wait(*opener, self._minimum(carry)))
                if opener[1] and station in taken and self._program.period:
                    self._await_room(taken[station], opener[0])
            taken[station] = index

    def _emptying_first(self) -> list[int]:
        """The calm order, but a move that empties a tank is settled before the one that fills it again."""
        order, seen = [], set[int]()
        for first in range(len(self._calm)):
            stack = [] if first in seen else [first]
            seen.add(first)
            while stack:
                needs = (self._before[stack[-1]], *(wait.other for wait in self._waits[stack[-1]]))
                other = next((other for other in needs if other is not None and other not in seen), None)
                if other is None:
                    order.append(stack.pop())
                else:
                    seen.add(other)
                    stack.append(other)
        return order

    def calls(self, seed: str) -> list[Call]:
        program, noise, calm, random = self._program, self._noise, self._calm, Random(seed)
        jitter, has_company = program.travel.ticks(noise.jitter), program.line.hoist_count > 1
        rails = {rail: Rail(program, rail, FaultLog(1, False), 0) for rail in program.travel.rails}
        stopped = self._stoppable[random.randrange(len(self._stoppable))] if self._stoppable else None

        def overrun(trip: int) -> int:
            return int(trip * noise.travel * random.getrandbits(32) / 2**32) if noise.travel else 0

        made: dict[int, tuple[int, Run]] = {}
        # Moves start in the timetable's order, whichever hoist makes them.
        in_turn = latest = 0
        for index in self._order:
            slot, run, start = calm[index].slot, calm[index].run, latest if has_company else 0
            if (before := self._before[index]) is not None and before in made:
                trip = slot.rail.empty[calm[before].slot.target][slot.source]
                start = max(start, made[before][0] + made[before][1].duration + trip + overrun(trip))
            else:
                overrun(0)
            is_measured = program.line.parts[calm[index].product].route[calm[index].step].move is not None
            way = (
                min(run.duration, slot.rail.empty[slot.source][slot.target])
                if is_measured
                else run.arrives - run.leaves
            )
            run = run.lasting(run.duration + overrun(way))
            planned = calm[index].cycle * program.period + slot.start
            start = max(start, planned + int(random.random() * jitter))
            for other, on_end, delay, to_lower in self._waits[index]:
                if other in made:
                    start = max(
                        start,
                        made[other][0] + on_end * made[other][1].duration + delay - to_lower * run.arrives,
                    )
            if index == stopped:
                start += program.travel.ticks(noise.stoppage)
            made[index] = rails[slot.rail].book(slot, start, run, latest), run
            while in_turn in made:
                latest, in_turn = max(latest, made[in_turn][0]), in_turn + 1
        calls = [
            Call(
                carry.slot,
                carry.slot.move.load or carry.serial,
                *made[index],
                carry.end < self._loading_until,
            )
            for index, carry in enumerate(calm)
        ]
        return sorted(calls, key=lambda call: call.start)
