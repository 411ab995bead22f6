"""The least cycle time of a fixed move order, in exact arithmetic."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple


class Arc(NamedTuple):
    """Says `t[head] - t[tail] >= weight - laps * T`. The label is the caller's."""

    tail: int
    head: int
    weight: int
    laps: int
    label: object = None


@dataclass(frozen=True)
class CycleTiming:
    """`cycle_time` is None if there is none; `circuit` is what decided that, either way."""

    cycle_time: Fraction | None
    scaled_starts: Sequence[int]
    circuit: Sequence[Arc]

    @property
    def starts(self) -> list[Fraction]:
        assert self.cycle_time is not None
        return [Fraction(start, self.cycle_time.denominator) for start in self.scaled_starts]


Relaxation = Callable[[Fraction], tuple[list[int], list[Arc]] | None]


def least_cycle_time(
    size: int, arcs: Sequence[Arc], at_least: Fraction = Fraction(0), faster: Relaxation | None = None
) -> CycleTiming:
    """Raise T to what each positive circuit needs, until there is none or no T will do.

    Starts are the earliest that are not negative. Arcs listed in time order settle fastest.
    `faster` does the work of `_relax` where it can.
    """
    cycle_time = at_least
    deciding: list[Arc] = []
    while True:
        starts, circuit = (faster and faster(cycle_time)) or _relax(size, arcs, cycle_time)
        if not circuit:
            return CycleTiming(cycle_time, starts, deciding)
        laps = sum(arc.laps for arc in circuit)
        if laps <= 0:
            return CycleTiming(None, (), circuit + deciding if laps else circuit)
        cycle_time, deciding = Fraction(sum(arc.weight for arc in circuit), laps), circuit


def _relax(size: int, arcs: Sequence[Arc], cycle_time: Fraction) -> tuple[list[int], list[Arc]]:
    period, scale = cycle_time.as_integer_ratio()
    scaled = [(arc[0], arc[1], arc[2] * scale - arc[3] * period, arc) for arc in arcs]
    starts = [0] * size
    pushed_by: list[Arc | None] = [None] * size
    while True:
        last = -1
        for tail, head, length, arc in scaled:
            if starts[tail] + length > starts[head]:
                starts[head], pushed_by[head], last = starts[tail] + length, arc, head
        if last < 0:
            return starts, []
        if circuit := _circuit_behind(last, pushed_by):
            return starts, circuit


def _circuit_behind(node: int, pushed_by: list[Arc | None]) -> list[Arc]:
    """A circuit of arcs that pushed each other's starts is always a positive one."""
    seen: dict[int, int] = {}
    trail: list[Arc] = []
    while (arc := pushed_by[node]) is not None:
        if node in seen:
            return trail[seen[node] :][::-1]
        seen[node] = len(trail)
        trail.append(arc)
        node = arc.tail
    return []
