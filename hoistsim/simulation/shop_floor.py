"""When moves really start under noise, and the interlocks that then keep hoists apart."""

from collections.abc import Generator
from random import Random
from typing import Any

import simpy

from hoistsim.simulation.noise import Noise
from hoistsim.simulation.program import Program, Slot
from hoistsim.simulation.rail import Rail
from hoistsim.simulation.state import Piece


class ShopFloor:
    def __init__(self, env: simpy.Environment, program: Program, rail: Rail, noise: Noise, seed: str) -> None:
        self._env, self._program, self._rail, self._noise = env, program, rail, noise
        self._random = Random(seed)
        self._jitter = program.travel.ticks(noise.jitter)
        # The run's one stoppage falls before a random move of the first full cycle.
        self._moves_to_stoppage = self._random.randrange(len(program.slots))
        self._takes_turns = program.line.hoist.count > 1
        self._turn, self._turn_passed = 0, env.event()

    def overrun(self, trip: int) -> int:
        return (
            int(trip * self._noise.travel * self._random.getrandbits(32) / 2**32) if self._noise.travel else 0
        )

    def loaded_overrun(self, slot: Slot, duration: int) -> int:
        travel, parts = self._program.travel, self._program.line.parts
        if slot.durations and parts[slot.product].route[min(slot.durations)].move is not None:
            return self.overrun(min(duration, travel.empty[slot.source][slot.target]))
        return self.overrun(max(0, duration - slot.hold - travel.over_source[slot.source] - travel.lower))

    def start(
        self, slot: Slot, piece: Piece, planned: int, ready: int, since: int | None, duration: int, full: bool
    ) -> int:
        """`ready` is when the hoist is there, `since` when the soak began."""
        start = max(ready, planned + int(self._random.random() * self._jitter))
        if self._noise.controller == "order" and since is not None:
            start = max(start, since + self._program.windows[piece.product][piece.step][0])
        if full:
            if not self._moves_to_stoppage:
                start += self._program.travel.ticks(self._noise.stoppage)
            self._moves_to_stoppage -= 1
        return self._rail.first_clear_start(slot, start, duration) if self._takes_turns else start

    def await_turn(self, slot: Slot, cycle: int) -> Generator[simpy.Event, Any, None]:
        """Moves start in the timetable's order, whichever hoist makes them."""
        while self._takes_turns and self._turn < cycle * len(self._program.slots) + slot.index:
            yield self._turn_passed

    def pass_turn(self) -> None:
        if self._takes_turns:
            self._turn += 1
            passed, self._turn_passed = self._turn_passed, self._env.event()
            passed.succeed()

    def stop_taking_turns(self) -> None:
        self.pass_turn()
        self._takes_turns = False
