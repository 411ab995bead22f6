"""Noise for a simulated line. A move's delays depend on the seed and the move, not on who controls it."""

from random import Random

from hoistsim.model.travel import RailTravel, Run, Travel
from hoistsim.simulation.noise.dispatch import Noise


class Delays:
    """The stoppage comes once, before one of the first `moves` moves."""

    def __init__(self, travel: Travel, noise: Noise, seed: int | str, moves: int) -> None:
        self._seed, self._overrun = seed, float(noise.travel)
        self._jitter, self._stoppage = travel.ticks(noise.jitter), travel.ticks(noise.stoppage)
        self._stopped_move = int(self._draw("stoppage") * moves)

    def _draw(self, *key: object) -> float:
        return Random(repr((self._seed, key))).random()

    def lateness(self, load: str, step: int) -> int:
        return int(self._jitter * self._draw("start", load, step))

    def stoppage(self, moves_made: int) -> int:
        if moves_made < self._stopped_move:
            return 0
        stoppage, self._stoppage = self._stoppage, 0
        return stoppage

    def empty_overrun(self, hoist: int, now: int) -> float:
        """As a share of the trip."""
        return self._overrun * self._draw("trip", hoist, now)

    def slowed(self, rail: RailTravel, run: Run, is_measured: bool, load: str, step: int) -> Run:
        """A measured move does not say how much of it is travel, so that is taken to be as if empty."""
        trip = (
            min(run.duration, rail.empty[run.source][run.target]) if is_measured else run.arrives - run.leaves
        )
        return run.lasting(run.duration + int(trip * self._overrun * self._draw("carry", load, step)))
