"""A matplotlib axis whose data are seconds from time 0, and whose ticks are times of day."""

from collections.abc import Sequence

from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, Locator

from hoistsim.model.clock import Clock
from hoistsim.plots.daytime import round_times, tick_labels


def put_on_the_clock(axis: Axis, clock: Clock) -> None:
    """The ticks follow any later zoom."""
    axis.set_major_locator(_RoundTimes(clock))
    axis.set_major_formatter(_TimesOfDay(clock))


class _RoundTimes(Locator):
    def __init__(self, clock: Clock) -> None:
        self._clock = clock

    def __call__(self) -> Sequence[float]:
        assert self.axis is not None
        return self.tick_values(*sorted(self.axis.get_view_interval()))

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        return round_times(self._clock, float(vmin), float(vmax))


class _TimesOfDay(Formatter):
    def __init__(self, clock: Clock) -> None:
        self._clock = clock

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._clock.text(float(x))

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        return tick_labels(self._clock, [float(value) for value in values])
