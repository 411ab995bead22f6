"""When moves really start under noise, with the interlocks that a line's controller has."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from random import Random
from typing import Literal

from hoistsim.model.travel import Run
from hoistsim.simulation.faults.waits import Wait
from hoistsim.simulation.line.finite import Call
from hoistsim.simulation.line.plant import Plant
from hoistsim.simulation.rules.clearance import Footprints
from hoistsim.simulation.timetable.records import Carry, time_into

# The clock of a run under noise holds this many seconds.
RESOLUTION = Fraction(1, 1_000_000)
# A hoist that is held up by another looks again this often each second, at the most.
_LOOKS_PER_SECOND = 100


@dataclass(frozen=True)
class Noise:
    """Times in seconds; `travel` is the largest share by which a trip overruns.

    The "order" controller waits for the least soak, and the "clock" controller only for the part.
    """

    jitter: Fraction = Fraction(0)
    travel: Fraction = Fraction(0)
    stoppage: Fraction = Fraction(0)
    controller: Literal["clock", "order"] = "clock"


class Dispatcher:
    """`calm` has run without noise, and kept its waits."""

    def __init__(self, calm: Plant, noise: Noise) -> None:
        self.program, self.noise, self.loading_until = calm.program, noise, calm.loading_until
        self.carries = calm.carries or []
        self.stoppable = [self.carries[index] for index in calm.typical_carries()]
        self.waits: dict[Carry, list[Wait]] = {carry: [] for carry in self.carries}
        for wait in calm.inspector.waits:
            self.waits[wait.later.carry].append(wait)
        self.order = self._awaited_first()

    def _awaited_first(self) -> list[Carry]:
        """The calm order, but a move is settled after those that it waits for, even if they start later."""
        order, seen = [], set[Carry]()
        for first in self.carries:
            stack = [] if first in seen else [first]
            seen.add(first)
            while stack:
                awaited = (wait.earlier.carry for wait in self.waits[stack[-1]])
                if unseen := next((other for other in awaited if other not in seen), None):
                    seen.add(unseen)
                    stack.append(unseen)
                else:
                    order.append(stack.pop())
        return order

    def calls(self, seed: str) -> list[Call]:
        return _NoisyRun(self, Random(seed)).calls()


class _NoisyRun:
    def __init__(self, dispatcher: Dispatcher, random: Random) -> None:
        self._dispatcher, self._random = dispatcher, random
        self._program, self._noise = dispatcher.program, dispatcher.noise
        travel, stoppable = self._program.travel, dispatcher.stoppable
        self._jitter = travel.ticks(self._noise.jitter)
        self._stopped = stoppable[random.randrange(len(stoppable))] if stoppable else None
        self._footprints = {rail: Footprints(rail, 0) for rail in travel.rails if len(rail.hoists) > 1}
        self._starts: dict[Carry, int] = {}
        self._runs: dict[Carry, Run] = {}

    def calls(self) -> list[Call]:
        carries, starts = self._dispatcher.carries, self._starts
        # Moves start in the timetable's order, whichever hoist makes them.
        in_turn = latest_start = 0
        for carry in self._dispatcher.order:
            self._settle(carry, not_before=latest_start)
            while in_turn < len(carries) and carries[in_turn] in starts:
                latest_start = max(latest_start, starts[carries[in_turn]])
                in_turn += 1
        return sorted(map(self._call, carries), key=lambda call: call.start)

    def _call(self, carry: Carry) -> Call:
        part, is_reloaded = carry.slot.move.load or carry.serial, carry.end < self._dispatcher.loading_until
        return Call(carry.slot, part, self._starts[carry], self._runs[carry], is_reloaded)

    def _settle(self, carry: Carry, not_before: int) -> None:
        # In an invalid timetable moves may wait for each other, and then one of them goes ahead.
        waits = [wait for wait in self._dispatcher.waits[carry] if wait.earlier.carry in self._starts]
        empty_overrun = self._overrun(sum(wait.delay for wait in waits if wait.cause == "trip"))
        run = carry.run.lasting(carry.run.duration + self._overrun(self._loaded_travel(carry)))
        start = max(not_before, carry.planned + int(self._random.random() * self._jitter))
        for wait in waits:
            start = max(start, self._over_at(wait, empty_overrun) - time_into(run, wait.later.phase))
        if carry is self._stopped:
            start += self._program.travel.ticks(self._noise.stoppage)
        if footprints := self._footprints.get(carry.slot.rail):
            footprints.forget_before(not_before)
            start = self._book(footprints, carry.slot.move.hoist, run, start)
        self._starts[carry], self._runs[carry] = start, run

    def _over_at(self, wait: Wait, empty_overrun: int) -> int:
        other, phase = wait.earlier
        since = self._starts[other] + time_into(self._runs[other], phase)
        if wait.cause == "trip":
            return since + wait.delay + empty_overrun
        if wait.cause == "soak" and self._noise.controller == "clock":
            return since
        return since + wait.delay

    def _overrun(self, trip: int) -> int:
        if not self._noise.travel:
            return 0
        return int(trip * self._noise.travel * self._random.getrandbits(32) / 2**32)

    def _loaded_travel(self, carry: Carry) -> int:
        """A measured move does not say how much of it is travel, so that is taken to be as if empty."""
        slot, run = carry.slot, carry.run
        if self._program.line.parts[carry.product].route[carry.step].move is None:
            return run.arrives - run.leaves
        return min(run.duration, slot.rail.empty[slot.source][slot.target])

    def _book(self, footprints: Footprints, hoist: int, run: Run, start: int) -> int:
        """The first start from `start` on at which the move is clear of those on its rail."""
        least_wait = self._program.travel.per_second // _LOOKS_PER_SECOND
        while breaches := footprints.breaches(footprints.of(hoist, run, start)):
            start += max(least_wait, *(ceil(breach.depth) for _, breach in breaches))
        footprints.recent.append(footprints.of(hoist, run, start))
        return start
