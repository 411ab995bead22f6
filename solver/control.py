"""When a search must stop, and whom it tells how it is doing."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from time import monotonic


@dataclass
class Control:
    """`on_bounds` gets the best cycle time and a lower bound; `on_compile` is called before a compilation."""

    deadline: float = inf
    interrupted: bool = False
    on_bounds: Callable[[Fraction | None, Fraction], None] = lambda best, bound: None
    on_compile: Callable[[], None] = lambda: None
    # Asked now and then. A search that is cancelled counts as interrupted.
    is_cancelled: Callable[[], bool] = lambda: False

    @property
    def must_stop(self) -> bool:
        if self.is_cancelled():
            self.interrupted = True
        return self.interrupted or monotonic() >= self.deadline
