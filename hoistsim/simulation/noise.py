"""Shop-floor disturbances for a replay."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

Controller = Literal["clock", "order"]
RESOLUTION = Fraction(1, 1_000_000)


@dataclass(frozen=True)
class Noise:
    """Times in seconds; `travel` is the largest share by which a trip overruns."""

    jitter: Fraction = Fraction(0)
    travel: Fraction = Fraction(0)
    stoppage: Fraction = Fraction(0)
    controller: Controller = "clock"
